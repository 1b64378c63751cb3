"""The result files, written whole or not at all."""

import json
import tempfile
import warnings
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from decide._errors import InputError
from decide._words import listed
from decide.results._comparison import Comparison
from decide.results._csv import write_csv
from decide.results._record import input_files, run_record
from decide.results._robustness import robustness_tables

#: Every file that a run can leave.
_FILES = (
    "features.csv",
    "other_anomalies.csv",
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


def write_results(
    comparison: Comparison, folder: Path, write_more: Callable[[Path], None] | None = None
) -> None:
    """Write every file into a draft folder, and only then put them in place."""
    check_folder(input_files(comparison), folder)
    try:
        with tempfile.TemporaryDirectory(prefix=".draft-", dir=folder) as name:
            draft = Path(name)
            for file, tables in _tables(comparison).items():
                write_csv(draft / file, tables)
            if write_more:
                write_more(draft)
            new = [file for file in _FILES if (draft / file).exists() or file == "run.json"]
            text = json.dumps(run_record(comparison) | {"files": new}, indent=2, ensure_ascii=False)
            (draft / "run.json").write_bytes(f"{text}\n".encode(errors="replace"))
            _replace_files(draft, folder, new)
    except OSError as error:
        raise _unwritable(folder, error) from None
    if others := [file for file in _FILES if file not in new and (folder / file).exists()]:
        text = f"Left in {folder}, but not from this run: {listed(others)}."
        warnings.warn(f"{text} Give the results a folder of their own.", stacklevel=3)


def check_folder(inputs: list[Path], folder: Path) -> None:
    """Make the folder, and refuse one where results would overwrite an input."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise _unwritable(folder, error) from None
    for file in inputs:
        # Windows and macOS take Front.CSV for front.csv.
        if file.name.lower() in _FILES and file.parent.resolve() == folder.resolve():
            cause = "The results would overwrite this input"
            raise InputError(file, "--out", cause, "Choose another folder.")


def _unwritable(folder: Path, error: OSError) -> InputError:
    remedy = "Choose a writable folder with free space, and close its files in other programs."
    return InputError(folder, "--out", f"The results cannot be written: {error.strerror}", remedy)


def _earlier_files(folder: Path) -> list[str]:
    """What the last run wrote here. Another file of such a name may be the user's own."""
    try:
        written = json.loads((folder / "run.json").read_bytes())["files"]
        return [file for file in _FILES if file in written]
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return []


def _replace_files(draft: Path, folder: Path, new: list[str]) -> None:
    """Swap the new files for the old, and swap back if that is cut short."""
    old = draft / "old"
    old.mkdir()
    try:
        for file in dict.fromkeys(new + _earlier_files(folder)):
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
        tables: dict[str, pd.DataFrame] = {}
        if result.check.has_line:
            tables |= {"features": result.features, "probabilities": result.probabilities}
        if len(result.other_anomalies):
            tables["other_anomalies"] = result.other_anomalies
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
