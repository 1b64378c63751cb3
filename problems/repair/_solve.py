"""From a repair model to its front."""

from itertools import islice
from typing import Literal

import numpy as np

from problems._checks import MOST_ON_A_FRONT, checked_number, checked_progress, require_choice
from problems._pareto import non_dominated, spread_order
from problems.repair._cheapest import GOOD_GAP, Cheapest
from problems.repair._front import DEFAULT_FLOOR, RepairFront, comparable, cost_and_risks, gaps
from problems.repair._genetic import search_from, threshold_plans
from problems.repair._infeasible import last_resort
from problems.repair._model import RepairModel
from problems.repair._sweep import Sweep
from problems.repair._terms import SUMMED, risk_objectives
from reliability._arrays import Floats, Integers
from reliability._checks import checked_count
from reliability._kinds import require_kind
from reliability._progress import Progress

_MOST_GENERATIONS = 100_000
#: A smaller gain in a risk is within four standard errors, at the usual accuracy of sampling.
_CLEARLY_SAFER = 0.8


def solve_repairs(
    model: RepairModel,
    *,
    plans: int = 100,
    solver: Literal["exact", "nsga2"] = "exact",
    generations: int = 300,
    seed: int = 1,
    floor: float = DEFAULT_FLOOR,
    progress: Progress | None = None,
) -> RepairFront:
    """Up to ``plans`` well-spread plans of the Pareto front, with the cheapest feasible one.

    Where a gap over 0.1 % is left, NSGA-II searches on from these plans for so many
    ``generations``. ``solver="nsga2"`` runs only that search, from the seeds of Gong (2017) and
    the cheapest plan. No money is spent on probabilities below ``floor``.

    There may be 2,000 plans and 100,000 generations. ``progress`` is called with the steps done
    and the steps in all.

    Raises
    ------
    NoFeasiblePlan
        With the extra budget that each year needs.

    Examples
    --------
    >>> leak = [[0.001, 0.02], [0.03, 0.04]]
    >>> model = RepairModel(leak, np.zeros((2, 2)), joint_cost=1, max_leak=0.01, discount_rate=0.05)
    >>> solve_repairs(model).plans[0]
    array([1, 0])
    """
    require_kind("model", model, RepairModel, "a RepairModel")
    plans = checked_count("plans", plans, 1, MOST_ON_A_FRONT)
    generations = checked_count("generations", generations, 1, _MOST_GENERATIONS)
    if seed is not None:
        seed = checked_count("seed", seed, 0, 2**128)
    require_choice("solver", solver, ("exact", "nsga2"))
    if not 0 < checked_number("floor", floor, 0, 1, "It is a probability.") < 1:
        raise ValueError(f"floor is a probability above 0 and below 1, not {floor}.")
    progress = checked_progress(progress)
    if model.joints == 0:
        return RepairFront(model, np.zeros((1, 0), np.int64), np.zeros(1), floor)
    cheapest = Cheapest(model)
    first = cheapest.plan({})
    first = last_resort(model) if first is None else first

    def bounds(candidates: Integers) -> Floats:
        risks = cost_and_risks(model, candidates)[:, 1:].tolist()
        return np.array(
            [cheapest.bound(dict(zip(risk_objectives(model), r, strict=True))) for r in risks]
        )

    def gaps_of(candidates: Integers) -> Floats:
        return gaps(model.measure("cost", candidates), bounds(candidates))

    if solver == "nsga2":
        seeds = np.vstack([first, threshold_plans(model, plans // 2)])
        candidates = np.vstack([first, search_from(model, seeds, plans, generations, seed)])
    else:
        candidates = _swept(cheapest, first, plans, floor, progress)
        if (proven := gaps_of(candidates)).max() > GOOD_GAP:
            found = search_from(model, candidates, plans, generations, seed)
            # Of a new plan between the proven ones too little is known to offer it.
            old, new = cost_and_risks(model, candidates), cost_and_risks(model, found)
            better = np.any(np.all(new[:, None] <= old, axis=2), axis=1)
            candidates = np.vstack(
                [candidates, found[better | (gaps_of(found) <= np.median(proven))]]
            )
    progress(plans, plans)
    candidates = candidates[non_dominated(cost_and_risks(model, candidates))]
    if model.priority.any():
        candidates = _preferring(model, first, candidates)
    candidates = candidates[np.sort(non_dominated(model.evaluate(candidates)))]
    points = comparable(model, cost_and_risks(model, candidates), floor)
    order = list(islice(spread_order(points), plans))
    if "failure_cost" in model.objectives:
        total = model.measure("cost", candidates) + model.measure("failure_cost", candidates)
        order = list(dict.fromkeys([order[0], int(total.argmin()), *order]))[:plans]
    chosen = candidates[sorted(order)]
    return RepairFront(model, chosen, bounds(chosen), floor)


def _preferring(model: RepairModel, first: Integers, plans: Integers) -> Integers:
    """With the plan that follows the priorities in place of those as dear and hardly safer."""
    own, points = cost_and_risks(model, first[None]), cost_and_risks(model, plans)
    alike = np.isclose(points[:, 0], own[0, 0], rtol=1e-12, atol=0)
    alike &= (points[:, 1:] >= _CLEARLY_SAFER * own[:, 1:]).all(axis=1)
    plans = np.vstack([first, plans[~alike]])
    return np.asarray(plans[non_dominated(cost_and_risks(model, plans))])


def _swept(
    cheapest: Cheapest,
    first: Integers,
    plans: int,
    floor: float,
    progress: Progress,
) -> Integers:
    """The first plan, and the cheapest under one set of ceilings after another."""
    model, sweep = cheapest.model, Sweep(cheapest, floor)
    if summed := set(model.objectives) & set(SUMMED):
        plans = min(plans, cheapest.programmes_left)
    found: dict[bytes, Integers] = {}
    for ceilings in sweep.on_paths(first, plans) if summed else sweep.on_grid():
        if (plan := cheapest.plan(ceilings)) is not None:
            found[plan.tobytes()] = plan
            progress(len(found) - 1, plans)
        if len(found) >= plans + ("cost" not in model.objectives):
            break
    balanced = cheapest.least_total() if "failure_cost" in model.objectives else []
    return np.array([first, *found.values(), *balanced])
