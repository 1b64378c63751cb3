"""The Markov chain over defects and their population.

The population's parameters move twice in a sweep: with the defects' scores held, and with their
rates held. Either alone stalls: the one with sharp readings, the other with blunt (Yu and Meng
2011).
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reliability._arrays import Floats
from reliability._compile import inner, kernel, loop, routine
from reliability.inference._growth_likelihood import (
    BY_DEPTH,
    LOG_SCATTER,
    LOG_SPREAD,
    ROOT,
    SPREAD_BY_DEPTH,
    Readings,
    Terms,
    depth_term,
    log_likelihood,
    set_terms,
    spread_factor,
)

#: The density of the reported defects' true depths is straight between these, in % of the wall. A
#: set shape would pull the few deep defects towards the many shallow ones.
KNOTS = np.array([0, 1, 2, 3.5, 5, 7, 10, 13, 16, 20, 25, 31, 38, 46, 56, 68, 82, 100.0])
AREAS = (np.diff(KNOTS, prepend=0) + np.diff(KNOTS, append=100)) / 2
#: The density's prior is worth about so many defects spread evenly, and a few at each knot.
_PRIOR_COUNTS = 4 * AREAS / 100 + 0.2


class State(NamedTuple):
    """Where a chain stands."""

    parameters: Floats
    heights: Floats  # of the density, at the knots
    depths: Floats  # (defects,)
    scores: Floats  # (defects, scores)


class Moves(NamedTuple):
    """The parameters' independent normal priors, and the steps that they take."""

    means: Floats
    sds: Floats
    steps: Floats  # (steps, parameters)
    density: bool  # whether it moves too


@routine
def _new_terms(readings: Readings, parameters: Floats) -> Terms:
    terms = Terms(np.zeros(len(parameters)), np.zeros(len(readings.before)), np.zeros(2))
    set_terms(parameters, terms)
    return terms


@loop
def _write_likelihoods(
    readings: Readings, terms: Terms, state: State, depth_terms: Floats, likelihoods: Floats
) -> float:
    total = 0.0
    for defect, depth in enumerate(state.depths):
        scores, term = state.scores[defect], depth_terms[defect]
        likelihoods[defect] = log_likelihood(readings, terms, defect, depth, term, scores)
        total += likelihoods[defect]
    return total


@routine
def _depth_terms(readings: Readings, state: State) -> Floats:
    return np.array([depth_term(depth, readings.typical) for depth in state.depths])


@kernel
def log_likelihoods(readings: Readings, state: State) -> Floats:
    """Of each defect."""
    likelihoods, terms = np.empty(len(state.depths)), _new_terms(readings, state.parameters)
    _write_likelihoods(readings, terms, state, _depth_terms(readings, state), likelihoods)
    return likelihoods


@inner
def _knot_shares(heights: Floats, depth: float) -> tuple[int, float, float]:
    """The knot below a depth, and what it and the next add to the density there."""
    knot = 0
    while KNOTS[knot + 1] < depth:
        knot += 1
    part = (depth - KNOTS[knot]) / (KNOTS[knot + 1] - KNOTS[knot])
    return knot, heights[knot] * (1 - part), heights[knot + 1] * part


@inner
def _accepts(random: np.random.Generator, gain: float) -> bool:
    return gain >= 0 or -random.standard_exponential() < gain


@loop
def _move_defects(
    readings: Readings, terms: Terms, state: State, random: np.random.Generator,
    depth_terms: Floats, likelihoods: Floats,
) -> None:  # fmt: skip
    reach = terms.values[LOG_SCATTER] * readings.sds[-1]
    for defect in range(len(state.depths)):
        scores, depth, now = state.scores[defect], state.depths[defect], likelihoods[defect]
        trial = depth + reach * (0.7 + 1.6 * random.random()) * random.standard_normal()
        if 0 < trial < 100:
            term = depth_term(trial, readings.typical)
            then = log_likelihood(readings, terms, defect, trial, term, scores)
            (_, one, two), (_, three, four) = (
                _knot_shares(state.heights, trial), _knot_shares(state.heights, depth),
            )  # fmt: skip
            if _accepts(random, then - now + math.log((one + two) / (three + four))):
                depth, now, depth_terms[defect] = trial, then, term
        for place in range(len(scores)):
            # A step that keeps the prior: from a fresh draw, to a short one for sharp readings.
            size, before = min(1.6 * random.random() ** 2 + 0.03, 1.0), scores[place]
            size = 1.0 if place else size
            scores[place] = math.sqrt(1 - size * size) * before + size * random.standard_normal()
            then = log_likelihood(readings, terms, defect, depth, depth_terms[defect], scores)
            if _accepts(random, then - now):
                now = then
            else:
                scores[place] = before
        state.depths[defect], likelihoods[defect] = depth, now


