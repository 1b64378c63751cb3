"""The keys of ``[pipe]``, and of its sections."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any, Final

from pydantic import Field, PlainValidator

from decide._errors import suggest
from decide._grades import GRADES
from decide._plausible import PLAUSIBLE
from decide._units import Dimension, Quantity
from decide.study._fields import Distance, Fault, Section, number, read_choice, read_within

#: In place of a value: each row of the listing has its own.
LISTING: Final = "listing"
MOST_SECTIONS = 1000
#: By key of a hydraulic profile, what it measures and its range.
_PROFILE: dict[str, tuple[Dimension, tuple[float, float]]] = {
    **dict.fromkeys(("inlet", "outlet", "shut_in"), ("pressure", (0, PLAUSIBLE["pressure"][1]))),
    "density": ("density", PLAUSIBLE["density"]),
    **dict.fromkeys(("from", "to"), ("length", PLAUSIBLE["distance"])),
}


@dataclass(frozen=True)
class HydraulicProfile:
    """A liquid line's pressures at its ends, which lie at ``start`` and ``end`` if those are given.

    ``shut_in`` is the inlet's pressure when nothing flows.
    """

    inlet: Quantity
    outlet: Quantity
    density: Quantity
    shut_in: Quantity | None
    start: Quantity | None
    end: Quantity | None


def _or_listing(read: Callable[[Any], Any], meaning: str | None) -> PlainValidator:
    def either(value: Any) -> Any:
        listed = isinstance(value, str) and value.strip().lower() == LISTING
        return meaning if listed else read(value)

    return PlainValidator(either)


def _plausible(dimension: Dimension, name: str) -> Callable[[Any], Quantity]:
    least, most = PLAUSIBLE[name]
    return partial(read_within, dimension=dimension, least=least, most=most)


def _read_grade(value: Any) -> str:
    return read_choice(re.sub(r"(?i)^api\s*5l|grade|[\s-]", "", str(value)), GRADES)


def _read_pressure(value: Any) -> Quantity | HydraulicProfile:
    if not isinstance(value, Mapping):
        return _plausible("pressure", "pressure")(value)
    given: dict[str, Any] = dict.fromkeys(_PROFILE)
    for key, entry in value.items():
        if key not in _PROFILE:
            raise Fault(f"'{key}' is not a known key", suggest(key, _PROFILE), key)
        dimension, limits = _PROFILE[key]
        try:
            given[key] = read_within(entry, dimension, *limits)
        except Fault as fault:
            raise Fault(fault.cause, fault.remedy, key) from None
    if missing := [key for key in ("inlet", "outlet", "density") if given[key] is None]:
        remedy = 'Write it like { inlet = "7 MPa", outlet = "2 MPa", density = "850 kg/m3" }.'
        raise Fault(f"A liquid line's pressure needs its {' and '.join(missing)} too", remedy)
    return HydraulicProfile(start=given.pop("from"), end=given.pop("to"), **given)


class PipeTerms(Section):
    """The diameter and the pressure may be ``LISTING``. A listed wall or SMYS wins in any case."""

    diameter: Annotated[Any, _or_listing(_plausible("length", "diameter"), LISTING)] = None
    wall: Annotated[Quantity | None, _or_listing(_plausible("length", "wall"), None)] = None
    pressure: Annotated[Any, _or_listing(_read_pressure, LISTING)] = None
    grade: Annotated[str | None, _or_listing(_read_grade, None)] = None
    smys: Annotated[Quantity | None, _or_listing(_plausible("pressure", "smys"), None)] = None
    smts: Annotated[Quantity | None, PlainValidator(_plausible("pressure", "smts"))] = None
    design_factor: Annotated[float | None, number(0.1, 1)] = None


class PipeStretch(PipeTerms):
    start: Annotated[Distance, Field(alias="from")]
    end: Annotated[Distance, Field(alias="to")]


class PipeSection(PipeTerms):
    design_factor: Annotated[float, number(0.1, 1)] = 0.72
    section: Annotated[list[PipeStretch], Field(max_length=MOST_SECTIONS)] = Field(
        default_factory=list
    )

    @property
    def walls(self) -> tuple[tuple[float, float, float], ...]:
        """Each section that gives a wall: its start and end in m, and the wall in mm."""
        return tuple(
            (part.start.value / 1000, part.end.value / 1000, part.wall.value)
            for part in self.section
            if part.wall
        )

    def example(self, name: str) -> Quantity | None:
        """The first value of a key that is written with a unit, here or in a section."""
        given = (getattr(part, name) for part in (self, *self.section))
        values = (one.inlet if isinstance(one, HydraulicProfile) else one for one in given)
        return next((one for one in values if isinstance(one, Quantity)), None)
