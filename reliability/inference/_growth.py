"""Hierarchical Bayesian growth from repeated inspections."""

import math
from collections.abc import Callable
from typing import Literal, get_args

import joblib
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reliability._arrays import Floats, Integers
from reliability._checks import OLDEST, checked_count
from reliability._doubts import report
from reliability._kinds import require_kind, require_numbers
from reliability._progress import Progress, unreported
from reliability.inference._corrected_runs import CorrectedRuns
from reliability.inference._diagnostics import ENOUGH_DRAWS, GOOD_R_HAT
from reliability.inference._growth_likelihood import GAMMA, POWER_LAW, Readings
from reliability.inference._growth_population import describe_population, hidden_rates, unseen_error
from reliability.inference._growth_posterior import GrowthPosterior, describe_defects
from reliability.inference._growth_priors import priors_of, readings_of
from reliability.inference._growth_sweeps import KNOTS, Moves, State, advance, log_likelihoods
from reliability.inference._misfits import replace_misfits
from reliability.inference._runs import Runs
from reliability.models._growth import LEARNED_COLUMNS
from reliability.models._plausible import RANGES, out_of_range

Law = Literal["linear", "power-law", "gamma"]
Draws = NDArray[np.float32]

_CHAINS, _DRAWS = 4, 200
_MOST_SWEEPS = 1_000_000
#: The population is fitted to so many defects. Any others are then drawn given it.
_MOST_DEFECTS = 3000
#: Sweeps for each draw at first: for few defects, and for many.
_THINNING_OF_FEW, _THINNING_OF_MANY = 20, 4
_WARM_UPS = (10, 10, 20)
#: With more defects, the density of depths is estimated in the warm-up and held. Its fine shape
#: would wander for thousands of sweeps, and into spikes that no line has.
_MANY = 300


