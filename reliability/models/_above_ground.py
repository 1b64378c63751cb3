"""A pipe on supports, under pressure, temperature, weight, wind and movement of the supports."""

import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Integral, Real
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from reliability._arrays import Floats
from reliability.models._beam import ContinuousBeam, End, Vectors
from reliability.models._deterioration import Values, require_variables
from reliability.models._plausible import checked_years, quantiles, require_between
from reliability.models._stress import thinned_wall, von_mises
from reliability.models._wind import WindExposure

#: Wide enough for any real pipe, and narrow enough to catch metres, pascals and N/m.
_RANGES = {
    "diameter": (10, 5000, "mm"),
    "wall": (0.5, 200, "mm"),
    "yield_strength": (50, 2000, "MPa"),
    "pressure": (0, 100, "MPa"),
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
#: The variables that decide what moment the section can take.
_SECTION = set(_RANGES) - {"dead_load", "wind_speed", "added_moment"}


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
        object.__setattr__(self, "spans", tuple(map(float, self.spans)))
        object.__setattr__(self, "movements", dict(self.movements))
        object.__setattr__(self, "ends", tuple(self.ends))
        for name, limits in _RANGES.items():
            require_between(name, getattr(self, name), *limits)
        self._check_layout()
        self._warn_of_doubts()

    @property
    def variables(self) -> dict[str, Any]:
        """The inputs by name, for ``failure_probability``. Support 2 moves by ``movement_2``."""
        moved = {f"movement_{support}": rise for support, rise in self.movements.items()}
        names = (name for name in _RANGES if self.exposure or name != "wind_speed")
        return {name: getattr(self, name) for name in names} | moved

    def margin(self, years: ArrayLike, values: Values) -> Floats:
        """Yield strength less the largest von Mises stress, in MPa (Opeyemi 2016, eq. 4.54)."""
        require_variables(self, values, tuple(self.variables))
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
        stiffness = values["elastic_modulus"] * _inertia(values["diameter"], _wall(years, values))
        supports = [load * moment for moment in self._beam.under_load]
        for support, moments in enumerate(self._beam.under_movement):
            if (rise := values.get(f"movement_{support}")) is not None:
                supports = [
                    s + stiffness * rise * m for s, m in zip(supports, moments, strict=True)
                ]
        return supports, load

    def _largest_moment(self, years: ArrayLike, values: Values) -> Floats:
        return self._beam.largest(*self._bending(years, values)) + np.abs(values["added_moment"])

    def _section(self, years: ArrayLike, values: Values) -> tuple[Floats, Floats, Floats]:
        """Hoop stress, axial stress without bending, and section modulus (eqs. 4.36 to 4.40)."""
        diameter, wall = values["diameter"], _wall(years, values)
        hoop = values["pressure"] * (diameter - 2 * wall) / (2 * wall)
        thermal = values["elastic_modulus"] * values["expansion"] * values["temperature_change"]
        axial = values["poisson_ratio"] * hoop - thermal if self.restrained else hoop / 2
        # Eq. 4.40 prints the inner diameter; eq. 6.31 and the published moments use the mean one.
        return hoop, axial, math.pi * (diameter - wall) ** 2 * wall / 4

    def _stresses(self, years: ArrayLike, values: Values) -> tuple[Floats, Floats, Floats]:
        hoop, axial, modulus = self._section(years, values)
        bending = self._largest_moment(years, values) / modulus
        return hoop, axial + bending, axial - bending

    def _capacity(self, years: float, values: Values) -> float:
        """The limit moment, or 0 if there is none (Opeyemi 2016, eqs. 4.48, 4.55 and 4.56)."""
        hoop, axial, modulus = self._section(years, values)
        if not von_mises(hoop, axial) < values["yield_strength"]:
            return 0.0
        reach = np.sqrt(values["yield_strength"] ** 2 - 0.75 * hoop**2)
        off_centre = axial - hoop / 2
        return float(modulus * (reach - (off_centre if self.tension_only else abs(off_centre))))

    def _limit_movement(self, support: int, years: float, sign: int) -> Limit:
        self._check_support(support)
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

    def _check_support(self, support: int) -> None:
        if not (isinstance(support, Integral) and 0 <= support <= len(self.spans)):
            raise ValueError(f"Supports are numbered 0 to {len(self.spans)}, not {support!r}.")

    def _check_layout(self) -> None:
        diameter = quantiles(self.diameter).min()
        require_between("wall", self.wall, 0.5, diameter / 4, "mm at this diameter")
        if not self.spans:
            raise ValueError("spans must hold at least one length.")
        for span in self.spans:
            require_between("Each of the spans", span, max(diameter, 200), 200_000, "mm")
        if len(self.ends) != 2 or not set(self.ends) <= set(get_args(End)):
            raise ValueError("ends must be a pair, each of them 'clamped' or 'pinned'.")
        for support, rise in self.movements.items():
            self._check_support(support)
            require_between(f"The movement of support {support}", rise, -5000, 5000, "mm")
        if self.exposure is None and not (
            isinstance(self.wind_speed, Real) and self.wind_speed == 0
        ):
            raise ValueError("A wind_speed needs the pipe's exposure. Give it a WindExposure.")
        if self.exposure and self.exposure.width < diameter:
            raise ValueError("The exposure's width must be at least the pipe's diameter.")

    def _warn_of_doubts(self) -> None:
        """Inputs that may be meant, but that would otherwise make the pipe look too safe."""
        typical = {name: quantiles(getattr(self, name)).mean() for name in _RANGES}
        hoop, axial, modulus = self._section(0.0, typical)
        doubts = [
            f"Support {support} moves by less than 1 mm. Is that in metres?"
            for support, rise in self.movements.items()
            if 0 < np.abs([quantiles(rise, 0.01), quantiles(rise, 0.99)]).max() < 1
        ]
        if 0 < typical["added_moment"] / modulus < 1:
            doubts.append("added_moment gives a stress under 1 MPa. Is it in N m, not N mm?")
        diameter, wall = typical["diameter"], typical["wall"]
        # The contents push sideways on a bent pipe as if they were a strut.
        thrust = (hoop / 2 - axial) * math.pi * (diameter - wall) * wall
        stiffness = typical["elastic_modulus"] * _inertia(diameter, wall)
        if thrust > math.pi**2 * stiffness / max(self.spans) ** 2:
            doubts.append(
                "The axial thrust passes the Euler load of the longest span with pinned ends. "
                "The pipe may buckle, which this model does not check."
            )
        for doubt in doubts:
            warnings.warn(doubt, stacklevel=4)


def _wall(years: ArrayLike, values: Values) -> Floats:
    age = checked_years(years)
    return thinned_wall(values["wall"], values["loss_factor"], values["loss_exponent"], age)


def _inertia(diameter: Floats, wall: Floats) -> Floats:
    """The second moment of area of a ring."""
    mean = diameter - wall
    return np.asarray(math.pi * mean * wall * (mean**2 + wall**2) / 8)
