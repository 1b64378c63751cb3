"""The anomalies that are not corrosion, as a table."""

import re

import numpy as np

from decide.listing._columns import Column
from decide.listing._kinds import Kind, Kinds, has_word, label_words, subject_of
from decide.listing._values import Flags, Floats, Texts, map_texts, read_column
from decide.tables import Table

_ANOMALIES = (Kind.DENT, Kind.MANUFACTURING, Kind.OTHER_ANOMALY)
# The first that matches holds. A dent comes first because its depth may be a share of diameter.
_KINDS = {
    "dent": r"dents?|denp|denk",
    "crack": r"crack\w*|scc|swcr|gwcr|crac",
    "gouge": r"goug\w*|gocl|grooves?",
    "lamination": r"lami(nation)?",
    "weld": r"(girth ?)?weld|seam|gwd?|gwan|lwan|swan",
}
_SEAM = r"seam|sswc|long(itudinal)? weld|lwan|swan"


def kinds_of_others(kinds: Kinds, labels: Texts, depth: Floats) -> Texts:
    """Each row's kind as ``Listing.other_anomalies`` names it; "" if it has no place there."""
    names = np.full(len(kinds), "", object)
    names[(kinds != Kind.CORROSION) & ~np.isnan(depth)] = "unknown"
    named = np.isin(kinds, _ANOMALIES)
    names[named] = map_texts(labels[named], _kind_of_other, np.object_)
    names[(kinds == Kind.MANUFACTURING) & (names != "lamination")] = "mill"
    names[kinds == Kind.DENT] = "dent"
    return names


def _kind_of_other(label: str) -> str:
    subject = subject_of(label)
    return next((name for name, words in _KINDS.items() if has_word(words, subject)), "other")


def depths_of_others(table: Table, columns: list[Column], wall_mm: Floats) -> Floats:
    """Per cent of wall. A cell that is in doubt is NaN, and never an error."""
    depth = np.full(len(table.rows), np.nan)
    for column in columns:
        values = read_column(table, column, np.zeros(len(depth), bool), limits=True)
        with np.errstate(over="ignore"):
            percent = np.round(100 * (values if column.is_share else values / wall_mm), 10)
        # Under 1 % is a filler, or a fraction of the wall in a column of per cent.
        depth = np.where(np.isnan(depth) & (percent >= 1) & (percent <= 100), percent, depth)
    return depth


def on_seam(remarks: Texts) -> Flags:
    """Whether each row's label or comment puts it on or along a seam weld."""

    def says(text: str) -> bool:
        parts = map(label_words, re.split(r"[|,;]", text))
        return any(has_word(_SEAM, p) and not re.search(r"\b(not?|off|away)\b", p) for p in parts)

    return map_texts(remarks, says, np.bool_)
