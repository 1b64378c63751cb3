"""Where a grid's header and data are, among titles, units, blank rows and totals."""

import numpy as np
from numpy.typing import NDArray

from decide._errors import InputError
from decide.tables._grid import (
    CALCULATE,
    UNCALCULATED,
    Cells,
    Formats,
    Grid,
    cell_text,
    describe_rows,
)
from decide.tables._header_rows import Line, Row, column_names, header_position, is_value, own_name
from decide.tables._merged import fill_merged
from decide.tables._table import Table
from decide.tables._totals import find_totals

_HEADER_WITHIN_ROWS = 200
#: In fewer columns, 1, 2, 3 could well be data.
_LEAST_NUMBERED = 5


def find_table(grid: Grid, decimal: str | None, key: str, having: Row = ()) -> Table | None:
    """The table in a grid, or None if no row can be its header. That is likely ``having`` these."""
    filled = grid.cells != ""
    used = np.flatnonzero(filled.any(axis=1))
    head = [[cell_text(cell) for cell in grid.cells[row]] for row in used[:_HEADER_WITHIN_ROWS]]
    position = header_position(head, having)
    if position is None:
        return None
    header_row, warnings = used[position], [*grid.warnings]
    header = _line(grid, header_row, head[position])
    adjoins = position and used[position - 1] == header_row - 1
    groups = _line(grid, header_row - 1, head[position - 1]) if adjoins else None
    below = [_line(grid, used[at], head[at]) for at in range(len(head))[position + 1 :][:2]]
    below += map(Line, head[position + 3 :])
    names, taken = column_names(grid.file, groups, header, below, warnings)
    body = used[position + 1 + taken :]
    if len(body) and _numbers_the_columns(grid.cells[body[0]]):
        warnings.append(f"Left out, as it only numbers the columns: row {body[0] + 1}.")
        body = body[1:]
    for first, last in header.merged:
        # Unnamed, a second column of data under one name would be passed over.
        for column in range(first + 1, last + 1):
            names[column] = names[column] or names[first] * bool(filled[body, column].any())
    if grid.merged and len(body):
        fill_merged(grid, filled, body[0], [bool(name) for name in names])

    first_cells = grid.cells[body, filled.argmax(axis=1)[body]]
    totals = find_totals(_part(grid.cells, body), first_cells)
    above = [index for index in range(position) if sum(map(is_value, head[index])) >= 3]
    if above:
        warnings.append(f"Left out, above the header: numbers in {describe_rows(used[above] + 1)}.")
    if totals.any():
        warnings.append(f"Left out as totals: {describe_rows(body[totals] + 1)}.")
    # Printed reports repeat their header on every page.
    repeats = np.zeros(len(body), dtype=bool)
    for row in used[position : len(used) - len(body)]:
        alike = first_cells == grid.cells[row, filled[row].argmax()]
        repeats[alike] |= (grid.cells[body[alike]] == grid.cells[row]).all(axis=1)
    body = body[~totals & ~repeats & (first_cells != "```")]
    if grid.lengths is not None:
        warnings += _check_lengths(grid, grid.lengths[body], grid.lengths[header_row], body, filled)

    columns = [index for index, name in enumerate(names) if name or filled[body, index].any()]
    headers = _distinct([names[index] or f"column {index + 1}" for index in columns])
    cells = _part(grid.cells, body, columns)
    if not grid.separator and (missing := cells == UNCALCULATED).any():
        rows = describe_rows(body[missing.any(axis=1)] + 1)
        where = f"'{headers[missing.any(axis=0).argmax()]}', {rows}"
        warnings.append(f"Formulas were saved without their values, as in {where}. {CALCULATE}")
    formats = grid.formats and Formats(
        grid.formats.numbers[np.ix_(body, columns)], grid.formats.codes
    )
    lines = [header, *below[:taken]]
    own_names = {name: own_name(lines, at) for name, at in zip(headers, columns, strict=True)}
    return Table(
        file=grid.file,
        headers=headers,
        rows=body + 1,
        warnings=tuple(warnings),
        decimal=decimal,
        key=key,
        own_names=own_names,
        _cells=cells,
        _separator=grid.separator,
        _formats=formats,
    )


def _numbers_the_columns(row: Cells) -> bool:
    """1, 2, 3 and so on under the header, as tables to Russian standards have."""
    texts = [text for text in map(cell_text, row) if text]
    counted = [str(number) for number in range(1, len(texts) + 1)]
    return len(texts) >= _LEAST_NUMBERED and texts == counted


def _part(cells: Cells, rows: NDArray[np.int64], columns: list[int] | None = None) -> Cells:
    """Without a copy where the rows have no gaps and all columns are used."""
    unbroken = len(rows) and rows[-1] - rows[0] == len(rows) - 1
    part = cells[rows[0] : rows[-1] + 1] if unbroken else cells[rows]
    return part if columns is None or len(columns) == cells.shape[1] else part[:, columns]


def _line(grid: Grid, row: int, texts: Row) -> Line:
    return Line(texts, [(left, end - 1) for top, left, _, end in grid.merged if top == row])


def _distinct(names: Row) -> list[str]:
    headers: list[str] = []
    for column, name in enumerate(names, 1):
        header = " ".join(name.split())
        headers.append(f"{header} (column {column})" if header in headers else header)
    return headers


def _check_lengths(
    grid: Grid,
    lengths: NDArray[np.int64],
    expected: int,
    body: NDArray[np.int64],
    filled: NDArray[np.bool_],
) -> list[str]:
    """One separator too many or too few moves every later value into the wrong column."""
    usual = int(np.bincount(lengths, minlength=1).argmax())
    long = filled[body, expected:].any(axis=1) | (lengths > max(expected, usual))
    if long.any():
        raise InputError(
            grid.file,
            f"row {body[long.argmax()] + 1}",
            f"The row has {lengths[long.argmax()]} cells but the header has {expected}",
            f"Put quotation marks around any text or number that holds {grid.separator!r}.",
        )
    short = (lengths < min(expected, usual)) & (lengths > 1)
    if not short.any():
        return []
    rows = describe_rows(body[short] + 1)
    return [f"Fewer cells than the header in {rows}: the last columns were taken as blank."]
