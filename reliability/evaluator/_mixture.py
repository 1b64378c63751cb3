"""The density that one year's importance sampling draws from: normals around design points.

Each mode has a *group* of centres, and a last group draws the joints that stand at the year's
start. A draw is weighted against the whole mixture, so it serves every mode, whoever made it.

A centre changes the distribution of one defect's whitened scores; the other defects follow
through what they share with it.
"""

import math
from typing import NamedTuple

import numpy as np

from reliability._arrays import Floats, Integers, Records
from reliability._compile import inner, loop, routine
from reliability.evaluator._design_points import WAY_MODES, WAYS, DesignPoints
from reliability.evaluator._layout import (
    CELLS,
    LEAK,
    MODES,
    STANDING,
    Scatter,
    add_product,
    assign,
    dot,
    product,
)
from reliability.evaluator._survivors import pull_survivors

#: Along its direction a centre is stratified, and has the mean ``middle`` and the sd ``spread``.
#: ``survival`` is the multiple of the survivors' pulls by which it moves every defect.
CENTRE = np.dtype(
    [("defect", "i8"), ("share", "f8"), ("middle", "f8"), ("spread", "f8"), ("survival", "f8")]
)
#: The OFFSET is what that move adds to the whitened scores of the centre's own defect.
MEAN, WIDTH, DIRECTION, OFFSET = range(4)

#: Shifts shorter than this, squared, are not worth a centre.
_NEAR_ORIGIN = 0.3
#: Failures scatter more widely than a unit normal in the variables that drive them, since skewed
#: variables bend the limit state. Drawing too narrowly there hides rare, heavy weights.
_WIDENING = 0.2
#: Leaks, and bursts on the brink of leaking, crowd against the leak limit. Most draws should too.
_NARROW_SHARE, _NARROW_SPREAD = 0.6, 0.27
#: Bursts lie along a ridge from a weak pipe to a deep defect, so a centre halfway helps.
_HALFWAY_SHARE = 0.1


class Mixture(NamedTuple):
    """Centres in order of their groups; shares add up to 1 within a group."""

    groups: Integers  # (CELLS + 1,) each group's first centre
    centres: Records  # CENTRE
    shapes: Floats  # (centres, 4, n) MEAN, WIDTH, DIRECTION (a unit vector or 0) and OFFSET
    pulls: Floats  # (defects + 1, n) towards survival, as points of the search; then the shared


@routine
def new_mixture(defects: int, size: int) -> Mixture:
    """Room for any year's mixture."""
    centres = 3 * defects * WAYS + CELLS + 2
    return Mixture(
        np.zeros(CELLS + 1, np.int64),
        np.empty(centres, CENTRE),
        np.empty((centres, 4, size)),
        np.zeros((defects + 1, size)),
    )


@loop
def _drawn_product(scatter: Scatter, one: Floats, two: Floats) -> float:
    """The product of two of a defect's points in the scores that are drawn: all but the pivot."""
    return product(one, scatter.shared, two) + product(one, scatter.own, two)


@loop
def _add_centre(
    scatter: Scatter, mixture: Mixture, defect: int, point: Floats, factor: float,
    normal: Floats, share: float, widening: float,
) -> int:  # fmt: skip
    """Add a centre at a multiple of a point, stratified along a normal. Returns its number."""
    number = mixture.groups[CELLS]
    mixture.groups[CELLS] += 1
    centre, shape = mixture.centres[number], mixture.shapes[number]
    centre["defect"], centre["share"] = defect, share
    centre["middle"], centre["spread"], centre["survival"] = 0.0, 1.0, 0.0
    mean, width, direction = shape[MEAN], shape[WIDTH], shape[DIRECTION]
    for index in range(len(mean)):
        mean[index] = direction[index] = shape[OFFSET, index] = 0.0
    add_product(scatter.whitened_point, point, factor, mean)
    add_product(scatter.whitened_point, normal, 1.0, direction)
    for index in range(len(mean)):
        width[index] = 1 + widening * min(mean[index] ** 2, 1.0)
        direction[index] *= width[index]
    length = math.sqrt(dot(direction, direction))
    assign(direction, direction, 1 / length if length > 1e-9 else 0.0)
    return int(number)


@loop
def _add_origin(
    scatter: Scatter, mixture: Mixture, found: DesignPoints, year: int, share: float
) -> int:
    """A centre without a shift, but stratified towards the likeliest failure."""
    defect, mode = divmod(found.indices[year].argmin(), 2)
    normal = found.normals[year, defect, mode]
    return _add_centre(scatter, mixture, defect, normal, 0.0, normal, share, 0.0)


