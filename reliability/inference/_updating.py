"""Bayesian updating with subset simulation, BUS (Pesinis 2018, section 5.4)."""

import math
import sys
import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from reliability._arrays import Floats
from reliability._checks import checked_count
from reliability.inference._conditional import LARGEST_SHARE, conditional_probability, next_stage
from reliability.inference._observation import Observation, spread
from reliability.methods import Estimate
from reliability.methods._engine import check_effort, flag_undefined
from reliability.methods._limit_state import Budget, CallsSpentError, LimitState, Space
from reliability.methods._shape import Shape
from reliability.methods._subset import LEAST_RUNS, LEVEL_SIZE, Guide, Level
from reliability.methods._systems import Function, Member
from reliability.methods._tally import Tally
from reliability.variables import Box, Nataf

#: The length of the chain that parts each posterior sample from its copies.
_MOVES = 20
_MOST_SAMPLES = 500_000


@dataclass(frozen=True, eq=False)
class Posterior:
    """What is known of the variables, given the data.

    Attributes
    ----------
    samples
        Joint draws of equal weight, with a column for each random variable.
    log_evidence, log_evidence_standard_error
        The logarithm of the likelihood's prior mean, and its standard error from independent runs.
    log_constant
        ``ln c``. At no point of the runs that count did ``c L`` pass 1.
    converged, message
        Whether the evidence reached ``target_cov`` with a reliable error; and if not, why.
    runs, calls
        The independent runs, and the points at which the likelihood was evaluated.
    """

    samples: pd.DataFrame = field(repr=False)
    log_evidence: float
    log_evidence_standard_error: float
    log_constant: float
    converged: bool
    message: str
    runs: int
    calls: int
    _observation: Observation = field(repr=False)
    _shape: Shape = field(repr=False)

    @property
    def evidence(self) -> float:
        """The likelihood's prior mean. With many data it underflows: use ``log_evidence``."""
        return math.exp(self.log_evidence)

    @property
    def evidence_standard_error(self) -> float:
        """The standard error of the evidence."""
        return self.evidence * self.log_evidence_standard_error

    def to_frame(self) -> pd.DataFrame:
        """A row for each variable: its mean, standard deviation and 5, 50 and 95 % points."""
        points = {f"p{share:02}": self.samples.quantile(share / 100) for share in (5, 50, 95)}
        frame = pd.DataFrame({"mean": self.samples.mean(), "sd": self.samples.std(), **points})
        return frame.rename_axis("variable").reset_index()

    def failure_probability(
        self, g: Member, *, target_cov: float = 0.05, seed: int = 1, max_calls: int = 10_000_000
    ) -> Estimate:
        """The probability that ``g <= 0``, given the data (Pesinis 2018, eq. 5.43).

        The arguments are those of :func:`reliability.failure_probability`, and ``max_calls``
        counts the likelihood. Each run starts from the prior, so the error includes the updating's.
        """
        check_effort(target_cov, max_calls)
        known, budget = self._observation, Budget(int(max_calls))
        observation = Observation(
            known.log_likelihood, known.space, budget, known.ceiling, known.fixed
        )
        observation.shapes = known.shapes
        state = LimitState(g, known.space, Budget(sys.maxsize))
        state.prepare(shared=True)
        random = np.random.default_rng(seed)
        estimate = conditional_probability(observation, state, self._shape, target_cov, random)
        if not self.converged and estimate.converged:
            estimate = replace(estimate, status="unconverged", message=self.message)
        if state.budget.undefined:
            estimate = flag_undefined(estimate, state.budget.undefined)
            warnings.warn(estimate.message, stacklevel=2)
        return replace(estimate, calls=budget.calls)


