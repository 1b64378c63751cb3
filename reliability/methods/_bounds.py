"""The least and the greatest probability of failure that imprecise variables allow."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from itertools import product
from typing import Any, Literal

import numpy as np
import pandas as pd

from reliability._arrays import Floats
from reliability.methods._box_search import MOST_CORNER_AXES, Effort, Mask, Survey, search_box
from reliability.methods._estimate import Estimate
from reliability.methods._explore import explore
from reliability.methods._importance import Mixture
from reliability.methods._limit_state import LimitState
from reliability.variables import Box, PBox, Point

#: Which way distribution-free p-boxes are taken: to the safe side, or to the unsafe one.
Side = Literal[0, 1]

_SHARED_POINTS = 10_000
#: The regions of failure move in and out as the parameters change.
_REACHES = (0.4, 0.7, 1.0, 1.3, 1.7)
_WIDE = (1.0, 2.0, 3.5)
_EFFORT = Effort(0.01, grid=27, points=64, finest=1 / 32, work=30, corners=MOST_CORNER_AXES)
#: Below the logarithm of any probability.
_NONE_SEEN = -800.0
#: So many points of this width show a region of failure that the shared ones do not reach.
_SCOUTS, _SCOUT_WIDTH = 1000, 2.5
_MOST_ROUNDS, _CORNER_AXES_BY_FORM = 6, 4
#: Differences between logarithms: too small for another round, and too large to be noise.
_SETTLED, _CLEAR = 0.03, 0.2


@dataclass(frozen=True)
class Bounds(Estimate):
    """What ``failure_probability`` gives for imprecise variables. As an estimate it is the upper.

    Its status is the worse of the two, and its calls are those of the whole search.

    Attributes
    ----------
    lower, upper
        Each bound, with its own error and status. Where no failure was seen, the status is
        ``"upper-bound"`` and the lower bound is 0.
    lower_at, upper_at
        The values of the imprecise parameters that reach them.
    guaranteed
        Whether they are bounds by monotonicity, up to their sampling errors. That takes your word
        (``monotone``), no sign against it, a visit to every corner that could be extreme, and
        sampling that converged. Otherwise they are the extremes that a search found; if you
        gave your word, the message says what is missing.
    """

    lower: Estimate = field(kw_only=True)
    upper: Estimate = field(kw_only=True)
    lower_at: Mapping[str, Any] = field(kw_only=True)
    upper_at: Mapping[str, Any] = field(kw_only=True)
    guaranteed: bool = field(kw_only=True)

    def to_frame(self) -> pd.DataFrame:
        """A row for each bound, with the values that reach it."""
        rows = (("lower", self.lower, self.lower_at), ("upper", self.upper, self.upper_at))
        tables = [one.to_frame().assign(bound=name, **at) for name, one, at in rows]
        return pd.concat(tables, ignore_index=True).assign(guaranteed=self.guaranteed)


@dataclass
class BoundSearch:
    """Searches on shared random numbers, and then analyses the two places found in full."""

    whole: Box
    state: Callable[[Mapping[str, Any], Side], LimitState]
    analyse: Callable[[Mapping[str, Any], Side], Estimate]
    by_form: bool
    monotone: bool
    seed: int
    calls: int = 0

    def __post_init__(self) -> None:
        parts = self.whole.parts.items()
        free = [path for path, part in parts if isinstance(part, PBox) and len(path) == 1]
        self._box = self.whole.only([path for path, _ in parts if path not in free])
        self._sides: tuple[Side, ...] = (0, 1) if free else (1,)
        self._analysed: dict[tuple[Point, Side], Estimate] = {}
        self._centres: dict[tuple[Point, Side], list[Floats]] = {}
        self._random = np.random.default_rng(self.seed)
        self._doubt = ""

    def bounds(self) -> Bounds:
        box, least, most = self._box, self._sides[0], self._sides[-1]
        lows, highs = self._search() if box.wide else ([box.middle], [box.middle])
        lower_at = min(lows, key=lambda point: _rank(self._analyse(point, least)))
        upper_at = max(highs, key=lambda point: _rank(self._analyse(point, most)))
        lower, upper = self._analyse(lower_at, least), self._analyse(upper_at, most)
        if _rank(lower) > _rank(upper):  # they lie within their errors of each other
            lower, upper, lower_at, upper_at = upper, lower, upper_at, lower_at
        if lower.status == "upper-bound" and self.whole.wide:
            message = f"The lower bound is 0: no failure was seen. {lower.message}".strip()
            lower = replace(lower, probability=0.0, message=message)
        if math.isnan(upper.probability):  # the place without an answer could be the lowest too
            lower = replace(lower, status=upper.status, message=upper.message)
        # A place at which nothing failed is no fault, unless it is the worst.
        faults = [one.status for one in self._analysed.values() if not one.converged]
        status = next((one for one in faults if one != "upper-bound"), upper.status)
        doubt = self._why_not_guaranteed(status, (lower_at, least), (upper_at, most))
        own = {each.name: getattr(upper, each.name) for each in fields(Estimate)}
        own |= {"status": status, "calls": self.calls}
        if doubt and self.monotone:
            own["message"] = f"The bounds are not guaranteed: {doubt}. {upper.message}".strip()
        return Bounds(
            **own,
            lower=lower,
            upper=upper,
            lower_at=box.values(lower_at),
            upper_at=box.values(upper_at),
            guaranteed=not doubt,
        )

    def _why_not_guaranteed(self, status: str, *places: tuple[Point, Side]) -> str:
        if self.whole.wide and not self.monotone:
            return "the probability is not known to be monotone"
        if self.by_form:
            return "FORM is an approximation"
        if status != "ok":
            return f"their status is {status}"
        if not self.whole.wide:
            return ""
        states = [self.state(self._box.at(point), side) for point, side in places]
        if any(state.not_monotone for state in states):
            return "g is not monotone in every distribution-free p-box"
        if not all(state.exact_if_monotone for state in states):
            return "too many p-boxes act in no one clear direction"
        return self._doubt

    def _search(self) -> tuple[list[Point], list[Point]]:
        """The places that may hold the lower bound, and the upper.

        Each round also samples around the failures at the places that earlier rounds found, and
        the rounds end when that shows no better place.
        """
        box, least, most = self._box, self._sides[0], self._sides[-1]
        effort = replace(_EFFORT, grid=0) if self.monotone else _EFFORT
        if self.by_form:
            if self.monotone:  # each point is a whole analysis, and no guarantee is at stake
                effort = replace(effort, corners=_CORNER_AXES_BY_FORM)
            extremes = search_box(box, self._by_form, effort).extremes(np.ravel)
            return [extremes[0]], [extremes[-1]]
        lows: list[Point] = []
        highs: list[Point] = []
        for side in self._sides:
            self._explore(box.middle, side)
        for _ in range(_MOST_ROUNDS):
            survey, scouted = self._survey(effort, lows + highs)
            if self.monotone and _contradicts(survey, box):
                effort, self._doubt = _EFFORT, "the probability is not monotone in every input"
            elif not survey.exhaustive and not self._doubt:
                self._doubt = "too many inputs act in no one clear direction"
            table = {point: values.ravel() for point, values in survey.values.items()}
            new_lows = _beyond({p: -values[0] for p, values in table.items()}, lows, _SETTLED)
            new_highs = _beyond({p: values[-1] for p, values in table.items()}, highs, _SETTLED)
            new_highs += _beyond(scouted, highs + new_highs, _CLEAR)
            if not new_lows + new_highs:
                break
            for points, side in ((new_lows, least), (new_highs, most)):
                for point in points:
                    self._explore(point, side)
            lows, highs = lows + new_lows, highs + new_highs
        else:
            self._doubt = self._doubt or "the search did not settle"
        return lows, highs

    def _analyse(self, point: Point, side: Side) -> Estimate:
        if (point, side) not in self._analysed:
            self._analysed[point, side] = self.analyse(self._box.at(point), side)
            self.calls += self._analysed[point, side].calls
        return self._analysed[point, side]

    def _survey(self, effort: Effort, known: list[Point]) -> tuple[Survey, dict[Point, float]]:
        """Logarithms of the probability, and of the share of widely spread points that fail."""
        mixture, scouted = self._mixture(), {}
        points = mixture.draw(_SHARED_POINTS, self._random)
        weights = mixture.weights(points)
        scouts = _SCOUT_WIDTH * self._random.standard_normal((_SCOUTS, points.shape[1]))
        points = np.vstack([points, scouts])

        def screen(point: Point, _: Mask) -> Floats:
            values = []
            for side in self._sides:
                state = self.state(self._box.at(point), side)
                margins = state(points)
                self.calls += state.budget.calls
                # Where nothing fails, the nearest miss still shows the way.
                total = weights @ (margins[:-_SCOUTS] <= 0) / weights.sum()
                values.append(math.log(total) if total else _NONE_SEEN - math.asinh(margins.min()))
            scouted[point] = math.log(10 + np.count_nonzero(margins[-_SCOUTS:] <= 0))
            return np.reshape(values, (1, -1, 1))

        return search_box(self._box, screen, effort, starts=known), scouted

    def _by_form(self, point: Point, _: Mask) -> Floats:
        chances = [self._analyse(point, side).probability for side in self._sides]
        return np.asarray(np.nan_to_num(np.log(np.reshape(chances, (1, -1, 1))), nan=0.0))

    def _explore(self, point: Point, side: Side) -> None:
        if (point, side) not in self._centres:
            state = self.state(self._box.at(point), side)
            regions = explore(state, np.zeros((0, state.dimension)), self._random)
            self.calls += state.budget.calls
            nearest = [one.index * np.tile(one.normal, (10, 1)) for one in regions.design_points]
            self._centres[point, side] = [regions.centres, *nearest]

    def _mixture(self) -> Mixture:
        """Along the way to each region of failure found so far, and widely about the origin."""
        found = [some for each in self._centres.values() for some in each]
        centres = np.vstack([reach * some for some in found for reach in _REACHES])
        shares = [np.full(len(centres), 0.7 / max(len(centres), 1)), np.full(len(_WIDE), 0.1)]
        return Mixture(
            np.vstack([centres, np.zeros((len(_WIDE), centres.shape[1]))]),
            np.append(np.ones(len(centres)), _WIDE),
            np.concatenate(shares) / np.concatenate(shares).sum(),
        )


def _rank(estimate: Estimate) -> float:
    """No failure seen ranks below any estimate, and no answer at all above."""
    if estimate.status == "upper-bound":
        return 0.0
    return math.inf if math.isnan(estimate.probability) else estimate.probability


def _beyond(values: Mapping[Point, float], known: list[Point], margin: float) -> list[Point]:
    """The point of the greatest value, if that exceeds the known points' by the margin."""
    best = max(values, key=lambda point: (values[point], sum(map(_is_end, point))))
    had = max((values[point] for point in known), default=-math.inf)
    return [best] if values[best] > had + margin else []


def _is_end(share: float) -> bool:
    return share in (0, 1)


def _contradicts(survey: Survey, box: Box) -> bool:
    """Whether the probability clearly peaks or dips along an axis, or away from the corners."""
    table = {point: np.maximum(values, _NONE_SEEN / 2) for point, values in survey.values.items()}
    corners = [values for p, values in table.items() if all(_is_end(p[at]) for at in box.axes)]
    checks = [(corners or list(table.values()), list(table.values()))]
    for centre, at in product(box.centres(), box.axes):
        ends = [table[(*centre[:at], end, *centre[at + 1 :])] for end in (0.0, 1.0)]
        checks.append((ends, [table[centre]]))
    return any(
        (np.max(inner, axis=0) > np.max(outer, axis=0) + _CLEAR).any()
        or (np.min(inner, axis=0) < np.min(outer, axis=0) - _CLEAR).any()
        for outer, inner in checks
    )
