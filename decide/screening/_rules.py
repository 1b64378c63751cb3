"""Repair criteria, kept as dated data, and the deadlines that they set."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import Field

from decide.screening._forecast import Forecast
from decide.study._document import read_document
from decide.study._fields import Section, number, validate, whole_number
from reliability._arrays import Floats, Integers

_FOLDER = Path(__file__).with_name("rules")
#: The files of the rule sets that come with Decide.
RULE_SETS = {
    f"49 CFR {number}": _FOLDER / f"49-cfr-{number}.toml"
    for number in ("192.933", "192.714", "195.452")
}

#: A feature this near a girth weld, in metres, counts as at it.
_AT_WELD = 0.025

Ratio = Annotated[float, number(0, 100)]


class Clause(Section):
    """A condition, and the years allowed once it is met. Every key that is given must hold."""

    name: str
    years: Annotated[float, number(0, 200)] = 0.0
    depth_over: Annotated[float, number(0, 1)] = -math.inf
    fpr_under: Ratio = math.inf
    fpr_at_most: Ratio = math.inf
    erf_over: Ratio = -math.inf
    classes: list[Annotated[int, whole_number(1, 4)]] = Field(default_factory=lambda: [1, 2, 3, 4])
    at: list[Literal["girth-weld", "crossing", "seam", "general"]] = Field(default_factory=list)
    stress_from: Ratio = 0.0
    stress_under: Ratio = math.inf
    #: With this, the time allowed is the ratio's excess over ``fpr_from`` divided by it, if that
    #: is under ``years``. It counts from the inspection, and the feature is not grown.
    fpr_per_year: Annotated[float | None, number(1e-6, 100)] = None
    fpr_from: Ratio = 1.1


class RuleSet(Section):
    """A rule's criteria, and the date of the text that they were read from."""

    format: int
    name: str
    as_of: str
    reassess_within: Annotated[float, number(0, 200)] = math.inf
    clause: list[Clause]

    @staticmethod
    def read(path: Path) -> "RuleSet":
        return validate(RuleSet, read_document(path))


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
    setting, places = joints.iloc[position], _places(features, joints.iloc[position])
    deadline, met = np.full(len(features), horizon), np.zeros(len(features), int)
    clauses = np.full(len(features), "", object)
    stress = np.nan_to_num(grown.stress, nan=1.0)
    for key, rules in rule_sets.items():
        for clause in rules.clause:
            applies = (setting["rules"] == key) & setting["location_class"].isin(clause.classes)
            applies &= (stress >= clause.stress_from) & (stress < clause.stress_under)
            applies &= np.any([places[place] for place in clause.at], axis=0) if clause.at else True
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
    room = (
        features["joint_length_m"].to_numpy(float) - start - features["length_mm"].to_numpy() / 1000
    )
    # General corrosion is at least three walls, and 30 mm, each way; an unknown width may be.
    extent = np.fmin(features["length_mm"].to_numpy(float), features["width_mm"].to_numpy(float))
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
        return due, 0 * due
    holds = (grown.depth > clause.depth_over + 1e-12) & (grown.erf(grown.fpr) > clause.erf_over)
    holds &= (grown.fpr < clause.fpr_under) & (grown.fpr <= clause.fpr_at_most)
    year = holds.argmax(axis=1)
    # The time allowed runs from the last whole year before the condition is met. One that is met
    # before the next inspection must not be left to it.
    due = np.minimum(np.maximum(year - 1, 0) + int(clause.years), horizon - 1)
    return np.where(holds.any(axis=1), due, horizon), year
