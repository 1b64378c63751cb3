"""The deadlines that repair criteria set."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from decide.screening._forecast import Forecast
from decide.screening._methods import Methods
from decide.screening._places import Answer, Flags, places
from decide.screening._rules import METAL_LOSS, Clause, RuleSet
from decide.tables import describe_rows
from reliability._arrays import Floats, Integers

_NOT_COVERED = ("dent", "crack", "lamination")


@dataclass(frozen=True, eq=False)
class Screening:
    """What the rules say of some anomalies.

    Attributes
    ----------
    found
        A row for each anomaly: its ``joint``; its ``deadline``, or the horizon for none; the
        ``clause``; the year by which that is ``met``; and whether it is met ``by_pressure``.
        ``rule_method``, ``rule_burst_mpa`` and ``rule_fpr`` give the failure pressure at the
        inspection that this clause used, or else the lowest that any used.
    warnings
        What was assumed, and the rows that could need a dig but lack what decides it.
    """

    found: pd.DataFrame
    warnings: tuple[str, ...]


def screen(grown: Forecast, joints: pd.DataFrame, rule_sets: Mapping[str, RuleSet]) -> Screening:
    """Apply to each anomaly the rules of its joint, whose terms are a row of ``joints``."""
    anomalies, horizon = grown.anomalies, grown.depth.shape[1] - 1
    setting = joints.iloc[pd.Index(joints["joint"]).get_indexer(anomalies["joint"])]
    count = len(anomalies)
    kinds = pd.Series(anomalies.get("kind", "corrosion"), anomalies.index, "category")
    where, methods = places(grown, setting), Methods(grown, setting)
    deadline, met = np.full(count, horizon), np.zeros(count, int)
    clauses, method = np.full((2, count), "", object)
    ratio, by_pressure = np.full(count, np.nan), np.zeros(count, bool)
    # By the input that is lacking, the deadline that it might bring.
    doubts: dict[str, Integers] = {}
    for key, rules in rule_sets.items():
        ruled = (setting["rules"] == key).to_numpy()
        for clause in rules.clause:
            answers = [_of_kind(kinds, rules, clause), *_conditions(grown, clause, where)]
            possible = np.all([one.holds | one.unknown for one in answers], axis=0)
            rows = np.flatnonzero(ruled & possible & _in_scope(grown, setting, clause))
            if not len(rows):
                continue
            sure = np.all([one.holds[rows] for one in answers], axis=0)
            fpr, names = grown.fpr[rows], method[rows]
            if clause.uses_pressure:
                fpr, names = methods.ratios(rules, clause, rows)
            due, year = _due(clause, grown, rows, fpr.round(12))
            for answer in answers:
                if answer.lacking and (unsure := ~answer.holds[rows]).any():
                    soonest = doubts.setdefault(answer.lacking, np.full(count, horizon))
                    soonest[rows[unsure]] = np.minimum(soonest[rows[unsure]], due[unsure])
            sooner = sure & (due < deadline[rows])
            if clause.uses_pressure:
                shown = sooner | (sure & ~by_pressure[rows] & ~(fpr[:, 0] >= ratio[rows]))
                ratio[rows[shown]], method[rows[shown]] = fpr[shown, 0], names[shown]
            at = rows[sooner]
            deadline[at], met[at], by_pressure[at] = due[sooner], year[sooner], clause.uses_pressure
            clauses[at] = f"{rules.name}, {clause.name}"
    found = pd.DataFrame(
        {
            "joint": anomalies["joint"].to_numpy(),
            "deadline": deadline,
            "clause": clauses,
            "met": met,
            "by_pressure": by_pressure,
            "rule_method": method,
            "rule_burst_mpa": ratio * grown.pipe["pressure"].to_numpy(float),
            "rule_fpr": ratio,
        }
    )
    of_joint = found.groupby("joint")["deadline"].transform("min").to_numpy()
    cases = {
        "An anomaly may need a dig under the rules, or an earlier one, but Decide does not know "
        f"{lacking}": soonest < of_joint
        for lacking, soonest in doubts.items()
    }
    cases[
        "The rules' failure pressure needs a strength that is not given, so Grade A is assumed, "
        "which may call for many more digs; give [pipe] grade"
    ] = methods.assumed_grade
    cases["The rules are not applied to dents, cracks and laminations, which may need a dig"] = (
        kinds.isin(_NOT_COVERED).to_numpy() & setting["rules"].isin(list(rule_sets)).to_numpy()
    )
    numbers = anomalies["row"].to_numpy()
    warnings = (f"{text}: {describe_rows(numbers[at])}." for text, at in cases.items() if at.any())
    return Screening(found, tuple(warnings))


def earliest_deadlines(found: pd.DataFrame, joints: "pd.Series[str]") -> pd.DataFrame:
    """Each joint's row of ``found`` that is due first, with its position as ``feature``."""
    ranked = found.reset_index(drop=True).rename_axis("feature").reset_index()
    first = ranked.sort_values(["deadline", "rule_fpr"], kind="stable").drop_duplicates("joint")
    return first.set_index("joint").loc[list(joints)].reset_index(drop=True)


