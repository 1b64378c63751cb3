from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import special

from reliability import (
    BURST_MODELS,
    CorrosionModel,
    Gumbel,
    Interval,
    Normal,
    OneOf,
    PBox,
    Settings,
    Variable,
    WallShare,
    Weibull,
    evaluate_joints,
)
from reliability.evaluator._settings import Screening

CURVES = ("leak", "burst", "annual_leak", "annual_burst")
PIPE = {
    "wall": 8.0,
    "diameter": 610.0,
    "pressure": 7.0,
    "yield_strength": 448.0,
    "tensile_strength": 531.0,
}


def joints(seed, count=4):
    random = np.random.default_rng(seed)
    sizes = {
        "depth": random.uniform(1, 5.5, 2 * count),
        "length": random.uniform(20, 250, 2 * count),
    }
    return pd.DataFrame({"joint": np.arange(2 * count) // 2, **sizes, **PIPE})


def model(rate=0.2, error=1.3, sizing=0.6, pressure=1.0, **terms):
    variables = {
        "depth_rate": Variable(Weibull, mean=rate, cov=0.5, rho=0.5),
        "model_error": Variable(Gumbel, mean=error, cov=0.25),
        "depth": Variable(Normal, sd=sizing),
        "pressure": Variable(Gumbel, bias=pressure, cov=0.03),
    }
    return CorrosionModel(variables, **terms)


def beyond(one, other, curve):
    """By how many errors, and by what share, one's probabilities pass the other's."""
    excess, most = one.probability(curve) - other.probability(curve), one.probability(curve)
    error = np.hypot(one.standard_error(curve), other.standard_error(curve))
    return np.where(most > 1e-8, (excess - 4 * error) / most.clip(1e-300), 0).max()


@pytest.mark.long
@pytest.mark.parametrize("seed", range(3))
def test_precise_runs_lie_within_the_bounds_and_a_wider_box_never_narrows_them(seed):
    defects, random = joints(seed), np.random.default_rng(seed)
    middle = np.array([0.25, 1.3, 0.6, 1.0])
    spans = np.array([0.15, 0.1, 0.3, 0.05])
    narrow, wide = (
        evaluate_joints(defects, model(*map(Interval, middle - w * spans, middle + w * spans)))
        for w in (0.5, 1)
    )
    insiders = [
        evaluate_joints(defects, model(*middle + spans * random.uniform(-1, 1, 4)))
        for _ in range(8)
    ]
    for curve, inside in product(CURVES, [narrow, narrow.lower, *insiders]):
        assert beyond(inside, wide, curve) <= 0
        assert beyond(wide.lower, inside, curve) <= 0


def test_an_interval_without_width_gives_the_precise_answer():
    bounds = evaluate_joints(joints(0), model(Interval(0.2, 0.2)))
    precise = evaluate_joints(joints(0), model()).to_frame()
    pd.testing.assert_frame_equal(bounds.to_frame()[precise.columns], precise)
    pd.testing.assert_frame_equal(bounds.lower.to_frame(), precise)
    assert bounds.guaranteed


@pytest.mark.long
def test_the_bounds_are_as_tight_as_a_dense_grid_where_bursts_peak_inside():
    # Deeper, the defect leaks before it can burst.
    defects = pd.DataFrame({"joint": [1], "depth": 5.0, "length": 150.0, **PIPE})

    def evaluate(bias, rate):
        variables = dict(model(rate).variables) | {"depth": Variable(Normal, bias=bias, sd=0.3)}
        return evaluate_joints(
            defects, CorrosionModel(variables), Settings(horizon=4, target_cov=0.01)
        )

    bounds = evaluate(Interval(0.85, 1.25), Interval(0.25, 0.35))
    grid = np.array(
        [
            evaluate(*point).probability("annual_burst")[0, 1:]
            for point in product(np.linspace(0.85, 1.25, 13), (0.25, 0.3, 0.35))
        ]
    )
    assert (grid.max(axis=0)[1:] > 1.1 * grid[[0, 2, -3, -1], 1:].max(axis=0)).all()
    for bound, extreme in ((bounds, grid.max(axis=0)), (bounds.lower, grid.min(axis=0))):
        assert bound.probability("annual_burst")[0, 1:] == pytest.approx(extreme, rel=0.05)
    assert 0.85 < bounds.reached_at("annual_burst", 1, 4)["variables.depth.bias"] < 1.25
    assert not bounds.guaranteed


def test_a_set_of_burst_models_is_bounded_by_its_members():
    models = [BURST_MODELS[name] for name in ("dnv", "modified-b31g", "shell-92")]
    bounds = evaluate_joints(joints(1), model(burst=OneOf(models)))
    each = [evaluate_joints(joints(1), model(burst=one)).probability("burst") for one in models]
    assert bounds.probability("burst") == pytest.approx(np.max(each, axis=0), rel=0.2)
    assert bounds.reached_at("burst", 0, 5)["burst"].name == "shell-92"


def test_a_free_box_bounds_a_years_leaks_by_the_cumulative_bounds():
    rate = Variable(PBox(Normal(0.3, 0.1), Normal(0.35, 0.1)))
    defects = pd.DataFrame({"joint": [1], "depth": 4.0, "length": 10.0, **PIPE})
    bounds = evaluate_joints(
        defects, CorrosionModel({"depth_rate": rate}), Settings(target_cov=0.01)
    )
    least, most = (special.ndtr((mean - 2.4 / np.arange(3, 6)) / 0.1) for mean in (0.3, 0.35))
    assert bounds.probability("leak")[0, 3:] == pytest.approx(most, rel=0.04)
    assert bounds.lower.probability("leak")[0, 3:] == pytest.approx(least, rel=0.04)
    steepest = (most[1:] - least[:-1]) / (1 - least[:-1])
    assert bounds.probability("annual_leak")[0, 4:] == pytest.approx(steepest, rel=0.04)


def test_shared_draws_change_smoothly_with_the_inputs():
    settings = Screening()
    one, two = (
        evaluate_joints(joints(2), model(sizing=WallShare(0.078), error=error), settings)
        for error in (1.3, 1.3001)
    )
    ratios = two.probability("burst") / one.probability("burst")
    assert np.median(np.abs(ratios - 1)) < 0.005
    assert np.median(one.standard_error("burst") / one.probability("burst")) > 0.02


@pytest.mark.long
def test_no_corner_of_five_wide_intervals_escapes():
    def model(depth_sd, rate, rate_cov, error, load):
        variables = {
            "depth": Variable(Normal, bias=1.0, sd=depth_sd),
            "depth_rate": Variable(Weibull, mean=rate, cov=rate_cov),
            "model_error": Variable(Normal, mean=error, cov=0.12),
            "pressure": Variable(Normal, bias=load, cov=0.03),
        }
        return CorrosionModel(variables)

    pipe = {"wall": 8.74, "diameter": 609.6, "yield_strength": 448.0, "pressure": 8.0}
    sizes = {"depth": 8.74 * np.array([0.3, 0.6, 0.5, 0.75]), "length": [200.0, 60, 60, 30]}
    defects = pd.DataFrame({"joint": [1, 2, 2, 3], **sizes, **pipe})
    ends = [(0.2, 0.8), (0.05, 0.6), (0.2, 0.9), (0.9, 1.3), (0.9, 1.1)]
    bounds = evaluate_joints(defects, model(*(Interval(*pair) for pair in ends)))
    for corner in product(*ends):
        found = evaluate_joints(defects, model(*corner))
        for curve in ("annual_leak", "annual_burst"):
            error = np.hypot(found.standard_error(curve), bounds.standard_error(curve))
            # The search ignores 3 %, and all below the floor.
            assert (
                found.probability(curve) <= 1.03 * bounds.probability(curve) + 4 * error + 1e-8
            ).all()
