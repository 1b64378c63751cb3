"""What a repair plan costs, what risk it leaves, and what it must respect."""

import math
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from problems._checks import (
    AS_A_FRACTION,
    MOST_MONEY,
    checked_items,
    checked_number,
    checked_numbers,
    require_choice,
)
from problems._money import discount_factor
from problems.repair._inputs import (
    checked_bars,
    checked_commitments,
    checked_deadlines,
    checked_neighbours,
    checked_plans,
    require_aligned,
    shaped,
)
from problems.repair._terms import (
    OBJECTIVES,
    WORST,
    Mask,
    budget_factor,
    discounts,
    kilometre_limits,
    kilometre_sums,
    last_year,
    shared_savings,
    typical_cost,
)
from reliability._arrays import Floats, Integers
from reliability._checks import checked_count
from reliability.evaluator import LONGEST_HORIZON

#: A sum may pass its limit by this share, which is rounding.
ROUNDING = 1e-12
_ANNUAL, _COSTS = ("annual_leak", "annual_burst"), ("joint_cost", "leak_cost", "burst_cost")
_BY_JOINT: tuple[str, ...] = (
    *_ANNUAL, *_COSTS, *WORST, "deadline", "committed", "kilometre", "priority",
)  # fmt: skip
_BY_YEAR = ("budget", "max_digs")


