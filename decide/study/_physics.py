"""The corrosion model and the settings that a study describes, and what they assume."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from decide._toml import toml_value
from decide.study._study import Study
from decide.study._variables import VariablesSection, default_variables
from reliability import CorrosionModel, PressurePulses, Settings, Variable
from reliability.models import GROWTH_MODELS, LEFT_OUT, Growth
from reliability.variables import needs_nominal


@dataclass(frozen=True)
class Physics:
    """A study's model and method, with every assumption in words."""

    model: CorrosionModel
    settings: Settings
    assumptions: dict[str, str]
    warnings: tuple[str, ...]


def build_physics(study: Study) -> Physics:
    """Everything that the evaluator needs but the defects."""
    section, settings = study.inputs.model, Settings(**dict(study.inputs.reliability))
    written: dict[str, Any] = dict(study.document.tables.get("variables", {}))
    on_defaults = study.inputs.variables is None or section.default_variables
    defaults = default_variables(section.burst.name) if on_defaults else {}
    defaults = {name: default for name, default in defaults.items() if name not in written}
    tables = {name: table for name, (table, _) in defaults.items()} | written
    variables: dict[str, Variable] = {
        name: variable
        for name, variable in VariablesSection.model_validate(tables)
        if variable is not None
    }
    growth = _growth(study)
    if "depth_rate" not in variables or ("depth_rate" in defaults and growth.name != "linear"):
        remedy = 'Add it, like depth_rate = { dist = "gamma", mean = "0.2 mm/yr", cov = 0.5 }.'
        raise study.error(("variables", "depth_rate"), "The growth rate is not given", remedy)
    if growth.name == "linear" and "^" in toml_value(tables["depth_rate"]):
        cause = "The unit is that of a power law, but growth is linear"
        raise study.error(("variables", "depth_rate"), cause, 'Set [model] growth = "power-law".')
    _check_listed_rates(study, variables["depth_rate"], growth)
    correlations: dict[tuple[str, str], float] = {}
    for number, correlation in enumerate(study.inputs.correlation):
        one, two = sorted(correlation.between)
        if (one, two) in correlations:
            raise study.error(("correlation", number), "This pair is given twice", "Remove one.")
        correlations[one, two] = correlation.rho
    if section.pressure == "constant" and "pressure_pulse_rate" in section.model_fields_set:
        remedy = 'Remove it, or set pressure = "ferry-borges" or "square-wave".'
        raise study.error(
            ("model", "pressure_pulse_rate"), "A constant pressure has no pulses", remedy
        )
    pulses = PressurePulses(section.pressure_pulse_rate, regular=section.pressure == "ferry-borges")
    model = CorrosionModel(
        variables,
        section.burst,
        growth,
        leak_depth=section.leak_depth,
        correlations=correlations,
        pressure_pulses=None if section.pressure == "constant" else pulses,
        split_burst=section.split_burst,
    )

    assumptions = _describe(study, model, settings)
    for name in _variables_used(model):
        source = f" (default: {defaults[name][1]})" if name in defaults else ""
        fixed = f"fixed at {LEFT_OUT[name]:g}" if name in LEFT_OUT else "fixed at its nominal value"
        assumptions[name] = toml_value(tables[name]) + source if name in tables else fixed
    if needs_nominal(variables["depth_rate"]):
        assumptions["depth_rate"] += ", about each feature's rate in the listing"
    assumptions |= {
        f"Correlation of {a} and {b}": f"{rho:g}" for (a, b), rho in correlations.items()
    }
    default_rate = "depth_rate" in defaults and not study.inputs.earlier
    exact_depths = bool(study.inputs.listing and not study.inputs.earlier and "depth" not in tables)
    warnings = _warnings(model, settings, default_rate, exact_depths)
    return Physics(model, settings, assumptions, warnings)


def _check_listed_rates(study: Study, rate: Variable, growth: Growth) -> None:
    """A column of rates and a depth_rate without a mean need each other."""
    listing, key = study.inputs.listing, ("listing", "columns", "depth_rate")
    if not (listing and listing.columns.get("depth_rate")):
        if needs_nominal(rate):
            remedy = "Give its mean, or name a column of rates in [listing] columns.depth_rate."
            raise study.error(("variables", "depth_rate"), "The rate has no mean", remedy)
        return
    if study.inputs.earlier:
        cause = "What is learned from the [[earlier]] runs takes the place of these rates"
        raise study.error(key, cause, "Leave out the column or the runs.")
    if not needs_nominal(rate):
        cause = "The variable depth_rate has its own mean, so these rates would not be used"
        remedy = 'Under [variables], write depth_rate = { dist = "weibull", bias = 1, cov = 0.5 }.'
        raise study.error(key, cause, remedy)
    if getattr(growth, "exponent", 1) != 1:
        cause = "These are depths gained in a year, which a power law's depth_rate is not"
        raise study.error(key, cause, "Leave out the column, or choose linear growth.")


