"""Cells from the sheets of an xlsx, xls or ods workbook."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from python_calamine import CalamineWorkbook, SheetTypeEnum

from decide._errors import InputError, suggest
from decide.tables._as_shown import as_shown
from decide.tables._grid import MAX_UNPACKED_BYTES, TOO_LARGE, Grid, check_size, plain_text

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_XLSX_CELL = re.compile(rb'<c r="[A-Z]+(\d+)"')
_XLSX_WIDE = re.compile(rb'<c r="([A-Z]{2,})\d+"[^>]*(?<!/)>')
_ODS_TAG = re.compile(rb"<table:(?:covered-)?table-(row|cell)\b(?!-)([^>]*)>")
_ODS_REPEATS = re.compile(rb'-repeated="(\d+)"')


def is_workbook(content: bytes) -> bool:
    """Judged by content, since a file's extension is often wrong."""
    return content.startswith((_ZIP, _COMPOUND_FILE))


def read_sheets(file: str, content: bytes, sheet: str | None) -> dict[str, Grid]:
    """The sheet named, or else every sheet."""
    with _damage_reported(file):
        if zipped := content.startswith(_ZIP):
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                _check_archive(file, archive)
                content = as_shown(archive) or content
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as workbook:
            sheets = workbook.sheets_metadata
            names = [each.name for each in sheets if each.typ == SheetTypeEnum.WorkSheet]
            if sheet is not None:
                names = [_find_sheet(file, sheet, names)]
            return {
                name: _grid(f"{file}, sheet '{name}'", workbook, name, zipped) for name in names
            }


@contextmanager
def _damage_reported(file: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    # A panic in calamine's Rust code is not an Exception.
    except BaseException as error:
        cause = f"The workbook cannot be opened ({error})"
        remedy = "Save it again as xlsx or CSV, without a password."
        raise InputError(file, "", cause, remedy) from error


def _check_archive(file: str, archive: zipfile.ZipFile) -> None:
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
        cause = f"The workbook unpacks to more than {MAX_UNPACKED_BYTES / 1e6:,.0f} MB"
        raise InputError(file, "", cause, TOO_LARGE)
    # Calamine allocates the whole rectangle, so one far-off cell could exhaust memory.
    for name in archive.namelist():
        if name.startswith("xl/worksheets/"):
            check_size(file, *_xlsx_extent(archive.read(name)))
        elif name == "content.xml":
            for sheet in archive.read(name).split(b"<table:table ")[1:]:
                check_size(file, *_ods_extent(sheet))


def _xlsx_extent(sheet: bytes) -> tuple[int, int]:
    """The last row and column that hold a value. The stated dimension also counts formats."""
    last = _XLSX_CELL.findall(sheet[max(sheet.rfind(b"<row", 0, sheet.rfind(b"</c>")), 0) :])
    widest = max(_XLSX_WIDE.findall(sheet), key=lambda name: (len(name), name), default=b"Z")
    columns = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(widest)))
    return int(last[-1]) if last else 0, columns


def _ods_extent(sheet: bytes) -> tuple[int, int]:
    """Likewise, where runs of equal rows and cells are written once with their count."""
    row = column = rows = columns = 0
    for kind, attributes in _ODS_TAG.findall(sheet):
        count = int(found[1]) if (found := _ODS_REPEATS.search(attributes)) else 1
        if kind == b"row":
            row, column = row + count, 0
        else:
            column += count
            if b"value-type" in attributes:
                rows, columns = row, max(columns, column)
    return rows, columns


def _find_sheet(file: str, sheet: str, names: list[str]) -> str:
    for name in [*(name for name in names if name == sheet), *names]:
        if name.strip().casefold() == sheet.strip().casefold():
            return name
    raise InputError(file, "", f"There is no sheet '{sheet}'", suggest(sheet, names))


def _grid(file: str, workbook: CalamineWorkbook, name: str, shown: bool) -> Grid:
    sheet = workbook.get_sheet_by_name(name)
    last_row, last_column = sheet.end or (0, 0)
    check_size(file, last_row + 1, last_column + 1)
    rows = sheet.to_python(skip_empty_area=False)
    cells = np.full((len(rows), max(map(len, rows), default=1)), "", dtype=object)
    for index, row in enumerate(rows):
        cells[index, : len(row)] = [_cell(value) for value in row]
    return Grid(file, cells, as_shown=shown)


def _cell(value: object) -> str | float:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return plain_text(str(value)).strip()
