"""The answer to an inspection problem."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Literal, Self, TypeVar, get_args

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from problems._advice import Advice, Advising, Outlook
from problems._checks import require_choice
from problems._pareto import knee, non_dominated
from problems.inspection._model import InspectionModel
from problems.inspection._policy import InspectionPolicy
from problems.inspection._pricing import COST, FAILURE_PROBABILITY, TOTALS, overruns
from problems.inspection._range_ends import range_ends
from problems.inspection._terms import annual_limits, failure_costs
from reliability import Settings
from reliability._arrays import Floats, Integers

Rule = Literal["cheapest", "knee"]

#: A dearer policy is kept if it lowers the risk to this share.
_NOTICEABLE = 0.97


@dataclass(frozen=True, eq=False)
class InspectionFront(Advising[Rule]):
    """Policies, priced on histories that played no part in choosing them.

    Attributes
    ----------
    annual, annual_standard_error
        (policies, years, modes + 1) the worst part's annual probability from year 1: in each
        mode, and then in any.
    histories
        How many were drawn.
    baselines
        After a search: no inspection at all and, beside free times, the best equal spacing.
    """

    _noun, _risk = "inspection policy", "probability of failure"
    _by_policy: ClassVar[tuple[str, ...]] = (
        "_totals",
        "_totals_standard_error",
        "annual",
        "annual_standard_error",
        "_status",
    )

    model: InspectionModel
    policies: tuple[InspectionPolicy, ...]
    # (policies, TOTALS) costs, probabilities and counts.
    _totals: Floats
    _totals_standard_error: Floats
    annual: Floats
    annual_standard_error: Floats
    _status: NDArray[np.str_]
    # At 95 %, on a failure probability that came out as 0.
    _bound: float
    histories: int
    baselines: "InspectionFront | None" = None
    # The least and the most inspections that a search tried.
    _count: tuple[int, int] | None = None

    @property
    def feasible(self) -> bool:
        """Whether any policy meets the limits."""
        return bool(self._within_limits.any())

    def _only(self, places: Integers) -> Self:
        """Some of the policies, in this order."""
        arrays = {k: v[places] for k, v in vars(self).items() if k in self._by_policy}
        return replace(self, policies=tuple(self.policies[at] for at in places), **arrays)

    @cached_property
    def _within_limits(self) -> NDArray[np.bool_]:
        return np.asarray((load(self) <= 1) & (overrun(self) == 0))

    @property
    def _objectives(self) -> Floats:
        """Each policy's cost and failure probability; its bound, if no history failed."""
        risks = np.maximum(self._totals[:, FAILURE_PROBABILITY], self._unseen)
        return np.column_stack([self._totals[:, COST], risks])

    @property
    def _unseen(self) -> Floats:
        """The bound for each policy under which no history failed, and 0 for the others."""
        return np.where(self._status == "upper-bound", self._bound, 0.0)

    @property
    def _unbeaten(self) -> Integers:
        """The places of the feasible policies that no other beats in both cost and risk."""
        feasible = np.flatnonzero(self._within_limits)
        return feasible[non_dominated(self._objectives[feasible])]

    def advise(self, rule: Rule = "cheapest") -> Advice:
        """The feasible policy that a rule picks, or else the nearest miss, beside no inspection.

        The knee is nearest to both the least cost and the least risk, in logarithms.
        """
        number, idle = self._pick(rule), self._without_inspection
        policy = self.policies[number - 1]
        return Advice(
            number,
            self._outlook(number - 1),
            idle._outlook(0),
            bool(idle._within_limits[0]),
            range_ends(self.model, policy, self._count) if self._count and self.feasible else (),
            _acts=bool(policy.times),
            _priced=bool(failure_costs(self.model).any()),
            _front=type(self),
        )

    @cached_property
    def _without_inspection(self) -> "InspectionFront":
        """A front whose first policy is that."""
        from problems.inspection._fresh import price_inspections  # which imports this module

        samples = min(max(self.histories, 1000), Settings.max_samples)
        return self.baselines or price_inspections(self.model, [[]], max_samples=samples)

    def _outlook(self, place: int) -> Outlook:
        cost, risk = self._objectives[place].tolist()
        error = float(self._totals_standard_error[place, COST])
        if self._status[place] != "upper-bound":
            return Outlook(cost, risk, error)
        # The failures that no history showed may still cost this much.
        unseen = self._bound * float(failure_costs(self.model).max())
        return Outlook(cost, self._bound, error + unseen / 2, upper_bound=True)

    def _pick(self, rule: Rule) -> int:
        require_choice("rule", rule, get_args(Rule))
        if not len(front := self._unbeaten):
            return int(np.lexsort((load(self), overrun(self)))[0]) + 1
        points = np.log(self._objectives[front] + 1e-12)
        return int(front[knee(points) if rule == "knee" else 0]) + 1

    def to_frame(self) -> pd.DataFrame:
        """A row for each policy, numbered from 1, with the columns of ``inspection.csv``.

        The ``status`` of a failure probability is ``ok``; ``unconverged``, if it missed the target;
        or ``upper-bound``, if no history failed and a 95 % bound stands in its place.
        """
        model, policies, numbers = self.model, self.policies, np.arange(len(self.policies))
        columns: dict[str, Any] = {
            "policy": numbers + 1,
            "inspections": [len(policy.times) for policy in policies],
            "times": [" ".join(f"{time:.10g}" for time in policy.times) for policy in policies],
        }
        for name, total, error in zip(
            TOTALS, self._totals.T, self._totals_standard_error.T, strict=True
        ):
            with_error = name in ("cost", "failure_probability")
            columns |= {name: total} | ({f"{name}_se": error} if with_error else {})
        for name in ("failure_probability", "failure_probability_se"):
            columns[name] = np.where(self._status == "upper-bound", self._bound, columns[name])
        names = [*(f"max_{mode}" for mode in model.modes), "max_annual"]
        # With one mode, its columns would only repeat those of any failure.
        for mode in range(1 if len(model.modes) == 1 else 0, len(names)):
            worst = (numbers, self.annual[:, :, mode].argmax(axis=1), mode)
            columns[names[mode]] = self.annual[worst]
            columns[f"{names[mode]}_se"] = self.annual_standard_error[worst]
        columns |= {
            "tool": [model.tools[one.tool].name or str(one.tool + 1) for one in policies],
            "criterion": [str(model.criteria[policy.criterion]) for policy in policies],
            "feasible": self._within_limits,
            "on_front": np.isin(numbers, self._unbeaten),
            "status": self._status,
        }
        return pd.DataFrame(columns)


