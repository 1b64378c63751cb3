"""The inspection problem that a study describes, as far as it needs no history."""

import math
from dataclasses import dataclass
from itertools import product
from typing import Any

from decide._toml import toml_value
from decide._words import counted, money
from decide.study._inspection_schema import ANY, InspectionSection, ToolTerms
from decide.study._study import Study
from reliability import CorrosionModel, RepairCriterion, Tool
from reliability.variables import scatters

_MOST_PRACTICES = 48
_LIMITS = {
    "max_annual": "any failure, a joint and year",
    "max_leak": "a leak, a joint and year",
    "max_burst": "a burst, a joint and year",
    "max_failure_probability": "any failure within the horizon",
}


@dataclass(frozen=True, eq=False)
class InspectionTerms:
    """The ``arguments`` of an InspectionModel but for its structure, and what they assume."""

    arguments: dict[str, Any]
    assumptions: dict[str, str]
    warnings: tuple[str, ...]


def inspection_terms(
    study: Study, section: InspectionSection, model: CorrosionModel
) -> InspectionTerms:
    """Check ``[inspection]``. Costs and the discount rate that it lacks come from ``[repair]``."""
    horizon = section.horizon or study.inputs.reliability.horizon
    _check_times(study, section, horizon)
    tools = _tools(study, section)
    criteria = list(
        dict.fromkeys(
            RepairCriterion() if factor == ANY else RepairCriterion(factor=factor, depth=depth)
            for factor, depth in product(section.repair_factor, section.repair_depth)
        )
    )
    if len(tools) * len(criteria) > _MOST_PRACTICES:
        cause = f"There are over {_MOST_PRACTICES} pairs of a tool and a repair criterion"
        raise study.error(("inspection", "repair_factor"), cause, "List fewer.")
    own_rate = "discount_rate" in section.model_fields_set
    arguments = {
        "horizon": horizon,
        "tools": [tool for tool, _ in tools],
        "inspection_cost": [cost for _, cost in tools],
        "criteria": criteria,
        "repair": {"joint": "part", "defect": "flaw"}[section.repair],
        "repair_cost": _cost(study, "repair_cost", section.repair_cost, "joint_cost"),
        "failure_cost": {mode: _failure_cost(study, section, mode) for mode in ("leak", "burst")},
        "discount_rate": (section if own_rate else study.inputs.repair or section).discount_rate,
        "max_annual": {
            "leak": section.max_leak,
            "burst": section.max_burst,
            "any": section.max_annual,
        },
        "seed": study.inputs.reliability.seed,
    }
    plain = ("discount_failure", "max_failure_probability", "longest_interval", "step", "histories")
    arguments |= {name: getattr(section, name) for name in plain}
    return InspectionTerms(
        arguments, _describe(study, section, arguments), _warnings(section, arguments, model)
    )


def _check_times(study: Study, section: InspectionSection, horizon: int) -> None:
    for place, times in enumerate(section.times or ()):
        if max(times, default=0) > horizon:
            cause = f"Year {max(times):g} lies past the horizon of {counted(horizon, 'year')}"
            raise study.error(("inspection", "times", place), cause, "Lengthen the horizon.")
    if section.step and section.step >= horizon:
        cause = "The step is not shorter than the horizon"
        raise study.error(("inspection", "step"), cause, "Shorten it.")
    room = math.ceil(horizon / section.step - 1e-9) if section.step else math.inf
    if section.times is None and section.spacing == "free" and section.count[1] > room:
        cause = f"The step leaves room for only {counted(int(room), 'inspection')}"
        raise study.error(("inspection", "count"), cause, "Lower it, or set a shorter step.")


