"""What the engine accepts, what it refuses, and what it says when it cannot answer."""

import math
import subprocess
import sys

import numba
import numpy as np
import pytest
from scipy import stats

from reliability import LogNormal, Normal, Series, Truncated, failure_probability
from reliability.methods._subset import descend

SAMPLING = ["auto", "is", "line", "subset", "mc"]
PAIR = {"r": Normal(9, 2), "s": Normal(2, 1.5)}
PLANE = {"x": Normal(0, 1), "y": Normal(0, 1)}


def in_place(r, s):
    r -= s
    return r


@pytest.mark.long
@pytest.mark.parametrize(
    "g",
    [
        lambda s, r: r - s,
        lambda **x: x["r"] - x["s"],
        lambda r, factor=1, *, s: r - factor * s,
        lambda r, s: math.fsum([r, -s]),
        lambda r, s: r - s if r > 0 else -1.0,
        lambda r, s: r - np.sum([s, 0 * r]),
        in_place,
        numba.njit(lambda r, s: r - s),
        numba.njit(lambda r, s: r - s if r > 0 else -1.0),
        numba.vectorize(lambda r, s: r - s),
        numba.vectorize(["float64(float64, float64)"])(lambda s, r: r - s),
    ],
)
def test_ways_to_write_a_limit_state(g):
    assert failure_probability(g, PAIR, method="form").index == pytest.approx(2.8)


def test_form_gives_the_design_point_and_importance_factors():
    estimate = failure_probability(lambda r, s, k: r - k * s, PAIR | {"k": 1}, method="form")
    assert (estimate.status, estimate.standard_error) == ("approximate", None)
    assert estimate.importance == pytest.approx({"r": 0.64, "s": 0.36})
    assert list(estimate.design_point_frame()["value"]) == pytest.approx([4.52, 4.52])
    assert estimate.to_frame().loc[0, "index"] == pytest.approx(2.8)


@pytest.mark.parametrize(
    ("g", "exact"),
    [
        (lambda x: x - 1, stats.norm.cdf(1)),
        (lambda x: x, 0.5),
        (lambda x: abs(x) - 1, 1 - 2 * stats.norm.sf(1)),
        (lambda x: 3 - abs(x), 2 * stats.norm.sf(3)),
        (lambda x: 1e-200 * (3 - x), stats.norm.sf(3)),
        (lambda x, y: 12.5 - abs(x * y), 4 * stats.norm.sf(5)),
    ],
)
def test_form_joins_its_design_points(g, exact):
    assert failure_probability(g, PLANE, method="form").probability == pytest.approx(
        exact, rel=0.01
    )


@pytest.mark.parametrize(
    "g",
    [
        lambda x: np.where(x > 3, -1, 1),
        lambda x, y: np.maximum(x**2 - 8 * y + 16, 32 - 16 * x + y),
        lambda x: 1 + x**2,
        lambda x: np.exp(-x),
    ],
)
def test_form_that_does_not_converge_gives_no_number(g):
    estimate = failure_probability(g, PLANE, method="form")
    assert not estimate.converged
    assert math.isnan(estimate.probability)
    assert not estimate.design_points


def test_scipy_and_truncated_distributions():
    variables = {"r": stats.weibull_min(3), "s": Truncated(Normal(0, 1), high=4)}
    low = failure_probability(lambda r: r - 0.01, variables, method="form")
    high = failure_probability(lambda s: 3 - s, variables, method="form")
    assert low.probability == pytest.approx(1e-6, rel=1e-3)
    assert high.probability == pytest.approx(stats.truncnorm.sf(3, -np.inf, 4), rel=1e-3)


@pytest.mark.parametrize("method", SAMPLING)
def test_no_failure_gives_an_upper_bound(method):
    estimate = failure_probability(lambda x: 1 + x**2, PLANE, method=method, max_calls=300_000)
    assert (estimate.status, estimate.converged) == ("upper-bound", False)
    assert -math.log(0.05) / estimate.calls <= estimate.probability < 1e-3
    assert estimate.standard_error > 0


@pytest.mark.long
@pytest.mark.parametrize("method", SAMPLING)
def test_certain_failure(method):
    estimate = failure_probability(lambda x: -1 - x**2, PLANE, method=method)
    assert 0 <= 1 - estimate.probability < 3 * estimate.standard_error


