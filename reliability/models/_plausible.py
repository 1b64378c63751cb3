"""Whether an input, be it a number, a distribution or imprecise, is of a believable size."""

from collections.abc import Callable, Iterator, Mapping
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reliability._arrays import Floats
from reliability._doubts import Doubt
from reliability._kinds import require_numbers
from reliability.variables import Box, as_distribution


class Range(NamedTuple):
    """What a quantity can be at all, and what it is in a pipeline.

    Outside the ``usual`` range a study refuses a nominal value. Python only warns of it, since it
    also serves small tubing and test specimens.
    """

    unit: str
    possible: tuple[float, float]
    usual: tuple[float, float]


RANGES = {
    "diameter": Range("mm", (5, 12_000), (50, 3000)),
    "wall": Range("mm", (0.5, 200), (1, 80)),
    "yield_strength": Range("MPa", (50, 2000), (150, 1000)),
    "tensile_strength": Range("MPa", (50, 2500), (200, 1200)),
    "pressure": Range("MPa", (0, 400), (0.01, 200)),
    "depth": Range("mm", (0, 1000), (0, 1000)),
    "length": Range("mm", (0, np.inf), (0.1, 50_000)),
    "depth_rate": Range("mm a year", (0, 50), (0.001, 5)),
    "length_rate": Range("mm a year", (0, 10_000), (0.001, 500)),
    "model_error": Range("", (0.01, 50), (0.5, 5)),
    "depth_ratio": Range("", (0.01, 50), (1, 10)),
}
#: Of the intact pipe's burst pressure over its working pressure. A transmission line has about 2.
_AMPLE_MARGIN = 50
#: Of the wall. Tools report from 10 %, so a line with nothing this deep may be in another unit.
_SHALLOW = 0.05


def quantiles(variable: Any, probability: float = 0.5) -> Floats:
    """A variable's quantile; of an imprecise one, that at each end of its range."""
    box = Box.of({"variable": variable})
    return np.array([_quantile(box.at(point)["variable"], probability) for point in box.ends()])


def typical_values(variables: Mapping[str, Any]) -> dict[str, float]:
    """Each variable's median; of an imprecise one, that at the middle of its range."""
    require_numbers(**{str(name): variable for name, variable in variables.items()})
    box = Box.of(variables)
    return {name: _quantile(variable, 0.5) for name, variable in box.at(box.middle).items()}


def _quantile(precise: Any, probability: float) -> float:
    fixed = isinstance(precise, Real)
    return float(precise if fixed else as_distribution(precise).quantile(probability))


def _between(low: float, high: float, unit: str) -> str:
    if high == np.inf:
        return f"{low:g} {unit}".strip() + " or more"
    return f"from {low:g} to {high:g} {unit}".strip()


def require_between(name: str, variable: Any, low: float, high: float, unit: str) -> None:
    """Raise a ValueError unless the median is in range. The tails may go anywhere."""
    require_numbers(**{name: variable})
    for median in quantiles(variable):
        for doubt in out_of_range({name: median}, {name: Range(unit, (low, high), (low, high))}):
            raise ValueError(str(doubt))


def first_row(wrong: ArrayLike) -> list[int]:
    """The first place at which it holds, if any."""
    return [int(np.argmax(wrong))] if np.any(wrong) else []


def out_of_range(
    values: Mapping[str, ArrayLike], ranges: Mapping[str, Range] = RANGES
) -> Iterator[Doubt]:
    """Of each number or column that has a range. Where 0 is possible, it is in no wrong unit."""
    for name in (name for name in ranges if name in values):
        column, (unit, possible, usual) = np.array(values[name], float, ndmin=1), ranges[name]
        for row in first_row(~((column >= possible[0]) & (column <= possible[1]))):
            cause = f"{name} must be {_between(*possible, unit)}, not {column[row]:g}"
            remedy = "Give its value." if np.isnan(column[row]) else "Check its unit."
            yield Doubt(name, cause, remedy, True, row)
        for row in first_row((column != 0) & ((column < usual[0]) | (column > usual[1]))):
            cause = f"{name} is usually {_between(*usual, unit)}, not {column[row]:g}"
            yield Doubt(name, cause, "Check its unit.", row=row)


