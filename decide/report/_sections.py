"""The page's sections. To add one, write its function and template, and list it in SECTIONS."""

import math
from collections.abc import Callable
from typing import Any

import pandas as pd

from decide import plots
from decide.listing import sets_aside_metal_loss
from decide.plots._risks import MODES, RISKS, chosen_risks, kilometre_limit, unrepaired
from decide.report import _findings as findings
from decide.report import _verdict as verdict
from decide.report._explorer import explorer_data
from decide.report._growth import growth_section
from decide.report._inspection import inspection_section
from decide.report._obstacles import obstacle
from decide.report._preventive import preventive_section
from decide.report._robustness import robustness_section
from decide.report._section import Section
from decide.report._svg import inline_svg
from decide.report._what_ifs import scenario_rows, sweep_rows
from decide.report._wording import assumptions, cautions
from decide.results import Comparison, Result
from decide.results._repairs import Repairs
from problems.repair._terms import risk_objectives

#: Longer lists are left to plan.xlsx and the CSV files.
_MOST_DIGS = 1000
_MOST_JOINTS = 25
_WORST_LEFT = 5


def _rows(table: pd.DataFrame) -> list[dict[Any, Any]]:
    return table.to_dict("records")


def _summary(comparison: Comparison) -> Section:
    base = comparison.base
    joints = findings.joint_risks(base)
    values: dict[str, Any] = {
        "risks": findings.summary_risks(base),
        "limits": {f"max_{mode}": verdict.limits_in_words(base, mode) for mode in MODES},
        "per_km": any(kilometre_limit(base, mode) is not None for mode in MODES),
        "over": findings.joints_over_limit(base),
    }
    if joints.empty:
        values |= {"immediate": [], "metal_loss": sets_aside_metal_loss(base.check.set_aside)}
        return Section("summary", "Summary", values)
    if repairs := base.repairs:
        joints["dug_at_once"] = repairs.years() == 0
        values |= _recommendation(base, repairs, values["risks"])
    else:
        values["unrepaired"] = unrepaired(base)
    if base.infeasible:
        values["obstacle"] = obstacle(base)
    immediate = joints[joints["immediate"]].sort_values("at_once", ascending=False, kind="stable")
    return Section("summary", "Summary", values | {"immediate": _rows(immediate)})


def _recommendation(base: Result, repairs: Repairs, risks: list[str]) -> dict[str, Any]:
    digs, spend, plan = repairs.digs(), repairs.spend(), findings.recommended_row(repairs)
    ours, *others = _rows(repairs.baselines)
    for other in others:
        other["words"] = verdict.against_plan(other, ours, risks, base.study.units.currency)
    return {
        "plan": plan.to_dict(),
        "rule": repairs.rule_in_words,
        "gap": verdict.gap_in_words(plan["gap"]),
        "recheck": verdict.recheck_in_words(repairs),
        "baselines": others,
        "spent": spend["spent"].sum(),
        "working_years": _rows(spend[spend["digs"] > 0]),
        "unbounded": _years_without_budget(spend),
        "safer": _rows(findings.safer_plans(repairs)),
        "not_corrosion": int((digs["kind"].fillna("corrosion") != "corrosion").sum()),
        "sleeved": int(digs["repaired"].sum()) if "repaired" in digs else 0,
    }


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
        inline_svg(
            plots.repair_front(base, [risk]), f"Cost against {RISKS[risk].short}, for each plan"
        )
        for risk in chosen_risks(base)
    ]
    values = {
        "pictures": pictures,
        "objectives": [RISKS[risk].short for risk in risk_objectives(base.repairs.model)],
        "plans": len(base.front),
        "gap": base.front["gap"].max(),
        "bounded": base.front["gap"].max() < math.inf,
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


def _worth_listing(base: Result) -> bool:
    """A lone joint's risk over time is shown with its policies, if it has any."""
    return base.check.joints > (1 if base.answers and not base.repairs else 0)


def _line(comparison: Comparison) -> Section | None:
    if not _worth_listing(comparison.base):
        return None
    picture = inline_svg(plots.risk_along_line(comparison.base), "Each joint's chance of failure")
    limits = {mode: verdict.limits_in_words(comparison.base, mode) for mode in MODES}
    return Section("line", "Risk along the line", {"picture": picture, "limits": limits})


def _joints(comparison: Comparison) -> Section | None:
    base = comparison.base
    if not _worth_listing(base):
        return None
    if base.repairs:
        worst = findings.joints_left_at_risk(base, base.repairs, _WORST_LEFT).head(_MOST_DIGS)
    else:
        joints = findings.joint_risks(base)
        joints["either"] = joints["leak"] + joints["burst"]
        worst = joints.sort_values(["immediate", "either"], ascending=False).head(_MOST_JOINTS)
    if worst.empty:
        return None
    values = {
        "joints": _rows(worst),
        "located": worst["distance_m"].notna().any(),
        "near": worst["near_limit"].any(),
    }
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


def _about_joints(results: tuple[Result, ...]) -> bool:
    """Whether repairs or bare risks are compared. Policies are, in their own sections."""
    return any(result.study.inputs.repair or not result.answers for result in results)


def _scenarios(comparison: Comparison) -> Section | None:
    if len(comparison.results) == 1 or not _about_joints(comparison.results):
        return None
    values: dict[str, Any] = {
        "rows": scenario_rows(comparison),
        "risks": chosen_risks(*comparison.results),
    }
    if any(result.repairs for result in comparison.results):
        values["picture"] = inline_svg(plots.scenario_costs(comparison), "Cost of each scenario")
    return Section("scenarios", "Scenarios", values)


def _sweeps(comparison: Comparison) -> Section | None:
    sweeps = [
        {
            "key": sweep.key,
            "picture": inline_svg(plots.sweep(sweep), f"Sweep {number}: {sweep.key}"),
            "planned": any(result.study.inputs.repair for result in sweep.results),
            "risks": chosen_risks(*sweep.results),
            "rows": sweep_rows(sweep),
        }
        for number, sweep in enumerate(comparison.sweeps, 1)
        if sweep.results and _about_joints(sweep.results)
    ]
    return Section("sweeps", "What a step buys", {"sweeps": sweeps}) if sweeps else None


def _basis(comparison: Comparison) -> Section:
    return Section(
        "basis", "Warnings and assumptions", {"assumptions": assumptions(comparison.base)}
    )


#: In the order of the page. A function returns None where it has nothing to show.
SECTIONS: tuple[Callable[[Comparison], Section | None], ...] = (
    _summary,
    robustness_section,
    _front,
    _spend,
    growth_section,
    inspection_section,
    _line,
    _joints,
    _digs,
    preventive_section,
    _scenarios,
    _sweeps,
    _basis,
)
