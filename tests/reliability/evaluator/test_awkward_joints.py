"""Joints that trip a sampler, against closed forms and a simulation written apart from it."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from gong import chapter_6, joint
from scipy import integrate, stats

from reliability import (
    BURST_MODELS,
    CorrosionModel,
    Gamma,
    Gumbel,
    LogNormal,
    Normal,
    Settings,
    Uniform,
    Variable,
    WallShare,
    Weibull,
    evaluate_joints,
)
from reliability.variables._variable import (
    moments_of,
)

WALL, DIAMETER, PRESSURE, SMYS, SMTS = 8.74, 609.6, 7.07, 448.0, 531.0
SCATTER = {
    "wall": Variable(Normal, cov=0.015),
    "pressure": Variable(Gumbel, cov=0.03),
    "depth": Variable(Normal, sd=WallShare(0.078)),
    "length": Variable(Normal, sd=7.8),
    "depth_rate": Variable(Weibull, mean=0.2, cov=0.5, rho=0.5),
    "length_rate": Variable(LogNormal, mean=3.0, cov=0.5, rho=0.5),
}
HEAVY_ERROR = Variable(Gumbel, mean=1.297, cov=0.258)


def pipe(depths, lengths, pressure=PRESSURE):
    return joint(DIAMETER, WALL, pressure, depths, lengths, SMYS, SMTS)


def simulate(defects, model, horizon, count=400_000):
    """Cumulative leak and burst by plain numpy. Growth is linear, so leak times are exact."""
    random, drawn = np.random.default_rng(0), {}
    for name, left_out, rho in [
        *[(name, None, 1) for name in ("wall", "pressure", "yield_strength", "tensile_strength")],
        ("model_error", 1.0, 1),
        *[(name, None, 0) for name in ("depth", "length")],
        *[(name, 0.0, 0) for name in ("depth_rate", "length_rate")],
    ]:
        nominal = defects[name].to_numpy() if left_out is None else np.full(len(defects), left_out)
        variable = model.variables.get(name)
        if variable is None:
            drawn[name] = np.tile(nominal, (count, 1))
            continue
        rho = rho if variable.rho is None else variable.rho
        scores = rho**0.5 * random.normal(size=(count, 1))
        scores = scores + (1 - rho) ** 0.5 * random.normal(size=(count, len(defects)))
        means, sds = moments_of(variable, nominal, defects["wall"].to_numpy())
        columns = zip(means, sds, scores.T, strict=True)
        drawn[name] = np.array(
            [variable.distribution(mean=m, sd=s).from_normal(z) for m, s, z in columns]
        ).T
    room = model.leak_depth * drawn["wall"] - drawn["depth"]
    leak_time = np.maximum(room / drawn["depth_rate"], 0).min(axis=1, keepdims=True)
    leaks, bursts = [], []
    for year in range(horizon + 1):
        time = np.minimum(leak_time, year)
        capacity = model.burst.pressure(
            diameter=DIAMETER,
            depth=drawn["depth"] + drawn["depth_rate"] * time,
            length=drawn["length"] + drawn["length_rate"] * time,
            **{name: drawn[name] for name in ("wall", "yield_strength", "tensile_strength")},
        )
        burst = (drawn["model_error"] * capacity <= drawn["pressure"]).any(axis=1)
        bursts.append(burst.mean())
        leaks.append((~burst & (leak_time[:, 0] <= year)).mean())
    return {"leak": np.array(leaks), "burst": np.array(bursts)}, count


CASES = {
    "deep enough to fail at once": (
        pipe([0.79, 0.7, 0.64], [46.0, 30, 900]),
        CorrosionModel(SCATTER | {"model_error": HEAVY_ERROR}),
    ),
    "about to grow past the jump of B31G": (
        pipe([0.45], [285.0]),
        CorrosionModel(
            SCATTER | {"model_error": Variable(LogNormal, mean=1.1, cov=0.06)}, BURST_MODELS["b31g"]
        ),
    ),
    "no model error": (pipe([0.4, 0.3], [300.0, 80]), CorrosionModel(SCATTER, BURST_MODELS["dnv"])),
    "neither model error nor pressure scatters": (
        pipe([0.4, 0.45], [300.0, 80]),
        CorrosionModel(
            {name: v for name, v in SCATTER.items() if name != "pressure"}, BURST_MODELS["shell-92"]
        ),
    ),
    "each defect has its own model error": (
        pipe([0.3, 0.35, 0.4], [200.0, 150, 40]),
        CorrosionModel(SCATTER | {"model_error": replace(HEAVY_ERROR, rho=0.0)}),
    ),
    "only bounded variables bear on a leak": (
        pipe([0.55], [150.0]),
        CorrosionModel(
            {
                "model_error": HEAVY_ERROR,
                "depth": Variable(Uniform, sd=0.3),
                "depth_rate": Variable(Uniform, mean=0.3, cov=0.5),
                "length_rate": SCATTER["length_rate"],
            }
        ),
    ),
    "a leak is the whole wall": (
        pipe([0.6], [40.0]),
        CorrosionModel(SCATTER | {"model_error": HEAVY_ERROR}, BURST_MODELS["dnv"], leak_depth=1.0),
    ),
    "bounded and skewed variables": (
        pipe([0.45, 0.4], [120.0, 260]),
        CorrosionModel(
            {
                "model_error": Variable(Uniform, mean=1.0, cov=0.15),
                "depth": Variable(LogNormal, sd=WallShare(0.06)),
                "tensile_strength": Variable(Gamma, bias=1.05, cov=0.04),
                "depth_rate": Variable(Gamma, mean=0.2, cov=1.2),
            },
            BURST_MODELS["pcorrc"],
            leak_depth=0.9,
        ),
    ),
}


@pytest.mark.long
@pytest.mark.parametrize("method", ["is", "mc"])
@pytest.mark.parametrize("name", CASES)
def test_sampling_agrees_with_a_separate_simulation(name, method):
    expected, count = simulate(*CASES[name], horizon=5)
    settings = Settings(method=method, target_cov=0.02, max_samples=300_000)
    result = evaluate_joints(*CASES[name], settings)
    for mode, curve in expected.items():
        found, error = result.probability(mode)[0], result.standard_error(mode)[0]
        combined = np.hypot(error, np.sqrt(np.maximum(curve, found) * (1 - curve) / count))
        assert (np.abs(found - curve) <= 4 * combined).all(), (mode, found, curve)


@pytest.mark.parametrize("method", ["is", "form"])
def test_rare_leaks_match_their_closed_form(method):
    model = CorrosionModel(
        {"depth": Variable(Normal, sd=0.5), "depth_rate": Variable(Normal, mean=0.3, sd=0.05)}
    )
    result = evaluate_joints(pipe([0.4], [20.0], pressure=1.0), model, Settings(method=method))
    years = np.arange(6)
    expected = stats.norm.sf((0.4 * WALL - 0.3 * years) / np.hypot(0.5, 0.05 * years))
    error = result.standard_error("leak")[0]
    assert (np.abs(result.probability("leak")[0] - expected) <= 4 * error + 1e-4 * expected).all()


@pytest.mark.long
def test_annual_probabilities_stay_exact_when_few_joints_survive():
    """Given the rates' shared part, survival is a product. It falls to about one in 10,000."""
    model = CorrosionModel({"depth_rate": Variable(Weibull, mean=0.3, cov=0.5, rho=0.5)})
    result = evaluate_joints(pipe([0.5] * 10, 20.0, pressure=1.0), model, Settings(horizon=40))
    rate = stats.weibull_min(2.10135, scale=0.3 / math.gamma(1 + 1 / 2.10135))

    def standing(year):
        limit = stats.norm.ppf(rate.cdf(0.3 * WALL / year))
        return integrate.quad(
            lambda w: stats.norm.pdf(w) * stats.norm.cdf(limit * 2**0.5 - w) ** 10, -10, 10
        )[0]

    assert standing(40) < 1e-3
    for year in (10, 25, 40):
        found, error = (
            f("annual_leak")[0, year] for f in (result.probability, result.standard_error)
        )
        assert abs(found - (1 - standing(year) / standing(year - 1))) < 4 * error < 0.21 * found