Front = TypeVar("Front", bound=InspectionFront)


def load(front: InspectionFront, errors: float = 0) -> Floats:
    """Each policy's highest probability over its limit, after adding so many standard errors."""
    annual = (front.annual + errors * front.annual_standard_error).max(axis=1)
    overall = (front._totals + errors * front._totals_standard_error)[:, FAILURE_PROBABILITY]
    limits = np.append(annual_limits(front.model), front.model.max_failure_probability)
    # That no history failed shows a limit to be met only if the bound meets it.
    highest = np.maximum(np.column_stack([annual, overall]), front._unseen[:, None])
    return np.asarray((highest * (limits < 1) / limits).max(axis=1))


def overrun(front: InspectionFront) -> Floats:
    """Above 0 for a policy with too long an interval."""
    return np.array([overruns(front.model, np.array(one.times)) for one in front.policies])


def with_baselines(
    price: Callable[[list[InspectionPolicy]], Front],
    policies: list[InspectionPolicy],
    baselines: list[InspectionPolicy],
) -> Front:
    """Price both on the same histories. The first baseline is no inspection at all."""
    priced = price([*policies, InspectionPolicy(()), *baselines])
    own, others = np.split(np.arange(len(priced.policies)), [len(policies)])
    return replace(priced._only(own), baselines=priced._only(others))


def shortlist(front: Front, searched: tuple[int, int], every_count: bool) -> Front:
    """The feasible policies worth a planner's time, cheapest first; or else the nearest miss.

    ``searched`` is the least and the most number of inspections.
    """
    kept, least_risk, objectives = [], np.inf, front._objectives
    counts: set[int] = set()
    # Under intervals, a policy that others beat on one bound may still be unbeaten.
    feasible = np.flatnonzero(front._within_limits)
    spared = set(front._unbeaten) - set(feasible[non_dominated(objectives[feasible])])
    for place in np.argsort(objectives[:, 0], kind="stable").tolist():
        count, risk = len(front.policies[place].times), objectives[place, 1]
        other_count = count not in counts if every_count else count < min(counts, default=np.inf)
        worthy = other_count or risk < _NOTICEABLE * least_risk or place in spared
        if front._within_limits[place] and worthy:
            kept.append(place)
            counts.add(count)
            least_risk = min(least_risk, risk)
    return replace(front._only(np.array(kept or [front._pick("cheapest") - 1])), _count=searched)
