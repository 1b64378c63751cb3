"""Fatigue cracks under the Paris law."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from reliability._arrays import Floats
from reliability._doubts import Doubt, report
from reliability._kinds import require_numbers
from reliability.models._deterioration import Values, require_variables
from reliability.models._plausible import Range, out_of_range, typical_values

_NAMES = ("initial_size", "critical_size", "coefficient", "exponent", "stress_range", "geometry")
_LEAST_SIZE = 1e-12
_RANGES = {
    "initial_size": Range("mm", (_LEAST_SIZE, 10_000), (0.005, 1000)),
    "critical_size": Range("mm", (_LEAST_SIZE, math.inf), (0.5, math.inf)),
    "coefficient": Range("", (0, 1), (0, 1e-3)),
    "exponent": Range("", (0, 100), (1, 10)),
    "stress_range": Range("MPa", (0, 5000), (0.1, 1000)),
    "geometry": Range("", (0, 100), (0.1, 10)),
}


@dataclass(frozen=True)
class FatigueCrack:
    """A crack that grows by ``da/dN = C (Y ds sqrt(pi a))^m`` (Opeyemi 2016, eqs. 4.7 to 4.12).

    Parameters
    ----------
    variables
        A distribution or a number for each of: ``initial_size`` and ``critical_size`` in mm; the
        ``coefficient`` C, for mm a cycle and MPa sqrt(mm); the ``exponent`` m; the
        ``stress_range`` ds in MPa; and the constant ``geometry`` factor Y.

    Examples
    --------
    >>> steel = {"coefficient": 2e-10, "exponent": 2.4, "stress_range": 30, "geometry": 1}
    >>> crack = FatigueCrack({"initial_size": 1.5, "critical_size": 15, **steel}, 2.4e5)
    >>> round(float(crack.life(crack.variables)))
    613942
    """

    variables: Mapping[str, Any]
    cycles_a_year: float

    def __post_init__(self) -> None:
        require_variables("FatigueCrack", self.variables, _NAMES)
        require_numbers(cycles_a_year=self.cycles_a_year)
        if not 0 < self.cycles_a_year < math.inf:
            raise ValueError(f"cycles_a_year must be above 0, not {self.cycles_a_year}.")
        report(self._doubts())

    def _doubts(self) -> Iterator[Doubt]:
        typical = typical_values(self.variables)
        yield from out_of_range(typical, _RANGES)
        if typical["initial_size"] >= typical["critical_size"]:
            cause = "The initial_size is the critical_size or more, so the crack has failed already"
            yield Doubt("initial_size", cause, "Give both in mm.")

    def life(self, values: Values) -> Floats:
        """The cycles from the initial to the critical size."""
        initial, power, speed = _terms(values)
        return np.asarray(special.boxcox(values["critical_size"] / initial, power) / speed)

    def margin(self, years: Floats, values: Values) -> Floats:
        """The years of life left. The size would not do: it passes all bounds in a finite time."""
        return self.life(values) / self.cycles_a_year - years

    def size(self, years: Floats, values: Values) -> Floats:
        """The crack's size in mm, at most the critical one."""
        initial, power, speed = _terms(values)
        cycles = np.minimum(years * self.cycles_a_year, self.life(values))
        return np.asarray(initial * special.inv_boxcox(speed * cycles, power))


def _terms(values: Values) -> tuple[Floats, Floats, Floats]:
    """The initial size, 1 - m/2, and the share of itself by which the crack first grows a cycle.

    The integral of the law is then a Box-Cox transform, which also holds for m = 2.
    """
    initial = np.maximum(values["initial_size"], _LEAST_SIZE)
    intensity = np.abs(values["geometry"] * values["stress_range"]) * np.sqrt(math.pi * initial)
    growth = np.maximum(values["coefficient"] * intensity ** values["exponent"], 1e-200)
    return initial, 1 - values["exponent"] / 2, growth / initial
