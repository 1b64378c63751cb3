"""The result of a study, and several side by side."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from decide.results._assessment import Assessment, Check
from decide.study import Study

if TYPE_CHECKING:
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
    """

    study: Study
    check: Check = field(repr=False)
    assessment: Assessment = field(repr=False)
    repairs: Repairs | None = field(default=None, repr=False)
    infeasible: NoFeasiblePlan | None = None

    @property
    def name(self) -> str:
        return self.study.name

    @property
    def feasible(self) -> bool:
        return self.infeasible is None

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.assessment.warnings + self.check.warnings

    @property
    def features(self) -> pd.DataFrame:
        return self.assessment.features

    @property
    def probabilities(self) -> pd.DataFrame:
        return self.assessment.probabilities

    @property
    def front(self) -> pd.DataFrame:
        """The plans' objectives. Raises NoFeasiblePlan if there is none."""
        return self._plans.front

    @property
    def schedule(self) -> pd.DataFrame:
        """Every plan's digs. Raises NoFeasiblePlan if there is none."""
        return self._plans.schedule

    def digs(self, plan: int | None = None) -> pd.DataFrame:
        """The dig list of a plan, by default the recommended one."""
        return self._plans.digs(plan)

    def report(self, folder: str | Path, *, plan: int | None = None) -> Path:
        """Write the result files and the report; see :meth:`Comparison.report`."""
        return Comparison((self,)).report(folder, plan=plan)

    @property
    def _plans(self) -> Repairs:
        if self.repairs is None:
            raise self.infeasible or ValueError("There are no plans: solve a study with [repair].")
        return self.repairs


@dataclass(frozen=True, eq=False)
class Comparison:
    """Results side by side. The first is the one that the others are measured against."""

    results: tuple[Result, ...]

    def __post_init__(self) -> None:
        names = [result.name for result in self.results]
        if not names or len(set(names)) < len(names):
            raise ValueError(f"Compare one or more results with different names, not {names}.")

    def __getitem__(self, name: str) -> Result:
        return {result.name: result for result in self.results}[name]

    @property
    def base(self) -> Result:
        return self.results[0]

    def save(self, folder: str | Path) -> None:
        """Write the CSV files and ``run.json``, without the report."""
        from decide.results._files import write_results

        write_results(self, Path(folder))

    def report(self, folder: str | Path, *, plan: int | None = None) -> Path:
        """Write every result file, and return the path of ``report.html``.

        ``plan`` is the base's plan that goes into ``plan.xlsx``, by default the recommended one.
        Earlier results in the folder are replaced only once all the new ones are written.
        """
        from decide.report import write_documents
        from decide.results._files import write_results

        write_results(self, Path(folder), lambda draft: write_documents(self, draft, plan))
        return Path(folder) / "report.html"


def compare(results: Iterable[Result]) -> Comparison:
    """Put results side by side, the first as the base."""
    return Comparison(tuple(results))
