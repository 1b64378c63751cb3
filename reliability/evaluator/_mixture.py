"""The density that importance sampling draws from: normals around a joint's design points.

Each year and mode has a *group* of centres, and a last group stays at the origin. A draw is
weighted against the whole mixture, so it serves every year and mode, whichever group made it.
"""

import math
from typing import NamedTuple

import numpy as np

from reliability._arrays import Floats, Integers, Records
from reliability._compile import inner, routine
from reliability.evaluator._design_points import WAY_MODES, WAYS, DesignPoints
from reliability.evaluator._layout import (
    LEAK,
    MODES,
    RUPTURE,
    Scatter,
    add_product,
    assign,
    dot,
    product,
)
from reliability.methods._normal import normal_cdf, normal_density, normal_quantile

#: A centre shifts the defects of its pulls, which run from ``first`` to the next centre's. Along
#: its first pull, of length ``reach``, it is stratified and has the sd ``spread``.
CENTRE = np.dtype(
    [("first", "i8"), ("share", "f8"), ("squared", "f8"), ("reach", "f8"), ("spread", "f8")]
)
#: Shifts shorter than this, squared, are not worth a centre.
_NEAR_ORIGIN = 0.3
#: A leak region starts sharply at its design point, so most draws should fall close to it.
_NARROW_SPREAD, _NARROW_SHARE, _NARROW_OFFSET = 0.35, 0.7, 0.25


class Mixture(NamedTuple):
    """Centres in order of their groups; shares add up to 1 within a group."""

    groups: Integers  # (groups + 1,) each group's first centre
    centres: Records  # (centres + 1,) CENTRE
    defects: Integers  # (pulls,)
    pulls: Floats  # (pulls, n) points in the sense of the search
    counts: Integers  # (2,) centres and pulls written so far


@inner
def _squared(scatter: Scatter, point: Floats) -> float:
    """The squared length of a shift in the scores that are drawn, so without the pivot."""
    return product(point, scatter.shared, point) + product(point, scatter.own, point)


@inner
def _pull(mixture: Mixture, defect: int, point: Floats, factor: float) -> None:
    mixture.defects[mixture.counts[1]] = defect
    assign(mixture.pulls[mixture.counts[1]], point, factor)
    mixture.counts[1] += 1


@routine
def _close_centre(scatter: Scatter, mixture: Mixture, share: float, spread: float) -> None:
    """Make a centre of the pulls written since the last one."""
    centre = mixture.centres[mixture.counts[0]]
    total, own = np.zeros(mixture.pulls.shape[1]), 0.0
    for pull in mixture.pulls[centre["first"] : mixture.counts[1]]:
        own += product(pull, scatter.own, pull)
        for index in range(len(total)):
            total[index] += pull[index]
    centre["squared"] = own + product(total, scatter.shared, total)
    centre["reach"] = math.sqrt(_squared(scatter, mixture.pulls[centre["first"]]))
    centre["share"], centre["spread"] = share, spread
    mixture.counts[0] += 1
    mixture.centres[mixture.counts[0]]["first"] = mixture.counts[1]


@routine
def _add_origin(
    scatter: Scatter, mixture: Mixture, found: DesignPoints, year: int, mode: int, share: float
) -> None:
    """A centre without a shift, but stratified towards the likeliest failure."""
    defect = found.indices[year, :, mode].argmin()
    _pull(mixture, defect, found.normals[year, defect, mode], 1e-6)
    _close_centre(scatter, mixture, share, 1.0)


@routine
def _survival_pulls(scatter: Scatter, found: DesignPoints, year: int) -> Floats:
    """Roughly the mean of the joints that still stand after a year, as a pull for each defect.

    Each margin in turn is given the mean that it has when it must not fail, the others held.
    """
    defects, size = found.normals.shape[1], found.normals.shape[3]
    pulls, total, amounts = np.zeros((defects, size)), np.zeros(size), np.zeros((defects, 2))
    for _ in range(8):
        for defect in range(defects):
            for mode in range(2):
                normal, amount = found.normals[year, defect, mode], amounts[defect, mode]
                index = found.indices[year, defect, mode] - amount * _squared(scatter, normal)
                index -= product(normal, scatter.shared, total)
                index -= product(normal, scatter.own, pulls[defect])
                change = (normal_density(index) / max(normal_cdf(index), 1e-300) - amount) / 2
                amounts[defect, mode] += change
                for score in range(size):
                    pulls[defect, score] -= change * normal[score]
                    total[score] -= change * normal[score]
    return pulls


@routine
def _add_survivors(scatter: Scatter, mixture: Mixture, pulls: Floats, share: float) -> None:
    sizes = np.empty(len(pulls))
    for defect in range(len(pulls)):
        sizes[defect] = _squared(scatter, pulls[defect])
    largest = sizes.argmax()
    # Treating the margins one by one overshoots where they move together, hence two lengths.
    for factor in (0.6, 1.0):
        _pull(mixture, largest, pulls[largest], factor)
        for defect in range(len(pulls)):
            if defect != largest and sizes[defect] > 1e-6:
                _pull(mixture, defect, pulls[defect], factor)
        _close_centre(scatter, mixture, share / 2, 1.0)


