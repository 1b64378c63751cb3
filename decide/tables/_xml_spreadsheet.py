"""The sheets of an Excel 2003 XML spreadsheet, which databases often export under the name xls."""

import datetime
from typing import IO
from xml.etree.ElementTree import Element

from decide.tables._formats import GENERAL, date_text
from decide.tables._grid import UNCALCULATED, clean
from decide.tables._sheet import Book, Sheet, Value
from decide.tables._xml import attributes, children, elements, is_true, local

_NAMED_FORMATS = {
    "Percent": "0%",
    **dict.fromkeys(("Fixed", "Standard"), "0.00"),
    **dict.fromkeys(("General Number", "Currency", "Euro Currency", "Scientific"), GENERAL),
    **dict.fromkeys(("Yes/No", "True/False", "On/Off"), GENERAL),
    **{f"{size} Date": "yyyy-mm-dd" for size in ("General", "Long", "Medium", "Short")},
    **{f"{size} Time": "h:mm" for size in ("Long", "Medium", "Short")},
}


def read_xml_spreadsheet(stream: IO[bytes], book: Book) -> None:
    styles: dict[str, int] = {}
    columns: list[tuple[range, str]] = []
    worksheet, sheet, row, column = None, None, 0, 0
    for name, element, above in elements(stream, "Style", "Column", "Row", "Visible"):
        stated, within = attributes(element), [local(each.tag) for each in above[1:]]
        if name == "Style" and within == ["Styles"]:
            styles[stated["ID"]] = styles.get(stated.get("Parent", "Default"), 0)
            for number_format in children(element, "NumberFormat"):
                code = attributes(number_format).get("Format", GENERAL)
                styles[stated["ID"]] = book.format(_NAMED_FORMATS.get(code, code))
        if within not in (["Worksheet", "Table"], ["Worksheet", "WorksheetOptions"]):
            continue
        if above[1] is not worksheet:
            worksheet, row, column, columns = above[1], 0, 0, []
            sheet = book.add_sheet(attributes(worksheet).get("Name", ""))
        if sheet and name == "Visible":
            sheet.hidden = "Hidden" in (element.text or "")
        elif sheet and name == "Column":
            span = _span(stated, column, "Span")
            columns += [(span, stated["StyleID"])] if "StyleID" in stated else []
            column = span.stop
        elif sheet and name == "Row":
            span, usual = _span(stated, row, "Span"), attributes(above[2]).get("StyleID", "Default")
            _read_row(element, span.start, sheet, styles, columns, usual)
            row = span.stop


def _span(stated: dict[str, str], following: int, further: str) -> range:
    first = int(stated.get("Index", following + 1)) - 1
    return range(first, first + 1 + int(stated.get(further, 0)))


def _read_row(
    element: Element,
    row: int,
    sheet: Sheet,
    styles: dict[str, int],
    columns: list[tuple[range, str]],
    usual: str,
) -> None:
    """A cell has its own style, or else that of its row, its column or its table."""
    span, of_row = range(0), attributes(element).get("StyleID")
    for cell in children(element, "Cell"):
        stated = attributes(cell)
        span = _span(stated, span.stop, "MergeAcross")
        data = children(cell, "Data")
        value = _value(data[0]) if data else UNCALCULATED * ("Formula" in stated)
        of_column = (style for its, style in columns if span.start in its)
        style = stated.get("StyleID") or of_row or next(of_column, usual)
        sheet.add(row, span.start, value, styles.get(style, 0))
        if (down := int(stated.get("MergeDown", 0))) or len(span) > 1:
            sheet.merged.append((row, span.start, row + down + 1, span.stop))


def _value(data: Element) -> Value:
    kind, text = attributes(data).get("Type"), clean("".join(data.itertext()))
    try:
        if kind == "DateTime":
            return date_text(datetime.datetime.fromisoformat(text))
        if kind == "Boolean":
            return str(is_true(text))
        return float(text) if kind == "Number" else text
    except ValueError:
        return text