@routine
def _move_density(state: State, random: np.random.Generator) -> None:
    counts = _PRIOR_COUNTS.copy()
    for depth in state.depths:
        knot, lower, upper = _knot_shares(state.heights, depth)
        counts[knot + (random.random() * (lower + upper) > lower)] += 1
    for knot, count in enumerate(counts):
        state.heights[knot] = (random.standard_gamma(count) + 1e-12) / AREAS[knot]


@inner
def _log_prior(moves: Moves, parameters: Floats) -> float:
    total = 0.0
    for place, sd in enumerate(moves.sds):
        total -= ((parameters[place] - moves.means[place]) / sd) ** 2 / 2 if sd else 0.0
    return total


@loop
def _move_with_rates_held(
    state: State, moves: Moves, random: np.random.Generator, depth_terms: Floats
) -> None:
    """Only the population's own density changes, and that needs but six sums."""
    parameters, count = state.parameters, len(depth_terms)
    root, by_depth, spread = (
        parameters[ROOT],
        parameters[BY_DEPTH],
        math.exp(parameters[LOG_SPREAD]),
    )
    ww = wx = xx = wz = xz = zz = 0.0
    for defect, term in enumerate(depth_terms):
        w, z = (
            1 / spread_factor(parameters[SPREAD_BY_DEPTH], term),
            spread * state.scores[defect, 0],
        )
        x = w * term
        ww, wx, xx = ww + w * w, wx + w * x, xx + x * x
        wz, xz, zz = wz + w * z, xz + x * z, zz + z * z
    now = -math.inf
    for attempt in range(31):
        place, width = attempt % 3, math.exp(parameters[LOG_SPREAD])
        scale = (
            0.7 if place == LOG_SPREAD else width * math.sqrt(count / (xx + 1)) if place else width
        )
        before = parameters[place]
        if attempt and moves.sds[place]:
            parameters[place] += 2.4 * scale / math.sqrt(count + 1) * random.standard_normal()
        a, b = parameters[ROOT] - root, parameters[BY_DEPTH] - by_depth
        squares = zz - 2 * a * wz - 2 * b * xz + a * a * ww + 2 * a * b * wx + b * b * xx
        then = _log_prior(moves, parameters) - count * parameters[LOG_SPREAD]
        then -= squares / 2 * math.exp(-2 * parameters[LOG_SPREAD])
        if _accepts(random, then - now):
            now = then
        else:
            parameters[place] = before
    a, b, width = (
        parameters[ROOT] - root,
        parameters[BY_DEPTH] - by_depth,
        math.exp(parameters[LOG_SPREAD]),
    )
    for defect, term in enumerate(depth_terms):
        shift = (a + b * term) / spread_factor(parameters[SPREAD_BY_DEPTH], term)
        state.scores[defect, 0] = (spread * state.scores[defect, 0] - shift) / width


@kernel
def advance(
    readings: Readings, state: State, moves: Moves, given: bool, thinning: int,
    random: np.random.Generator, populations: Floats, draws: NDArray[np.float32],
) -> None:  # fmt: skip
    """Make ``thinning`` sweeps for each draw.

    Parameters
    ----------
    populations : (draws, parameters + knots) written; or read, if the population is ``given``.
    draws : (draws, defects, 3) each defect's depth, rate and exponent, written.
    """
    parameters, size = state.parameters, len(state.parameters)
    terms, depth_terms = _new_terms(readings, parameters), _depth_terms(readings, state)
    likelihoods, trials = np.empty(len(state.depths)), np.empty(len(state.depths))
    for draw, population in enumerate(populations):
        if given:
            for place in range(size):
                parameters[place] = population[place]
            for knot in range(len(KNOTS)):
                state.heights[knot] = population[size + knot]
        set_terms(parameters, terms)
        _write_likelihoods(readings, terms, state, depth_terms, likelihoods)
        for _ in range(thinning):
            _move_defects(readings, terms, state, random, depth_terms, likelihoods)
            if given:
                continue
            if moves.density:
                _move_density(state, random)
            _move_with_rates_held(state, moves, random, depth_terms)
            now = likelihoods.sum() + _log_prior(moves, parameters)
            for step in moves.steps:
                length = random.standard_normal()
                for place in range(size):
                    parameters[place] += length * step[place]
                set_terms(parameters, terms)
                then = _write_likelihoods(readings, terms, state, depth_terms, trials)
                then += _log_prior(moves, parameters)
                if _accepts(random, then - now):
                    now, likelihoods, trials = then, trials, likelihoods
                else:
                    for place in range(size):
                        parameters[place] -= length * step[place]
            set_terms(parameters, terms)
        for place in range(0 if given else len(population)):
            population[place] = parameters[place] if place < size else state.heights[place - size]
        for defect, depth in enumerate(state.depths):
            log_likelihood(
                readings, terms, defect, depth, depth_terms[defect], state.scores[defect]
            )
            draws[draw, defect, 0] = depth
            draws[draw, defect, 1], draws[draw, defect, 2] = terms.path[0], terms.path[1]
