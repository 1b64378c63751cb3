"""The measures of risk: their names, their values in words, and their limits."""

from dataclasses import dataclass

import numpy as np

from decide._words import estimated_money, one_in, rounded
from decide.results import Result
from problems import RepairModel
from problems.repair._terms import WORST
from reliability._arrays import Floats

MODES = ("leak", "burst")


@dataclass(frozen=True)
class Names:
    """``title`` is for a chart; ``short`` for a column or a sentence."""

    title: str
    short: str


RISKS = {
    "max_leak": Names("Yearly chance of a leak, worst joint", "worst leak"),
    "max_burst": Names("Yearly chance of a burst, worst joint", "worst burst"),
    "expected_failures": Names("Failures expected, all joints", "failures expected"),
    "failure_cost": Names("Expected cost of failures", "failure cost"),
}


def risk_in_words(value: float, risk: str, currency: str = "") -> str:
    if risk in WORST:
        return one_in(value)
    if risk == "failure_cost":
        return estimated_money(value, currency=currency)
    return "under 0.001" if 0 < value < 0.001 else rounded(value, 2)


def chosen_risks(*results: Result) -> list[str]:
    """The risks among the results' objectives; leak and burst if there are none."""
    sections = [result.study.inputs.repair for result in results]
    chosen = {name for section in sections if section for name in section.objectives}
    return [risk for risk in RISKS if risk in chosen] or list(WORST)


def unrepaired(result: Result) -> dict[str, float]:
    """Each risk that needs no costs, if nothing is dug."""
    leak, burst = (result.assessment.curve(f"annual_{mode}")[:, 1:] for mode in MODES)
    model = RepairModel(leak, burst, joint_cost=0)
    never = np.full(model.joints, model.horizon)
    return {risk: model.measure(risk, never)[0] for risk in (*WORST, "expected_failures")}


def least_risk(result: Result, risk: str) -> float:
    """The lowest of any plan found, or the risk without repair where no plan was asked for."""
    if result.repairs:
        return float(result.front[risk].min())
    return np.nan if result.infeasible else unrepaired(result).get(risk, np.nan)


def joint_limits(result: Result, mode: str) -> Floats | None:
    """Each joint's annual limit, with 1 for none. None if they may differ and no plan has them."""
    key, section = f"max_{mode}", result.study.inputs.repair
    if result.repairs:
        return np.asarray(getattr(result.repairs.model, key))
    local = [*section.stretch, *section.joint] if section else []
    if section and (section.joints or any(key in terms.model_fields_set for terms in local)):
        return None
    return np.full(len(result.assessment.joints), getattr(section, key, 1.0))


def common_limit(result: Result, mode: str) -> float | None:
    """The annual limit, if every joint has the same one."""
    limits = joint_limits(result, mode)
    if limits is None or len(set(limits)) != 1 or limits[0] == 1:
        return None
    return float(limits[0])


def kilometre_limit(result: Result, mode: str) -> float | None:
    limit: float = getattr(result.study.inputs.repair, f"max_{mode}_per_km", np.inf)
    return limit if limit < np.inf else None
