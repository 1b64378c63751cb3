"""How a tool reads a size."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import PlainValidator

from decide._errors import suggest
from decide.study._fields import Fault, read_number
from decide.study._variables import read_size, read_variable
from reliability import Normal, Sizing, WallShare
from reliability.variables import family_of, needs_nominal

_READERS: dict[str, Any] = {
    "sd": read_size,
    "offset": lambda value: read_size(value, signed=True),
    "slope": lambda value: read_number(value, 0.1, 10, "It is 1 for a tool without bias."),
}


def sizing_from_variable(sd: float | WallShare, bias: float | None) -> Sizing:
    """A variable gives the true size from the reading; a sizing gives the reading from it."""
    bias = bias or 1.0
    of_reading = WallShare(sd.share / bias) if isinstance(sd, WallShare) else sd / bias
    return Sizing(of_reading, slope=1 / bias)


def _read_sizing(given: Any) -> Sizing:
    """A table of ``sd``, ``offset`` and ``slope``, or the sd alone."""
    if isinstance(given, Sizing):
        return given
    if not isinstance(given, Mapping):
        return Sizing(read_size(given))
    if "dist" in given or "bias" in given:
        return _as_a_variable(given)
    values = {}
    for key, value in given.items():
        if key not in _READERS:
            raise Fault(f"'{key}' is not a known key", suggest(key, _READERS), key)
        try:
            values[key] = _READERS[key](value)
        except Fault as fault:
            raise Fault(fault.cause, fault.remedy, key) from None
    return Sizing(**values)


def _as_a_variable(given: Mapping[str, Any]) -> Sizing:
    """Written like the variable ``depth``."""
    variable = read_variable({"dist": "normal", **given}, "length")
    if (
        family_of(variable) is not Normal
        or not needs_nominal(variable)
        or not isinstance(variable.sd, float | WallShare)
    ):
        raise Fault("A tool's error is normal, with an sd", 'Write it like { sd = "7.8 %wall" }.')
    return sizing_from_variable(variable.sd, variable.bias)


ToolSizing = Annotated[Sizing | None, PlainValidator(_read_sizing)]
