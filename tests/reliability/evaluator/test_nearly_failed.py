"""Joints of many deep pits, of which almost none still stand, against quadrature."""

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

from reliability import CorrosionModel, Gumbel, Normal, Settings, Variable, Weibull, evaluate_joints

WALL = 8.7376
RATE = Weibull(mean=0.2, cov=0.5)
MODEL = CorrosionModel(
    {
        "wall": Variable(Normal, bias=1.0, cov=0.015),
        "model_error": Variable(Gumbel, mean=1.297, cov=0.258),
        "depth": Variable(Normal, bias=1.0, sd=0.078 * WALL),
        "depth_rate": Variable(Weibull, mean=0.2, cov=0.5, rho=0.5),
    }
)


def pits(count, share):
    pipe = {"wall": WALL, "yield_strength": 448.0, "diameter": 609.6, "pressure": 7.07}
    return pd.DataFrame({"joint": 1, "depth": [share * WALL] * count, "length": 30.0, **pipe})


def annual_leaks(count, share):
    """Given the wall and the shared part of the rate, pits leak apart. Bursts are negligible."""
    scores = np.linspace(-8, 8, 81)
    weights = stats.norm.pdf(scores) * (scores[1] - scores[0])
    rates = RATE.from_normal(np.add.outer(scores, scores) * 0.5**0.5)
    room = (0.8 * (1 + 0.015 * scores) - share)[:, None, None] * WALL
    standing = [
        weights
        @ (special.ndtr((room - rates * year) / (0.078 * WALL)) @ weights) ** count
        @ weights
        for year in range(6)
    ]
    return 1 - np.divide(standing[1:], standing[:-1])


def test_the_quadrature_gives_the_known_value():
    assert annual_leaks(10, 0.9)[-1] == pytest.approx(0.595, abs=0.001)


@pytest.mark.parametrize(("count", "share"), [(5, 0.85), (10, 0.9), (1, 0.99), (30, 0.75)])
def test_annual_leaks_are_those_of_the_survivors(count, share):
    table = evaluate_joints(pits(count, share), MODEL).to_frame().iloc[1:]
    assert set(table["status"]) == {"ok"}
    assert (
        abs(table["annual_leak"] - annual_leaks(count, share)) < 4 * table["annual_leak_se"]
    ).all()


def test_the_errors_match_the_scatter_over_seeds():
    found = [evaluate_joints(pits(5, 0.85), MODEL, Settings(seed=seed)) for seed in range(20)]
    for curve in ("annual_leak", "annual_burst"):
        values = np.array([one.probability(curve)[0, 1:] for one in found])
        errors = np.array([one.standard_error(curve)[0, 1:] for one in found])
        # 95 degrees of freedom give this ratio a standard deviation of 0.07.
        assert ((values - values.mean(axis=0)) / errors).std() == pytest.approx(1, abs=0.3)
    assert values.max() < 1e-3


def test_plain_sampling_with_few_survivors_is_not_ok():
    settings = Settings(method="mc", max_samples=50_000)
    table = evaluate_joints(pits(5, 0.85), MODEL, settings).to_frame().iloc[2:]
    assert set(table["status"]) <= {"unconverged", "upper-bound"}