def update(
    log_likelihood: Function,
    variables: Mapping[str, Any],
    *,
    constant: float | None = None,
    samples: int = 10_000,
    target_cov: float = 0.05,
    seed: int = 1,
    correlation: Nataf | Mapping[tuple[str, str], float] | None = None,
    max_calls: int = 10_000_000,
) -> Posterior:
    """Update the variables by the likelihood of data (Pesinis 2018, eqs. 5.20 to 5.25).

    Parameters
    ----------
    log_likelihood
        A function that takes arrays by name. It is -inf where the data are impossible.
    variables, correlation
        The prior, as for :func:`failure_probability`. Include what only a limit state will use.
    constant
        c, at most 1 over the greatest likelihood; one that proves larger is an error. By default
        it is lowered, and the runs start again, whenever ``c L`` passes 1.
    samples
        How many posterior samples to return. Each takes about 20 calls beyond ``max_calls``.
    target_cov
        Runs are added until the evidence's standard error is at most this share of it.
    seed
        The same seed gives the same numbers.
    max_calls
        The most points at which the runs evaluate the likelihood.

    Examples
    --------
    >>> from reliability import Normal
    >>> posterior = update(lambda x: -0.5 * (x - 2) ** 2, {"x": Normal(0, 1)})
    >>> posterior.converged, f"{posterior.samples['x'].mean():.1f}"
    (True, '1.0')
    """
    check_effort(target_cov, max_calls)
    samples = checked_count("samples", samples, 100, _MOST_SAMPLES)
    if Box.of(variables, 0.0).parts:
        raise ValueError("A prior is imprecise. Give each variable a distribution or a number.")
    space, budget = Space(variables, correlation), Budget(int(max_calls))
    observation = Observation.of(log_likelihood, space, budget, constant)
    random = np.random.default_rng(seed)
    runs, converged = _repeat(observation, target_cov, random)
    budget.limit = sys.maxsize
    points = _resample(observation, runs, samples, random)
    values, tally = space.values(points, set(space.random)), _tally(runs)
    return Posterior(
        pd.DataFrame({name: values[name] for name in space.random}),
        math.log(tally.mean) + observation.ceiling,
        max(tally.error / tally.mean, 1 / (LEVEL_SIZE * len(runs))),
        -observation.ceiling,
        converged,
        "" if converged else "Too few calls to reach target_cov on the evidence. Raise max_calls.",
        len(runs),
        budget.calls,
        observation,
        Shape.of(points),
    )


def _tally(runs: list[Level]) -> Tally:
    tally = Tally()
    tally.add(np.array([run.probability for run in runs]), 0.0)
    return tally


def _repeat(
    observation: Observation, target_cov: float, random: np.random.Generator
) -> tuple[list[Level], bool]:
    """Independent runs with one valid constant, and whether they met the target."""
    runs: list[Level] = []
    converged = False
    with suppress(CallsSpentError):
        observation.explore(random)
        while not converged:
            stage = next_stage(len(runs))
            while len(runs) < stage:
                runs.append(observation.reach(random))
                if observation.raise_ceiling():
                    runs, stage = [], LEAST_RUNS
            if not any(run.probability for run in runs):
                raise ValueError(
                    "The likelihood was 0 at every point tried. Check it and its units, "
                    "or move the prior towards the data."
                )
            converged = _tally(runs).meets(target_cov, LARGEST_SHARE)
    if observation.raise_ceiling() or sum(run.probability > 0 for run in runs) < 2:
        raise ValueError(
            "max_calls was reached before two runs had sampled the posterior. "
            "Raise it, and check that the likelihood is bounded."
        )
    return runs, converged


def _resample(
    observation: Observation, runs: list[Level], count: int, random: np.random.Generator
) -> Floats:
    """Points from all runs. Weighting each run by its evidence removes the bias of short chains."""
    sizes = [len(run.points) for run in runs]
    weights = np.repeat(np.divide([run.probability for run in runs], sizes), sizes)
    chosen = random.choice(len(weights), count, p=weights / weights.sum())
    seeds = np.vstack([run.points for run in runs])[chosen, 1:]
    guide = Guide(lambda level: Shape.of(level.points), observation.log_weight)
    return spread(seeds, _MOVES, guide, random)[-count:]
