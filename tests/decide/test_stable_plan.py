"""Joints near a limit are sampled further, so that neither seed nor method decides a dig."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import decide

#: Without scatter but in the rate, a leak by a year has the probability of a normal tail.
PHYSICS = """
[variables]
wall = { dist = "fixed" }
depth = { dist = "fixed" }
depth_rate = { dist = "normal", mean = "0.2 mm/yr", cov = 0.3 }
"""
LIMIT = 0.01


def annual_leak(depth_pct, rate=0.2):
    """In year 5, of a pit in 8 mm pipe."""
    before, by = (stats.norm.sf((80 - depth_pct) * 0.08 / t, rate, 0.3 * rate) for t in (4, 5))
    return (by - before) / (1 - before)


@pytest.fixture
def near_limit(write_study, tmp_path):
    """A study whose joints' worst annual leaks are these multiples of the limit."""

    def load(*multiples, replacing=("", "")):
        path = write_study(PHYSICS.replace(*replacing), {'"7 MPa"': '"2 MPa"'})
        depths = [
            optimize.brentq(lambda depth, m=m: annual_leak(depth) - m * LIMIT, 30, 65)
            for m in multiples
        ]
        rows = {"joint": list("ABCDEF"[: len(depths)]), "depth [%]": depths, "length [mm]": 20}
        table = pd.DataFrame(rows).assign(**{"distance [m]": 12.0 * np.arange(len(depths))})
        table.to_csv(tmp_path / "listing.csv", index=False)
        return decide.load(path)

    return load


def dug(result):
    return result.repairs.digs().set_index("joint")["due"].to_dict()


@pytest.mark.parametrize("method", ["is", "mc", "form"])
def test_the_digs_are_those_of_the_exact_probabilities(near_limit, method):
    study = near_limit(1.03, 0.97, 1.02, 0.98, 0.01)
    for seed in (1, 2, 3):
        result = study.vary("Other", reliability={"seed": seed, "method": method}).solve()
        assert dug(result) == {"A": 4, "C": 4}
    last = result.probabilities.query("year == 5").iloc[:4]
    assert set(last["method"]) == {"is"}
    exact = LIMIT * np.array([1.03, 0.97, 1.02, 0.98])
    assert (abs(last["annual_leak"] - exact) < 4 * last["annual_leak_se"]).all()
    assert not any("FORM could not be trusted" in warning for warning in result.warnings)


def test_a_joint_still_in_doubt_counts_as_over(near_limit):
    study = near_limit(*np.linspace(0.9995, 0.9999, 6))
    result = study.solve()
    assert dug(result) == dict.fromkeys("ABCDEF", 4)
    last = result.probabilities.query("year == 5").set_index("joint")
    below = list(last.index[last["annual_leak"] <= LIMIT])
    reasons = result.repairs.digs().set_index("joint")["reason"]
    assert list(reasons.index[reasons.str.contains("counts as over")]) == below != []
    assert any("counted as over it" in warning for warning in result.warnings)


def test_the_upper_bounds_are_settled_too(near_limit):
    interval = ('"0.2 mm/yr"', '{ interval = ["0.15 mm/yr", "0.2 mm/yr"] }')
    study = near_limit(1.03, 0.97, 1.02, 0.98, replacing=interval)
    for seed in (1, 2, 3):
        assert dug(study.vary("Other", reliability={"seed": seed}).solve()) == {"A": 4, "C": 4}


def test_without_the_recheck_the_first_estimates_stand(near_limit):
    study = near_limit(1.001, 0.999)
    unchecked = study.vary("Unchecked", repair={"recheck": False}).solve()
    pd.testing.assert_frame_equal(unchecked.probabilities, study.assess().probabilities)
    assert not study.solve().probabilities.equals(unchecked.probabilities)


@pytest.mark.parametrize("limit", ["max_leak", "max_leak_per_km"])
def test_a_bound_for_what_no_draw_showed_calls_for_no_dig(near_limit, limit):
    study = near_limit(2e-5)  # 2e-7 a year, where 10,000 plain draws can show no less than 3e-4
    few = {"method": "mc", "max_samples": 10_000}
    assert dug(study.vary("Few", reliability=few, repair={limit: 1e-5}).solve()) == {}


def test_a_limit_below_the_floor_is_settled(near_limit):
    study = near_limit(1.1e-3, 0.9e-3, 0.5e-3)
    result = study.vary("Rough", reliability={"floor": 0.01}, repair={"max_leak": 1e-5}).solve()
    assert dug(result) == {"A": 4}