@pytest.mark.long
@pytest.mark.parametrize(
    "case",
    [
        chapter_6([0.3], [60.0], rate=0.1),
        chapter_6([0.15, 0.2, 0.3], [60.0, 40, 50]),
        (pipe([0.17, 0.29, 0.6], [86.0, 178, 61]), CASES["deep enough to fail at once"][1]),
    ],
)
def test_reported_errors_match_the_scatter_between_seeds(case):
    runs = [evaluate_joints(*case, Settings(seed=seed), jobs=1) for seed in range(120)]
    ratios = []
    for curve in ("leak", "burst", "annual_leak", "annual_burst"):
        values = np.array([run.probability(curve)[0] for run in runs])
        errors = np.array([run.standard_error(curve)[0] for run in runs])
        counted = values.mean(axis=0) > 1e-8
        ratios += list(values.std(axis=0)[counted] / np.sqrt((errors**2).mean(axis=0))[counted])
    # One ratio from 120 runs has a standard error of 0.065.
    assert min(ratios) > 0.74 and max(ratios) < 1.26
    assert np.mean(ratios) == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("method", ["is", "form", "mc"])
def test_annual_probabilities_follow_equation_6_1(method):
    settings = Settings(method=method, horizon=3)
    result = evaluate_joints(*CASES["deep enough to fail at once"], settings)
    leak, burst = result.probability("leak")[0], result.probability("burst")[0]
    standing = (1 - leak - burst)[:-1]
    assert result.probability("annual_leak")[0, 1:] == pytest.approx(np.diff(leak) / standing)
    assert result.probability("annual_burst")[0, 1:] == pytest.approx(np.diff(burst) / standing)
    assert result.immediate.tolist() == [True]
    assert result.to_frame()["status"][0] == "immediate"


