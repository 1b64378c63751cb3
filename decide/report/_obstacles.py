"""Why a result has no plan, in words."""

from dataclasses import dataclass

import numpy as np

from decide._words import counted, listed, money, name_some
from decide.report._wording import when
from decide.results import Result


@dataclass(frozen=True)
class Obstacle:
    """What was found, what would allow a plan, and the years or joints concerned."""

    finding: str
    remedy: str
    details: list[str]


def obstacle(result: Result) -> Obstacle:
    study, why = result.study, result.infeasible
    section, currency = study.inputs.repair, study.units.currency
    assert why is not None and section is not None
    if len(why.stuck):
        names = result.assessment.joints["joint"].to_numpy()[why.stuck]
        return Obstacle(
            "No plan meets the limits at any cost",
            f"Commitments or barred years keep {counted(len(names), 'joint')} from being dug "
            "in time.",
            [f"Allow an earlier dig of: {name_some(names)}."],
        )
    short = why.rounded_shortfall
    ends = (study.at(point).inputs.repair or section for point in study.box.ends())
    budget = np.min([np.resize(end.budget, len(short)) for end in ends], axis=0)
    bounds, needs, details = [], [], []
    if (short > 0).any():
        basis = "present value" if section.budget_basis == "present" else "money spent"
        bounds.append("the budget")
        needs.append(f"{money(short.sum(), currency)} more budget ({basis})")
        details += [
            f"{when(study, year)} is short by {money(short[year], currency)}, "
            f"on a budget of {money(budget[year], currency)}."
            for year in np.flatnonzero(short > 0).tolist()
        ]
    if why.extra_digs.any():
        bounds.append("the cap on digs")
        needs.append(f"{counted(why.extra_digs.sum(), 'dig')} over the cap")
        details += [
            f"{when(study, year)} needs {counted(why.extra_digs[year], 'dig')} over its cap."
            for year in np.flatnonzero(why.extra_digs).tolist()
        ]
    finding = (
        "No plan meets the limits" if why.proven else "No plan was found that meets the limits"
    )
    if bounds:
        finding += f" within {listed(bounds)}"
    if why.worst_case:
        finding += " in the worst case"
    remedies = [f"A plan would take {listed(needs)}."] if needs else []
    if not why.proven:
        remedies.append("One that needs less may exist.")
    return Obstacle(finding, " ".join(remedies), details)
