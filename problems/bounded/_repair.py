"""Repair plans under imprecise probabilities and costs."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from itertools import islice
from typing import Any, Self

import numpy as np
import pandas as pd

from problems._pareto import spread_order
from problems.bounded._cases import Cases, logarithm
from problems.bounded._columns import with_bounds
from problems.bounded._rule import DecisionRule
from problems.repair._cheapest import Cheapest
from problems.repair._front import RepairFront, comparable, cost_and_risks
from problems.repair._infeasible import NoFeasiblePlan
from problems.repair._model import OBJECTIVES, SUMMED, RepairModel
from problems.repair._solve import solve_repairs
from reliability._arrays import Floats, Integers
from reliability.methods._box_search import Effort, search_box
from reliability.variables._box import Point

#: What harms a plan as it rises, and as it falls. All else must be the same in every case.
_RISKS = ("annual_leak", "annual_burst")
_RISING = (*_RISKS, "joint_cost", "leak_cost", "burst_cost", "mobilisation_cost")
_LIMITS = ("max_digs", "deadline", "max_leak", "max_burst", "max_leak_per_km", "max_burst_per_km")
_FALLING = ("discount_rate", "shared_saving", "budget", *_LIMITS)


@dataclass(frozen=True, eq=False)
class _Envelope(RepairModel):
    """Each joint at its own bound. Sums come from single cases, since joints move together."""

    sums: Mapping[str, Floats] = field(default_factory=dict)

    @cached_property
    def risks(self) -> dict[str, Floats]:
        return super().risks | dict(self.sums)


@dataclass(frozen=True, eq=False)
class RepairBounds:
    """The ``best`` and the ``worst`` of a repair problem, and some precise ``cases`` of it."""

    best: RepairModel
    worst: RepairModel
    cases: Sequence[RepairModel]

    @classmethod
    def of(cls, cases: Sequence[RepairModel], ends: Sequence[RepairModel] = ()) -> Self:
        """Over precise cases, and over ``ends`` whose every joint has its own extreme."""
        every = [*cases, *ends]

        def envelope(sign: int) -> RepairModel:
            terms = {one.name: getattr(cases[0], one.name) for one in fields(RepairModel)}
            for name in (*_RISING, *_FALLING):
                way = sign if name in _RISING else -sign
                terms[name] = way * np.max([way * getattr(model, name) for model in every], axis=0)
            terms["neighbours"] = max((model.neighbours for model in every), key=len)
            sums = {
                name: max((c.risks[name] for c in cases), key=lambda risk: sign * risk[:, -1].sum())
                for name in SUMMED
            }
            return _Envelope(**terms, sums=sums)

        return cls(envelope(-1), envelope(1), cases)

    def with_cases(self, curves: Sequence[tuple[Floats, Floats]]) -> Self:
        """With these annual leaks and bursts as its cases, each at the best and the worst costs."""
        cases = [
            replace(end, annual_leak=leak, annual_burst=burst, sums={})  # type: ignore[call-arg]
            for end in (self.best, self.worst)
            for leak, burst in curves
        ]
        return self.of(cases, [self.best, self.worst])

    def measure(self, name: str, plans: Integers) -> tuple[Floats, Floats]:
        """Each plan's least and greatest value of one objective."""
        if name not in SUMMED:
            return self.best.measure(name, plans), self.worst.measure(name, plans)
        totals = np.array([case.measure(name, plans) for case in self.cases])
        return totals.min(axis=0), totals.max(axis=0)

    def judged(self, rule: DecisionRule, names: Sequence[str]) -> RepairModel:
        """The worst case with these terms as the rule values them. Deadlines stay the worst's."""
        terms: dict[str, Any] = {
            name: rule.value(getattr(self.best, name), getattr(self.worst, name)) for name in names
        }
        sums = {name: rule.value(self.best.risks[name], self.worst.risks[name]) for name in SUMMED}
        terms |= {"deadline": self.worst.latest, "sums": sums}
        return replace(self.worst, **terms)


@dataclass(frozen=True, eq=False)
class BoundedRepairFront(RepairFront):
    """Plans that are feasible in the worst case, which is its ``model``, in the rule's order.

    A plan's gap is that of its worst-case cost, among plans that are as safe in the worst case.
    """

    limits: RepairBounds = field(kw_only=True)

    def to_frame(self) -> pd.DataFrame:
        """Every objective also has ``_lo`` and ``_hi``."""
        bounds = {name: self.limits.measure(name, self.plans) for name in OBJECTIVES}
        return with_bounds(super().to_frame(), bounds)


def solve_bounded_repairs(
    limits: RepairBounds, rule: DecisionRule, **options: Any
) -> BoundedRepairFront:
    """The ``options`` are those of ``solve_repairs``. Raises NoFeasiblePlan."""
    worst = limits.worst
    front = solve_repairs(worst, **options)
    if rule.name == "worst" or not worst.joints:
        return BoundedRepairFront(**vars(front), limits=limits)
    leaning = DecisionRule("best") if rule.name == "unbeaten" else rule
    found = [front.plans]
    for names in (_RISKS, (*_RISING, "discount_rate", "shared_saving")):
        with suppress(NoFeasiblePlan):
            plans = solve_repairs(limits.judged(leaning, names), **options).plans
            found.append(plans[worst.feasible(plans)])
    plans = np.vstack(found)
    best, most = np.transpose([limits.measure(name, plans) for name in worst.objectives], (1, 2, 0))
    plans = plans[rule.keep(best, most)]
    points = comparable(worst, cost_and_risks(worst, plans), front.floor)
    order = dict.fromkeys([0, *spread_order(points)])
    plans = plans[sorted(islice(order, options.get("plans", 100)))]
    proven = dict(zip(map(bytes, front.plans), front.bounds, strict=True))
    cheapest = Cheapest(worst)
    bounds = [
        proven.get(bytes(plan)) or cheapest.bound(dict(zip(worst.chosen_risks, risks, strict=True)))
        for plan, risks in zip(plans, cost_and_risks(worst, plans)[:, 1:].tolist(), strict=True)
    ]
    return BoundedRepairFront(worst, plans, np.array(bounds), front.floor, limits=limits)


def extreme_cases(cases: Cases[RepairModel]) -> list[RepairModel]:
    """The models at which some probability, cost or budget, or a sum of risks, is at an end."""
    models = []

    def screen(point: Point, _: object) -> Floats:
        models.append(model := cases.at(point))
        sums = [risk[:, -1].sum() for risk in model.risks.values()]
        money = [model.mobilisation_cost, model.discount_rate, model.shared_saving, *model.budget]
        joints = [model.joint_cost, model.leak_cost, model.burst_cost]
        values = np.hstack(
            [model.annual_leak.ravel(), model.annual_burst.ravel(), *joints, sums, money]
        )
        return logarithm(values, 1e-12).reshape(1, -1, 1)

    search_box(cases.box, screen, Effort(tolerance=0.02, grid=5))
    return models
