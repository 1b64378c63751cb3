"""Where a grid's header and data are, among titles, units, blank rows and totals."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from decide._errors import InputError
from decide.tables._grid import Grid, cell_text
from decide.tables._headers import header_key, same_unit, split_header, unit_name
from decide.tables._numbers import is_number, split_cell
from decide.tables._table import Table
from decide.tables._totals import find_totals

_HEADER_WITHIN_ROWS = 200
_YEAR = re.compile(r"(19|20)\d\d")

Row = Sequence[str]


def find_table(grid: Grid, decimal: str | None, key: str, having: Row = ()) -> Table | None:
    """The table in a grid, or None if no row can be its header. That is likely ``having`` these."""
    filled = grid.cells != ""
    used = np.flatnonzero(filled.any(axis=1))
    head = [[cell_text(cell) for cell in grid.cells[row]] for row in used[:_HEADER_WITHIN_ROWS]]
    position = _header_position(head, having)
    if position is None:
        return None
    header_row, names, body = used[position], head[position], used[position + 1 :]
    if position and used[position - 1] == header_row - 1:
        names = _with_groups(names, head[position - 1])
    for below in head[position + 1 : position + 3]:
        if _is_units(below):
            names = _with_units(grid.file, names, below)
        elif _is_subheader(names, below):
            names = _with_subheader(names, below)
        else:
            break
        body = body[1:]

    first_cells = grid.cells[body, filled.argmax(axis=1)[body]]
    totals = find_totals(grid.cells[body], first_cells)
    warnings = [*grid.warnings]
    above = [index for index in range(position) if sum(map(_is_value, head[index])) >= 3]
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
    cells = grid.cells[np.ix_(body, columns)]
    said = tuple(warnings)
    return Table(
        grid.file, headers, body + 1, said, decimal, key, grid.as_shown, cells, grid.separator
    )


def describe_rows(rows: NDArray[np.int64]) -> str:
    """Row numbers for a message: "row 4", or "rows 4, 9 and 12 more"."""
    listed = ", ".join(map(str, rows[:10]))
    more = f" and {len(rows) - 10:,} more" if len(rows) > 10 else ""
    return f"row{'s' if len(rows) > 1 else ''} {listed}{more}"


def _is_value(text: str) -> bool:
    number = is_number(split_cell(text)[0]) or bool(re.fullmatch(r"\d[\d:./ -]*", text))
    return number and not unit_name(text)


def _header_position(rows: list[list[str]], having: Row) -> int | None:
    """The row with the most different names. Titles have fewer, and data rows hold numbers."""
    counts = list(map(_count_names, rows, [*rows[1:], []]))
    if not any(counts):
        return None
    best = first = counts.index(max(counts))
    if set(map(header_key, having)) & set(map(header_key, rows[first])):
        return first
    # Of equally wide rows of words, the header is the one next to the numbers.
    for position in range(first + 1, len(rows)):
        if any(map(_is_value, rows[position])):
            return best
        if counts[position] == counts[first]:
            best = position
    return first


def _count_names(row: Row, below: Row) -> int:
    if _is_units(row):
        return 0
    names = {text for text in row if text and not _is_value(text) and text[-1] != ":"}
    # Over a unit, a year is the name of a run.
    years = {
        t
        for t, unit in zip(row, below, strict=False)
        if _YEAR.fullmatch(t) and unit_name(unit) not in (None, "-")
    }
    return len(names | years) if names else 0


def _is_units(row: Row) -> bool:
    texts = [text for text in row if text]
    units = sum(bool(unit_name(text) or re.fullmatch(r"[\[(].*[\])]", text)) for text in texts)
    # One of two is as likely a joint M, marked "yes".
    return (
        2 * units >= len(texts) and (units, len(texts)) != (1, 2) and not any(map(_is_value, texts))
    )


def _is_subheader(names: Row, row: Row) -> bool:
    names_a_gap = any(text and not name for name, text in zip(names, row, strict=True))
    return names_a_gap and not any(map(_is_value, row))


def _spread(row: Row) -> list[str]:
    """A merged cell holds its text in its first column only."""
    spread = list(row)
    for index in range(1, len(spread)):
        spread[index] = spread[index] or spread[index - 1]
    return spread


def _with_groups(names: Row, groups: Row) -> list[str]:
    """The row above fills gaps in the header, and tells equal names apart."""
    if sum(map(bool, groups)) < 2 or any(map(_is_value, groups)):
        return list(names)
    counts = Counter(names)
    return [
        (f"{spread} {name}".strip() if counts[name] > 1 else name) if name else group
        for name, group, spread in zip(names, groups, _spread(groups), strict=True)
    ]


def _with_subheader(names: Row, below: Row) -> list[str]:
    return [
        f"{spread} {text}".strip() if text else name
        for name, spread, text in zip(names, _spread(names), below, strict=True)
    ]


def _with_units(file: str, names: Row, units: Row) -> list[str]:
    joined = []
    for name, spread, text in zip(names, _spread(names), units, strict=True):
        unit = text.strip("[]() ")
        own, known = split_header(name)[1], unit_name(unit)
        if own and known and known != "-" and not same_unit(own, known):
            cause = f"The header says '{own}' but the row of units says '{unit}'"
            raise InputError(file, f"column '{name}'", cause, "Correct one of them.")
        if own or not unit or unit == "-":
            joined.append(name)
        else:
            joined.append(f"{name or split_header(spread)[0]} [{unit}]")
    return joined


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
