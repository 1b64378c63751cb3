"""The page's sections. To add one, write its function and template, and list it in SECTIONS."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from decide import plots
from decide.plots._style import MODES
from decide.report import _findings as findings
from decide.report._explorer import explorer_data
from decide.report._svg import inline_svg
from decide.report._wording import cautions
from decide.results import Comparison, Result

#: Longer lists are left to plan.xlsx and the CSV files.
_MOST_DIGS = 1000
_MOST_JOINTS = 25


@dataclass(frozen=True)
class Section:
    """``name`` is both the anchor and the template, which sees ``values`` as ``this``."""

    name: str
    title: str
    values: dict[str, Any]


def _rows(table: pd.DataFrame) -> list[dict[Any, Any]]:
    return table.to_dict("records")


def _summary(comparison: Comparison) -> Section:
    base = comparison.base
    joints = findings.joint_risks(base)
    values: dict[str, Any] = {"risks": findings.risks(base)}
    if repairs := base.repairs:
        digs, spend = repairs.digs(), repairs.spend()
        joints["dug_at_once"] = repairs.years() == 0
        values |= {
            "plan": findings.recommended_row(repairs).to_dict(),
            "spent": spend["spent"].sum(),
            "working_years": _rows(spend[spend["digs"] > 0]),
            "unbounded": _years_without_budget(spend),
            "safer": _rows(findings.safer_plans(repairs)),
            "sleeved": int(digs["repaired"].sum()) if "repaired" in digs else 0,
        }
    if base.infeasible:
        values["shortfall"] = _rows(findings.shortfall(base))
    immediate = joints[joints["immediate"]].sort_values("at_once", ascending=False, kind="stable")
    return Section("summary", "Summary", values | {"immediate": _rows(immediate)})


def _years_without_budget(spend: pd.DataFrame) -> str:
    years = spend.loc[spend["budget"] == math.inf, "year"].tolist()
    if len(years) == len(spend):
        return "any year"
    return f"year {years[0]}" if len(years) == 1 else f"{len(years)} years" if years else ""


def _front(comparison: Comparison) -> Section | None:
    base = comparison.base
    if not (base.repairs and base.check.joints):
        return None
    pictures = [
        inline_svg(plots.front(base, [mode]), f"Cost against the chance of a {mode}, for each plan")
        for mode in MODES
    ]
    values = {
        "pictures": pictures,
        "plans": len(base.front),
        "gap": base.front["gap"].max(),
        "data": explorer_data(base, base.repairs),
    }
    return Section("front", "Cost against risk", values)


def _spend(comparison: Comparison) -> Section | None:
    base = comparison.base
    if not base.repairs or not (table := base.repairs.spend())["digs"].any():
        return None
    values = {
        "picture": inline_svg(plots.spend(base), "Spend and budget in each year"),
        "years": _rows(table),
        "budgeted": table["budget"].min() < math.inf,
        "total": table.sum().to_dict(),
    }
    return Section("spend", "Spend against budget", values)


def _line(comparison: Comparison) -> Section | None:
    if not comparison.base.check.joints:
        return None
    picture = inline_svg(plots.risk_along_line(comparison.base), "Each joint's chance of failure")
    return Section("line", "Risk along the line", {"picture": picture})


def _joints(comparison: Comparison) -> Section | None:
    base = comparison.base
    if base.repairs or not base.check.joints:
        return None
    joints = findings.joint_risks(base).assign(either=lambda table: table["leak"] + table["burst"])
    worst = joints.sort_values(["immediate", "either"], ascending=False).head(_MOST_JOINTS)
    values = {"joints": _rows(worst), "located": worst["distance_m"].notna().any()}
    return Section("joints", "Joints most at risk", values)


def _digs(comparison: Comparison) -> Section | None:
    repairs = comparison.base.repairs
    if not repairs or (digs := repairs.digs()).empty:
        return None
    shown = digs.assign(caution=cautions(digs)).head(_MOST_DIGS)
    values = {
        "digs": _rows(shown),
        "total": len(digs),
        "by_year": digs["year"].value_counts().to_dict(),
        "located": digs["distance_m"].notna().any(),
    }
    return Section("digs", "Dig list", values)


def _scenarios(comparison: Comparison) -> Section | None:
    if len(comparison.results) == 1:
        return None
    values: dict[str, Any] = {
        "rows": [_scenario(result, comparison.base) for result in comparison.results]
    }
    if any(result.repairs for result in comparison.results):
        values["picture"] = inline_svg(plots.scenario_costs(comparison), "Cost of each scenario")
    return Section("scenarios", "Scenarios", values)


def _scenario(result: Result, base: Result) -> dict[str, Any]:
    currency, assumed = result.study.units.currency, base.check.assumptions
    row: dict[str, Any] = {
        "result": result,
        "currency": currency,
        "risks": findings.risks(result),
        "differences": {
            name: text
            for name, text in result.check.assumptions.items()
            if assumed.get(name) != text
        },
        "warnings": [text for text in result.warnings if text not in base.warnings],
    }
    if result.infeasible:
        row["shortfall"] = _rows(findings.shortfall(result))
    if result.repairs:
        row["plan"] = findings.recommended_row(result.repairs).to_dict()
        row["working_years"] = _rows(result.repairs.spend().query("digs > 0"))
    if result.repairs and base.repairs and result is not base:
        row["changes"] = findings.dig_changes(base.repairs, result.repairs)
        if currency == base.study.units.currency:
            row["extra"] = row["plan"]["cost"] - findings.recommended_row(base.repairs)["cost"]
    return row


def _basis(comparison: Comparison) -> Section:
    return Section("basis", "Warnings and assumptions", {})


#: In the order of the page. A function returns None where it has nothing to show.
SECTIONS: tuple[Callable[[Comparison], Section | None], ...] = (
    _summary,
    _front,
    _spend,
    _line,
    _joints,
    _digs,
    _scenarios,
    _basis,
)
