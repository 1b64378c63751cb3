"""The table of digs: each defect's depth in the field, beside what the runs reported."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from decide._errors import InputError
from decide.listing._columns import column_of
from decide.listing._depth import read_depth
from decide.listing._values import read_column, read_quantity
from decide.tables import Table, describe_rows, split_header
from reliability._arrays import Floats
from reliability.inference import LEAST_PAIRS, field_error

FIELD_DEPTH = ("field depth", "field", "measured depth", "actual depth")
_SECOND = "second field depth"
_WALL = ("wall", "wall thickness")
_DEPTH_REMEDY = (
    "Write a plain number, and the unit in the header: [%], [fraction], or a length such as [mm]. "
    "A length needs the right wall, from a column 'wall' or from [pipe] wall."
)
_WALL_REMEDY = "Write a plain number, and the unit in the header, as in 'wall [mm]'."


@dataclass(frozen=True, eq=False)
class Digs:
    """Depths in % of wall.

    Attributes
    ----------
    field
        Each dig's measured depth; with two instruments, their mean.
    readings
        (digs, runs). NaN for a blank, and throughout for a run without a column.
    field_sd
        The error of a field depth, by Jaech. It is 0 without a second instrument.
    """

    field: Floats
    readings: Floats
    field_sd: float
    file: str
    warnings: tuple[str, ...]

    def __post_init__(self) -> None:
        self.field.flags.writeable = self.readings.flags.writeable = False


def read_digs(table: Table, names: Sequence[str], wall_mm: float) -> Digs:
    """The digs of the runs with these names. ``wall_mm`` serves rows that give no wall.

    Raises InputError for a table that cannot be used.
    """
    warnings = list(table.warnings)
    field, second, wall = table.find(*FIELD_DEPTH), table.find(_SECOND), table.find(*_WALL)
    if field is None:
        remedy = "Head the depths measured at the digs 'field depth [%]', or with a unit of length."
        raise InputError(table.file, "header", "There is no column 'field depth'", remedy)
    runs = _run_headers(table, names)
    walls = _walls(table, wall, wall_mm)
    first, other, *columns = (
        _depths(table, header, walls, warnings) for header in (field, second, *runs)
    )
    readings = np.column_stack(columns)
    used = np.asarray(~np.isnan(readings).all(axis=1))
    if not used.any():
        raise InputError(table.file, "", "No dig has a reading", "Fill in the runs' columns.")
    if (faults := used & np.isnan(first) & np.isnan(other)).any():
        raise table.error(faults, field, "The dig has no field depth", "Give it, or drop the row.")
    if not used.all():
        warnings.append(f"No run has a reading in {describe_rows(table.rows[~used])}: left out.")
    if (zero := (readings == 0).any(axis=1)).any():
        rows = describe_rows(table.rows[zero])
        warnings.append(f"A reading is 0 in {rows}. Leave it blank if the tool reported nothing.")
    if unread := [each for each in table.headers if each not in (field, second, wall, *runs)]:
        # A misspelt run would otherwise go uncalibrated without a word.
        warnings.append(f"Not read from the digs: {_quoted(unread)}. Runs: {_quoted(names)}.")
    field_sd = _field_sd(first, other, used, warnings)
    depths = np.nanmean([first[used], other[used]], axis=0)
    return Digs(depths, readings[used], field_sd, table.file, tuple(warnings))


def _quoted(names: Sequence[str]) -> str:
    return ", ".join(f"'{name}'" for name in names)


def _run_headers(table: Table, names: Sequence[str]) -> list[str | None]:
    headers = [table.find(name, split_header(name)[0]) for name in names]
    if not any(headers):
        remedy = f"Head each run's readings with its name and unit. The runs: {_quoted(names)}."
        raise InputError(table.file, "header", "No column is named after a run", remedy)
    for header in headers:
        if header and headers.count(header) > 1:
            cause = "The column fits more than one run"
            raise InputError(table.file, f"column '{header}'", cause, "Name the runs apart.")
    return headers


@contextmanager
def _remedy(remedy: str) -> Iterator[None]:
    """A listing's remedies name keys that the digs do not have."""
    try:
        yield
    except InputError as error:
        if "[listing]" not in error.remedy:
            raise
        raise InputError(error.file, error.place, error.cause, remedy) from None


def _walls(table: Table, header: str | None, wall_mm: float) -> Floats:
    every = np.ones(len(table.rows), bool)
    if header is None or table.is_blank(header):
        return np.full(len(every), wall_mm)
    with _remedy(_WALL_REMEDY):
        walls = read_quantity(table, {"wall": [column_of(table, "wall", header)]}, "wall", every)
    return np.where(np.isnan(walls), wall_mm, walls)


def _depths(table: Table, header: str | None, walls: Floats, warnings: list[str]) -> Floats:
    if header is None or table.is_blank(header):
        return np.full(len(walls), np.nan)
    with _remedy(_DEPTH_REMEDY):
        column = column_of(table, "depth", header)
        filled = ~np.isnan(read_column(table, column, np.ones(len(walls), bool)))
        return read_depth(table, [column], walls, filled, warnings)


def _field_sd(first: Floats, second: Floats, used: np.ndarray, warnings: list[str]) -> float:
    """The root mean square error over the digs, some of which one instrument alone measured."""
    if (pairs := (~np.isnan(first + second)).sum()) < LEAST_PAIRS:
        if not np.isnan(second).all():
            warnings.append(
                f"Only {pairs} digs have two field depths, too few to find their error. "
                "They are taken as exact."
            )
        return 0.0
    error = field_error(first, second)
    if abs(error.difference) > max(3 * math.sqrt(sum(error.jaech) / (pairs - 1)), 0.1):
        warnings.append(
            f"The two field instruments differ by {abs(error.difference):.2g} % of wall on "
            "average. One is biased, and the tools' offsets take up half of that."
        )
    alone = [np.isnan(second[used]), np.isnan(first[used])]
    return math.sqrt(np.select(alone, error.jaech, error.sd_of_mean**2).mean())
