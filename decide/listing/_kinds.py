"""What each row of a listing is: corrosion, a weld, the end of a sleeve or something else.

A row is corrosion only on evidence, and is set aside only on evidence.
"""

from collections.abc import Mapping, Sequence
from enum import IntEnum

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from decide._errors import InputError
from decide._toml import toml_value
from decide.listing._columns import Columns, find_header, likely_columns
from decide.listing._filters import Filter, passing
from decide.listing._kind_columns import KindColumns, authority, find_kind_columns
from decide.listing._labels import (
    ANOMALIES,
    ANOMALY_TERMS,
    METAL_LOSS,
    REPAIR_EDGES,
    Kind,
    Label,
    map_remarks,
    parts_of,
    read_label,
    read_remark,
    repair_kind,
    subject_of,
)
from decide.listing._values import Flags, Texts, distinct_rows, has_value, map_texts
from decide.tables import Table, describe_rows

Kinds = NDArray[np.int8]

_KEY = "[listing] rows"
_MARKS = {"welds": Kind.WELD, "changes": Kind.CHANGE}


class _Note(IntEnum):
    NONE = 0
    SET_ASIDE = 1
    ASSESSED = 2


_NOTES = {
    _Note.SET_ASIDE: "Set aside on the word of a description or comment",
    _Note.ASSESSED: "Assessed as corrosion, although a description or comment names another kind",
}


def classify(
    table: Table,
    columns: Columns,
    marks: Mapping[str, Filter],
    search: bool,
    warnings: list[str],
) -> tuple[Kinds, Texts, InputError | None]:
    """The kind and the label of every row, and the fault if some are in doubt.

    ``marks`` holds the study's filters ``rows``, ``welds`` and ``changes``, which have the say.
    ``search`` allows columns of kinds to be found by their values.
    """
    sized = has_value(table, likely_columns(table, columns, "depth"))
    filtered = [find_header(table, name, _KEY) for name in marks.get("rows", {})]
    sources = find_kind_columns(table, columns, sized, search, [] if filtered else warnings)
    of_welds = [find_header(table, name, "[listing] welds") for name in marks.get("welds", {})]
    if not sources.stated and (headers := filtered or of_welds * search):
        sources = KindColumns(headers, [], sources.described, [])
    kinds, labels, notes = _read_kinds(table, sources, sized)
    if not sources.stated:
        long = has_value(table, columns.get("length", []))
        kinds[(kinds == Kind.UNKNOWN) & (labels == "") & long] = Kind.CORROSION
    marked = _apply_marks(table, kinds, marks, warnings)
    if not sources.stated and not sources.described and (bare := kinds == Kind.UNKNOWN).any():
        warnings.append(f"Set aside, with no depth or length: {describe_rows(table.rows[bare])}.")

    unknown = sized & (kinds == Kind.UNKNOWN)
    if unknown.any() and not (filtered and (kinds == Kind.CORROSION).any()):
        return kinds, labels, _doubt(table, filtered or sources.stated, kinds, labels, unknown)
    for note, words in _NOTES.items():
        if not filtered and (noted := (notes == note) & ~marked).any():
            warnings.append(
                f"{words}: {describe_rows(table.rows[noted])}. If that is wrong, set {_KEY}."
            )
    rest = np.flatnonzero((kinds != Kind.CORROSION) & (kinds != Kind.CHANGE) & ~marked)
    unread = rest[_needs_a_look(kinds[rest], labels[rest], sized[rest])]
    warnings += _unread_warnings(table.rows[unread], labels[unread])
    return kinds, labels, None


