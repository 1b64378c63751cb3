"""Leak and burst of a joint by importance sampling, year by year, or by plain Monte Carlo."""

import math
from typing import NamedTuple

import numpy as np

from reliability._arrays import Floats, Integers, Records
from reliability._compile import inner, kernel, loop, routine, whole
from reliability.evaluator._design_points import WAY_MODES, WAYS, DesignPoints, find_design_points
from reliability.evaluator._draws import (
    BLOCK,
    Block,
    draw_scores,
    move_scores,
    new_block,
    realise_block,
    truncate_to_no_leak,
    weigh,
)
from reliability.evaluator._estimates import (
    DEVIATIONS,
    Tally,
    count_block,
    error_of,
    estimate_year,
    new_tally,
    standing_before,
    write_year,
)
from reliability.evaluator._history import Histories, follow, new_histories
from reliability.evaluator._layout import (
    BURST,
    CELLS,
    LEAK,
    LEAST_SURVIVAL,
    MODES,
    SPENT,
    STANDING,
    UNCONVERGED,
    UPPER_BOUND,
    YEARLY,
    Physics,
    Scatter,
)
from reliability.evaluator._mixture import Mixture, build_mixture, new_mixture
from reliability.evaluator._search import REMOTE, chance_of_either
from reliability.evaluator._settings import CLEARANCE, FINEST_COV, SHARE_OF_SUM
from reliability.evaluator._survivors import independent_survival
from reliability.methods._normal import normal_cdf

#: Draws of a group: in the first round, and at most while it shows no failure.
_FIRST_DRAWS, _MOST_IN_VAIN = 128, 40_000
#: With finer strata, one could hold all the noise and by chance show none.
_STRATA = 16
_PLAIN_ROUND = 10_240
#: Aiming below the target makes one more round rare, and with it the bias of stopping by luck.
_AIM = 0.95
#: An event is not sampled if FORM puts it this far below the floor.
_FAR_BELOW = 0.01
#: From this chance of having failed, annual probabilities are estimated as ratios.
_COMMON = 0.15
#: Below the first chance of standing, every draw is made to survive. Below the second, the errors
#: of the years before may hide that.
_NEARLY_FAILED, _FEW_STAND = 0.02, 0.2
#: A ratio and its error mean little with fewer effective draws than this below the line.
_LEAST_SURVIVORS = 100


class Accuracy(NamedTuple):
    """When to stop, and whether to sample plainly. The last three are those of ``Settling``."""

    target_cov: float
    floor: float
    max_samples: int
    plain: bool
    shared_draws: int
    limits: tuple[float, float]
    limit_at_once: float
    sum_limits: tuple[float, float]


