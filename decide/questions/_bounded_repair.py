"""Repair plans under imprecise inputs, and what the imprecision costs."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from decide._bounded_line import BoundedLine, input_name, shapes_the_line
from decide._sources import Source
from decide._words import chance, counted, listed, money
from decide.questions._bounds import levels_of, rule_of
from decide.questions._question import Work, with_robustness
from decide.questions._repair import RepairQuestion
from decide.results import Result
from decide.results._robustness import NEEDS, Robustness, figure_rows, ranked
from decide.study import Study
from decide.study._document import Key
from reliability._arrays import Integers
from reliability.evaluator import everywhere

if TYPE_CHECKING:
    from problems import RepairModel
    from problems.bounded._repair import RepairBounds
    from problems.repair._front import RepairFront
    from reliability._progress import Progress

_FIGURES = ("cost", "max_leak", "max_burst", "expected_failures")
_MODES = ("leak", "burst")


def _is_a_term(key: Key) -> bool:
    return key[0] == "repair"


class BoundedRepairQuestion(RepairQuestion):
    """Which joints to dig so that the limits hold whatever the truth."""

    @staticmethod
    def depends_on(study: Study, key: Key) -> bool:
        given = study.inputs.repair and study.inputs.repair.probabilities
        return _is_a_term(key) or (shapes_the_line(key) and not given)

    def __init__(self, study: Study, source: Source) -> None:
        super().__init__(study, source)
        self._whole = study.keeping(lambda key: self.depends_on(study, key))
        self._money = study.keeping(_is_a_term)
        for point in self._money.box.ends():
            self._terms_of(self._money.at(point))

    def answer(self, result: Result, work: Work) -> Result:
        result = super().answer(result, work)
        if result.infeasible:
            return replace(result, infeasible=replace(result.infeasible, worst_case=True))
        if not (repairs := result.repairs) or not repairs.model.joints:
            return result
        robustness = self._robustness(repairs.years())
        assert robustness.needs is not None
        repairs = replace(repairs, _needs=robustness.needs["need"].to_numpy())
        return with_robustness(replace(result, repairs=repairs), robustness)

    def _solve(self, progress: Progress | None) -> RepairFront:
        from problems.bounded._repair import solve_bounded_repairs

        rule = rule_of(self.study)
        return solve_bounded_repairs(self._limits, rule, progress=progress, **self._options)

    @cached_property
    def _limits(self) -> RepairBounds:
        ends = self._bounds(self._line, self._money)
        return replace(ends, worst=self._ranked(ends.worst))

    def _bounds(self, source: Source, costs: Study) -> RepairBounds:
        from problems.bounded._repair import RepairBounds

        upper = source.assessment
        lower = source.lower if isinstance(source, BoundedLine) else upper
        terms = [self._terms_of(costs.at(point)) for point in costs.box.ends()]
        ends = RepairBounds.of([self._model(one, each) for one in (lower, upper) for each in terms])
        curves = [(ends.worst.annual_leak, ends.worst.annual_burst)]
        if isinstance(source, BoundedLine):
            added = ((0, ends.worst.joints - len(source.joints)), (0, 0))  # without corrosion
            curves = [
                (
                    np.pad(found.probability("annual_leak")[:, 1:], added),
                    np.pad(found.probability("annual_burst")[:, 1:], added),
                )
                for found in everywhere(source.bounds).values()
            ]
        return ends.with_cases(curves)

    def _robustness(self, plan: Integers) -> Robustness:
        line = self._line if isinstance(self._line, BoundedLine) else None
        middle = self._model(line.middle if line else self._line.assessment, self._terms)
        choices = {"recommended": plan, "midpoint": self._midpoint_plan(middle, plan)}
        figures = []
        for choice, years in choices.items():
            ends = _ranges(self._limits, years)
            rows = {name: (middle.measure(name, years)[0], *ends[name]) for name in _FIGURES}
            figures += figure_rows(
                {"digs": (int((years < middle.horizon).sum()),) * 3, **rows}, choice=choice
            )
        cuts = []
        for level in levels_of(self._whole):
            source = line.cut(level) if line and level != line.whole.box.level else self._line
            limits = self._bounds(source, self._money.keeping(_is_a_term, level))
            cuts += figure_rows(_ranges(limits, plan), level=level)
        return Robustness(
            "repair",
            self.study.units.currency,
            pd.DataFrame(figures),
            self._shortcoming(choices["midpoint"]),
            ranked(self._savings(plan)),
            pd.DataFrame(cuts),
            guaranteed=not line or line.bounds.guaranteed,
            needs=self._needs(plan),
            _limited=self._terms.limited,
        )

    def _midpoint_plan(self, middle: RepairModel, otherwise: Integers) -> Integers:
        from problems import NoFeasiblePlan, solve_repairs

        options = self._options
        options["plans"] = 1 if self._rule == "cheapest" else options["plans"]
        try:
            front = solve_repairs(middle, **options)
        except NoFeasiblePlan:  # a search may miss what the worst case has shown to exist
            return otherwise
        return np.asarray(front.plans[front._pick(self._rule) - 1])

    def _as_safe(self, model: RepairModel, plan: Integers) -> RepairModel:
        """For a study without limits, the plan's own worst risks say what is safe enough."""
        if self._terms.limited:
            return model
        worst = self._limits.worst
        ceilings: dict[str, Any] = {f"max_{m}": worst.measure(f"max_{m}", plan)[0] for m in _MODES}
        return replace(model, **ceilings)

    def _needs(self, plan: Integers) -> pd.DataFrame:
        from problems.repair._terms import over_kilometre_limit

        soon, late = (self._as_safe(end, plan) for end in (self._limits.worst, self._limits.best))
        horizon = soon.horizon
        first, last = _due(soon), _due(late)
        first = np.where(over_kilometre_limit(soon, first), np.minimum(first, plan), first)
        need = np.select([last < horizon, first < horizon], NEEDS[:2], NEEDS[2])
        years = {"due_lo": first, "due_hi": last, "year": plan}
        columns = {n: pd.Series(y, dtype="Int64").where(y < horizon) for n, y in years.items()}
        return self._screened.assessment.joints[["joint"]].assign(need=need, **columns)

    def _shortcoming(self, plan: Integers) -> str:
        from problems.repair._terms import shortfall, typical_cost

        worst, faults = self._limits.worst, []
        if late := int((plan > worst.latest).sum()):
            burst, leak = (chance(worst.measure(f"max_{m}", plan)[0]) for m in _MODES[::-1])
            faults.append(
                f"digs {counted(late, 'joint')} too late or not at all, with yearly chances of "
                f"up to {leak} for a leak and {burst} for a burst"
            )
        over = shortfall(worst, plan).sum()
        if over > 1e-9 * typical_cost(worst):
            faults.append(
                f"passes the budgets by {money(over, self.study.units.currency, short=True)}"
            )
        return listed(faults) or ("" if worst.feasible(plan)[0] else "breaks a limit for a km")

    def _savings(self, plan: Integers) -> dict[str, float]:
        """By input, what the cheapest plan that is safe enough saves if it lies at its middle."""
        from problems.bounded._repair import RepairBounds
        from problems.repair._terms import kilometre_limits

        worst, box, models = self._limits.worst, self._money.box, {}
        for key in (key for key, part in box.parts.items() if part.wide):
            models[key] = self._bounds(
                self._line, replace(self._money, box=box.pinned([key]))
            ).worst
        if isinstance(line := self._line, BoundedLine):
            terms = [self._terms_of(self._money.at(point)) for point in box.ends()]
            at_stake = (plan < worst.horizon) | (_due(worst) < worst.horizon)
            if kilometre_limits(worst):
                at_stake = np.isin(worst.kilometre, worst.kilometre[at_stake])
            for key in (key for key, part in line.whole.box.parts.items() if part.wide):
                pinned = line.pinned(key, at_stake[: len(line.joints)])
                models[key] = RepairBounds.of([self._model(pinned, one) for one in terms]).worst
        now = self._least_cost(worst, plan)
        return {
            input_name(key): max(now - self._least_cost(m, plan), 0.0) for key, m in models.items()
        }

    def _least_cost(self, model: RepairModel, plan: Integers) -> float:
        from problems import NoFeasiblePlan, solve_repairs

        model = replace(self._as_safe(model, plan), objectives=("cost",))
        try:
            return float(
                model.measure("cost", solve_repairs(model, plans=1, generations=1).plans)[0]
            )
        except NoFeasiblePlan:
            return math.inf


def _ranges(limits: RepairBounds, plan: Integers) -> dict[str, tuple[float, ...]]:
    return {name: tuple(float(end[0]) for end in limits.measure(name, plan)) for name in _FIGURES}


def _due(model: RepairModel) -> Integers:
    """The last year to which each joint can wait even if it stands alone in its km."""
    from problems.repair._terms import last_year

    years = [model.latest, np.nan_to_num(model.committed, nan=model.horizon)]
    years += [last_year(model, f"max_{m}", getattr(model, f"max_{m}_per_km")) for m in _MODES]
    return np.asarray(np.minimum.reduce(years), np.int64)
