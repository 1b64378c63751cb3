import math

import numpy as np
import pytest
from scipy import stats

from reliability import (
    Exponential,
    Gamma,
    Gumbel,
    InverseGaussian,
    LogNormal,
    Normal,
    StudentT,
    Truncated,
    Uniform,
    Variable,
    Weibull,
)
from reliability.variables import as_distribution
from reliability.variables._splines import REACH, build_spline

GUMBEL_SCALE = 2 * math.sqrt(6) / math.pi
PAIRS = [
    (Normal(mean=9, sd=2), stats.norm(9, 2)),
    (LogNormal(mean=9, cov=0.5), stats.lognorm(math.log(1.25) ** 0.5, scale=9 / 1.25**0.5)),
    (Gumbel(mean=9, sd=2), stats.gumbel_r(9 - np.euler_gamma * GUMBEL_SCALE, GUMBEL_SCALE)),
    (Weibull(mean=9, cov=1), stats.expon(scale=9)),
    (Weibull(scale=70, shape=4), stats.weibull_min(4, scale=70)),
    (InverseGaussian(mean=9, cov=0.5), stats.invgauss(0.25, scale=36)),
    (StudentT(0.168, 0.063, 4.78), stats.t(4.78, 0.168, 0.063)),
    (Gamma(mean=9, cov=0.5), stats.gamma(4, scale=9 / 4)),
    (Uniform(low=1, high=4), stats.uniform(1, 3)),
    (Exponential(mean=9), stats.expon(scale=9)),
    (Truncated(Normal(mean=1, sd=2), low=0), stats.truncnorm(-0.5, np.inf, 1, 2)),
    (Truncated(stats.norm(), 6, 7), stats.truncnorm(6, 7)),
    (as_distribution(stats.t(5)), stats.t(5)),
]


@pytest.mark.parametrize(("ours", "theirs"), PAIRS)
def test_quantiles_match_scipy_far_into_both_tails(ours, theirs):
    scores = np.array([0.0, 1, 3, 6])
    tail = stats.norm.sf(scores)
    assert ours.from_normal(scores) == pytest.approx(theirs.isf(tail), rel=1e-7)
    assert ours.from_normal(-scores) == pytest.approx(theirs.ppf(tail), rel=1e-6)
    assert ours.cdf(theirs.ppf(1e-4)) == pytest.approx(1e-4, rel=1e-6)
    assert ours.survival(theirs.isf(1e-4)) == pytest.approx(1e-4, rel=1e-6)


@pytest.mark.parametrize(("ours", "theirs"), PAIRS)
def test_splines_are_within_a_thousandth_of_a_score_down_to_1e_9(ours, theirs):
    coefficients = build_spline(ours).T
    scores = -REACH + (np.arange(len(coefficients)) + 0.3) * 2 * REACH / len(coefficients)
    values = coefficients @ 0.3 ** np.arange(4)
    near = np.abs(scores) < 6
    reached = np.where(
        scores < 0, stats.norm.ppf(theirs.cdf(values)), stats.norm.isf(theirs.sf(values))
    )
    assert reached[near] == pytest.approx(scores[near], abs=1e-3)


@pytest.mark.parametrize(("cov", "shape"), [(0.5, 2.10135), (0.2, 5.79740), (0.15, 7.90693)])
def test_weibull_shapes_are_gongs(cov, shape):
    assert Weibull(mean=1, cov=cov).shape == pytest.approx(shape, abs=1e-5)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Normal(1), "either sd or cov"),
        (lambda: Normal(1, 1, cov=1), "either sd or cov"),
        (lambda: Normal(1, -1), "sd above 0"),
        (lambda: LogNormal(-1, 1), "mean above 0"),
        (lambda: Weibull(mean=1, shape=2), "scale and shape, or"),
        (lambda: Uniform(2, 1), "low below high"),
        (lambda: Truncated(Uniform(0, 1), 2, 3), "no values"),
        (lambda: Variable(Normal, mean=1, bias=1, cov=0.1), "not both"),
        (lambda: Variable(Normal, mean=1), "cov or sd"),
        (lambda: Variable(Normal, cov=0.1, rho=1.5), "rho"),
        (lambda: Variable(Normal(1, 1), cov=0.1), "finished"),
    ],
)
def test_wrong_parameters_are_named(make, message):
    with pytest.raises(ValueError, match=message):
        make()
