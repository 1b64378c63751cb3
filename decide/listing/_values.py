"""Cells as checked quantities in mm, MPa and walls."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from decide._plausible import PLAUSIBLE
from decide.listing._columns import Column, Columns, factor, how_to_state
from decide.tables import BLANKS, Table, describe_rows

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Texts = NDArray[np.object_]
Scalar = TypeVar("Scalar", bound=np.generic)

#: Like a depth, these may be given as <10. See `check_censored`.
SIZES = ("length", "width")

_SAMPLE = 5000
_UNIT_NAMES = {"mpa": "MPa", "mpag": "MPa", "kpa": "kPa", "kpag": "kPa", '"': "in", "'": "ft"}


def map_texts(
    texts: Texts, function: Callable[[str], object], dtype: type[Scalar]
) -> NDArray[Scalar]:
    """Apply a function once to each different text."""
    codes, distinct = pd.factorize(texts)
    return np.array([function(text) for text in distinct], dtype=dtype)[codes]


def distinct_rows(
    table: Table, headers: Sequence[str], *flags: Flags
) -> tuple[NDArray[np.intp], list[tuple[Any, ...]]]:
    """Each different combination of these columns and flags, and which of them each row has."""
    codes = np.zeros(len(table.rows), np.intp)
    columns = [*map(table.texts, headers), *flags]
    for column in columns:
        own, values = pd.factorize(column)
        codes = pd.factorize(codes * len(values) + own)[0]
    example = np.zeros(codes.max(initial=-1) + 1, np.intp)
    example[codes] = np.arange(len(codes))
    return codes, list(zip(*(column[example] for column in columns), strict=True))


def joined_texts(table: Table, headers: Sequence[str]) -> Texts:
    if len(headers) < 2:
        return table.texts(headers[0]) if headers else np.full(len(table.rows), "", dtype=object)
    codes, rows = distinct_rows(table, headers)
    return np.array([" | ".join(filter(None, row)) for row in rows], dtype=object)[codes]


def sample(table: Table, rows: Flags) -> Table:
    """Enough of these rows, from all along the table, to judge a column by."""
    places = np.flatnonzero(rows)
    if len(places) > _SAMPLE:
        # Not at equal steps, which could fall in with a pattern of the rows.
        places = np.random.default_rng(0).choice(places, _SAMPLE, replace=False)
    chosen = np.zeros(len(rows), bool)
    chosen[places] = True
    return table.where(chosen)


def text_counts(table: Table, header: str) -> Counter[str]:
    """How often each text is in a column, but for blanks."""
    counts = Counter(table.texts(header))
    return Counter({text: n for text, n in counts.items() if text and text.lower() not in BLANKS})


def has_words(text: str) -> bool:
    return any(map(str.isalpha, text))


def has_value(table: Table, columns: Sequence[Column]) -> Flags:
    """Whether any of the columns says something in each row."""

    def is_value(text: str) -> bool:
        # Some vendors fill unused cells with zeros.
        return text.strip("0.,") != "" and text.lower() not in BLANKS

    given = np.zeros(len(table.rows), dtype=bool)
    for column in columns:
        given |= map_texts(table.texts(column.header), is_value, np.bool_)
    return given


def read_column(table: Table, column: Column, strict: Flags, limits: bool = False) -> Floats:
    """With ``limits``, <10 and >80 are read as 10 and 80."""
    values = table.numbers(
        column.header,
        unit=column.unit,
        blanks=BLANKS,
        strict=strict,
        stated=column.stated,
        limits=limits,
    )
    with np.errstate(over="ignore"):
        return values * factor(column)


def check_censored(table: Table, column: Column, strict: Flags, warnings: list[str]) -> Flags:
    """The rows where a size is like <10. Its limit is a safe value, but that of >80 is not."""
    signs = table.censored(column.header)
    if (faults := (signs > 0) & strict).any():
        cause = f"'{table.texts(column.header)[faults.argmax()]}' gives no upper bound"
        remedy = (
            "Write the greatest size that it may have. For a depth, that may be the whole wall."
        )
        raise table.error(faults, column.header, cause, remedy)
    for rows, kind, effect in (
        (strict & (signs < 0), "an upper", "which is conservative"),
        (signs > 0, "a lower", "though the true value is greater"),
    ):
        if rows.any():
            warnings.append(
                f"'{column.header}' gives only {kind} limit, such as "
                f"'{table.texts(column.header)[rows.argmax()]}', in "
                f"{describe_rows(table.rows[rows])}. The limit is used, {effect}."
            )
    return signs < 0


def require(table: Table, column: Column, meaning: str, missing: Flags) -> None:
    if missing.any():
        remedy = "Fill it in, or delete the row. [listing] rows can leave out a whole kind."
        raise table.error(missing, column.header, f"A corrosion row has no {meaning}", remedy)


def read_quantity(table: Table, columns: Columns, meaning: str, strict: Flags) -> Floats:
    """A column in mm or MPa. A bad value is an error in the ``strict`` rows, and NaN in others."""
    if meaning not in columns:
        return np.full(len(table.rows), np.nan)
    (column,) = columns[meaning]
    values = read_column(table, column, strict, limits=meaning in SIZES)
    low, high = PLAUSIBLE[meaning]
    implausible = (values < low) | (values > high)
    if (faults := implausible & strict).any():
        value, scale = values[faults.argmax()], factor(column)
        raise table.error(
            faults,
            column.header,
            f"A {meaning} of {value / scale:g} {column.unit} is not plausible; "
            f"it must be from {low / scale:.4g} to {high / scale:.4g} {column.unit}",
            "Correct the cell; or, if the unit is wrong, state it with "
            f"{how_to_state(meaning, column.header, '...')}.",
        )
    values[implausible] = np.nan
    return values


def read_informative(table: Table, columns: Columns, meaning: str, warnings: list[str]) -> Floats:
    """A column on which no probability depends, so that a bad value is only a warning."""
    if meaning not in columns:
        return np.full(len(table.rows), np.nan)
    (column,) = columns[meaning]
    values = read_column(table, column, np.zeros(len(table.rows), dtype=bool))
    low, high = PLAUSIBLE[meaning]
    implausible = (values < low) | (values > high)
    if (faults := implausible & (values != 0)).any():
        value = f"{values[faults.argmax()] / factor(column):g} {column.unit}"
        rows = describe_rows(table.rows[faults])
        warnings.append(f"'{column.header}' is not plausible ({value}) and is ignored in {rows}.")
    blank = np.isnan(values)
    if blank.any() and (faults := blank & has_value(table, [column])).any():
        text, rows = table.texts(column.header)[faults.argmax()], describe_rows(table.rows[faults])
        warnings.append(f"'{column.header}' is no number ('{text[:40]}') and is ignored in {rows}.")
    values[implausible] = np.nan
    return values


def commonest(columns: Columns, meaning: str, values: Floats) -> str | None:
    """The commonest value as a study would give it, such as "24 in"."""
    distinct, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    if not len(distinct):
        return None
    (column,) = columns.get(meaning) or [Column("", "MPa")]  # A grade has no unit.
    if column.unit[:1].isdigit():
        column = Column("", "MPa" if meaning in ("smys", "pressure") else "mm")
    number = distinct[counts.argmax()] / factor(column)
    return f"{number:.10g} {_UNIT_NAMES.get(column.unit, column.unit)}"
