"""The result of a study."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, cast

import pandas as pd

from decide.results._answer import Answer
from decide.results._assessment import Assessment, Check
from decide.results._comparison import Comparison
from decide.results._preventive import Preventive
from decide.results._robustness import Robustness
from decide.study import Study

if TYPE_CHECKING:
    from decide.learning import Learned
    from decide.results._inspections import Inspections
    from decide.results._repairs import Repairs
    from problems import NoFeasiblePlan


@dataclass(frozen=True, eq=False)
class Result:
    """What a study found.

    Attributes
    ----------
    repairs
        The plans; None if the study asks for none, or none is feasible.
    infeasible
        Why there is no plan, with the ``shortfall`` of each year; otherwise None.
    answers
        The policies of the study's other questions, by the name of the table that asks each.
    robustness
        By the same names, and ``repair``: what imprecise inputs mean for each answer.
    learned
        What earlier runs have shown of growth, if the study has any.
    """

    study: Study
    check: Check = field(repr=False)
    assessment: Assessment = field(repr=False)
    repairs: Repairs | None = field(default=None, repr=False)
    infeasible: NoFeasiblePlan | None = None
    answers: Mapping[str, Answer] = field(default_factory=dict, repr=False)
    robustness: Mapping[str, Robustness] = field(default_factory=dict, repr=False)
    learned: Learned | None = field(default=None, repr=False)

    @property
    def name(self) -> str:
        """The scenario's; ``base`` for a study as it was loaded."""
        return self.study.name

    @property
    def feasible(self) -> bool:
        """Whether every question has an answer within its limits."""
        return not self.cause

    @property
    def cause(self) -> str:
        """Why it is not feasible, in words; empty if it is."""
        causes = [str(self.infeasible or ""), *(answer.cause for answer in self.answers.values())]
        return " ".join(filter(None, causes))

    @property
    def warnings(self) -> tuple[str, ...]:
        """What to know before acting on the result, from every step."""
        of_plans = (*self.repairs.advice.warnings, *self.repairs.warnings) if self.repairs else ()
        of_policies = (text for answer in self.answers.values() for text in answer.warnings)
        of_bounds = (text for one in self.robustness.values() for text in one.warnings)
        return (
            *(self.learned.warnings if self.learned else ()),
            *self.assessment.warnings,
            *of_plans,
            *of_policies,
            *of_bounds,
            *self.check.warnings,
        )

    @property
    def features(self) -> pd.DataFrame:
        """A row for each feature assessed, with the columns of ``features.csv``."""
        return self.assessment.features

    @property
    def other_anomalies(self) -> pd.DataFrame:
        """A row for each anomaly that is not corrosion, as in ``other_anomalies.csv``."""
        return self.assessment.other_anomalies

    @property
    def probabilities(self) -> pd.DataFrame:
        """A row for each joint and year, with the columns of ``probabilities.csv``."""
        return self.assessment.probabilities

    @property
    def growth(self) -> pd.DataFrame:
        """Each feature's posterior depth and rate. Raises ValueError if nothing was learned."""
        return require_learned(self).growth

    @property
    def front(self) -> pd.DataFrame:
        """The plans' objectives. Raises NoFeasiblePlan if there is none."""
        return require_repairs(self).front

    @property
    def schedule(self) -> pd.DataFrame:
        """Every plan's digs. Raises NoFeasiblePlan if there is none."""
        return require_repairs(self).schedule

    @property
    def inspection(self) -> Inspections:
        """The inspection policies. Raises ValueError if the study asks for none."""
        return cast("Inspections", self._answer("inspection"))

    @property
    def preventive(self) -> Preventive:
        """The threshold policies. Raises ValueError if the study asks for none."""
        return cast("Preventive", self._answer("preventive"))

    def digs(self, plan: int | None = None) -> pd.DataFrame:
        """The dig list of a plan, by default the recommended one."""
        return require_repairs(self).digs(plan)

    def report(self, folder: str | Path, *, plan: int | None = None) -> Path:
        """Write the result files and the report; see :meth:`Comparison.report`."""
        return Comparison((self,)).report(folder, plan=plan)

    def _answer(self, name: str) -> Answer:
        if name not in self.answers:
            raise ValueError(f"There are no {name} policies: solve a study with [{name}].")
        return self.answers[name]


def require_repairs(result: Result) -> Repairs:
    """The plans, for a use that has no meaning without them. Raises if there are none."""
    if result.repairs is None:
        raise result.infeasible or ValueError("There are no plans: solve a study with [repair].")
    return result.repairs


def require_learned(result: Result) -> Learned:
    """What was learned, for a use that has no meaning without it. Raises if nothing was."""
    if result.learned is None:
        raise ValueError("Nothing was learned: the study needs [[earlier]] runs.")
    return result.learned
