"""From a path to its tables."""

from collections.abc import Sequence
from pathlib import Path

from decide._errors import InputError
from decide.tables._grid import MAX_FILE_BYTES, TOO_LARGE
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
    """The tables of a CSV, xlsx, xls or ods file by sheet name. That of a text file is named "".

    ``decimal`` is "." or ","; by default the numbers themselves must show which it is. ``key`` is
    where a study names the file, for remedies. ``having`` helps to tell a header from rows of
    words. Raises InputError unless there is a table.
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
    return tables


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