@pytest.mark.parametrize("method", ["is", "form", "mc"])
def test_a_joint_that_has_surely_failed_is_never_safe(method):
    model = CorrosionModel({"depth_rate": Variable(mean=0.1)})
    frame = evaluate_joints(pipe([0.85], [20.0]), model, Settings(method=method)).to_frame()
    assert frame["leak"].tolist() == pytest.approx([1] * 6)
    assert frame["annual_leak"][1:].tolist() == [1] * 5
    assert set(frame["status"]) == {"immediate", "upper-bound"}


@pytest.mark.parametrize("method", ["is", "form", "mc"])
def test_without_any_scatter_the_joint_leaks_on_time(method):
    model = CorrosionModel({"depth_rate": Variable(mean=0.12 * WALL)})
    result = evaluate_joints(pipe([0.5], [20.0]), model, Settings(method=method, horizon=4))
    assert result.probability("leak")[0] == pytest.approx([0, 0, 0, 1, 1], abs=1e-5)


@pytest.mark.parametrize("method", ["is", "form"])
def test_a_second_way_to_leak_is_not_missed(method):
    """The defect may be deep already, or far likelier grow fast; the first is found first."""
    variables = {
        "depth": Variable(Normal, sd=0.6),
        "depth_rate": Variable(LogNormal, mean=0.05, cov=2),
    }
    settings = Settings(method=method, horizon=1)
    result = evaluate_joints(
        pipe([0.35], [20.0], pressure=1.0), CorrosionModel(variables), settings
    )
    rate = stats.lognorm(math.log(5) ** 0.5, scale=0.05 / 5**0.5)
    expected = stats.norm(0.45 * WALL, 0.6).expect(rate.sf)
    assert result.probability("leak")[0, 1] == pytest.approx(expected, rel=0.3)


@pytest.mark.parametrize("method", ["is", "form"])
def test_what_bounded_variables_cannot_reach_is_far_below_the_floor(method):
    variables = {
        "depth": Variable(Uniform, sd=0.2),
        "depth_rate": Variable(Uniform, mean=0.1, cov=0.3),
    }
    model = CorrosionModel(variables, BURST_MODELS["b31g"])
    frame = evaluate_joints(pipe([0.1, 0.15], 40.0), model, Settings(method=method)).to_frame()
    assert frame[["leak", "burst"]].to_numpy().max() < 1e-12


def test_form_leaves_the_jump_of_b31g_to_sampling():
    result = evaluate_joints(*CASES["about to grow past the jump of B31G"], Settings(method="form"))
    assert set(result.to_frame()["method"]) == {"is"}


def test_no_failure_seen_gives_a_bound():
    settings = Settings(method="mc", max_samples=10_240)
    frame = evaluate_joints(*chapter_6([0.1], [30.0], rate=0.05), settings).to_frame()
    assert frame["annual_burst"][1:].tolist() == pytest.approx([3 / 10_240] * 5)
    assert set(frame["status"]) == {"upper-bound"}


def test_a_missed_target_is_reported():
    settings = Settings(target_cov=0.002, max_samples=3000)
    frame = evaluate_joints(*chapter_6([0.3], [60.0]), settings).to_frame()
    assert frame["status"].iloc[-1] == "unconverged"


def test_the_governing_defect_is_named_by_its_row():
    defects = pd.concat(
        [pipe([0.1], [20.0]).assign(joint="B"), pipe([0.2, 0.6, 0.4], [20.0, 20, 900])]
    )
    result = evaluate_joints(defects, CASES["deep enough to fail at once"][1])
    assert result.joints.tolist() == ["B", "A"]
    assert (result.governing("leak")[1, 5], result.governing("burst")[1, 5]) == (2, 3)
    assert result.at_once[2] == pytest.approx(
        stats.norm.sf(0.2 / math.hypot(0.078, 0.012)), rel=0.02
    )


@pytest.mark.parametrize(
    ("correlations", "message"),
    [
        ({("wall", "depth"): 0.5}, "bring those two rho closer"),
        ({("depth", "model_error"): 0.5}, "two different variables that scatter"),
        (
            {
                ("depth", "length"): 0.9,
                ("depth", "depth_rate"): 0.6,
                ("length", "depth_rate"): -0.6,
            },
            "contradict",
        ),
    ],
)
def test_impossible_correlations_are_explained(correlations, message):
    with pytest.raises(ValueError, match=message):
        evaluate_joints(pipe([0.3], [50.0]), CorrosionModel(SCATTER, correlations=correlations))


def test_a_missing_number_is_refused():
    with pytest.raises(ValueError, match="Defect 1: length is nan"):
        evaluate_joints(pipe([0.3, 0.3], [50.0, np.nan]), CorrosionModel(SCATTER))
