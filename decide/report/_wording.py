"""Phrases that the page and the workbook share."""

import math

import pandas as pd

from decide._words import day
from decide.plots._words import date_of
from decide.results import Result
from decide.study import Study

DISCLAIMER = "These results support an engineer's judgement. They certify nothing."
SCREENING = "Repair rules, ERF and the failure-pressure ratio screen; they do not certify."
_NOT_CORROSION = "It is not corrosion, so no probability of failure allows for it."
_IN_MONEY = ("Cost of a ", "Mobilisation", "Shared excavation", "Budgets")


def assumptions(result: Result) -> dict[str, str]:
    """The study's assumptions, with the currency in the name of each amount of money."""
    currency = result.study.units.currency
    return {
        f"{name} ({currency})" if currency and name.startswith(_IN_MONEY) else name: text
        for name, text in result.check.assumptions.items()
    }


def when(study: Study, year: int) -> str:
    """``Year 3 (by 23 Feb 2025)``. The model makes a year's repairs at its very start."""
    if year == 0:
        return "Year 0 (at once)"
    date = date_of(study, year)
    return f"Year {year} (by {day(date)})" if date else f"Year {year}"


def percent(probability: float) -> str:
    """Two significant digits, without an exponent."""
    if 0 < probability < 1e-8:
        return "under 0.000001 %"
    return f"{float(f'{100 * probability:.2g}'):.7f}".rstrip("0").rstrip(".") + " %"


def clock(degrees: float) -> str:
    """A position around the pipe as h:mm, with 12:00 on top; empty if unknown."""
    if math.isnan(degrees):
        return ""
    hours, minutes = divmod(round(2 * degrees) % 720, 60)
    return f"{hours or 12}:{minutes:02}"


def cautions(features: pd.DataFrame) -> list[str]:
    """For each feature, what to know before acting on its numbers."""
    cases = (
        ("repaired", True, "Listed as under a sleeve or wrap."),
        ("near_limit", True, "Within sampling error of a limit at first."),
        ("need", "depends", "Needed only if the imprecise inputs turn out badly."),
        ("model_valid", False, "Deeper than the burst model holds for."),
        *(("kind", kind, _NOT_CORROSION) for kind in ("mill", "weld", "gouge", "other")),
    )
    columns = [
        [text if value == wanted else "" for value in features[column]]
        for column, wanted, text in cases
        if column in features
    ]
    return [" ".join(filter(None, row)) for row in zip([""] * len(features), *columns, strict=True)]
