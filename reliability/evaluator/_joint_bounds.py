"""Bounds on joints' probabilities, where the model is imprecise."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from reliability._arrays import Floats, Integers
from reliability.evaluator._layout import SPENT, UPPER_BOUND
from reliability.evaluator._result import Arrays, JointProbabilities
from reliability.evaluator._settings import Screening, Settings
from reliability.evaluator._settle import Evaluate, Limits, rows_of, settle_joints
from reliability.methods import MOST_CORNER_AXES, Effort, Mask, Survey, search_box
from reliability.models import CorrosionModel
from reliability.variables import Box, PBox, Point
from reliability.variables._imprecise import Path

_MODES = ("leak", "burst")
_TOLERANCE = 0.03
_FEW_DEFECTS, _CORNER_AXES_ON_A_LINE = 100, 5
_LEAST_SCREENED = 1e-40
#: Repairs that keep annual probabilities under these stand for all plans, in the search for sums.
_CEILINGS = np.log(10.0 ** -np.arange(1, 7))
_MOST_FOR_PLANS = 4


@dataclass(frozen=True, eq=False)
class JointBounds(JointProbabilities):
    """What ``evaluate_joints`` gives for an imprecise model. As probabilities they are the upper.

    Each joint, year and curve has its own extremes, so a sum of bounds is wider than the bounds of
    the sum.

    Attributes
    ----------
    lower
        The lower bounds, with their errors.
    guaranteed
        False if the bounds were found by search. Leak and burst compete, so neither is monotone.
    """

    lower: JointProbabilities = field(kw_only=True, repr=False)
    _box: Box = field(kw_only=True, repr=False)
    _found: Mapping[Point, JointProbabilities] = field(kw_only=True, repr=False)
    guaranteed: bool = field(kw_only=True)
    #: The joints that were computed at each point, and the place among those of each bound.
    _visits: Mapping[Point, Mask] = field(kw_only=True, repr=False)
    _places: Integers = field(kw_only=True, repr=False)

    def reached_at(
        self, curve: str, joint: Any, year: int, *, upper: bool = True
    ) -> dict[str, Any]:
        """The values of the imprecise inputs at which one bound is reached."""
        places = self._places[int(upper), self._number(curve), list(self.joints).index(joint)]
        return self._box.values(list(self._visits)[places[year]])

    def to_frame(self) -> pd.DataFrame:
        """Each curve also has ``_lo``, ``_hi`` and ``_lo_se``; ``bounds`` says what they are."""
        table, lower, columns = super().to_frame(), self.lower.to_frame(), {}
        for name in self.curves:
            columns[f"{name}_lo"], columns[f"{name}_hi"] = lower[name], table[name]
        columns |= {f"{name}_lo_se": lower[f"{name}_se"] for name in self.curves}
        return table.assign(**columns, bounds="guaranteed" if self.guaranteed else "searched")


def everywhere(bounds: JointBounds) -> Mapping[Point, JointProbabilities]:
    """All joints' probabilities at some points, from which sums are bounded.

    They are the middle of the box, and the points where the line's leaks, bursts and failures are
    fewest and most, with and without its worst joints.
    """
    return {point: found for point, found in bounds._found.items() if bounds._visits[point].all()}


def _upper_visits(bounds: JointBounds, joints: Mask) -> dict[Point, Mask]:
    """Among these joints, those that have an upper bound at each point; all at the first."""
    places = bounds._places[1][:, joints]
    visits = {point: (places == at).any(axis=(0, 2)) for at, point in enumerate(bounds._visits)}
    first = max(visits, key=lambda point: visits[point].sum())
    others = {point: some for point, some in visits.items() if some.any() and point != first}
    return {first: np.ones(joints.sum(), bool), **others}


@dataclass(frozen=True)
class BoxOfJoints:
    """The defects and the model at any point of a box. The defects' rows are the same at all."""

    box: Box
    case: Callable[[Point], tuple[pd.DataFrame, CorrosionModel]]
    settings: Settings
    evaluate: Evaluate

    def bounds(self) -> JointBounds:
        """Search on shared random numbers, and then compute the places found in full."""
        everyone = np.ones(self.case(self.box.middle)[0]["joint"].nunique(dropna=False), bool)
        common, visits = [self.box.middle], {}
        if self.box.wide and everyone.any():
            few = len(self.case(self.box.middle)[0]) <= _FEW_DEFECTS
            corners = MOST_CORNER_AXES if few else _CORNER_AXES_ON_A_LINE
            effort = Effort(_TOLERANCE, least=np.log(self.settings.floor), corners=corners)
            survey = search_box(self.box, self.screen, effort, len(everyone), self._totals)
            common += survey.extremes(self._totals)
            common += self._after_repairs(survey, common)
            visits = survey.cover(common, effort)
        return self.over(dict.fromkeys(common, everyone) | visits)

    def screen(self, point: Point, joints: Mask) -> Floats:
        """Logarithms by joint, mode, and then cumulative and annual year; rough, but smooth."""
        shared = Screening(**vars(self.settings))
        if shared.method == "mc":
            shared = replace(shared, method="is")
        found = self._compute(point, joints, shared)
        curves = [
            np.hstack([found.probability(mode), found.probability(f"annual_{mode}")[:, 1:]])
            for mode in _MODES
        ]
        return np.log(np.maximum(np.stack(curves, axis=1), _LEAST_SCREENED))

    def over(self, visits: Mapping[Point, Mask]) -> JointBounds:
        """The extremes of these joints at these points. The first point has every joint."""
        found = {p: self._compute(p, joints, self.settings) for p, joints in visits.items()}
        return self._extremes(visits, found)

    def settled(self, bounds: JointBounds, limits: Limits) -> JointBounds:
        """The bounds once each point's joints in doubt are sampled further."""
        found = {}
        for point, joints in bounds._visits.items():
            defects, model = self.case(point)
            own = defects.iloc[rows_of(defects, joints)]
            first = bounds._found[point]
            found[point] = settle_joints(first, own, model, limits.only(joints), self.evaluate)
        return self._extremes(bounds._visits, found)

    def near(self, limits: Limits) -> "BoxOfJoints":
        """The same joints, sampled at any point until they are clear of these limits."""

        def case(point: Point) -> tuple[pd.DataFrame, CorrosionModel]:
            defects, model = self.case(point)
            return limits.attached(defects), model

        return replace(self, case=case, settings=limits.settings(self.settings))

    def _extremes(
        self, visits: Mapping[Point, Mask], results: Mapping[Point, JointProbabilities]
    ) -> JointBounds:
        first = next(iter(results.values()))
        lower, upper = first._arrays.copy(), first._arrays.copy()
        places = np.zeros((2, *upper.probabilities.shape), np.int64)
        for place, (point, found) in enumerate(results.items()):
            rows = rows_of(self.case(point)[0], visits[point])
            least = _seen(found._arrays) if self.box.wide else found._arrays
            for side, (bound, new) in enumerate(((lower, least), (upper, found._arrays))):
                beyond = _widen(bound, new, np.flatnonzero(visits[point]), rows, 2 * side - 1)
                places[side][:, visits[point]] = np.where(
                    beyond, place, places[side][:, visits[point]]
                )
        if any(isinstance(part, PBox) and part.wide for part in self.box.parts.values()):
            _free_annual(lower, upper)
        computed = sum(found.computed for found in results.values())
        return JointBounds(
            first.joints,
            first.settings,
            first.split_burst,
            computed,
            upper,
            lower=replace(first, _arrays=lower),
            _box=self.box,
            _found=results,
            guaranteed=not self.box.wide,
            _visits=visits,
            _places=places,
        )

    def again(self, bounds: JointBounds, joints: Mask, pinned: Path | None = None) -> JointBounds:
        """These joints at the points of their upper bounds; with one input at its middle, if so."""
        visits: dict[Point, Mask] = {}
        for point, some in _upper_visits(bounds, joints).items():
            shares = zip(self.box.parts, point, strict=True)
            moved = tuple(0.5 if path == pinned else share for path, share in shares)
            visits[moved] = visits.get(moved, False) | some

        def case(point: Point) -> tuple[pd.DataFrame, CorrosionModel]:
            defects, model = self.case(point)
            return defects.iloc[rows_of(defects, joints)], model

        return replace(self, case=case).over(visits)

    def _after_repairs(self, survey: Survey, had: list[Point]) -> list[Point]:
        """More points for sums: the joints that a plan leaves may fear others than the worst do."""
        horizon, floor = self.settings.horizon, self.settings.floor
        annual = np.nanmax(list(survey.values.values()), axis=0)[..., horizon + 1 :]
        peaks = np.maximum.accumulate(annual, axis=-1)
        in_service = peaks[..., None] <= _CEILINGS

        def left(point: Point, _: object) -> Floats:
            yearly = np.exp(survey.values[point][..., horizon + 1 :]).sum(axis=1)
            return np.asarray(np.log(np.einsum("jy,jmyc->mc", yearly, in_service) + floor)[None])

        sums = Survey(left, 1)
        for point in (point for point, rows in survey.visited.items() if rows.all()):
            sums.visit(point, sums.everyone)
        return list(sums.cover(had, Effort(3 * _TOLERANCE), _MOST_FOR_PLANS))

    def _totals(self, screened: Floats) -> Floats:
        leaks, bursts = np.exp(screened[:, :, self.settings.horizon]).sum(axis=0)
        return np.array([leaks, bursts, leaks + bursts])

    def _compute(self, point: Point, joints: Mask, settings: Settings) -> JointProbabilities:
        defects, model = self.case(point)
        return self.evaluate(defects.iloc[rows_of(defects, joints)], model, settings)


