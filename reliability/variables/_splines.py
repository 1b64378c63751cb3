"""Any distribution as a monotone spline over normal scores, for compiled kernels.

Kernels then need no code for each family, and a look-up is faster than a formula. The knots are
even in the normal score, not in probability, so tails are as accurate as the middle.
"""

import math
from functools import lru_cache

import numpy as np

from reliability._arrays import Floats
from reliability._compile import inner
from reliability.variables._distributions import Distribution, Family
from reliability.variables._quotient import Quotient

REACH = 16.0
_PIECES_PER_SCORE = 32
PIECES = int(2 * REACH * _PIECES_PER_SCORE)
_HALVINGS = int(math.log2(PIECES))


def build_spline(distribution: Distribution) -> Floats:
    """Cubic coefficients of ``from_normal``: (4, PIECES), lowest power first."""
    parts = [distribution]
    if isinstance(distribution, Quotient):
        parts = [distribution.numerator, distribution.denominator]
    # Only a family is sure never to change, and so safe to remember.
    lasting = all(isinstance(part, Family) for part in parts)
    return _remembered(distribution) if lasting else _build(distribution)


@lru_cache(maxsize=1024)
def _remembered(distribution: Distribution) -> Floats:
    return _build(distribution)


def _build(distribution: Distribution) -> Floats:
    from scipy.interpolate import PchipInterpolator  # slow to import; cached runs never need it

    scores = np.linspace(-REACH, REACH, PIECES + 1)
    with np.errstate(all="ignore"):
        values = np.array(distribution.from_normal(scores), dtype=float)
        # Some libraries lose their way far out in a tail, so go outwards from the median.
        lower = np.fmin.accumulate(np.where(np.isfinite(values), values, np.nan)[PIECES // 2 :: -1])
        upper = np.fmax.accumulate(np.where(np.isfinite(values), values, np.nan)[PIECES // 2 :])
        if not np.isfinite(values[np.abs(scores) <= 7]).all():
            raise ValueError(f"{distribution} has no finite quantiles down to 1e-12.")
        values = np.concatenate([lower[:0:-1], upper])
        spline = PchipInterpolator(np.arange(PIECES + 1), values)
    return np.ascontiguousarray(spline.c[::-1])


@inner
def spline_value(splines: Floats, which: int, score: float) -> float:
    """The value of spline ``which`` at a normal score; constant beyond its reach."""
    position = (score + REACH) * _PIECES_PER_SCORE
    position = min(position, PIECES - 1e-9) if position > 0 else 0.0
    piece = np.uint64(position)
    part = position - piece
    value = splines[which, 2, piece] + part * splines[which, 3, piece]
    return float(splines[which, 0, piece] + part * (splines[which, 1, piece] + part * value))


@inner
def spline_score(splines: Floats, which: int, value: float) -> float:
    """The inverse of :func:`spline_value`; infinite beyond the spline's values."""
    if value <= splines[which, 0, 0]:
        return -math.inf
    if value >= splines[which, 0, PIECES - 1]:
        return math.inf
    piece, step = np.uint64(0), np.uint64(PIECES // 2)
    for _ in range(_HALVINGS):
        # Unsigned and without a branch, since this runs for every draw.
        piece += step * np.uint64(splines[which, 0, piece + step] <= value)
        step >>= np.uint64(1)
    b, c, d = splines[which, 1, piece], splines[which, 2, piece], splines[which, 3, piece]
    per_rise = 1 / (b + c + d)
    part = (value - splines[which, 0, piece]) * per_rise
    part += part * (1 - part) * (c + d * (1 + part)) * per_rise  # for the piece's slight bend
    return float((piece + min(max(part, 0.0), 1.0)) / _PIECES_PER_SCORE - REACH)