@routine
def _add_failures(
    scatter: Scatter, mixture: Mixture, found: DesignPoints, year: int, mode: int, slight: float
) -> None:
    """Centres at the design points of a year and mode, with shares that add up to 1."""
    defects = found.chances.shape[1]
    weights, origin = np.zeros((defects, WAYS)), 0.0
    for defect in range(defects):
        for way in range(WAYS):
            if WAY_MODES[way] == mode:
                chance = found.chances[year, defect, way]
                before = found.chances[year - 1, defect, way] if year else 0.0
                weight = max(chance - before, chance / 20)
                if _squared(scatter, found.points[year, defect, way]) < _NEAR_ORIGIN:
                    origin = max(origin, weight)
                else:
                    weights[defect, way] = weight
    least = slight * max(weights.max(), origin) / defects
    first = mixture.counts[0]
    for defect in range(defects):
        for way in range(WAYS):
            # FORM's probabilities are rough, so flatten them.
            share, point = weights[defect, way] ** 0.75, found.points[year, defect, way]
            if weights[defect, way] > least:
                if mode == LEAK and _squared(scatter, point) > 2:
                    _pull(mixture, defect, point, 1.0)
                    _close_centre(scatter, mixture, share * _NARROW_SHARE, _NARROW_SPREAD)
                    share *= 1 - _NARROW_SHARE
                _pull(mixture, defect, point, 1.0)
                _close_centre(scatter, mixture, share, 1.0)
    if origin > least or mixture.counts[0] == first:
        _add_origin(scatter, mixture, found, year, min(mode, 1), max(origin**0.75, 1e-300))
    _scale_shares(mixture, first)


@inner
def _scale_shares(mixture: Mixture, first: int) -> None:
    total = 0.0
    for centre in range(first, mixture.counts[0]):
        total += mixture.centres[centre]["share"]
    for centre in range(first, mixture.counts[0]):
        mixture.centres[centre]["share"] /= total


@routine
def build_mixture(scatter: Scatter, found: DesignPoints, modes: int, slight: float) -> Mixture:
    """The mixture for a joint. Points left out hold less than the share ``slight`` of a group.

    Leaving one out costs no bias: the other centres' normals still cover it.
    """
    years, defects = found.chances.shape[:2]
    most = 2 * np.count_nonzero(found.chances) + 3 * years * MODES + 2
    pulls = most + 2 * years * MODES * defects
    mixture = Mixture(
        np.zeros(years * MODES + 2, np.int64),
        np.zeros(most, CENTRE),
        np.empty(pulls, np.int64),
        np.empty((pulls, len(scatter.columns))),
        np.zeros(2, np.int64),
    )
    for year in range(years):
        standing = 1.0
        for defect in range(defects if year else 0):
            for mode in range(RUPTURE):
                standing *= normal_cdf(found.indices[year - 1, defect, mode])
        for mode in range(MODES):
            first = mixture.counts[0]
            if mode < modes:
                _add_failures(scatter, mixture, found, year, mode, slight)
            if mode < modes and standing < 0.3:
                _add_survivors(scatter, mixture, _survival_pulls(scatter, found, year - 1), 2.0)
                _scale_shares(mixture, first)
            mixture.groups[year * MODES + mode + 1] = mixture.counts[0]
    _add_origin(scatter, mixture, found, years - 1, LEAK, 1.0)
    mixture.groups[-1] = mixture.counts[0]
    return mixture


@inner
def _add_normals(root: Records, random: np.random.Generator, scores: Floats) -> None:
    column, normal = -1, 0.0
    for entry in root:
        if entry["column"] != column:
            column, normal = entry["column"], random.standard_normal()
        scores[entry["row"]] += entry["value"] * normal


@inner
def draw_scores(scatter: Scatter, random: np.random.Generator, scores: Floats, work: Floats) -> None:
    """Draw the (defects, n) scores of a joint from their own distribution."""
    work[:] = 0.0
    _add_normals(scatter.shared_root, random, work)
    for defect in range(len(scores)):
        assign(scores[defect], work, 1.0)
        _add_normals(scatter.own_root, random, scores[defect])


@inner
def shift_scores(
    scatter: Scatter, mixture: Mixture, number: int, position: float, scores: Floats, work: Floats
) -> None:
    """Move drawn scores to a centre, and to the quantile ``position`` along its direction."""
    centre, extra = mixture.centres[number], 0.0
    first = centre["first"]
    if centre["reach"] > 0:
        along = normal_quantile(min(max(position, 1e-16), 1 - 1e-16))
        if centre["spread"] != 1:
            along = centre["spread"] * along + _NARROW_OFFSET
        drawn = dot(mixture.pulls[first], scores[mixture.defects[first]]) / centre["reach"]
        extra = (along - drawn) / centre["reach"]
    work[:] = 0.0
    for pull in range(first, mixture.centres[number + 1]["first"]):
        add_product(scatter.own, mixture.pulls[pull], 1 + extra, scores[mixture.defects[pull]])
        add_product(scatter.shared, mixture.pulls[pull], 1 + extra, work)
        extra = 0.0
    for defect in range(len(scores)):
        for index in range(len(work)):
            scores[defect, index] += work[index]


@inner
def likelihood_ratio(mixture: Mixture, draws: Integers, scores: Floats) -> float:
    """The mixture's density over the true one, times the number of draws of all groups."""
    ratio = 0.0
    for group in range(len(draws)):
        if draws[group] == 0:
            continue
        for number in range(mixture.groups[group], mixture.groups[group + 1]):
            centre, exponent = mixture.centres[number], 0.0
            for pull in range(centre["first"], mixture.centres[number + 1]["first"]):
                exponent += dot(mixture.pulls[pull], scores[mixture.defects[pull]])
            if centre["spread"] != 1:
                along = exponent / centre["reach"] - centre["reach"]
                exponent += (along**2 - ((along - _NARROW_OFFSET) / centre["spread"]) ** 2) / 2
            exponent -= centre["squared"] / 2
            if exponent > -30:
                ratio += draws[group] * centre["share"] / centre["spread"] * math.exp(exponent)
    return ratio
