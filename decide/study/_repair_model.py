"""The repair problem that a study describes, as far as it needs no probability."""

import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from decide._errors import suggest
from decide._words import counted, listed, name_some
from decide.screening import RULE_SETS, Forecast, RuleSet, screen
from decide.study._files import existing_file
from decide.study._joint_terms import joint_terms, require_distances
from decide.study._repair_schema import RepairSection
from decide.study._study import Study
from decide.tables import describe_rows
from reliability._arrays import Floats, Integers

#: What a plan is compared with where the study names no rules.
_RULES_TO_COMPARE = "49 CFR 192.933"
_METHODS: dict[str | None, str] = {
    None: "the study's burst model, as its file names no failure_pressure",
    "battelle": "battelle, with the study's seam_toughness or else the rule's",
}

Criteria = tuple[pd.DataFrame, dict[str, RuleSet]]


@dataclass(frozen=True, eq=False)
class RepairTerms:
    """A study's repair problem.

    Attributes
    ----------
    arguments
        Those of a RepairModel, but for the probabilities and the deadlines that follow from them.
    joints
        Each joint's own terms. After the ``corroded`` ones come any others that need a dig.
    rule_sets
        By the text that the joints' ``rules`` hold.
    criteria
        What to screen with: the terms of every joint that has an anomaly, and the rule sets. Where
        the study names none, it is the one to compare with.
    """

    arguments: dict[str, Any]
    joints: pd.DataFrame
    rule_sets: dict[str, RuleSet]
    criteria: Criteria
    assumptions: dict[str, str]
    warnings: tuple[str, ...]

    @property
    def limited(self) -> bool:
        """Whether any limit or rule says how safe is safe enough."""
        names = ("max_leak", "max_burst", "max_leak_per_km", "max_burst_per_km")
        return bool(self.rule_sets) or any(np.any(self.arguments[name] < 1) for name in names)


