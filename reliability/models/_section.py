"""The cross-section of a pipe above ground, as its wall thins. Units are mm, N and MPa."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reliability._arrays import Floats
from reliability._checks import checked_years
from reliability.models._deterioration import Values
from reliability.models._stress import thinned_wall, von_mises


class Section(NamedTuple):
    """Hoop stress, axial stress without bending, and section modulus."""

    hoop: Floats
    axial: Floats
    modulus: Floats

    def limit_moment(self, yield_strength: Floats, tension_only: bool) -> float:
        """In N mm, or 0 if there is none (Opeyemi 2016, eqs. 4.48, 4.55 and 4.56)."""
        if not von_mises(self.hoop, self.axial) < yield_strength:
            return 0.0
        reach = np.sqrt(yield_strength**2 - 0.75 * self.hoop**2)
        off_centre = self.axial - self.hoop / 2
        return float(self.modulus * (reach - (off_centre if tension_only else abs(off_centre))))


def section_at(years: ArrayLike, values: Values, restrained: bool) -> Section:
    """The section at an age (Opeyemi 2016, eqs. 4.36 to 4.40)."""
    diameter, wall = values["diameter"], _wall(years, values)
    hoop = values["pressure"] * (diameter - 2 * wall) / (2 * wall)
    thermal = values["elastic_modulus"] * values["expansion"] * values["temperature_change"]
    axial = values["poisson_ratio"] * hoop - thermal if restrained else hoop / 2
    # Eq. 4.40 prints the inner diameter; eq. 6.31 and the published moments use the mean one.
    return Section(hoop, axial, math.pi * (diameter - wall) ** 2 * wall / 4)


def bending_stiffness(years: ArrayLike, values: Values) -> Floats:
    """E I of the ring, in N mm^2."""
    wall = _wall(years, values)
    mean = values["diameter"] - wall
    inertia = math.pi * mean * wall * (mean**2 + wall**2) / 8
    return np.asarray(values["elastic_modulus"] * inertia)


def _wall(years: ArrayLike, values: Values) -> Floats:
    age = checked_years(years)
    return thinned_wall(values["wall"], values["loss_factor"], values["loss_exponent"], age)
