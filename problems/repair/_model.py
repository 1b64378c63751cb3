"""What a repair plan costs, what risk it leaves, and what it must respect."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from problems._money import discount_factor
from reliability._arrays import Floats, Integers

Mask = NDArray[np.bool_]

#: Money may pass a budget by this share, which is rounding.
ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class RepairModel:
    """Repair scheduling after an inspection (Gong 2017, chapter 6).

    A plan gives each joint its year of repair, from 0 to ``horizon - 1``, or ``horizon`` for
    none. A joint repaired in year t runs the risks of years 1 to t, and none after.

    Parameters
    ----------
    annual_leak, annual_burst
        (joints, horizon) annual probabilities of the years from 1, without repair.
    joint_cost
        One number, or one for each joint.
    mobilisation_cost
        Paid once in each year with any repair.
    budget
        One number, or one for each year from 0. It bounds the year's present cost or, with
        ``budget_basis="nominal"``, the money spent.
    max_leak, max_burst
        Limits on every annual probability: one number, or one for each joint.
    deadline
        For each joint, the last year in which it may be repaired, whatever its probabilities;
        ``horizon`` for none.

    Examples
    --------
    >>> model = RepairModel([[0.001, 0.02]], [[0.0, 0.0]], joint_cost=105, discount_rate=0.05)
    >>> model.evaluate([[1], [2]]).round(3).tolist()
    [[100.0, 0.001, 0.0], [0.0, 0.02, 0.0]]
    """

    annual_leak: Any
    annual_burst: Any
    joint_cost: Any = field(kw_only=True)
    mobilisation_cost: float = field(default=0.0, kw_only=True)
    discount_rate: float = field(default=0.0, kw_only=True)
    budget: Any = field(default=math.inf, kw_only=True)
    budget_basis: Literal["present", "nominal"] = field(default="present", kw_only=True)
    max_leak: Any = field(default=1.0, kw_only=True)
    max_burst: Any = field(default=1.0, kw_only=True)
    deadline: Any = field(default=math.inf, kw_only=True)

    objectives = ("cost", "max_leak", "max_burst")

    def __post_init__(self) -> None:
        shape = np.shape(self.annual_leak)
        if len(shape) != 2 or shape[1] == 0:
            raise ValueError("annual_leak needs a row for each joint and a column for each year.")
        joints, horizon = shape
        for name, wanted, most in (
            ("annual_leak", shape, 1.0),
            ("annual_burst", shape, 1.0),
            ("joint_cost", (joints,), 1e15),
            ("budget", (horizon,), math.inf),
            ("max_leak", (joints,), 1.0),
            ("max_burst", (joints,), 1.0),
            ("deadline", (joints,), math.inf),
        ):
            object.__setattr__(self, name, _checked(name, getattr(self, name), wanted, most))
        _checked("mobilisation_cost", self.mobilisation_cost, (), 1e15)
        _checked("discount_rate", self.discount_rate, (), 1.0)
        if self.budget_basis not in ("present", "nominal"):
            raise ValueError("budget_basis must be 'present' or 'nominal'.")

    @property
    def joints(self) -> int:
        return len(self.annual_leak)

    @property
    def horizon(self) -> int:
        return int(self.annual_leak.shape[1])

    @cached_property
    def discount(self) -> Floats:
        """The present value of one unit spent in each year."""
        return discount_factor(self.discount_rate, np.arange(self.horizon))

    @cached_property
    def budget_factor(self) -> Floats:
        """What one unit spent in each year counts against that year's budget."""
        return self.discount if self.budget_basis == "present" else np.ones(self.horizon)

    @cached_property
    def risks(self) -> dict[str, Floats]:
        """By objective, each joint's risk for each year of repair: (joints, horizon + 1)."""
        annual = {"max_leak": self.annual_leak, "max_burst": self.annual_burst}
        return {
            name: np.maximum.accumulate(np.pad(values, ((0, 0), (1, 0))), axis=1)
            for name, values in annual.items()
        }

    @cached_property
    def latest(self) -> Integers:
        """The last year to which each joint can wait, under its limits and deadline."""
        within = self.risks["max_leak"] <= self.max_leak[:, None]
        within &= self.risks["max_burst"] <= self.max_burst[:, None]
        return np.asarray(np.minimum(within.sum(axis=1) - 1, self.deadline), np.int64)

    def digs(self, plans: ArrayLike) -> Integers:
        """Repairs by plan and year."""
        return self._by_year(plans, np.ones(self.joints)).astype(np.int64)

    def spend(self, plans: ArrayLike) -> Floats:
        """Money spent by plan and year, not discounted."""
        return self._by_year(plans, self.joint_cost) + self.mobilisation_cost * (
            self.digs(plans) > 0
        )

    def risk(self, name: str, plans: ArrayLike) -> Floats:
        """The value of a risk objective for each plan."""
        each = self.risks[name][np.arange(self.joints), self._rows(plans)]
        return np.asarray(each.max(axis=1, initial=0.0))

    def evaluate(self, plans: ArrayLike) -> Floats:
        """The objectives, a row for each plan."""
        risks = [self.risk(name, plans) for name in self.objectives[1:]]
        return np.column_stack([(self.spend(plans) * self.discount).sum(axis=1), *risks])

    def violations(self, plans: ArrayLike) -> Floats:
        """Constraints of like size, a row for each plan. A plan is feasible if none is above 0.

        There is one for each year's budget, in average joint costs, and one for the years by
        which joints are overdue.
        """
        excess = self.spend(plans) * self.budget_factor - self.budget * (1 + ROUNDING)
        unit = float(self.joint_cost.sum()) / max(self.joints, 1) or 1.0
        overdue = np.maximum(self._rows(plans) - self.latest, 0).sum(axis=1)
        return np.column_stack([np.maximum(excess / unit, -1.0), overdue])

    def feasible(self, plans: ArrayLike) -> Mask:
        """Whether each plan meets every budget, limit and deadline."""
        return np.asarray((self.violations(plans) <= 0).all(axis=1))

    def _rows(self, plans: ArrayLike) -> Integers:
        given = np.atleast_2d(plans)
        rows = given.astype(np.int64, copy=False)
        outside = rows.size > 0 and (rows.min() < 0 or rows.max() > self.horizon)
        if rows.shape[1] != self.joints or outside or (rows is not given and (rows != given).any()):
            raise ValueError(
                f"A plan is {self.joints} whole numbers from 0 to {self.horizon}. "
                "With pymoo, use integer operators or RoundingRepair."
            )
        return rows

    def _by_year(self, plans: ArrayLike, amounts: Floats) -> Floats:
        totals = [np.bincount(row, amounts, self.horizon + 1) for row in self._rows(plans)]
        return np.array(totals, float).reshape(-1, self.horizon + 1)[:, :-1]


def _checked(name: str, given: ArrayLike, shape: tuple[int, ...], most: float) -> Floats:
    values = np.array(given, dtype=float)
    if values.ndim and values.shape != shape:
        raise ValueError(
            f"{name} must be one number or have the shape {shape}, not {values.shape}."
        )
    if not ((values >= 0) & (values <= most)).all():
        raise ValueError(f"{name} must lie between 0 and {most:g}, and not be NaN.")
    return np.broadcast_to(values, shape)
