"""The page's section on imprecise inputs."""

from typing import Any

import pandas as pd

from decide._words import chance, estimated_money, name_some, rounded
from decide.report._section import Section
from decide.results import Comparison
from decide.results._preventive import reliability_in_words
from decide.results._robustness import NEEDS, Robustness

_TITLES = {"repair": "Repairs", "inspection": "Inspections", "preventive": "Threshold maintenance"}
_FIGURES = {
    "digs": "Digs",
    "actions": "Actions",
    "cost": "Present cost",
    "max_leak": "Worst leak",
    "max_burst": "Worst burst",
    "expected_failures": "Failures expected",
    "failure_probability": "Any failure",
    "max_annual": "Worst year",
    "reliability": "Overall reliability",
}
_MOST_NAMES = 120


def robustness_section(comparison: Comparison) -> Section | None:
    if not (answers := list(comparison.base.robustness.values())):
        return None
    parts = [
        {
            "title": _TITLES[one.question] if len(answers) > 1 else "",
            "noun": "plan" if one.question == "repair" else "policy",
            "sentences": one.sentences,
            "figures": _ranges(one, one.figures, "choice"),
            "cuts": _ranges(one, one.cuts, "level"),
            "savings": one.savings.to_dict("records"),
            "needs": _needs(one),
        }
        for one in answers
    ]
    return Section("robustness", "What the unknowns cost", {"parts": parts})


def _in_words(figure: str, value: float, currency: str) -> str:
    if pd.isna(value):
        return "not held"
    if figure == "cost":
        return estimated_money(value, currency=currency)
    if figure == "reliability":
        return reliability_in_words(value)
    if figure == "expected_failures":
        return rounded(value, 2)
    return f"{value:,.0f}" if figure in ("digs", "actions") else chance(value)


def _ranges(
    answer: Robustness, table: pd.DataFrame, by: str
) -> dict[str, dict[Any, tuple[str, str]]]:
    """By figure and then by choice or level: its range in words, and its middle."""
    ranges: dict[str, dict[Any, tuple[str, str]]] = {}
    for row in table.to_dict("records"):
        words = {
            e: _in_words(row["figure"], row[e], answer.currency)
            for e in ("lo", "hi", "middle")
            if e in row
        }
        span = " to ".join(dict.fromkeys([words["lo"], words["hi"]]))
        middle = words.get("middle", span)
        by_figure = ranges.setdefault(_FIGURES[row["figure"]], {})
        by_figure[row[by]] = span, "" if middle == span else middle
    return ranges


def _needs(answer: Robustness) -> dict[str, tuple[int, str]]:
    if answer.needs is None:
        return {}
    joints = {need: answer.needs["joint"][answer.needs["need"] == need] for need in NEEDS}
    return {
        need: (len(some), name_some(some.to_numpy(), _MOST_NAMES)) for need, some in joints.items()
    }
