"""Every plan of the front, compactly, for the page's script."""

import base64

import numpy as np

from decide._words import counted, money
from decide.plots._risks import RISKS, risk_in_words
from decide.report._findings import summary_risks
from decide.report._verdict import gap_in_words
from decide.report._wording import when
from decide.results import Result
from decide.results._repairs import Repairs
from problems.repair._terms import budget_factor


def explorer_data(result: Result, repairs: Repairs) -> dict[str, object]:
    """Text is worded here, so that the script formats nothing.

    A plan's ``years`` hold a byte for each of the ``joints``, in base 64; the horizon means no dig.
    """
    study, model, plans = result.study, repairs.model, repairs.solution.plans
    currency, joints = study.units.currency, result.assessment.joints
    along = np.argsort(joints["distance_m"].to_numpy(), kind="stable")
    against_budget = model.spend(plans) * budget_factor(model)
    risks = summary_risks(result)
    return {
        "recommended": repairs.recommended,
        "joints": joints["joint"].iloc[along].astype(str).tolist(),
        "years": [when(study, year) for year in range(model.horizon)],
        "budgets": [money(amount, currency) for amount in model.budget],
        "plans": [
            {
                "name": f"Plan {row['plan']}: {money(row['cost'], currency, short=True)}, "
                f"{counted(row['digs'], 'dig')}",
                "risks": ", ".join(
                    f"{RISKS[risk].short} {risk_in_words(row[risk], risk, currency)}"
                    for risk in risks
                ),
                "gap": gap_in_words(row["gap"]),
                "spend": [money(amount, currency) for amount in amounts],
                "years": base64.b64encode(years[along].astype(np.uint8).tobytes()).decode(),
            }
            for row, years, amounts in zip(
                repairs.front.to_dict("records"), plans, against_budget, strict=True
            )
        ],
    }
