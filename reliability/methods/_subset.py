"""Subset simulation (Au and Beck 2001) with conditional sampling (Papaioannou et al. 2015).

The levels and the chains need only a margin over standard normal points, so they serve any event.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from reliability._arrays import Floats
from reliability.methods._estimate import Estimate
from reliability.methods._limit_state import UNDEFINED, CallsSpentError, LimitState
from reliability.methods._shape import Shape
from reliability.methods._tally import Tally

Margin = Callable[[Floats], Floats]

LEVEL_SIZE, CHAIN_LENGTH = 2000, 10
_ACCEPTANCE = 0.4
_MOST_LEVELS = 30
LEAST_RUNS = 30


class Level(NamedTuple):
    """Points that sample the region ``margin <= threshold``, which has this probability."""

    points: Floats
    margins: Floats
    threshold: float
    probability: float


class Guide(NamedTuple):
    """What chains need to sample a posterior.

    ``shape`` gives the shape of the steps from these seeds.
    ``log_weight`` multiplies the standard normal density that the chains follow.
    """

    shape: Callable[[Level], Shape]
    log_weight: Margin | None = None


def run_chains(
    margin: Margin,
    seeds: Level,
    length: int,
    step: float,
    random: np.random.Generator,
    guide: Guide | None = None,
) -> tuple[Level, float]:
    """Grow a Markov chain from each seed, within its region.

    Returns all ``length`` states of every chain, seeds first, and the step size as adapted.
    """
    points, margins = [seeds.points], [seeds.margins]
    shape, log_weight = (guide.shape(seeds), guide.log_weight) if guide else (None, None)
    weights = log_weight(seeds.points) if log_weight else 0.0
    for _ in range(length - 1):
        # Steps of several sizes, since one size cannot suit regions of unlike shapes.
        steps = step * 2 ** random.uniform(-1, 1, (len(seeds.points), 1))
        if shape is None:
            sizes, noise = np.minimum(steps, 1), random.normal(size=seeds.points.shape)
            trials = np.sqrt(1 - sizes**2) * points[-1] + sizes * noise
            inside = (reached := margin(trials)) <= seeds.threshold
        else:
            trials, ratios = shape.propose(points[-1], steps, random)
            inside = (reached := margin(trials)) <= seeds.threshold
            proposed = np.zeros(len(trials))
            if log_weight and inside.any():
                proposed[inside] = log_weight(trials[inside])
            inside &= ratios + (proposed - weights) > -random.exponential(size=len(trials))
            weights = np.where(inside, proposed, weights)
        points.append(np.where(inside[:, None], trials, points[-1]))
        margins.append(np.where(inside, reached, margins[-1]))
        step = min(step * math.exp((inside.mean() - _ACCEPTANCE) / 2), 10 if guide else 2)
    return seeds._replace(points=np.vstack(points), margins=np.concatenate(margins)), step


def descend(
    margin: Margin,
    dimension: int,
    random: np.random.Generator,
    size: int = LEVEL_SIZE,
    guide: Guide | None = None,
) -> Level:
    """One run, with ``size`` points a level.

    Returns the last level's points that lie within its threshold. That is 0 if failure was
    reached, and above 0 if the margin stopped falling first.
    """
    points = random.standard_normal((size, dimension))
    return descend_from(margin, Level(points, margin(points), math.inf, 1.0), random, guide)


def descend_from(
    margin: Margin, level: Level, random: np.random.Generator, guide: Guide | None = None
) -> Level:
    """As :func:`descend`, from points that already sample a region."""
    chains, step = len(level.points) // CHAIN_LENGTH, 0.6
    for _ in range(_MOST_LEVELS):
        ordered = np.sort(level.margins)
        # Just short of the first point left out. A threshold on the last point kept would
        # count its repeats too, and bias every level upwards (Brehier et al. 2016).
        beyond = ordered[chains:][ordered[chains:] > ordered[0]]
        if ordered[chains] <= 0:
            threshold = 0.0
        elif len(beyond):
            threshold = math.nextafter(beyond[0], 0)
        else:
            break
        inside = np.flatnonzero(level.margins <= threshold)
        probability = level.probability * len(inside) / len(ordered)
        if threshold == 0:
            return Level(level.points[inside], level.margins[inside], 0.0, probability)
        chosen = np.resize(random.permutation(inside), chains)
        seeds = Level(level.points[chosen], level.margins[chosen], threshold, probability)
        level, step = run_chains(margin, seeds, CHAIN_LENGTH, step, random, guide)
    return level


class SubsetSampler:
    """Independent runs. Their scatter gives the error, which one run's formula understates."""

    def __init__(self, state: LimitState, random: np.random.Generator) -> None:
        self._state, self._random = state, random
        self.tally = Tally()

    def repeat(self, runs: int) -> list[Level]:
        """Add runs, and return those that reached failure."""
        reached = []
        for _ in range(runs):
            level = descend(self._state, self._state.dimension, self._random)
            probability = level.probability if level.threshold == 0 else 0.0
            undefined = probability * float(np.mean(level.margins == UNDEFINED))
            self.tally.add(np.array([probability]), undefined)
            if probability:
                reached.append(level)
        return reached

    def run(self, target_cov: float) -> Estimate:
        """Add runs until the target is met."""
        tally, converged = self.tally, False
        with suppress(CallsSpentError):
            self.repeat(max(5 - tally.count, 0))
            while tally.total and not converged:
                # In large stages: stopping at the first small variance would favour low answers.
                for _ in range(max(LEAST_RUNS - tally.count, tally.count // 2)):
                    self.repeat(1)
                converged = tally.meets(target_cov, largest_share=0.1)
        # Where every point fails the runs agree exactly, and yet the error is not 0.
        return tally.estimate("subset", converged, tally.mean / (LEVEL_SIZE * max(tally.count, 1)))
