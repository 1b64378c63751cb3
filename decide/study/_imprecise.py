"""Imprecise inputs as a study file writes them, and the ``[imprecise]`` table."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import Field

from decide._units import parse_quantity
from decide.study._document import WHAT_IFS, Document, Key
from decide.study._fields import Fault, Section, choice, number, read_number
from decide.study._pboxes import PBOX_KEYS, read_pbox
from reliability import Fuzzy, Interval, OneOf
from reliability.variables import Imprecise

_ENDS = {"interval": (2, Interval), "fuzzy": (3, Fuzzy)}
#: By table, the keys at or below which a number may be imprecise. So may every cost.
_UNKNOWNS = {
    "pipe": ("diameter", "wall", "pressure", "smys", "smts"),
    "model": (
        *("leak_depth", "growth_exponent", "growth_age"),
        *("growth_pulse_rate", "pressure_pulse_rate"),
    ),
    "defect": ("depth", "length", "wall"),
    "correlation": ("rho",),
    "repair": ("discount_rate", "shared_saving", "budget"),
    "inspection": (
        *("discount_rate", "detection", "detection_threshold", "best_detection"),
        *("sizing", "length_sizing", "new_defects"),
    ),
    "preventive": ("discount_rate", "life"),
}
_MOST_INPUTS = 40

Share = Annotated[float, number(0, 1)]


class ImpreciseSection(Section):
    rule: Annotated[Any, choice("worst", "best", "hurwicz", "unbeaten")] = "worst"
    pessimism: Share = 0.5
    level: Share = 0.0
    cuts: Annotated[list[Share], Field(max_length=11)] = Field(default_factory=lambda: [0, 0.5, 1])


@dataclass(frozen=True)
class Quantities(Imprecise):
    """An interval or a fuzzy number with a unit."""

    numbers: Interval | Fuzzy
    unit: str

    def at(self, share: float) -> str:
        return f"{self.numbers.at(share):.15g} {self.unit}"

    def cut(self, level: float) -> Self:
        return replace(self, numbers=self.numbers.cut(level))


def read_imprecise(document: Document) -> Mapping[str, Any]:
    """The tables, with a value of its own kind in place of each imprecise input as written."""
    found: list[Key] = []

    def read(value: Any, key: Key) -> Any:
        try:
            if (imprecise := _read(value, key)) is not None:
                found.append(key)
                return imprecise
        except Fault as fault:
            raise document.error((*key, *fault.key), fault.cause, fault.remedy) from None
        if isinstance(value, Mapping):
            return {name: read(item, (*key, name)) for name, item in value.items()}
        if isinstance(value, list):
            return [read(item, (*key, place)) for place, item in enumerate(value)]
        return value

    tables = {
        name: table if name in WHAT_IFS else read(table, (name,))
        for name, table in document.tables.items()
    }
    if len(found) > _MOST_INPUTS:
        cause = f"There are over {_MOST_INPUTS} imprecise inputs"
        raise document.error(found[-1], cause, "Fix those that matter least.")
    return tables


def _read(value: Any, key: Key) -> Any:
    if key == ("model", "burst") and isinstance(value, list):
        if not 0 < len(value) == len(set(map(str, value))):
            raise Fault("The list is empty, or names a model twice", "Name each model once.")
        return OneOf(value)
    if key[:-1] == ("variables",) and isinstance(value, Mapping) and set(value) & set(PBOX_KEYS):
        return read_pbox(value, str(key[1]))
    kind = next((kind for kind in _ENDS if isinstance(value, Mapping) and kind in value), None)
    if kind is None and not isinstance(value, Interval | Fuzzy):
        return None
    if key[-1] == "seam_toughness":
        raise Fault("The rules take one conservative toughness", "Give the least value.")
    if key[0] == "pipe" and key[-1] in ("density", "from", "to"):
        remedy = "Give that of the densest product." if key[-1] == "density" else "Give one value."
        raise Fault("This key takes no range", remedy)
    cost = str(key[-1]).endswith("cost") and key[0] in _UNKNOWNS
    if not (cost or key[0] == "variables" or set(key) & set(_UNKNOWNS.get(str(key[0]), ()))):
        remedy = "Give one value. To compare several choices, use a [[sweep]]."
        raise Fault("Only a physical quantity or a cost can be imprecise", remedy)
    return _read_ends(value, kind) if kind else value


def _read_ends(table: Mapping[str, Any], kind: str) -> Imprecise:
    (count, make), ends = _ENDS[kind], table[kind]
    example = f"Write it like {{ {kind} = {[1, 2, 4][:count]} }}, with units if it has any."
    if len(table) > 1 or not isinstance(ends, list) or len(ends) != count:
        raise Fault(f"This is no {kind} of {count} values", example)
    if any(isinstance(end, str) for end in ends):
        numbers, unit = _in_one_unit(ends, example)
    else:
        numbers, unit = [read_number(end, -1e15) for end in ends], ""
    if any(one > two for one, two in pairwise(numbers)):
        raise Fault("Its values are out of order", "Put the least first.")
    made: Interval | Fuzzy = make(*numbers)
    return Quantities(made, unit) if unit else made


def _in_one_unit(ends: list[Any], remedy: str) -> tuple[list[float], str]:
    """The numbers in the unit of the last, since a first of 0 may have none."""
    power = re.search(r"\^[\d.]+\s*$", str(ends[-1]).replace("mm^2", ""))  # of a power law's rate
    try:
        amounts = [parse_quantity(str(end).removesuffix(power[0] if power else "")) for end in ends]
    except ValueError as error:
        raise Fault(str(error), remedy) from None
    unit = amounts[-1].unit
    if any(amount.unit.dimension != unit.dimension and amount.number for amount in amounts):
        raise Fault("Its values have different kinds of unit", "Give each the same unit.")
    numbers = [one.number if one.unit == unit else one.value / unit.factor for one in amounts]
    return numbers, amounts[-1].unit_text + (power[0].strip() if power else "")