def _read_kinds(table: Table, sources: KindColumns, sized: Flags) -> tuple[Kinds, Texts, Kinds]:
    """Each row's kind, label and note."""
    headers = sources.stated + sources.classes
    ranks = [authority(header) for header in sources.stated]
    read = read_remark if sources.by_values else read_label
    codes, rows = distinct_rows(table, headers + sources.described, sized)
    outcomes = []
    for *cells, has_depth in rows:
        stated = [read(cell) for cell in cells[: len(ranks)]]
        classes = [read_label(cell) for cell in cells[len(ranks) : len(headers)]]
        described = [read_remark(cell) for cell in cells[len(headers) :]]
        kind = _stated_kind(stated, ranks, classes)
        settled, note = _with_description(kind, stated, described, bool(has_depth))
        if sources.by_values and kind in ANOMALIES[1:] and not stated[0].is_plain:
            # In a comment, "dent" among strange words may be what the row is, or what it is near.
            settled = Kind.UNKNOWN if has_depth else kind
        # A dent with a dimension class has metal loss.
        told = kind != Kind.DENT and any(label.is_known for label in stated)
        shown = cells[: len(ranks if told else headers)] if headers and settled == kind else cells
        by_class = all(each.is_plain for each in stated) and any(c.is_known for c in classes)
        last = next(c.kind for c in classes if c.is_known) if by_class else Kind.UNKNOWN
        outcomes.append((settled, " | ".join(filter(None, shown)), note, last))
    kinds, labels, notes, by_classes = (
        np.array([outcome[at] for outcome in outcomes], dtype=dtype)[codes]
        for at, dtype in enumerate((np.int8, object, np.int8, np.int8))
    )
    _settle_by_comments(table, sources, sized, kinds, labels, notes)
    # A dimension class shows metal loss, so it counts only where nothing has named the cause.
    kinds = np.where(kinds == Kind.UNKNOWN, by_classes, kinds)
    if not sources.stated:
        # With no column of kinds, whatever has a depth and is no other anomaly is corrosion.
        kinds[sized & ~np.isin(kinds, ANOMALIES)] = Kind.CORROSION
    return kinds, labels, notes


def _stated_kind(stated: list[Label], ranks: list[int], classes: list[Label]) -> Kind:
    """A cause outranks "metal loss", which outranks a weld or a component."""
    ranked = [stated[at] for at in np.argsort(ranks, kind="stable")] if stated[1:] else stated
    for label in ranked + classes:
        if label.names_cause or label.term == "device":
            return label.kind
    if anomaly := next((label for label in ranked if label.kind in ANOMALIES), None):
        return anomaly.kind
    if repair := repair_kind(subject_of(stated)):
        return repair
    if known := [label for label in stated if label.is_known]:
        is_anomaly = any(label.term == "anomaly" for label in stated)
        if any(label.kind == Kind.WELD for label in known) and known[0].term != "attachment":
            return Kind.UNKNOWN if is_anomaly else Kind.WELD
        return Kind.UNKNOWN if is_anomaly else known[0].kind
    return Kind.UNKNOWN


def _with_description(
    kind: Kind, stated: list[Label], described: list[Label], has_depth: bool
) -> tuple[Kind, _Note]:
    if kind == Kind.CORROSION:
        # "Metal loss" leaves its cause open, and a description that is only a cause settles that.
        is_open = not any(label.names_cause for label in stated)
        is_open &= not any(label.term == "corrosion" for label in described)
        if is_open and any(d.kind == Kind.MANUFACTURING and d.is_plain for d in described):
            return Kind.MANUFACTURING, _Note.SET_ASIDE
        other = any(d.kind in ANOMALIES[1:] and d.is_plain for d in described)
        return kind, _Note.ASSESSED if other else _Note.NONE
    if kind in ANOMALIES or not described:
        return kind, _Note.NONE
    said = _stated_kind(described, [0] * len(described), [])
    repair = repair_kind(subject_of(stated + described))
    if repair in REPAIR_EDGES and said not in ANOMALIES:
        return Kind(repair), _Note.NONE
    if kind != Kind.UNKNOWN:
        return kind, _Note.NONE
    elsewhere = said != Kind.CORROSION and "nearby" in subject_of(described)
    if has_depth and (said not in ANOMALIES or elsewhere):
        # What has a depth may be described by where it is: "Girth weld", "Dent nearby".
        return kind, _Note.NONE
    if has_depth and said != Kind.CORROSION and not all(d.is_plain for d in described if d.term):
        return said, _Note.SET_ASIDE
    return said, _Note.NONE


