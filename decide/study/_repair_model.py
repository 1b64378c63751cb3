"""The repair problem that a study describes."""

import math
from typing import Any

import numpy as np

from decide._toml import toml_value
from decide.study._schema import RepairSection
from decide.study._study import Study
from reliability._arrays import Floats


def repair_terms(
    study: Study, section: RepairSection, horizon: int
) -> tuple[dict[str, Any], dict[str, str], list[str]]:
    """The arguments of a RepairModel that need no probability, the assumptions and warnings."""
    warnings: list[str] = []
    if section.joint_cost is None:
        cause = "The cost of repairing a joint is not given"
        raise study.error(("repair", "joint_cost"), cause, "Add it, like joint_cost = 125_000.")
    names = ("joint_cost", "mobilisation_cost", "discount_rate", "budget_basis")
    terms = {name: getattr(section, name) for name in (*names, "max_leak", "max_burst")}
    terms["budget"] = _by_year(study, "budget", section.budget, horizon, warnings)
    basis = "present value" if section.budget_basis == "present" else "money spent"
    budgets = ("no limit" if math.isinf(amount) else f"{amount:,.0f}" for amount in terms["budget"])
    limits = {"leak": section.max_leak, "burst": section.max_burst}
    stated = [f"{mode} {toml_value(limit)}" for mode, limit in limits.items() if limit < 1]
    assumptions = {
        "Cost of a joint": f"{section.joint_cost:,.10g}",
        "Mobilisation": f"{section.mobilisation_cost:,.10g} in each year with repairs",
        "Discount rate": f"{100 * section.discount_rate:g} % a year",
        "Budgets": f"{'; '.join(budgets)} (years 0 to {horizon - 1}, {basis})",
        "Annual limits for each joint": ", ".join(stated) or "none",
        "Repair": "removes the joint's risk for the rest of the horizon",
        "Joints that may fail at once": (
            "are repaired in year 0" if section.immediate == "repair" else "are only flagged"
        ),
    }
    floor = study.inputs.reliability.floor
    if min(limits.values()) < floor and not section.probabilities:
        warnings.append(
            f"A limit lies below {floor:g}, where probabilities are only rough. "
            "Lower [reliability] floor."
        )
    return terms, assumptions, warnings


def _by_year(
    study: Study, key: str, given: float | tuple[float, ...], horizon: int, warnings: list[str]
) -> Floats:
    if not isinstance(given, tuple):
        return np.full(horizon, given)
    if len(given) < horizon:
        cause = f"The list has {len(given)} entries, but the horizon is {horizon} years"
        remedy = f"Give one for each of the years 0 to {horizon - 1}, or one number for all."
        raise study.error(("repair", key), cause, remedy)
    if len(given) > horizon:
        warnings.append(
            f"Only the first {horizon} entries of [repair] {key} lie within the horizon."
        )
    return np.array(given[:horizon])
