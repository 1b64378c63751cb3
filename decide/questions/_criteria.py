"""A study's repair criteria, applied to an assessment."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from decide.results import Assessment
from decide.screening import earliest_deadlines, screen
from decide.study._repair_model import RepairTerms
from reliability.evaluator import Limits

_PRESSURES = ["rule_method", "rule_burst_mpa", "rule_fpr"]


class Screened(NamedTuple):
    """An assessment with what the rules add to it, and each joint's deadlines but by its limits.

    ``rules`` names the criteria behind the deadlines ``by_rules``.
    """

    assessment: Assessment
    deadlines: pd.DataFrame
    rules: str = ""


def screened(
    assessment: Assessment, terms: RepairTerms, repair_immediate: bool, settled: Limits | None
) -> Screened:
    """A probability that is still not clear of the limit it was ``settled`` against is over it."""
    horizon, joints = assessment.horizon, terms.joints
    added = joints.loc[~joints["corroded"], ["joint", "distance_m"]]
    in_doubt = np.full(len(joints), horizon)
    if settled:
        doubts = np.logical_or(*settled.in_doubt(assessment.curve))
        doubts[:, 0] &= repair_immediate
        first = np.maximum(doubts.argmax(axis=1) - 1, 0)
        in_doubt[: len(doubts)] = np.where(doubts.any(axis=1), first, horizon)
    assessment = replace(assessment, uncorroded_joints=added)
    deadlines = pd.DataFrame(
        {
            "immediate": np.where(assessment.joints["immediate"] & repair_immediate, 0, horizon),
            "given": joints["deadline"].fillna(horizon).clip(upper=horizon).to_numpy(int),
            "rule": horizon,
            "in_doubt": in_doubt,
        }
    )
    if (grown := assessment.forecast) is None or grown.others is None:
        return Screened(assessment, deadlines)
    corrosion, others = (screen(part, *terms.criteria) for part in (grown, grown.others))
    due = (others.found["deadline"] < horizon) & others.found["joint"].isin(joints["joint"])
    shown = (due | others.found["joint"].isin(added["joint"])).to_numpy()
    found = pd.concat([corrosion.found, others.found[shown]])
    deadlines = deadlines.join(earliest_deadlines(found, joints["joint"]))
    deadlines = deadlines.rename(columns={"deadline": "by_rules"})
    names = " and ".join(rules.name for rules in terms.criteria[1].values())
    if terms.rule_sets:
        deadlines["rule"] = deadlines["by_rules"]
        assessment = replace(
            assessment,
            features=assessment.features.join(corrosion.found[_PRESSURES]),
            warnings=assessment.warnings + corrosion.warnings,
            other_anomalies=_with_deadlines(
                assessment.other_anomalies, grown.others.anomalies["row"], others.found, horizon
            ),
        )
    else:
        names += " on Grade A pipe" * bool(grown.pipe["yield_strength"].isna().any())
        names += ", only to compare with: the study names no rules"
    table = grown.others.anomalies.join(others.found[_PRESSURES * bool(terms.rule_sets)])
    return Screened(replace(assessment, others_to_dig=table[shown]), deadlines, names)


def _with_deadlines(
    anomalies: pd.DataFrame, rows: "pd.Series[int]", found: pd.DataFrame, horizon: int
) -> pd.DataFrame:
    """``found`` is what the rules say of the anomalies in these rows of the listing."""
    due = found.set_index(rows).query(f"deadline < {horizon}").reindex(anomalies["row"])
    return anomalies.assign(
        deadline=due["deadline"].astype("Int64").array, clause=due["clause"].fillna("").to_numpy()
    )
