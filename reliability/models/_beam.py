"""Bending moments in a beam that runs on over several supports. Sizes are in mm, loads in N/mm.

Sagging moments and upward movements are positive. Where the beam bends in two planes, a moment or
a load is a complex number: vertical in its real part and horizontal in its imaginary part.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from reliability._arrays import Floats

End = Literal["clamped", "pinned"]
Vectors = NDArray[Any]


@dataclass(frozen=True)
class ContinuousBeam:
    """An elastic beam of one section, under a load that is the same all along it."""

    spans: Sequence[float]
    ends: tuple[End, End]

    @cached_property
    def under_load(self) -> Floats:
        """The moment at each support under a unit load (Opeyemi 2016, eq. 4.50)."""
        cubes = np.pad(np.array(self.spans) ** 3, 1)
        return self._solve(-(cubes[:-1] + cubes[1:]) / 4)

    @cached_property
    def under_movement(self) -> Floats:
        """For each support, the moments at all when it alone rises by 1, with a stiffness of 1."""
        slopes = np.diff(np.eye(len(self.spans) + 1), axis=0) / np.array(self.spans)[:, None]
        return self._solve(6 * np.diff(np.pad(slopes, ((1, 1), (0, 0))), axis=0)).T

    def _solve(self, right: Floats) -> Floats:
        """Clapeyron's three-moment equations. A clamped end is one more span, of no length."""
        from scipy import linalg  # slow to import

        lengths = np.pad(self.spans, 1)
        bands = np.array([lengths[:-1], 2 * (lengths[:-1] + lengths[1:]), lengths[1:]])
        held = slice(int(self.ends[0] == "pinned"), len(right) - (self.ends[1] == "pinned"))
        moments = np.zeros_like(right)
        if len(right[held]):
            moments[held] = linalg.solve_banded((1, 1), bands[:, held], right[held])
        return moments

    def moments(self, supports: Vectors, load: complex, positions: Floats) -> Vectors:
        """The moments at distances from the first end, given those at the supports."""
        places = np.cumsum([0, *self.spans])
        span = np.clip(np.searchsorted(places, positions) - 1, 0, len(self.spans) - 1)
        free = (positions - places[span]) * (places[span + 1] - positions) / 2
        return np.asarray(np.interp(positions, places, supports) + load * free)

    def largest(self, supports: Sequence[Vectors], load: Vectors) -> Floats:
        """The size of the largest moment anywhere, given an array of moments for each support."""
        largest = np.abs(supports[0])
        for length, left, right in zip(self.spans, supports, supports[1:], strict=False):
            middle, rise = (left + right) / 2 + load * length**2 / 8, right - left
            bow = -load * length**2 / 2
            offset = _peak(middle, rise, bow)
            inside = np.abs(middle + rise * offset + bow * offset**2)
            largest = np.maximum(largest, np.maximum(inside, np.abs(right)))
        return np.asarray(largest)


def _peak(middle: Vectors, rise: Vectors, bow: Vectors) -> Floats:
    """Where ``|middle + rise x + bow x^2|`` peaks for x from -1/2 to 1/2; if nowhere, any such x.

    Its square is a quartic, whose only peak is at the middle one of its slope's three roots.
    """
    with np.errstate(all="ignore"):
        tilt = np.divide(rise, bow)
        vertex = -tilt.real / 2
        height = np.divide(middle, bow) + tilt * vertex + vertex**2
        # From the vertex, the slope is a multiple of s^3 - 3 radius^2 s + constant.
        radius = np.sqrt(-(height.real + tilt.imag**2 / 2) / 3)
        constant = tilt.imag * height.imag / 2
        offset = vertex + 2 * radius * np.sin(np.arcsin(constant / (2 * radius**3)) / 3)
    return np.asarray(np.clip(np.nan_to_num(offset), -0.5, 0.5))
