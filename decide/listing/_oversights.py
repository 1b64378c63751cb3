"""Warnings of what a listing may hold by mistake, or may hold unread."""

import numpy as np
import pandas as pd

from decide._plausible import PLAUSIBLE
from decide._units import find_unit
from decide.listing._columns import Column, ColumnMap, Columns
from decide.listing._values import Flags, read_column
from decide.tables import Table, describe_rows

_OF_THE_PIPE = {"wall": "length", "smys": "pressure"}


def repeated_features(features: pd.DataFrame) -> list[str]:
    """Rows that were pasted twice count twice towards a joint's risk."""
    if not (again := features.drop(columns="row").duplicated()).any():
        return []
    rows = describe_rows(features["row"][again].to_numpy())
    return [f"Features that repeat an earlier row exactly are assessed as further ones: {rows}."]


def unread_pipe(table: Table, stated: ColumnMap, found: Columns, corrosion: Flags) -> list[str]:
    """A layout that needs its columns named may have a wall or SMYS that no one has named."""
    open_meanings = [each for each in _OF_THE_PIPE if each not in found and each not in stated]
    if not (stated and open_meanings):
        return []
    taken = {column.header for columns in found.values() for column in columns}
    unread = [Column(header, table.unit(header)) for header in table.headers if header not in taken]
    warnings = []
    for meaning in open_meanings:
        if likely := [f"'{one.header}'" for one in unread if _fits(table, one, meaning, corrosion)]:
            warnings.append(
                f"The study's {meaning} is used. Not read: {', '.join(likely)}. If the {meaning} "
                f'is there, name its column in [listing] columns; if not, add {meaning} = "".'
            )
    return warnings


def _fits(table: Table, column: Column, meaning: str, corrosion: Flags) -> bool:
    if not (unit := find_unit(column.unit)) or unit.dimension != _OF_THE_PIPE[meaning]:
        return False
    values = read_column(table, column, np.zeros_like(corrosion))[corrosion]
    values, (low, high) = values[~np.isnan(values)], PLAUSIBLE[meaning]
    return bool(len(values) and low <= values.min() and values.max() <= high)
