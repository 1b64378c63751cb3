"""Limits that follow from the printed inputs of Al-Amin (2012), tables 4.1 and 4.2."""

import numba
import numpy as np
import pytest
from al_amin import LENGTH_RATE, LENGTH_SD, LENGTHS, MODEL_ERROR, PIPE

from reliability import BURST_MODELS, Normal, Truncated, failure_probability
from reliability.models._burst import Pipe, rupture_pressure


@numba.vectorize
def rupture(wall, strength, length):
    return rupture_pressure(Pipe(508.0, wall, 359.0, strength, 359.0), length)


def test_rupture_capacities_and_bulging():
    intact, *found = rupture(5.56, 509.6, np.array([0.0, 41, 71, 400]))
    assert intact == pytest.approx(10.03952, abs=5e-6)
    assert found == pytest.approx([8.570265, 6.912831, 1.966327], abs=1e-6)
    assert intact / np.array(found) == pytest.approx([1.171437, 1.452302, 5.105723], abs=1e-6)


def test_the_floor_on_burst_at_zero_depth():
    def margin(wall, strength, pressure, error):
        pipe = {"diameter": 508, "wall": wall, "yield_strength": 359, "tensile_strength": strength}
        return error * BURST_MODELS["csa"].pressure(**pipe, depth=0, length=0) - pressure

    variables = PIPE | {"error": MODEL_ERROR}
    estimate = failure_probability(margin, variables, method="is", target_cov=0.01)
    assert estimate.converged
    assert abs(estimate.probability - 1.390e-4) < 4 * estimate.standard_error


@pytest.mark.long
@pytest.mark.parametrize(
    ("year", "expected", "rounding"),
    [(2, 8e-6, 0), (3, 1.7e-4, 5e-6), (4, 1.5e-3, 5e-5), (10, 0.24, 5e-3)],
)
def test_the_upper_bound_on_rupture(year, expected, rounding):
    variables = dict(PIPE)
    for number, length in enumerate(LENGTHS):
        variables[f"length{number}"] = Truncated(Normal(length, LENGTH_SD), low=0)
        variables[f"rate{number}"] = LENGTH_RATE

    def margin(wall, strength, pressure, **sizes):
        lengths = [sizes[f"length{k}"] + year * sizes[f"rate{k}"] for k in range(10)]
        return rupture(wall, strength, np.max(lengths, axis=0)) - pressure

    estimate = failure_probability(margin, variables, target_cov=0.1)
    # The reference values come from two million trials.
    error = np.hypot(estimate.standard_error, np.sqrt(expected / 2e6))
    assert estimate.converged
    assert abs(estimate.probability - expected) < 3 * error + rounding
