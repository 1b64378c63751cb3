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
from decide.tables._grid import MAX_UNPACKED_BYTES, TOO_LARGE, Grid, check_size, trim

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_LAST_CELL = re.compile(rb'dimension ref="\w+:([A-Z]{1,3})(\d{1,9})"')


def is_workbook(content: bytes) -> bool:
    """Judged by content, since a file's extension is often wrong."""
    return content.startswith((_ZIP, _COMPOUND_FILE))


def read_sheets(file: str, content: bytes, sheet: str | None) -> dict[str, Grid]:
    """The sheet named, or else every sheet."""
    with _damage_reported(file):
        if content.startswith(_ZIP):
            _check_archive(file, content)
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as workbook:
            sheets = workbook.sheets_metadata
            names = [each.name for each in sheets if each.typ == SheetTypeEnum.WorkSheet]
            if sheet is not None:
                names = [_find_sheet(file, sheet, names)]
            return {name: _grid(f"{file}, sheet '{name}'", workbook, name) for name in names}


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


def _check_archive(file: str, content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            cause = f"The workbook unpacks to more than {MAX_UNPACKED_BYTES / 1e6:,.0f} MB"
            raise InputError(file, "", cause, TOO_LARGE)
        # Calamine allocates the whole rectangle, so one far-off cell could exhaust memory.
        for name in archive.namelist():
            if name.startswith("xl/worksheets/"):
                with archive.open(name) as part:
                    last = _LAST_CELL.search(part.read(4096))
                if last:
                    letters = enumerate(reversed(last[1]))
                    columns = sum((letter - 64) * 26**place for place, letter in letters)
                    check_size(file, int(last[2]), columns)


def _find_sheet(file: str, sheet: str, names: list[str]) -> str:
    for name in [*(name for name in names if name == sheet), *names]:
        if name.strip().casefold() == sheet.strip().casefold():
            return name
    raise InputError(file, "", f"There is no sheet '{sheet}'", suggest(sheet, names))


def _grid(file: str, workbook: CalamineWorkbook, name: str) -> Grid:
    sheet = workbook.get_sheet_by_name(name)
    last_row, last_column = sheet.end or (0, 0)
    check_size(file, last_row + 1, last_column + 1)
    rows = sheet.to_python(skip_empty_area=False)
    cells = np.full((len(rows), max(map(len, rows), default=1)), "", dtype=object)
    for index, row in enumerate(rows):
        cells[index, : len(row)] = [_cell(value) for value in row]
    return Grid(file, cells)


def _cell(value: object) -> str | float:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return trim(str(value))