def too_thick(wall: ArrayLike, diameter: ArrayLike) -> Iterator[Doubt]:
    """No formula here holds for such a pipe, and most diameters in inches give one."""
    walls, diameters = np.broadcast_arrays(np.atleast_1d(wall), diameter)
    for row in first_row(walls > diameters / 4):
        cause = f"The wall of {walls[row]:.3g} mm is over a quarter of the diameter"
        remedy = (
            f"Give both in mm: at this wall the diameter must be from {4 * walls[row]:.4g} mm "
            f"upwards, not {diameters[row]:.4g}."
        )
        yield Doubt("diameter", cause, remedy, True, row)


def too_deep(depth: ArrayLike, wall: ArrayLike, walls_deep: float = 1.0) -> Iterator[Doubt]:
    """A depth past the wall. It is impossible past so many walls, where a forecast may lie."""
    depths, walls = np.broadcast_arrays(np.atleast_1d(depth), wall)
    shares = depths / walls - 1e-9
    beyond = first_row(shares > walls_deep)
    for row in beyond or first_row(shares > 1):
        cause = f"The depth of {depths[row]:.4g} mm is more than the wall of {walls[row]:.4g} mm"
        yield Doubt("depth", cause, "Give it in mm, not in % of the wall.", bool(beyond), row)


def too_shallow(shares: ArrayLike, unit: str) -> Iterator[Doubt]:
    """Of depths as shares of the wall, which were to be given in this unit."""
    if 0 < np.nanmax(shares, initial=0) < _SHALLOW:
        cause = f"No depth reaches {100 * _SHALLOW:g} % of the wall"
        yield Doubt("depth", cause, f"Check that depths are in {unit}.")


def odd_pressure(
    pressure: ArrayLike,
    intact: ArrayLike,
    overload: float = 2.0,
    words: Callable[[float], str] = "{:,.4g} MPa".format,
) -> Iterator[Doubt]:
    """A pressure that would burst the ``intact`` pipe, or that is far too slight for it.

    Real pipe is stronger than its nominal values, so a test may take it somewhat past them. Only
    a pressure of over ``overload`` times the burst pressure is impossible.
    """
    pressures, holds = np.broadcast_arrays(np.atleast_1d(pressure), intact)
    # A user's formula need not be defined for a defect of no size.
    holds = np.where((holds > 0) & np.isfinite(holds), holds, np.nan)
    beyond = first_row(pressures > overload * holds)
    for row in beyond or first_row(pressures > holds):
        cause = (
            f"Even without corrosion the pipe would burst at {words(holds[row])}, below the "
            f"pressure of {words(pressures[row])}"
        )
        remedy = "Check the pressure, diameter, wall and strength, and their units."
        yield Doubt("pressure", cause, remedy, bool(beyond), row)
    if len(holds) and ((pressures > 0) & (holds >= _AMPLE_MARGIN * pressures)).all():
        row = int((pressures / holds).argmax())
        cause = (
            f"The intact pipe would hold {float(holds[row]) / float(pressures[row]):,.0f} times "
            f"the pressure of {words(pressures[row])}"
        )
        yield Doubt("pressure", cause, "Check its unit.")


def pipe_doubts(
    values: Mapping[str, Any],
    intact: Callable[[], ArrayLike] | None = None,
    walls_deep: float = 1.0,
) -> Iterator[Doubt]:
    """Of whichever sizes, strengths and pressure are among these numbers or columns."""
    yield from out_of_range(values)
    if {"wall", "diameter"} <= set(values):
        yield from too_thick(values["wall"], values["diameter"])
    if {"wall", "depth"} <= set(values):
        yield from too_deep(values["depth"], values["wall"], walls_deep)
    if intact:
        yield from odd_pressure(values["pressure"], intact())
