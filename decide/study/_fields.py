"""The kinds of value in a study file, and their faults in the planner's words."""

import math
import re
from collections.abc import Callable, Collection
from typing import Annotated, Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, PlainValidator, ValidationError

from decide._errors import suggest
from decide._plausible import PLAUSIBLE
from decide._units import Dimension, Quantity, parse_quantity
from decide.study._document import Document, Key

_EXAMPLES = {
    "length": '"8.7 mm" or "24 in"',
    "pressure": '"7 MPa" or "1025 psi"',
    "rate": '"0.2 mm/yr"',
    "per length": '"2.42 /mm"',
    "share of wall": '"10 %wall"',
    "energy": '"20 J" or "15 ft-lb"',
    "density": '"850 kg/m3"',
    "number": "1.1",
}


class Fault(ValueError):
    """A wrong value: the cause, the remedy, and the key below the one being read, if any."""

    def __init__(self, cause: str, remedy: str, *key: str | int) -> None:
        super().__init__(cause, remedy)
        self.cause, self.remedy, self.key = cause, remedy, key


class Section(BaseModel):
    """A table of a study file."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, defer_build=True)

    def __setstate__(self, state: dict[Any, Any]) -> None:
        """A section pickled by an earlier release takes the defaults of the keys added since."""
        super().__setstate__(state)
        for name, field in type(self).model_fields.items():
            if name not in self.__dict__:
                self.__dict__[name] = field.get_default(call_default_factory=True)


AnySection = TypeVar("AnySection", bound=Section)


def read_number(value: Any, least: float = 0, most: float = 1e15, hint: str = "") -> float:
    """A plain number within limits."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise Fault(f"{value!r} is not a number", "Write a plain number, without quotes or unit.")
    if not least <= value <= most or 1e300 < value < math.inf:
        limits = (
            f"{least:g} or more"
            if most >= 1e15 and value < least
            else f"from {least:g} to {most:g}"
        )
        raise Fault(f"{value!s:.30} is out of range", f"Give a number {limits}. {hint}")
    return float(value)


def number(least: float = 0, most: float = 1e15, hint: str = "") -> PlainValidator:
    return PlainValidator(lambda value: read_number(value, least, most, hint))


def read_whole_number(value: Any, least: int, most: int) -> int:
    if not read_number(value, least, most).is_integer():
        raise Fault(f"{value} is not a whole number", "Round it.")
    return int(value)


def whole_number(least: int, most: int) -> PlainValidator:
    return PlainValidator(lambda value: read_whole_number(value, least, most))


def yearly(read: Callable[[Any], float]) -> PlainValidator:
    """One value, or a list with one for each year."""
    return PlainValidator(lambda v: tuple(map(read, v)) if isinstance(v, list) else read(v))


def read_range(value: Any, read: Callable[[Any], float]) -> tuple[float, float]:
    """One value, or ``{ from = a, to = b }`` to search. Either comes as a pair of ends."""
    if not isinstance(value, dict):
        return read(value), read(value)
    if set(value) != {"from", "to"}:
        raise Fault("This is no range", "Write one number, or { from = 1, to = 5 }.")
    if read(value["from"]) > read(value["to"]):
        raise Fault("The range ends before it starts", "Swap 'from' and 'to'.")
    return read(value["from"]), read(value["to"])


def searched(read: Callable[[Any], float]) -> PlainValidator:
    return PlainValidator(lambda value: read_range(value, read))


def read_quantity(value: Any, *dimensions: Dimension) -> Quantity:
    """A number with a unit of one of these dimensions."""
    remedy = f"Write it like {' or '.join(_EXAMPLES[dimension] for dimension in dimensions)}."
    if isinstance(value, str):
        # A power law's rate has its exponent in its unit: mm/yr^0.5.
        text = re.sub(r"\^[\d.]+\s*$", "", value) if "rate" in dimensions else value
        try:
            quantity = parse_quantity(text)
        except ValueError as error:
            raise Fault(str(error), remedy) from None
    elif isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300:
        quantity = parse_quantity(repr(value))
    else:
        raise Fault(f"{value!r} is not a quantity", remedy)
    bare = not quantity.unit_text
    if quantity.unit.dimension not in dimensions and not (bare and quantity.number == 0):
        raise Fault(f"{value!r} has {'no unit' if bare else 'the wrong kind of unit'}", remedy)
    return quantity


