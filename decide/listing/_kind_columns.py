"""Which columns say what a row is, by their values as well as their headers."""

from dataclasses import dataclass

import numpy as np

from decide.listing._columns import Column, Columns, unread_headers
from decide.listing._labels import ANOMALIES, Kind, read_label, read_remark
from decide.listing._meanings import MEANINGS, fit, header_words
from decide.listing._sides import side_of
from decide.listing._values import Flags, has_words, sample, text_counts
from decide.tables import Table

# A change of wall may have its value in the column of depths.
_SIZED = (*ANOMALIES, Kind.CHANGE)
# A column with one of these is about another row, or another time.
_ELSEWHERE = {"nearest", "upstream", "downstream", "reference", "seam", "joint"}
_ELSEWHERE |= MEANINGS["kind"].never - {"category", "class"}


@dataclass(frozen=True)
class KindColumns:
    """Headers, from the most authority to the least."""

    #: Identification, acronym and feature type.
    stated: list[str]
    #: The dimension class tells the shape of any metal loss, whatever caused it.
    classes: list[str]
    #: Free text settles only what the kind leaves open.
    described: list[str]
    comments: list[str]
    #: Whether ``stated`` is a comment, or was found by its values alone.
    by_values: bool = False


def find_kind_columns(
    table: Table, columns: Columns, sized: Flags, search: bool, warnings: list[str]
) -> KindColumns:
    """Columns that are found by their values are added to ``columns``, if ``search`` allows."""
    named, described, comments = (
        [column.header for column in columns.get(meaning, [])]
        for meaning in ("kind", "description", "comment")
    )
    if not search:
        return KindColumns(named, [], described, comments if named else [])
    few = sample(table, sized)
    for header in [each for each in named if _holds_sides(few, each)]:
        named.remove(header)
        columns.setdefault("side", [Column(header, "")])
    unread = [
        header
        for header in unread_headers(table, columns)
        if not header_words(header) & _ELSEWHERE and _share_of_anomalies(few, header) >= 0.5
    ]
    classes = [each for each in named + unread if _is_class(few, each, each in named)]
    stated = [each for each in named if each not in classes]
    unread = [each for each in unread if each not in classes]
    if classes and not stated:
        stated = [header for header in described if fit(MEANINGS["kind"], header)]
    by_values = False
    if not any(read_label(text).term for header in stated for text in text_counts(few, header)):
        free = unread + ([] if not stated else described) + comments
        if found := [each for each in free if _tells_apart(table, each, sized)][:1]:
            stated, by_values = found, True
    elif causes := [each for each in unread if _holds_causes(few, each)]:
        stated += causes
    warnings += [
        f"'{header}' was taken as the kind, from its values. If it is not, set "
        "[listing] columns.kind."
        for header in stated
        if not fit(MEANINGS["kind"], header)
    ]
    described = [each for each in described + unread if each not in stated]
    if not stated:
        # Alone, a class that the header names is the kind. Otherwise it is only a remark.
        stated, classes = [each for each in classes if each in named], []
    for meaning, headers in (("kind", stated + classes), ("description", described)):
        columns.pop(meaning, None)
        columns |= {meaning: [Column(header, "") for header in headers]} if headers else {}
    comments = [each for each in comments if each not in stated]
    return KindColumns(stated, classes, described, comments, by_values)


def authority(header: str) -> int:
    """The least is the highest."""
    terms = header_words(header)
    return 0 if "identification" in terms else 1 if terms & {"acronym", "sub"} else 2


def _holds_sides(table: Table, header: str) -> bool:
    texts = text_counts(table, header)
    return bool(texts) and all(side_of(t) and not read_label(t).term for t in texts)


def _share_of_anomalies(table: Table, header: str) -> float:
    """Of the cells that are filled, the share that name an anomaly."""
    counts = text_counts(table, header)
    labels = ((read_label(text), count) for text, count in counts.items() if has_words(text))
    named = sum(count for label, count in labels if label.kind in _SIZED)
    return named / max(sum(counts.values()), 1)


def _holds_causes(table: Table, header: str) -> bool:
    """Whether every cell is a kind and no more, and corrosion is among them."""
    labels = [read_label(text) for text in text_counts(table, header)]
    return all(e.is_plain for e in labels) and any(e.term == "corrosion" for e in labels)


def _is_class(table: Table, header: str, named: bool) -> bool:
    terms = {read_label(text).term for text in text_counts(table, header)}
    if named:
        return bool(header_words(header) & {"class", "classification"}) and "shape" in terms
    return terms - {""} == {"shape"}


def _tells_apart(table: Table, header: str, sized: Flags) -> bool:
    """Whether most rows with a depth have a kind here, and some row is not corrosion."""
    few = sample(table, sized)
    counts = text_counts(few, header)
    named = sum(count for text, count in counts.items() if read_remark(text).kind in _SIZED)
    if 2 * named < max(len(few.rows), 1):
        return False
    texts = text_counts(sample(table, np.ones_like(sized)), header) | counts
    kinds = {label.kind for label in map(read_remark, texts) if label.is_plain}
    return bool(kinds - {Kind.CORROSION, Kind.UNKNOWN})
