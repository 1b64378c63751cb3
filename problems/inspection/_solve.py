"""From an inspection model to its front."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any, TypeVar, get_args

import numpy as np

from problems._pareto import non_dominated, spread_order
from problems.inspection._fresh import Progress, price_inspections
from problems.inspection._front import InspectionFront
from problems.inspection._model import InspectionModel, InspectionPolicy, Spacing
from problems.inspection._problem import require_counts
from problems.inspection._search import Goal, Schedule, Search
from problems.inspection._stored import Price, stored_price

Front = TypeVar("Front", bound=InspectionFront)

#: A policy on the very limit would fail it half the time on fresh histories, and one just over it
#: may pass. So the search also aims at these shares of the limits.
_SHARES_OF_LIMITS = (1.25, 0.8, 0.6, 0.4)
#: For the front's safer policies, a failure also counts as so many times the least cost.
_AVERSIONS = (3, 30, 300, 3e3, 3e4, 1e6)
_MORE_OF_THE_FRONT, _ROUNDS_TO_COME_NEAR = 12, 4
#: A dearer policy is kept if it lowers the risk to this share.
_NOTICEABLE = 0.97


def solve_inspections(
    model: InspectionModel,
    count: tuple[int, int] = (1, 10),
    spacing: Spacing = "free",
    *,
    jobs: int = -1,
    progress: Progress = lambda done, total: None,
    **options: Any,
) -> InspectionFront:
    """The front of cost and risk, and the best of each smaller count; cheapest first.

    ``"equal"`` spacing puts inspection i of N at i T / (N + 1), and ``"equal-to-end"`` at i T / N
    as Opeyemi (2016) does; every count is then kept. Free times are searched on stored histories:
    the best found, not a proven best. All are then priced by :func:`price_inspections`, which
    takes the ``options``. If none is feasible, the front holds the nearest miss alone.
    """
    found = candidates(model, count, spacing, lambda: stored_price(model, count, jobs), progress)
    price = partial(price_inspections, model, jobs=jobs, progress=progress, **options)
    return shortlist(with_baselines(price, *found), every_count=spacing != "free")


def with_baselines(
    price: Callable[[list[InspectionPolicy]], Front],
    policies: list[InspectionPolicy],
    baselines: list[InspectionPolicy],
) -> Front:
    """Price both on the same histories. The first baseline is no inspection at all."""
    priced = price([*policies, InspectionPolicy(()), *baselines])
    own, others = np.split(np.arange(len(priced.policies)), [len(policies)])
    return replace(priced.only(own), baselines=priced.only(others))


def candidates(
    model: InspectionModel,
    count: tuple[int, int],
    spacing: Spacing,
    store: Callable[[], Price],
    progress: Progress,
    guide: Price | None = None,
) -> tuple[list[InspectionPolicy], list[InspectionPolicy]]:
    """The policies worth pricing afresh, and the best equal spacing to compare free times with.

    ``store`` gives the prices to search on, and is called only for free times.
    """
    if spacing not in get_args(Spacing):
        raise ValueError(f"spacing must be one of: {', '.join(get_args(Spacing))}.")
    if not (counts := range(max(count[0], 0), count[1] + 1)):
        raise ValueError(f"count must be a least and a most number of inspections, not {count}.")
    if spacing != "free":
        return [
            model.policy(model.equal_times(number, spacing), practice)
            for number in counts
            for practice in range(len(model.practices))
        ], []
    require_counts(model, count)
    search = Search(model, store(), guide)
    found = []
    for schedule in search.best_by_count(counts, Goal()):
        found.append(schedule)
        progress(min(len(found), len(counts)), len(counts) + 1)
    found = list({len(schedule.places): schedule for schedule in found}.values())
    cheapest = search.best_of(found, Goal())
    limited = (model.annual_limits < 1).any() or model.max_failure_probability < 1
    for share in _SHARES_OF_LIMITS if limited else ():
        order = np.argsort(search.scores(found[: len(counts)], Goal()), kind="stable")
        found += [search.refine(found[place], Goal(share=share)) for place in order[:3]]
    for aversion in _AVERSIONS:
        goal = Goal(aversion * search.seen[cheapest][0])
        guesses = [guess for some in search.guesses(counts, goal).values() for guess in some]
        found.append(search.refine(search.best_of(found + guesses, goal), goal))
    found += _front(search, counts) or _nearest_misses(search, counts)
    equal = search.best_of([one for number in counts for one in search.equal(number)], Goal())
    even = model.policy(model.equal_times(len(equal.places)), equal.practice)
    free = [model.policy(model.grid[list(places)], practice) for places, practice in found]
    return list(dict.fromkeys([*free, even])), [even]


def shortlist(front: Front, every_count: bool) -> Front:
    """The feasible policies worth a planner's time, cheapest first; or else the nearest miss."""
    kept, least_risk, objectives = [], np.inf, front.objectives
    counts: set[int] = set()
    # Under intervals, a policy that others beat on one bound may still be unbeaten.
    feasible = np.flatnonzero(front.feasible)
    spared = set(front.unbeaten) - set(feasible[non_dominated(objectives[feasible])])
    for place in np.argsort(objectives[:, 0], kind="stable").tolist():
        count, risk = len(front.policies[place].times), objectives[place, 1]
        other_count = count not in counts if every_count else count < min(counts, default=np.inf)
        worthy = other_count or risk < _NOTICEABLE * least_risk or place in spared
        if front.feasible[place] and worthy:
            kept.append(place)
            counts.add(count)
            least_risk = min(least_risk, risk)
    return front.only(np.array(kept or [front.recommend() - 1]))


def _front(search: Search, counts: range) -> list[Schedule]:
    """Some well-spread unbeaten schedules among all that were priced."""
    seen = [schedule for schedule in search.seen if len(schedule.places) in counts]
    rows = np.array([search.seen[schedule] for schedule in seen])
    feasible = np.flatnonzero((rows[:, 2] == 0) & (rows[:, 3:] <= 1).all(axis=1))
    best = feasible[non_dominated(rows[feasible, :2])]
    order = spread_order(np.log(rows[best, :2] + 1e-12))
    return [seen[best[place]] for place in islice(order, _MORE_OF_THE_FRONT)]


def _nearest_misses(search: Search, counts: range) -> list[Schedule]:
    """Where nothing is feasible, the schedules that pass their limits by the least."""
    found = []
    for _ in range(_ROUNDS_TO_COME_NEAR):
        seen = [schedule for schedule in search.seen if len(schedule.places) in counts]
        nearest = min(seen, key=lambda one: (search.seen[one][2], search.seen[one][3:].max()))
        goal = Goal(share=max(0.8 * search.seen[nearest][3:].max(), 1))
        found += [nearest, search.refine(nearest, goal)]
    return found
