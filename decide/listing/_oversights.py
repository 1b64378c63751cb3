"""Warnings of what a listing may hold by mistake, or may hold unread."""

import numpy as np
import pandas as pd

from decide._plausible import PLAUSIBLE
from decide._units import find_unit
from decide.listing._columns import Column, ColumnMap, Columns
from decide.listing._values import Flags, read_column
from decide.tables import Table, describe_rows


def repeated_features(features: pd.DataFrame) -> list[str]:
    """Rows that were pasted twice count twice towards a joint's risk."""
    if not (again := features.drop(columns="row").duplicated()).any():
        return []
    rows = describe_rows(features["row"][again].to_numpy())
    return [f"Features that repeat an earlier row exactly are assessed as further ones: {rows}."]


def unread_pipe(table: Table, stated: ColumnMap, found: Columns, corrosion: Flags) -> list[str]:
    """A layout that needs its columns named may have a wall or SMYS that no one has named."""
    taken = {column.header for columns in found.values() for column in columns}
    warnings = []
    for meaning, dimension in (("wall", "length"), ("smys", "pressure")) if stated else ():
        low, high = PLAUSIBLE[meaning]
        for header in () if meaning in (*found, *stated) else table.headers:
            if header in taken or not (unit := find_unit(table.unit(header))):
                continue
            column = Column(header, table.unit(header))
            values = read_column(table, column, np.zeros_like(corrosion))[corrosion]
            values = values[~np.isnan(values)]
            fits = len(values) and low <= values.min() and values.max() <= high
            if fits and unit.dimension == dimension:
                warnings.append(
                    f"'{header}' is not read, so the study's {meaning} is used. If it is the "
                    f'{meaning}, add {meaning} = "{header}" to [listing] columns; if not, '
                    f'{meaning} = "".'
                )
    return warnings
