import math

import pytest
from scipy import stats

from reliability import Gumbel, LogNormal, Nataf, Normal, Uniform, failure_probability
from reliability.variables import as_distribution
from reliability.variables._dependence import normal_correlations


@pytest.mark.parametrize(
    ("first", "second", "rho", "normal", "accuracy"),
    [
        (Normal(1, 2), Normal(3, 4), -0.7, -0.7, 1e-9),
        (Uniform(0, 1), Uniform(2, 5), 0.5, 2 * math.sin(math.pi / 12), 1e-9),
        (LogNormal(1, 1), LogNormal(2, 2), -0.3, math.log(0.7) / math.log(2), 1e-9),
        (Gumbel(1, 1), Gumbel(5, 1), 0.8, 0.8 * (1.064 - 0.069 * 0.8 + 0.005 * 0.64), 1e-3),
        (Gumbel(1, 1), Gumbel(5, 1), 1, 1, 0),
    ],
)
def test_conversion_to_normal_space(first, second, rho, normal, accuracy):
    matrix = normal_correlations(Nataf({("b", "a"): rho}), {"a": first, "b": second})
    assert matrix[0, 1] == matrix[1, 0] == pytest.approx(normal, abs=accuracy)


def test_full_correlation_makes_one_variable():
    variables = dict.fromkeys("ab", Normal(0, 1))
    estimate = failure_probability(
        lambda a, b: 6 - a - b, variables, correlation={("a", "b"): 1}, method="form"
    )
    assert estimate.index == pytest.approx(3)


@pytest.mark.parametrize(
    ("pairs", "message"),
    [
        ({("a", "b"): -0.9}, "allow -0.5 to 1"),
        ({("a", "b"): 0.9, ("a", "c"): 0.8, ("b", "c"): -0.8}, "impossible together"),
        ({("a", "b"): 1.1}, "from -1 to 1"),
        ({("a", "b"): math.nan}, "from -1 to 1"),
        ({("a", "b"): 0.1, ("b", "a"): 0.2}, "two different correlations"),
        ({("a", "a"): 0.1}, "two different names"),
        ({("a", "z"): 0.1}, "'z' has a correlation"),
        ({("a", "d"): 0.1}, "too heavy a tail"),
    ],
)
def test_impossible_correlations_are_refused(pairs, message):
    variables = {"a": LogNormal(1, 1), "b": LogNormal(1, 1), "c": Normal(0, 1)}
    with pytest.raises(ValueError, match=message):
        normal_correlations(Nataf(pairs), variables | {"d": as_distribution(stats.cauchy())})