@dataclass(frozen=True, eq=False)
class RepairModel:
    """Repair scheduling after an inspection, after Gong (2017), chapter 6.

    A plan gives each joint its year of repair, from 0 to ``horizon - 1``, or ``horizon`` for
    none. A joint repaired in year t runs the risks of years 1 to t, and none after. One number
    may stand for a value of each joint or of each year. Money is in any one currency. Tables and
    Series are taken by position, and refused if their labels disagree.

    Parameters
    ----------
    annual_leak, annual_burst
        (joints, horizon) annual probabilities of the years from 1, without repair; for at most
        200 years.
    joint_cost, leak_cost, burst_cost
        Of each joint's repair, and of its failure in each mode.
    mobilisation_cost
        Paid once in each year with any repair.
    discount_rate
        A year, as a fraction.
    budget, max_digs
        For each year from 0. A budget bounds the year's present cost or, with
        ``budget_basis="nominal"``, the money spent.
    max_leak, max_burst
        Each joint's limits on its annual probabilities.
    kilometre, max_leak_per_km, max_burst_per_km
        Each joint's kilometre, and limits on the sum of a kilometre's annual probabilities.
    deadline
        Each joint's last year for repair, whatever its probabilities.
    committed
        The year in which each joint's repair is already fixed, or NaN.
    barred
        (joints, horizon) a mask: True where a joint may not be dug in a year.
    neighbours, shared_saving
        (pairs, 2) joints that share an excavation if dug in the same year, and what a pair saves.
    objectives
        Some of ``cost``, ``max_leak``, ``max_burst``, ``expected_failures`` and the present
        ``failure_cost``.
    priority
        Each joint's, from 0 to 1. Where some joints must be dug early to fit a budget, and the
        cost is the same whichever they are, the highest go first; among equals, the riskiest. The
        cheapest plan departs from that order only if it can lower a risk by a fifth at no cost.

    Examples
    --------
    >>> model = RepairModel([[0.001, 0.02]], [[0.0, 0.0]], joint_cost=105, discount_rate=0.05)
    >>> model.evaluate([[1], [2]]).round(3).tolist()
    [[100.0, 0.001, 0.0], [0.0, 0.02, 0.0]]
    """

    annual_leak: Any
    annual_burst: Any
    _: KW_ONLY
    joint_cost: Any
    leak_cost: Any = 0.0
    burst_cost: Any = 0.0
    mobilisation_cost: float = 0.0
    discount_rate: float = 0.0
    budget: Any = math.inf
    budget_basis: Literal["present", "nominal"] = "present"
    max_digs: Any = math.inf
    max_leak: Any = 1.0
    max_burst: Any = 1.0
    kilometre: Any = 0
    max_leak_per_km: float = math.inf
    max_burst_per_km: float = math.inf
    deadline: Any = math.inf
    committed: Any = math.nan
    barred: Any = False
    neighbours: Any = ()
    shared_saving: float = 0.0
    objectives: tuple[str, ...] = OBJECTIVES[:3]
    priority: Any = 0.0

    def __post_init__(self) -> None:
        by_joint, by_year = ({n: getattr(self, n) for n in ns} for ns in (_BY_JOINT, _BY_YEAR))
        (by_joint if isinstance(self.barred, pd.DataFrame) else by_year)["barred"] = self.barred
        require_aligned(by_joint, by_year)
        names: tuple[str, ...]
        for names, most, hint in (
            ((*_ANNUAL, *WORST), 1.0, AS_A_FRACTION),
            (("priority",), 1.0, ""),
            (_COSTS, MOST_MONEY, ""),
            (_BY_YEAR, math.inf, ""),
        ):
            for name in names:
                self._set(name, checked_numbers(name, getattr(self, name), 0, most, hint))
        shape = self.annual_leak.shape
        if len(shape) != 2 or shape[1] == 0:
            raise ValueError("annual_leak needs a row for each joint and a column for each year.")
        checked_count("The number of years in annual_leak", shape[1], 1, LONGEST_HORIZON)
        joints = shape[:1]
        self._set("deadline", checked_deadlines(self.deadline))
        self._set("committed", checked_commitments(self.committed, shape[1]))
        kilometres = checked_numbers("kilometre", self.kilometre, -1e15, 1e15)
        self._set("kilometre", np.floor(kilometres).astype(np.int64))
        for names, wanted, each in (
            (_ANNUAL, shape, "joint and year"),
            (_BY_JOINT[2:], joints, "joint"),
            (_BY_YEAR, shape[1:], "year"),
        ):
            for name in names:
                self._set(name, shaped(name, getattr(self, name), wanted, each))
        for name, most, hint in (
            ("mobilisation_cost", MOST_MONEY, ""),
            ("shared_saving", MOST_MONEY, ""),
            ("max_leak_per_km", math.inf, ""),
            ("max_burst_per_km", math.inf, ""),
            ("discount_rate", 1.0, AS_A_FRACTION),
        ):
            self._set(name, checked_number(name, getattr(self, name), 0, most, hint))
        self._set("barred", checked_bars(self.barred, shape))
        pairs = self.neighbours if self.shared_saving else ()
        self._set("neighbours", checked_neighbours(pairs, shape[0]))
        self._set("objectives", checked_items("objectives", self.objectives, str))
        if (shared_savings(self, np.ones(joints, bool)) > self.joint_cost).any():
            raise ValueError("shared_saving, with all of a joint's neighbours, is over its cost.")
        require_choice("budget_basis", self.budget_basis, ("present", "nominal"))
        if not self.objectives or not set(self.objectives) <= set(OBJECTIVES):
            raise ValueError(f"objectives must be some of: {', '.join(OBJECTIVES)}.")

    @property
    def joints(self) -> int:
        """How many there are."""
        return len(self.annual_leak)

    @property
    def horizon(self) -> int:
        """In years."""
        return int(self.annual_leak.shape[1])

    @cached_property
    def risks(self) -> dict[str, Floats]:
        """By objective, each joint's risk for each year of repair: (joints, horizon + 1).

        A joint fails at most once, and its failure is discounted from the middle of its year.
        """
        leak, burst = (np.pad(a, ((0, 0), (1, 0))) for a in (self.annual_leak, self.annual_burst))
        failing = leak + burst
        standing = np.cumprod(np.maximum(1 - np.roll(failing, 1, axis=1), 0)[:, 1:], axis=1)
        reached = np.pad(standing, ((0, 0), (1, 0))) / np.maximum(failing, 1)
        damage = leak * self.leak_cost[:, None] + burst * self.burst_cost[:, None]
        damage *= discount_factor(self.discount_rate, np.arange(self.horizon + 1) - 0.5)
        return {
            "max_leak": np.maximum.accumulate(leak, axis=1),
            "max_burst": np.maximum.accumulate(burst, axis=1),
            "expected_failures": np.cumsum(reached * failing, axis=1),
            "failure_cost": np.cumsum(reached * damage, axis=1),
        }

    @cached_property
    def latest(self) -> Integers:
        """The last year to which each joint can wait, under its own limits and deadline."""
        years = [last_year(self, risk, getattr(self, risk)) for risk in WORST]
        return np.asarray(np.minimum.reduce([*years, self.deadline]), np.int64)

    @cached_property
    def allowed(self) -> Mask:
        """(joints, horizon + 1) the years that each joint may have, taken by itself."""
        years, fixed = np.arange(self.horizon + 1), self.committed[:, None]
        free = ~np.pad(self.barred, ((0, 0), (0, 1))) & (np.isnan(fixed) | (years == fixed))
        return np.asarray(free & (years <= self.latest[:, None]))

    def digs(self, plans: ArrayLike) -> Integers:
        """Repairs by plan and year."""
        return self._by_year(self._rows(plans), None).astype(np.int64)

    def spend(self, plans: ArrayLike) -> Floats:
        """Money spent by plan and year, not discounted."""
        rows = self._rows(plans)
        one, two = rows[:, self.neighbours[:, 0]], rows[:, self.neighbours[:, 1]]
        shared = self._by_year(np.where(one == two, one, self.horizon), None)
        work = self._by_year(rows, self.joint_cost) - self.shared_saving * shared
        return work + self.mobilisation_cost * (self.digs(rows) > 0)

    def measure(self, objective: str, plans: ArrayLike) -> Floats:
        """Each plan's value of one objective, chosen or not."""
        require_choice("objective", objective, OBJECTIVES)
        if objective == "cost":
            return np.asarray((self.spend(plans) * discounts(self)).sum(axis=1))
        each = self.risks[objective][np.arange(self.joints), self._rows(plans)]
        return np.asarray(each.max(axis=1, initial=0.0) if objective in WORST else each.sum(axis=1))

    def evaluate(self, plans: ArrayLike) -> Floats:
        """The objectives, a row for each plan."""
        return np.column_stack([self.measure(name, plans) for name in self.objectives])

    def violations(self, plans: ArrayLike) -> Floats:
        """Constraints of like size, a row for each plan. A plan is feasible if none is above 0.

        There is one for each year's budget, in typical joint costs. Then come the digs over the
        caps, the joints in a year that they may not have, and the excess over limits for a km.
        """
        rows = self._rows(plans)
        excess = self.spend(rows) * budget_factor(self) - self.budget * (1 + ROUNDING)
        crowded = np.maximum(self.digs(rows) - self.max_digs, 0).sum(axis=1)
        misplaced = (~self.allowed[np.arange(self.joints), rows]).sum(axis=1)
        over = np.zeros(len(rows))
        for annual, limit in kilometre_limits(self):
            for number, plan in enumerate(rows):
                sums = kilometre_sums(self, annual, plan)
                over[number] += (1 - limit / sums[sums > limit * (1 + ROUNDING)]).sum()
        return np.column_stack(
            [np.maximum(excess / typical_cost(self), -1), crowded, misplaced, over]
        )

    def feasible(self, plans: ArrayLike) -> Mask:
        """Whether each plan meets every constraint."""
        return np.asarray((self.violations(plans) <= 0).all(axis=1))

    def _set(self, name: str, value: object) -> None:
        object.__setattr__(self, name, value)

    def _rows(self, plans: ArrayLike) -> Integers:
        return checked_plans("plans", plans, self.joints, self.horizon)

    def _by_year(self, rows: Integers, amounts: Floats | None) -> Floats:
        totals = [np.bincount(row, amounts, self.horizon + 1) for row in rows]
        return np.array(totals, float).reshape(-1, self.horizon + 1)[:, :-1]
