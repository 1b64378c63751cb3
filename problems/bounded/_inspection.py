"""Inspection policies under imprecise inputs. Neither cost nor risk is monotone in them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from problems.bounded._cases import Cases, logarithm, savings
from problems.bounded._columns import with_bounds
from problems.bounded._rule import DecisionRule, kept_by, value_by, weight_on_worst
from problems.inspection._fresh import price_inspections
from problems.inspection._front import InspectionFront
from problems.inspection._model import InspectionModel, Spacing
from problems.inspection._policy import InspectionPolicy
from problems.inspection._pricing import COST, FAILURE_PROBABILITY, FEW_PARTS, TOTALS, Pricer, Use
from problems.inspection._solve import candidates
from problems.inspection._stored import Price, stored_price
from problems.inspection._terms import annual_limits, practice_of
from reliability._arrays import Floats, Integers
from reliability._progress import Progress
from reliability.methods import Effort, Survey, search_box
from reliability.variables import Point

_FEW = Effort(tolerance=0.015, grid=25, points=24, finest=1 / 32, work=48, corners=5)
_ON_A_LINE = Effort(tolerance=0.02, points=4, work=4)
#: Rounds in which the search for times learns of up to so many more unfavourable points.
_ROUNDS, _POINTS_A_ROUND = 2, 3
_SCREEN_SETS = 2
_OBJECTIVES = [COST, FAILURE_PROBABILITY]


@dataclass(frozen=True, eq=False)
class BoundedInspectionFront(InspectionFront):
    """A front of upper bounds. ``lower`` holds the lower ones, and ``middle`` the middle's."""

    _imprecise = True
    _by_policy: ClassVar[tuple[str, ...]] = (
        *InspectionFront._by_policy,
        "_least_peaks",
    )

    lower: InspectionFront = field(kw_only=True)
    middle: InspectionFront = field(kw_only=True)
    # (policies, modes + 1, 2) the lower bound of the highest annual probability, and its error.
    # The lower bounds of the years lie at different points, so theirs would be too low.
    _least_peaks: Floats = field(kw_only=True)
    rule: DecisionRule = field(kw_only=True)

    def _only(self, places: Integers) -> "BoundedInspectionFront":
        others = {"lower": self.lower._only(places), "middle": self.middle._only(places)}
        return replace(super()._only(places), **others)  # type: ignore[arg-type]

    @property
    def _objectives(self) -> Floats:
        return value_by(self.rule, self.lower._totals[:, _OBJECTIVES], super()._objectives)

    @property
    def _unbeaten(self) -> Integers:
        feasible = np.flatnonzero(self._within_limits)
        ends = self.lower._totals[feasible][:, _OBJECTIVES], super()._objectives[feasible]
        return feasible[kept_by(self.rule, *ends)]

    def to_frame(self) -> pd.DataFrame:
        """Each figure also has ``_lo`` and ``_hi``, and is bounded as a whole, not by its parts."""
        peaks, errors_of_peaks = np.moveaxis(self._least_peaks[:, None], -1, 0)
        lower = replace(self.lower, annual=peaks, annual_standard_error=errors_of_peaks).to_frame()
        # Where no history failed, that table shows an upper bound, which is no lower one.
        lower["failure_probability"] = self.lower._totals[:, FAILURE_PROBABILITY]
        table = super().to_frame()
        names = [name for name in table.columns if name in TOTALS or name.startswith("max_")]
        names = [name for name in names if not name.endswith("_se")]
        errors = {f"{name}_lo_se": lower[f"{name}_se"] for name in names if f"{name}_se" in lower}
        return with_bounds(
            table, {n: (np.minimum(lower[n], table[n]), table[n]) for n in names}
        ).assign(**errors)


