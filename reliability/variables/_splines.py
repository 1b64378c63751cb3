"""Any distribution as a monotone spline over normal scores, for compiled kernels.

Kernels then need no code for each family, and a look-up is faster than a formula. The knots are
even in the normal score, not in probability, so tails are as accurate as the middle.
"""

import math
from functools import lru_cache

import numpy as np

from reliability._arrays import Floats
from reliability._compile import inner
from reliability.variables._distributions import Distribution

REACH = 16.0
_PIECES_PER_SCORE = 32
PIECES = int(2 * REACH * _PIECES_PER_SCORE)


@lru_cache(maxsize=2048)
def build_spline(distribution: Distribution) -> Floats:
    """Cubic coefficients of ``from_normal``, shape (PIECES, 4), lowest power first."""
    from scipy.interpolate import PchipInterpolator  # slow to import; cached runs never need it

    scores = np.linspace(-REACH, REACH, PIECES + 1)
    with np.errstate(all="ignore"):
        values = np.array(distribution.from_normal(scores), dtype=float)
        known = np.isfinite(values)
        if not known[np.abs(scores) <= 7].all():
            raise ValueError(f"{distribution} has no finite quantiles down to 1e-12.")
        values = np.maximum.accumulate(np.interp(scores, scores[known], values[known]))
        spline = PchipInterpolator(np.arange(PIECES + 1), values)
    return np.ascontiguousarray(spline.c[::-1].T)


@inner
def spline_value(splines: Floats, which: int, score: float) -> float:
    """The value of spline ``which`` at a normal score; constant beyond its reach."""
    position = (score + REACH) * _PIECES_PER_SCORE
    position = min(position, PIECES - 1e-9) if position > 0 else 0.0
    piece = int(position)
    part = position - piece
    a, b, c, d = (
        splines[which, piece, 0],
        splines[which, piece, 1],
        splines[which, piece, 2],
        splines[which, piece, 3],
    )
    return float(a + part * (b + part * (c + part * d)))


@inner
def spline_score(splines: Floats, which: int, value: float) -> float:
    """The inverse of :func:`spline_value`; infinite beyond the spline's values."""
    if value <= splines[which, 0, 0]:
        return -math.inf
    if value >= splines[which, PIECES - 1, 0]:
        return math.inf
    piece, step = 0, PIECES // 2
    while step:
        piece += step * (splines[which, piece + step, 0] <= value)
        step //= 2
    rise = value - splines[which, piece, 0]
    b, c, d = splines[which, piece, 1], splines[which, piece, 2], splines[which, piece, 3]
    part = rise / (b + c + d)
    slope = b + part * (2 * c + 3 * part * d)
    if slope > 0:
        part -= (part * (b + part * (c + part * d)) - rise) / slope
    return float((piece + min(max(part, 0.0), 1.0)) / _PIECES_PER_SCORE - REACH)
