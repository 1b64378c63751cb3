"""The study of Gong (2017), section 6.5, on its generated listing."""

import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from gong import BUDGETS, chapter_6

import decide
from reliability import Settings, evaluate_joints

FOLDER = Path(__file__).resolve().parents[2] / "studies" / "theses" / "gong-90-joints"


@pytest.mark.long
def test_the_listing_lies_in_his_ranges_and_every_plan_keeps_its_budget_and_limits():
    listing = pd.read_csv(FOLDER / "listing.csv")
    generate = runpy.run_path(str(FOLDER / "generate_listing.py"))["generated_listing"]
    pd.testing.assert_frame_equal(listing, generate())
    joints = listing.groupby("joint")
    assert list(joints.groups) == list(range(1, 91)) and joints.size().between(1, 5).all()
    assert listing["depth [%]"].between(10, 30).all()
    assert listing["length [mm]"].between(30, 70).all()
    rates = np.select([listing["joint"] <= 30, listing["joint"] <= 60], [0.1, 0.2], 0.3)
    assert (listing["growth rate [mm/yr]"] == rates).all()

    results = decide.load(FOLDER / "study.toml").solve_scenarios(jobs=1, cache=False).results
    for result, budget in zip(results, BUDGETS.values(), strict=True):
        table = result.probabilities
        for plan in result.front.itertuples():
            years = result.schedule.query(f"plan == {plan.plan}").set_index("joint")["year"]
            digs = np.bincount(years, minlength=5)
            present = (125e3 * digs + 200e3 * (digs > 0)) / 1.05 ** np.arange(5)
            assert (present <= budget).all() and plan.cost == pytest.approx(present.sum())
            in_service = table[table["year"] <= table["joint"].map(years).fillna(5)]
            assert plan.max_leak == in_service["annual_leak"].max() <= 1e-2
            assert plan.max_burst == in_service["annual_burst"].max() <= 1e-4

    # The file says what the model does whose probabilities test_gong.py checks.
    found = results[0].probabilities.query("year == 5").set_index("joint")
    for joint, rate in ((30, 0.1), (60, 0.2), (90, 0.3)):
        own = joints.get_group(joint)
        case = chapter_6(own["depth [%]"] / 100, own["length [mm]"].to_numpy(float), rate)
        expected = evaluate_joints(*case, Settings(seed=2))
        for mode in ("leak", "burst"):
            value, error = found.loc[str(joint), [mode, f"{mode}_se"]]
            combined = np.hypot(error, expected.standard_error(mode)[0, 5])
            assert abs(value - expected.probability(mode)[0, 5]) < 4 * combined
