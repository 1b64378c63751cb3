"""A life whose hazard is constant at first, and then wears out."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from reliability._arrays import Floats
from reliability._kinds import require_numbers
from reliability.variables._imprecise import checked_at_ends, imprecise_in

STEEPEST = 10.0


@dataclass(frozen=True)
class HybridHazard:
    """``constant + factor * (age - wear_out_age)^exponent`` failures a year.

    Up to ``wear_out_age`` it is the constant alone. Ages are in years, and the hazard is that of
    one segment (Pesinis 2018, eqs. 4.13 to 4.17).

    Examples
    --------
    >>> life = HybridHazard(1.373e-6, wear_out_age=27, factor=7.655e-6, exponent=0.206)
    >>> f"{1 - life.survival(100):.3e}"
    '1.258e-03'
    """

    constant: float
    wear_out_age: float
    factor: float
    exponent: float

    def __post_init__(self) -> None:
        if checked_at_ends(self):
            return
        require_numbers(**vars(self))
        for name, value in vars(self).items():
            if not 0 <= value < math.inf:
                raise ValueError(f"The {name} is {value}. Give a finite number, 0 or more.")
        if self.exponent > STEEPEST:
            raise ValueError(f"The exponent is {self.exponent}. Give at most {STEEPEST:g}.")

    def hazard(self, ages: ArrayLike) -> Floats:
        """Failures a year among the segments that have reached each age."""
        worn = self._worn(ages)
        return np.asarray(self.constant + self.factor * (worn > 0) * worn**self.exponent)

    def survival(self, ages: ArrayLike) -> Floats:
        """The probability of no failure by each age."""
        return np.asarray(np.exp(-self.cumulative_hazard(ages)))

    def cumulative_hazard(self, ages: ArrayLike) -> Floats:
        """The hazard's integral up to each age, which is -ln of the reliability."""
        wear = self.factor * self._worn(ages) ** (self.exponent + 1) / (self.exponent + 1)
        return np.asarray(self.constant * np.maximum(ages, 0.0) + wear)

    def _worn(self, ages: ArrayLike) -> Floats:
        if imprecise_in(self):
            raise TypeError("This needs a precise hazard. Give an imprecise one to BoundedProblem.")
        return np.asarray(np.maximum(np.asarray(ages, float) - self.wear_out_age, 0.0))
