"""A table with named columns, read as text or as numbers."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from decide._errors import InputError, suggest
from decide.tables._formats import as_name
from decide.tables._grid import CALCULATE, ERRORS, UNCALCULATED, Cells, Formats, cell_text
from decide.tables._headers import header_key, same_unit, split_header
from decide.tables._notation import (
    is_station,
    parse_stations,
    split_censored,
    station_unit,
    takes_stations,
)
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
#: A program that holds a column as floats writes 40 as 40.0. But 40.000 may be forty thousand.
_WHOLE = re.compile(r"(\d+)[.,]00?")
_FRACTION = re.compile(r"\d+[.,]\d*[1-9]\d*")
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
    own_names
        By header, the name without that of its group.
    """

    file: str
    headers: list[str]
    rows: NDArray[np.int64]
    warnings: tuple[str, ...]
    decimal: str | None
    key: str
    own_names: Mapping[str, str] = field(repr=False)
    _cells: Cells = field(repr=False)
    _separator: str = field(repr=False)
    _formats: Formats | None = field(repr=False)
    _factorized: dict[str, tuple[NDArray[np.unsignedinteger], Cells]] = field(
        default_factory=dict, repr=False
    )

    def find(self, *names: str) -> str | None:
        """The header of the first name there is, ignoring case, spacing, underscores and unit.

        Raises InputError if several columns have that name.
        """
        for name in names:
            key = header_key(name)
            found = [header for header in self.headers if key in _keys(header)]
            found = found or self.under_group(name)
            if len(found) > 1:
                cause = f"Both '{found[0]}' and '{found[1]}' could be the column '{name}'"
                raise InputError(self.file, "header", cause, "Rename or delete one of them.")
            if found:
                return found[0]
        return None

    def under_group(self, name: str) -> list[str]:
        """The headers that are this name with that of a group joined to it."""
        key = header_key(name)
        return [header for header, own in self.own_names.items() if own and key in _keys(own)]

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
        """The unit in the header, else that which every number or station shows, else ""."""
        if unit := split_header(header)[1]:
            return unit
        distinct = self._distinct(header)[1]
        texts = [text for text in map(cell_text, distinct) if text and text.lower() not in BLANKS]
        if texts and all(map(is_station, texts)):
            return station_unit(texts, [split_header(each)[1] for each in self.headers])
        cells = (split_cell(split_censored(text)[1]) for text in texts)
        units = (unit for number, unit in cells if is_number(number) and number.strip("0.,"))
        first = next(units, "")
        return first if first and all(same_unit(first, unit) for unit in units) else ""

    def has_numbers(self) -> bool:
        """Whether one of the first rows holds several numbers, as notes and title pages do not."""
        rows = ([split_cell(cell_text(cell))[0] for cell in row] for row in self._cells[:100])
        return any(sum(map(is_number, row)) >= min(2, len(row) - 1) > 0 for row in rows)

    def where(self, chosen: NDArray[np.bool_]) -> "Table":
        """The table of some rows alone."""
        formats = self._formats and replace(self._formats, numbers=self._formats.numbers[chosen])
        rows, cells = self.rows[chosen], self._cells[chosen]
        return replace(self, rows=rows, _cells=cells, _formats=formats, _factorized={})

    def is_blank(self, header: str) -> bool:
        """Whether the column has nothing in any row."""
        return all(cell == "" for cell in self._column(header))

    def texts(self, header: str) -> NDArray[np.object_]:
        """The column as strings. A blank is ""."""
        codes, cells = self._distinct(header)
        texts = [text[1:] if text.startswith(_MARKED) else text for text in map(cell_text, cells)]
        return np.array(texts, dtype=object).take(codes)

    def names(self, header: str) -> NDArray[np.object_]:
        """A column of names, such as joints, as the file shows them: 0040 and 12.10 stay so.

        Only where all numbers are whole does 40.0 become 40.
        """
        names = self.texts(header)
        if self._formats:
            cells, formats = (
                self._column(header),
                self._formats.numbers[:, self.headers.index(header)],
            )
            for number in np.unique(formats):
                if (code := self._formats.codes[number]) not in ("", "General"):
                    rows = np.flatnonzero(formats == number)
                    rows = rows[[not isinstance(cell, str) for cell in cells[rows]]]
                    places, values = pd.factorize(cells[rows], use_na_sentinel=False)
                    names[rows] = np.array([as_name(one, code) for one in values], object)[places]
        places, distinct = pd.factorize(names)
        for fault in sorted({UNCALCULATED, *ERRORS.values()}.intersection(distinct) - {"#N/A"}):
            remedy = CALCULATE if fault == UNCALCULATED else "Correct the formula."
            raise self.error(names == fault, header, f"'{fault}' is no name", remedy)
        if any(map(_FRACTION.fullmatch, distinct)) or not any(map(_WHOLE.fullmatch, distinct)):
            return names
        whole = [match[1] if (match := _WHOLE.fullmatch(one)) else one for one in distinct]
        return np.array(whole, object)[places]

    def censored(self, header: str) -> NDArray[np.int8]:
        """For each row, -1 if its cell is like <10, 1 if it is like >80, and otherwise 0."""
        codes, cells = self._distinct(header)
        signs = [split_censored(cell)[0] if isinstance(cell, str) else 0 for cell in cells]
        return np.array(signs, np.int8).take(codes)

    def numbers(
        self,
        header: str,
        *,
        unit: str | None = None,
        blanks: Collection[str] = (),
        strict: NDArray[np.bool_] | None = None,
        stated: bool = False,
        limits: bool = False,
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
        stated
            Whether the user has stated the unit, which settles a doubt about stations like 12+34.
        limits
            Whether <10 and >80 are read as 10 and 80. See `censored`.
        """
        unit = split_header(header)[1] if unit is None else unit
        codes, cells = self._distinct(header)
        is_text = np.array([isinstance(cell, str) for cell in cells], dtype=bool)
        written = cells[is_text].tolist()
        written = without_unit([split_censored(t)[1] for t in written] if limits else written, unit)
        texts = without_unit(written, "%") if unit == "fraction" else written
        per_cent = [one != other for one, other in zip(texts, written, strict=True)]
        mark = self.decimal or self._decimal_mark(header, texts, cells[is_text])
        values = np.empty(len(cells))
        values[~is_text] = cells[~is_text]
        values[is_text] = parse_numbers(texts, mark) / np.where(per_cent, 100, 1)

        stations = np.isnan(values) & is_text & takes_stations(unit)
        stations[stations] = list(map(is_station, cells[stations]))
        if stations.any():
            if (distances := parse_stations(cells[stations].tolist(), unit, stated)) is not None:
                values[stations] = distances
            elif (faults := stations[codes] & (True if strict is None else strict)).any():
                raise self._doubtful_station(faults, header, unit, cells[stations].tolist())

        unread = np.isnan(values)
        unread[unread] = [cell_text(cell).lower() not in ("", *blanks) for cell in cells[unread]]
        faults = unread[codes] if strict is None else unread[codes] & strict
        if faults.any():
            text = cell_text(cells[codes[faults.argmax()]])
            cause = f"'{text[:60]}' is not a number"
            if is_number(text):
                cause += f" with a decimal {_MARK_NAMES[mark]}"
            remedy = "Write a plain number in the column's unit."
            raise self.error(faults, header, cause, CALCULATE if text == UNCALCULATED else remedy)
        return values.take(codes)

    def error(self, faults: NDArray[np.bool_], header: str, cause: str, remedy: str) -> InputError:
        """An error placed at the first of the rows marked in ``faults``."""
        others = int(faults.sum()) - 1
        place = f"row {self.rows[faults.argmax()]}" + (f" (and {others:,} more)" if others else "")
        return InputError(self.file, f"{place}, column '{header}'", cause, remedy)

    def _doubtful_station(
        self, faults: NDArray[np.bool_], header: str, unit: str, stations: list[str]
    ) -> InputError:
        text = self._column(header)[faults.argmax()]
        cause = (
            f"'{text}' is a station, but its digits and the unit {unit} leave its length in doubt"
        )
        remedy = "Write the stations as plain distances."
        distances = parse_stations(stations, unit, stated=True)
        if self.key == "[listing]" and distances is not None:
            value = distances[stations.index(text)]
            entry = f'distance = {{ name = "{header}", unit = "{unit}" }}'
            remedy = (
                f"If it is {value:.10g} {unit}, set [listing] columns = {{ {entry} }}. "
                "If not, state the right unit there, or write plain distances."
            )
        return self.error(faults, header, cause, remedy)

    def _distinct(self, header: str) -> tuple[NDArray[np.unsignedinteger], Cells]:
        """Each row's place among the column's different cells, and those. It is asked for often."""
        if header not in self._factorized:
            codes, cells = pd.factorize(self._column(header), use_na_sentinel=False)
            self._factorized[header] = codes.astype(np.min_scalar_type(len(cells))), cells
        return self._factorized[header]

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
