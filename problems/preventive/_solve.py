"""From a threshold maintenance model to its front."""

from itertools import chain, islice

import numpy as np

from problems._checks import MOST_ON_A_FRONT, checked_progress
from problems._pareto import non_dominated, spread_order
from problems.preventive._front import PreventiveFront, as_judged
from problems.preventive._model import PreventiveModel
from problems.preventive._search import Search
from problems.preventive._thresholds import not_held
from reliability._checks import checked_count
from reliability._kinds import require_kind
from reliability._progress import Progress


def solve_preventive(
    model: PreventiveModel,
    *,
    policies: int = 50,
    progress: Progress | None = None,
) -> PreventiveFront:
    """The front of present cost against overall reliability, as at most so many ``policies``.

    Thresholds are found to five digits of their distance from 1. The search draws no random
    numbers, and proves no bound. There may be from 3 to 2,000 policies. ``progress`` is called with
    the steps done and the steps in all.

    Raises
    ------
    ThresholdNotHeld
        If no threshold of the range can be held.
    """
    require_kind("model", model, PreventiveModel, "a PreventiveModel")
    policies = checked_policies(policies)
    search = Search(model, checked_progress(progress))
    (low, high), held = model.threshold, search.held
    if not held:
        raise not_held(model, low)
    enough = [policy for policy in held if held[policy].reliable_enough]
    # Of policies that come to the same, the one kept has the highest threshold.
    found = sorted(enough or held, key=lambda policy: -policy.threshold)
    costs, failures, failure_costs = np.array([held[policy][:3] for policy in found]).T
    # Rounding keeps noise from ranking policies that are equally reliable, as with a flat hazard.
    points = np.column_stack([costs, [float(f"{value:.9g}") for value in failures]])
    front = non_dominated(points)
    thrifty = [int((costs + failure_costs).argmin())] if model.failure_cost else []
    ranked = chain(thrifty, (int(front[row]) for row in spread_order(as_judged(points[front]))))
    kept = list(dict.fromkeys(islice(ranked, policies + 1)))[:policies]
    chosen = tuple(found[row] for row in sorted(kept, key=lambda row: tuple(points[row])))
    plans = tuple(plan for policy in chosen if (plan := model.plan(*policy)))
    beyond = None if high in (p.threshold for p in held) else not_held(model, high)
    return PreventiveFront(model, chosen, plans, bool(enough), beyond, search.complete)


def checked_policies(policies: int) -> int:
    """How many to list. Three leave room for the one that each rule picks."""
    return checked_count("policies", policies, 3, MOST_ON_A_FRONT)
