"""Repair plans under imprecise probabilities and costs."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from itertools import islice
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from problems._pareto import spread_order
from problems.bounded._cases import Cases, logarithm
from problems.bounded._columns import with_bounds
from problems.bounded._rule import DecisionRule, kept_by, value_by
from problems.repair._cheapest import Cheapest
from problems.repair._front import RepairFront, comparable, cost_and_risks
from problems.repair._infeasible import NoFeasiblePlan
from problems.repair._model import RepairModel
from problems.repair._solve import solve_repairs
from problems.repair._terms import OBJECTIVES, SUMMED, risk_objectives
from reliability._arrays import Floats, Integers
from reliability.methods import MOST_CORNER_AXES, Effort, search_box
from reliability.variables import Point

#: What harms a plan as it rises, and as it falls. All else must be the same in every case.
_RISKS = ("annual_leak", "annual_burst")
_RISING = (*_RISKS, "joint_cost", "leak_cost", "burst_cost", "mobilisation_cost")
_LIMITS = ("max_digs", "deadline", "max_leak", "max_burst", "max_leak_per_km", "max_burst_per_km")
_FALLING = ("discount_rate", "shared_saving", "budget", *_LIMITS)


@dataclass(frozen=True, eq=False)
class _Envelope(RepairModel):
    """Each joint at its own bound. Sums come from single cases, since joints move together.

    A solver sees the ``sums`` of one case. A plan's sum is the greatest among the ``cases``, or
    with a ``sign`` of -1 the least.
    """

    _sums: Mapping[str, Floats] = field(default_factory=dict)
    _cases: Sequence[RepairModel] = ()
    _sign: int = 1

    @cached_property
    def risks(self) -> dict[str, Floats]:
        """By objective, each joint's risk for each year of repair, at this bound."""
        return super().risks | dict(self._sums)

    def measure(self, objective: str, plans: ArrayLike) -> Floats:
        """Each plan's value of one objective, at this bound."""
        if objective not in SUMMED or not self._cases:
            return super().measure(objective, plans)
        totals = [self._sign * case.measure(objective, plans) for case in self._cases]
        return np.asarray(self._sign * np.max(totals, axis=0))

    def _each_sum(self) -> list["_Envelope"]:
        """For a solver: with the sums of each case, if a sum is an objective; its own first."""
        tables = [self._sums, *({name: c.risks[name] for name in SUMMED} for c in self._cases)]
        names = [name for name in SUMMED if name in self.objectives]
        distinct = {b"".join(one[name].tobytes() for name in names): one for one in tables}
        return [replace(self, _sums=sums, _cases=()) for sums in distinct.values()]


@dataclass(frozen=True, eq=False)
class RepairBounds:
    """The ``best`` and the ``worst`` of a repair problem."""

    best: _Envelope
    worst: _Envelope

    @classmethod
    def of(cls, cases: Sequence[RepairModel], ends: Sequence[RepairModel] = ()) -> Self:
        """Over precise cases, and over ``ends`` whose every joint has its own extreme."""
        every = [*cases, *ends]

        def envelope(sign: int) -> _Envelope:
            terms = {one.name: getattr(cases[0], one.name) for one in fields(RepairModel)}
            for name in (*_RISING, *_FALLING):
                way = sign if name in _RISING else -sign
                terms[name] = way * np.max([way * getattr(model, name) for model in every], axis=0)
            terms["neighbours"] = max((model.neighbours for model in every), key=len)
            sums = {
                name: max((c.risks[name] for c in cases), key=lambda risk: sign * risk[:, -1].sum())
                for name in SUMMED
            }
            return _Envelope(**terms, _sums=sums, _cases=cases, _sign=sign)

        return cls(envelope(-1), envelope(1))

    def with_cases(self, curves: Sequence[tuple[Floats, Floats]]) -> Self:
        """With these annual leaks and bursts as its cases, each at the best and the worst costs."""
        ends = []
        for side, end in enumerate((self.best, self.worst)):
            plain = replace(end, _sums={}, _cases=())
            cases = [replace(plain, annual_leak=leak, annual_burst=burst) for leak, burst in curves]
            bounds = self.of(cases, [end])
            ends.append((bounds.best, bounds.worst)[side])
        return type(self)(*ends)

    def measure(self, name: str, plans: Integers) -> tuple[Floats, Floats]:
        """Each plan's least and greatest value of one objective."""
        return self.best.measure(name, plans), self.worst.measure(name, plans)

    def judged(self, rule: DecisionRule, names: Sequence[str]) -> RepairModel:
        """The worst case with these terms as the rule values them. Deadlines stay the worst's."""
        terms: dict[str, Any] = {
            name: value_by(rule, getattr(self.best, name), getattr(self.worst, name))
            for name in names
        }
        sums = {
            name: value_by(rule, self.best.risks[name], self.worst.risks[name]) for name in SUMMED
        }
        terms |= {"deadline": self.worst.latest, "_sums": sums, "_cases": ()}
        return replace(self.worst, **terms)


