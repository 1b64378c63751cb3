"""The page's section on learned growth."""

from typing import Any

from decide import plots
from decide.report._section import Section
from decide.report._svg import inline_svg
from decide.report._what_ifs import grouped_changes
from decide.results import Comparison

_FASTEST = 8


def growth_section(comparison: Comparison) -> Section | None:
    base = comparison.base
    if not (learned := base.learned) or learned.growth.empty:
        return None
    population = learned.posterior.population
    checked = population[population["checked"]]
    values: dict[str, Any] = {
        "learned": learned,
        "picture": inline_svg(plots.growth_along_line(base), "Growth along the line"),
        "runs": learned.matching.summary.to_dict("records"),
        "population": population.to_dict("index"),
        "r_hat": checked["r_hat"].max(),
        "draws": checked["effective_draws"].min(),
        "fastest": learned.growth.nlargest(_FASTEST, "depth_rate_mm_yr").to_dict("records"),
    }
    if learned.changes is not None:
        values["changes"] = grouped_changes(
            learned.changes.rename(columns={"assumed_year": "base_year"})
        )
    if learned.calibration:
        unity = plots.unity(learned.calibration, learned.calibrated)
        values["unity"] = inline_svg(unity, "Readings against field depths")
    return Section("growth", "Learned growth", values)
