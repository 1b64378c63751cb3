"""Units as people write them, and their factors to mm, MPa and years."""

import math
import re
from dataclasses import dataclass
from typing import Literal, Self

Dimension = Literal[
    "length", "pressure", "rate", "per length", "share of wall", "energy", "density", "number"
]

DAYS_A_YEAR = 365.25

_MILLIMETRES = {
    ("mm", "millimetre", "millimetres", "millimeter", "millimeters"): 1.0,
    ("cm",): 10.0,
    ("m", "metre", "metres", "meter", "meters"): 1000.0,
    ("km",): 1e6,
    ("um", "µm", "μm"): 1e-3,
    ("mil", "mils", "thou"): 0.0254,
    ("in", "inch", "inches", '"'): 25.4,
    ("ft", "foot", "feet", "'"): 304.8,
    ("mi", "mile", "miles"): 1_609_344.0,
}
_PSI = 0.006894757293168361
_MEGAPASCALS = {
    ("mpa", "mpag", "n/mm2", "n/mm²", "n/mm^2"): 1.0,
    ("gpa",): 1000.0,
    ("kpa", "kpag"): 1e-3,
    ("pa",): 1e-6,
    ("bar", "barg"): 0.1,
    ("kgf/cm2", "kgf/cm²", "kg/cm2", "kg/cm²"): 0.0980665,
    ("psi", "psig"): _PSI,
    ("ksi",): 1000 * _PSI,
}
_JOULES = {
    ("j", "joule", "joules"): 1.0,
    ("ft-lb", "ft-lbs", "ft-lbf", "ftlb", "ftlbs", "ftlbf", "ft.-lbs", "ft·lbf"): 1.3558179483314,
}
_KILOGRAMS_A_CUBIC_METRE = {
    ("kg/m3", "kg/m³", "kg/m^3"): 1.0,
    ("g/cm3", "g/cm³", "g/cm^3", "g/cc", "kg/l", "t/m3"): 1000.0,
    ("lb/ft3", "lb/ft³", "lb/ft^3", "pcf"): 16.018463373960138,
}
_YEARS = ("yr", "year", "y", "a")


@dataclass(frozen=True)
class Unit:
    """A unit: what it measures, and how many mm, MPa, mm/yr, 1/mm, J or walls it is."""

    dimension: Dimension
    factor: float


def _all_units() -> dict[str, Unit]:
    units = {"": Unit("number", 1.0), "mpy": Unit("rate", 0.0254)}
    units |= dict.fromkeys(("%", "%wall", "%wt", "%t", "%ofwall"), Unit("share of wall", 0.01))
    for names, factor in _MEGAPASCALS.items():
        units |= dict.fromkeys(names, Unit("pressure", factor))
    for names, factor in _JOULES.items():
        units |= dict.fromkeys(names, Unit("energy", factor))
    for names, factor in _KILOGRAMS_A_CUBIC_METRE.items():
        units |= dict.fromkeys(names, Unit("density", factor))
    for names, factor in _MILLIMETRES.items():
        for name in names:
            units[name] = Unit("length", factor)
            units[f"/{name}"] = Unit("per length", 1 / factor)
            units |= {f"{name}/{year}": Unit("rate", factor) for year in _YEARS}
    return units


_UNITS = _all_units()
_QUANTITY = re.compile(r"\s*([-+]?(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)(.*)", re.DOTALL)


def find_unit(text: str) -> Unit | None:
    """The unit that ``text`` spells, whatever its case and spacing; None if there is none."""
    return _UNITS.get("".join(text.lower().split()).rstrip("."))


@dataclass(frozen=True)
class Quantity:
    """A number with its unit, such as ``"24 in"``."""

    number: float
    unit: Unit
    unit_text: str

    @property
    def value(self) -> float:
        """The amount in mm, MPa, mm/yr, 1/mm, J or walls."""
        return self.number * self.unit.factor


def parse_quantity(text: str) -> Quantity:
    """Read ``"0.2 mm/yr"`` and the like. Raises ValueError with the cause."""
    match = _QUANTITY.fullmatch(text)
    if not match:
        raise ValueError(f"'{text}' does not start with a number")
    unit = find_unit(match[2])
    if re.match(r",\d", match[2]):
        raise ValueError(f"The number in '{text}' has a comma, and may have only a decimal point")
    if unit is None:
        raise ValueError(f"'{match[2].strip()}' in '{text}' is not a known unit")
    number = float(match[1].replace("_", ""))
    if not math.isfinite(number * unit.factor):
        raise ValueError(f"'{text}' is too large")
    return Quantity(number, unit, match[2].strip())


@dataclass(frozen=True)
class Units:
    """The units in which results are shown: of defect sizes, along the line, and so on."""

    size: str = "mm"
    distance: str = "m"
    pressure: str = "MPa"
    currency: str = ""

    @classmethod
    def following(cls, diameter: Quantity | None, pressure: Quantity | None, currency: str) -> Self:
        """Inches and feet where the pressure is in psi and the diameter in inches; else metric."""
        inches = diameter is not None and diameter.unit == _UNITS["in"]
        customary = inches and pressure is not None and pressure.unit == _UNITS["psi"]
        size, distance = ("in", "ft") if customary else ("mm", "m")
        return cls(size, distance, pressure.unit_text if pressure else "MPa", currency)

    @property
    def per_mm(self) -> float:
        """Size units in a millimetre."""
        return 1 / _UNITS[self.size].factor

    @property
    def per_metre(self) -> float:
        """Distance units in a metre."""
        return 1000 / _UNITS[self.distance].factor

    @property
    def per_mpa(self) -> float:
        """Pressure units in a megapascal."""
        return 1 / parse_quantity(f"1 {self.pressure}").value
