"""The page's section on threshold maintenance."""

from typing import Any

import numpy as np

from decide import plots
from decide._words import name_some
from decide.report._section import Section
from decide.report._svg import inline_svg
from decide.report._what_ifs import answer_rows
from decide.results import Comparison, Result
from decide.results._preventive import reliability_in_words

#: Longer lists are left to the CSV files.
_MOST_ACTIONS, _MOST_POLICIES = 30, 9


def preventive_section(comparison: Comparison) -> Section | None:
    rows, base = answer_rows(comparison, "preventive"), comparison.base
    if not any(row["answer"] for row in rows):
        return None
    answer = base.answers.get("preventive")
    values = {"rows": rows, "answer": answer, "in_words": reliability_in_words}
    if answer and answer.recommended:
        values |= _of_the_base(base)
    return Section("preventive", "Threshold maintenance", values)


def _of_the_base(base: Result) -> dict[str, Any]:
    answer = base.preventive
    plan, policies, row = answer.plan(), answer.policies, answer.recommended - 1
    shown = {row, *np.linspace(0, len(policies) - 1, _MOST_POLICIES).round().astype(int)}
    front = ""
    if len(policies) > 1:
        front = inline_svg(plots.preventive_front(base), "Cost against overall reliability")
    return {
        "plan": plan,
        "fixed": answer.fixed_intervals.to_dict("records")[row],
        "actions": [
            {"time": time, "segments": name_some(np.array(names), 6)}
            for time, names in plan.actions[:_MOST_ACTIONS]
        ],
        "policies": policies.iloc[sorted(shown)].to_dict("records"),
        "saw_tooth": inline_svg(plots.saw_tooth(base), "Reliability in time"),
        "front": front,
    }
