"""The rows that sum a table up, and are no part of its data."""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from decide.tables._grid import Cells, cell_text
from decide.tables._numbers import is_number, parse_numbers

_TOTALS = r"(?:grand |sub-? ?)?totals?|totale|totaal|sum|summe|gesamt|итого"
_TOTAL = re.compile(
    rf"(?:{_TOTALS})(?: (?:anomalies|features|rows|joints|count|cost))?(?::? [\d.,]+| [\w ]+:|:)?",
    re.IGNORECASE,
)
#: Looser, and so only for the last rows.
_SUMMARY = re.compile(
    rf"(?:{_TOTALS}|average|avg|mean|median|mittelwert|m(?:ax|in)(?:imum)?|count)(?:$|[ .:(])",
    re.IGNORECASE,
)


def find_totals(cells: Cells, first_cells: Cells) -> NDArray[np.bool_]:
    """For each row below the header. ``first_cells`` has the first of each that is not blank."""
    codes, labels = pd.factorize(first_cells)
    totals = np.array([bool(_TOTAL.fullmatch(cell_text(one))) for one in labels], bool)[codes]
    for row in reversed(range(1, len(cells))):
        if not (totals[row] or _has_a_label(cells[0], cells[row]) or _sums_up(cells, totals, row)):
            break
        totals[row] = True
    return totals


def _has_a_label(first: Cells, row: Cells) -> bool:
    """In place of the first row's name or number, and so not in a column of remarks."""
    numeric = [at for at, cell in enumerate(first[:2]) if is_number(cell_text(cell))]
    places = [(row != "").argmax(), *numeric]
    return any(first[at] != "" and _SUMMARY.match(cell_text(row[at])) for at in places)


def _sums_up(cells: Cells, totals: NDArray[np.bool_], row: int) -> bool:
    """Whether a row lacks the name that the others have, and holds only their sums."""
    above, filled = np.flatnonzero(~totals[:row]), np.flatnonzero(cells[row] != "")
    if len(above) < 2 or not (cells[above, : filled[0]] != "").all(axis=0).any():
        return False
    return all(
        any(_is_sum(cells[above, at], cells[row, at], mark) for mark in ".,") for at in filled
    )


def _is_sum(parts: Cells, whole: str | float, mark: str) -> bool:
    total, *values = parse_numbers([cell_text(cell) for cell in (whole, *parts)], mark)
    return bool(total > 0 and abs(np.nansum(values) - total) <= 1e-6 * total)