@pytest.mark.parametrize("method", [*SAMPLING, "form"])
@pytest.mark.parametrize("limit", [100, 30_000, 120_000])
def test_calls_are_counted_and_limited(method, limit):
    seen = []

    def g(x, y):
        seen.append(len(x))
        return 4 - x + y**2

    estimate = failure_probability(g, PLANE, method=method, max_calls=limit, target_cov=1e-4)
    assert sum(seen) <= estimate.calls <= min(limit, sum(seen) + 1)
    assert not estimate.converged or method == "form"


@pytest.mark.long
@pytest.mark.parametrize("method", [*SAMPLING, "form"])
def test_a_seed_fixes_the_numbers(method):
    system = Series(lambda x: 2 - x, lambda y: 2 - y, lambda x, y: 3 - x - y)
    first, again, other = (
        failure_probability(system, PLANE, method=method, seed=seed) for seed in (5, 5, 6)
    )
    assert first == again
    assert first.probability != other.probability


@pytest.mark.parametrize("method", SAMPLING)
def test_nan_fails_and_is_reported(method):
    with pytest.warns(UserWarning, match="NaN"):
        estimate = failure_probability(lambda x: np.sqrt(2.5 - x) + 1, PLANE, method=method)
    assert (estimate.status, estimate.converged) == ("undefined", False)
    assert abs(estimate.probability - stats.norm.sf(2.5)) < 3 * estimate.standard_error


def test_nan_far_in_the_tail_only_warns():
    with pytest.warns(UserWarning, match="NaN"):
        assert failure_probability(lambda x: np.sqrt(8 - x) - 2, PLANE).converged


@pytest.mark.parametrize(
    ("g", "options", "message"),
    [
        (lambda r, t: r - t, {}, "'t', which is not among"),
        (lambda r, s: r < s, {}, "real margin"),
        (lambda r, s: [r, s], {}, "one number for each point"),
        (Series((lambda r: r, {"t": "s"})), {}, "Cannot rename"),
        (lambda r: r, {"method": "sorm"}, "Choose from auto"),
        (lambda r: r, {"target_cov": 0}, "target_cov"),
        (lambda r: r, {"max_calls": 0}, "max_calls"),
    ],
)
def test_bad_input_is_named(g, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        failure_probability(g, PAIR, **options)


def test_correlated_lognormals_match_their_closed_form():
    variables = {"r": LogNormal(10, cov=0.3), "s": LogNormal(3, cov=0.3)}
    variance = 2 * math.log(1.09) - 2 * math.log1p(0.6 * 0.09)
    exact = stats.norm.sf(math.log(10 / 3) / math.sqrt(variance))
    estimate = failure_probability(lambda r, s: r - s, variables, correlation={("r", "s"): 0.6})
    assert abs(estimate.probability - exact) < 3 * estimate.standard_error


def test_the_last_level_samples_the_region_of_failure():
    random = np.random.default_rng(1)
    levels = [descend(lambda points: 4 - points[:, 0], 3, random) for _ in range(20)]
    means = [level.points[:, 0].mean() for level in levels]
    assert all(level.threshold == 0 and (level.margins <= 0).all() for level in levels)
    assert abs(np.mean(means) - stats.truncnorm.mean(4, np.inf)) < 4 * stats.sem(means)


@pytest.mark.long
def test_the_default_compiles_nothing_and_imports_stay_light():
    code = """
import sys
from numba.core import event
import reliability
assert not {"scipy.stats", "scipy.optimize"} & set(sys.modules)
with event.install_recorder("numba:compile") as compiled:
    reliability.failure_probability(lambda x: 5 - x, {"x": reliability.Normal(0, 1)})
assert not compiled.buffer
"""
    subprocess.run([sys.executable, "-c", code], check=True)


def test_a_variable_that_g_does_not_take_is_warned_of():
    variables = {"r": Normal(5, 1), "Load": Normal(2, 1)}
    with pytest.warns(UserWarning, match="no argument named Load"):
        failure_probability(lambda r, load=1.0: r - load, variables, method="form")
