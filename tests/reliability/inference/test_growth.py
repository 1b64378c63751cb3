"""On generated runs, whose truth is known."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from reliability import (
    CorrosionModel,
    Runs,
    Settings,
    Sizing,
    Variable,
    WallShare,
    evaluate_joints,
    learn_growth,
)
from reliability.inference import differenced_rates
from reliability.inference._corrected_runs import CorrectedRuns

WALL, SD, YEARS = 8.7, 7.8, np.array([0, 8, 15])
TOOL = Sizing(WallShare(SD / 100))


def generated(law="linear", count=800, threshold=0, offsets=0):
    """Runs, and the true depths and rates at the last of the defects that it reported."""
    random = np.random.default_rng(0)
    rates, start = 0.17 * random.weibull(2.1, count), 2 + random.gamma(2, 6, (count, 1))
    gains = rates[:, None] * np.diff(YEARS) * 100 / WALL
    if law == "gamma":
        gains *= random.gamma(np.diff(YEARS), 1 / np.diff(YEARS), gains.shape)
    true = start + np.pad(gains.cumsum(axis=1), ((0, 0), (1, 0)))
    if law == "power-law":
        ages, exponents = random.uniform(20, 40, (count, 1)), random.uniform(0.6, 1, (count, 1))
        true = true[:, -1:] * (1 - (YEARS[-1] - YEARS) / ages) ** exponents
        rates = (exponents * true[:, -1:] / ages).ravel() * WALL / 100
    readings = np.clip(true + offsets + random.normal(0, SD, true.shape), 0, 100)
    seen = readings >= threshold
    kept = seen[:, -1]
    runs = Runs(YEARS, np.where(seen, readings, np.nan)[kept], WALL, TOOL, unreported=~seen[kept])
    return runs, true[kept, -1], rates[kept]


def covered(table, name, truth):
    return ((table[f"{name}_p05"] <= truth) & (truth <= table[f"{name}_p95"])).mean()


@pytest.mark.long
@pytest.mark.parametrize(
    ("law", "threshold"), [("linear", 0), ("linear", 10), ("power-law", 0), ("gamma", 0)]
)
def test_intervals_cover_the_truth_and_steady_growth_halves_the_error_of_differencing(
    law, threshold
):
    runs, depths, rates = generated(law, threshold=threshold)
    posterior = learn_growth(runs, law)
    table = posterior.to_frame()
    assert posterior.converged
    assert 0.85 <= covered(table, "depth_rate_mm_yr", rates) <= 0.95
    assert 0.85 <= covered(table, "depth_pct", depths) <= 0.95
    differenced = differenced_rates(*runs.depths[:, -2:].T, 7) * WALL / 100
    errors = pd.DataFrame(
        {"ours": table["depth_rate_mm_yr"] - rates, "theirs": differenced - rates}
    )
    ours, theirs = (errors.dropna() ** 2).mean() ** 0.5
    # A gamma process's mean rate is hidden by its own luck too, and its error is about half.
    assert ours <= theirs / 2 or law == "gamma"


def test_sharp_readings_give_the_least_squares_line():
    random = np.random.default_rng(0)
    true = random.uniform(10, 30, (60, 1)) + random.uniform(1, 3, (60, 1)) * YEARS
    readings = true + random.normal(0, 0.5, true.shape)
    table = learn_growth(Runs(YEARS, readings, 10, Sizing(WallShare(0.005)))).to_frame()
    slopes = np.polyfit(YEARS, readings.T, 1)[0] / 10
    sd = 0.5 / 10 / (YEARS.std() * 3**0.5)
    assert table["depth_rate_mm_yr"].to_numpy() == pytest.approx(slopes, abs=sd)
    widths = table["depth_rate_mm_yr_p95"] - table["depth_rate_mm_yr_p05"]
    assert widths.mean() == pytest.approx(2 * stats.norm.ppf(0.95) * sd, rel=0.25)


def test_a_defect_seen_once_borrows_from_the_others():
    runs, _, rates = generated(count=400)
    depths = runs.depths.copy()
    depths[:40, :-1] = np.nan
    table = learn_growth(Runs(YEARS, depths, WALL, TOOL)).to_frame()
    assert (table["runs"][:40] == 1).all()
    assert table["depth_rate_mm_yr"][:40].mean() == pytest.approx(rates[:40].mean(), rel=0.15)


@pytest.mark.long
def test_a_later_run_that_reads_less_is_bias_and_not_healing():
    runs, _, _ = generated(count=300, offsets=np.array([0, 20, 0]))
    posterior = learn_growth(runs)
    assert list(CorrectedRuns.of(runs).shallower) == [(1, 2)]
    assert posterior.population["mean"]["bias 2"] == pytest.approx(20, abs=2)
    assert posterior.defects["depth_rate_mm_yr_p05"].min() > 0


@pytest.mark.long
def test_defects_beyond_those_fitted_are_drawn_alike_for_any_workers(monkeypatch):
    monkeypatch.setattr("reliability.inference._growth._MOST_DEFECTS", 400)
    runs, _, rates = generated(count=1200)
    one, two = (learn_growth(runs, jobs=jobs).to_frame() for jobs in (1, 2))
    pd.testing.assert_frame_equal(one, two)
    assert 0.85 <= covered(one, "depth_rate_mm_yr", rates) <= 0.95


def test_a_short_fit_says_that_it_has_not_converged():
    assert not learn_growth(generated()[0], max_sweeps=200).converged


@pytest.mark.long
@pytest.mark.parametrize("law", ["linear", "power-law", "gamma"])
def test_the_evaluator_leaks_as_often_as_the_posterior_draws_do(law):
    posterior = learn_growth(generated(law, count=300)[0], law)
    pipe = {"length": 10.0, "wall": WALL, "diameter": 610.0, "pressure": 1.0}
    defects = pd.DataFrame(
        {
            "joint": range(300),
            "depth": 1.0,
            **pipe,
            "yield_strength": 450.0,
            "tensile_strength": 530.0,
        }
    )
    model = CorrosionModel({"depth_rate": Variable(mean=0.0)}, leak_depth=0.7)
    found = evaluate_joints(
        *posterior.applied_to(defects, model), Settings(horizon=10, method="mc", max_samples=2000)
    )
    for year in (5, 10):
        expected = (posterior.forecast(year) >= 70).mean(axis=0).sum()
        assert found.probability("leak")[:, year].sum() == pytest.approx(expected, rel=0.1)


@pytest.mark.parametrize(
    ("years", "depths", "words"),
    [
        ([5, 0], [[10, 20]], "rising"),
        ([0, 5], [[10, np.nan]], "last run"),
        ([0, 5], [[10]], "column"),
    ],
)
def test_runs_that_make_no_sense_are_refused(years, depths, words):
    with pytest.raises(ValueError, match=words):
        Runs(years, depths, WALL, TOOL)
