import numba
import numpy as np
import pytest
from gong import banded, equal, fading
from scipy import integrate, stats

from reliability.methods._equivalent import equivalent_component
from reliability.methods._normal import bivariate_cdf


@pytest.mark.parametrize(
    ("correlations", "index", "expected"),
    [
        (equal(30, 0.1), 3, 3.6933e-2),
        (equal(30, 0.5), 6, 2.8668e-8),
        (equal(250, 0.4), 3, 9.9725e-2),
        (equal(250, 0.6), 4, 2.7685e-3),
        (equal(250, 0.75), 5, 2.3363e-5),
        (equal(250, 0.1), 6, 2.4659e-7),
        (equal(250, 0.85), 6, 6.5696e-8),
        (equal(250, 0.9), 6, 3.9470e-8),
        (fading(30), 3, 1.1375e-2),
        (fading(30), 6, 1.7648e-8),
        (fading(250), 3, 1.5318e-2),
        (fading(250), 6, 3.3503e-8),
        (banded(30), 4, 3.3982e-4),
        (banded(250), 6, 4.7709e-8),
    ],
)
def test_gongs_test_systems(correlations, index, expected):
    system, weights = equivalent_component(np.full(len(correlations), float(index)), correlations)
    assert stats.norm.sf(system) == pytest.approx(expected, rel=0.01)
    assert weights @ correlations @ weights == pytest.approx(1)


def test_of_identical_margins_only_the_weakest_counts():
    system, weights = equivalent_component(np.array([3.0, 2.0, 4.0]), np.ones((3, 3)))
    assert (system, weights.tolist()) == (2.0, [0, 1, 0])


def test_bivariate_normal_keeps_its_digits_in_the_tail():
    compiled = numba.njit(lambda a, b, rho: bivariate_cdf(a, b, rho))
    for first, second in [(-6, -6.1), (-3, -5), (-1, 2), (0.5, 1), (-5, 3)]:
        for rho in (-0.3, 0.0, 0.4, 0.69, 0.9, 0.9999):

            def density(x, second=second, rho=rho):
                return stats.norm.pdf(x) * stats.norm.cdf((second - rho * x) / (1 - rho**2) ** 0.5)

            breaks = [min(second, first - 1e-3)]
            expected = integrate.quad(density, -12, first, points=breaks, epsabs=0, limit=200)[0]
            rounding = 1e-9 * stats.norm.cdf(first) * stats.norm.cdf(second)
            found = compiled(float(first), float(second), rho)
            assert found == pytest.approx(expected, rel=1e-4, abs=rounding)
