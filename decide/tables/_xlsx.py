"""The sheets of an xlsx file (ECMA-376, part 1, chapter 18).

The libraries that are fast enough for a million rows give no formats, errors or formulas.
"""

import datetime
import re
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from itertools import chain, compress, repeat
from typing import IO, Any
from xml.etree.ElementTree import Element

import numpy as np

from decide.tables._alike_rows import AlikeRows, offer_alike_rows
from decide.tables._formats import BUILT_IN, GENERAL, date_text, is_per_cent
from decide.tables._grid import UNCALCULATED, Area, Cells, clean, describe_rows
from decide.tables._package import Package
from decide.tables._sheet import Book, Places, Sheet, Value
from decide.tables._xml import attributes, batches, children, elements, is_true, local

_DIGITS = "0123456789"
_NO_DIGITS = str.maketrans("", "", _DIGITS)
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
#: The format of a cell that names no style. It shows the number's own digits.
_UNSTYLED = ""

Styles = dict[str | None, int]


def read_xlsx(package: Package, book: Book) -> None:
    stale, sheets = False, []
    for name, element, _ in elements(
        package.open(package.workbook), "sheet", "calcPr", "workbookPr"
    ):
        stated = attributes(element)
        if name == "sheet":
            sheets.append(stated)
        elif name == "workbookPr":
            book.from_1904 |= is_true(stated.get("date1904"))
        else:
            stale = is_true(stated.get("fullCalcOnLoad"))
            stale |= not is_true(stated.get("calcCompleted", "1"))
    styles, strings = _styles(package, book), []
    if part := package.shared("sharedStrings"):
        strings = [_text(element) for _, element, _ in elements(package.open(part), "si")]
    for stated in sheets:
        hidden = stated.get("state", "visible") != "visible"
        part = package.worksheet(stated["id"])
        if part and (sheet := book.add_sheet(stated["name"], hidden)):
            _Worksheet(book, sheet, styles, np.array(strings, object), stale).read(
                package.open(part)
            )


def _styles(package: Package, book: Book) -> Styles:
    """The number format of each style, by the text with which a cell names it."""
    codes, used = dict(BUILT_IN), []
    if part := package.shared("styles"):
        for name, element, above in elements(package.open(part), "numFmt", "xf"):
            within, number = local(above[-1].tag), int(element.get("numFmtId", 0))
            if (name, within) == ("numFmt", "numFmts"):
                codes[number] = element.get("formatCode", GENERAL)
            elif within == "cellXfs":
                used.append(number)
    styles: Styles = defaultdict(int)
    for style, number in enumerate(used):
        styles[str(style)] = book.format(codes.get(number, GENERAL))
    styles[None] = styles["0"] or book.format(_UNSTYLED)
    return styles


def _text(item: Element) -> str:
    """Of plain or rich text, without its phonetic guide."""
    if len(item) == 1 and local(item[0].tag) == "t":
        return _unescaped(item[0].text or "")
    runs = (item, *children(item, "r"))
    return _unescaped("".join(part.text or "" for run in runs for part in children(run, "t")))


@lru_cache(maxsize=10_000)  # so that equal cells share one string
def _unescaped(text: str) -> str:
    return clean(_ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text)


def _each(elements: Iterable[Element], attribute: str) -> list[Any]:
    return list(map(Element.get, elements, repeat(attribute)))


class _Columns(dict[str, int]):
    def __missing__(self, letters: str) -> int:
        number = 0
        for letter in letters.strip("$").upper()[:8]:
            number = 26 * number + ord(letter) - ord("@")
        self[letters] = number - 1
        return number - 1


