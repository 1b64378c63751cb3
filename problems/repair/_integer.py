"""A repair problem as an integer programme, for what deadlines alone cannot describe."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from problems.repair._model import ROUNDING, RepairModel
from problems.repair._terms import (
    Mask,
    budget_factor,
    discounts,
    kilometre_limits,
    kilometre_numbers,
    over_kilometre_limit,
    typical_cost,
)
from reliability._arrays import Floats, Integers

#: With more choices than this, even the working years are split.
_MOST_SPLIT = 12_000
#: How many joints that stay whole in a split solution are left free to make room for the others.
_LEFT_FREE = 60
#: A limit on work rather than on time, so that every machine gives the same plan.
_NODE_YEARS = 500
#: HiGHS lets a row be off by 1e-6 and drops terms under 1e-9, so limits are scaled to about this.
_SCALE = 1e3

#: The goal of finding the least extra budget that allows a plan.
SHORTFALL = "shortfall"
#: The goal of the least cost of repairs and expected failures together.
TOTAL_COST = "total cost"


class Outcome(NamedTuple):
    """The best plan found, if any, and a proven lower bound on the goal."""

    plan: Integers | None
    bound: float


def solve_integer(
    model: RepairModel,
    deadlines: Integers,
    ceilings: Mapping[str, float],
    goal: str = "cost",
    gap: float = 0.0,
    most_choices: int = 600,
) -> Outcome:
    """Minimise cost, a summed risk, TOTAL_COST or SHORTFALL, under ceilings on summed risks.

    With more than ``most_choices`` of a joint and a year, the programme is first solved with
    repairs split between years. That gives the bound, and settles most joints.
    """
    allowed = model.allowed & (np.arange(model.horizon + 1) <= deadlines[:, None])
    if not allowed.any(axis=1).all():
        return Outcome(None, math.inf)
    if not ceilings and goal in ("cost", SHORTFALL):
        # A repair that nothing calls for gains nothing.
        allowed[allowed[:, -1] & ~over_kilometre_limit(model, deadlines), :-1] = False
    programme = _Programme(model, allowed, ceilings, goal)
    if programme.choices <= most_choices:
        counts, bound = programme.solve(whole=True, gap=gap)
    else:
        counts, bound = programme.solve(whole=False, gap=gap)
        if counts is not None:
            programme = _Programme(model, programme.narrowed(counts), ceilings, goal)
            counts, _ = programme.solve(whole=True, gap=max(gap, 1e-4))
    return Outcome(None if counts is None else programme.plan(counts), bound)


class _Programme:
    """The unknowns are, in order: how many joints of each kind take each year that they may;
    whether each year works; its extra money; its digs over the cap; and each pair's sharing.

    Joints are of one kind if the programme cannot tell them apart.
    """

    def __init__(
        self, model: RepairModel, allowed: Mask, ceilings: Mapping[str, float], goal: str
    ) -> None:
        self._model, self._allowed, self._goal = model, allowed, goal
        self._unit = max(typical_cost(model), model.mobilisation_cost / _SCALE) / _SCALE
        distinct = np.full(
            model.joints,
            bool(ceilings or kilometre_limits(model) or goal not in ("cost", SHORTFALL)),
        )
        distinct[model.neighbours.ravel()] = True
        traits = np.column_stack(
            [allowed, model.joint_cost, distinct * (1 + np.arange(model.joints))]
        )
        _, first, self._kinds, self._counts = np.unique(
            traits, axis=0, return_index=True, return_inverse=True, return_counts=True
        )
        self._kind, self._year = np.nonzero(allowed[first])
        self._joint, self._columns = first[self._kind], np.arange(len(self._kind))
        self.choices = int((allowed[first].sum(axis=1) > 1) @ allowed[first].sum(axis=1))
        both = allowed[model.neighbours[:, 0], :-1] & allowed[model.neighbours[:, 1], :-1]
        self._pair, self._pair_year = np.nonzero(both)
        yearly = len(self._kind) + np.arange(3 * model.horizon).reshape(3, -1)
        self._works, self._extra, self._over = yearly
        self._shares = yearly[-1, -1] + 1 + np.arange(len(self._pair))
        self._size = int(yearly[-1, -1]) + 1 + len(self._pair)
        self._rows: list[LinearConstraint] = []
        self._add(self._counts, self._counts, (self._kind, self._columns, 1.0))
        self._add_years()
        self._add_mobilisation(ceilings)
        self._add_sharing()
        self._add_risks(ceilings)

    def solve(self, whole: bool, gap: float) -> tuple[Floats | None, float]:
        """The counts of the best solution found, and the bound."""
        weights, scale = self._weights()
        most = np.ones(self._size)
        most[self._columns] = self._counts[self._kind]
        most[self._extra] = most[self._over] = math.inf if self._goal == SHORTFALL else 0.0
        integral = np.zeros(self._size, bool)
        integral[self._columns], integral[self._works] = whole, whole or self.choices <= _MOST_SPLIT
        answer = milp(
            weights,
            constraints=self._rows,
            integrality=integral,
            bounds=Bounds(0, most),
            options={
                "mip_rel_gap": gap,
                "node_limit": _NODE_YEARS // self._model.horizon if gap else 20 * _NODE_YEARS,
            },
        )
        bound = answer.mip_dual_bound if integral.any() else answer.fun if answer.success else None
        least = math.inf if answer.status == 2 else max(bound or 0.0, 0.0) * scale
        return None if answer.x is None else answer.x[self._columns], least

    def narrowed(self, counts: Floats) -> Mask:
        """The years of a split solution, with every year for split joints and some others."""
        used = np.zeros((len(self._counts), self._model.horizon + 1), bool)
        used[self._kind, self._year] = counts > 1e-6
        free = used.sum(axis=1) > 1
        for year in range(self._model.horizon + 1):
            kinds = np.flatnonzero(used[:, year])
            free[kinds[:: len(kinds) * (self._model.horizon + 1) // _LEFT_FREE + 1]] = True
        return np.asarray(self._allowed & (used | free[:, None])[self._kinds])

    def plan(self, counts: Floats) -> Integers:
        """Within a kind, the riskiest joints take the earliest years."""
        order = np.lexsort((-self._model.risks["expected_failures"][:, -1], self._kinds))
        plan = np.empty(self._model.joints, np.int64)
        plan[order] = np.repeat(self._year, np.round(counts).astype(int))
        return plan

    def _weights(self) -> tuple[Floats, float]:
        """The goal's weight on each unknown, and what one unit of it is worth."""
        model, weights = self._model, np.zeros(self._size)
        if self._goal == SHORTFALL:
            # Of equal totals, ask latest. Breaking a cap on digs is the last resort.
            weights[self._extra] = 1 - 1e-5 * np.arange(model.horizon)
            weights[self._over] = (
                1e3 * (model.joint_cost.max() + model.mobilisation_cost + 1) / self._unit
            )
            return weights, self._unit
        if self._goal in model.risks:
            scale = float(model.risks[self._goal].max()) / _SCALE**2 or 1.0
            weights[self._columns] = model.risks[self._goal][self._joint, self._year] / scale
            return weights, scale
        for years, columns, amounts in self._spending():
            weights[columns] = amounts * discounts(model)[years]
        if self._goal == TOTAL_COST:
            weights[self._columns] += (
                model.risks["failure_cost"][self._joint, self._year] / self._unit
            )
        return weights, self._unit

    def _spending(self) -> list[tuple[Integers, Integers, Any]]:
        """Terms of each year's money: digs, sharing and mobilisation."""
        model, dug = self._model, self._year < self._model.horizon
        return [
            (self._year[dug], self._columns[dug], model.joint_cost[self._joint[dug]] / self._unit),
            (self._pair_year, self._shares, -model.shared_saving / self._unit),
            (np.arange(model.horizon), self._works, model.mobilisation_cost / self._unit),
        ]

    def _add_years(self) -> None:
        model, spending = self._model, self._spending()
        years, digs = np.arange(model.horizon), (*spending[0][:2], 1.0)
        money = model.budget * (1 + ROUNDING) / budget_factor(model) / self._unit
        self._add(-math.inf, money, *spending, (years, self._extra, -1 / budget_factor(model)))
        self._add(-math.inf, np.floor(model.max_digs), digs, (years, self._over, -1.0))
        most = self._allowed[:, :-1].sum(axis=0).astype(float)
        if self._goal != SHORTFALL:
            # Whole solutions meet this already; it keeps split ones from dodging mobilisation.
            room = np.maximum(money - model.mobilisation_cost / self._unit, 0)
            self._add(-math.inf, room, *spending[:2])
            most = np.minimum(most, np.floor(model.max_digs))
        self._add(-math.inf, np.zeros(model.horizon), digs, (years, self._works, -most))

    def _add_mobilisation(self, ceilings: Mapping[str, float]) -> None:
        """Rows that whole solutions meet already, but that make split ones pay to mobilise."""
        model, dug = self._model, np.flatnonzero(self._year < self._model.horizon)
        if not model.mobilisation_cost or not len(dug):
            return
        # Work must start in the last year from which the ceilings can still be met, or sooner.
        start = int(model.horizon - self._allowed[:, ::-1].argmax(axis=1).max())
        for name, ceiling in ceilings.items():
            start = min(
                start, int((model.risks[name].sum(axis=0) <= ceiling * (1 + 1e-6)).sum()) - 1
            )
        if 0 <= start < model.horizon:
            self._add(1, [math.inf], (np.zeros(start + 1, int), self._works[: start + 1], 1.0))
        if self._goal == TOTAL_COST and self.choices <= _MOST_SPLIT:
            rows, counts = np.arange(len(dug)), self._counts[self._kind[dug]]
            self._add(
                -math.inf,
                0.0 * rows,
                (rows, dug, 1.0),
                (rows, self._works[self._year[dug]], -counts),
            )

    def _add_sharing(self) -> None:
        column = np.zeros((len(self._counts), self._model.horizon + 1), np.int64)
        column[self._kind, self._year] = self._columns
        rows = np.arange(len(self._pair))
        for joints in self._model.neighbours[self._pair].T if len(rows) else ():
            dug = column[self._kinds[joints], self._pair_year]
            self._add(-math.inf, np.zeros(len(rows)), (rows, self._shares, 1.0), (rows, dug, -1.0))

    def _add_risks(self, ceilings: Mapping[str, float]) -> None:
        model = self._model
        for name, ceiling in ceilings.items():
            self._add_limit(
                0 * self._kind, self._columns, model.risks[name][self._joint, self._year], ceiling
            )
        columns, years = np.nonzero(self._year[:, None] > np.arange(model.horizon))
        joints = self._joint[columns]
        for annual, limit in kilometre_limits(model) if len(columns) else ():
            rows = kilometre_numbers(model)[joints] * model.horizon + years
            self._add_limit(rows, columns, annual[joints, years], limit)

    def _add_limit(self, rows: Integers, columns: Integers, risks: Floats, limit: float) -> None:
        # Any one risk over the limit rules its choice out, however far over it is.
        shares = np.minimum(risks / max(limit, 1e-300), 2.0) * _SCALE
        self._add(-math.inf, np.full(rows.max() + 1, _SCALE), (rows, columns, shares))

    def _add(self, least: Any, most: Any, *terms: tuple[Integers, Integers, Any]) -> None:
        parts = [np.broadcast_arrays(*term) for term in terms]
        rows, columns, amounts = (np.concatenate(part) for part in zip(*parts, strict=True))
        matrix = sparse.csr_array((amounts, (rows, columns)), shape=(len(most), self._size))
        self._rows.append(LinearConstraint(matrix, least, most))
