"""The prices that a search reads, all from the same stored histories."""

from collections.abc import Callable

import numpy as np

from problems.inspection._model import InspectionModel
from problems.inspection._pricing import (
    COST,
    FAILURE_PROBABILITY,
    FEW_PARTS,
    Pricer,
    Use,
    annual_loads,
    loads,
)
from problems.inspection._sets import FreshSets
from problems.inspection._terms import annual_limits, policy_of, practices
from reliability._arrays import Floats, Integers

#: For rows of times and a practice: each row's cost, its failure probability, and then its loads.
Price = Callable[[Floats, int], Floats]

_PILOT_SETS, _PILOT_COUNTS = 10, 4
#: So many parts are watched, with this multiple of a usual set's histories among them.
_WATCHED, _FOR_WATCHING = 24, 3


def stored_price(model: InspectionModel, count: tuple[int, int], jobs: int = -1) -> Price:
    """For policies with so many inspections, at times on the model's grid.

    On a line, a set that gives the totals well has too few histories of each joint to judge its
    annual limits. The joints nearest to their limits then get a set of their own.
    """
    pricer, watcher = Pricer.for_search(model), None
    if (annual_limits(model) < 1).any() and len(model._sampler.counts) > FEW_PARTS:
        watcher = Pricer(model, [model.grid], (Use.WATCH, 0), _watched(model, count, jobs))

    def price(times: Floats, practice: int) -> Floats:
        rows = []
        for first in range(0, len(times), pricer.at_once):
            some = times[first : first + pricer.at_once]
            prices = pricer.price(some, practice)
            limits = loads(
                model, prices.totals, watcher.price(some, practice) if watcher else prices
            )
            rows.append(np.hstack([prices.totals[:, [COST, FAILURE_PROBABILITY]], limits]))
        return np.vstack(rows)

    return price


def _watched(model: InspectionModel, count: tuple[int, int], jobs: int) -> Integers:
    """Histories for the parts that come nearest to being the worst under some trial policies."""
    numbers = np.unique(np.geomspace(count[0] + 1, count[1] + 1, _PILOT_COUNTS).round().astype(int))
    trials = [
        policy_of(model, model.equal_times(number - 1), practice)
        for number in numbers.tolist()
        for practice in range(len(practices(model)))
    ]
    pilot = FreshSets(model, trials, Use.PILOT, jobs)
    pilot.add(_PILOT_SETS)
    annual, errors = pilot.annual()
    load = annual_loads(model, annual - errors / 2)  # so that one heavy history decides nothing
    nearness = (load / np.maximum(load.max(axis=1, keepdims=True), 1)) ** 2
    parts = np.argsort(-nearness.sum(axis=(0, 2, 3)), kind="stable")[:_WATCHED]
    counts = np.zeros_like(model._sampler.counts)
    counts[parts] = _FOR_WATCHING * model._sampler.counts.sum() // len(parts)
    return counts
