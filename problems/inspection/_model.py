"""The terms on which an inspection policy is judged."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd

from problems._checks import (
    AS_A_FRACTION,
    MOST_MONEY,
    checked_items,
    checked_number,
    checked_numbers,
    require_choice,
)
from problems.inspection._policy import MOST_IN_A_POLICY, MOST_PRACTICES
from reliability import CorrodingLine, RepairCriterion, Tool
from reliability._arrays import Floats
from reliability._checks import checked_count
from reliability._kinds import require_kind
from reliability.evaluator import LONGEST_HORIZON
from reliability.evaluator.histories import HistorySampler, Structure
from reliability.models import Deterioration

Spacing = Literal["free", "equal", "equal-to-end"]

_STEPS = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1.0, 2.0, 5.0)
#: The most times to search among by default: for one part, and for a line, which costs more.
_USUAL_TIMES, _USUAL_TIMES_ON_A_LINE = 250, 100
#: Each history stores a chance for each time and each pair of a tool and a criterion.
MOST_TIMES, _MOST_HISTORIES = 5000, 5_000_000


@dataclass(frozen=True, eq=False)
class InspectionModel:
    """Inspection and repair of a deteriorating structure, after Opeyemi (2016), chapter 5.

    A failure ends the history of its part. Inspections go on while any part stands.

    Parameters
    ----------
    structure
        A ``CorrodingLine``, a ``FatigueCrack``, a ``BuriedPipe``, or any ``Deterioration``.
    horizon
        In years, up to 200.
    tools, criteria
        Those that a policy may choose from: up to 2,000 pairs of one and the other.
    inspection_cost
        Of one inspection of the whole structure: one number, or one for each tool.
    repair, repair_cost
        A repair renews the whole ``"part"``, or removes one ``"flaw"``. The words suit any
        structure; a study, which is always of a pipeline, calls them a joint and a defect.
    failure_cost
        One number; or, for a corroding line, one for ``"leak"`` and one for ``"burst"``.
    discount_rate
        A year, as a fraction.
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
        In years. Times are searched among its multiples: at most 250 by default, and never more
        than 5,000.
    histories
        How many make one set, from 100 to 5,000,000. By default it suits the structure.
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
        wanted = "a CorrodingLine, or an object with variables, margin and size"
        require_kind("structure", self.structure, CorrodingLine | Deterioration, wanted)
        self._set("tools", checked_items("tools", self.tools, Tool))
        self._set("criteria", checked_items("criteria", self.criteria, RepairCriterion))
        self._check_costs()
        self._check_limits()
        checked_number("horizon", self.horizon, 0, LONGEST_HORIZON, "It is in years.")
        checked_number("longest_interval", self.longest_interval)
        step = None if self.step is None else checked_number("step", self.step)
        require_choice("repair", self.repair, ("part", "flaw"))
        require_choice("discount_failure", self.discount_failure, ("failure-time", "interval-end"))
        for holds, rule in (
            (self.horizon > 0, "the horizon is above 0"),
            (self.tools and self.criteria, "tools and criteria each hold one at least"),
            (self.longest_interval > 0, "longest_interval is above 0"),
            (step is None or 0 < step < self.horizon, "step lies within the horizon"),
            (
                not step or self.horizon / step <= MOST_TIMES,
                f"the horizon holds at most {MOST_TIMES:,} steps",
            ),
            (
                len(self.tools) * len(self.criteria) <= MOST_PRACTICES,
                f"tools and criteria make at most {MOST_PRACTICES:,} pairs",
            ),
        ):
            if not holds:
                raise ValueError(f"An inspection model needs that {rule}.")
        self._set("seed", checked_count("seed", self.seed, 0, 2**128))
        if self.histories is not None:
            histories = checked_count("histories", self.histories, 100, _MOST_HISTORIES)
            self._set("histories", histories)

    def __getstate__(self) -> dict[str, Any]:
        # The sampler follows from the seed, and may hold the addresses of compiled formulas.
        return {name: value for name, value in vars(self).items() if name != "_sampler"}

    def _check_costs(self) -> None:
        costs = checked_numbers("inspection_cost", self.inspection_cost, 0, MOST_MONEY)
        if self.tools and costs.shape not in ((), (len(self.tools),)):
            raise ValueError(
                f"inspection_cost has the shape {costs.shape}. Give one number, or as many as "
                f"there are tools ({len(self.tools)}), so that each tool has an inspection_cost."
            )
        if isinstance(given := self.inspection_cost, pd.Series):
            names = [tool.name for tool in self.tools]
            if given.index.isin(names).any() and given.index.tolist() != names:
                raise ValueError("inspection_cost lists the tools in another order. Reindex it.")
        checked_number("repair_cost", self.repair_cost, 0, MOST_MONEY)
        checked_number("discount_rate", self.discount_rate, 0, 1, AS_A_FRACTION)
        by_mode = self._by_mode("failure_cost")
        if set(by_mode) != set(self.modes) and isinstance(self.failure_cost, Mapping):
            raise ValueError(f"failure_cost needs a cost for each of: {', '.join(self.modes)}.")
        for cost in by_mode.values():
            checked_number("failure_cost", cost, 0, MOST_MONEY)

    def _check_limits(self) -> None:
        annual = self._by_mode("max_annual")
        if not set(annual) <= {*self.modes, "any"}:
            raise ValueError(f"max_annual has limits only for: {', '.join(self.modes)}, any.")
        limits = [("max_annual", limit) for limit in annual.values()]
        for name, limit in (*limits, ("max_failure_probability", self.max_failure_probability)):
            if not checked_number(name, limit, 0, 1, AS_A_FRACTION):
                raise ValueError(f"{name} is 0, which cannot be met. All limits are above 0.")

    def _by_mode(self, name: str) -> Mapping[str, Any]:
        if isinstance(given := getattr(self, name), pd.Series):
            self._set(name, given := given.to_dict())
        return given if isinstance(given, Mapping) else {"any": given}

    def _set(self, name: str, value: object) -> None:
        object.__setattr__(self, name, value)

    @property
    def modes(self) -> tuple[str, ...]:
        """The names of the structure's ways to fail."""
        return ("leak", "burst") if isinstance(self.structure, CorrodingLine) else ("failure",)

    @cached_property
    def _sampler(self) -> HistorySampler:
        return HistorySampler(self.structure, self.horizon, self.histories, self.seed)

    @cached_property
    def grid(self) -> Floats:
        """The times, in years, among which a search chooses."""
        line = isinstance(self.structure, CorrodingLine) and len(self.structure.defects) > 20
        most = _USUAL_TIMES_ON_A_LINE if line else _USUAL_TIMES
        step = self.step or next(step for step in _STEPS if self.horizon / step <= most)
        return np.round(step * np.arange(math.ceil(self.horizon / step - 1e-9)), 9)

    def equal_times(
        self, count: int, spacing: Literal["equal", "equal-to-end"] = "equal"
    ) -> Floats:
        """So many times in years, evenly spaced: inside the horizon, or the last at its end."""
        count = checked_count("count", count, 0, MOST_IN_A_POLICY)
        require_choice("spacing", spacing, ("equal", "equal-to-end"))
        intervals = count + 1 if spacing == "equal" else max(count, 1)
        return np.arange(1, count + 1) * self.horizon / intervals
