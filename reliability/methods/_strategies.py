"""The sampling methods from start to finish, and the default's choice among them."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from reliability._arrays import Floats
from reliability.methods._estimate import Estimate
from reliability.methods._explore import Regions, explore
from reliability.methods._importance import Mixture, fit_mixture, sample_mixture
from reliability.methods._limit_state import CallsSpentError, LimitState
from reliability.methods._lines import line_sampling
from reliability.methods._plain import BLOCK, PlainSampler
from reliability.methods._subset import SubsetSampler
from reliability.methods._tally import LARGEST_SHARE, Tally

#: Plain sampling assumes nothing, so the default prefers it while it needs no more calls than this.
_CHEAP = 200_000
#: Plain samples behind an upper bound, where no search finds a failure.
_BOUND_SAMPLES = 1_000_000
_LEAST_EFFICIENCY = 1 / 400
_CHECK_RUNS = 4


def plain(state: LimitState, target_cov: float, random: np.random.Generator) -> Estimate:
    return PlainSampler(state, random).run(target_cov, state.budget.limit)


def subset(state: LimitState, target_cov: float, random: np.random.Generator) -> Estimate:
    return _watched(
        lambda _: SubsetSampler(state, random).run(target_cov), state, target_cov, random
    )


def lines(state: LimitState, target_cov: float, random: np.random.Generator) -> Estimate:
    return _watched(
        lambda regions: line_sampling(state, regions, target_cov, random), state, target_cov, random
    )


def _watched(
    method: Callable[[Regions], Estimate],
    state: LimitState,
    target_cov: float,
    random: np.random.Generator,
) -> Estimate:
    """Run a method that can miss a region unawares, and test it by brief importance sampling."""
    sampler = PlainSampler(state, random)
    sampler.run(target_cov, BLOCK)
    with suppress(CallsSpentError):
        regions = explore(state, sampler.failures, random)
        if len(regions.centres):
            mixture = fit_mixture(state, regions, random)
            check = sample_mixture(state, mixture, target_cov, random, least_efficiency=1.0)
            estimate = replace(method(regions), design_points=regions.design_points)
            error = math.hypot(check.error, estimate.standard_error or 0)
            if not estimate.probability and check.total:
                message = "The method found no failure. This is from brief importance sampling."
                return replace(check.estimate("is", False), message=message)
            if check.mean - estimate.probability > 4 * error:
                message = f"It missed a region: importance sampling gave {check.mean:.2g}."
                return replace(estimate, status="unconverged", message=message)
            if estimate.probability:
                return estimate
    return sampler.run(target_cov, _BOUND_SAMPLES)


def importance(state: LimitState, target_cov: float, random: np.random.Generator) -> Estimate:
    sampler = PlainSampler(state, random)
    sampler.run(target_cov, BLOCK)
    return _rare(state, sampler, target_cov, random, may_switch=False)


def automatic(state: LimitState, target_cov: float, random: np.random.Generator) -> Estimate:
    sampler = PlainSampler(state, random)
    estimate = sampler.run(target_cov, 2 * BLOCK)
    share = sampler.tally.mean
    if estimate.converged or 1 - share < _CHEAP * share * min(target_cov, 0.1) ** 2:
        # A count's error is skewed, so that a low count also looks precise. More failures cure it.
        sampler.run(target_cov / 2, _CHEAP)
        return sampler.run(target_cov, state.budget.limit)
    return _rare(state, sampler, target_cov, random, may_switch=True)


def _rare(
    state: LimitState,
    sampler: PlainSampler,
    target_cov: float,
    random: np.random.Generator,
    *,
    may_switch: bool,
) -> Estimate:
    """Importance sampling, checked by subset simulation, which may take over if it fails."""
    with suppress(CallsSpentError):
        regions = explore(state, sampler.failures, random)
        if len(regions.centres):
            mixture = fit_mixture(state, regions, random)
            # Fresh runs: the mixture was fitted to the earlier ones, and would pass on those.
            check = SubsetSampler(state, random)
            failures = [level.points for level in check.repeat(_CHECK_RUNS)]
            may_switch = may_switch and bool(failures)
            least = _LEAST_EFFICIENCY if may_switch else 0.0
            tally = sample_mixture(state, mixture, target_cov, random, least)
            estimate = _checked(tally, mixture, check.tally, failures, target_cov)
            if may_switch and not estimate.converged:
                estimate = _switch(estimate, check.run(target_cov))
            if estimate.probability:
                return replace(estimate, design_points=regions.design_points)
    return sampler.run(target_cov, _BOUND_SAMPLES)


def _checked(
    tally: Tally, mixture: Mixture, check: Tally, failures: list[Floats], target_cov: float
) -> Estimate:
    """Importance sampling errs by missing a region, so only evidence of more counts against it."""
    estimate = tally.estimate("is", tally.meets(target_cov))
    if not estimate.converged:
        return estimate
    if not failures:
        return replace(estimate, message="Not cross-checked: subset simulation found no failure.")
    # A failure that would outweigh every draw lies where the mixture does not reach.
    heavy = 2 * LARGEST_SHARE * tally.total
    shares = [np.mean(mixture.weights(points) > heavy) for points in failures]
    missed = float(np.mean(shares)) * check.mean
    message = f"Subset simulation gave {check.mean:.2g} (standard error {check.error:.1g})."
    excess = check.mean - tally.mean
    if missed > tally.error / 2 or excess > 4 * max(check.error, 0.1 * tally.mean, tally.error):
        message = f"Importance sampling missed a region of failure. {message}"
        return replace(estimate, status="unconverged", message=message)
    return replace(estimate, message=message)


def _switch(weighted: Estimate, levels: Estimate) -> Estimate:
    """Take subset simulation's answer, unless importance sampling has seen more than it."""
    error = math.hypot(weighted.standard_error or 0, levels.standard_error or 0)
    if weighted.probability - levels.probability > 3 * error:
        message = f"The methods disagree: subset simulation gave {levels.probability:.2g}."
        return replace(weighted, message=message)
    message = f"Importance sampling gave {weighted.probability:.2g}, but failed its checks."
    return replace(levels, message=f"{levels.message} {message}".strip())