def repair_terms(
    study: Study,
    section: RepairSection,
    joints: pd.DataFrame,
    horizon: int,
    others: Forecast | None,
) -> RepairTerms:
    """Check ``[repair]`` against the joints, which have ``joint``, ``distance_m`` and ``end_m``.

    ``others`` are the anomalies that are not corrosion, in their worst case.
    """
    warnings: list[str] = []
    files: dict[str, str] = {}
    joints = joint_terms(study, section, joints, _extents(others, joints), warnings, files)
    rule_sets = {
        text: _rule_set(study, text) for text in joints["rules"].unique() if text != "none"
    }
    criteria = (joints, rule_sets)
    if not rule_sets:
        to_compare = {_RULES_TO_COMPARE: RuleSet.read(RULE_SETS[_RULES_TO_COMPARE])}
        criteria = (joints.assign(rules=_RULES_TO_COMPARE), to_compare)
    needed = joints["ordered"] & ((joints["deadline"] < horizon) | joints["committed"].notna())
    if others:
        needed |= joints["joint"].isin(_due(others, criteria, bool(rule_sets), warnings))
    joints = joints[joints["corroded"] | needed].reset_index(drop=True)
    _check_joints(study, section, joints, horizon)
    plain = ("mobilisation_cost", "discount_rate", "budget_basis", "shared_saving", "objectives")
    arguments = {
        name: getattr(section, name) for name in (*plain, "max_leak_per_km", "max_burst_per_km")
    }
    arguments |= {name: joints[name].to_numpy() for name in ("max_leak", "max_burst", "committed")}
    arguments |= {name: joints[name].fillna(0).to_numpy() for name in ("leak_cost", "burst_cost")}
    arguments |= {
        name: _by_year(study, name, getattr(section, name), horizon, warnings)
        for name in ("budget", "max_digs")
    }
    arguments["joint_cost"] = joints["cost"].to_numpy()
    barred = [[year in years for year in range(horizon)] for years in joints["barred"]]
    arguments["barred"] = np.reshape(barred, (-1, horizon))
    for name in ("max_leak_per_km", "max_burst_per_km"):
        if arguments[name] < math.inf:
            require_distances(study, ("repair", name), joints)
            arguments["kilometre"] = (joints["distance_m"] // 1000).to_numpy(int)
    if section.shared_saving:
        arguments["neighbours"] = _neighbours(study, section, joints)
    for rules in rule_sets.values():
        if horizon > rules.reassess_within:
            warnings.append(
                f"The horizon is longer than the {rules.reassess_within:g} years within which a "
                f"line under {rules.name} must be assessed again."
            )
    if 0 < 500 * (section.joint_cost or 0) < section.mobilisation_cost:
        warnings.append(
            f"A joint costs {section.joint_cost:g}, and a mobilisation "
            f"{section.mobilisation_cost:,.0f}. In a study, set off thousands like 125_000."
        )
    floor = study.inputs.reliability.floor
    if (joints[["max_leak", "max_burst"]] < floor).any(axis=None) and not section.probabilities:
        warnings.append(
            f"A limit lies below {floor:g}, where probabilities are only rough. "
            "Lower [reliability] floor."
        )
    assumptions = files | _assumptions(section, arguments, joints, rule_sets)
    return RepairTerms(arguments, joints, rule_sets, criteria, assumptions, tuple(warnings))


def _extents(others: Forecast | None, joints: pd.DataFrame) -> pd.DataFrame:
    """Where each of the other anomalies starts and ends, in the columns of ``joints``."""
    if others is None:
        return joints.iloc[:0]
    table = others.anomalies
    return table.assign(end_m=table["distance_m"] + table["length_mm"].fillna(0) / 1000)


def _due(others: Forecast, criteria: Criteria, named: bool, warnings: list[str]) -> list[str]:
    """The joints that the study's rules dig for an anomaly that is not corrosion."""
    screening = screen(others, *criteria)
    due = others.anomalies[screening.found["deadline"] < others.depth.shape[1] - 1]
    if named:
        warnings += screening.warnings
        return list(due["joint"])
    if len(due):
        rows = describe_rows(due["row"].to_numpy())
        warnings.append(
            f"Anomalies that are not corrosion would need a dig under {_RULES_TO_COMPARE}. The "
            f"study names no rules, so no plan allows for them: {rows}."
        )
    return []


def _check_joints(study: Study, section: RepairSection, joints: pd.DataFrame, horizon: int) -> None:
    def refuse(faulty: "pd.Series[bool]", key: str, cause: str, remedy: str) -> None:
        if faulty.any():
            names = (
                "every joint"
                if faulty.all()
                else f"joint {name_some(joints['joint'][faulty].to_numpy(), 5)}"
            )
            raise study.error(("repair", key), f"{cause} for {names}", remedy)

    refuse(
        joints["cost"].isna(),
        "joint_cost",
        "No cost of repair is given",
        "Add it, like joint_cost = 125_000.",
    )
    refuse(
        joints["committed"] >= horizon,
        "committed",
        "The year is past the horizon",
        f"Give a year from 0 to {horizon - 1}.",
    )
    clash = [
        year in years for year, years in zip(joints["committed"], joints["barred"], strict=True)
    ]
    refuse(
        pd.Series(clash, dtype=bool), "committed", "The year is also barred", "Change one of them."
    )
    if section.recommend == "least-total-cost" and not {"cost", "failure_cost"} <= set(
        section.objectives
    ):
        remedy = 'Set objectives = ["cost", "failure_cost"].'
        raise study.error(
            ("repair", "recommend"), "This rule needs both costs as objectives", remedy
        )
    if "failure_cost" in section.objectives:
        for name in ("leak_cost", "burst_cost"):
            refuse(
                joints[name].isna(), name, "The cost of failure is needed, but not given", "Add it."
            )
    if section.probabilities:
        remedy = "Assess a listing instead, or give each joint a deadline."
        refuse(
            joints["rules"] != "none", "rules", "Rules need defect sizes, which are unknown", remedy
        )


def _by_year(
    study: Study, key: str, given: float | tuple[float, ...], horizon: int, warnings: list[str]
) -> Floats:
    if not isinstance(given, tuple):
        return np.full(horizon, given)
    if len(given) < horizon:
        cause = f"The list has {len(given)} entries, but the horizon is {horizon} years"
        remedy = f"Give one for each of the years 0 to {horizon - 1}, or one number for all."
        raise study.error(("repair", key), cause, remedy)
    if len(given) > horizon:
        warnings.append(
            f"Only the first {horizon} entries of [repair] {key} lie within the horizon."
        )
    return np.array(given[:horizon])


def _neighbours(study: Study, section: RepairSection, joints: pd.DataFrame) -> Integers:
    """Joints that follow each other along the line, with features near enough for one hole."""
    require_distances(study, ("repair", "shared_saving"), joints)
    order = np.argsort(joints["distance_m"].to_numpy(), kind="stable")
    apart = joints["distance_m"].to_numpy()[order[1:]] - joints["end_m"].to_numpy()[order[:-1]]
    pairs = np.column_stack([order[:-1], order[1:]])[apart <= section.shared_within.value / 1000]
    savings = section.shared_saving * np.bincount(pairs.ravel(), minlength=len(joints))
    if (free := savings > joints["cost"].to_numpy()).any():
        cause = f"Joint {joints['joint'][free].iloc[0]} would save more than it costs"
        raise study.error(("repair", "shared_saving"), cause, "Give at most half a joint's cost.")
    return pairs


def _rule_set(study: Study, text: str) -> RuleSet:
    if text.endswith(".toml"):
        path = study.document.source(("repair", "rules")).file.parent / text
        return RuleSet.read(existing_file(study, ("repair", "rules"), str(path)))
    number = re.sub(r"(?i)49|cfr|\(h\)|[\s§]", "", text)
    known: Path | None = next(
        (path for name, path in RULE_SETS.items() if name.split()[-1] == number), None
    )
    if known is None:
        remedy = f"{suggest(text, [*RULE_SETS, 'none'])} Or name a .toml file of your own."
        raise study.error(("repair", "rules"), f"'{text}' is not a known rule set", remedy)
    return RuleSet.read(known)


def _span(values: Any, form: str = ",.10g") -> str:
    """One value, or the range of several."""
    values = np.asarray(values, float)
    ends = (
        dict.fromkeys(format(value, form) for value in (values.min(), values.max()))
        if values.size
        else ["none"]
    )
    return " to ".join(ends)


def _assumptions(
    section: RepairSection,
    arguments: dict[str, Any],
    joints: pd.DataFrame,
    rule_sets: dict[str, RuleSet],
) -> dict[str, str]:
    def by_year(name: str) -> str:
        amounts = (
            "no limit" if math.isinf(value) else f"{value:,.0f}" for value in arguments[name]
        )
        return f"{'; '.join(amounts)} (years 0 to {len(arguments[name]) - 1})"

    def limits(suffix: str) -> str:
        given = {
            mode: np.atleast_1d(arguments[f"max_{mode}{suffix}"]) for mode in ("leak", "burst")
        }
        return ", ".join(
            f"{mode} {_span(v[v < 1], 'g')}" for mode, v in given.items() if (v < 1).any()
        )

    def some(chosen: "pd.Series[bool]") -> str:
        return counted(chosen.sum(), "joint") if chosen.any() else ""

    basis = "present value" if section.budget_basis == "present" else "money spent"
    pairs, within = len(arguments.get("neighbours", ())), section.shared_within
    stated = {
        "Cost of a joint": _span(joints["cost"]),
        "Mobilisation": f"{section.mobilisation_cost:,.10g} in each year with repairs",
        "Shared excavation": f"saves {section.shared_saving:,.10g} for each of "
        f"{counted(pairs, 'pair')} of joints within {within.number:g} {within.unit_text}"
        * bool(section.shared_saving),
        "Cost of a leak": _span(arguments["leak_cost"]) * bool(arguments["leak_cost"].any()),
        "Cost of a burst": _span(arguments["burst_cost"]) * bool(arguments["burst_cost"].any()),
        "Discount rate": f"{100 * section.discount_rate:g} % a year",
        "Budgets": f"{by_year('budget')}, as {basis}",
        "Digs a year, at most": by_year("max_digs")
        * bool(np.isfinite(arguments["max_digs"]).any()),
        "Annual limits for each joint": limits("") or "none",
        "Annual limits for each km": limits("_per_km"),
        "Repairs committed": some(joints["committed"].notna()),
        "Repairs with a given deadline": some(joints["deadline"].notna()),
        "Barred in some year": some(joints["barred"].map(bool).astype(bool)),
        "Objectives": ", ".join(section.objectives),
        "Repair": "removes the joint's risk for the rest of the horizon",
        "Joints that may fail at once": (
            "are repaired in year 0" if section.immediate == "repair" else "are only flagged"
        ),
    }
    if rule_sets:
        stated |= _of_rules(joints, list(rule_sets.values()))
    return {name: text for name, text in stated.items() if text}


def _of_rules(joints: pd.DataFrame, rule_sets: list[RuleSet]) -> dict[str, str]:
    def methods(rules: RuleSet) -> str:
        return listed([_METHODS.get(name) or str(name) for name in rules.methods]) or "none"

    names = "; ".join(f"{rules.name} as of {rules.as_of}" for rules in rule_sets)
    seams, crossings = (
        counted(joints[mark].eq(True).sum(), "joint") for mark in ("seam", "crossing")
    )
    return {
        "Rules": f"{names}. Location class {_span(joints['location_class'])}. Screening only, on "
        "reported sizes grown at the mean rate, without tool tolerance. Clauses for seams and "
        f"crossings apply where the study marks them: a seam on {seams}, a crossing on {crossings}",
        "Failure pressure in the rules": "; ".join(
            f"{rules.name} takes {methods(rules)}" for rules in rule_sets
        ),
    }
