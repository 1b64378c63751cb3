"""Reliability by age."""

from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from reliability._arrays import Floats


@runtime_checkable
class Life(Protocol):
    """Anything with a survival curve, as every :class:`Distribution` has."""

    def survival(self, ages: ArrayLike, /) -> Floats:
        """The probability of no failure by each age, in years."""


@dataclass(frozen=True, eq=False)
class LifeTable:
    """Reliability at given ages in years, joined by straight lines (Pesinis 2018, section 3.4.2).

    It starts with 1 at age 0 and never rises. It says nothing past its last age, unless it has
    reached 0 by then. ``standard_error`` is that of each reliability, if it was sampled.

    Examples
    --------
    >>> float(LifeTable([0, 20, 40], [1, 1, 0.5]).survival(30))
    0.75
    """

    ages: Any
    reliability: Any
    _: KW_ONLY
    standard_error: Any = field(default=0.0, repr=False)

    def __post_init__(self) -> None:
        ages, reliability = np.array(self.ages, float), np.array(self.reliability, float)
        if ages.ndim != 1 or ages.shape != reliability.shape or len(ages) < 2:
            raise ValueError("The table is incomplete. Give two or more ages, each a reliability.")
        if not (np.isfinite(ages).all() and ((reliability >= 0) & (reliability <= 1)).all()):
            raise ValueError("A value is out of range. Give ages, and reliabilities from 0 to 1.")
        if (ages[0], reliability[0]) != (0, 1):
            raise ValueError("The table does not start as new. Begin with age 0 and reliability 1.")
        if (back := np.diff(ages) <= 0).any():
            age = ages[1:][back][0]
            raise ValueError(f"Age {age:g} is out of order. Give each age once, youngest first.")
        if (rising := np.diff(reliability) > 0).any():
            raise ValueError(
                f"Reliability rises at age {ages[1:][rising][0]:g}. "
                "Give the chance of no failure up to each age, which can only fall."
            )
        error = np.array(self.standard_error, float)
        for name, values in (
            ("ages", ages),
            ("reliability", reliability),
            ("standard_error", error),
        ):
            object.__setattr__(self, name, np.broadcast_to(values, ages.shape))

    def survival(self, ages: ArrayLike) -> Floats:
        """The probability of no failure by each age. Raises ValueError past the table's end."""
        return np.asarray(np.interp(self._covered(ages), self.ages, self.reliability))

    def cumulative_hazard(self, ages: ArrayLike) -> Floats:
        """-ln of the reliability at each age; infinite where that is 0."""
        failed = np.interp(self._covered(ages), self.ages, 1 - self.reliability)
        with np.errstate(divide="ignore"):
            return np.where(failed < 0.5, -np.log1p(-failed), -np.log(self.survival(ages)))

    def _covered(self, ages: ArrayLike) -> Floats:
        wanted = np.asarray(ages, float)
        if not self._ended and (wanted > self.ages[-1]).any():
            raise ValueError(
                f"The table ends at age {self.ages[-1]:g}. Extend it to {wanted.max():g} years."
            )
        return wanted

    @property
    def _ended(self) -> bool:
        return bool(self.reliability[-1] == 0)


@dataclass(frozen=True, eq=False)
class HazardTable(LifeTable):
    """A table that keeps its cumulative ``hazards``, and joins those by straight lines."""

    hazards: Floats = field(kw_only=True, repr=False)

    def survival(self, ages: ArrayLike) -> Floats:
        """The probability of no failure by each age. Raises ValueError past the table's end."""
        return np.asarray(np.exp(-self.cumulative_hazard(ages)))

    def cumulative_hazard(self, ages: ArrayLike) -> Floats:
        """-ln of the reliability at each age."""
        return np.asarray(np.interp(self._covered(ages), self.ages, self.hazards))

    @property
    def _ended(self) -> bool:
        return False
