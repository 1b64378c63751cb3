"""The steady push of wind on a pipe."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from reliability._arrays import Floats
from reliability._kinds import require_numbers

#: The pressure's factor at a height of 10 m, and the speed's exponent (Opeyemi 2016, table 4.5).
_TERRAINS = {"open": (1.0, 0.15), "wooded": (0.65, 0.20), "city": (0.4, 0.25)}
_REFERENCE_HEIGHT = 10_000.0
#: In MPa for a speed of 1 m/s (Opeyemi 2016, eq. 4.59).
_PRESSURE = 0.43e-6


@dataclass(frozen=True, kw_only=True)
class WindExposure:
    """What turns a wind speed into a load across a pipe (Opeyemi 2016, eqs. 4.57 to 4.60).

    This is the static part alone, without gusts or vortex shedding.

    Parameters
    ----------
    height
        Of the pipe's axis above the ground, in mm.
    width
        The outer diameter with any insulation, in mm.
    terrain
        The source's types A, B and C: ``"open"`` for tundra, steppe and coast; ``"wooded"`` for
        forests and towns; ``"city"`` among dense buildings over 25 m high.
    drag
        The aerodynamic coefficient.

    Examples
    --------
    >>> round(float(WindExposure(height=10_000, width=1000).load(20)), 3)
    0.086
    """

    height: float
    width: float
    terrain: Literal["open", "wooded", "city"] = "open"
    drag: float = 0.5

    def __post_init__(self) -> None:
        require_numbers(height=self.height, width=self.width, drag=self.drag)
        if not 10 <= self.width <= 10_000:
            raise ValueError(f"width must be from 10 to 10,000 mm, not {self.width}.")
        if not self.width / 2 <= self.height <= 300_000:
            raise ValueError(
                f"height is that of the pipe's axis in mm, from half the width to 300,000, "
                f"not {self.height}."
            )
        if self.terrain not in _TERRAINS:
            raise ValueError(f"Unknown terrain {self.terrain!r}. Choose from {[*_TERRAINS]}.")
        if not 0 < self.drag <= 10:
            raise ValueError(f"drag must be above 0 and at most 10, not {self.drag}.")

    def load(self, speed: ArrayLike) -> Floats:
        """In N/mm, for a ten-minute mean speed in m/s at 10 m above open ground.

        A speed below 0, as in the far tail of a distribution, is a calm.
        """
        factor, exponent = _TERRAINS[self.terrain]
        factor *= (self.height / _REFERENCE_HEIGHT) ** (2 * exponent)
        pressure = _PRESSURE * np.maximum(np.asarray(speed, float), 0) ** 2
        return np.asarray(pressure * factor * self.drag * self.width)
