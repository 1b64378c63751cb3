"""The numbers behind the page's statements."""

import numpy as np
import pandas as pd

from decide.plots._risks import MODES, RISKS, chosen_risks, joint_limits
from decide.results import Result
from decide.results._repairs import Repairs
from problems.repair._front import comparable
from problems.repair._terms import risk_objectives

#: "What more money buys" looks at these multiples of the recommended cost.
_MORE_MONEY = (1.1, 1.5, 2.0)


def summary_risks(result: Result) -> list[str]:
    """Leak, burst and failures expected; also their cost, if it is an objective or has a price."""
    priced = result.repairs is not None and (
        "failure_cost" in chosen_risks(result) or result.repairs.baselines["failure_cost"].any()
    )
    return [risk for risk in RISKS if priced or risk != "failure_cost"]


def joints_over_limit(result: Result) -> int | None:
    """Without repair. None if no joint has a limit, or the limits are not known."""
    joints, limits = joint_risks(result), [joint_limits(result, mode) for mode in MODES]
    known = [each for each in limits if each is not None]
    if len(known) < len(MODES) or (np.array(known) == 1).all():
        return None
    return int((known < joints[list(MODES)].to_numpy().T).any(axis=0).sum())


def joint_risks(result: Result) -> pd.DataFrame:
    """Each joint with its probability of failing ``at_once``, and worst annual ones unrepaired."""
    curve = result.assessment.curve
    ratios = ("erf", "fpr") if len(result.features) else ()
    return result.assessment.joints.assign(
        **{name: curve(name)[:, 0] for name in ratios},
        near_limit=False,
        at_once=curve("leak")[:, 0] + curve("burst")[:, 0],
        leak=curve("annual_leak").max(axis=1),
        burst=curve("annual_burst").max(axis=1),
    )


def joints_left_at_risk(result: Result, repairs: Repairs, most: int) -> pd.DataFrame:
    """Under the recommended plan: the worst joints in each mode, and any near a limit that wait."""
    risk = repairs.risk()
    joints = joint_risks(result).assign(
        leak=risk["leak_after"],
        burst=risk["burst_after"],
        year=repairs.years(),
        near_limit=risk["near_limit"],
    )
    worst = [joints[joints[mode] > 0].nlargest(most, mode) for mode in MODES]
    shown = pd.concat(
        [*worst, joints[joints["near_limit"] & (joints["year"] > 0)]]
    ).drop_duplicates("joint")
    return shown.sort_values(["near_limit", "leak"], ascending=False, kind="stable")


def recommended_row(repairs: Repairs) -> pd.Series:
    return repairs.front.iloc[repairs.recommended - 1]


def safer_plans(repairs: Repairs) -> pd.DataFrame:
    """A few dearer plans, each the safest for its price and no worse in any chosen risk."""
    front, best = repairs.front, recommended_row(repairs)
    columns = list(risk_objectives(repairs.model))
    no_worse = (front[columns] <= best[columns].astype(float)).all(axis=1)
    safer: pd.DataFrame = front[no_worse & (front["cost"] > best["cost"])]
    if safer.empty:
        return safer
    # On a logarithmic scale, halving any risk counts the same.
    points = comparable(repairs.model, front[["cost", *columns]].to_numpy(), repairs.solution.floor)
    score = pd.Series(points[:, 1:].sum(axis=1))[safer.index]
    start = best["cost"] or safer["cost"].min()
    prices = [max(start * multiple, safer["cost"].min()) for multiple in _MORE_MONEY]
    return safer.loc[sorted({score[safer["cost"] <= price].idxmin() for price in prices})]
