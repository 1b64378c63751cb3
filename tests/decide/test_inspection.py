import json
import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import decide
from decide import plots

ROOT = Path(__file__).parents[2]
TERMS = """
[reliability]
max_samples = 1000

[inspection]
horizon = 10
histories = 2000
inspection_cost = 30_000
failure_cost = 5e6
sizing = "7.8 %wall"
repair_factor = 1.25
repair_depth = "50 %wall"
"""


@pytest.mark.long
def test_the_shared_study_beats_the_best_known_policy(shared, command, tmp_path):
    outcome = command("run", shared / "studies/inspection.toml", "--out", tmp_path)
    assert outcome.status == 0
    table = pd.read_csv(tmp_path / "inspection.csv")
    best = table.iloc[0]
    assert best["recommended"]
    assert best["cost"] + 2 * best["cost_se"] < 0.30
    parts = table[["inspection_cost", "repair_cost", "failure_cost"]].sum(axis=1)
    assert parts.to_numpy() == pytest.approx(table["cost"].to_numpy())
    assert [len(times.split()) for times in table["times"]] == table["inspections"].tolist()
    baselines = pd.read_csv(tmp_path / "inspection_baselines.csv").set_index("strategy")["cost"]
    assert baselines["equal"] == pytest.approx(0.44, abs=0.005)
    assert baselines["none"] == pytest.approx(10.793, abs=5e-4)
    assert "Inspect next after" in (tmp_path / "report.html").read_text()
    assert json.loads((tmp_path / "run.json").read_text())["inspection"]["times"] == best["times"]


def test_given_times_are_priced_in_their_order(shared):
    study = decide.load(shared / "studies/inspection.toml")
    terms = {"times": [[5, 10, 15, 20], []], "repair_factor": "any"}
    table = study.vary("Given", inspection=terms).solve().inspection.policies
    assert table["times"].tolist() == ["5 10 15 20", ""]
    assert table["cost"].tolist() == pytest.approx([0.2317, 10.793], abs=1e-3)  # V5 and V6


@pytest.mark.long
def test_on_the_real_line_uninspected_histories_agree_with_the_evaluator(shared):
    terms = {"times": [[]], "inspection_cost": 1, "failure_cost": 1}
    result = decide.load(shared / "studies/real-line.toml").vary("None", inspection=terms).solve()
    row, years = result.inspection.best, result.repairs.years()
    joints = np.arange(len(years))
    failed, errors = (
        sum(result.assessment.curve(f"{mode}{end}")[joints, years] for mode in ("leak", "burst"))
        * (years > 0)
        for end in ("", "_se")
    )
    expected, spared = 1 - np.prod(1 - failed), np.prod(1 - failed)
    error = math.hypot(row["failure_probability_se"], spared * np.linalg.norm(errors))
    assert row["failure_probability"] == pytest.approx(expected, abs=4 * error)
    assert error < 0.02 * expected


@pytest.mark.long
def test_the_repair_plan_is_taken_as_carried_out(write_study):
    study = decide.load(write_study(TERMS + "times = [[4]]"))
    planned, alone = study.solve(), study.vary("No plan", inspection={"plan": "none"}).solve()
    assert planned.inspection.repair_plan == planned.repairs.recommended
    assert planned.inspection.solution.model.repair_cost == 100_000
    # Joint 40 is dug at once. Left alone, it is about 89 ± 9 % deep in year 4, and leaks at 80.
    assert planned.inspection.best["failure_probability"] < 0.1
    assert alone.inspection.best["failure_probability"] == pytest.approx(0.84, abs=0.05)


@pytest.mark.long
def test_scenarios_tools_and_new_defects_reach_the_files_and_the_page(
    write_study, command, tmp_path
):
    more = """count = { from = 1, to = 2 }
step = 1
[[inspection.tool]]
name = "<b>Plain</b>"
[[inspection.tool]]
name = "Fine"
inspection_cost = 35_000
sizing = { sd = "3 %wall", offset = "-0.1 mm" }
[[scenario]]
name = "New corrosion"
inspection.joints = 50
inspection.new_defects = { rate = 0.1, length = "300 mm" }
[[scenario]]
name = "Too strict"
inspection.max_annual = 1e-9
"""
    assert command("run", write_study(TERMS + more), "--out", tmp_path / "out").status == 0
    summary = pd.read_csv(tmp_path / "out/scenarios.csv").set_index("scenario")
    assert summary["feasible"].tolist() == [True, True, False]
    assert "max_annual = 1e-09" in summary["cause"]["Too strict"]
    assert (
        summary["inspection_total_cost"]["New corrosion"] > summary["inspection_total_cost"]["base"]
    )
    page = (tmp_path / "out/report.html").read_text()
    assert "In each scenario" in page
    assert "<b>Plain" not in page


@pytest.mark.long
def test_an_interval_that_cannot_be_kept_is_explained(write_study, command, tmp_path):
    study = write_study(TERMS + "count = 2\nlongest_interval = 2")
    outcome = command("run", study, "--out", tmp_path / "out")
    assert outcome.status == 3
    assert "at least 4 inspections" in outcome.error


def test_plots_show_the_recommended_times(write_study):
    result = decide.load(write_study(TERMS + "times = [[3, 6], [5]]")).solve()
    lines = plots.inspection_risk(result).axes[0].get_lines()
    assert [line.get_xdata()[0] for line in lines] == list(result.inspection.times)
    bars = plots.inspection_costs(result).axes[0].patches
    assert sum(bar.get_height() for bar in bars) == pytest.approx(
        result.inspection.policies["cost"].sum()
    )


@pytest.mark.parametrize(
    ("added", "place", "words"),
    [
        ("times = [[3, 2]]", "times, entry 1", "do not rise"),
        ("times = [[3], [11]]", "times, entry 2", "past the horizon"),
        ("count = { from = 5, to = 2 }", "count", "ends before it starts"),
        ("count = 30\nstep = 1", "count", "room for only 10"),
        ("detection = 2.42", "detection", "no unit"),
        ('spacing = "even"', "spacing", "equal"),
        ("max_anual = 1e-3", "max_anual", "max_annual"),
        ('length_sizing = { ofset = "1 mm" }', "length_sizing.ofset", "'offset'"),
        ('joints = 2\nnew_defects = { rate = 1, length = "9 mm" }', "joints", "on 4 joints"),
    ],
)
def test_faults_name_their_key(write_study, command, added, place, words):
    outcome = command("check", write_study(TERMS + added))
    assert outcome.status == 2
    assert f"[inspection] {place}" in outcome.error
    assert words in outcome.error


def test_the_example_study_is_ready_to_run():
    check = decide.load(ROOT / "studies/inspection/next_run.toml").check()
    assert check.assumptions["Limits on inspection policies"] == "intervals of 7 years"


def test_a_line_without_corrosion_is_inspected_for_new_defects(write_study, command, tmp_path):
    more = 'times = [[5]]\njoints = 20\nnew_defects = { rate = 0.05, length = "200 mm" }'
    study = write_study(TERMS + more)
    (tmp_path / "listing.csv").write_text(
        "joint,event,distance [m],depth [%],length [mm]\n1,dent,2,,\n"
    )
    assert command("run", study, "--out", tmp_path / "out").status == 0
    # Ten arrivals are expected by year 10, and five by the inspection.
    assert 0 < pd.read_csv(tmp_path / "out/inspection.csv")["expected_repairs"][0] < 5
