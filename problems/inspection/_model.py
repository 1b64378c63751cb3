"""What an inspection policy is, and the terms on which it is judged."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from itertools import pairwise, product
from typing import Literal

import numpy as np

from reliability import CorrodingLine, RepairCriterion, Tool
from reliability._arrays import Floats
from reliability.evaluator import LONGEST_HORIZON
from reliability.evaluator.histories import HistorySampler, Practice, Structure

Spacing = Literal["free", "equal", "equal-to-end"]

_STEPS = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1.0, 2.0, 5.0)
#: The most times to search among by default: for one part, and for a line, which costs more.
_MOST_TIMES, _MOST_TIMES_ON_A_LINE = 250, 100


@dataclass(frozen=True, order=True)
class InspectionPolicy:
    """Inspections at rising times in years, with one of a model's tools and criteria, by place."""

    times: tuple[float, ...]
    tool: int = 0
    criterion: int = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "times", tuple(map(float, self.times)))
        if not all(one < two for one, two in pairwise((-1e-300, *self.times, math.inf))):
            raise ValueError(f"The times must rise, from 0 or later, but are {self.times}.")


@dataclass(frozen=True, eq=False)
class InspectionModel:
    """Inspection and repair of a deteriorating structure, after Opeyemi (2016), chapter 5.

    A failure ends the history of its part. Inspections go on while any part stands.

    Parameters
    ----------
    structure
        A ``CorrodingLine``, a ``FatigueCrack``, a ``BuriedPipe``, or any ``Deterioration``.
    horizon
        In years.
    tools, criteria
        Those that a policy may choose from.
    inspection_cost
        Of one inspection of the whole structure: one number, or one for each tool.
    repair, repair_cost
        A repair renews the whole ``"part"``, which is a joint, or removes one ``"flaw"``.
    failure_cost
        One number; or, for a corroding line, one for ``"leak"`` and one for ``"burst"``.
    discount_failure
        ``"interval-end"`` discounts a failure from the next inspection, as the source does
        (eq. 5.12). That rewards long gaps.
    max_annual
        The limit on any part's annual probability of failure; or by mode, and for ``"any"``.
    max_failure_probability
        The limit on the probability of any failure within the horizon.
    longest_interval
        In years, counted also from time 0 and to the horizon.
    step
        Times are searched among its multiples. By default there are at most 250.
    histories
        How many make one set. By default it suits the structure.
    """

    structure: Structure
    horizon: float
    _: KW_ONLY
    inspection_cost: float | Sequence[float]
    repair_cost: float
    failure_cost: float | Mapping[str, float]
    tools: Sequence[Tool] = (Tool(),)
    criteria: Sequence[RepairCriterion] = (RepairCriterion(),)
    repair: Literal["part", "flaw"] = "part"
    discount_rate: float = 0.0
    discount_failure: Literal["failure-time", "interval-end"] = "failure-time"
    max_annual: float | Mapping[str, float] = field(default_factory=dict)
    max_failure_probability: float = 1.0
    longest_interval: float = math.inf
    step: float | None = None
    histories: int | None = None
    seed: int = 1

    def __post_init__(self) -> None:
        costs = np.hstack([self.inspection_costs, self.repair_cost, self.failure_costs])
        limits = np.append(self.annual_limits, self.max_failure_probability)
        for holds, rule in (
            (0 < self.horizon <= LONGEST_HORIZON, f"horizon lies from 0 to {LONGEST_HORIZON}"),
            (self.tools and self.criteria, "there is a tool and a criterion"),
            (len(self.inspection_costs) == len(self.tools), "each tool has an inspection_cost"),
            (((costs >= 0) & (costs < math.inf)).all(), "costs are finite, 0 or more"),
            (((limits > 0) & (limits <= 1)).all(), "limits are above 0 and at most 1"),
            (0 <= self.discount_rate <= 1, "discount_rate lies from 0 to 1"),
            (self.repair in ("part", "flaw"), "repair is 'part' or 'flaw'"),
            (
                self.discount_failure in ("failure-time", "interval-end"),
                "discount_failure is 'failure-time' or 'interval-end'",
            ),
            (self.longest_interval > 0, "longest_interval is above 0"),
            (self.step is None or 0 < self.step < self.horizon, "step lies within the horizon"),
            (self.histories is None or self.histories >= 100, "there are 100 histories or more"),
        ):
            if not holds:
                raise ValueError(f"An inspection model needs that {rule}.")

    @property
    def modes(self) -> tuple[str, ...]:
        """The names of the structure's ways to fail."""
        return ("leak", "burst") if isinstance(self.structure, CorrodingLine) else ("failure",)

    @property
    def years(self) -> int:
        return math.ceil(self.horizon)

    @property
    def practices(self) -> list[Practice]:
        """Every pair of a tool and a criterion."""
        return list(product(self.tools, self.criteria))

    @cached_property
    def inspection_costs(self) -> Floats:
        """By tool."""
        costs = np.array(self.inspection_cost, float)
        return costs if costs.ndim else np.full(len(self.tools), costs)

    @cached_property
    def failure_costs(self) -> Floats:
        """By mode."""
        if not isinstance(self.failure_cost, Mapping):
            return np.full(len(self.modes), self.failure_cost, float)
        if set(self.failure_cost) != set(self.modes):
            raise ValueError(f"failure_cost needs a cost for each of: {', '.join(self.modes)}.")
        return np.array([self.failure_cost[mode] for mode in self.modes], float)

    @cached_property
    def annual_limits(self) -> Floats:
        """By mode, and then for any mode."""
        given = (
            self.max_annual if isinstance(self.max_annual, Mapping) else {"any": self.max_annual}
        )
        if not set(given) <= {*self.modes, "any"}:
            raise ValueError(f"max_annual has limits only for: {', '.join(self.modes)}, any.")
        return np.array([given.get(mode, 1.0) for mode in (*self.modes, "any")], float)

    @cached_property
    def sampler(self) -> HistorySampler:
        return HistorySampler(self.structure, self.horizon, self.histories, self.seed)

    @cached_property
    def grid(self) -> Floats:
        """The times among which a search chooses."""
        line = isinstance(self.structure, CorrodingLine) and len(self.structure.defects) > 20
        most = _MOST_TIMES_ON_A_LINE if line else _MOST_TIMES
        step = self.step or next(step for step in _STEPS if self.horizon / step <= most)
        return np.round(step * np.arange(math.ceil(self.horizon / step - 1e-9)), 9)

    def equal_times(self, count: int, spacing: Spacing = "equal") -> Floats:
        return np.arange(1, count + 1) * self.horizon / max(count + (spacing == "equal"), 1)

    def practice_of(self, policy: InspectionPolicy) -> int:
        """The place among the practices of a policy that fits this model."""
        known = 0 <= policy.tool < len(self.tools) and 0 <= policy.criterion < len(self.criteria)
        if not known or max(policy.times, default=0) > self.horizon:
            raise ValueError(f"{policy} passes the horizon, or has no such tool or criterion.")
        return policy.tool * len(self.criteria) + policy.criterion

    def policy(self, times: Floats, practice: int) -> InspectionPolicy:
        return InspectionPolicy(tuple(times.tolist()), *divmod(practice, len(self.criteria)))
