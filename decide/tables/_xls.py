"""The sheets of an xls file."""

import io

import xlrd

from decide.tables._formats import BUILT_IN, GENERAL
from decide.tables._grid import ERRORS, clean
from decide.tables._sheet import Book, Value


def read_xls(content: bytes, book: Book) -> None:
    with xlrd.open_workbook(
        file_contents=content,
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        logfile=io.StringIO(),
    ) as workbook:
        book.from_1904 = bool(workbook.datemode)
        own = {number: each.format_str for number, each in workbook.format_map.items()}
        styles = {
            style: book.format(own.get(each.format_key) or BUILT_IN.get(each.format_key, GENERAL))
            for style, each in enumerate(workbook.xf_list)
        }
        for place, name in enumerate(workbook.sheet_names()):
            if not (sheet := book.add_sheet(name)):
                continue
            source = workbook.sheet_by_index(place)
            sheet.hidden = bool(source.visibility)
            for row in range(source.nrows):
                for column, cell in enumerate(source.row(row)):
                    sheet.add(row, column, _value(cell), styles.get(cell.xf_index, 0))
            sheet.merged += [
                (top, left, end, right) for top, end, left, right in source.merged_cells
            ]
            workbook.unload_sheet(place)


def _value(cell: xlrd.sheet.Cell) -> Value:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return ERRORS.get(cell.value, "#VALUE!")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value))
    return clean(cell.value) if isinstance(cell.value, str) else float(cell.value)