def read_within(value: Any, dimension: Dimension, least: float, most: float) -> Quantity:
    """A quantity that is plausible only between two values."""
    amount = read_quantity(value, dimension)
    if not least <= amount.value <= most:
        unit = {"pressure": "MPa", "energy": "J", "density": "kg/m3"}.get(dimension, "mm")
        remedy = f"Check its unit: it must come to between {least:g} and {most:g} {unit}."
        raise Fault(f"{value!r} is not plausible", remedy)
    return amount


def quantity(dimension: Dimension, least: float, most: float) -> PlainValidator:
    """A quantity that is plausible only between two values, in mm or MPa."""
    return PlainValidator(lambda value: read_within(value, dimension, least, most))


def plausible(dimension: Dimension, name: str) -> PlainValidator:
    return quantity(dimension, *PLAUSIBLE[name])


def read_toughness(value: Any) -> float:
    """A Charpy energy, in J."""
    return read_within(value, "energy", *PLAUSIBLE["toughness"]).value


def read_choice(value: Any, names: Collection[str]) -> str:
    """One of these names, in any letter case."""
    for name in names:
        if isinstance(value, str) and value.strip().lower() == name.lower():
            return name
    nearest, everything = suggest(str(value), names), suggest("", names)
    raise Fault(f"{value!r} is not known", " ".join(dict.fromkeys([nearest, everything])))


def choice(*names: str) -> PlainValidator:
    return PlainValidator(lambda value: read_choice(value, names))


def _read_name(value: Any) -> str:
    if (
        isinstance(value, bool)
        or not isinstance(value, str | int | float)
        or not str(value).strip()
    ):
        raise Fault(f"{value!r} is not a name", "Write text in quotes.")
    return str(value)


Name = Annotated[str, PlainValidator(_read_name)]
Distance = Annotated[Quantity, plausible("length", "distance")]
Wall = Annotated[Quantity | None, plausible("length", "wall")]
Pressure = Annotated[Quantity | None, plausible("pressure", "pressure")]
Toughness = Annotated[float | None, PlainValidator(read_toughness)]
Money = Annotated[float, number()]
DiscountRate = Annotated[float, number(0, 0.99, "Write 5 % as 0.05.")]
Probability = Annotated[float, number(0, 1)]


def validate(section: type[AnySection], document: Document) -> AnySection:
    """Check a document against a schema, and raise an InputError for its first fault."""
    try:
        return section.model_validate(document.tables)
    except ValidationError as error:
        # A misspelt key also shows as a missing one; the misspelling is the better clue.
        detail = min(error.errors(), key=lambda detail: detail["type"] != "extra_forbidden")
    key, fault = detail["loc"], detail.get("ctx", {}).get("error")
    if isinstance(fault, Fault):
        raise document.error((*key, *fault.key), fault.cause, fault.remedy)
    if detail["type"] == "extra_forbidden":
        remedy = _remedy_for_unknown(section, key)
        raise document.error(key, f"'{key[-1]}' is not a known key", remedy)
    if detail["type"] == "missing":
        raise document.error(key, "This key is missing", "Add it.")
    wanted = {
        "model_type": f"a table, under the heading [{'.'.join(map(str, key))}]",
        "dict_type": "a table",
        "list_type": "a list; a list of tables has a heading in [[double brackets]] for each",
        "string_type": "text in quotes",
        "bool_type": "true or false",
    }.get(detail["type"], detail["msg"].removeprefix("Input should be "))
    raise document.error(key, f"{detail['input']!r:.60} does not fit here", f"Write {wanted}.")


def _table_type(annotation: Any) -> type[Section] | None:
    if isinstance(annotation, type) and issubclass(annotation, Section):
        return annotation
    return next(filter(None, map(_table_type, get_args(annotation))), None)


def _remedy_for_unknown(root: type[Section], key: Key) -> str:
    table = root
    for part in key[:-1]:
        if part in table.model_fields:
            table = _table_type(table.model_fields[str(part)].annotation) or table
    names = [field.alias or name for name, field in table.model_fields.items()]
    remedy = suggest(str(key[-1]), [*names, *["extends"] * (table is root)])
    if len(key) > 2 and remedy.startswith("Did you mean"):
        return remedy
    if key[-1] in ("extends", *root.model_fields):
        return "Move it to the top of the file, above the first [heading]."
    for name, field in root.model_fields.items():
        other = _table_type(field.annotation)
        if other and key[-1] in other.model_fields and name not in ("variables", "correlation"):
            return f"Move it to [{name}]."
    return remedy
