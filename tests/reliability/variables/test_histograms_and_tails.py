"""scipy's histogram distribution, and truncation far in a tail."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from reliability import (
    CorrosionModel,
    Gamma,
    Normal,
    Settings,
    Truncated,
    Variable,
    evaluate_joints,
    failure_probability,
)

HISTOGRAM = stats.rv_histogram(([2, 5, 0, 3], [0.0, 0.2, 0.4, 0.6, 0.8]))


@pytest.mark.parametrize("law", [HISTOGRAM, HISTOGRAM(), Truncated(HISTOGRAM, low=0)])
def test_a_histogram_is_a_distribution(law):
    found = failure_probability(lambda s: 0.7 - s, {"s": pickle.loads(pickle.dumps(law))})
    assert abs(found.probability - 0.15) < 4 * found.standard_error


@pytest.mark.parametrize("method", ["is", "form", "mc"])
def test_the_evaluator_takes_a_histogram(method):
    pipe = {"diameter": 500, "wall": 8, "pressure": 1, "yield_strength": 400}
    defects = pd.DataFrame([{"joint": 1, "depth": 3.4, "length": 10, **pipe}])
    model = CorrosionModel({"depth_rate": Variable(HISTOGRAM)})
    found = evaluate_joints(defects, model, Settings(horizon=10, method=method, target_cov=0.01))
    # 3 mm remain until the leak, so the rate must exceed 0.75, 0.5 and 0.3 mm a year.
    for year, expected in ((4, 0.075), (6, 0.3), (10, 0.55)):
        error = found.standard_error("leak")[0, year]
        assert abs(found.probability("leak")[0, year] - expected) < 4 * error + 0.01 * expected


@pytest.mark.parametrize("law", [stats.norm, Normal, stats.norm(0, -1), stats.norm([1, 2])])
def test_a_law_without_one_valid_set_of_parameters_is_refused(law):
    with pytest.raises((TypeError, ValueError), match="parameter"):
        Truncated(law)


@pytest.mark.parametrize(("low", "high"), [(3, 4), (96, 97), (120, np.inf), (49, 52)])
def test_a_normal_can_be_cut_anywhere(low, high):
    ours, theirs = Truncated(Normal(50, 1), low, high), stats.truncnorm(low - 50, high - 50, 50)
    shares = np.array([0.001, 0.5, 0.999])
    assert ours.quantile(shares) == pytest.approx(theirs.ppf(shares), rel=1e-9)
    assert ours.cdf(theirs.ppf(shares)) == pytest.approx(shares, rel=1e-6)


@pytest.mark.parametrize("law", [Gamma(1, 0.1), stats.norm(1, 0.1)])
def test_a_cut_beyond_reach_is_called_too_remote(law):
    with pytest.raises(ValueError, match="too remote"):
        Truncated(law, 50, 51)
