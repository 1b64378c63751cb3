"""The result files."""

import csv
import hashlib
import json
import os
import platform
import re
import tempfile
from collections import defaultdict
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

from decide._errors import InputError
from decide.results._comparison import Comparison
from decide.results._result import Result
from decide.results._robustness import robustness_tables
from decide.study._document import FORMAT

_PACKAGES = ("decide-integrity", "numba", "numpy", "pandas", "pymoo", "scipy")
#: Every file that a run can leave, so that none from an earlier run stays beside newer ones.
_FILES = (
    "features.csv",
    "probabilities.csv",
    "front.csv",
    "schedule.csv",
    "baselines.csv",
    "recheck.csv",
    "inspection.csv",
    "inspection_baselines.csv",
    "inspection_risk.csv",
    "preventive.csv",
    "actions.csv",
    "fixed_interval.csv",
    "robustness.csv",
    "savings.csv",
    "cuts.csv",
    "needs.csv",
    "growth.csv",
    "population.csv",
    "matches.csv",
    "calibration.csv",
    "learned_digs.csv",
    "scenarios.csv",
    "changes.csv",
    "sweep.csv",
    "plan.xlsx",
    "report.html",
    "run.json",
)
_FORMULA = re.compile(r"(?![-+]?[\d.]+$)[=+\-@\t\r]")
_ROWS_A_WRITE = 50_000


def write_results(
    comparison: Comparison, folder: Path, write_more: Callable[[Path], None] | None = None
) -> None:
    """Write every file into a draft folder, and only then put them in place."""
    check_folder(comparison.base.study.files, folder)
    try:
        with tempfile.TemporaryDirectory(prefix=".draft-", dir=folder) as name:
            draft = Path(name)
            for file, tables in _tables(comparison).items():
                _write_csv(draft / file, tables)
            text = json.dumps(_record(comparison), indent=2, ensure_ascii=False)
            (draft / "run.json").write_text(text + "\n", encoding="utf-8")
            if write_more:
                write_more(draft)
            _replace_files(draft, folder)
    except OSError as error:
        raise _unwritable(folder, error) from None


def check_folder(inputs: list[Path], folder: Path) -> None:
    """Make the folder, and refuse one where results would overwrite an input."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise _unwritable(folder, error) from None
    for file in inputs:
        if file.name in _FILES and file.resolve().parent == folder.resolve():
            cause = "The results would overwrite this input"
            raise InputError(file, "--out", cause, "Choose another folder.")


def _unwritable(folder: Path, error: OSError) -> InputError:
    remedy = "Choose a writable folder with free space, and close its files in other programs."
    return InputError(folder, "--out", f"The results cannot be written: {error.strerror}", remedy)


def _replace_files(draft: Path, folder: Path) -> None:
    """Swap the new files for the old, and swap back if that is cut short."""
    old = draft / "old"
    old.mkdir()
    new = [file for file in _FILES if (draft / file).exists()]
    try:
        for file in _FILES:
            if (folder / file).is_file():
                (folder / file).replace(old / file)
        for file in new:
            (draft / file).replace(folder / file)
    except BaseException:
        for file in new:
            if not (draft / file).exists():
                (folder / file).unlink()
        for path in old.iterdir():
            path.replace(folder / path.name)
        raise


def _tables(comparison: Comparison) -> dict[str, dict[str, pd.DataFrame]]:
    """By the name of each CSV file, its table for every scenario that has one."""
    files: dict[str, dict[str, pd.DataFrame]] = defaultdict(dict)
    for result in comparison.results:
        tables = {"features": result.features, "probabilities": result.probabilities}
        tables = tables if result.check.has_line else {}
        for answer in result.answers.values():
            tables |= answer.tables
        tables |= result.learned.tables if result.learned else {}
        tables |= robustness_tables(result.robustness.values())
        if repairs := result.repairs:
            tables |= {
                "front": repairs.front,
                "schedule": repairs.schedule,
                "baselines": repairs.baselines,
            }
            tables |= {"recheck": repairs.recheck.marked} if repairs.recheck else {}
        for name, table in tables.items():
            files[name][result.name] = table
    if len(comparison.results) > 1:
        for name, table in (("scenarios", comparison.summary()), ("changes", comparison.changes())):
            files[name] = {r.name: table[table["scenario"] == r.name] for r in comparison.results}
    if comparison.sweeps:
        curves = [sweep.to_frame().assign(key=sweep.key) for sweep in comparison.sweeps]
        files["sweep"][comparison.base.name] = pd.concat(curves).set_index("key").reset_index()
    return {f"{name}.csv": tables for name, tables in files.items()}


def _write_csv(path: Path, tables: dict[str, pd.DataFrame]) -> None:
    columns = list(dict.fromkeys(["scenario", *(name for t in tables.values() for name in t)]))
    with path.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream, lineterminator="\n")  # half the time that pandas takes
        writer.writerow(columns)
        for scenario, table in tables.items():
            for first in range(0, len(table), _ROWS_A_WRITE):
                rows = table.iloc[first : first + _ROWS_A_WRITE].assign(scenario=scenario)
                rows = rows.reindex(columns=columns)
                writer.writerows(zip(*(_cells(rows[name]) for name in columns), strict=True))


def _cells(column: "pd.Series[Any]") -> list[Any]:
    """Blank for what is unknown. A spreadsheet would run a name such as =A1 as a formula."""
    if column.name in ("scenario", "joint", "earlier_joint", "segment", "tool", "run", "value"):
        cells = column.astype(object).where(column.notna(), "").astype(str)
        risky = {name: f"'{name}" for name in cells.unique() if _FORMULA.match(name)}
        return (cells.replace(risky) if risky else cells).tolist()
    return (column.astype(object).where(column.notna(), "") if column.hasnans else column).tolist()


def _record(comparison: Comparison) -> dict[str, object]:
    base, inputs = comparison.base, {}
    for file in dict.fromkeys(file for result in comparison.results for file in result.study.files):
        with file.open("rb") as stream:
            name = Path(os.path.relpath(file, base.study.path.parent)).as_posix()
            inputs[name] = hashlib.file_digest(stream, "sha256").hexdigest()
    return {
        "format": FORMAT,
        "title": base.study.title,
        "versions": {"python": platform.python_version()} | {p: version(p) for p in _PACKAGES},
        "seed": base.study.inputs.reliability.seed,
        "inputs": inputs,
        **_scenario(base),
        "scenarios": {result.name: _scenario(result) for result in comparison.results[1:]},
    }


def _scenario(result: Result) -> dict[str, object]:
    record: dict[str, object] = {
        "features": result.check.features,
        "joints": result.check.joints,
        "columns": dict(result.check.columns),
        "set_aside": dict(result.check.set_aside),
        "assumptions": dict(result.check.assumptions),
        "warnings": list(result.warnings),
    }
    if result.repairs:
        record["recommended"] = {
            "plan": result.repairs.recommended,
            "rule": result.repairs.rule_in_words,
        }
        if checked := result.repairs.recheck:
            record["recheck"] = {"max_leak": checked.max_leak, "max_burst": checked.max_burst}
    for name, answer in result.answers.items():
        if not answer.cause:
            record[name] = {"policy": answer.recommended, **answer.outcome}
    if learned := result.learned:
        record["learned"] = {
            "converged": learned.posterior.converged,
            "sweeps": learned.posterior.sweeps,
        }
    if result.cause:
        record["infeasible"] = result.cause
    if result.infeasible:
        record["shortfall_by_year"] = result.infeasible.shortfall.tolist()
    return record
