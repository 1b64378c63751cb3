"""The cumulative hazard, which stays exact where a reliability underflows or rounds to 1."""

import math
from functools import singledispatch

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from reliability._arrays import Floats
from reliability.lives._life import Life
from reliability.variables._distributions import Distribution, Shifted, Truncated, _FromScipy
from reliability.variables._families import (
    Exponential,
    Gamma,
    Gumbel,
    InverseGaussian,
    LogNormal,
    Normal,
    Weibull,
)

#: A smaller reliability has lost digits, or stands for none.
_UNDERFLOW = 1e-300


def cumulative_hazard(life: Life, ages: ArrayLike) -> Floats:
    """-ln R at each age in years: the failures expected by then if each is mended minimally.

    It is infinite where a life has surely ended. A life with a ``cumulative_hazard`` method of its
    own is asked for it; one with only ``survival`` counts as ended where that underflows.
    """
    own, at = getattr(life, "cumulative_hazard", None), np.asarray(ages, float)
    with np.errstate(all="ignore"):
        return np.asarray(own(at) if own else _of(life, at)) + 0.0  # adding 0 turns -0 into 0


@singledispatch
def _of(life: Life, ages: Floats) -> Floats:
    return np.asarray(-np.log(life.survival(ages)))


def _from_tails(failed: Floats, surviving: Floats) -> Floats:
    """From the smaller of the two, which is the more exact."""
    failed, surviving = (np.where(tail < _UNDERFLOW, 0.0, tail) for tail in (failed, surviving))
    return np.where(failed < surviving, -np.log1p(-failed), -np.log(surviving))


@_of.register
def _any_distribution(life: Distribution, ages: Floats) -> Floats:
    return _from_tails(life.cdf(ages), life.survival(ages))


@_of.register
def _by_normal_score(life: Normal | LogNormal, ages: Floats) -> Floats:
    return np.asarray(-special.log_ndtr(-life._score(ages)))


@_of.register
def _weibull(life: Weibull, ages: Floats) -> Floats:
    return np.asarray((np.maximum(ages, 0) / life.scale) ** life.shape)


@_of.register
def _exponential(life: Exponential, ages: Floats) -> Floats:
    return np.asarray(np.maximum(ages, 0) / life.mean)


@_of.register
def _gumbel(life: Gumbel, ages: Floats) -> Floats:
    reduced = (ages - life.mean) * math.pi / (life.sd * math.sqrt(6)) + np.euler_gamma
    return np.where(reduced > 40, reduced, _any_distribution(life, ages))


@_of.register
def _gamma(life: Gamma, ages: Floats) -> Floats:
    """Far out, the incomplete gamma function's integral by Gauss-Laguerre quadrature."""
    near, shape = _any_distribution(life, ages), life.cov**-2
    if np.isfinite(near).all():
        return near
    reduced = ages * shape / life.mean
    decay, (nodes, weights) = reduced - shape + 1, special.roots_laguerre(12)
    past = nodes / decay[..., None]
    integral = np.exp((shape - 1) * (np.log1p(past) - past)) @ weights / decay
    far = reduced - shape * np.log(reduced) + math.lgamma(shape) - np.log(integral)
    return np.where(np.isinf(near), far, near)


@_of.register
def _inverse_gaussian(life: InverseGaussian, ages: Floats) -> Floats:
    root = np.sqrt(np.maximum(ages, 0) / life.mean)
    direct, mirrored = ((root + sign / root) / (life.cov * math.sqrt(2)) for sign in (-1, 1))
    far = direct**2 - np.log((special.erfcx(direct) - special.erfcx(mirrored)) / 2)
    return np.where(direct > 1, far, _any_distribution(life, ages))


@_of.register
def _shifted(life: Shifted, ages: Floats) -> Floats:
    return cumulative_hazard(life.distribution, ages - life.shift)


@_of.register
def _truncated(life: Truncated, ages: Floats) -> Floats:
    first = cumulative_hazard(life.distribution, life.low)
    last = cumulative_hazard(life.distribution, life.high) if life.high < math.inf else math.inf
    whole = cumulative_hazard(life.distribution, ages.clip(life.low, life.high))
    far = whole - first - np.log(np.expm1(whole - last) / np.expm1(first - last))
    near = _any_distribution(life, ages)
    return np.where((near > 1) & (whole < math.inf), far, near)


@_of.register
def _scipy(life: _FromScipy, ages: Floats) -> Floats:
    near = _from_tails(life.below(ages), life.above(ages))
    return np.where(near > 1, -life.log_above(ages), near)
