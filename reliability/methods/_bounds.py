"""The least and the greatest probability of failure that imprecise variables allow."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from reliability._arrays import Floats
from reliability.methods._box_search import Effort, Mask, Survey, search_box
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
_EFFORT = Effort(tolerance=0.01, grid=5, points=20, finest=1 / 32, work=30)
#: Below the logarithm of any probability.
_NONE_SEEN = -800.0


@dataclass(frozen=True)
class Bounds(Estimate):
    """What ``failure_probability`` gives for imprecise variables. As an estimate it is the upper.

    Its status is the worse of the two, and its calls are those of the whole search.

    Attributes
    ----------
    lower, upper
        Each bound, with its own error and status.
    lower_at, upper_at
        The values of the imprecise parameters that reach them.
    guaranteed
        Whether they are bounds by monotonicity, up to their errors. Otherwise they are the
        extremes that a search found.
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

    def bounds(self) -> Bounds:
        box, sides = self._box, (self._sides[0], self._sides[-1])
        places = [(box.middle, box.middle)]
        # The second search also samples around the failures at the places that the first found.
        searches = 1 if self.by_form else 2
        for _ in range(searches if box.wide else 0):
            survey = self._survey({point for pair in places for point in pair})
            extremes = survey.extremes(np.ravel)
            places.append((extremes[0], extremes[-1]))
        found = [
            {point: self._analyse(point, side) for point in points}
            for side, points in zip(sides, zip(*(places[1:] or places), strict=True), strict=True)
        ]
        lower_at = min(found[0], key=lambda point: found[0][point].probability)
        upper_at = max(found[1], key=lambda point: found[1][point].probability)
        lower, upper = found[0][lower_at], found[1][upper_at]
        if lower.probability > upper.probability:  # they lie within their errors of each other
            lower, upper, lower_at, upper_at = upper, lower, upper_at, lower_at
        doubt = next((one for one in self._analysed.values() if not one.converged), upper)
        own = {each.name: getattr(upper, each.name) for each in fields(Estimate)}
        guaranteed = self.monotone or not self.whole.wide
        bounds = Bounds(
            **own,
            lower=lower,
            upper=upper,
            lower_at=box.values(lower_at),
            upper_at=box.values(upper_at),
            guaranteed=guaranteed,
        )
        # A lower bound at which nothing failed is no fault: the bound is then 0, or nearly.
        status = upper.status if doubt.status == "upper-bound" else doubt.status
        return replace(bounds, status=status, calls=self.calls)

    def _analyse(self, point: Point, side: Side) -> Estimate:
        if (point, side) not in self._analysed:
            self._analysed[point, side] = self.analyse(self._box.at(point), side)
            self.calls += self._analysed[point, side].calls
        return self._analysed[point, side]

    def _survey(self, around: set[Point]) -> Survey:
        effort = replace(_EFFORT, grid=0) if self.monotone else _EFFORT
        if self.by_form:
            return search_box(self._box, self._by_form, effort)
        random = np.random.default_rng(self.seed)
        mixture = self._mixture(sorted(around), random)
        points = mixture.draw(_SHARED_POINTS, random)
        weights = mixture.weights(points)

        def screen(point: Point, _: Mask) -> Floats:
            values = []
            for side in self._sides:
                state = self.state(self._box.at(point), side)
                margins = state(points)
                self.calls += state.budget.calls
                # Where nothing fails, the nearest miss still shows the way.
                total = weights @ (margins <= 0) / weights.sum()
                values.append(math.log(total) if total else _NONE_SEEN - math.asinh(margins.min()))
            return np.reshape(values, (1, -1, 1))

        return search_box(self._box, screen, effort)

    def _by_form(self, point: Point, _: Mask) -> Floats:
        chances = [self._analyse(point, side).probability for side in self._sides]
        return np.asarray(np.nan_to_num(np.log(np.reshape(chances, (1, -1, 1))), nan=0.0))

    def _mixture(self, around: list[Point], random: np.random.Generator) -> Mixture:
        """Along the way to each region of failure at these points, and widely about the origin."""
        found = []
        for point in around:
            state = self.state(self._box.at(point), 1)
            origin = np.zeros((0, state.dimension))
            regions = explore(state, origin, random)
            self.calls += state.budget.calls
            found.append(regions.centres)
            found += [one.index * np.tile(one.normal, (10, 1)) for one in regions.design_points]
        centres = np.vstack([reach * some for some in found for reach in _REACHES])
        shares = [np.full(len(centres), 0.7 / max(len(centres), 1)), np.full(len(_WIDE), 0.1)]
        return Mixture(
            np.vstack([centres, np.zeros((len(_WIDE), centres.shape[1]))]),
            np.append(np.ones(len(centres)), _WIDE),
            np.concatenate(shares) / np.concatenate(shares).sum(),
        )
