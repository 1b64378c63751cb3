"""The probability of failure given data: subset levels inside the observation event."""

import math
from contextlib import suppress

import numpy as np

from reliability.inference._observation import Observation, spread
from reliability.methods import Estimate
from reliability.methods._limit_state import UNDEFINED, CallsSpentError, LimitState
from reliability.methods._shape import Shape
from reliability.methods._subset import CHAIN_LENGTH, LEAST_RUNS, Guide, Level, descend_from
from reliability.methods._tally import TOO_FEW_CALLS

_CHAINS = 200
#: While one run carries more of the sum than this, the scatter of the runs says little.
LARGEST_SHARE = 0.1


def next_stage(runs: int) -> int:
    """How many runs to reach before looking again. Looking after each would favour low answers."""
    return max(LEAST_RUNS, runs + runs // 2)


def conditional_probability(
    observation: Observation,
    g: LimitState,
    shape: Shape,
    target_cov: float,
    random: np.random.Generator,
) -> Estimate:
    """P(F and Z) / P(Z) (Pesinis 2018, eq. 5.43), each summed over the same independent runs.

    Inside Z the chains accept on the ratio of likelihoods, which is to draw p anew at each step.
    With p as an axis, the posterior's tail is a thin wedge in which they stick, and answers are
    low. Their steps have the posterior's ``shape`` at every level.
    """
    guide = Guide(lambda _: shape, observation.log_weight)
    runs: list[tuple[float, float, float]] = []
    with suppress(CallsSpentError):
        while True:
            stage = next_stage(len(runs))
            while len(runs) < stage:
                runs.append(_run(observation, g, guide, random))
                if observation.raise_ceiling():
                    runs, stage = [], LEAST_RUNS
            estimate = _estimate(runs, target_cov)
            if estimate.status != "unconverged":
                return estimate
    # Short of a stage's end, nothing counts as converged.
    return _estimate([] if observation.raise_ceiling() else runs, 0.0)


def _run(
    observation: Observation, g: LimitState, guide: Guide, random: np.random.Generator
) -> tuple[float, float, float]:
    """P(Z), P(F given Z), and the part of that where g is NaN."""
    event = observation.reach(random)
    if not event.probability:
        return 0.0, 0.0, 0.0
    points = spread(random.permutation(event.points)[:_CHAINS, 1:], CHAIN_LENGTH, guide, random)
    level = descend_from(g, Level(points, g(points), math.inf, 1.0), random, guide)
    failure = level.probability if level.threshold == 0 else 0.0
    return event.probability, failure, failure * float(np.mean(level.margins == UNDEFINED))


def _estimate(runs: list[tuple[float, float, float]], target_cov: float) -> Estimate:
    events, failures, undefined = np.reshape(runs, (-1, 3)).T
    if np.count_nonzero(events) < 2:
        return Estimate(math.nan, None, "bus", "unconverged", "max_calls was reached.")
    weights = events / events.sum()
    # One draw for each chain, and fewer runs where their weights differ.
    draws = _CHAINS / float(weights @ weights)
    probability = min(float(weights @ failures), 1.0)
    if not probability:
        message = "No run reached failure. The bound is that of the posterior samples alone."
        return Estimate(3 / draws, 3 / draws, "bus", "upper-bound", message)
    deviations = weights * (failures - probability)
    error = math.sqrt(deviations @ deviations * len(runs) / (len(runs) - 1))
    # Where every point fails the runs agree exactly, and yet the error is not 0.
    error = max(error, probability / (draws * CHAIN_LENGTH))
    largest = (weights * failures).max() / probability
    converged = error <= target_cov * probability and largest <= LARGEST_SHARE
    return Estimate(
        probability,
        error,
        "bus",
        "ok" if converged else "unconverged",
        "" if converged else TOO_FEW_CALLS,
        undefined_probability=float(weights @ undefined),
    )
