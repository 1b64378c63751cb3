"""The answer to an inspection problem."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Literal, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from problems._pareto import knee, non_dominated
from problems.inspection._model import InspectionModel, InspectionPolicy
from problems.inspection._pricing import COST, FAILURE_PROBABILITY, TOTALS, overruns
from reliability._arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class InspectionFront:
    """Policies, priced on histories that played no part in choosing them.

    Attributes
    ----------
    totals, errors
        (policies, columns) costs, probabilities and counts, with their standard errors.
    annual, annual_errors
        (policies, years, modes + 1) the worst part's annual probability from year 1: in each
        mode, and then in any.
    status
        Of each failure probability: ``ok``; ``unconverged``, if it missed the target; or
        ``upper-bound``, if no history failed.
    bound
        A 95 % upper bound on a failure probability that came out as 0. Tables show it in its place.
    histories
        How many were drawn.
    baselines
        After a search: no inspection at all and, beside free times, the best equal spacing.
    """

    by_policy: ClassVar[tuple[str, ...]] = ("totals", "errors", "annual", "annual_errors", "status")

    model: InspectionModel
    policies: tuple[InspectionPolicy, ...]
    totals: Floats
    errors: Floats
    annual: Floats
    annual_errors: Floats
    status: NDArray[np.str_]
    bound: float
    histories: int
    baselines: "InspectionFront | None" = None

    def only(self, places: Integers) -> Self:
        """Some of the policies, in this order."""
        arrays = {k: v[places] for k, v in vars(self).items() if k in self.by_policy}
        return replace(self, policies=tuple(self.policies[at] for at in places), **arrays)

    def load(self, errors: float = 0) -> Floats:
        """Each policy's highest probability over its limit, after adding so many errors."""
        model = self.model
        annual = (self.annual + errors * self.annual_errors).max(axis=1)
        overall = (self.totals + errors * self.errors)[:, FAILURE_PROBABILITY]
        limits = np.append(model.annual_limits, model.max_failure_probability)
        return np.asarray((np.column_stack([annual, overall]) * (limits < 1) / limits).max(axis=1))

    @cached_property
    def overrun(self) -> Floats:
        """Above 0 for a policy with too long an interval."""
        return np.array([overruns(self.model, np.array(one.times)) for one in self.policies])

    @cached_property
    def feasible(self) -> NDArray[np.bool_]:
        return np.asarray((self.load() <= 1) & (self.overrun == 0))

    @property
    def objectives(self) -> Floats:
        """Each policy's cost and failure probability."""
        return self.totals[:, [COST, FAILURE_PROBABILITY]]

    @property
    def unbeaten(self) -> Integers:
        """The places of the feasible policies that no other beats in both cost and risk."""
        feasible = np.flatnonzero(self.feasible)
        return feasible[non_dominated(self.objectives[feasible])]

    def recommend(self, rule: Literal["cheapest", "knee"] = "cheapest") -> int:
        """The number of a feasible policy, counted from 1; if there is none, of the nearest miss.

        The knee is nearest to both the least cost and the least risk, in logarithms.
        """
        if not len(front := self.unbeaten):
            return int(np.lexsort((self.load(), self.overrun))[0]) + 1
        points = np.log(self.objectives[front] + 1e-12)
        return int(front[knee(points) if rule == "knee" else 0]) + 1

    def to_frame(self) -> pd.DataFrame:
        """A row for each policy, numbered from 1, with the columns of ``inspection.csv``."""
        model, policies, numbers = self.model, self.policies, np.arange(len(self.policies))
        columns: dict[str, Any] = {
            "policy": numbers + 1,
            "inspections": [len(policy.times) for policy in policies],
            "times": [" ".join(f"{time:.10g}" for time in policy.times) for policy in policies],
        }
        for name, total, error in zip(TOTALS, self.totals.T, self.errors.T, strict=True):
            with_error = name in ("cost", "failure_probability")
            columns |= {name: total} | ({f"{name}_se": error} if with_error else {})
        for name in ("failure_probability", "failure_probability_se"):
            columns[name] = np.where(self.status == "upper-bound", self.bound, columns[name])
        names = [*(f"max_{mode}" for mode in model.modes), "max_annual"]
        for mode in range(len(names))[len(model.modes) == 1 :]:
            worst = (numbers, self.annual[:, :, mode].argmax(axis=1), mode)
            columns[names[mode]] = self.annual[worst]
            columns[f"{names[mode]}_se"] = self.annual_errors[worst]
        columns |= {
            "tool": [model.tools[one.tool].name or str(one.tool + 1) for one in policies],
            "criterion": [str(model.criteria[policy.criterion]) for policy in policies],
            "feasible": self.feasible,
            "on_front": np.isin(numbers, self.unbeaten),
            "status": self.status,
        }
        return pd.DataFrame(columns)
