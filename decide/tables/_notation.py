"""Numbers in the notations of surveys and inspections: stations, and values beyond a limit."""

import re
from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from decide.tables._headers import same_unit

_STATION = re.compile(
    r"(?:(?:sta|stn|station|ch|k|km|kp|pk|пк|км)\.? ?)?"
    r"([-\u2212]?)(\d{1,7}) ?\+ ?(\d{1,4})(?:[.,](\d+))?",
    re.IGNORECASE,
)
_CENSORED = re.compile(r"([<>\u2264\u2265\uff1c\uff1e])=?\s*(?=[\d.,])")
_IMPERIAL, _METRIC = ("in", "ft", "mi"), ("mm", "cm", "m", "km")


def is_station(text: str) -> bool:
    return _STATION.fullmatch(text) is not None


def station_unit(stations: Sequence[str], other_units: Collection[str]) -> str:
    """The unit of stations whose header has none, or "" if it is in doubt.

    1+234 is km and m. 12+34 counts hundreds of feet, but in some countries hundreds of metres.
    """
    digits = set(_digits(stations))
    imperial, metric = (
        any(same_unit(unit, other) for unit in units for other in other_units)
        for units in (_IMPERIAL, _METRIC)
    )
    if digits == {3} and (metric or not imperial):
        return "m"
    return "ft" if digits == {2} and imperial and not metric else ""


def takes_stations(unit: str) -> bool:
    return any(same_unit(unit, each) for each in ("ft", "m", "km"))


def parse_stations(stations: Sequence[str], unit: str, stated: bool) -> NDArray[np.float64] | None:
    """Their distances in ``unit``; None if the length of one station is in doubt.

    It is 100 ft or 1,000 m if the digits after the + agree. Where the user has ``stated`` the
    unit, the digits alone decide.
    """
    digits = np.array(_digits(stations))
    most, in_km = int(digits.max()), same_unit(unit, "km")
    # Some leave out the zeros of 1+050, but one slip must not change the length of every station.
    if most > 3 or 2 * (digits == most).sum() < len(digits):
        return None
    if not stated and most != (2 if same_unit(unit, "ft") else 3):
        return None
    length = 1000 if in_km else 10 ** max(most, 2)
    parts = (match.groups() for match in map(_STATION.fullmatch, stations) if match)
    values = [
        float(f"{'-' if sign else ''}{int(count) * length + int(offset)}.{fraction or 0}")
        for sign, count, offset, fraction in parts
    ]
    return np.array([value / 1000 for value in values] if in_km else values)


def _digits(stations: Sequence[str]) -> list[int]:
    return [len(match[3]) for match in map(_STATION.fullmatch, stations) if match]


def split_censored(text: str) -> tuple[int, str]:
    """-1 for a text like <10, 1 for one like >80 or else 0; and the text less its sign."""
    if not (match := _CENSORED.match(text)):
        return 0, text
    return (-1 if match[1] in "<\u2264\uff1c" else 1), text[match.end() :]
