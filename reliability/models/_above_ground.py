"""A pipe on supports, under pressure, temperature, weight, wind and movement of the supports."""

import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Real
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from reliability._arrays import Floats
from reliability._checks import checked_years
from reliability._kinds import require_flags, require_lists
from reliability.models._above_ground_checks import (
    RANGES,
    check_layout,
    check_support,
    check_wind,
    doubts,
)
from reliability.models._beam import ContinuousBeam, End, Vectors
from reliability.models._deterioration import Values, require_variables
from reliability.models._plausible import quantiles, require_between
from reliability.models._section import bending_stiffness, section_at
from reliability.models._stress import von_mises
from reliability.models._wind import WindExposure

#: The variables that decide what moment the section can take.
_SECTION = set(RANGES) - {"dead_load", "wind_speed", "added_moment"}


@dataclass(frozen=True)
class Limit:
    """How far one load can grow from nothing before the pipe yields.

    Attributes
    ----------
    status
        ``"limited"``; ``"no-capacity"`` if the pipe yields without this load, and the value is 0;
        or ``"unlimited"`` if this load does not stress the pipe, and the value is infinite.
    """

    value: float
    unit: str
    status: Literal["limited", "no-capacity", "unlimited"]


@dataclass(frozen=True, kw_only=True)
class AboveGroundPipe:
    """A straight pipe on supports, which fails at first yield (Opeyemi 2016, sections 4.5 to 4.7).

    Units are mm, N, MPa, years and degrees Celsius. Each input from ``diameter`` to ``movements``
    may be a number, a distribution or imprecise. Moments, stresses and limits need numbers.

    Parameters
    ----------
    spans
        The distances between the supports, which are numbered from 0 at the first end.
    dead_load
        The weight of pipe, contents, insulation and ice, in N/mm (the same as kN/m).
    temperature_change
        How much warmer the pipe is than when it was fixed in place.
    loss_factor, loss_exponent
        All the wall thins by ``loss_factor * years^loss_exponent``.
    wind_speed
        In m/s, as for :meth:`WindExposure.load`. It needs an ``exposure``.
    added_moment
        A moment from any other cause, in N mm. It acts at the worst place, in the worst direction.
    movements
        By number, how far a support has risen. Settlement is negative.
    restrained
        Whether the pipe is held lengthwise. If not, it has closed ends and no thermal stress.
    tension_only
        Check only the side that bending stretches, as in the source's section 6.6.1. This is
        unsafe: under pressure the other side mostly yields first.

    Examples
    --------
    >>> steel = {"diameter": 1020, "wall": 16, "yield_strength": 460, "temperature_change": 52}
    >>> pipe = AboveGroundPipe(spans=[18_000] * 4, pressure=7.5, dead_load=12, **steel)
    >>> round(pipe.limit_moment().value / 1e6)  # kN m
    3029
    """

    spans: Sequence[float]
    diameter: Any
    wall: Any
    yield_strength: Any
    pressure: Any
    dead_load: Any
    temperature_change: Any
    elastic_modulus: Any = 2.06e5
    poisson_ratio: Any = 0.3
    expansion: Any = 1.2e-5
    loss_factor: Any = 0.0
    loss_exponent: Any = 1.0
    wind_speed: Any = 0.0
    added_moment: Any = 0.0
    movements: Mapping[int, Any] = field(default_factory=dict)
    exposure: WindExposure | None = None
    ends: tuple[End, End] = ("clamped", "clamped")
    restrained: bool = True
    tension_only: bool = False

    def __post_init__(self) -> None:
        require_lists(spans=self.spans)
        require_flags(restrained=self.restrained, tension_only=self.tension_only)
        object.__setattr__(self, "spans", tuple(map(float, self.spans)))
        object.__setattr__(self, "movements", dict(self.movements))
        object.__setattr__(self, "ends", tuple(self.ends))
        for name, limits in RANGES.items():
            require_between(name, getattr(self, name), *limits)
        diameter = quantiles(self.diameter).min()
        check_layout(diameter, self.wall, self.spans, self.ends, self.movements)
        check_wind(diameter, self.wind_speed, self.exposure)
        typical = {name: quantiles(getattr(self, name)).mean() for name in RANGES}
        for doubt in doubts(typical, self.spans, self.movements, self.restrained):
            warnings.warn(doubt, stacklevel=3)

    @property
    def variables(self) -> dict[str, Any]:
        """The inputs by name, for ``failure_probability``. Support 2 moves by ``movement_2``."""
        moved = {f"movement_{support}": rise for support, rise in self.movements.items()}
        names = (name for name in RANGES if self.exposure or name != "wind_speed")
        return {name: getattr(self, name) for name in names} | moved

    def margin(self, years: ArrayLike, values: Values) -> Floats:
        """Yield strength less the largest von Mises stress, in MPa (Opeyemi 2016, eq. 4.54)."""
        require_variables("AboveGroundPipe", values, tuple(self.variables))
        hoop, stretched, squeezed = self._stresses(years, values)
        stress = von_mises(hoop, stretched)
        if not self.tension_only:
            stress = np.maximum(stress, von_mises(hoop, squeezed))
        return np.asarray(values["yield_strength"] - stress)

    def limit_state(self, years: float = 0.0) -> Callable[..., Floats]:
        """The margin at this age, in the form that ``failure_probability`` takes."""
        checked_years(years)
        return lambda **values: self.margin(years, values)

    def moments(self, positions: ArrayLike, years: float = 0.0) -> tuple[Floats, Floats]:
        """The vertical and the horizontal moment in N mm, at distances from the first end.

        Sagging is positive. The ``added_moment`` is left out, as it has no direction.
        """
        places = np.asarray(positions, float)
        if not ((places >= 0) & (places <= sum(self.spans))).all():
            raise ValueError(f"positions must lie on the pipe, from 0 to {sum(self.spans):g} mm.")
        supports, load = self._bending(years, self._numbers())
        moments = self._beam.moments(np.array(supports), complex(load), places)
        return moments.real, moments.imag

    def stresses(self, years: ArrayLike = 0.0) -> tuple[Floats, Floats, Floats]:
        """Hoop stress, and the greatest and least axial stress anywhere. Tension is positive."""
        return self._stresses(years, self._numbers())

    def limit_moment(self, years: float = 0.0) -> Limit:
        """The moment at which pressure, temperature and bending bring first yield, in N mm."""
        moment = self._capacity(years, self._numbers(set(self.variables) - _SECTION))
        return Limit(moment, "N mm", "limited" if moment > 0 else "no-capacity")

    def limit_wind(self, years: float = 0.0) -> Limit:
        """The wind speed that brings first yield, in m/s. The pipe's ``wind_speed`` is ignored."""
        if self.exposure is None:
            raise ValueError("A limit wind needs the pipe's exposure. Give it a WindExposure.")
        return self._limit(years, "wind_speed", 1, "m/s")

    def limit_settlement(self, support: int, years: float = 0.0) -> Limit:
        """How far one support can sink from where it was built, while other loads stay; in mm."""
        return self._limit_movement(support, years, -1)

    def limit_heave(self, support: int, years: float = 0.0) -> Limit:
        """How far one support can rise from where it was built, while other loads stay; in mm."""
        return self._limit_movement(support, years, 1)

    @cached_property
    def _beam(self) -> ContinuousBeam:
        return ContinuousBeam(self.spans, self.ends)

    def _bending(self, years: ArrayLike, values: Values) -> tuple[list[Vectors], Vectors]:
        """The moment at each support, and the load between them."""
        wind = self.exposure.load(values["wind_speed"]) if self.exposure else 0.0
        load = np.asarray(values["dead_load"] + 1j * wind)
        stiffness = bending_stiffness(years, values)
        supports = [load * moment for moment in self._beam.under_load]
        for support, moments in enumerate(self._beam.under_movement):
            if (rise := values.get(f"movement_{support}")) is not None:
                supports = [
                    s + stiffness * rise * m for s, m in zip(supports, moments, strict=True)
                ]
        return supports, load

    def _largest_moment(self, years: ArrayLike, values: Values) -> Floats:
        return self._beam.largest(*self._bending(years, values)) + np.abs(values["added_moment"])

    def _stresses(self, years: ArrayLike, values: Values) -> tuple[Floats, Floats, Floats]:
        hoop, axial, modulus = section_at(years, values, self.restrained)
        bending = self._largest_moment(years, values) / modulus
        return hoop, axial + bending, axial - bending

    def _capacity(self, years: float, values: Values) -> float:
        section = section_at(years, values, self.restrained)
        return section.limit_moment(values["yield_strength"], self.tension_only)

    def _limit_movement(self, support: int, years: float, sign: int) -> Limit:
        check_support(support, self.spans)
        idle = not self._beam.under_movement[support].any()
        return self._limit(years, f"movement_{support}", sign, "mm", idle)

    def _limit(self, years: float, name: str, sign: int, unit: str, idle: bool = False) -> Limit:
        """The largest moment is convex in each load, so it passes the capacity only once."""
        from scipy import optimize  # slow to import

        values = self._numbers({name})
        capacity = self._capacity(years, values)

        def spare(size: float) -> float:
            trial = values | {name: np.asarray(sign * size)}
            return capacity - float(self._largest_moment(years, trial))

        if not spare(0.0) > 0:
            return Limit(0.0, unit, "no-capacity")
        if idle:
            return Limit(math.inf, unit, "unlimited")
        beyond = 1.0
        while spare(beyond) > 0:
            beyond *= 4
        return Limit(float(optimize.brentq(spare, 0, beyond)), unit, "limited")

    def _numbers(self, unused: set[str] | None = None) -> dict[str, Floats]:
        used = {name: one for name, one in self.variables.items() if name not in (unused or ())}
        if uncertain := [name for name, one in used.items() if not isinstance(one, Real)]:
            raise ValueError(
                f"This needs a number for {', '.join(uncertain)}. With uncertain inputs, use "
                "failure_probability(pipe.limit_state(years), pipe.variables)."
            )
        return {name: np.asarray(one, float) for name, one in used.items()}
