"""The terms on which an inspection policy is judged."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from problems._checks import require_choice
from problems.inspection._policy import MOST_IN_A_POLICY
from problems.inspection._terms import annual_limits, failure_costs, inspection_costs
from reliability import CorrodingLine, RepairCriterion, Tool
from reliability._arrays import Floats
from reliability._checks import checked_count
from reliability.evaluator import LONGEST_HORIZON
from reliability.evaluator.histories import HistorySampler, Structure

Spacing = Literal["free", "equal", "equal-to-end"]

_STEPS = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1.0, 2.0, 5.0)
#: The most times to search among by default: for one part, and for a line, which costs more.
_USUAL_TIMES, _USUAL_TIMES_ON_A_LINE = 250, 100
#: Each history stores a chance for each time and each pair of a tool and a criterion.
MOST_TIMES, _MOST_PRACTICES, _MOST_HISTORIES = 5000, 2000, 5_000_000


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
        costs = np.hstack([inspection_costs(self), self.repair_cost, failure_costs(self)])
        limits = np.append(annual_limits(self), self.max_failure_probability)
        for holds, rule in (
            (0 < self.horizon <= LONGEST_HORIZON, f"horizon lies from 0 to {LONGEST_HORIZON}"),
            (self.tools and self.criteria, "there is a tool and a criterion"),
            (len(inspection_costs(self)) == len(self.tools), "each tool has an inspection_cost"),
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
            (
                not self.step or self.horizon / self.step <= MOST_TIMES,
                f"the horizon holds at most {MOST_TIMES:,} steps",
            ),
            (
                len(self.tools) * len(self.criteria) <= _MOST_PRACTICES,
                f"tools and criteria make at most {_MOST_PRACTICES:,} pairs",
            ),
        ):
            if not holds:
                raise ValueError(f"An inspection model needs that {rule}.")
        if self.histories is not None:
            checked_count("histories", self.histories, 100, _MOST_HISTORIES)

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
        checked_count("count", count, 0, MOST_IN_A_POLICY)
        require_choice("spacing", spacing, ("equal", "equal-to-end"))
        intervals = count + 1 if spacing == "equal" else max(count, 1)
        return np.arange(1, count + 1) * self.horizon / intervals
