"""Leak and burst of a joint by importance sampling or plain Monte Carlo.

Draws come in pairs from the same stratum. A pair's difference measures its noise, and the
differences are added up in turn into a fixed number of *deviations*. The variance of anything
computed from the estimates is then the sum of its squared changes under each deviation.
"""

import math
from typing import NamedTuple

import numpy as np

from reliability._arrays import Floats, Integers, Records
from reliability._compile import inner, kernel, routine
from reliability.evaluator._curves import SPENT, write_curves
from reliability.evaluator._design_points import WAY_MODES, WAYS, DesignPoints, find_design_points
from reliability.evaluator._history import History, follow
from reliability.evaluator._layout import (
    BURST,
    LEAK,
    MODES,
    OK,
    UNCONVERGED,
    UPPER_BOUND,
    Physics,
    Scatter,
    assign,
)
from reliability.evaluator._margins import realise
from reliability.evaluator._mixture import (
    Mixture,
    build_mixture,
    draw_scores,
    likelihood_ratio,
    shift_scores,
)
from reliability.evaluator._search import REMOTE
from reliability.methods._normal import normal_cdf

_DEVIATIONS = 64
#: Draws of a group: in the pilot, at least for a probability above the floor, and at most while
#: it shows no failure.
_PILOT, _FEWEST, _MOST_IN_VAIN = 32, 96, 16_384
_PAIRS_A_STRATUM = 2
#: Aiming below the target makes a second round rare, and with it the bias of stopping by luck.
_AIM = 0.85
#: An event is not sampled if FORM puts it this far below the floor.
_FAR_BELOW = 0.01


class Accuracy(NamedTuple):
    """When to stop, and whether to sample plainly."""

    target_cov: float
    floor: float
    max_samples: int
    plain: bool


class Tally(NamedTuple):
    """Sums of weighted chances by year and mode. An extra last year holds the sum of weights."""

    sums: Floats  # (years + 1, MODES)
    deviations: Floats  # (_DEVIATIONS, years + 1, MODES)
    curves: Floats  # (years, 2 MODES)
    errors: Floats  # likewise


