"""The final prices, on histories that no search has seen."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from problems._checks import checked_progress
from problems.inspection._front import InspectionFront
from problems.inspection._model import MOST_TIMES, InspectionModel
from problems.inspection._policy import InspectionPolicy
from problems.inspection._pricing import FAILURE_PROBABILITY, Use, annual_loads
from problems.inspection._sets import TOGETHER, FreshSets
from problems.inspection._terms import practice_of
from reliability import Settings
from reliability._arrays import Floats
from reliability._checks import checked_count
from reliability._kinds import require_kind
from reliability._progress import Progress
from reliability.evaluator.histories import PLAIN_SHARE

_MOST_POLICIES = 20_000
#: Sets in the first round, and in each later one.
_FIRST_SETS, _MORE_SETS = 20, 10
#: Within so many errors of a limit, a part is drawn again; so many of them, so many times.
_DOUBT, _PARTS_A_ROUND, _ROUNDS = 2.5, 25, 3


def price_inspections(
    model: InspectionModel,
    policies: Iterable[InspectionPolicy | Sequence[float]],
    *,
    target_cov: float = Settings.target_cov,
    floor: float = Settings.floor,
    max_samples: int = Settings.max_samples,
    jobs: int = -1,
    progress: Progress | None = None,
) -> InspectionFront:
    """Price policies, or bare lists of times, on histories that no search has seen.

    Twenty sets are drawn, and then more until each failure probability above ``floor`` has a
    standard error of ``target_cov`` times itself, or ``max_samples`` histories are spent. The
    answer is the same for any number of ``jobs``, where -1 is every core. ``progress`` is called
    with the steps done and the steps in all.

    Times are in years. There may be 20,000 policies, with 5,000 different times among them.
    """
    require_kind("model", model, InspectionModel, "an InspectionModel")
    options = sampling(target_cov=target_cov, floor=floor, max_samples=max_samples, jobs=jobs)
    max_samples, jobs = options["max_samples"], options["jobs"]
    chosen, progress = _checked(model, policies), checked_progress(progress)
    sampler = model._sampler
    size = int(sampler.counts.sum())
    most = (
        max(max_samples // max(size * TOGETHER, 1) * TOGETHER, _FIRST_SETS) if size else _FIRST_SETS
    )
    sets, rough = FreshSets(model, chosen, Use.FRESH, jobs), np.ones(len(chosen), bool)
    while rough.any() and sets.count < most:
        more = min(_MORE_SETS, most - sets.count) if sets.count else _FIRST_SETS
        sets.add(more, lambda done: progress(done, most))
        chance, error = (a[:, FAILURE_PROBABILITY] for a in (sets.totals.value, sets.totals.error))
        rough = (error > target_cov * chance) & (chance + 3 * error > floor)
    annual, annual_errors = _settled(sets, target_cov, max_samples)
    progress(most, most)

    values, errors = sets.totals.value, sets.totals.error
    unseen = (values[:, FAILURE_PROBABILITY] == 0) & (size > 0)
    # No failure among n histories leaves 3/n as the 95 % bound. Where FORM finds failure rare, the
    # draws lie around it, and about one in ten of those would fail.
    sought = np.minimum(10 * sampler.risks, 1) * sampler.copies
    bound = min((3 * sought / (PLAIN_SHARE * sampler.counts * sets.count)).sum(), 1.0)
    status = np.select([unseen, rough], ["upper-bound", "unconverged"], "ok")
    return InspectionFront(
        model, chosen, values, errors, annual, annual_errors, status, bound, size * sets.count
    )


def sampling(*, jobs: int | None = -1, **accuracy: Any) -> dict[str, Any]:
    """The options of :func:`price_inspections`, checked before any long search."""
    settings = Settings(**accuracy)
    if jobs is not None and not (jobs := checked_count("jobs", jobs, -10_000, 10_000)):
        raise ValueError("jobs is 0. Give the number of workers, or -1 for one on each core.")
    return {name: getattr(settings, name) for name in accuracy} | {"jobs": jobs}


def _checked(
    model: InspectionModel, policies: Iterable[InspectionPolicy | Sequence[float]]
) -> tuple[InspectionPolicy, ...]:
    given: Iterable[Any] = [policies] if isinstance(policies, InspectionPolicy) else policies
    require_kind("policies", given, Iterable, "a list of policies, like [[5, 10], [4, 8, 12]]")
    chosen = tuple(map(_as_policy, islice(given, _MOST_POLICIES + 1)))
    if not chosen:
        raise ValueError("Give at least one policy. One without inspections is [].")
    if len(chosen) > _MOST_POLICIES or len({t for one in chosen for t in one.times}) > MOST_TIMES:
        raise ValueError(
            f"At most {_MOST_POLICIES:,} policies, with {MOST_TIMES:,} different times among them, "
            "can be priced at once. Price fewer, or round their times."
        )
    for policy in chosen:
        practice_of(model, policy)
    return chosen


def _as_policy(given: Any) -> InspectionPolicy:
    if isinstance(given, InspectionPolicy):
        return given
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        raise ValueError(
            f"policies holds {given!r:.60}. Give a list of times for each, like [[5, 10], [4, 8]]."
        )
    return InspectionPolicy(tuple(given))


def _settled(sets: FreshSets, target_cov: float, max_samples: int) -> tuple[Floats, Floats]:
    """The worst part's annual probabilities and their errors, by policy, year and mode.

    The highest of many rough estimates is too high. So the parts that could decide a limit are
    drawn again, and more closely, until none is left or the rounds run out.
    """
    model, (annual, errors) = sets.model, sets.annual()
    if not annual.shape[1]:
        return annual.sum(axis=1), errors.sum(axis=1)
    open_parts = np.ones(annual.shape[1], bool)
    for round_ in range(_ROUNDS):
        least = annual_loads(model, annual - _DOUBT * errors).max(axis=(1, 2, 3))
        live = least <= max(least.min(), 1)
        most = annual_loads(model, (annual + _DOUBT * errors) * (errors > target_cov * annual))
        doubt = most[live].max(axis=(0, 2, 3)) * open_parts
        parts = np.argsort(-doubt, kind="stable")[:_PARTS_A_ROUND]
        if not len(parts := parts[doubt[parts] > 1]):
            break
        open_parts[parts] = False
        counts = np.zeros(len(doubt), np.int64)
        counts[parts] = max_samples // (_FIRST_SETS * _PARTS_A_ROUND)
        counts[counts < 2 * model._sampler.counts * sets.count // _FIRST_SETS] = 0
        if counts.any():
            closer = replace(sets, use=Use.SETTLE, counts=counts, first=round_ * _FIRST_SETS)
            closer.add(_FIRST_SETS)
            for table, better in zip((annual, errors), closer.annual(), strict=True):
                table[:, counts > 0] = better[:, counts > 0]
    worst = annual.argmax(axis=1, keepdims=True)
    return np.take_along_axis(annual, worst, 1)[:, 0], np.take_along_axis(errors, worst, 1)[:, 0]
