"""Cracks: the Battelle model, and updating against likelihood-weighted paths."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from reliability import (
    Cache,
    CorrosionModel,
    Gamma,
    GammaGrowth,
    LogNormal,
    Normal,
    Settings,
    Sizing,
    Tool,
    Uniform,
    Variable,
    battelle_crack,
    evaluate_joints,
    update_flaw,
)

PIPE = {"diameter": 609, "wall": 7.9, "yield_strength": 428}
CRACK = battelle_crack(36, aspect_ratio=50)
TOOL = Tool(detection=1.5, threshold=1, depth=Sizing(sd=0.576, offset=0.1, slope=0.9))
VARIABLES = PIPE | {"length": 0, "pressure": Normal(6, 0.5), "shape": LogNormal(2, cov=0.5)}
VARIABLES |= {"depth_rate": Uniform(0.2, 0.6), "start": Uniform(0, 8), "exponent": 0.9}
INSPECTIONS = {"years": [7, 11, 15], "readings": [None, 2.0, 3.1], "tools": TOOL}


def test_pesinis_pipe():
    assert CRACK.pressure(**PIPE, depth=3, length=0) == pytest.approx(9.0341, abs=1e-4)
    tough = battelle_crack(1000).pressure(**PIPE, depth=3, length=150)
    assert tough == pytest.approx(9.9127, abs=1e-4)  # plastic collapse


def test_pressure_falls_with_size_to_zero_at_the_wall():
    depths, lengths = np.meshgrid(np.linspace(0, 9, 40), np.linspace(0, 2000, 400))
    pressures = CRACK.pressure(**PIPE, depth=depths, length=lengths)
    assert pressures[0, 0] == pytest.approx(2 * 7.9 * (428 + 68.95) / 609)
    assert (np.diff(pressures, axis=0) <= 1e-12).all() and (np.diff(pressures) <= 1e-12).all()
    assert not pressures[:, -1].any()


def test_the_evaluator_grows_cracks_and_keeps_toughnesses_apart(tmp_path):
    crack = pd.DataFrame([PIPE | {"joint": 1, "depth": 2.0, "length": 0.0, "pressure": 7.0}])
    rate = {"depth_rate": Variable(Gamma, mean=0.3, cov=0.7)}

    def margin(depth, burst):
        return burst.pressure(**PIPE, depth=depth, length=0) - 7

    for burst in CRACK, battelle_crack(20, aspect_ratio=50):
        critical = optimize.brentq(margin, 2, 6, args=(burst,))
        model = CorrosionModel(rate, burst, GammaGrowth())
        found = evaluate_joints(crack, model, Settings(horizon=3), cache=Cache(tmp_path))
        exact = stats.gamma(3 / 0.49, scale=0.3 * 0.49).sf(critical - 2)
        assert (
            abs(found.probability("burst")[0, 3] - exact) < 4 * found.standard_error("burst")[0, 3]
        )


@pytest.mark.long
def test_updating_agrees_with_likelihood_weighted_paths():
    random, count = np.random.default_rng(1), 2_000_000
    shape = random.lognormal(np.log(2 / 1.25**0.5), np.log(1.25) ** 0.5, count)
    ages = (np.array([[7], [11], [15], [20]]) - random.uniform(0, 8, count)).clip(0)
    gains = random.gamma(np.diff(shape * ages**0.9, axis=0, prepend=0))
    depths = gains.cumsum(axis=0) * random.uniform(0.2, 0.6, count) / shape
    missed = np.exp(-1.5 * (depths[:3] - 1).clip(0))
    errors = np.column_stack([2.0 - 0.1 - 0.9 * depths[1], 3.1 - 0.1 - 0.9 * depths[2]])
    weights = stats.multivariate_normal(cov=0.576**2 * np.array([[1, 0.6], [0.6, 1]])).pdf(errors)
    weights *= missed[0] * (1 - missed[1]) * (1 - missed[2])
    held = CRACK.pressure(**PIPE, depth=depths[3].clip(max=0.55 * 7.9), length=0)
    burst = stats.norm(6, 0.5).sf(held)
    leak = (1 - burst) * (depths[3] >= 0.55 * 7.9)

    correlation = [[1, 0, 0], [0, 1, 0.6], [0, 0.6, 1]]
    flaw = update_flaw(VARIABLES, CRACK, **INSPECTIONS, correlation=correlation, leak_depth=0.55)
    assert (
        abs(flaw.posterior.evidence - weights.mean()) < 4 * flaw.posterior.evidence_standard_error
    )
    for year, row in (15, 2), (20, 3):
        found = flaw.depths(year)
        error = found.std() / (len(found) / 2) ** 0.5
        assert abs(found.mean() - np.average(depths[row], weights=weights)) < 4 * error
    for failure, chance in {"any": leak + burst, "leak": leak, "burst": burst}.items():
        estimate = flaw.failure_probability(20, failure)
        assert estimate.converged
        expected = np.average(chance, weights=weights)
        assert abs(estimate.probability - expected) < 4 * estimate.standard_error
    with pytest.raises(ValueError, match="before the last inspection"):
        flaw.depths(14)


def test_a_crack_without_length_is_refused():
    with pytest.raises(ValueError, match="could never burst"):
        update_flaw(VARIABLES, battelle_crack(36), **INSPECTIONS)


def test_readings_that_the_prior_cannot_explain_are_warned_of():
    steady = VARIABLES | {"depth_rate": 0.1, "shape": 400, "start": 0, "exponent": 1}
    with pytest.warns(UserWarning, match="not to be trusted"):
        update_flaw(steady, CRACK, years=[15], readings=[3.5], tools=TOOL, samples=200)


@pytest.mark.parametrize(
    ("variables", "options", "fault"),
    [
        ({"inverse_scale": 1}, {}, "does not know depth_rate"),
        ({"shape": Normal(2, 1)}, {}, "shape can be 0"),
        ({"diameter": 24}, {}, "diameter"),
        ({"yield_strength": 67_000}, {}, "yield_strength"),
        ({"length": -100}, {}, "length"),
        ({}, {"years": [2007, 2011, 2015]}, "same origin"),
        ({}, {"readings": [None, 25, 40]}, "in mm"),
        ({}, {"readings": [None] * 3}, "at least one reading"),
        ({}, {"years": [7, 7, 15]}, "out of order"),
        ({}, {"years": [7, 15]}, "for each inspection"),
        ({}, {"tools": Tool()}, "no sizing error"),
        ({}, {"correlation": np.ones((3, 3))}, "positive definite"),
    ],
)
def test_faults_are_named(variables, options, fault):
    with pytest.raises(ValueError, match=fault):
        update_flaw(VARIABLES | variables, CRACK, **INSPECTIONS | options)