def _in_scope(grown: Forecast, setting: pd.DataFrame, clause: Clause) -> Flags:
    """Whether the clause is for this class of location, this pipe and this stress."""
    least, most = grown.stress
    scope: Flags = np.isin(setting["location_class"].to_numpy(), clause.classes)
    if clause.uprated is not None:
        scope &= setting["uprated"].to_numpy(bool) == clause.uprated
    return scope & (most >= clause.stress_from) & (least < clause.stress_under)


def _of_kind(kinds: "pd.Series[str]", rules: RuleSet, clause: Clause) -> Answer:
    if named := clause.kinds or rules.kinds:
        lacking = "what kind of anomaly it is; name that in the listing"
        return Answer(kinds.isin(named).to_numpy(), (kinds == "unknown").to_numpy(), lacking)
    lacking = f"whether {rules.name} covers more than corrosion; give kinds in its file"
    others = kinds.isin([*METAL_LOSS, "unknown"])
    return Answer((kinds == "corrosion").to_numpy(), others.to_numpy(), lacking)


def _conditions(grown: Forecast, clause: Clause, where: Mapping[str, Answer]) -> list[Answer]:
    """Whether each anomaly is at one of the clause's places, and has the sizes that it reads."""
    sizes = ["depth_pct"] * (clause.depth_over >= 0 or clause.uses_pressure)
    sizes += ["length_mm", "wall_mm"] * clause.uses_pressure
    blanks = {name.split("_")[0]: grown.anomalies[name].isna().to_numpy() for name in sizes}
    answers = [Answer(~blank, blank, f"its {name}") for name, blank in blanks.items()]
    if at := [where[place] for place in clause.at]:
        holds = np.any([place.holds for place in at], axis=0)
        possible = holds | np.any([place.unknown for place in at], axis=0)
        answers.append(Answer(holds, possible))
        # Only to say which input is lacking.
        answers += [Answer(holds | ~one.unknown, one.unknown, one.lacking) for one in at]
    return answers


def _due(clause: Clause, grown: Forecast, rows: Integers, fpr: Floats) -> tuple[Integers, Integers]:
    """Each anomaly's last year for repair, or the horizon; and the year its condition is met by."""
    depth, horizon = grown.depth[rows], grown.depth.shape[1] - 1
    if clause.fpr_per_year:
        allowed: Floats = np.clip((fpr[:, 0] - clause.fpr_from) / clause.fpr_per_year, 0, None)
        due = np.where(allowed < min(clause.years, horizon), allowed, horizon).astype(np.int64)
        return due, np.zeros_like(due)
    holds = depth > clause.depth_over + 1e-12
    if clause.uses_pressure:
        holds &= grown.erf(fpr, rows).round(12) > clause.erf_over
        holds &= (fpr < clause.fpr_under) & (fpr <= clause.fpr_at_most)
    year = holds.argmax(axis=1)
    # The time allowed runs from the last whole year before the condition is met. One that is met
    # before the next inspection must not be left to it.
    due = np.minimum(np.maximum(year - 1, 0) + int(clause.years), horizon - 1)
    return np.where(holds.any(axis=1), due, horizon), year
