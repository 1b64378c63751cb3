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
_OF_PROBABILITIES = ("", "-", "%", "fraction", "1/yr", "probability")
_MULTIPLE = re.compile(
    r"(?i)[\[(]\s*(k|m|mm|mio|t)\.? ?([$€£]|usd|eur|gbp|cad|aud|chf|nok)?\s*[\])]"
    r"|\b(k|m|mm|mio|t) ?([$€£]|usd|eur|gbp|cad|aud)|[$€£] ?(k|m|mm)\b"
    r"|000|\de\d|10\^|thousand|million"
)


def setting(key: str, name: str) -> str:
    """A key of the study's table that names a file: ``[listing] sheet``, ``[learn] digs.sheet``."""
    return f"{key} {name}".strip() if key.endswith("]") or not key else f"{key}.{name}"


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
    """

    file: str
    headers: list[str]
    rows: NDArray[np.int64]
    warnings: tuple[str, ...]
    decimal: str | None
    key: str
    _cells: Cells = field(repr=False)
    _separator: str = field(repr=False)
    _as_shown: bool = field(repr=False)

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
        return np.array([cell_text(cell) for cell in cells], dtype=object)[codes]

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

    def amounts(self, header: str) -> NDArray[np.float64]:
        """Money, counts or years as they are written. A blank is NaN."""
        unit = self.unit(header)
        if unit == "%" or _MULTIPLE.search(f"[{unit}] {header}"):
            cause = "The header or its unit has a multiplier, such as thousands"
            raise InputError(self.file, f"column '{header}'", cause, "Give plain amounts.")
        return self.numbers(header, unit=unit or "currency")

    def probabilities(
        self, header: str, needed: NDArray[np.bool_] | bool = True
    ) -> NDArray[np.float64]:
        """From 0 to 1, or written as per cent. Only a row that is not ``needed`` may be blank."""
        unit, place = self.unit(header), f"column '{header}'"
        if unit not in _OF_PROBABILITIES:
            cause = f"'{unit}' is not a unit of probability"
            raise InputError(self.file, place, cause, "Give 0 to 1 with no unit, or use %.")
        values = self.numbers(header, unit="%" if unit == "%" else "fraction")
        if unit == "%" and not self._as_shown and not (values > 1).any():
            cause = "An xls file stores 5 % as 0.05, so these could be per cent or not"
            remedy = "Save it as xlsx, or give 0 to 1 with no % in the header."
            raise InputError(self.file, place, cause, remedy)
        values /= 100 if unit == "%" else 1
        if (wrong := (values < 0) | (values > 1) | (needed & np.isnan(values))).any():
            cause = "The cell is blank" if np.isnan(values[wrong][0]) else "This is no probability"
            raise self.error(wrong, header, cause, "Give a number from 0 to 1.")
        return values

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
        if len(marks) == 1:
            return marks.pop()
        whole, decimal = re.sub("[.,]", "", text), text.replace(",", ".") + "0"
        raise self.error(
            self._column(header) == cells[doubtful],
            header,
            f"'{text}' is ambiguous: its mark may set off thousands or decimals",
            f'Write {whole} or {decimal}, or set {setting(self.key, "decimal")} to "." or ",".',
        )

    @cached_property
    def _marks_proved(self) -> set[str]:
        marks: set[str] = set()
        for column in self._cells[:10_000].T:
            texts = [split_cell(cell)[0] for cell in set(column) if cell and isinstance(cell, str)]
            # A stray "1,2" among comments proves nothing.
            if 2 * sum(map(is_number, texts)) > len(texts):
                marks |= marks_proved(texts)
        return marks


def _keys(header: str) -> set[str]:
    bare = re.sub(r"\[.*?\]|\(.*?\)", "", header)
    return {header_key(name) for name in (header, bare, split_header(header)[0])}