def _growth(study: Study) -> Growth:
    section = study.inputs.model
    if isinstance(section.growth, Growth):
        return section.growth
    law: Any = GROWTH_MODELS[section.growth]
    known = {field.name for field in fields(law)}
    given = {name: getattr(section, f"growth_{name}") for name in ("exponent", "age", "pulse_rate")}
    terms = {name: value for name, value in given.items() if value is not None}
    for name in sorted(set(terms) - known):
        cause = f"{section.growth} growth has no {name.replace('_', ' ')}"
        raise study.error(
            ("model", f"growth_{name}"), cause, "Remove it, or choose another growth."
        )
    try:
        growth: Growth = law(**terms)
    except ValueError as error:
        raise study.error(("model", "growth"), "Its keys do not fit", str(error)) from None
    return growth


def _variables_used(model: CorrosionModel) -> list[str]:
    unused = {"yield_strength", "tensile_strength"} - set(model.strengths)
    unused |= set() if model.burst.average_depth else {"depth_ratio"}
    return [name for name in VariablesSection.model_fields if name not in unused]


def _describe(study: Study, model: CorrosionModel, settings: Settings) -> dict[str, str]:
    tables, section = study.document.tables, study.inputs.model
    terms = [
        f"{name.replace('_', ' ')} {toml_value(tables['model'].get(f'growth_{name}', value))}"
        for name, value in vars(model.growth).items()
        if name in ("exponent", "age", "pulse_rate")
    ]
    pulses = f", {section.pressure_pulse_rate:g} pulses a year" if model.pressure_pulses else ""
    method = {
        "is": "importance sampling",
        "mc": "plain Monte Carlo",
        "form": f"FORM, time steps a year: {settings.form_steps}",
    }[settings.method]
    if settings.method != "form":
        method += (
            f", to a standard error of {100 * settings.target_cov:g} % of each annual probability "
            f"above {settings.floor:g}; {settings.counting} counting; seed {settings.seed}"
        )
    return {
        "Pipe": _written(dict(tables.get("pipe", {}), section=None)),
        **{
            f"Pipe, section {number}": _written(section)
            for number, section in enumerate(tables.get("pipe", {}).get("section", []), 1)
        },
        "Burst model": model.burst.name,
        "Design factor, for ERF": f"{study.inputs.pipe.design_factor:g}",
        "Leak": f"at a depth of {100 * model.leak_depth:g} % of the wall",
        "Growth": ", ".join([model.growth.name, *terms]),
        "Pressure in time": section.pressure + pulses,
        "Horizon": f"{settings.horizon} years from the inspection",
        "Method": method,
    }


def _written(table: Mapping[str, Any]) -> str:
    return ", ".join(
        f"{key} ({_written(value)})" if isinstance(value, Mapping) else f"{key} {value}"
        for key, value in table.items()
        if value is not None
    )


def _warnings(
    model: CorrosionModel, settings: Settings, default_rate: bool, exact_depths: bool
) -> tuple[str, ...]:
    cases = {
        "The growth rate is a default from the literature, not a measurement of this line. It "
        "drives the plan. Set depth_rate under [variables], and keep the other defaults with "
        "[model] default_variables = true.": default_rate,
        "There is no variable depth, so reported depths are taken as exact. No tool is: give "
        "its error, or set [model] default_variables = true.": exact_depths,
        f"There is no model_error, so the {model.burst.name} formula is taken as exact. Burst "
        "probabilities are very sensitive to this.": "model_error" not in model.variables,
        "There is no length_rate, so defects do not lengthen.": "length_rate"
        not in model.variables,
        "FORM is an approximation. It counts a joint that reaches both limits within one time "
        "step in both modes, which can inflate bursts several times, and skewed or bounded "
        "variables can put it ten times off either way. Confirm a plan with "
        'method = "is".': settings.method == "form",
        "Yearly counting reproduces a source, and overstates bursts. Do not plan on it.": (
            settings.method != "form" and settings.counting != "continuous"
        ),
    }
    return tuple(warning for warning, applies in cases.items() if applies)
