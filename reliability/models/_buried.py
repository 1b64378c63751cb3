"""A buried pipe under pressure, soil, temperature and bending."""

from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, get_args

import numpy as np

from reliability._arrays import Floats
from reliability._doubts import Doubt, report
from reliability._kinds import require_numbers
from reliability.models._burst import BURST_MODELS, burst_pressure
from reliability.models._deterioration import Values, require_variables
from reliability.models._plausible import Range, out_of_range, pipe_doubts, typical_values
from reliability.models._stress import thinned_wall, von_mises

Failure = Literal["burst", "yield"]

_PIPE = ("diameter", "wall", "pressure")
_NAMES = {
    "burst": ("tensile_strength", "depth", "length", "depth_rate", "length_rate"),
    "yield": (
        *("yield_strength", "elastic_modulus", "poisson_ratio", "expansion", "temperature_change"),
        *("ditch_width", "earth_pressure", "deflection", "bending", "soil_weight", "curvature"),
        *("loss_factor", "loss_exponent"),
    ),
}
#: Narrow enough to catch gigapascals, metres, kN/m^3 and per cent.
_RANGES = {
    "elastic_modulus": Range("MPa", (500, 1e6), (5e4, 3e5)),
    "poisson_ratio": Range("", (0, 0.5), (0, 0.5)),
    "expansion": Range("per degree", (0, 1e-3), (1e-6, 5e-5)),
    "temperature_change": Range("degrees Celsius", (-1000, 1000), (-250, 250)),
    "ditch_width": Range("mm", (0, 100_000), (50, 20_000)),
    "soil_weight": Range("N/mm^3", (0, 1e-3), (5e-6, 3e-5)),
    "curvature": Range("per mm", (-1e-2, 1e-2), (-1e-4, 1e-4)),
    "loss_factor": Range("mm", (0, 50), (0, 20)),
    "loss_exponent": Range("", (0, 10), (0.01, 3)),
    **dict.fromkeys(("earth_pressure", "deflection", "bending"), Range("", (0, 100), (0, 10))),
}


@dataclass(frozen=True)
class BuriedPipe:
    """A pipe that bursts at a defect, or yields as all its wall thins (Opeyemi 2016, section 7.3).

    The two are a series system. A tool sees only the defect, so only renewing the pipe cures the
    thinning. Units are mm, MPa, years and degrees Celsius.

    Parameters
    ----------
    variables
        A distribution or a number for ``diameter``, ``wall`` and ``pressure``.
        To burst, by DNV: ``tensile_strength``, ``depth``, ``length``, ``depth_rate`` and
        ``length_rate``. To yield: ``yield_strength``, ``elastic_modulus``, ``poisson_ratio``,
        thermal ``expansion``, ``temperature_change``, ``ditch_width``, the coefficients of
        ``earth_pressure``, ``deflection`` and ``bending``, ``soil_weight`` in N/mm^3, axial
        ``curvature``, and the ``loss_factor`` and ``loss_exponent`` of the thinning.
    nominal_pressure
        What the safety factor refers to.
    soil_bends
        ``"hoop"`` is the sound layout, of the source's chapter 4. ``"axial"`` reproduces its
        chapter 7, which also turns the sign of the thermal stress.
    """

    variables: Mapping[str, Any]
    nominal_pressure: float
    _: KW_ONLY
    failures: tuple[Failure, ...] = ("burst", "yield")
    soil_bends: Literal["hoop", "axial"] = "hoop"

    def __post_init__(self) -> None:
        require_numbers(nominal_pressure=self.nominal_pressure)
        if not self.failures or not set(self.failures) <= set(get_args(Failure)):
            raise ValueError("failures must hold 'burst', 'yield' or both.")
        if self.soil_bends not in ("hoop", "axial") or not self.nominal_pressure > 0:
            raise ValueError("soil_bends must be 'hoop' or 'axial', and nominal_pressure above 0.")
        names = (name for failure in self.failures for name in _NAMES[failure])
        require_variables("BuriedPipe", self.variables, (*_PIPE, *names))
        report(self._doubts())

    def _doubts(self) -> Iterator[Doubt]:
        typical = typical_values(self.variables)
        yield from out_of_range(typical, _RANGES)
        # Barlow's formula, with whichever strength is known.
        strength = typical.get("tensile_strength") or typical.get("yield_strength", 0.0)
        yield from pipe_doubts(
            typical, lambda: 2 * typical["wall"] * strength / typical["diameter"]
        )
        if typical["pressure"] and not 0.2 < self.nominal_pressure / typical["pressure"] < 5:
            cause = f"The nominal_pressure of {self.nominal_pressure:g} is far from the pressure"
            yield Doubt("nominal_pressure", cause, "Give both in MPa.")

    def stresses(self, years: Floats, values: Values) -> tuple[Floats, Floats]:
        """Hoop and axial stress (Opeyemi 2016, eqs. 4.76 to 4.83, or 7.2 to 7.5)."""
        modulus, pressure = values["elastic_modulus"], values["pressure"]
        radius = values["diameter"] / 2 - values["wall"]
        wall = thinned_wall(values["wall"], values["loss_factor"], values["loss_exponent"], years)
        hoop = pressure * radius / wall
        load = values["earth_pressure"] * values["soil_weight"] * values["ditch_width"] ** 2
        stiffness = modulus * wall**3 + 24 * values["deflection"] * pressure * radius**3
        soil = 6 * values["bending"] * load * modulus * wall * radius / stiffness
        thermal = values["expansion"] * modulus * values["temperature_change"]
        axial = values["poisson_ratio"] * hoop + modulus * radius * values["curvature"]
        if self.soil_bends == "hoop":
            return hoop + soil, axial + thermal
        return hoop, axial - thermal + soil

    def margin(self, years: Floats, values: Values) -> Floats:
        """In MPa, a row for each of the failures (Opeyemi 2016, eqs. 4.86 and 7.8)."""
        return np.array(
            [
                _burst_pressure(years, values) - values["pressure"]
                if failure == "burst"
                else values["yield_strength"] - von_mises(*self.stresses(years, values))
                for failure in self.failures
            ]
        )

    def size(self, years: Floats, values: Values) -> Floats:
        """The defect's depth; 0 for the thinning."""
        return np.array(
            [_depth(years, values) if name == "burst" else 0 * years for name in self.failures]
        )

    def safety_factor(self, years: Floats, values: Values) -> Floats:
        """Burst pressure over nominal pressure; infinite for the thinning."""
        return np.array(
            [
                _burst_pressure(years, values) / self.nominal_pressure
                if failure == "burst"
                else np.full_like(years, np.inf)
                for failure in self.failures
            ]
        )


def _depth(years: Floats, values: Values) -> Floats:
    return np.asarray(values["depth"] + np.maximum(values["depth_rate"], 0) * years)


def _burst_pressure(years: Floats, values: Values) -> Floats:
    length = values["length"] + np.maximum(values["length_rate"], 0) * years
    sizes = {"depth": _depth(years, values), "length": length}
    return burst_pressure(BURST_MODELS["dnv"], {**values, **sizes})
