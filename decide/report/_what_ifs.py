"""The rows of the tables of scenarios and sweeps."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from decide._words import money, name_some
from decide.plots._risks import RISKS, chosen_risks, least_risk, risk_in_words, unrepaired
from decide.plots._words import swept_value
from decide.report._findings import recommended_row
from decide.report._obstacles import obstacle
from decide.report._wording import assumptions
from decide.results import Comparison, Result, Sweep

_MOST_NAMES = 40


def scenario_rows(comparison: Comparison) -> list[dict[str, Any]]:
    base, changes, rows = comparison.base, comparison.changes(), []
    for result in comparison.results:
        row = _outcome(result)
        row["differences"] = _differences(result, base)
        row["warnings"] = [text for text in result.warnings if text not in base.warnings]
        if result.repairs and base.repairs and result is not base:
            row["changes"] = grouped_changes(changes[changes["scenario"] == result.name])
            if row["currency"] == base.study.units.currency:
                row["extra"] = row["plan"]["cost"] - recommended_row(base.repairs)["cost"]
        rows.append(row)
    return rows


def sweep_rows(sweep: Sweep) -> list[dict[str, Any]]:
    risks, results, rows = chosen_risks(*sweep.results), sweep.results, []
    for value, before, result in zip(sweep.values, (None, *results), results, strict=False):
        row = _outcome(result)
        row["value"] = swept_value(sweep.key, value, row["currency"])
        row["least"] = {risk: least_risk(result, risk) for risk in risks}
        row["step"] = _step(before, result, risks) if before and not result.infeasible else ""
        rows.append(row)
    return rows


def answer_rows(comparison: Comparison, question: str) -> list[dict[str, Any]]:
    """One question's answer in each scenario, and at each value of a sweep."""
    base = comparison.base
    swept = [result for sweep in comparison.sweeps for result in sweep.results]
    return [
        {
            "name": result.name,
            "answer": result.answers.get(question),
            "differences": {} if result in swept else _differences(result, base),
            "warnings": [text for text in result.warnings if text not in base.warnings],
        }
        for result in (*comparison.results, *swept)
    ]


def _differences(result: Result, base: Result) -> dict[str, str]:
    assumed = assumptions(base)
    return {name: text for name, text in assumptions(result).items() if assumed.get(name) != text}


def _outcome(result: Result) -> dict[str, Any]:
    row: dict[str, Any] = {"result": result, "currency": result.study.units.currency}
    if result.repairs:
        row["plan"] = recommended_row(result.repairs).to_dict()
        row["working_years"] = result.repairs.spend().query("digs > 0").to_dict("records")
    elif result.infeasible:
        row["obstacle"] = obstacle(result)
    else:
        row["unrepaired"] = unrepaired(result)
    return row


def grouped_changes(changes: pd.DataFrame) -> list[dict[str, Any]]:
    """For each kind of change that occurs, its count and its joints by year."""
    found = []
    for kind, years, heading in (
        ("added", ["year"], "in year {}"),
        ("dropped", ["base_year"], "from year {}"),
        ("moved", ["base_year", "year"], "from year {} to year {}"),
    ):
        if len(digs := changes[changes["change"] == kind]):
            groups = [
                (heading.format(*key), name_some(group["joint"].to_numpy(), _MOST_NAMES))
                for key, group in digs.groupby(years)
            ]
            found.append({"kind": kind, "count": len(digs), "groups": groups})
    return found


def _step(before: Result, after: Result, risks: Sequence[str]) -> str:
    """What changes from one value of a sweep to the next."""
    if before.infeasible:
        return "A plan becomes possible."
    currency, sentences = after.study.units.currency, []
    if before.repairs and after.repairs:
        extra = recommended_row(after.repairs)["cost"] - recommended_row(before.repairs)["cost"]
        change = f"{money(abs(extra), currency, short=True)} {'more' if extra > 0 else 'less'}"
        sentences.append(f"The plan costs {'the same' if abs(extra) < 0.005 else change}.")
    reach, moves = " within reach" if after.repairs else "", []
    for risk in risks:
        old, new = least_risk(before, risk), least_risk(after, risk)
        if pd.isna(old) or pd.isna(new):
            continue
        was, now = (risk_in_words(value, risk, currency) for value in (old, new))
        if was != now:
            name, way = RISKS[risk].short.capitalize(), "down" if new < old else "up"
            moves.append(f"{name}{reach}: {way} from {was} to {now}.")
    return " ".join(sentences + (moves or [f"The risk{reach} stays the same."]))