def learn_growth(
    runs: Runs,
    growth: Law = "linear",
    *,
    assumed_rate: float = 0.2,
    pipe_age: float = math.inf,
    max_sweeps: int = 8000,
    seed: int = 1,
    jobs: int = -1,
    progress: Progress | None = None,
) -> GrowthPosterior:
    """Each defect's posterior depth and rate at the last run, borrowing from all the others.

    Four chains run until they agree, or for ``max_sweeps`` each; read ``converged``. The answer is
    the same for any number of ``jobs``.

    Parameters
    ----------
    growth
        ``"linear"``; ``"power-law"``, from an initiation time (Al-Amin 2012, chapter 3); or
        ``"gamma"``, a gamma process (Pesinis 2018, chapter 5).
    assumed_rate
        In mm a year. The prior of the typical rate lies within a factor of about 2.5 of it.
    pipe_age
        In years at the last run. Under a power law, no defect is older.
    progress
        Called with about the number of defects done, and the number to do.
    """
    require_kind("runs", runs, Runs, "a Runs")
    require_numbers(assumed_rate=assumed_rate, pipe_age=pipe_age, seed=seed)
    if growth not in get_args(Law):
        raise ValueError(f"growth must be one of: {', '.join(get_args(Law))}.")
    if not (0 < assumed_rate < math.inf and pipe_age > np.ptp(runs.years)):
        raise ValueError("assumed_rate must be above 0, and the pipe older than the first run.")
    report(out_of_range({"assumed_rate": assumed_rate}, {"assumed_rate": RANGES["depth_rate"]}))
    if OLDEST < pipe_age <= runs.years[-1]:
        raise ValueError(f"pipe_age is {pipe_age:g}. Give an age, not the year of laying.")
    max_sweeps = checked_count("max_sweeps", max_sweeps, _DRAWS, _MOST_SWEEPS)
    given, runs = runs, CorrectedRuns.of(runs)
    code, count = get_args(Law).index(growth), len(runs.depths)
    readings, priors = readings_of(runs, code, assumed_rate, pipe_age), priors_of(runs, code)
    order = np.random.default_rng([seed, 0]).permutation(count)
    groups = [np.sort(order[at : at + _MOST_DEFECTS]) for at in range(0, count, _MOST_DEFECTS)]
    parallel = joblib.Parallel(jobs, backend="threading", return_as="generator")

    def chains_for(group: int) -> list[_Chain]:
        some = _only(readings, groups[group])
        return [_Chain(some, priors, [seed, 1 + group, number]) for number in range(_CHAINS)]

    def each(chains: list[_Chain], work: Callable[[_Chain], None]) -> tuple[Floats, Draws]:
        list(parallel(map(joblib.delayed(work), chains)))
        return np.array([c.populations for c in chains]), np.array([c.draws for c in chains])

    advanced = progress or unreported
    advanced(0, count + 1)
    chains, thinning = chains_for(0), _THINNING_OF_MANY if count > _MANY else _THINNING_OF_FEW
    thinning = min(thinning, max_sweeps // _DRAWS)
    warm = each(chains, lambda chain: chain.warm_up(thinning))[0]
    heights = warm[..., -len(KNOTS) :].mean(axis=(0, 1)) if count > _MANY else None
    populations, draws = each(chains, lambda chain: chain.start(thinning, heights))
    while True:
        population = describe_population(runs, code, priors, populations, draws, groups[0])
        checked = population[population["checked"]]
        agreed = (checked["r_hat"] < GOOD_R_HAT) & (checked["effective_draws"] >= ENOUGH_DRAWS)
        if agreed.all() or 2 * thinning * _DRAWS > max_sweeps:
            break
        thinning *= 2
        populations, draws = each(chains, lambda chain: chain.double(thinning))  # noqa: B023

    def described(group: int, draws: Draws) -> tuple[pd.DataFrame, Draws]:
        random = np.random.default_rng([seed, 1 + group])
        misfit = replace_misfits(runs, groups[group], populations, draws, random)
        unseen = unseen_error(runs, populations), hidden_rates(runs, populations)
        table, samples = describe_defects(draws, *unseen, runs.wall[groups[group]], random)
        return table.assign(misfit=misfit), samples

    def later(group: int) -> tuple[pd.DataFrame, Draws]:
        chains = chains_for(group)
        for chain, drawn in zip(chains, populations, strict=True):
            chain.follow(drawn, thinning // 2 + 1)
        return described(group, np.array([chain.draws for chain in chains]))

    parts = [described(0, draws)]
    for part in parallel(map(joblib.delayed(later), range(1, len(groups)))):
        parts.append(part)
        advanced(len(parts) * _MOST_DEFECTS, count + _MOST_DEFECTS)
    advanced(count, count)
    back = np.argsort(np.concatenate(groups))
    table = pd.concat([part[0] for part in parts], ignore_index=True).iloc[back]
    samples = np.concatenate([part[1] for part in parts], axis=1)[:, back]
    table = table.reset_index(drop=True).assign(runs=(~np.isnan(runs.depths)).sum(axis=1))
    laws = list(LEARNED_COLUMNS)
    return GrowthPosterior(
        given,
        growth,
        table.drop(columns=laws),
        population,
        samples,
        thinning * _DRAWS,
        bool(agreed.all()),
        table[laws],
    )


def _only(readings: Readings, defects: Integers) -> Readings:
    names = ("depths", "unreported", "floored", "patterns", "per_mm")
    return readings._replace(**{name: getattr(readings, name)[defects] for name in names})


class _Chain:
    """One chain, which holds its last ``populations`` and ``draws``."""

    def __init__(self, readings: Readings, priors: tuple[Floats, Floats], seed: list[int]) -> None:
        self._readings, self._random = readings, np.random.default_rng(seed)
        self._moves = Moves(*priors, np.zeros((0, len(priors[0]))), density=True)
        scores = {POWER_LAW: 2, GAMMA: len(readings.before)}.get(readings.law, 1)
        self._state = State(
            # Apart, so that agreement means something.
            priors[0] + priors[1] / 2 * self._random.standard_normal(len(priors[0])),
            np.ones(len(KNOTS)),
            np.clip(readings.depths[:, -1], 0.5, 99.5),
            self._random.standard_normal((len(readings.depths), scores)),
        )
        self.populations, self.draws = self._room(0)

    def warm_up(self, thinning: int) -> None:
        for draws in _WARM_UPS:
            self._tune()
            self.populations, self.draws = self._run(draws, 2 * thinning)

    def start(self, thinning: int, heights: Floats | None) -> None:
        """With the density held at these ``heights``, if any."""
        if heights is not None:
            self._state.heights[:] = heights
            self._moves = self._moves._replace(density=False)
            self._run(_WARM_UPS[-1], thinning)
        self._tune()
        self.populations, self.draws = self._run(_DRAWS, thinning)

    def double(self, thinning: int) -> None:
        """Go on for as long again, and keep every other draw."""
        populations, draws = self._run(_DRAWS // 2, thinning)
        self.populations = np.concatenate([self.populations[1::2], populations])
        self.draws = np.concatenate([self.draws[1::2], draws])

    def follow(self, populations: Floats, thinning: int) -> None:
        """Draw the defects under another chain's populations."""
        for given in (populations[: _DRAWS // 10], populations):
            self.draws = self._room(len(given))[1]
            state, moves = self._state, self._moves
            advance(self._readings, state, moves, True, thinning, self._random, given, self.draws)

    def _room(self, draws: int) -> tuple[Floats, Draws]:
        width, defects = len(self._state.parameters) + len(KNOTS), len(self._state.depths)
        return np.zeros((draws, width)), np.zeros((draws, defects, 3), np.float32)

    def _run(self, draws: int, thinning: int) -> tuple[Floats, Draws]:
        room = self._room(draws)
        advance(self._readings, self._state, self._moves, False, thinning, self._random, *room)
        return room

    def _tune(self) -> None:
        """Step along the axes of the parameters' distribution given the defects, by its scores."""
        state, sds = self._state, self._moves.sds
        free, now = np.flatnonzero(sds), log_likelihoods(self._readings, state)
        nudges = 1e-4 * np.diag(sds)[free]
        moved = (state._replace(parameters=state.parameters + nudge) for nudge in nudges)
        slopes = np.array([log_likelihoods(self._readings, one) - now for one in moved]) / 1e-4
        slopes = (slopes - slopes.mean(axis=1, keepdims=True)).reshape(len(free), len(now))
        precisions, axes = np.linalg.eigh(slopes @ slopes.T + np.eye(len(free)))
        steps = 2.4 * (axes / np.sqrt(precisions)).T @ np.diag(sds)[free]
        self._moves = self._moves._replace(steps=np.ascontiguousarray(steps))
