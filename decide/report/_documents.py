"""The two files that people read."""

from pathlib import Path

from decide.report._page import render_page
from decide.report._workbook import build_workbook
from decide.results import Comparison


def write_documents(comparison: Comparison, folder: Path, plan: int | None = None) -> None:
    """Write ``report.html`` and, if the base result has plans, ``plan.xlsx``.

    ``plan`` is the plan for the workbook, by default the recommended one. The page always leads
    with the recommended plan.
    """
    if repairs := comparison.base.repairs:
        plan = repairs.recommended if plan is None else plan
        (folder / "plan.xlsx").write_bytes(build_workbook(comparison.base, repairs, plan))
    (folder / "report.html").write_bytes(render_page(comparison, plan).encode())
