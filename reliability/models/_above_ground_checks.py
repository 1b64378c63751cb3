"""Whether the inputs of a pipe above ground can be believed."""

import math
from collections.abc import Mapping, Sequence
from numbers import Integral, Real
from typing import Any, get_args

import numpy as np

from reliability._kinds import require_kind, require_numbers
from reliability.models._beam import End
from reliability.models._deterioration import Values
from reliability.models._plausible import quantiles, require_between
from reliability.models._section import bending_stiffness, section_at
from reliability.models._wind import WindExposure

#: Wide enough for any real pipe, and narrow enough to catch metres, pascals and N/m.
RANGES: dict[str, tuple[float, float, str]] = {
    "diameter": (50, 5000, "mm"),
    "wall": (1, 200, "mm"),
    "yield_strength": (50, 2000, "MPa"),
    "pressure": (0, 200, "MPa"),
    "dead_load": (0, 200, "N/mm"),
    "temperature_change": (-250, 250, "degrees Celsius"),
    "elastic_modulus": (5e4, 3e5, "MPa"),
    "poisson_ratio": (0, 0.5, ""),
    "expansion": (1e-6, 5e-5, "per degree"),
    "loss_factor": (0, 20, "mm"),
    "loss_exponent": (0.01, 3, ""),
    "wind_speed": (0, 150, "m/s"),
    "added_moment": (0, 1e13, "N mm"),
}
_MOST_SPANS = 2000


def check_support(support: int, spans: Sequence[float]) -> None:
    require_numbers(support=support)
    if not (isinstance(support, Integral) and 0 <= support <= len(spans)):
        raise ValueError(f"Supports are numbered 0 to {len(spans)}, not {support!r}.")


def check_layout(
    diameter: float,
    wall: Any,
    spans: Sequence[float],
    ends: Sequence[End],
    movements: Mapping[int, Any],
) -> None:
    require_between("wall", wall, RANGES["wall"][0], diameter / 4, "mm at this diameter")
    if not 0 < len(spans) <= _MOST_SPANS:
        raise ValueError(f"spans must hold at least one length, and at most {_MOST_SPANS:,}.")
    for span in spans:
        require_between("Each of the spans", span, max(diameter, 200), 200_000, "mm")
    if len(ends) != 2 or not set(ends) <= set(get_args(End)):
        raise ValueError("ends must be a pair, each of them 'clamped' or 'pinned'.")
    for support, rise in movements.items():
        check_support(support, spans)
        require_between(f"The movement of support {support}", rise, -5000, 5000, "mm")


def check_wind(diameter: float, speed: Any, exposure: WindExposure | None) -> None:
    require_kind("exposure", exposure, WindExposure | None, "a WindExposure")
    if exposure is None and not (isinstance(speed, Real) and speed == 0):
        raise ValueError("A wind_speed needs the pipe's exposure. Give it a WindExposure.")
    if exposure and exposure.width < diameter:
        raise ValueError("The exposure's width must be at least the pipe's diameter.")


def doubts(
    typical: Values, spans: Sequence[float], movements: Mapping[int, Any], restrained: bool
) -> list[str]:
    """Inputs that may be meant, but that would otherwise make the pipe look too safe."""
    hoop, axial, modulus = section_at(0.0, typical, restrained)
    found = [
        f"Support {support} moves by less than 1 mm. Is that in metres?"
        for support, rise in movements.items()
        if 0 < np.abs([quantiles(rise, 0.01), quantiles(rise, 0.99)]).max() < 1
    ]
    if 0 < typical["added_moment"] / modulus < 1:
        found.append("added_moment gives a stress under 1 MPa. Is it in N m, not N mm?")
    diameter, wall = typical["diameter"], typical["wall"]
    # The contents push sideways on a bent pipe as if they were a strut.
    thrust = (hoop / 2 - axial) * math.pi * (diameter - wall) * wall
    if thrust > math.pi**2 * bending_stiffness(0.0, typical) / max(spans) ** 2:
        found.append(
            "The axial thrust passes the Euler load of the longest span with pinned ends. "
            "The pipe may buckle, which this model does not check."
        )
    return found