def _seen(found: Arrays) -> Arrays:
    """With 0 where no draw failed. What is reported there is an upper bound, and no lower one."""
    unseen = (found.status >= UPPER_BOUND) & (found.errors >= found.probabilities)
    return replace(found, probabilities=np.where(unseen, 0.0, found.probabilities))


def _widen(bound: Arrays, new: Arrays, joints: Integers, rows: Integers, sign: int) -> Mask:
    """Take what lies beyond a bound into it, and say where that was."""
    held = bound.probabilities[:, joints]
    beyond = sign * new.probabilities > sign * held
    bound.probabilities[:, joints] = np.where(beyond, new.probabilities, held)
    bound.errors[:, joints] = np.where(beyond, new.errors, bound.errors[:, joints])
    bound.governing[:, joints] = np.where(
        beyond[:2], rows[new.governing], bound.governing[:, joints]
    )
    worse = beyond.any(axis=0) & (new.status > bound.status[joints])
    bound.status[joints] = np.where(worse, new.status, bound.status[joints])
    bound.histories[joints] = np.maximum(bound.histories[joints], new.histories)
    bound.settled[joints] |= new.settled
    bound.at_once[rows] = sign * np.maximum(sign * bound.at_once[rows], sign * new.at_once)
    return np.asarray(beyond)


def _free_annual(lower: Arrays, upper: Arrays) -> None:
    """A distribution of any shape may put a year's failures anywhere between the bounds."""
    modes = len(upper.probabilities) // 2
    for bound, other, further in ((upper, lower, np.maximum), (lower, upper, np.minimum)):
        before = other.probabilities[:modes, :, :-1]
        # Failures of the other mode may come early, and leave fewer standing.
        earlier = bound.probabilities[:2, :, :-1].sum(axis=0) - bound.probabilities[:modes, :, :-1]
        standing = np.maximum(1 - before - np.maximum(earlier, 0), SPENT)
        annual = np.clip((bound.probabilities[:modes, :, 1:] - before) / standing, 0, 1)
        bound.probabilities[modes:, :, 1:] = further(bound.probabilities[modes:, :, 1:], annual)
        bound.errors[modes:, :, 1:] = np.maximum(
            bound.errors[modes:, :, 1:], np.minimum(bound.errors[:modes, :, 1:] / standing, annual)
        )
