"""The first screen's comparisons and assurances, in words."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from decide._words import counted, listed, money, one_in
from decide.plots._risks import RISKS, joint_limits, kilometre_limit, risk_in_words
from decide.report._wording import percent
from decide.results import Result
from decide.results._repairs import Repairs


def against_plan(
    other: Mapping[str, Any], plan: Mapping[str, Any], risks: Sequence[str], currency: str
) -> str:
    """How a simpler strategy fares. Risks that read the same on the page count as equal."""
    extra, over = other["cost"] - plan["cost"], other["joints_over_limit"]
    amount = money(abs(extra), currency, short=True)
    price = f"spends {amount} {'more' if extra > 0 else 'less'}"
    clauses = [price] if abs(extra) >= 0.005 else []
    if over:
        clauses.append(f"leaves {counted(over, 'joint')} over a limit")
    differing = [
        risk
        for risk in risks
        if risk_in_words(other[risk], risk) != risk_in_words(plan[risk], risk)
    ]
    worse = [RISKS[risk].short for risk in differing if other[risk] > plan[risk]]
    better = [RISKS[risk].short for risk in differing if other[risk] < plan[risk]]
    if len(worse) == len(risks):
        clauses.append("is riskier on every measure")
    elif worse:
        clauses.append(f"is riskier on {listed(worse)}")
    elif not better:
        clauses.append("leaves the same risk")
    beats = f"beats the plan on {listed(better)}"
    if not clauses:
        return f"{beats}."
    return f"{listed(clauses)}. It {beats}." if better else f"{listed(clauses)}."


def gap_in_words(gap: float) -> str:
    if gap == 0:
        return "No plan as safe can cost less: its gap to the proven bound is 0."
    if math.isinf(gap):
        return "No useful bound on its cost was proven, so a cheaper plan may be as safe."
    return f"Its cost is within {percent(gap)} of the proven lower bound for a plan as safe."


def recheck_in_words(repairs: Repairs) -> str:
    if (recheck := repairs.recheck) is None:
        return "It was not checked again with fresh random numbers."
    marked = recheck.marked
    over = marked.loc[marked["in_service"] & (marked["fresh"] > marked["limit"]), "joint"].nunique()
    text = (
        f"Checked again with fresh random numbers, its worst leak is {one_in(recheck.max_leak)} "
        f"and its worst burst {one_in(recheck.max_burst)}"
    )
    if over:
        text += f", which puts {counted(over, 'joint')} over a limit"
    if near := marked["joint"].nunique():
        verb = "was" if near == 1 else "were"
        text += f"; {counted(near, 'joint')} {verb} at first within sampling error of a limit"
        if left := marked.loc[~marked["clear"] & marked["in_service"], "joint"].nunique():
            text += f", and further sampling left {left} in service and in doubt"
    return f"{text}."


def limits_in_words(result: Result, mode: str) -> list[str]:
    """The limit for a joint and the limit for a km, where there are any."""
    limits, texts = joint_limits(result, mode), []
    if limits is None:
        texts.append("set joint by joint")
    elif len(given := np.unique(limits[limits < 1])):
        text = one_in(given[0], 3)
        if len(given) > 1:
            text += f" to {one_in(given[-1], 3)}, by joint"
        if (limits == 1).any():
            text += f" (on {counted(int((limits < 1).sum()), 'joint')})"
        texts.append(text)
    if (limit := kilometre_limit(result, mode)) is not None:
        texts.append(f"{one_in(limit, 3) if limit < 1 else f'{limit:g}'} for a km")
    return texts