@loop
def _draw_round(
    physics: Physics, scatter: Scatter, block: Block, histories: Histories, mixture: Mixture,
    found: DesignPoints, draws: Integers, nearly_failed: bool,
    plain: bool, random: np.random.Generator, first: int, last: int, tally: Tally,
) -> None:  # fmt: skip
    """Draw ``draws[group]`` histories of each group, and add them to these years' sums.

    A round's estimate of a mode counts in proportion to the draws of that mode's group.
    """
    drawn = 0
    for group in range(STANDING if plain else 0, CELLS):
        stratum = max(draws[group] // _STRATA, BLOCK // 2)
        for start in range(0, draws[group], BLOCK):
            draw_scores(scatter, random, block)
            if plain:
                block.weights[:] = 1 / draws[group]
            else:
                for draw in range(BLOCK):
                    position = (start + draw) // stratum + random.random()
                    block.weights[draw] = position * stratum / draws[group]
                move_scores(scatter, mixture, group, block)
                weigh(scatter, mixture, draws, block)
                if nearly_failed:
                    truncate_to_no_leak(physics, scatter, found, first - 1, block)
            realise_block(scatter, block)
            follow(physics, scatter, block, plain, random, first, last, histories)
            for year in range(first, last + 1):
                for cell in range(CELLS):
                    chances, sums = histories.cells[year, cell], tally.sums[year, cell]
                    count_block(chances, block.weights, draws[cell], drawn, sums)
            drawn += BLOCK
    for year in range(first, last + 1):
        for cell in range(CELLS):
            tally.counts[year, cell] += draws[cell]


@inner
def _shortfall(tally: Tally, year: int, mode: int, accuracy: Accuracy) -> float:
    """How many times its draws an annual probability needs to meet the target."""
    annual = tally.curves[year, MODES + mode]
    error = error_of(annual)
    # A rough estimate can be far too low, so it must clear the floor by many errors.
    allowed = max(accuracy.target_cov * annual[0], (accuracy.floor - annual[0]) / 10)
    return float(max((error / allowed) ** 2, _LEAST_SURVIVORS / tally.survivors[year]))


@loop
def _need(tally: Tally, year: int, mode: int, accuracy: Accuracy) -> float:
    """Likewise, and also to be clear of its limit."""
    need, annual = _shortfall(tally, year, mode, accuracy), tally.curves[year, MODES:]
    if mode > BURST:
        return need
    value, limit, of_sum = annual[mode, 0], accuracy.limits[mode], accuracy.sum_limits[mode]
    allowed = max(SHARE_OF_SUM * of_sum, (value - of_sum) / CLEARANCE)
    if year == 0:
        value, limit, allowed = annual[LEAK, 0] + annual[BURST, 0], accuracy.limit_at_once, math.inf
    if limit < 1:
        clear = max(abs(value - limit) / CLEARANCE, FINEST_COV * limit)
        allowed = min(allowed, clear if year else clear / 2)  # in year 0 two errors add up
    return float(max(need, (error_of(annual[mode]) / allowed) ** 2))


@inner
def _clearly_over(tally: Tally, year: int, accuracy: Accuracy) -> bool:
    over = False
    for mode in range(2):
        annual = tally.curves[year, MODES + mode]
        over |= annual[0] - CLEARANCE * error_of(annual) > accuracy.limits[mode]
    return over


@loop
def _form_chance(physics: Physics, found: DesignPoints, year: int, mode: int) -> float:
    """The sum of FORM's probabilities of having failed in a mode by a year."""
    chance = normal_cdf(-REMOTE)
    for defect in range(found.chances.shape[1]):
        for way in range(WAYS):
            chance += found.chances[year, defect, way] if WAY_MODES[way] == mode else 0.0
    return min(chance * (1.0 if mode == LEAK else max(physics.pulse_rate * year, 1.0)), 1.0)


@loop
def _give_up(tally: Tally, year: int, bounds: Floats) -> int:
    """Take a joint to have surely failed before this year. That needs no more draws."""
    tally.sums[year, STANDING, 0], tally.counts[year, STANDING], bounds[:] = 0.0, 1.0, 0.0
    estimate_year(tally, year, tally.counts[year, STANDING] > 0)
    return 0


@routine
def _sample_year(
    physics: Physics, scatter: Scatter, block: Block, histories: Histories, found: DesignPoints,
    mixture: Mixture,
    accuracy: Accuracy, random: np.random.Generator, year: int,
    tally: Tally, bounds: Floats,
) -> int:  # fmt: skip
    """Estimate one year, and bound each mode that was not sampled or not seen.

    Returns the histories drawn.
    """
    standing, modes = standing_before(tally, year), MODES if physics.split_burst else 2
    draws, chances = np.zeros(CELLS, np.int64), np.zeros(MODES)
    # Gong's yearly counts add up to more than the joints that fell, so no ratio gives them.
    has_ratio = physics.counting != YEARLY
    if year and (tally.survival[year - 1] == 0 or (standing <= SPENT and not has_ratio)):
        return _give_up(tally, year, bounds)
    # FORM is asked only where the sampling so far cannot tell, since a search may have stalled.
    survival = independent_survival(found, year - 1) if standing < _FEW_STAND else 1.0
    nearly_failed = has_ratio and min(standing, survival) < _NEARLY_FAILED
    # Near 0 the difference is all noise, so the least that may stand decides what is negligible.
    least = max(min(standing, survival), LEAST_SURVIVAL) if nearly_failed else standing
    for mode in range(modes):
        chances[mode] = _form_chance(physics, found, year, mode)
        if accuracy.shared_draws:
            draws[mode] = accuracy.shared_draws
        elif chances[mode] < _FAR_BELOW * accuracy.floor * least and not found.doubtful[year, mode]:
            bounds[mode] = chances[mode] / least
        else:
            draws[mode] = _FIRST_DRAWS // (4 if chances[mode] < accuracy.floor * least / 4 else 1)
    common = 1 - standing > _COMMON or normal_cdf(-found.indices[year].min()) > _COMMON
    common |= nearly_failed
    as_ratio = common and has_ratio
    drawn, budget, slight = 0, accuracy.max_samples, accuracy.target_cov / 50
    if draws.any():
        build_mixture(scatter, found, year, standing, nearly_failed, slight, mixture)
    while draws.any():
        # The groups guard each other's tails, so none that is in use falls far behind.
        most = draws.max()
        for group in range(CELLS):
            if accuracy.shared_draws:
                draws[group] = most if group == STANDING else draws[group]
            elif group == STANDING and nearly_failed:  # every group then draws survivors
                draws[group] = most
            elif group == STANDING and common:
                draws[group] = most if standing > 0.5 else 2 * most if standing > 0.05 else 6 * most
            elif draws[group] or tally.counts[year, group] or group == STANDING:
                guard = most // (8 * BLOCK) * BLOCK if drawn else BLOCK
                draws[group] = max(draws[group], guard)
        scale = min((budget - drawn) / draws.sum(), 1.0)
        for group in range(CELLS):
            draws[group] = math.ceil(scale * draws[group] / BLOCK) * BLOCK
        _draw_round(
            physics,
            scatter,
            block,
            histories,
            mixture,
            found,
            draws,
            nearly_failed,
            accuracy.plain,
            random,
            year,
            year,
            tally,
        )
        drawn += draws.sum()
        estimate_year(tally, year, as_ratio)
        draws[:] = 0
        stood, survivors = tally.survival[year], tally.survivors[year]
        if stood <= SPENT and drawn >= _MOST_IN_VAIN and survivors < _LEAST_SURVIVORS:
            return int(drawn + _give_up(tally, year, bounds))
        for mode in range(modes):
            had = tally.counts[year, mode]
            need = _need(tally, year, mode, accuracy) if had else 0.0
            if stood == 0:
                need = 8.0 if had and tally.sums[year, STANDING, 0] == 0 else 0.0
                need *= drawn < _MOST_IN_VAIN
            elif had and tally.sums[year, mode, 0] == 0:
                # About one draw in ten near a design point fails, and none seen allows three.
                bounds[mode] = min(min(10 * chances[mode], 1.0) * 3 / had / stood, 1.0)
                if nearly_failed:
                    bounds[mode] = min(bounds[mode], 3 / survivors)
                need = 8.0 if bounds[mode] > accuracy.floor and had < _MOST_IN_VAIN else 0.0
            elif had:
                bounds[mode] = 0.0
            if need > 1 and drawn < budget and not accuracy.shared_draws:
                draws[mode] = max(had * (min(need / _AIM**2, 8.0) - 1), BLOCK)
    # FORM's figure stands in for a mode too rare to sample.
    for mode in range(modes):
        if tally.counts[year, mode] == 0:
            sums = tally.sums[year, mode]
            sums[0] = sums[1 + year % DEVIATIONS] = chances[mode]
    estimate_year(tally, year, as_ratio and drawn > 0)
    return drawn


@loop
def _sample_plainly(
    physics: Physics, scatter: Scatter, block: Block, histories: Histories,
    unused: Mixture, found: DesignPoints, draws: Integers,
    accuracy: Accuracy, random: np.random.Generator, tally: Tally, bounds: Floats,
) -> int:  # fmt: skip
    """Estimate every year from the same histories. Returns how many were drawn."""
    first, years, drawn = whole(0), len(tally.sums), 0
    while True:
        _draw_round(
            physics,
            scatter,
            block,
            histories,
            unused,
            found,
            draws,
            whole(0) > 0,
            accuracy.plain,
            random,
            first,
            years - 1,
            tally,
        )
        drawn += draws[STANDING]
        worst = 0.0
        for year in range(years):
            estimate_year(tally, year, physics.counting != YEARLY)
            for mode in range(MODES if physics.split_burst else 2):
                unseen = tally.sums[year, mode, 0] == 0
                # Three is the 95 % bound on the mean of a count that came out as 0.
                bounds[year, mode] = min(3 / tally.sums[year, STANDING, 0], 1.0) if unseen else 0.0
                open_ended = (
                    accuracy.floor < bounds[year, mode] and standing_before(tally, year) > 0
                )
                worst = max(worst, 2.0 if open_ended else _need(tally, year, mode, accuracy))
        if worst <= _AIM**2 or drawn + draws[STANDING] > accuracy.max_samples:
            return int(drawn)


@loop
def _report_year(
    tally: Tally, year: int, bounds: Floats, accuracy: Accuracy, years: Records
) -> None:
    """Write a year's record, with a bound in place of what no draw showed."""
    write_year(tally, year, years)
    record, standing = years[year], standing_before(tally, year)
    probability, error = record["probability"], record["error"]
    if tally.survival[year] == 0:
        record["status"] = UPPER_BOUND
    for mode in range(MODES):
        if _shortfall(tally, year, mode, accuracy) > 1:
            record["status"] = UNCONVERGED
        if year and probability[MODES + mode] == 0:
            probability[MODES + mode] = error[MODES + mode] = bounds[mode]
        if tally.sums[year, mode, 0] == 0 and probability[mode] < bounds[mode] * standing:
            probability[mode] = error[mode] = bounds[mode] * standing
        if bounds[mode] > accuracy.floor:
            record["status"] = max(record["status"], UPPER_BOUND)
        if year and probability[mode] < years[year - 1]["probability"][mode]:
            # An earlier year's bound still holds, and is still only a bound.
            probability[mode] = years[year - 1]["probability"][mode]
            error[mode] = max(error[mode], years[year - 1]["error"][mode])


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
    count, defects, size = len(years), len(marginals), len(scatter.columns)
    found = find_design_points(physics, scatter, marginals, count - 1)
    block, histories = new_block(marginals, size), new_histories(count)
    for defect in range(defects):
        at_once[defect] = chance_of_either(found.indices[0, defect])
    tally, bounds, mixture = new_tally(count), np.zeros((count, MODES)), new_mixture(defects, size)
    drawn = 0
    if accuracy.plain:
        draws = np.full(CELLS, min(_PLAIN_ROUND, accuracy.max_samples // BLOCK * BLOCK))
        drawn = _sample_plainly(
            physics, scatter, block, histories, mixture, found, draws, accuracy, random, tally,
            bounds,
        )  # fmt: skip
    for year in range(count):
        if not accuracy.plain:
            drawn += _sample_year(
                physics, scatter, block, histories, found, mixture, accuracy, random, year,
                tally, bounds[year],
            )  # fmt: skip
        _report_year(tally, year, bounds[year], accuracy, years)
        if year and _clearly_over(tally, year, accuracy):  # later years cannot set its deadline
            accuracy = Accuracy(
                accuracy.target_cov, accuracy.floor, accuracy.max_samples, accuracy.plain,
                accuracy.shared_draws, (1.0, 1.0), 1.0, accuracy.sum_limits,
            )  # fmt: skip
        for mode in range(2):
            years[year]["governing"][mode] = found.indices[year, :, mode].argmin()
    for year in range(count):
        years[year]["histories"] = min(max(drawn, 1), 2**31 - 1)
