"""Merged cells among a table's data."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from decide.tables._grid import Grid


def fill_merged(
    grid: Grid, filled: NDArray[np.bool_], first_row: int, named: Sequence[bool]
) -> None:
    """Give a merged cell's value to each row and named column that it covers, from ``first_row``.

    ``filled`` marks the cells with a value of their own. A row that has none stays blank.
    """
    counts, has_name = filled.sum(axis=1), np.array(named)
    arrays = [grid.cells, *([grid.formats.numbers] if grid.formats else [])]
    for top, left, bottom, right in grid.merged:
        if top < first_row:
            continue
        # Alone in its row, it is a heading between the data.
        across = has_name[left:right] & (counts[top] > 1)
        across[0] = True
        covered = np.ix_(top + np.flatnonzero(counts[top:bottom]), left + np.flatnonzero(across))
        for array in arrays:
            array[covered] = array[top, left]
