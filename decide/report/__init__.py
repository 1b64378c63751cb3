"""The report and the dig list."""

from pathlib import Path

from decide.results import Comparison


def write_documents(comparison: Comparison, folder: Path, plan: int | None = None) -> None:
    """Write ``report.html`` and ``plan.xlsx``."""