def _tools(study: Study, section: InspectionSection) -> list[tuple[Tool, float]]:
    """Each with the cost of one run."""
    tools: list[tuple[Tool, float]] = []
    for place, own in enumerate(section.tool or [section]):
        terms = {name: getattr(section, name) for name in ToolTerms.model_fields}
        terms |= {name: getattr(own, name) for name in own.model_fields_set}
        key = ("inspection", *(("tool", place) if section.tool else ()))
        if terms["inspection_cost"] is None:
            raise study.error((*key, "inspection_cost"), "This key is missing", "Add it.")
        if any(tool.name == terms["name"] for tool, _ in tools):
            raise study.error((*key, "name"), "Two tools have this name", "Rename one.")
        tool = Tool(
            detection=terms["detection"],
            threshold=terms["detection_threshold"],
            best_detection=terms["best_detection"],
            depth=terms["sizing"],
            length=terms["length_sizing"],
            name=terms.get("name", ""),
        )
        tools.append((tool, terms["inspection_cost"]))
    return tools


def _cost(study: Study, key: str, given: float | None, in_repair: str) -> float:
    cost = getattr(study.inputs.repair, in_repair, None) if given is None else given
    if cost is None:
        raise study.error(("inspection", key), "This key is missing", "Add it.")
    return cost


def _failure_cost(study: Study, section: InspectionSection, mode: str) -> float:
    own = getattr(section, f"{mode}_cost")
    return _cost(
        study, "failure_cost", section.failure_cost if own is None else own, f"{mode}_cost"
    )


def _describe(study: Study, section: InspectionSection, terms: dict[str, Any]) -> dict[str, str]:
    written, currency = study.document.tables["inspection"], study.units.currency
    least, most = section.count
    count = f"{least} to {most}" if least < most else f"{most}"
    assumed = {
        "Inspections": f"{count}, with {section.spacing} spacing"
        if section.times is None
        else f"as given in times: {len(section.times)} to price"
    }
    assumed["Inspections"] += f", within {counted(terms['horizon'], 'year')}"
    for tool, cost, own in zip(
        terms["tools"], terms["inspection_cost"], written.get("tool") or [{}], strict=True
    ):
        keys = {
            key: value for key, value in (written | own).items() if key in ToolTerms.model_fields
        }
        parts = [f"{key} {toml_value(keys[key])}" for key in keys if key != "inspection_cost"]
        parts += ["finds every defect over its threshold"] * math.isinf(tool.detection)
        parts += ["no sizing error"] * (not (tool.depth or tool.length))
        assumed[f"Inspection tool {tool.name}".strip()] = ", ".join(
            [*parts, f"{money(cost, currency)} a run"]
        )
    does = {"joint": "renews its joint", "defect": "removes that defect"}[section.repair]
    failures = terms["failure_cost"]
    limits = [
        f"{getattr(section, key):g} for {what}" for key, what in _LIMITS.items() if key in written
    ]
    limits += [f"intervals of {section.longest_interval:g} years"] * ("longest_interval" in written)
    return assumed | {
        "Repair after an inspection": f"{'; or '.join(map(str, terms['criteria']))}. It {does}, "
        f"for {money(terms['repair_cost'], currency)}",
        "Failure, for inspection policies": f"a leak costs {money(failures['leak'], currency)} and "
        f"a burst {money(failures['burst'], currency)}; discounted at "
        f"{100 * terms['discount_rate']:g} % from the {section.discount_failure.replace('-', ' ')}",
        "Limits on inspection policies": "; ".join(limits) or "none",
        "New defects": toml_value(written["new_defects"]) if section.new_defects else "none",
    }


def _warnings(
    section: InspectionSection, terms: dict[str, Any], model: CorrosionModel
) -> tuple[str, ...]:
    by_factor = [one for one in terms["criteria"] if one.factor]
    exact = any(not (tool.depth or tool.length) for tool in terms["tools"])
    error = model.variables.get("model_error")
    cases = {
        "With no sizing given, an inspection is taken to reveal the true burst pressure, model "
        "error and all. No tool can, so the policies look safer than they are: set [inspection] "
        "sizing.": by_factor and exact and error and scatters(error),
        "A short defect can leak while its safety factor is still high. Add [inspection] "
        "repair_depth, so that such defects are repaired.": model.leak_depth < 1
        and any(one.depth is None for one in by_factor),
        "Discounting a failure from the end of its interval reproduces Opeyemi (2016), and rewards "
        "long gaps. To plan, leave discount_failure out.": section.discount_failure
        == "interval-end"
        and terms["discount_rate"] > 0,
    }
    return tuple(warning for warning, applies in cases.items() if applies)