class _Worksheet:
    """``stale`` says that the file asks for its formulas to be calculated when it is opened."""

    def __init__(
        self, book: Book, sheet: Sheet, styles: Styles, strings: Cells, stale: bool
    ) -> None:
        self._book, self._sheet, self._stale = book, sheet, stale
        self._styles, self._strings, self._columns = styles, strings, _Columns()
        codes = list(book.codes)
        self._per_cent = {name for name, at in styles.items() if name and is_per_cent(codes[at])}
        self._row = -1
        self._placeholders: list[Area] = []

    def read(self, stream: IO[bytes]) -> None:
        rows, columns = [], []
        xml = offer_alike_rows(stream, self._take_alike)
        for name, batch, _ in batches(xml, "row", "col", "mergeCell", "sheetCalcPr"):
            if name == "row":
                numbers = list(map(self._row_number, batch))
                self._read_rows(batch, numbers)
                rows += [
                    number
                    for number, row in zip(numbers, batch, strict=True)
                    if row.get("s") in self._per_cent and is_true(row.get("customFormat"))
                ]
            elif name == "col":
                styled = (each.attrib for each in batch if each.get("style") in self._per_cent)
                columns += [slice(int(each["min"]) - 1, int(each["max"])) for each in styled]
            elif name == "mergeCell":
                self._sheet.merged += [self._area(each.attrib["ref"]) for each in batch]
            else:
                self._stale |= is_true(batch[0].get("fullCalcOnLoad"))
        if self._stale:
            self._mark_placeholders()
        if (rows or columns) and _UNSTYLED in self._book.codes:
            self._inherit_per_cent(rows, columns)

    def _take_alike(self, alike: AlikeRows) -> bool:
        """Only rows of plain numbers and texts. Any others are left to `_read_rows`."""
        row, found = alike.template, []
        if not self._per_cent.isdisjoint(alike.texts(row.get("s", ""))):
            return False
        try:
            numbers = alike.texts(row.attrib["r"]).astype(np.int64) - 1
            for cell in filter(len, row):
                column = self._columns[cell.attrib["r"].rstrip(_DIGITS)]
                styles = (
                    alike.texts(cell.attrib["s"]) if "s" in cell.attrib else [None] * len(alike)
                )
                found.append((column, self._alike_values(alike, cell), styles))
        except (KeyError, ValueError):
            return False
        for column, values, styles in found:
            formats = np.fromiter(map(self._styles.__getitem__, styles), np.uint16, len(alike))
            used = values != ""
            self._sheet.add_many(
                numbers[used], np.full(used.sum(), column), values[used], formats[used]
            )
        return True

    def _alike_values(self, alike: AlikeRows, cell: Element) -> Cells:
        *_, last = parts = list(cell.iter())
        kind, texts = cell.get("t", "n"), alike.texts(last.text or "")
        match kind, [part.tag for part in parts]:
            case "n", ["c", "v"]:
                return texts.astype(float).astype(object)
            case "n", ["c", "f", "v"] if texts.astype(float).all():  # 0 may be a placeholder
                return texts.astype(float).astype(object)
            case "s", ["c", "v"]:
                return self._strings.take(texts.astype(np.int64))
            case ("inlineStr", ["c", "is", "t"]) | ("str", ["c", "v"]):
                return np.fromiter(map(_unescaped, texts), object, len(texts))
        raise ValueError("not a plain cell")

    def _row_number(self, row: Element) -> int:
        if not (number := row.get("r")) and len(row):
            number = "".join(filter(str.isdigit, row[0].get("r", "")))
        self._row = int(number) - 1 if number else self._row + 1
        return self._row

    def _column_numbers(self, rows: list[Element], cells: list[Element]) -> Places:
        """A cell that does not state its place follows the one before it."""
        places = _each(cells, "r")
        if all(places):
            letters = "|".join(places).translate(_NO_DIGITS).split("|")
            return np.fromiter(map(self._columns.__getitem__, letters), np.int64, len(cells))
        numbers = []
        for row in rows:
            column = -1
            for place in _each(row, "r"):
                column = self._columns[place.rstrip(_DIGITS)] if place else column + 1
                numbers.append(column)
        return np.array(numbers, np.int64)

    def _read_rows(self, batch: list[Element], numbers: list[int]) -> None:
        """Numbers and shared texts are nearly all of a large sheet, and are read many at once."""
        cells = list(chain.from_iterable(batch))
        rows, columns = (
            np.repeat(numbers, list(map(len, batch))),
            self._column_numbers(batch, cells),
        )
        sizes = np.fromiter(map(len, cells), np.int64, len(cells))
        if not sizes.all():
            cells = list(compress(cells, sizes.tolist()))
            rows, columns, sizes = rows[sizes > 0], columns[sizes > 0], sizes[sizes > 0]
        texts = list(map(Element.findtext, cells, repeat(batch[0].tag.removesuffix("row") + "v")))
        kinds = np.fromiter(_each(cells, "t"), object, len(cells))
        values = np.fromiter(texts, object, len(cells))
        simple = (sizes == 1) & values.astype(bool)
        shared, plain = simple & (kinds == "s"), simple & (~kinds.astype(bool) | (kinds == "n"))
        values[shared] = self._strings[values[shared].astype(np.int64)]
        try:
            values[plain] = values[plain].astype(float)
        except ValueError:
            plain[:] = False
        others = np.flatnonzero(~shared & ~plain)
        places = zip(others.tolist(), rows[others].tolist(), columns[others].tolist(), strict=True)
        values[others] = [self._value(cells[at], texts[at], *place) for at, *place in places]
        formats = np.fromiter(map(self._styles.__getitem__, _each(cells, "s")), np.uint16)
        used = values != ""
        self._sheet.add_many(rows[used], columns[used], values[used], formats[used])

    def _value(self, cell: Element, text: str | None, row: int, column: int) -> Value:
        kind = cell.get("t")
        if kind == "inlineStr" and local(cell[-1].tag) == "is":
            return _text(cell[-1])
        if (formula := cell.find(cell.tag[:-1] + "f")) is not None:
            if text is None or not (text or kind == "str"):
                return UNCALCULATED
            if text in ("", "0", "0.0") and kind != "s":
                span = formula.get("ref") if formula.get("t") == "array" else None
                own = row, column, row + 1, column + 1
                self._placeholders.append(self._area(span) if span else own)
        if not text:
            return ""
        if kind == "s":
            return str(self._strings[int(text)])
        if kind == "b":
            return str(is_true(text))
        try:
            if kind == "d":
                return date_text(datetime.datetime.fromisoformat(text))
            return float(text) if kind in (None, "n") else _unescaped(text)
        except ValueError:
            return clean(text)

    def _area(self, reference: str) -> Area:
        corners = reference.replace("$", "").split(":")
        (top, left), (bottom, right) = (
            (int(corner[len(letters) :]), self._columns[letters])
            for corner in (corners[0], corners[-1])
            for letters in [corner.rstrip(_DIGITS)]
        )
        return top - 1, left, bottom, right + 1

    def _mark_placeholders(self) -> None:
        """A program that cannot calculate, such as XlsxWriter, stores 0 for each formula."""
        cells, _ = self._sheet.arrays()
        for top, left, bottom, right in self._sheet.within(self._placeholders):
            cells[top:bottom, left:right] = UNCALCULATED

    def _inherit_per_cent(self, rows: list[int], columns: list[slice]) -> None:
        """Programs differ on whether a cell with no style takes that of its row or column."""
        cells, formats = self._sheet.arrays()
        in_row, in_column = np.isin(np.arange(len(cells)), rows), np.zeros(cells.shape[1], bool)
        for span in columns:
            in_column[span] = True
        bare = (in_row[:, None] | in_column) & (formats == self._book.format(_UNSTYLED))
        bare[bare] = [not isinstance(cell, str) for cell in cells[bare]]
        for column in np.flatnonzero(bare.any(axis=0)):
            # A number over 1 shows that these are no fractions.
            bare[:, column] &= np.abs(cells[bare[:, column], column]).max() <= 1
        if bare.any():
            formats[bare] = self._book.format("0%")
            where = describe_rows(np.flatnonzero(bare.any(axis=1)) + 1)
            self._sheet.warnings.append(
                f"Cells with no format of their own were read as per cent, like their row or "
                f"column, in {where}: 0.2 is 20 %. If that is wrong, give them a format."
            )
