"""Depth as per cent of wall, from a share of the wall, a length, or both."""

import numpy as np

from decide.listing._columns import Column, how_to_state
from decide.listing._values import Flags, Floats, check_censored, read_column, require
from decide.tables import Table, describe_rows

# Per cent of wall by which rounding can part a depth in % from the same depth in mm or inches.
_ROUNDING = 2.5
# Per cent of wall. Tools seldom report less.
_SHALLOW = 5


def read_depth(
    table: Table, columns: list[Column], wall_mm: Floats, corrosion: Flags, warnings: list[str]
) -> Floats:
    """The depth of each corrosion row. A share comes first in ``columns``, and is preferred."""
    depth = np.full(len(table.rows), np.nan)
    bounded = np.zeros(len(depth), bool)
    for column in columns:
        # A remaining wall of <2 is no safe value.
        if not column.remaining:
            bounded |= check_censored(table, column, corrosion, warnings)
        values = read_column(table, column, corrosion, limits=not column.remaining)
        values[~corrosion] = np.nan
        if column.is_share:
            _check_scale(table, column, values, warnings)
        elif (faults := np.isnan(wall_mm) & np.isnan(depth) & ~np.isnan(values)).any():
            cause = f"The depth is in {column.unit}, but the wall thickness is not known"
            raise table.error(faults, column.header, cause, "Set [pipe] wall, or add the column.")
        percent = per_cent_deep(column, values, wall_mm)
        _check_agreement(table, columns[0], column, np.where(bounded, np.nan, depth), percent)
        _check_range(table, column, np.where(np.isnan(depth), percent, np.nan))
        depth = np.where(np.isnan(depth), percent, depth)
    require(table, columns[0], "depth", corrosion & np.isnan(depth))
    if corrosion.any() and (deepest := depth[corrosion].max()) < _SHALLOW:
        warnings.append(
            f"Read from {columns[0]}, the greatest depth is only {deepest:.2g} % of the wall. "
            "Check that unit: with the wrong one, no joint seems to need repair."
        )
    return depth


def per_cent_deep(column: Column, values: Floats, wall_mm: Floats) -> Floats:
    with np.errstate(over="ignore"):
        share = values if column.is_share else values / wall_mm
        # Rounding undoes the error of converting twice, so that 23 % stays 23.
        return np.round(100 * (1 - share if column.remaining else share), 10)


def _meaning(column: Column) -> str:
    return "remaining_wall" if column.remaining else "depth"


def _check_scale(table: Table, column: Column, walls: Floats, warnings: list[str]) -> None:
    """A spreadsheet shows 23 % but stores 0.23, which would pass for a harmless depth."""
    tiny = (walls > 0) & (walls < 0.01)
    if column.unit != "%" or column.stated or not tiny.any():
        return
    if not (walls > 0.01).any():
        raise table.error(
            tiny,
            column.header,
            "No depth is over 1, so these may be fractions of the wall and not per cent",
            f'Set {how_to_state(_meaning(column), column.header, "fraction")}, or unit = "%".',
        )
    rows = describe_rows(table.rows[tiny])
    warnings.append(f"The depth is under 1 % in {rows}. Check that it is not a fraction of wall.")


def _check_range(table: Table, column: Column, percent: Floats) -> None:
    if (faults := (percent < 0) | (percent > 100)).any():
        raise table.error(
            faults,
            column.header,
            f"The depth is {percent[faults.argmax()]:.4g} % of the wall; it must be from 0 to 100",
            "Correct the depth or the wall; or, if the unit is wrong, state it with "
            f"{how_to_state(_meaning(column), column.header, '...')}.",
        )


def _check_agreement(
    table: Table, share: Column, length: Column, by_share: Floats, by_length: Floats
) -> None:
    if (faults := np.abs(by_share - by_length) > _ROUNDING).any():
        first = faults.argmax()
        raise table.error(
            faults,
            length.header,
            f"The two depths disagree: this is {by_length[first]:.3g} % of the wall, "
            f"but '{share.header}' gives {by_share[first]:.3g} %",
            f'Check the wall, or choose one: [listing] columns = {{ depth = "{share.header}" }}.',
        )
