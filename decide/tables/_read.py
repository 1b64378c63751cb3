"""From a path to its tables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from decide._errors import InputError
from decide.tables._grid import MAX_FILE_BYTES, TOO_LARGE, Grid, cell_text
from decide.tables._header_rows import is_value
from decide.tables._layout import find_table
from decide.tables._table import Table, setting
from decide.tables._text_file import read_text_file
from decide.tables._workbook import is_workbook, read_sheets


def read_table(
    path: Path,
    sheet: str | None = None,
    *,
    decimal: str | None = None,
    key: str = "",
    having: Sequence[str] = (),
) -> Table:
    """The one table of a file or ``sheet``, or else the one ``having`` any of these columns.

    See :func:`read_tables`.
    """
    tables = read_tables(path, sheet, decimal=decimal, key=key, having=having)
    tables = {name: table for name, table in tables.items() if table.find(*having)} or tables
    if len(tables) > 1:
        cause = f"Several sheets hold a table: {', '.join(tables)}"
        raise InputError(path, "", cause, f"Set {setting(key, 'sheet', 'one of them')}.")
    return next(iter(tables.values()))


def read_tables(
    path: Path,
    sheet: str | None = None,
    *,
    decimal: str | None = None,
    key: str = "",
    having: Sequence[str] = (),
) -> dict[str, Table]:
    """The tables of a CSV file or a workbook by sheet name. That of a text file is named "".

    ``decimal`` is "." or ","; by default the numbers themselves must show which it is. ``key`` is
    where a study names the file, for remedies. ``having`` helps to tell a header from rows of
    words. Hidden sheets are left out if another holds data. Raises InputError unless there is a
    table.
    """
    file, content = str(path), _read_bytes(Path(path))
    if is_workbook(content):
        grids = read_sheets(file, content, sheet)
    else:
        grids = {"": read_text_file(file, content)}
    found = {name: find_table(grid, decimal, key, having) for name, grid in grids.items()}
    tables = {name: table for name, table in found.items() if table is not None}
    if not tables:
        place = f"sheet '{sheet}'" if sheet in grids else ""
        cause = "It is empty, or has no row of column names"
        raise InputError(file, place, cause, "Export the table again, with its header.")
    for name, table in tables.items():
        tables[name] = replace(table, warnings=(*table.warnings, *_continued(name, grids)))
    hidden = [name for name in tables if grids[name].hidden]
    return tables if sheet is not None or not hidden else _as_seen(tables, hidden, key)


def without_folder(file: str) -> str:
    """The ``file`` of a table or a listing as results name it: run.xlsx, sheet 'Anomalies'."""
    path, mark, sheet = file.partition(", sheet '")
    return Path(path).name + mark + sheet


def _continued(name: str, grids: Mapping[str, Grid]) -> list[str]:
    """An export that is too long for one sheet may go on in the next, without its header."""
    width = grids[name].cells.shape[1]
    others = ", ".join(
        f"'{other}'"
        for other, grid in grids.items()
        if other != name
        and len(grid.cells)
        and grid.cells.shape[1] == width
        and sum(is_value(cell_text(cell)) for cell in grid.cells[0]) >= 3
    )
    remedy = "If the table goes on there, save all its rows in one sheet or CSV file."
    return [f"As wide, but with no header, and not read: sheet {others}. {remedy}"] * bool(others)


def _as_seen(tables: dict[str, Table], hidden: list[str], key: str) -> dict[str, Table]:
    """Hidden sheets are often templates or old copies. They count only if no other holds data."""

    def warned(table: Table, warning: str) -> Table:
        return replace(table, warnings=(warning, *table.warnings))

    seen = {name: table for name, table in tables.items() if name not in hidden}
    if not any(table.has_numbers() for table in seen.values()):
        warning = "The sheet '{}' was read, though it is hidden. Check that it is the right one."
        return tables | {name: warned(tables[name], warning.format(name)) for name in hidden}
    if not (names := ", ".join(f"'{name}'" for name in hidden if tables[name].has_numbers())):
        return seen
    remedy = setting(key, "sheet", "its name")
    warning = f"Hidden, and not read: sheet {names}. If one is meant, set {remedy}."
    return {name: warned(table, warning) for name, table in seen.items()}


def _read_bytes(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise InputError(path, "", "There is no such file", "Check the path.")
        if path.stat().st_size > MAX_FILE_BYTES:
            cause = f"The file is larger than {MAX_FILE_BYTES / 1e6:,.0f} MB"
            raise InputError(path, "", cause, TOO_LARGE)
        return path.read_bytes()
    except OSError as error:
        cause = f"The file cannot be read ({error.strerror})"
        raise InputError(path, "", cause, "Close it in other programs; check access.") from error
