"""Whether a better threshold policy may lie outside the ranges that were searched."""

from __future__ import annotations

from typing import TYPE_CHECKING

from problems._advice import RangeEnd
from problems.preventive._thresholds import HIGHEST, LOWEST, typed

if TYPE_CHECKING:
    from problems.preventive._front import PreventiveFront, Rule

#: By rule, the place among a front's objectives of the cost that it minimises.
_COSTS = {"cheapest": 0, "least-total-cost": 2}
#: Past an end, the cumulative hazard that triggers an action is scaled by these.
_FACTORS = (1.1, 1.25, 1.5, 2, 3, 5, 10, 20, 50, 100, 300, 1000)
#: A threshold outside the range is worth naming if it costs under this share.
_WORTHWHILE = 0.99
#: In renewals times segments, on each side.
_MOST_WORK = 1e8


def range_ends(front: PreventiveFront, number: int, rule: Rule) -> tuple[RangeEnd, ...]:
    """Of the threshold and of the renewals, for the policy of this number."""
    model, policy = front.model, front.policies[number - 1]
    acts, ends = len(front.plans[number - 1].times) > 0, []
    (low, high), (fewest, most) = model.threshold, model.renewals
    # With no other limit, the lowest threshold is what the cheapest policy is asked to hold.
    if rule == "cheapest" and not model.min_reliability:
        sides = {}
    else:
        sides = {"lower": low} if front.beyond else {"lower": low, "upper": high}
    for side, end in sides.items() if low < high else ():
        better = _better_past(front, number, rule, end, side) if rule in _COSTS else None
        if better or (acts and policy.threshold == end and LOWEST < end < HIGHEST):
            past = f"{better:.12g}" if better else ""
            ends.append(RangeEnd("threshold", side, f"{end:.12g}", past))
    if acts and fewest < most:
        if policy.renewals == most < model._maintained:
            ends.append(RangeEnd("renewals", "upper", f"{policy.renewals}"))
        elif policy.renewals == fewest > 1:
            ends.append(RangeEnd("renewals", "lower", f"{policy.renewals}"))
    return tuple(ends)


def _better_past(
    front: PreventiveFront, number: int, rule: Rule, end: float, side: str
) -> float | None:
    """The best of some thresholds past an end, if it beats the policy and doing nothing.

    Cost jumps with each action, so a range can be too narrow although its best lies inside it.
    """
    models, policy, place = front._models(number), front.policies[number - 1], _COSTS[rule]
    least, best, work = _WORTHWHILE * front._objectives[number - 1, place], None, 0
    if front._feasible_without_action:
        least = min(least, front._by_rule(front._without_action)[place])
    for factor in _FACTORS:
        threshold = end ** (1 / factor if side == "upper" else factor)
        if not LOWEST <= threshold <= HIGHEST or work > _MOST_WORK:
            break
        threshold = typed(threshold, 3)
        tried = [model.plan(threshold, *policy[1:]) for model in models]
        plans = [plan for plan in tried if plan]
        if len(plans) < len(tried):
            break
        work += sum(len(plan._segment) * len(plan.model.names) for plan in plans)
        values, acts = front._valued(plans), any(len(plan.times) for plan in plans)
        enough = all(plan.reliability >= plan.model.min_reliability for plan in plans)
        if acts and enough and values[place] < least:
            least, best = values[place], threshold
        # Further out, the actions alone only cost more; or there are none to save.
        if values[0] >= least if side == "upper" else not acts:
            break
    return best