@loop
def _add_point(
    scatter: Scatter, mixture: Mixture, found: DesignPoints, year: int, defect: int, way: int,
    share: float,
) -> None:  # fmt: skip
    """The centres around one design point."""
    point, leak = found.points[year, defect, way], WAY_MODES[way] == LEAK
    to_leak, leak_index = found.normals[year, defect, LEAK], found.indices[year, defect, LEAK]
    # Leaks of this year lie between its limit and last year's, which in later years is a thin slab.
    slab = found.indices[year - 1, defect, LEAK] - leak_index if year else math.inf
    slab = max(slab, 0.0)
    crowded = leak_index > 1.5 or slab < 0.5
    directed = _drawn_product(scatter, to_leak, to_leak) > 0.25  # not so where the margin is flat
    brink = crowded and directed and abs(_drawn_product(scatter, to_leak, point) - leak_index) < 0.3
    if not leak and _drawn_product(scatter, point, point) > 4:
        _add_centre(scatter, mixture, defect, point, 0.5, point, share * _HALFWAY_SHARE, 0.0)
        share *= 1 - _HALFWAY_SHARE
    if brink:
        number = _add_centre(
            scatter, mixture, defect, point, 1.0, to_leak, share * _NARROW_SHARE, 0.0
        )
        mixture.centres[number]["spread"] = (
            min(0.08 + slab / 2, _NARROW_SPREAD) if leak else _NARROW_SPREAD
        )
        mixture.centres[number]["middle"] = min(slab / 2, 0.15) if leak else -0.05
        share *= 1 - _NARROW_SHARE
    # The limit cuts off the far side of a burst on the brink, so its mean lies nearer.
    factor, normal = 0.88 if brink and not leak else 1.0, to_leak if brink else point
    _add_centre(scatter, mixture, defect, point, factor, normal, share, _WIDENING)


@loop
def _add_along_brink(
    scatter: Scatter, mixture: Mixture, found: DesignPoints, year: int, defect: int, way: int,
    share: float,
) -> None:  # fmt: skip
    """A design point of a defect whose survivors are all about to leak, less its part in that."""
    point, to_leak = found.points[year, defect, way], found.normals[year - 1, defect, LEAK]
    number = _add_centre(scatter, mixture, defect, point, 1.0, to_leak, share, 0.0)
    along = product(to_leak, scatter.within, point)
    add_product(scatter.whitened_point, to_leak, -along, mixture.shapes[number, MEAN])


@inner
def _weight(found: DesignPoints, year: int, defect: int, way: int) -> float:
    """Roughly the chance of failing this way in this very year."""
    chance = found.chances[year, defect, way]
    before = found.chances[year - 1, defect, way] if year else 0.0
    return float(max(chance - before, chance / 20))


@loop
def _add_failures(
    scatter: Scatter, mixture: Mixture, found: DesignPoints, year: int, mode: int, slight: float,
    nearly_failed: bool,
) -> None:  # fmt: skip
    """Centres at the design points of a year and mode."""
    defects, largest, origin = found.chances.shape[1], 0.0, 0.0
    for defect in range(defects):
        for way in range(WAYS):
            if WAY_MODES[way] == mode:
                largest = max(largest, _weight(found, year, defect, way))
    for defect in range(defects):
        for way in range(WAYS):
            weight, point = _weight(found, year, defect, way), found.points[year, defect, way]
            if WAY_MODES[way] == mode and weight > slight * largest / defects:
                share = (weight / largest) ** 0.75  # FORM's chances are rough, so flatten them
                if nearly_failed and found.indices[year - 1, defect, mode] < 0:
                    origin = max(origin, share)  # the survivors themselves fail this way
                elif mode != LEAK and _drawn_product(scatter, point, point) < _NEAR_ORIGIN:
                    origin = max(origin, share)
                elif nearly_failed and found.indices[year - 1, defect, LEAK] < 0:
                    _add_along_brink(scatter, mixture, found, year, defect, way, share)
                else:
                    _add_point(scatter, mixture, found, year, defect, way, share)
    if origin > 0 or largest == 0:
        _add_origin(scatter, mixture, found, year, origin if largest else 1.0)


@routine
def _pull_centres(scatter: Scatter, mixture: Mixture, first: int, last: int) -> None:
    """Move these centres by the survivors' pulls too."""
    shift = np.zeros(len(scatter.columns))
    for number in range(first, last):
        centre = mixture.centres[number]
        centre["survival"], shift[:] = 1.0, 0.0
        add_product(scatter.shared, mixture.pulls[-1], 1.0, shift)
        add_product(scatter.own, mixture.pulls[centre["defect"]], 1.0, shift)
        add_product(scatter.whiten, shift, 1.0, mixture.shapes[number, OFFSET])


@routine
def build_mixture(
    scatter: Scatter, found: DesignPoints, year: int, standing: float, nearly_failed: bool,
    slight: float, mixture: Mixture,
) -> None:  # fmt: skip
    """Write a year's mixture, for a joint that stands at its start with the chance ``standing``.

    Design points left out hold less than the share ``slight`` of their group. That costs no
    bias, since the other centres' normals still cover them.
    """
    groups, centres = mixture.groups, mixture.centres
    groups[CELLS] = 0
    for mode in range(MODES):
        _add_failures(scatter, mixture, found, year, mode, slight, nearly_failed)
        groups[mode + 1] = groups[CELLS]
    _add_origin(scatter, mixture, found, year, 1.0)
    if standing < 0.5 or nearly_failed:
        pull_survivors(scatter, found, year - 1, nearly_failed, mixture.pulls)
        _pull_centres(scatter, mixture, groups[0], groups[STANDING if nearly_failed else 0])
        for factor in (0.7, 1.0):  # a shorter pull too, in case the margins are far from flat
            centres[_add_origin(scatter, mixture, found, year, 2.0)]["survival"] = factor
    for group in range(STANDING + 1):
        total = 0.0
        for number in range(groups[group], groups[group + 1]):
            total += centres[number]["share"]
        for number in range(groups[group], groups[group + 1]):
            centres[number]["share"] /= total
