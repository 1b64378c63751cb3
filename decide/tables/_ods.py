"""The sheets of an OpenDocument spreadsheet (ODF 1.3, part 3, chapter 9)."""

import datetime
import re
from itertools import product
from typing import IO
from xml.etree.ElementTree import Element

from decide.tables._formats import GENERAL, date_text, per_cent_text, time_text
from decide.tables._grid import UNCALCULATED, check_size, clean
from decide.tables._sheet import Book, Sheet, Value
from decide.tables._xml import attributes, children, elements, is_true, local

_DURATION = re.compile(r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_SHOWN = re.compile(r'([^\d"]*)(\d+)(?:[.,](\d+))?([^\d"]*)')
_SPACES = {"s": " ", "tab": " ", "line-break": "\n"}


def read_ods(stream: IO[bytes], book: Book) -> None:
    hiding, table, sheet, row = set(), None, None, 0
    for name, element, above in elements(stream, "table-properties", "table-row"):
        if name == "table-properties":
            if attributes(element).get("display") == "false":
                hiding.add(attributes(above[-1]).get("name"))
            continue
        tables = [each for each in above if local(each.tag) == "table"]
        # A table that is only the store of a link or a chart has no name.
        if len(tables) != 1 or "name" not in (stated := attributes(tables[0])):
            continue
        if tables[0] is not table:
            table, row = tables[0], 0
            sheet = book.add_sheet(stated["name"], stated.get("style-name") in hiding)
        repeats = int(attributes(element).get("number-rows-repeated", 1))
        if sheet:
            _read_row(element, range(row, row + repeats), book, sheet)
        row += repeats


def _read_row(element: Element, rows: range, book: Book, sheet: Sheet) -> None:
    column = 0
    for cell in element:
        stated = attributes(cell)
        repeats = int(stated.get("number-columns-repeated", 1))
        text = clean("\n".join(map(_text, children(cell, "p"))))
        value = _value(stated, text)
        if value == "" and "formula" in stated and not len(cell) and "string-value" not in stated:
            value = UNCALCULATED
        if value != "":
            check_size(sheet.file, rows.stop, column + repeats)
            plain = isinstance(value, str) or text == stated.get("value")
            number_format = 0 if plain else book.format(_code(text, float(value)))
            for place in product(rows, range(column, column + repeats)):
                sheet.add(*place, value, number_format)
            down, across = (stated.get(f"number-{way}-spanned", 1) for way in ("rows", "columns"))
            if (span := (int(down), int(across))) != (1, 1):
                sheet.merged.append((rows.start, column, rows.start + span[0], column + span[1]))
        column += repeats


def _text(element: Element) -> str:
    inner = (_SPACES.get(local(each.tag), "") + _text(each) + (each.tail or "") for each in element)
    return (element.text or "") + "".join(inner) if len(element) else element.text or ""


def _value(stated: dict[str, str], text: str) -> Value:
    kind = stated.get("value-type")
    if "value" in stated and kind != "error":
        number = float(stated["value"])
        return per_cent_text(number) if kind == "percentage" else number
    if time := _DURATION.fullmatch(stated.get("time-value", "")):
        days, hours, minutes, seconds = (float(part or 0) for part in time.groups())
        return time_text(((24 * days + hours) * 60 + minutes) * 60 + seconds)
    if "date-value" in stated:
        return date_text(datetime.datetime.fromisoformat(stated["date-value"]))
    if "boolean-value" in stated:
        return str(is_true(stated["boolean-value"].lower()))
    return clean(stated.get("string-value", "")) or text


def _code(text: str, value: float) -> str:
    """The number format that shows the value as this text, if the text has all its digits."""
    shown = _SHOWN.fullmatch(text)
    if not shown or float(f"{shown[2]}.{shown[3] or 0}") != value:
        return GENERAL
    whole = "0" * len(shown[2]) if shown[2].startswith("0") else "0"
    return f'"{shown[1]}"{whole}.{"0" * len(shown[3] or "")}"{shown[4]}"'
