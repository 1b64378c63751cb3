"""Position around the pipe, in degrees clockwise from the top."""

import re

import numpy as np

from decide.listing._columns import Column, Columns, how_to_state
from decide.listing._meanings import header_words
from decide.listing._values import Flags, Floats, map_texts
from decide.tables import BLANKS, Table

# Spreadsheets may put a date before a time.
_TIME = re.compile(
    r"(?:[\d/.-]{8,10}[ t])?([01]?\d|2[0-4]) ?[:h] ?([0-5]\d)(?::([0-5]\d(?:\.\d+)?))? ?(?:[ap]m)?"
)
_DEGREES_EACH = {"deg": 1.0, "h": 30.0, "day": 720.0}
_HIGHEST = {"deg": 360.0, "h": 13.0, "h.mm": 13.0, "day": 1.0}


def read_clock(table: Table, columns: Columns, corrosion: Flags) -> Floats:
    """The centre of each feature if both its edges are given, else the one position there is."""
    if "clock" not in columns:
        return np.full(len(table.rows), np.nan)
    (column,) = columns["clock"]
    clock = _degrees(table, column, corrosion)
    if "clock_end" in columns:
        span = (_degrees(table, columns["clock_end"][0], corrosion) - clock) % 360
        clock = (clock + np.nan_to_num(span) / 2) % 360
    return clock


def _time_degrees(text: str) -> float:
    time = _TIME.fullmatch(text.lower())
    if not time:
        return np.nan
    return (30 * int(time[1]) + int(time[2]) / 2 + float(time[3] or 0) / 120) % 360


def _degrees(table: Table, column: Column, corrosion: Flags) -> Floats:
    times = map_texts(table.texts(column.header), _time_degrees, np.float64)
    rest = corrosion & np.isnan(times)
    own_unit = column.unit or "o'clock"
    numbers = table.numbers(column.header, unit=own_unit, blanks=BLANKS, strict=rest)
    numbers[~rest] = np.nan
    if np.isnan(numbers).all():
        return times
    unit = column.unit if column.unit in _HIGHEST else _infer_unit(table, column, numbers)
    lowest = -180 if unit == "deg" else 0
    if (faults := (numbers < lowest) | (numbers > _HIGHEST[unit])).any():
        cause = f"{numbers[faults.argmax()]:g} is not a clock position in '{unit}'"
        remedy = f"Correct the cell, or set {how_to_state('clock', column.header, '...')}."
        raise table.error(faults, column.header, cause, remedy)
    if unit == "h.mm":
        numbers, unit = np.floor(numbers) + numbers % 1 / 0.6, "h"
    return np.where(rest, np.round(numbers * _DEGREES_EACH[unit], 9) % 360, times)


def _infer_unit(table: Table, column: Column, numbers: Floats) -> str:
    """Hours or degrees, where the values leave no doubt."""
    given = np.isfinite(numbers)
    values = np.unique(numbers[given])
    if not values.any():
        return "deg"
    if values[-1] > 24:
        # 330 could be half past three, and one large value among hours is a slip.
        like_times = (values >= 100).all() and (values % 100 < 60).all()
        if not like_times and np.median(numbers[given]) > 13 and column.unit != "h:mm":
            return "deg"
    elif "clock" in header_words(column.header) or column.unit:
        parts = values[values % 1 > 0] % 1
        like_minutes = len(parts) >= 10 and (parts < 0.595).all() and len(set(parts.round(2))) > 3
        if values[-1] >= 1 and not like_minutes and not (column.unit == "h:mm" and len(parts)):
            return "h"
    raise table.error(
        given,
        column.header,
        f"The numbers, from {values[0]:g} to {values[-1]:g}, do not show what unit they are in",
        f'Set {how_to_state("clock", column.header, "h")}; or unit "deg", "h.mm" (3.30 is half '
        'past three) or "day" (a spreadsheet time shown as a number).',
    )
