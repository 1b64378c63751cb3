"""Defects that start after the inspection."""

import math
from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike

from reliability._arrays import Floats
from reliability._doubts import Doubt, report
from reliability._kinds import require_numbers
from reliability.models._plausible import RANGES, out_of_range, typical_values
from reliability.variables import Box, Variable, WallShare, needs_nominal
from reliability.variables._variable import as_variable

#: A defect that starts under 1 mm long has more likely been given in metres.
_LENGTH = {"length": RANGES["length"]._replace(usual=(1, RANGES["length"].usual[1]))}


@dataclass(frozen=True)
class NewDefects:
    """Poisson arrivals on one joint or segment: ``rate * age^exponent`` a year.

    A defect starts without depth, and then grows as any other (Pesinis 2018, eqs. 3.1 to 3.3).

    Parameters
    ----------
    length
        At the start, in mm: a number, or a variable with its own mean.

    Examples
    --------
    >>> float(NewDefects(rate=0.0128, exponent=1, length=105).expected(100))
    64.0
    """

    rate: float
    length: float | Variable
    _: KW_ONLY
    exponent: float = 0.0

    def __post_init__(self) -> None:
        require_numbers(rate=self.rate, length=self.length, exponent=self.exponent)
        if not (0 < self.rate < math.inf and 0 <= self.exponent <= 5):
            raise ValueError("New defects need a rate above 0, and an exponent from 0 to 5.")
        if needs_nominal(as_variable(self.length)):
            raise ValueError("The length of new defects needs a mean of its own.")
        report(self._doubts())

    def _doubts(self) -> Iterator[Doubt]:
        box = Box.of(as_variable(self.length))
        length = box.at(box.middle)
        if not isinstance(length.mean, WallShare):
            mean = length.distribution if length.mean is None else length.mean
            yield from out_of_range(typical_values({"length": mean}), _LENGTH)

    def intensity(self, age: ArrayLike) -> Floats:
        """Arrivals a year, at an age in years."""
        return np.asarray(self.rate * np.asarray(age, float) ** self.exponent)

    def expected(self, age: ArrayLike) -> Floats:
        """The mean number that have arrived by an age."""
        return np.asarray(self.intensity(age) * np.asarray(age, float) / (self.exponent + 1))
