"""The standard normal distribution in one and two dimensions, for compiled code."""

import math

import numba
import numpy as np
from llvmlite import binding
from numba.extending import get_cython_function_address
from scipy import special

from reliability._arrays import Floats
from reliability._compile import inner
from reliability.variables._splines import PIECES, REACH, spline_score, spline_value

# Linked by name rather than by address, so that code which calls it can be kept on disk.
binding.add_symbol(
    "decide_ndtri", get_cython_function_address("scipy.special.cython_special", "ndtri")
)
_ndtri = numba.types.ExternalFunction("decide_ndtri", numba.float64(numba.float64, numba.intc))

_FEW_NODES = np.array(np.polynomial.legendre.leggauss(12))
_MANY_NODES = np.array(np.polynomial.legendre.leggauss(48))


@inner
def normal_cdf(score: float) -> float:
    """Phi(score), exact in the lower tail."""
    return 0.5 * math.erfc(-score / math.sqrt(2))


def _hermite_spline() -> Floats:
    scores = np.linspace(-REACH, REACH, PIECES + 1)
    values = special.ndtr(scores)
    slopes = np.exp(-(scores**2) / 2) / math.sqrt(2 * math.pi) * (scores[1] - scores[0])
    rise, left, right = np.diff(values), slopes[:-1], slopes[1:]
    return np.array([[values[:-1], left, 3 * rise - 2 * left - right, left + right - 2 * rise]])


_CDF_SPLINE = _hermite_spline()


@inner
def quick_normal_cdf(score: float) -> float:
    """Phi(score) to 1e-5 of itself above a score of -8, for use in every draw; 0 below -16."""
    return spline_value(_CDF_SPLINE, 0, score) if score > -REACH else 0.0


@inner
def quick_normal_quantile(probability: float) -> float:
    """The inverse of Phi to 1e-4, for use in every draw; at most 8.3 either way."""
    score = spline_score(_CDF_SPLINE, 0, max(min(probability, 1 - probability), 1e-16))
    return math.copysign(score, probability - 0.5)


@inner
def normal_density(score: float) -> float:
    """phi(score)."""
    return math.exp(-score * score / 2) / math.sqrt(2 * math.pi)


@inner
def normal_quantile(probability: float) -> float:
    """The inverse of Phi."""
    return float(_ndtri(probability, 0))


@inner
def bivariate_cdf(first: float, second: float, correlation: float) -> float:
    """Phi_2, by Gauss quadrature of Sheppard's integral over the angle asin(correlation)."""
    below_first, below_second = normal_cdf(first), normal_cdf(second)
    least, most = max(below_first - normal_cdf(-second), 0.0), min(below_first, below_second)
    if abs(correlation) > 1 - 1e-12:
        return most if correlation > 0 else least
    nodes = _FEW_NODES if abs(correlation) < 0.7 else _MANY_NODES
    end = correlation / (1 + math.sqrt(1 - correlation * correlation))  # tangent of half the angle
    squares, product = (first * first + second * second) / 2, first * second
    integral = 0.0
    for node in range(nodes.shape[1]):
        tangent = end * (nodes[0, node] + 1) / 2
        stretch = 1 / (1 + tangent * tangent)
        sine, cosine = 2 * tangent * stretch, (1 - tangent * tangent) * stretch
        integral += nodes[1, node] * stretch * math.exp((product * sine - squares) / cosine**2)
    return min(max(below_first * below_second + integral * end / (2 * math.pi), least), most)
