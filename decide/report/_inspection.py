"""The page's section on inspection policies."""

from typing import Any

from decide import plots
from decide.report._section import Section
from decide.report._svg import inline_svg
from decide.report._what_ifs import answer_rows
from decide.results import Comparison

_MOST_POLICIES = 40


def inspection_section(comparison: Comparison) -> Section | None:
    base, rows = comparison.base, answer_rows(comparison, "inspection")
    if not any(row["answer"] for row in rows):
        return None
    values: dict[str, Any] = {"rows": rows, "answer": base.answers.get("inspection")}
    if values["answer"]:
        answer = base.inspection
        shown = answer.policies[
            (answer.policies["policy"] <= _MOST_POLICIES) | answer.policies["recommended"]
        ]
        values |= {
            "risk": inline_svg(plots.inspection_risk(base), "Yearly chance of failure"),
            "front": inline_svg(plots.inspection_front(base), "Cost against risk of each policy"),
            "costs": inline_svg(plots.inspection_costs(base), "Cost by number of inspections"),
            "policies": shown.to_dict("records"),
            "baselines": answer.baselines.to_dict("records"),
        }
    return Section("inspection", "When to inspect", values)
