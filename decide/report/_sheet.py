"""Tables on worksheets, in which text is never taken for anything else."""

import datetime
import math
import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from decide.plots._words import cut, printable

_CELL = {"valign": "top", "bottom": 1, "bottom_color": "#c9d0d7"}
_HEADER = {"bold": True, "text_wrap": True, "bg_color": "#1c2733", "font_color": "white"}
_A4 = 9
_LINE_HEIGHT = 15
_MOST_LINES = 27
#: Excel allows 32,767 characters in a cell, and 255 in a header with its codes.
_LONGEST_CELL, _LONGEST_HEADING = 32_000, 70


@dataclass(frozen=True)
class Column:
    """``number_format`` is Excel's, and empty for text."""

    header: str
    values: Sequence[Any]
    width: float
    number_format: str = ""


def is_blank(value: Any) -> bool:
    return value is None or value == "" or (isinstance(value, float) and math.isnan(value))


def add_sheet(workbook: Any, name: str, heading: str, footing: str) -> Any:
    """A sheet that prints in landscape, one page wide."""
    sheet = workbook.add_worksheet(name)
    sheet.set_landscape()
    sheet.set_paper(_A4)
    sheet.fit_to_pages(1, 0)
    sheet.set_margins(left=0.4, right=0.4)
    sheet.hide_gridlines(2)
    sheet.set_header(f"&L{_in_header(heading)}&R&A")
    sheet.set_footer(f"&L{footing}&RPage &P of &N")
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    return sheet


def _in_header(text: str) -> str:
    """In a header & starts a code. Even doubled, xlsxwriter takes &G or &[Picture] for an image."""
    # Bold on and off again parts the two, and shows nothing.
    return re.sub(r"&&(?=[G\[])", "&&&B&B", cut(text, _LONGEST_HEADING).replace("&", "&&"))


def write_cell(sheet: Any, row: int, column: int, value: Any, style: Any) -> None:
    if is_blank(value):
        sheet.write_blank(row, column, None, style)
    elif isinstance(value, datetime.date):
        sheet.write_datetime(row, column, value, style)
    elif not isinstance(value, str):
        sheet.write_number(row, column, value, style)
    else:
        _write_text(sheet, row, column, value, style)


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    text = printable(text if len(text) <= _LONGEST_CELL else f"{text[:_LONGEST_CELL]}…")
    if text.startswith("<r>") and text.endswith("</r>"):
        # xlsxwriter would copy such text into the file as markup.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)


def write_table(workbook: Any, sheet: Any, columns: Sequence[Column], top: int = 0) -> None:
    """Write a header in row ``top``, and the values below it."""
    # Not every spreadsheet program fits a row to its wrapped text.
    for row, cells in enumerate(zip(*([c.header, *c.values] for c in columns), strict=True), top):
        lines = max(map(_lines, cells, columns))
        if lines > 1:
            sheet.set_row(row, _LINE_HEIGHT * min(lines + (row == top), _MOST_LINES) + 2)
    for place, column in enumerate(columns):
        look: dict[str, Any] = {"align": "left", "indent": 1, "text_wrap": True}
        if column.number_format:
            look = {"align": "right", "num_format": column.number_format}
        sheet.set_column(place, place, column.width)
        header = workbook.add_format(_CELL | look | _HEADER)
        write_cell(sheet, top, place, column.header, header)
        style = workbook.add_format(_CELL | look)
        for row, value in enumerate(column.values, top + 1):
            write_cell(sheet, row, place, value, style)


def _lines(value: Any, column: Column) -> int:
    return len(textwrap.wrap(value, int(column.width) - 2)) if isinstance(value, str) else 1


def write_list(workbook: Any, sheet: Any, columns: Sequence[Column]) -> None:
    """Fill a sheet with one table: frozen header, filter, and no column that is wholly blank."""
    rows = len(columns[0].values)
    columns = [column for column in columns if not (rows and all(map(is_blank, column.values)))]
    write_table(workbook, sheet, columns)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, rows, len(columns) - 1)
    sheet.repeat_rows(0)
