"""From an inspection model to its front."""

from collections.abc import Callable
from functools import partial
from itertools import islice
from typing import get_args

import numpy as np

from problems._checks import checked_progress, require_choice
from problems._pareto import non_dominated, spread_order
from problems.inspection._fresh import price_inspections, sampling
from problems.inspection._front import InspectionFront, shortlist, with_baselines
from problems.inspection._model import InspectionModel, Spacing
from problems.inspection._policy import InspectionPolicy
from problems.inspection._problem import checked_range
from problems.inspection._search import Goal, Schedule, Search
from problems.inspection._stored import Price, stored_price
from problems.inspection._terms import has_limits, policy_of, practices
from reliability import Settings
from reliability._kinds import require_kind
from reliability._progress import Progress

#: A policy on the very limit would fail it half the time on fresh histories, and one just over it
#: may pass. So the search also aims at these shares of the limits.
_SHARES_OF_LIMITS = (1.25, 0.8, 0.6, 0.4)
#: For the front's safer policies, a failure also counts as so many times the least cost.
_AVERSIONS = (3, 30, 300, 3e3, 3e4, 1e6)
_MORE_OF_THE_FRONT, _ROUNDS_TO_COME_NEAR = 12, 4


def solve_inspections(
    model: InspectionModel,
    count: tuple[int, int] = (1, 10),
    *,
    spacing: Spacing = "free",
    target_cov: float = Settings.target_cov,
    floor: float = Settings.floor,
    max_samples: int = Settings.max_samples,
    jobs: int = -1,
    progress: Progress | None = None,
) -> InspectionFront:
    """The front of cost and risk, and the best of each smaller count; cheapest first.

    ``count`` is one number, or the least and the most number of inspections, up to 100.

    ``"equal"`` spacing puts inspection i of N at i T / (N + 1), and ``"equal-to-end"`` at i T / N
    as Opeyemi (2016) does; every count is then kept. Free times are searched on stored histories:
    the best found, not a proven best. All are then priced by :func:`price_inspections`, which
    takes the other options. If none is feasible, the front holds the nearest miss alone.
    """
    require_kind("model", model, InspectionModel, "an InspectionModel")
    options = sampling(target_cov=target_cov, floor=floor, max_samples=max_samples, jobs=jobs)
    count, progress = checked_range(count), checked_progress(progress)
    store = partial(stored_price, model, count, options["jobs"])
    found = candidates(model, count, spacing, store, progress)
    price = partial(price_inspections, model, progress=progress, **options)
    return shortlist(with_baselines(price, *found), count, every_count=spacing != "free")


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
    require_choice("spacing", spacing, get_args(Spacing))
    counts = range(count[0], count[1] + 1)
    if spacing != "free":
        return [
            policy_of(model, model.equal_times(number, spacing), practice)
            for number in counts
            for practice in range(len(practices(model)))
        ], []
    checked_range(count, len(model.grid))
    search = Search(model, store(), guide)
    found = []
    for schedule in search.best_by_count(counts, Goal()):
        found.append(schedule)
        progress(min(len(found), len(counts)), len(counts) + 1)
    found = list({len(schedule.places): schedule for schedule in found}.values())
    cheapest = search.best_of(found, Goal())
    for share in _SHARES_OF_LIMITS if has_limits(model) else ():
        order = np.argsort(search.scores(found[: len(counts)], Goal()), kind="stable")
        found += [search.refine(found[place], Goal(share=share)) for place in order[:3]]
    for aversion in _AVERSIONS:
        goal = Goal(aversion * search.seen[cheapest][0])
        guesses = [guess for some in search.guesses(counts, goal).values() for guess in some]
        found.append(search.refine(search.best_of(found + guesses, goal), goal))
    found += _front(search, counts) or _nearest_misses(search, counts)
    equal = search.best_of([one for number in counts for one in search.equal(number)], Goal())
    even = policy_of(model, model.equal_times(len(equal.places)), equal.practice)
    free = [policy_of(model, model.grid[list(places)], practice) for places, practice in found]
    return list(dict.fromkeys([*free, even])), [even]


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
