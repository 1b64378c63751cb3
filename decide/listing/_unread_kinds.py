"""Signs that a listing with no column of kinds holds more than corrosion."""

import re

import numpy as np

from decide._errors import InputError
from decide._toml import toml_value
from decide.listing._columns import Columns, unread_headers
from decide.listing._labels import (
    ANOMALIES,
    ANOMALY_TERMS,
    Kind,
    map_remarks,
    read_label,
    whole_cell,
)
from decide.listing._meanings import header_words, is_known_unit
from decide.listing._oversights import could_be_kind
from decide.listing._values import Flags, map_texts, sample, text_counts
from decide.tables import Table


def unread_kinds(table: Table, columns: Columns, corrosion: Flags) -> InputError | None:
    """The fault, if an unread column puts in doubt the rows that were taken for ``corrosion``."""
    few, rest = sample(table, corrosion), sample(table, ~corrosion)
    for header in unread_headers(table, columns):
        if (doubted := _flagged(table, few, header, corrosion)).any():
            cause = "This column of flags says that a row with a depth may not be corrosion"
            values = list(dict.fromkeys(table.texts(header)[corrosion & ~doubted]))[:20]
        elif _parts_like_kinds(few, rest, header):
            doubted, values = corrosion, []
            named = ", ".join(f"'{text[:60]}'" for text in list(text_counts(few, header))[:8])
            cause = f"This column seems to hold kinds, which may be corrosion or not: {named}"
        else:
            continue
        return table.error(
            doubted,
            header,
            cause,
            "List all the values that mean corrosion, as in [listing] rows = "
            f"{{ {toml_value(header)} = {toml_value(values or ['...'])} }}; or, if every row with "
            'a depth is corrosion, set [listing] columns = { kind = "" }.',
        )
    # A description or comment is read as its own row's kind.
    own = [column.header for name in ("description", "comment") for column in columns.get(name, [])]
    return None if table.headers[0] in own else _heading(table, corrosion)


def _heading(table: Table, corrosion: Flags) -> InputError | None:
    """A report may list its dents under a row that says only "Dents"."""
    header, rows = table.headers[0], np.flatnonzero(~corrosion)
    rows = rows[rows < np.flatnonzero(corrosion).max(initial=0)]
    if not len(rows):
        return None
    said = map_remarks(table.texts(header)[rows], ANOMALY_TERMS, _names_another_kind, 0)
    headings = np.zeros_like(corrosion)
    headings[rows[said > 0]] = True
    if not headings.any():
        return None
    text = table.texts(header)[headings.argmax()][:60]
    return table.error(
        headings,
        header,
        f"'{text}' may head rows that are not corrosion",
        "Add a column that gives each row's kind; or, if every row with a depth is corrosion, set "
        '[listing] columns = { kind = "" }.',
    )


def _names_another_kind(text: str) -> bool:
    return read_label(text).kind in ANOMALIES[1:]


def _flagged(table: Table, few: Table, header: str, corrosion: Flags) -> Flags:
    """The rows with a yes under a header such as "Dent", or without one under "Corrosion"."""
    label = read_label(re.sub(r"\(.*\)|\w+/\w+$", "", header))  # Without "(Y/N)".
    is_flag = label.kind in ANOMALIES and label.term not in ("cluster", "shape")
    is_size = is_known_unit(table.unit(header)) or "depth" in header_words(header)
    if not is_flag or is_size or {"internal", "external"} & label.terms:
        return np.zeros_like(corrosion)
    if not {whole_cell(text) for text in text_counts(few, header)} <= {("yes",), ("no",)}:
        return np.zeros_like(corrosion)
    yes = map_texts(table.texts(header), lambda text: whole_cell(text) == ("yes",), np.bool_)
    if label.kind == Kind.CORROSION:
        # "Corrosion growth" or "Active corrosion" flags something else.
        return corrosion & ~yes & yes.any() & label.is_plain
    return corrosion & yes & label.terms.isdisjoint({"place", "nearby"})


def _parts_like_kinds(few: Table, rest: Table, header: str) -> bool:
    """Whether the rows with a depth have several words there, and the other rows have others."""
    ours, theirs = text_counts(few, header), text_counts(rest, header)
    shared = sum(count for text, count in theirs.items() if text in ours)
    is_full = len(ours) > 1 and ours.total() == len(few.rows)
    return is_full and 2 * shared < theirs.total() and could_be_kind(few, header, alone=True)