@dataclass(frozen=True, eq=False)
class BoundedRepairFront(RepairFront):
    """Plans that are feasible in the worst case, which is its ``model``, in the rule's order.

    A plan's gap is that of its worst-case cost, among plans that are as safe in the worst case.
    """

    _imprecise = True

    _limits: RepairBounds = field(kw_only=True)
    rule: DecisionRule = field(kw_only=True)

    def _judged(self, name: str, plans: Integers) -> Floats:
        return value_by(self.rule, *self._limits.measure(name, plans))

    def to_frame(self) -> pd.DataFrame:
        """Every objective also has ``_lo`` and ``_hi``."""
        bounds = {name: self._limits.measure(name, self.plans) for name in OBJECTIVES}
        return with_bounds(super().to_frame(), bounds)


def solve_bounded_repairs(
    limits: RepairBounds, rule: DecisionRule, **options: Any
) -> BoundedRepairFront:
    """The ``options`` are those of ``solve_repairs``. Raises NoFeasiblePlan."""
    worst = limits.worst
    first, *others = worst._each_sum()
    front = solve_repairs(first, **options)
    if (rule.name == "worst" and not others) or not worst.joints:
        return BoundedRepairFront(
            worst, front.plans, front.cost_bounds, front.floor, _limits=limits, rule=rule
        )
    leaning = DecisionRule("best") if rule.name == "unbeaten" else rule
    judged = () if rule.name == "worst" else (_RISKS, (*_RISING, "discount_rate", "shared_saving"))
    found = [front.plans]
    for model in (*others, *(limits.judged(leaning, names) for names in judged)):
        with suppress(NoFeasiblePlan):
            plans = solve_repairs(model, **options).plans
            found.append(plans[worst.feasible(plans)])
    plans = np.vstack(found)
    best, most = np.transpose([limits.measure(name, plans) for name in worst.objectives], (1, 2, 0))
    plans = plans[kept_by(rule, best, most)]
    points = comparable(worst, cost_and_risks(worst, plans), front.floor)
    order = dict.fromkeys([0, *spread_order(points)])
    plans = plans[sorted(islice(order, int(options.get("plans", 100))))]
    # A plan as safe in the worst case is so in each single case, so each gives a bound.
    proven = {} if others else dict(zip(map(bytes, front.plans), front.cost_bounds, strict=True))
    solvers, bounds = [Cheapest(model) for model in (first, *others)], []
    for plan, risks in zip(plans, cost_and_risks(worst, plans)[:, 1:].tolist(), strict=True):
        ceilings = dict(zip(risk_objectives(worst), risks, strict=True))
        bounds.append(proven.get(bytes(plan)) or max(one.bound(ceilings) for one in solvers))
    return BoundedRepairFront(
        worst, plans, np.array(bounds), front.floor, _limits=limits, rule=rule
    )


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

    search_box(cases.box, screen, Effort(tolerance=0.02, grid=5, corners=MOST_CORNER_AXES))
    return models
