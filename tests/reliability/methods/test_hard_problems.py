"""The sampling methods against benchmarks, and against problems built to mislead them."""

import json
from functools import reduce

import numpy as np
import pytest
from scipy import integrate, stats

from reliability import Exponential, Gumbel, LogNormal, Normal, Uniform, failure_probability

tail, density = stats.norm.sf, stats.norm.pdf


def standard(count):
    return {f"x{number + 1}": Normal(0, 1) for number in range(count)}


def over_normal(function, low=-12, high=12):
    grid = np.linspace(low, high, 48_001)
    return integrate.simpson(density(grid) * function(grid), x=grid)


def either(*probabilities):
    return -np.expm1(np.log1p(-np.array(probabilities)).sum())


def rp110(x1, x2):
    first = np.where(x1 <= 3.5, 0.85 - 0.1 * x1, 4 - x1)
    return np.minimum(first, np.where(x2 <= 2, 2.3 - x2, 0.5 - 0.1 * x2))


def rp35(x1, x2):
    return np.minimum(2 - x2 + np.exp(-0.1 * x1**2) + (0.2 * x1) ** 4, 4.5 - x1 * x2)


def rp35_given(x1):
    curve, hyperbola = 2 + np.exp(-0.1 * x1**2) + (0.2 * x1) ** 4, 4.5 / np.maximum(abs(x1), 1e-9)
    return np.where(x1 > 0, tail(np.minimum(curve, hyperbola)), tail(curve) + tail(hyperbola))


def rp14(x1, x2, x3, x4, x5):
    return x1 - 32 / (np.pi * x2**3) * np.sqrt(x3**2 * x4**2 / 16 + x5**2)


def rp38(x1, x2, x3, x4, x5, x6, x7):
    upper = x4**2 - 4 * x5 * x6 * x7**2 + x4 * (x6 + 4 * x5 + 2 * x6 * x7)
    return 15.59e4 - x1 * x2**3 / (2 * x3**3) * upper / (x4 * x5 * (x4 + x6 + 2 * x6 * x7))


def rp60(x1, x2, x3, x4, x5):
    weakest = np.minimum(x2, x3)
    rest = np.maximum(np.minimum(weakest, x4) - x5 / 2, np.maximum(x4, weakest) - x5)
    return np.minimum(x1 - x5, rest)


def numbered(*variables):
    return {f"x{number}": variable for number, variable in enumerate(variables, 1)}


def total(values):
    return sum(values.values())


#: Limit state, variables, and the probability in closed form or by quadrature. The first three
#: are from plain sampling with numpy's own generators: 2e8, 3e7 and 3e7 samples.
HARD = {
    "RP14": (
        rp14,
        numbered(
            Uniform(70, 80),
            Normal(39, 0.1),
            Gumbel(1500, 350),
            Normal(400, 0.1),
            Normal(25e4, 35e3),
        ),
        0.000774,
    ),
    "RP38": (
        rp38,
        numbered(*(Normal(mean, cov=0.1) for mean in (350, 50.8, 3.81, 173, 9.38, 33.1, 0.036))),
        0.008069,
    ),
    "RP60": (
        rp60,
        numbered(
            *(LogNormal(mean, cov=0.1) for mean in (2200, 2100, 2300, 2000)), LogNormal(1200, 480)
        ),
        0.04483,
    ),
    "RP24": (
        lambda x1, x2: 2.5 - 0.2357 * (x1 - x2) + 0.00463 * (x1 + x2 - 20) ** 4,
        {"x1": Normal(10, 3), "x2": Normal(10, 3)},
        over_normal(lambda v: tail((2.5 + 0.00463 * 324 * v**4) / (0.2357 * 18**0.5))),
    ),
    "RP28": (
        lambda x1, x2: x1 * x2 - 146.14,
        {"x1": Normal(78064, 11710), "x2": Normal(0.0104, 0.00156)},
        over_normal(lambda v: tail((0.0104 - 146.14 / (78064 + 11710 * v)) / 0.00156), -6.666)
        + tail(6.666),
    ),
    "RP35": (rp35, standard(2), over_normal(rp35_given)),
    "RP54": (
        lambda **x: total(x) - 8.951,
        {name: Exponential(1) for name in standard(20)},
        stats.gamma.cdf(8.951, 20),
    ),
    "RP89": (
        lambda x1, x2: np.minimum(8 - x1**2 - x2, 6 - x1 / 5 - x2),
        standard(2),
        over_normal(lambda v: tail(np.minimum(8 - v**2, 6 - v / 5))),
    ),
    "RP110": (rp110, standard(2), either(tail(4), tail(5))),
    "plane in 100 dimensions at 1e-9": (lambda **x: 60 - total(x), standard(100), tail(6)),
    "two planes in 50 dimensions": (
        lambda **x: 4.5 - abs(total(x)) / 50**0.5,
        standard(50),
        2 * tail(4.5),
    ),
    "largest of 40": (
        lambda **x: 5 - reduce(np.maximum, x.values()),
        standard(40),
        either(*[tail(5)] * 40),
    ),
    "outside a sphere": (
        lambda **x: 50 - sum(value**2 for value in x.values()),
        standard(10),
        stats.chi2.sf(50, 10),
    ),
    "no slope": (lambda x1, x2: np.where(x1 + x2 > 7, -1, 1), standard(5), tail(7 / 2**0.5)),
    "steps": (lambda x1: 4.5 - np.floor(x1), standard(2), tail(5)),
    "hidden region that dominates": (
        lambda x1, x2: np.where(x2 > 4.5, -1, 5.5 - x1),
        standard(10),
        either(tail(4.5), tail(5.5)),
    ),
    "hidden region in 100 dimensions": (
        lambda x1, **x: np.where(x1 > 5, -1, 5 - total(x) / 99**0.5),
        standard(100),
        either(tail(5), tail(5)),
    ),
    "far region that dominates": (
        lambda x1, x2: np.minimum((x1 - 3.5) ** 2 + x2**2 - 1e-4, 1e3 * (4.2 + x1)),
        standard(2),
        stats.ncx2.cdf(1e-4, 2, 3.5**2) + tail(4.2),
    ),
    "unequal regions": (
        lambda x1, x2: np.minimum(1e-6 * (5 - x1), np.minimum(5.3 + x1, 1e6 * (5.6 - x2))),
        standard(2),
        either(tail(5) + tail(5.3), tail(5.6)),
    ),
    "corner": (lambda **x: 2 - reduce(np.minimum, x.values()), standard(5), tail(2) ** 5),
    "thin slab": (lambda x1: abs(x1 - 4) - 0.01, standard(3), tail(3.99) - tail(4.01)),
    "badly scaled": (lambda x1: 1e-30 * np.expm1(20 * (5 - x1)), standard(2), tail(5)),
    "failing origin": (lambda x1, x2: x1**2 + x2**2 - 1e-4, standard(2), -np.expm1(-5e-5)),
    "nearly certain": (lambda x1: x1 - 2, standard(1), tail(-2)),
    "even odds": (lambda x1, x2: x1 * x2, standard(2), 0.5),
}


