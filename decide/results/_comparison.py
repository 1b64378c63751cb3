"""Several results side by side: scenarios, and sweeps of one input."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

if TYPE_CHECKING:
    from decide.results._result import Result

_OF_THE_PLAN = ["cost", "digs", "max_leak", "max_burst", "expected_failures"]


def _outcomes(results: Iterable[Result]) -> pd.DataFrame:
    """A row for each result: its recommended plan, its front's least risks, or its shortfall."""
    rows = []
    for result in results:
        row: dict[str, Any] = {"feasible": result.feasible, "shortfall": 0.0}
        row |= {"cause": result.cause} if result.cause else {}
        if result.repairs:
            names = [f"{name}{end}" for end in ("", "_lo", "_hi") for name in _OF_THE_PLAN]
            plan = result.repairs.recommended - 1
            row |= {name: result.front[name][plan] for name in names if name in result.front}
            row |= {f"least_{m}": result.front[f"max_{m}"].min() for m in ("leak", "burst")}
        elif result.infeasible:
            row["shortfall"] = result.infeasible.shortfall.sum()
            row["shortfall_by_year"] = " ".join(
                f"{a:.0f}" for a in result.infeasible.rounded_shortfall
            )
        for name, answer in result.answers.items():
            row |= {} if answer.cause else {f"{name}_{k}": v for k, v in answer.outcome.items()}
        rows.append(row)
    columns = [
        "feasible",
        *_OF_THE_PLAN,
        "least_leak",
        "least_burst",
        "shortfall",
        "shortfall_by_year",
        "cause",
    ]
    columns = list(dict.fromkeys([*columns, *(name for row in rows for name in row)]))
    return pd.DataFrame(rows, columns=columns).astype({"digs": "Int64"})


@dataclass(frozen=True, eq=False)
class Sweep:
    """A study solved for each of several values of one key, such as ``repair.budget``."""

    key: str
    values: tuple[Any, ...]
    results: tuple[Result, ...] = field(repr=False)

    def to_frame(self) -> pd.DataFrame:
        """A row for each ``value``, with the columns of :meth:`Comparison.summary`."""
        frame = _outcomes(self.results)
        frame.insert(0, "value", pd.Series(self.values, dtype=object))
        return frame


@dataclass(frozen=True, eq=False)
class Comparison:
    """Results side by side. The first is the one that the others are measured against."""

    results: tuple[Result, ...]
    sweeps: tuple[Sweep, ...] = ()

    def __post_init__(self) -> None:
        names = [result.name for result in self.results]
        if not names or len(set(names)) < len(names):
            raise ValueError(
                f"Compare one or more results with different names, not {names}. "
                'To name a study, solve study.vary("Its name").'
            )

    def __getitem__(self, name: str) -> Result:
        """The result of this name."""
        return {result.name: result for result in self.results}[name]

    @property
    def base(self) -> Result:
        """The first result."""
        return self.results[0]

    def summary(self) -> pd.DataFrame:
        """A row for each ``scenario``.

        It has the recommended plan's cost, digs and risks; ``least_leak`` and ``least_burst``,
        the lowest that any plan within the budgets reaches; and, if it is not ``feasible``, the
        ``shortfall`` of its budgets, in all and by year, and the ``cause`` in words. Other
        questions add their recommended policy's figures, such as ``inspection_times``.
        """
        frame = _outcomes(self.results)
        frame.insert(0, "scenario", [result.name for result in self.results])
        return frame

    def changes(self) -> pd.DataFrame:
        """The digs that each scenario's recommended plan has added, dropped or moved.

        The columns are ``scenario``, ``joint``, ``change``, ``base_year`` and ``year``.
        """
        columns = ["scenario", "joint", "change", "base_year", "year"]
        planned = [result for result in self.results if result.repairs and self.base.repairs]
        years = [result.digs().set_index("joint")["year"].astype("Int64") for result in planned]
        tables = []
        for result, year in zip(planned[1:], years[1:], strict=True):
            both = pd.concat({"base_year": years[0], "year": year}, axis=1).reset_index()
            change = np.select(
                [both["base_year"].isna(), both["year"].isna()], ["added", "dropped"], "moved"
            )
            different = (both["base_year"] != both["year"]).fillna(True)
            tables.append(both.assign(scenario=result.name, change=change)[different][columns])
        return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=columns)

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


def compare(results: Iterable[Result], sweeps: Iterable[Sweep] = ()) -> Comparison:
    """Put results side by side, the first as the base."""
    return Comparison(tuple(results), tuple(sweeps))