def _settle_by_comments(
    table: Table, sources: KindColumns, sized: Flags, kinds: Kinds, labels: Texts, notes: Kinds
) -> None:
    """A comment counts only where nothing else says what a row with a depth is."""
    for header in sources.comments:
        texts = table.texts(header)
        said = map_remarks(texts, ANOMALY_TERMS, _kind_in_comment, Kind.UNKNOWN)
        notes[(kinds == Kind.CORROSION) & np.isin(said, ANOMALIES[1:])] = _Note.ASSESSED
        rows = np.flatnonzero(sized & (kinds == Kind.UNKNOWN))
        texts, said = texts[rows], said[rows]
        notes[rows[said < 0]] = _Note.ASSESSED
        sure = np.isin(said, ANOMALIES)
        kinds[rows[sure]] = said[sure]
        notes[rows[sure & (said != Kind.CORROSION)]] = _Note.SET_ASIDE
        before = labels[rows[sure]]
        labels[rows[sure]] = np.where(before == "", "", before + " | ") + texts[sure]


def _kind_in_comment(text: str) -> int:
    """Negative where it names another kind than corrosion, but among other words."""
    label = read_remark(text)
    sure = label.is_plain and "possible" not in label.subject
    return -1 if label.kind in ANOMALIES[1:] and not sure else label.kind


def _apply_marks(
    table: Table, kinds: Kinds, marks: Mapping[str, Filter], warnings: list[str]
) -> Flags:
    """Give ``kinds`` what the study says. Returns the rows that it names."""
    marked = np.zeros(len(kinds), bool)
    for name, kind in ({"rows": Kind.CORROSION} | _MARKS).items():
        if not marks.get(name):
            continue
        key = f"[listing] {name}"
        chosen = passing(table, marks[name], key, warnings)
        if (twice := chosen & marked & (kinds != Kind.WELD)).any():
            cause = f"The row passes both {_KEY} and {key}"
            place = f"row {table.rows[twice.argmax()]}"
            raise InputError(table.file, place, cause, "List each value under one key only.")
        kinds[kinds == kind] = Kind.UNKNOWN
        kinds[chosen & ~marked] = kind
        marked |= chosen
    return marked


def _doubt(
    table: Table, headers: Sequence[str], kinds: Kinds, labels: Texts, unknown: Flags
) -> InputError:
    corrosion = kinds == Kind.CORROSION
    named = ", ".join(
        f"'{label[:60]}'" if label else "a blank" for label in pd.unique(labels[unknown])[:8]
    )
    cause = f"Rows with a depth are of an unknown kind, which may be corrosion or not: {named}"
    if not corrosion.any():
        cause = f"No row is marked as corrosion, yet these kinds have a depth: {named}"
    # The column that best parts the rows in doubt from the rest.
    texts = {header: table.texts(header) for header in headers}
    header = min(texts, key=lambda h: len(set(texts[h][unknown]) & set(texts[h][~unknown])))
    values = toml_value([*pd.unique(texts[header][corrosion])[:20], "..."])
    return table.error(
        unknown,
        header,
        cause,
        f"List all the values that mean corrosion, as in {_KEY} = "
        f"{{ {toml_value(header)} = {values} }}, or add the words to a [listing] vocabulary; "
        'or, if the column holds no kinds, set [listing] columns = { kind = "" }.',
    )


def _needs_a_look(kinds: Kinds, labels: Texts, sized: Flags) -> Flags:
    """Of rows that are not corrosion, those that may still weaken the pipe."""

    def mentions(terms: frozenset[str]) -> Flags:
        return map_texts(labels, lambda t: any(p.terms & terms for p in parts_of(t)), np.bool_)

    hides_metal_loss = mentions(METAL_LOSS | {"gouge", "crack"})
    # A manufacturing anomaly has a depth as a matter of course, and so has a plain dent.
    expected = (kinds == Kind.MANUFACTURING) & ~mentions(frozenset({"corrosion"}))
    expected |= (kinds == Kind.DENT) & ~hides_metal_loss
    return np.asarray((sized | hides_metal_loss) & ~expected)


def _unread_warnings(rows: NDArray[np.int64], labels: Texts) -> list[str]:
    names = list(pd.unique(labels))
    groups = {f"'{name}'" if name else "no type": labels == name for name in names[:10]}
    if len(names) > 10:
        groups["other types"] = ~np.any(list(groups.values()), axis=0)
    return [
        f"Not assessed as corrosion: {chosen.sum():,} with {name}, in "
        f"{describe_rows(rows[chosen])}. Have them assessed by other means, or include them "
        f"with {_KEY}, which must then list every type that is corrosion."
        for name, chosen in groups.items()
    ]
