"""The main job on the 24 in line inspected for RCP Inc."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

import decide

WORKBOOK = "data/ili_rcp_24in/ILIDataV2.xlsx"


@pytest.fixture(scope="module")
def result(shared):
    return decide.load(shared / "studies/real-line.toml").solve(cache=False)


def test_every_feature_is_assessed_at_the_vendors_burst_pressure(result, shared):
    vendor = pd.read_excel(shared / WORKBOOK, "2022", engine="calamine")
    vendor = vendor[vendor["Event Description"] == "Metal Loss"]
    assert (len(result.features), result.features["joint"].nunique()) == (2624, 460)
    expected = vendor["Mod B31G Pburst [PSI]"].to_numpy(float) * 0.006894757
    assert result.features["burst_mpa"].to_numpy() == pytest.approx(expected, rel=0.01)


def test_every_probability_meets_the_target_and_the_deepest_is_immediate(result):
    table = result.probabilities
    for curve in ("annual_leak", "annual_burst"):
        counted = table[table[curve] > 1e-8]
        assert (counted[f"{curve}_se"] <= 0.05 * counted[curve]).all()
    assert set(table["status"]) == {"ok", "immediate"}
    assert result.features["immediate"][result.features["depth_pct"].idxmax()]


def test_every_plan_is_the_cheapest_for_its_ceilings(result):
    """Against the plain method: try all 32 sets of working years, filling each from the last."""
    leak, burst = (result.assessment.curve(f"annual_{mode}")[:, 1:] for mode in ("leak", "burst"))
    room = [460] + [int((1.5e6 * 1.05**year - 200e3) // 125e3) for year in range(1, 5)]

    def cheapest(max_leak, max_burst):
        over = (leak > max_leak) | (burst > max_burst)
        due, costs = np.bincount(over.argmax(axis=1)[over.any(axis=1)], minlength=5), []
        for working in product([0, 1], repeat=5):
            waiting = cost = 0
            for year in reversed(range(5)):
                digs = min(waiting + due[year], room[year]) * working[year]
                waiting += due[year] - digs
                cost += (digs * 125e3 + (digs > 0) * 200e3) / 1.05**year
            costs.append(np.inf if waiting else cost)
        return min(costs)

    front = result.front
    assert len(front) == 100
    assert front["cost"][0] == pytest.approx(cheapest(1e-2, 1e-3))
    expected = list(map(cheapest, front["max_leak"], front["max_burst"]))
    assert front["cost"].tolist() == pytest.approx(expected)


@pytest.mark.long
def test_init_gives_a_study_that_runs_as_it_stands(shared, command, tmp_path):
    (tmp_path / "study.toml").write_text(command("init", shared / WORKBOOK, "--sheet", "2022").out)
    study = decide.load(tmp_path / "study.toml")
    assert (study.inputs.pipe.grade, study.inputs.pipe.diameter.value) == (
        "X65",
        pytest.approx(609.6),
    )
    assert study.check().features + study.check().set_aside["under a sleeve or wrap"] == 2624


@pytest.mark.long
def test_the_digs_are_the_same_for_ten_seeds_and_by_form(result):
    columns = ["joint", "year", "due"]
    for change in ({"method": "form"}, *({"seed": seed} for seed in range(2, 11))):
        other = result.study.vary("Other", reliability=change).solve(cache=False)
        pd.testing.assert_frame_equal(other.repairs.digs()[columns], result.repairs.digs()[columns])
