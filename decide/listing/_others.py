"""The anomalies that are not corrosion, as a table."""

import numpy as np

from decide.listing._columns import Column
from decide.listing._depth import per_cent_deep
from decide.listing._kinds import Kinds
from decide.listing._labels import Kind, map_remarks, parts_of, subject_of
from decide.listing._meanings import header_words
from decide.listing._values import Flags, Floats, Texts, map_texts, read_column
from decide.tables import BLANKS, Table

_ANOMALIES = (Kind.DENT, Kind.MANUFACTURING, Kind.OTHER_ANOMALY)
# The first that matches holds. A dent comes first because its depth may be a share of diameter.
_KINDS = {term: term for term in ("dent", "crack", "gouge", "lamination")}
_KINDS |= dict.fromkeys(("weld_anomaly", "weld", "seam"), "weld")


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
    subject = subject_of(parts_of(label))
    return next((name for term, name in _KINDS.items() if term in subject), "other")


def depths_of_others(table: Table, columns: list[Column], wall_mm: Floats) -> Floats:
    """Per cent of wall. A cell that is in doubt is NaN, and never an error."""
    depth = np.full(len(table.rows), np.nan)
    for column in columns:
        values = read_column(table, column, np.zeros(len(depth), bool), limits=True)
        percent = per_cent_deep(column, values, wall_mm)
        # Under 1 % is a filler, or a fraction of the wall in a column of per cent.
        depth = np.where(np.isnan(depth) & (percent >= 1) & (percent <= 100), percent, depth)
    return depth


def listed_depths(table: Table, columns: list[Column], rows: Flags) -> Texts:
    """These rows' depths as the listing writes them, since a dent's is no share of the wall."""
    depths, read = np.full(len(rows), "", object), [column.header for column in columns]
    of_dents = [
        header
        for header in table.headers
        if {"dent", "depth"} <= header_words(header) and header not in read
    ]
    for header in (*of_dents, *read) if rows.any() else ():
        at = np.flatnonzero(rows & (depths == ""))
        depths[at] = [
            f"{header}: {text}" if text.lower() not in BLANKS and text else ""
            for text in table.texts(header)[at]
        ]
    return depths


def read_remarks(*remarks: Texts) -> tuple[Flags, Flags]:
    """Whether each row's labels or comments put it on a seam weld, and call it repaired."""

    def says(text: str) -> int:
        parts = [part.terms for part in parts_of(text, "|,;")]
        on_seam = any("seam" in terms and "not" not in terms for terms in parts)
        return on_seam + 2 * any("repaired" in terms for terms in parts)

    said = np.bitwise_or.reduce(
        [map_remarks(texts, ("seam", "repaired"), says, 0) for texts in remarks]
    )
    return said & 1 > 0, said & 2 > 0
