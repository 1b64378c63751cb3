"""The ``[variables]`` table, and the set that applies without it."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import PlainValidator, ValidationInfo

from decide._errors import suggest
from decide._units import Dimension
from decide.study._fields import Fault, Section, read_choice, read_number, read_quantity
from reliability import Uniform, Variable, WallShare
from reliability.models import BIAS, MOST_COV
from reliability.variables import FAMILIES, StudentT

_KEYS = ("dist", "mean", "bias", "cov", "sd", "rho", "low", "high", "shift", "scale", "degrees")
_DISTRIBUTIONS = (*FAMILIES, "student-t", "fixed")
_NUMBERS = {
    "bias": (*BIAS, "It is the mean over the nominal value."),
    "cov": (0, MOST_COV, "It is sd over mean: write 5 % as 0.05."),
    "rho": (0, 1, ""),
    "degrees": (1.001, 1e6, "They are the degrees of freedom."),
}


def read_variable(given: Any, dimension: Dimension, has_nominal: bool = True) -> Variable:
    """A variable from its table, or a fixed one from a single quantity."""
    if isinstance(given, Variable):
        return given
    table = given if isinstance(given, Mapping) else {"dist": "fixed", "mean": given}
    values: dict[str, Any] = {}
    for key, value in table.items():
        try:
            values[key] = _read_entry(key, value, dimension)
        except Fault as fault:
            raise Fault(fault.cause, fault.remedy, *[key] * (table is given)) from None
    if "dist" not in values:
        remedy = "Add one; a scenario, too, gives the whole variable."
        raise Fault("There is no dist", f"{remedy} {suggest('', _DISTRIBUTIONS)}")
    name = values.pop("dist")
    family = FAMILIES.get(name)
    try:
        if name == "student-t" or {"scale", "degrees"} & set(values):
            return _student_t(name, values)
        if family is Uniform and {"low", "high"} == set(values) - {"rho"}:
            return Variable(Uniform(values["low"], values["high"]), rho=values.get("rho"))
        if "mean" not in values and not has_nominal:
            raise Fault("This variable has no nominal value for a bias", "Give its mean.")
        return Variable(family, **values)
    except Fault:
        raise
    except ValueError as error:
        raise Fault("Its keys do not describe one distribution", str(error)) from None


def _student_t(name: str, values: dict[str, Any]) -> Variable:
    """It has a third parameter, so it comes as a finished distribution."""
    if name != "student-t":
        raise ValueError("Only student-t takes scale or degrees. Give a mean, with cov or sd.")
    parameters = [values.pop(key, None) for key in ("mean", "scale", "degrees")]
    if not all(isinstance(p, float) for p in parameters) or set(values) - {"low", "high", "rho"}:
        raise ValueError(
            "Give student-t its mean, scale and degrees, and at most low, high and rho."
        )
    return Variable(StudentT(*parameters), **values)


def _read_entry(key: str, value: Any, dimension: Dimension) -> Any:
    if key not in _KEYS:
        raise Fault(f"'{key}' is not a known key", suggest(key, _KEYS))
    if key == "dist":
        return read_choice(value, _DISTRIBUTIONS)
    if key in _NUMBERS:
        return read_number(value, *_NUMBERS[key])
    if dimension == "length" and key in ("mean", "sd"):
        return read_size(value)
    return _amount(value, key == "low", dimension)


def read_size(value: Any, signed: bool = False) -> float | WallShare:
    """A length, or a share of the wall."""
    return _amount(value, signed, "length", "share of wall")


def _amount(value: Any, signed: bool, *dimensions: Dimension) -> float | WallShare:
    amount = read_quantity(value, *dimensions)
    if amount.value < 0 and not signed:
        raise Fault(f"{value!r} is negative", "Give 0 or more.")
    return WallShare(amount.value) if amount.unit.dimension == "share of wall" else amount.value


DIMENSIONS: dict[str, Dimension] = {
    **dict.fromkeys(("diameter", "wall", "depth", "length"), "length"),
    **dict.fromkeys(("yield_strength", "tensile_strength", "pressure"), "pressure"),
    **dict.fromkeys(("model_error", "depth_ratio"), "number"),
    **dict.fromkeys(("depth_rate", "length_rate"), "rate"),
}


def _read_named(given: Any, field: ValidationInfo) -> Variable:
    dimension = DIMENSIONS[str(field.field_name)]
    return read_variable(given, dimension, has_nominal=field.field_name != "length_rate")


Named = Annotated[Variable | None, PlainValidator(_read_named)]


class VariablesSection(Section):
    diameter: Named = None
    wall: Named = None
    yield_strength: Named = None
    tensile_strength: Named = None
    pressure: Named = None
    model_error: Named = None
    depth: Named = None
    length: Named = None
    depth_ratio: Named = None
    depth_rate: Named = None
    length_rate: Named = None


#: Each default, as a study would write it, with its source.
Defaults = dict[str, tuple[dict[str, Any], str]]

_DEFAULTS: Defaults = {
    "wall": ({"dist": "normal", "bias": 1.0, "cov": 0.015}, "Gong (2017), table 4.2"),
    "yield_strength": ({"dist": "normal", "bias": 1.1, "cov": 0.035}, "Gong (2017), table 4.2"),
    "tensile_strength": (
        {"dist": "lognormal", "bias": 1.09, "cov": 0.03},
        "Gong (2017), table 5.2",
    ),
    "pressure": ({"dist": "gumbel", "bias": 1.0, "cov": 0.03}, "Gong (2017), table 5.2"),
    "depth": ({"dist": "normal", "bias": 1.0, "sd": "7.8 %wall"}, "Pesinis (2018), section 3.5"),
    "length": ({"dist": "normal", "bias": 1.0, "sd": "7.8 mm"}, "Pesinis (2018), section 3.5"),
    "depth_rate": (
        {"dist": "weibull", "mean": "0.2 mm/yr", "cov": 0.5, "rho": 0.5},
        "Gong (2017), section 6.5, the middle of three rates",
    ),
    "length_rate": (
        {"dist": "lognormal", "mean": "3 mm/yr", "cov": 0.5, "rho": 0.5},
        "Al-Amin (2012), table 4.1; rho from Gong (2017), section 6.5",
    ),
}
_BY_BURST_MODEL: dict[str, Defaults] = {
    "modified-b31g": {
        "model_error": ({"dist": "gumbel", "mean": 1.297, "cov": 0.258}, "Gong (2017), table 4.2")
    },
    "pcorrc": {
        "model_error": ({"dist": "lognormal", "mean": 1.0, "cov": 0.1}, "Gong (2017), table 5.2")
    },
    "csa": {
        "model_error": (
            {"dist": "lognormal", "mean": 1.103, "cov": 0.172},
            "Al-Amin (2012), table 4.1",
        ),
        "depth_ratio": (
            {"dist": "lognormal", "mean": 2.08, "cov": 0.5, "shift": 1},
            "Al-Amin (2012), table 4.1",
        ),
    },
}


def default_variables(burst_model: str) -> Defaults:
    """The variables of a study without the table. Some burst models have no sourced error."""
    return _DEFAULTS | _BY_BURST_MODEL.get(burst_model, {})
