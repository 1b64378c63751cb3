"""Where a joint's histories are drawn: around its failures of every rarity."""

from typing import NamedTuple

import numpy as np
from scipy import special

from reliability._arrays import Floats
from reliability.evaluator._design_points import WAY_MODES
from reliability.evaluator._layout import (
    BURST,
    DEPTH_RATE,
    LEAK,
    MODEL_ERROR,
    PRESSURE,
    TENSILE,
    WALL,
    YIELD,
    Scatter,
)
from reliability.evaluator.histories._follow import Shifts
from reliability.evaluator.histories._part import COMMON, PLAIN_SHARE, RAREST

#: Years whose reliability indices are nearer than this share their shifts.
_RUNG = 0.6
_MOST_POINTS, _SLIGHT = 12, 0.03
#: The failures that a good policy leaves come without warning: of what a tool does not see, or
#: of quick growth. Each of these variables is therefore also drawn far out by itself.
_UNSEEN = {PRESSURE: 1, MODEL_ERROR: -1, DEPTH_RATE: 1, WALL: -1, YIELD: -1, TENSILE: -1}
_UNSEEN_SCORES, _UNSEEN_SHARE = (2.0, 3.7), 0.25
#: Where a defect is likely to fail, some linger and fail after the last inspection. They are drawn
#: at these reliability indices.
_LATE = (2.5, 3.8)


class _Shift(NamedTuple):
    kind: int
    point: Floats
    weight: float
    year: int


def choose_shifts(
    scatter: Scatter, points: Floats, chances: Floats, arrivals: bool, pulses_a_year: float
) -> Shifts:
    """From the design points and chances by year, kind of defect and way of failing.

    With ``arrivals``, the last kind is a new defect, and shifting it adds one.
    """
    kinds, size = chances.shape[1], points.shape[-1]
    by_mode = [_rungs(points, chances * (mode == WAY_MODES)) for mode in (LEAK, BURST)]
    ladder = [rung for rungs in by_mode for rung in rungs]
    leads = {int(chances.sum(axis=(0, 2)).argmax())} | ({kinds - 1} if arrivals else set())
    pull, last = sum((np.abs(rung.point) for rung in ladder), np.full(size, 1e-9)), len(chances) - 1
    unseen = [
        _Shift(kind, sign * score * np.eye(1, size, axis)[0], 0.2 + pull[axis] / pull.max(), last)
        for kind in sorted(leads)
        for axis, column in enumerate(scatter.columns.tolist())
        if (sign := _UNSEEN.get(column))
        for score in _UNSEEN_SCORES
    ]
    if arrivals:
        unseen.append(_Shift(kinds - 1, np.zeros(size), 2.0, last))
    for mode, rungs in zip((LEAK, BURST), by_mode, strict=True):
        if rungs and chances[:, rungs[0].kind, mode == WAY_MODES].max() > 2 * COMMON:
            index = max(-special.ndtri(chances[rungs[0].year, rungs[0].kind].max()), 0.5)
            ladder += [
                rungs[0]._replace(point=-late / index * rungs[0].point, weight=1.0)
                for late in _LATE
            ]
    groups = ((ladder, 1 - PLAIN_SHARE - _UNSEEN_SHARE), (unseen, _UNSEEN_SHARE))
    shifts = [
        shift._replace(weight=share * shift.weight / sum(other.weight for other in group))
        for group, share in groups
        for shift in group
    ]
    shifts.sort(key=lambda shift: shift.kind)
    # A new defect reaches an age at any later time, and a known one in that very year.
    years = [last if arrivals and shift.kind == kinds - 1 else shift.year for shift in shifts]
    return Shifts(
        np.array([shift.point for shift in shifts], float).reshape(len(shifts), size),
        np.array([shift.weight for shift in shifts], float),
        np.searchsorted([shift.kind for shift in shifts], np.arange(kinds + 1)),
        np.maximum(np.ceil(pulses_a_year * np.array(years)), 1).astype(np.int64),
    )


def _rungs(points: Floats, chances: Floats) -> list[_Shift]:
    """One mode's likeliest points in some of the years. Each year's weights add up to 1."""
    rungs: list[_Shift] = []
    # A chance that falls again is that of a defect which has mostly failed, and lingers.
    totals = chances.sum(axis=2, keepdims=True)
    chances = chances * ((totals >= np.maximum.accumulate(totals)) & (totals < COMMON))
    last = -np.inf
    for year in range(len(chances) - 1, -1, -1):
        flat = chances[year].ravel()
        index = -special.ndtri(min(flat.sum(), 0.5))
        if flat.sum() < (RAREST if rungs else RAREST**2) or abs(index - last) < _RUNG:
            continue
        likeliest = np.argsort(-flat, kind="stable")[:_MOST_POINTS]
        likeliest = likeliest[flat[likeliest] > _SLIGHT * flat.max()]
        weights, last = flat[likeliest] ** 0.75, index  # FORM's chances are rough, so flatten them
        for place, weight in zip(likeliest.tolist(), weights / weights.sum(), strict=True):
            kind, way = divmod(place, chances.shape[2])
            rungs.append(_Shift(kind, points[year, kind, way], weight, year))
    return rungs