class BoundedInspections:
    """Searches and prices policies over the models of a box, which share their random numbers."""

    def __init__(self, cases: Cases[InspectionModel], rule: DecisionRule, **options: Any) -> None:
        """The ``options`` are those of ``price_inspections``."""
        self._cases, self._rule, self._options = cases, rule, options
        self._model = cases.at(cases.box.middle)
        on_a_line = len(self._model._sampler.counts) > FEW_PARTS
        self._effort = _ON_A_LINE if on_a_line else _FEW

    def candidates(
        self, count: tuple[int, int], spacing: Spacing, progress: Progress
    ) -> tuple[list[InspectionPolicy], list[InspectionPolicy]]:
        """As the precise search gives them, but on the points that the best of them fear."""
        jobs = self._options.get("jobs", -1)
        stored = cache(lambda point: stored_price(self._cases.at(point), count, jobs))
        points = [self._cases.box.middle]

        def price(times: Floats, practice: int) -> Floats:
            rows = np.array([stored(point)(times, practice) for point in points])
            worst = rows.max(axis=0)
            worst[:, :2] = value_by(self._rule, rows.min(axis=0)[:, :2], worst[:, :2])
            return np.asarray(worst)

        def mean(times: Floats, practice: int) -> Floats:
            return np.asarray(np.mean([stored(p)(times, practice) for p in points], axis=0))

        search = partial(candidates, self._model, count, spacing, lambda: price, progress)
        found, baselines = search()
        kept = []
        for _ in range(_ROUNDS if spacing == "free" and self._cases.box.wide else 0):
            leaders = self._leaders(found, price)
            if not (more := self._feared(leaders, points)):
                break
            points += more
            kept += leaders[:1]
            found, baselines = search(guide=mean)
        return list(dict.fromkeys([*kept, *found])), baselines

    def price(self, policies: Sequence[InspectionPolicy]) -> BoundedInspectionFront:
        """Find each figure's extremes on few histories, and price those points on fresh ones."""
        points = [self._cases.box.middle]
        if self._cases.box.wide:
            survey = self._survey(policies)
            points = list(dict.fromkeys([*points, *survey.extremes(_all_costs)]))
            points += survey.cover(points, self._effort)
        fronts = [price_inspections(self._cases.at(p), policies, **self._options) for p in points]
        lower, upper = (_extreme(fronts, sign) for sign in (-1, 1))
        return BoundedInspectionFront(
            **vars(upper),
            lower=lower,
            middle=fronts[0],
            _least_peaks=_least_peaks(fronts),
            rule=self._rule,
        )

    def savings(self, policy: InspectionPolicy) -> dict[str, float]:
        """By input, how far a policy's worst cost falls if that input lies at its middle."""
        effort = replace(self._effort, grid=0, work=4)
        return savings(self._cases.box, lambda p: self._screen(p, [policy])[COST, 0], effort)

    def _leaders(self, policies: list[InspectionPolicy], price: Price) -> list[InspectionPolicy]:
        """The two cheapest within the limits, and the safest."""
        model = self._model
        on_grid = [one for one in policies if np.isin(one.times, model.grid).all()]
        rows = np.vstack([price(np.array([one.times]), practice_of(model, one)) for one in on_grid])
        order = np.lexsort((rows[:, 0], np.maximum(rows[:, 2:].max(axis=1), 1)))
        return [on_grid[at] for at in dict.fromkeys([*order[:2], rows[:, 1].argmin()])]

    def _feared(self, policies: list[InspectionPolicy], known: list[Point]) -> list[Point]:
        """New points at which these policies' objectives or limits have the ends that count."""
        limited = np.flatnonzero(annual_limits(self._model) < 1) + len(TOTALS)
        survey = self._survey(policies, [*_OBJECTIVES, *limited])
        for point in known:
            survey.visit(point, survey.everyone)
        upper_only = weight_on_worst(self._rule) == 1
        return list(survey.cover(known, self._effort, _POINTS_A_ROUND, upper_only))

    def _survey(self, policies: Sequence[InspectionPolicy], figures: Any = slice(None)) -> Survey:
        def screen(point: Point, _: object) -> Floats:
            return logarithm(self._screen(point, policies)[figures], 1e-9)[None]

        return search_box(self._cases.box, screen, self._effort, totals=_all_costs)

    def _screen(self, point: Point, policies: Sequence[InspectionPolicy]) -> Floats:
        """By figure and policy: the totals, and the worst annual probability of each mode."""
        model, schedules = self._cases.at(point), [np.array(one.times) for one in policies]
        counts = model._sampler.counts * (_SCREEN_SETS if self._effort is _FEW else 1)
        (prices,) = Pricer(model, schedules, (Use.BOX, 0), counts).price_policies(policies)
        return np.hstack([prices.totals, prices.annual.max(axis=(1, 2), initial=0.0)]).T


def _all_costs(screened: Floats) -> Floats:
    """Its extremes are always priced, so that a narrow range of money is not taken for none."""
    return np.atleast_1d(screened[0, 0].sum())


def _least_peaks(fronts: list[InspectionFront]) -> Floats:
    table = np.array([np.stack([one.annual, one.annual_standard_error], axis=-1) for one in fronts])
    peaks = np.take_along_axis(table, table[..., :1].argmax(axis=2, keepdims=True), axis=2)[:, :, 0]
    least = peaks[..., :1].argmin(axis=0, keepdims=True)
    return np.asarray(np.take_along_axis(peaks, least, axis=0)[0])


def _extreme(fronts: list[InspectionFront], sign: int) -> InspectionFront:
    """Each figure's own extreme among the fronts, with its error."""
    tables = {}
    for value, error in (
        ("_totals", "_totals_standard_error"),
        ("annual", "annual_standard_error"),
    ):
        values, errors = (np.array([getattr(f, name) for f in fronts]) for name in (value, error))
        at = (sign * values).argmax(axis=0)[None]
        tables[value] = np.take_along_axis(values, at, axis=0)[0]
        tables[error] = np.take_along_axis(errors, at, axis=0)[0]
    risks = sign * np.array([front._totals[:, FAILURE_PROBABILITY] for front in fronts])
    status = np.array([front._status for front in fronts])[
        risks.argmax(0), np.arange(risks.shape[1])
    ]
    return replace(fronts[0], **tables, _status=status, _bound=max(f._bound for f in fronts))
