"""A table with named columns, read as text or as numbers."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from decide._errors import InputError, suggest
from decide.tables._grid import Cells, cell_text
from decide.tables._headers import header_key, same_unit, split_header
from decide.tables._numbers import (
    is_ambiguous,
    is_number,
    marks_proved,
    parse_numbers,
    split_cell,
    without_unit,
)

_MARK_NAMES = {".": "point", ",": "comma"}
#: Decide's own files put a mark before text that would pass for a formula.
_MARKED = ("'=", "'+", "'-", "'@")
_CLOCKS = ("h", "h:mm", "h.mm", "o'clock")
#: Lower-case texts that people write where no value applies, and also where none is known.
NOT_APPLICABLE = {"-", "--", "---", "\u2013", "\u2014", "n/a", "n.a.", "na", "none"}
BLANKS = NOT_APPLICABLE | {"?", "nan", "null", "#n/a", "unk", "unkn", "unknown"}


def setting(key: str, name: str, value: str) -> str:
    """In words, where a study gives a value beside the file that it names at ``key``."""
    if key.endswith("]") or not key:
        return f"{key} {name} to {value}".strip()
    return f"{key}.{name} to {value}, in the form {{ file = ..., {name} = ... }}"


@dataclass(frozen=True, eq=False)
class Table:
    """The data rows of a file or sheet, without its titles, blank rows and totals.

    Attributes
    ----------
    file
        The file, with the sheet if it has one, for messages.
    headers
        The column names, each different. A row of units is joined to them in square brackets.
    rows
        Each row's number, as a spreadsheet program shows it.
    warnings
        What was guessed or left out on the way.
    decimal
        The decimal mark that the user stated, if any.
    key
        Where a study names the file, such as ``[repair] joints``.
    as_shown
        False where a cell that shows 5 % is read as 0.05.
    """

    file: str
    headers: list[str]
    rows: NDArray[np.int64]
    warnings: tuple[str, ...]
    decimal: str | None
    key: str
    as_shown: bool
    _cells: Cells = field(repr=False)
    _separator: str = field(repr=False)

    def find(self, *names: str) -> str | None:
        """The header of the first name there is, ignoring case, spacing, underscores and unit.

        Raises InputError if several columns have that name.
        """
        for name in names:
            key = header_key(name)
            found = [header for header in self.headers if key in _keys(header)]
            if len(found) > 1:
                cause = f"Both '{found[0]}' and '{found[1]}' could be the column '{name}'"
                raise InputError(self.file, "header", cause, "Rename or delete one of them.")
            if found:
                return found[0]
        return None

    def require(self, *names: str) -> list[str]:
        """The headers of columns that the table must have."""
        headers = []
        for name in names:
            if not (header := self.find(name)):
                remedy = f"The table needs the column{'s' if names[1:] else ''} {', '.join(names)}"
                remedy += f". It has {', '.join(repr(each[:40]) for each in self.headers[:30])}."
                raise InputError(self.file, "header", f"There is no column '{name}'", remedy)
            headers.append(header)
        return headers

    def unit(self, header: str) -> str:
        """The unit in the header, else the one typed beside every number of the column, else ""."""
        if unit := split_header(header)[1]:
            return unit
        cells = [split_cell(cell_text(cell)) for cell in pd.unique(self._column(header))]
        units = [unit for number, unit in cells if is_number(number) and number.strip("0.,")]
        return units[0] if units and all(same_unit(units[0], unit) for unit in units) else ""

    def is_blank(self, header: str) -> bool:
        """Whether the column has nothing in any row."""
        return all(cell == "" for cell in self._column(header))

    def texts(self, header: str) -> NDArray[np.object_]:
        """The column as strings. A blank is ""."""
        codes, cells = pd.factorize(self._column(header))
        texts = [text[1:] if text.startswith(_MARKED) else text for text in map(cell_text, cells)]
        return np.array(texts, dtype=object)[codes]

    def numbers(
        self,
        header: str,
        *,
        unit: str | None = None,
        blanks: Collection[str] = (),
        strict: NDArray[np.bool_] | None = None,
    ) -> NDArray[np.float64]:
        """The column as numbers, not converted to any unit. A blank is NaN.

        Parameters
        ----------
        unit
            The unit that cells may repeat, as in "23 %". By default the header's.
        blanks
            Lower-case texts that also count as blank.
        strict
            The rows in which other text raises InputError; elsewhere it is NaN. By default all.
        """
        unit = split_header(header)[1] if unit is None else unit
        codes, cells = pd.factorize(self._column(header))
        is_text = np.array([isinstance(cell, str) for cell in cells], dtype=bool)
        written = without_unit(cells[is_text].tolist(), unit)
        texts = without_unit(written, "%") if unit == "fraction" else written
        per_cent = [one != other for one, other in zip(texts, written, strict=True)]
        mark = self.decimal or self._decimal_mark(header, texts, cells[is_text])
        values = np.empty(len(cells))
        values[~is_text] = cells[~is_text]
        values[is_text] = parse_numbers(texts, mark) / np.where(per_cent, 100, 1)

        unread = np.isnan(values)
        unread[unread] = [cell_text(cell).lower() not in ("", *blanks) for cell in cells[unread]]
        faults = unread[codes] if strict is None else unread[codes] & strict
        if faults.any():
            text = cell_text(cells[codes[faults.argmax()]])
            cause = f"'{text[:60]}' is not a number"
            if is_number(text):
                cause += f" with a decimal {_MARK_NAMES[mark]}"
            raise self.error(faults, header, cause, "Write a plain number in the column's unit.")
        return values[codes]

    def error(self, faults: NDArray[np.bool_], header: str, cause: str, remedy: str) -> InputError:
        """An error placed at the first of the rows marked in ``faults``."""
        others = int(faults.sum()) - 1
        place = f"row {self.rows[faults.argmax()]}" + (f" (and {others:,} more)" if others else "")
        return InputError(self.file, f"{place}, column '{header}'", cause, remedy)

    def _column(self, header: str) -> Cells:
        if header not in self.headers:
            cause = f"There is no column '{header}'"
            raise InputError(self.file, "header", cause, suggest(header, self.headers))
        return self._cells[:, self.headers.index(header)]

    def _decimal_mark(self, header: str, texts: list[str], cells: Cells) -> str:
        """The mark that the column proves, else the one that the rest of the table proves."""
        marks = marks_proved(texts)
        if len(marks) == 1:
            return marks.pop()
        if marks:
            # The cells with the rarer mark are then reported as no numbers.
            return min(".,", key=lambda mark: np.isnan(parse_numbers(texts, mark)).sum())
        doubtful = next((index for index, text in enumerate(texts) if is_ambiguous(text)), None)
        if doubtful is None:
            return "."
        text = texts[doubtful]
        marks = self._marks_proved | ({"."} if self._separator == "," and "." in text else set())
        if "," in text and cells[doubtful].startswith(("$", "£")):
            marks |= {"."}
        if len(marks) == 1:
            return marks.pop()
        whole, decimal = re.sub("[.,]", "", text), text.replace(",", ".") + "0"
        stated = setting(self.key, "decimal", '"." or ","')
        raise self.error(
            self._column(header) == cells[doubtful],
            header,
            f"'{text}' is ambiguous: its mark may set off thousands or decimals",
            f"Write {whole} or {decimal}, or set {stated}.",
        )

    @cached_property
    def _marks_proved(self) -> set[str]:
        marks: set[str] = set()
        for header, column in zip(self.headers, self._cells[:10_000].T, strict=True):
            texts = [split_cell(cell)[0] for cell in set(column) if cell and isinstance(cell, str)]
            # A stray "1,2" among comments proves nothing.
            if 2 * sum(map(is_number, texts)) <= len(texts):
                continue
            # Nor does the point in a joint 10.1, a clock position 3.30 or a month 05.2020.
            measured = self.unit(header) not in ("", *_CLOCKS)
            fractions = any(text.startswith("0.") for text in texts)
            marks |= marks_proved(texts) - (set() if measured or fractions else {"."})
        return marks


def _keys(header: str) -> set[str]:
    bare = re.sub(r"\[.*?\]|\(.*?\)", "", header)
    return {header_key(name) for name in (header, bare, split_header(header)[0])}