@routine
def _draw_round(
    physics: Physics, scatter: Scatter, history: History, mixture: Mixture, draws: Integers,
    plain: bool, random: np.random.Generator, tally: Tally,
) -> None:  # fmt: skip
    """Add one estimate to the tally, from ``draws[group]`` histories of each group."""
    years, pairs = len(tally.curves), 0
    cells, work = np.empty((years, MODES)), np.empty(len(scatter.columns))
    for group in range(len(draws)):
        strata = draws[group] // (2 * _PAIRS_A_STRATUM)
        for draw in range(draws[group]):
            draw_scores(scatter, random, history.scores, work)
            weight = 1 / draws[group]
            if not plain:
                position = (draw // (2 * _PAIRS_A_STRATUM) + random.random()) / strata
                number, last = mixture.groups[group], mixture.groups[group + 1] - 1
                while number < last and position >= mixture.centres[number]["share"]:
                    position -= mixture.centres[number]["share"]
                    number += 1
                position /= mixture.centres[number]["share"]
                shift_scores(scatter, mixture, number, position, history.scores, work)
                weight = 1 / likelihood_ratio(mixture, draws, history.scores)
            for defect in range(len(history.values)):
                realise(
                    scatter, history.marginals[defect], history.scores[defect],
                    history.values[defect],
                )  # fmt: skip
            follow(physics, scatter, history, plain, random, cells)
            deviation, signed = tally.deviations[pairs % _DEVIATIONS], weight * (1 - draw % 2 * 2)
            pairs += draw % 2
            for year in range(years):
                for mode in range(MODES):
                    tally.sums[year, mode] += weight * cells[year, mode]
                    deviation[year, mode] += signed * cells[year, mode]
            tally.sums[years, 0] += weight
            deviation[years, 0] += signed


@routine
def _summarise(tally: Tally, rounds: int, unsampled: Floats) -> float:
    """Write the tally's curves and errors. Returns the share of error that the weights' sum adds.

    ``unsampled`` holds FORM's chances for the events too rare to sample, and 0 elsewhere.
    """
    years, nudge = len(tally.curves), 1e-4
    cells, moved = np.empty((years, MODES)), np.empty((years, 2 * MODES))
    # Where most joints fail, dividing by the sum of weights keeps the total below 1, and makes
    # the chance of standing as accurate as the draws that stand. Elsewhere it only adds noise.
    likely = tally.sums[:years, LEAK].sum() + tally.sums[:years, BURST].sum() > rounds / 2
    tally.errors[:] = 0.0
    noise = 0.0
    for number in range(-1, _DEVIATIONS):
        deviation, amount = tally.deviations[number], nudge if number >= 0 else 0.0
        total = tally.sums[years, 0] + amount * deviation[years, 0] if likely else rounds
        for year in range(years):
            for mode in range(MODES):
                cell = (tally.sums[year, mode] + amount * deviation[year, mode]) / total
                cells[year, mode] = max(cell, unsampled[year, mode])
        write_curves(cells, moved if number >= 0 else tally.curves)
        if number >= 0:
            noise += (deviation[years, 0] / total) ** 2
            for year in range(years):
                for curve in range(2 * MODES):
                    change = (moved[year, curve] - tally.curves[year, curve]) / nudge
                    tally.errors[year, curve] += change * change
    for year in range(years):
        for curve in range(2 * MODES):
            tally.errors[year, curve] = math.sqrt(tally.errors[year, curve])
    return math.sqrt(noise) if likely else 0.0


@inner
def _standing(tally: Tally, year: int) -> float:
    return float(1 - tally.curves[year - 1, LEAK] - tally.curves[year - 1, BURST]) if year else 1.0


@inner
def _shortfall(tally: Tally, year: int, mode: int, accuracy: Accuracy) -> float:
    """How many times its draws an annual probability needs to meet the target."""
    curve = MODES + mode if year else mode
    probability, error = tally.curves[year, curve], tally.errors[year, curve]
    if probability + 2 * error <= accuracy.floor or _standing(tally, year) <= SPENT:
        return 0.0
    return float((error / (accuracy.target_cov * probability)) ** 2)


@routine
def _form_chances(physics: Physics, found: DesignPoints) -> Floats:
    """By year and mode, the sum of FORM's probabilities of having failed by then."""
    chances = np.full((len(found.chances), MODES), normal_cdf(-REMOTE))
    for year in range(len(chances)):
        pulses = max(physics.pulse_rate * year, 1.0)
        for defect in range(found.chances.shape[1]):
            for way in range(WAYS):
                mode = WAY_MODES[way]
                chances[year, mode] += found.chances[year, defect, way] * (pulses if mode else 1)
    return chances


@routine
def _sample_by_importance(
    physics: Physics, scatter: Scatter, history: History, found: DesignPoints,
    accuracy: Accuracy, random: np.random.Generator, tally: Tally, bounds: Floats,
) -> int:  # fmt: skip
    """Fill the tally and write a bound for each event not seen. Returns the histories drawn."""
    years, modes = len(tally.curves), MODES if physics.split_burst else 2
    mixture = build_mixture(scatter, found, modes, accuracy.target_cov / 50)
    chances, unsampled = _form_chances(physics, found), np.zeros((years, MODES))
    draws, wanted = np.zeros(years * MODES + 1, np.int64), np.zeros(years * MODES + 1)
    for year in range(years):
        standing = normal_cdf(found.indices[year - 1].min()) if year else 1.0
        for mode in range(modes):
            rare = chances[year, mode] < _FAR_BELOW * accuracy.floor * standing
            if rare and not found.doubtful[year, mode]:
                unsampled[year, mode] = chances[year, mode]
            else:
                draws[year * MODES + mode] = _PILOT
    draws[-1] = _PILOT
    rounds, drawn, pilot = 0, 0, True
    while True:
        _draw_round(physics, scatter, history, mixture, draws, False, random, tally)
        rounds, drawn = rounds + 1, drawn + draws.sum()
        noise = _summarise(tally, rounds, unsampled)
        worst = 0.0
        for year in range(years):
            for mode in range(modes):
                group, had = year * MODES + mode, rounds * draws[year * MODES + mode]
                need = _shortfall(tally, year, mode, accuracy)
                if had == 0:
                    if tally.sums[year, mode] > rounds * _FAR_BELOW * accuracy.floor:
                        need, had, unsampled[year, mode] = math.inf, _PILOT, 0.0  # FORM missed it
                    else:
                        continue
                elif tally.sums[year, mode] == 0 and _standing(tally, year) > SPENT:
                    # About one draw in ten near a design point fails, and none seen allows three.
                    bounds[year, mode] = min(chances[year, mode], 1.0) * min(30 / had, 1.0)
                    matters = bounds[year, mode] > accuracy.floor * _standing(tally, year)
                    need = 8.0 if matters and had < _MOST_IN_VAIN else 1.0 if matters else 0.0
                elif need > 0 and had < _FEWEST:
                    need = max(need, 1.01)
                worst = max(worst, need)
                fewest = _FEWEST if need > 0 else _PILOT
                wanted[group] = max(had * min(need / _AIM**2, 32.0), fewest)
        left = accuracy.max_samples - drawn
        if left < draws.sum() or (worst <= 1 and (not pilot or worst == 0)):
            return int(drawn)
        if pilot or worst > 2:
            # A round that chose the next one's size would bias it, so start afresh.
            by_noise = rounds * draws[-1] * min((3 * noise / accuracy.target_cov) ** 2, 32.0)
            wanted[-1] = max(wanted[:-1].sum() / 20, min(by_noise, wanted[:-1].sum()), _PILOT)
            # Take all that is left, rather than leave too little for a better round.
            scale = left / wanted.sum() if 3 * wanted.sum() > left and not pilot else 1.0
            if pilot or scale * wanted.sum() > 1.5 * rounds * draws.sum() or scale == 1:
                step = 2 * _PAIRS_A_STRATUM
                for group in range(len(draws)):
                    strata = min(scale, left / wanted.sum()) * wanted[group] / step
                    draws[group] = step * max(int(strata), 1) if wanted[group] else 0
                tally.sums[:], tally.deviations[:], bounds[:] = 0.0, 0.0, 0.0
                rounds, pilot = 0, False


@routine
def _sample_plainly(
    physics: Physics, scatter: Scatter, history: History, found: DesignPoints,
    accuracy: Accuracy, random: np.random.Generator, tally: Tally, bounds: Floats,
) -> int:  # fmt: skip
    """As :func:`_sample_by_importance`, with every draw from the true distribution."""
    years, modes = len(tally.curves), MODES if physics.split_burst else 2
    unused, nothing = build_mixture(scatter, found, 0, 0.0), np.zeros((years, MODES))
    draws, rounds = np.full(1, min(10_000, accuracy.max_samples // 2 * 2)), 0
    while True:
        _draw_round(physics, scatter, history, unused, draws, True, random, tally)
        rounds += 1
        _summarise(tally, rounds, nothing)
        bounds[:] = 3 / (rounds * draws[0])  # the 95 % bound on what was never seen
        worst = 0.0
        for year in range(years):
            for mode in range(modes):
                unseen = tally.sums[year, mode] == 0 and bounds[year, mode] > accuracy.floor
                worst = max(worst, 2.0 if unseen else _shortfall(tally, year, mode, accuracy))
        if worst <= _AIM**2 or (rounds + 1) * draws[0] > accuracy.max_samples:
            return int(rounds * draws[0])


@routine
def _write_years(
    physics: Physics, tally: Tally, bounds: Floats, accuracy: Accuracy, years: Records
) -> None:
    """Report the curves, with bounds in place of the events that no draw showed."""
    for year in range(len(years)):
        record, standing = years[year], _standing(tally, year)
        probability, error = record["probability"], record["error"]
        assign(probability, tally.curves[year], 1.0)
        assign(error, tally.errors[year], 1.0)
        record["status"] = OK if standing > SPENT else UPPER_BOUND
        for mode in range(MODES if physics.split_burst else 2):
            if _shortfall(tally, year, mode, accuracy) > 1:
                record["status"] = UNCONVERGED
            if tally.sums[year, mode] == 0 and bounds[year, mode] > 0 and standing > SPENT:
                bound = min(bounds[year, mode] / standing, 1.0)
                if year:
                    probability[MODES + mode] = error[MODES + mode] = bound
                if probability[mode] < bounds[year, mode] and error[mode] == 0:
                    probability[mode] = error[mode] = bounds[year, mode]
                if bound > accuracy.floor:
                    record["status"] = max(record["status"], UPPER_BOUND)
            if year:
                probability[mode] = max(probability[mode], years[year - 1]["probability"][mode])
            for curve in (mode, MODES + mode):
                if probability[curve] < _FAR_BELOW * accuracy.floor:  # may be FORM's figure
                    error[curve] = max(error[curve], probability[curve])


@kernel
def sample_joint(
    physics: Physics, scatter: Scatter, marginals: Records, accuracy: Accuracy,
    random: np.random.Generator, years: Records, at_once: Floats,
) -> None:  # fmt: skip
    """Assess one joint by sampling.

    Parameters
    ----------
    marginals : (defects, columns) MARGINAL.
    years : (horizon + 1,) YEAR, written.
    at_once : (defects,) each defect's probability of failing at time 0 by FORM, written.
    """
    count, defects = len(years), len(marginals)
    found = find_design_points(physics, scatter, marginals, count - 1)
    history = History(
        marginals, np.zeros((defects, len(scatter.columns))), np.empty(marginals.shape)
    )
    for defect in range(defects):
        for column in range(marginals.shape[1]):
            history.values[defect, column] = marginals[defect, column]["location"]
        indices = found.indices[0, defect]
        at_once[defect] = min(normal_cdf(-indices[LEAK]) + normal_cdf(-indices[BURST]), 1.0)
    tally = Tally(
        np.zeros((count + 1, MODES)),
        np.zeros((_DEVIATIONS, count + 1, MODES)),
        np.zeros((count, 2 * MODES)),
        np.zeros((count, 2 * MODES)),
    )
    bounds = np.zeros((count, MODES))
    if accuracy.plain:
        drawn = _sample_plainly(physics, scatter, history, found, accuracy, random, tally, bounds)
    else:
        drawn = _sample_by_importance(
            physics, scatter, history, found, accuracy, random, tally, bounds
        )
    _write_years(physics, tally, bounds, accuracy, years)
    for year in range(count):
        years[year]["histories"] = drawn
        for mode in range(2):
            years[year]["governing"][mode] = found.indices[year, :, mode].argmin()
