"""The sheets of an xls file."""

import datetime
import io

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from decide.tables._formats import time_text
from decide.tables._grid import clean
from decide.tables._sheet import Book, Value


def read_xls(content: bytes, book: Book) -> None:
    book.has_formats = False
    with CalamineWorkbook.from_filelike(io.BytesIO(content)) as workbook:
        for each in workbook.sheets_metadata:
            hidden = each.visible != SheetVisibleEnum.Visible
            if each.typ == SheetTypeEnum.WorkSheet and (sheet := book.add_sheet(each.name, hidden)):
                source = workbook.get_sheet_by_name(each.name)
                for number, row in enumerate(source.to_python(skip_empty_area=False)):
                    for column, value in enumerate(row):
                        sheet.add(number, column, _value(value), 0)
                for (top, left), (bottom, right) in source.merged_cell_ranges or ():
                    sheet.merged.append((top, left, bottom + 1, right + 1))


def _value(value: object) -> Value:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, datetime.timedelta):
        return time_text(value.total_seconds())
    return clean(str(value))
