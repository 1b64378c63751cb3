"""The deadlines that repair criteria set."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from decide.screening._forecast import Forecast
from decide.screening._rules import Clause, RuleSet
from reliability._arrays import Floats, Integers

#: A feature this near a girth weld, in metres, counts as at it.
_AT_WELD = 0.025


def rule_deadlines(
    features: pd.DataFrame,
    grown: Forecast,
    joints: pd.DataFrame,
    rule_sets: Mapping[str, RuleSet],
) -> pd.DataFrame:
    """The earliest deadline that its rules give each joint.

    ``joints`` has ``joint``, ``rules``, ``location_class``, ``crossing`` and ``seam``. The answer
    has a row for each: the ``deadline``, or the horizon for none; the ``clause``; the position of
    the ``feature``; and the year by which the condition is ``met``.
    """
    horizon = grown.depth.shape[1] - 1
    position = pd.Index(joints["joint"]).get_indexer(features["joint"])
    setting = joints.iloc[position]
    places = _places(features, setting)
    deadline, met = np.full(len(features), horizon), np.zeros(len(features), int)
    clauses = np.full(len(features), "", object)
    for key, rules in rule_sets.items():
        for clause in rules.clause:
            applies = (setting["rules"] == key) & setting["location_class"].isin(clause.classes)
            # Without SMYS, every clause applies that the true stress might fall under.
            applies &= (grown.stress >= clause.stress_from) | ~grown.smys_known
            applies &= grown.stress < clause.stress_under
            if clause.at:
                applies &= np.any([places[place] for place in clause.at], axis=0)
            due, year = _due(clause, grown)
            sooner = applies.to_numpy() & (due < deadline)
            deadline[sooner], met[sooner] = due[sooner], year[sooner]
            clauses[sooner] = f"{rules.name}, {clause.name}"
    order = np.lexsort((grown.fpr[:, 0], deadline, position))
    first = order[np.searchsorted(position[order], np.arange(len(joints)))]
    columns = {"deadline": deadline[first], "clause": clauses[first], "met": met[first]}
    return pd.DataFrame({**columns, "feature": first})


def _places(features: pd.DataFrame, setting: pd.DataFrame) -> dict[str, NDArray[np.bool_]]:
    start = features["weld_distance_m"].to_numpy(float)
    length = features["length_mm"].to_numpy(float)
    room = features["joint_length_m"].to_numpy(float) - start - length / 1000
    # General corrosion is at least three walls, and 30 mm, each way; an unknown width may be.
    extent = np.fmin(length, features["width_mm"].to_numpy(float))
    return {
        "girth-weld": np.fmin(start, room) <= _AT_WELD,
        "crossing": setting["crossing"].to_numpy(bool),
        "seam": setting["seam"].to_numpy(bool),
        "general": extent >= 3 * np.maximum(features["wall_mm"].to_numpy(float), 10),
    }


def _due(clause: Clause, grown: Forecast) -> tuple[Integers, Integers]:
    """Each feature's last year for repair, or the horizon; and the year its condition is met by."""
    horizon = grown.depth.shape[1] - 1
    if clause.fpr_per_year:
        allowed: Floats = np.clip(
            (grown.fpr[:, 0] - clause.fpr_from) / clause.fpr_per_year, 0, None
        )
        due = np.where(allowed < min(clause.years, horizon), allowed, horizon).astype(np.int64)
        return due, np.zeros_like(due)
    holds = (grown.depth > clause.depth_over + 1e-12) & (grown.erf(grown.fpr) > clause.erf_over)
    holds &= (grown.fpr < clause.fpr_under) & (grown.fpr <= clause.fpr_at_most)
    year = holds.argmax(axis=1)
    # The time allowed runs from the last whole year before the condition is met. One that is met
    # before the next inspection must not be left to it.
    due = np.minimum(np.maximum(year - 1, 0) + int(clause.years), horizon - 1)
    return np.where(holds.any(axis=1), due, horizon), year