def benchmarks(shared):
    families = {"normal": Normal, "lognormal": LogNormal, "uniform": Uniform, "gumbel": Gumbel}
    names = {"min": lambda *terms: reduce(np.minimum, terms), "max": np.maximum, "abs": abs}
    names |= {name: getattr(np, name) for name in ("sqrt", "sin", "pi", "where")}
    text = (shared / "data/reliability_benchmarks/problems.json").read_text("utf-8")
    problems = {}
    for problem in json.loads(text)["problems"]:
        variables = {
            f"x{number}": families[variable.pop("dist")](**variable)
            for number, variable in enumerate(problem["variables"], 1)
        }
        g = eval(f"lambda {', '.join(variables)}: {problem['g']}", names)
        problems[problem["name"]] = g, variables, problem["pf"]
    return problems


def score(problem, **options):
    g, variables, exact = problem
    estimate = failure_probability(g, variables, **options)
    assert estimate.converged, estimate
    assert estimate.standard_error <= 0.05 * estimate.probability
    return (estimate.probability - exact) / estimate.standard_error


@pytest.mark.long
def test_the_benchmarks_come_within_three_standard_errors(shared):
    scores = {name: score(problem) for name, problem in benchmarks(shared).items()}
    assert len(scores) == 17
    assert not {name: value for name, value in scores.items() if abs(value) > 3}


@pytest.mark.long
@pytest.mark.parametrize("name", HARD)
def test_the_default_is_not_misled(name):
    assert abs(score(HARD[name])) < 3


@pytest.mark.long
@pytest.mark.parametrize("method", ["auto", "line", "subset", "mc"])
def test_standard_errors_match_the_scatter_between_seeds(method):
    problem = HARD["RP35" if method in ("mc", "subset") else "RP110"]
    scores = np.array([score(problem, method=method, seed=seed) for seed in range(20)])
    # Each bound is passed once in a thousand times if the scores are standard normal.
    assert abs(scores.mean()) < stats.norm.isf(5e-4) / 20**0.5
    assert stats.chi2.ppf(5e-4, 20) < scores @ scores < stats.chi2.isf(5e-4, 20)


def test_subset_simulation_says_when_it_has_missed_a_region():
    g, variables, _ = HARD["hidden region that dominates"]
    estimate = failure_probability(g, variables, method="subset", max_calls=1_000_000)
    assert not estimate.converged


def test_line_sampling_says_when_it_has_stepped_over_a_region():
    def g(x1):
        return np.minimum(abs(x1 - 3.1) - 0.01, 4.5 - x1)

    assert not failure_probability(g, standard(1), method="line").converged
