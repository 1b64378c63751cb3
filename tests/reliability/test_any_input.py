"""Any table of numbers gives a result or a clear error, and no size exhausts memory."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reliability import (
    BirthDeathLoad,
    CorrosionModel,
    Interval,
    LogNormal,
    Normal,
    PBox,
    Runs,
    Settings,
    Sizing,
    SquareWaveGrowth,
    Variable,
    Weibull,
    calibrate_tools,
    evaluate_joints,
    failure_probability,
    learn_growth,
    update,
)

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=150)
AWKWARD = [math.nan, math.inf, -math.inf, 0, -1, 5e-324, 1e-9, 0.001, 1, 100, 200, 1e9, 1e308]
NUMBERS = st.sampled_from(AWKWARD) | st.floats(0, 100) | st.floats()
DEFECT = {
    "depth": 3,
    "length": 90,
    "wall": 8,
    "diameter": 600,
    "pressure": 6,
    "yield_strength": 414,
}
MODEL = CorrosionModel(
    {
        "depth": Variable(Normal, sd=0.6),
        "depth_rate": Variable(Weibull, mean=0.2, cov=0.5),
        "pressure": Variable(LogNormal, cov=0.03),
        "model_error": Variable(LogNormal, mean=1.1, cov=0.15),
    }
)
RUNS = {
    "years": [2010, 2015, 2020],
    "depths": [[12, 19, 31], [math.nan, 14, 18], [30, 28, 33]],
    "wall": [8, 8, 10],
    "thresholds": [10, math.nan, 10],
    "bias_sd": [1, 0, 0],
    "correlation": np.eye(3),
}


def spoilt(arrays):
    """The arrays, with any numbers in one or two places."""

    def put(changes):
        copies = {name: np.array(array, float) for name, array in arrays.items()}
        for name, place, number in changes:
            copies[name].flat[place % copies[name].size] = number
        return copies

    change = st.tuples(st.sampled_from(list(arrays)), st.integers(0, 8), NUMBERS)
    return st.lists(change, min_size=1, max_size=2).map(put)


def defects(joints):
    return pd.DataFrame({"joint": joints, **DEFECT})


@pytest.mark.long
@SEEDED
@given(spoilt(RUNS))
def test_runs_are_refused_or_give_finite_growth(arrays):
    try:
        runs = Runs(**arrays, sizing=Sizing(0.4))
    except ValueError as error:
        assert any(name.removesuffix("s") in str(error).lower() for name in arrays)
        return
    assert np.isfinite(learn_growth(runs, max_sweeps=200, jobs=1).forecast(5)).all()


@SEEDED
@given(
    spoilt({name: [value] * 2 for name, value in DEFECT.items()}), st.sampled_from(["is", "form"])
)
def test_defects_are_refused_or_give_probabilities(columns, method):
    table = pd.DataFrame({"joint": 1, **columns})
    try:
        found = evaluate_joints(
            table, MODEL, Settings(horizon=2, method=method, max_samples=1000), jobs=1
        )
    except ValueError as error:
        assert str(error).startswith("Defect ")
        return
    for curve in found.curves:
        assert ((found.probability(curve) >= 0) & (found.probability(curve) <= 1)).all()
        assert np.isfinite(found.standard_error(curve)).all()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Settings(horizon=10**9), "horizon"),
        (lambda: Settings(max_samples=10**12), "max_samples"),
        (
            lambda: evaluate_joints(defects(range(250_000)), MODEL, Settings(horizon=200)),
            "defect-years",
        ),
        (lambda: evaluate_joints(defects([1] * 10_001), MODEL), "A joint has 10,001"),
        (
            lambda: evaluate_joints(
                defects([1]),
                replace(MODEL, growth=SquareWaveGrowth(pulse_rate=52)),
                Settings(horizon=50),
            ),
            "pulse rate",
        ),
        (lambda: update(lambda x: -x * x, {"x": Normal(0, 1)}, samples=10**9), "samples"),
        (
            lambda: failure_probability(lambda x: x, {"x": Normal(0, 1)}, max_calls=1e30),
            "max_calls",
        ),
        (
            lambda: failure_probability(
                lambda x0: x0, {f"x{n}": Normal(0, 1) for n in range(3001)}
            ),
            "random variables",
        ),
        (lambda: learn_growth(Runs(**RUNS, sizing=Sizing(0.4)), max_sweeps=10**9), "max_sweeps"),
        (lambda: Runs(range(13), np.ones((1, 13)), 8, Sizing(0.4)), "12 runs"),
        (lambda: PBox.bootstrap(range(9), Normal, resamples=10**9), "resamples"),
        (lambda: calibrate_tools(range(9), np.ones((9, 13))), "13 tools"),
        (lambda: BirthDeathLoad([1.0]).probabilities(np.ones(10_001)), "10,001 years"),
        (lambda: Interval(1, math.inf), "cannot end at inf"),
        (lambda: Interval(2, 1), "Swap"),
    ],
)
def test_what_is_past_a_limit_is_refused(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_a_gamma_forecast_may_look_no_time_ahead_but_not_back():
    posterior = learn_growth(Runs(**RUNS, sizing=Sizing(0.4)), "gamma", max_sweeps=200)
    np.testing.assert_allclose(posterior.forecast(0), posterior.samples[..., 0], atol=1e-6)
    with pytest.raises(ValueError, match="0 or more"):
        posterior.forecast(-1)
