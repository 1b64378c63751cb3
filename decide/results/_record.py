"""run.json: what a run read, assumed and found."""

import hashlib
import os
import platform
from importlib.metadata import version
from pathlib import Path

from decide.results._comparison import Comparison
from decide.results._result import Result
from decide.study._document import FORMAT

_PACKAGES = ("decide-integrity", "numba", "numpy", "pandas", "pymoo", "scipy")


def input_files(comparison: Comparison) -> list[Path]:
    """Every file that any of the results was computed from."""
    results = [*comparison.results, *(one for sweep in comparison.sweeps for one in sweep.results)]
    return list(dict.fromkeys(file for result in results for file in result.study.files))


def run_record(comparison: Comparison) -> dict[str, object]:
    """With no time or path of the machine, so that equal runs give equal bytes."""
    base, inputs = comparison.base, {}
    for file in input_files(comparison):
        with file.open("rb") as stream:
            inputs[_name(file, base.study.path.parent)] = hashlib.file_digest(
                stream, "sha256"
            ).hexdigest()
    return {
        "format": FORMAT,
        "title": base.study.title,
        "versions": {"python": platform.python_version()} | {p: version(p) for p in _PACKAGES},
        "seed": base.study.inputs.reliability.seed,
        "inputs": inputs,
        **_scenario(base),
        "scenarios": {result.name: _scenario(result) for result in comparison.results[1:]},
    }


def _name(file: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(file, folder)).as_posix()
    except ValueError:  # on another drive
        return file.as_posix()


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
