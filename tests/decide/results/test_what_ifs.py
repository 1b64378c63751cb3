import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import decide
from decide.results._baselines import deepest_first
from problems import RepairModel

SCRIPTS = sorted((Path(__file__).resolve().parents[3] / "studies/what-if").glob("*.py"))
SCENARIOS = """
[[scenario]]
name = "Strict"
repair.max_burst = 1e-6

[[scenario]]
name = "Poor"
repair.budget = 50_000

[[scenario]]
name = "Lenient"
repair = { max_leak = 1, max_burst = 1, recommend = "cheapest" }

[[sweep]]
key = "repair.joint_cost"
values = [100_000, 200_000]
"""


@pytest.mark.long
def test_scenarios_go_on_past_an_infeasible_one(write_study, command, tmp_path):
    assert command("run", write_study(SCENARIOS), "--out", tmp_path / "out").status == 0
    summary = pd.read_csv(tmp_path / "out/scenarios.csv").set_index("scenario")
    assert summary["feasible"].to_dict() == {
        "base": True,
        "Strict": True,
        "Poor": False,
        "Lenient": True,
    }
    assert summary["shortfall_by_year"]["Poor"].startswith("70000 ")
    front, schedule, changes = (
        pd.read_csv(tmp_path / f"out/{n}.csv") for n in ("front", "schedule", "changes")
    )
    dug = schedule.merge(front[front["recommended"]]).set_index(["scenario", "joint"])["year"]
    for name in ("Strict", "Lenient"):
        old, new = dug["base"].to_dict(), dug[name].to_dict()
        expected = {
            joint: "added" if joint not in old else "dropped" if joint not in new else "moved"
            for joint in old | new
            if old.get(joint) != new.get(joint)
        }
        assert expected
        assert (
            changes[changes["scenario"] == name].set_index("joint")["change"].to_dict() == expected
        )
    assert pd.read_csv(tmp_path / "out/sweep.csv")["value"].tolist() == [100_000, 200_000]


def test_scenarios_recompute_only_what_they_change_even_without_a_cache(write_study):
    study = write_study(SCENARIOS + '[[scenario]]\nname = "Low"\npipe.pressure = "6 MPa"')
    stages = []
    decide.load(study).solve_scenarios(cache=False, progress=lambda stage, *_: stages.append(stage))
    computed = {stage for stage in stages if stage.startswith("Probabilities")}
    assert computed == {"Probabilities (base)", "Probabilities (Low)"}


def test_a_rerun_with_other_money_assesses_no_joint(write_study, monkeypatch):
    study = decide.load(write_study())
    digs = len(study.solve().digs())
    monkeypatch.setattr("reliability.evaluator._evaluate.assess_batch", None)
    assert len(study.vary("Dear", repair={"joint_cost": 3e5, "budget": 2e6}).solve().digs()) == digs


def test_a_sweep_may_reach_into_a_variable(write_study):
    sweep = decide.load(write_study()).sweep(
        "variables.depth_rate.mean", ["0.05 mm/yr", "0.9 mm/yr"]
    )
    assert [result.study.inputs.variables.depth_rate.cov for result in sweep.results] == [0.5, 0.5]
    slow, fast = sweep.to_frame()["digs"]
    assert slow < fast == 4


def test_a_joint_at_its_limit_is_marked(write_study):
    study = decide.load(write_study())
    table = study.assess().probabilities.set_index(["joint", "year"])
    limit = table["annual_burst"]["30", 5] * 1.001
    result = study.vary("At the limit", repair={"max_burst": limit}).solve()
    row = result.repairs.recheck.marked.set_index(["joint", "mode", "year"]).loc[("30", "burst", 5)]
    assert row["in_service"]
    assert (
        0
        < abs(row["fresh"] - row["probability"])
        < 4 * np.hypot(row["fresh_se"], row["probability_se"])
    )
    assert any(
        "within sampling error" in warning and "30" in warning for warning in result.warnings
    )


def test_deepest_first_spends_the_same_money_in_the_same_years():
    model = RepairModel(np.zeros((4, 3)), 0, joint_cost=[10, 10, 20, 10], mobilisation_cost=5)
    plan = deepest_first(model, np.array([20.0, 60, 40, 10]), np.array([20.0, 0, 30]))
    assert plan.tolist() == [2, 0, 2, 3]


@pytest.mark.long
def test_another_plan_can_be_exported(write_study, command, tmp_path):
    assert command("run", write_study(), "--out", tmp_path / "out", "--plan", 2).status == 0
    exported = pd.read_excel(tmp_path / "out/plan.xlsx", "Digs", engine="calamine")
    schedule = pd.read_csv(tmp_path / "out/schedule.csv").query("plan == 2")
    assert (
        exported[["Joint", "Year"]].to_numpy().tolist()
        == schedule[["joint", "year"]].to_numpy().tolist()
    )
    outcome = command("run", write_study(), "--out", tmp_path / "out", "--plan", 999)
    assert (outcome.status, "no plan 999" in outcome.error) == (2, True)


@pytest.mark.long
@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.stem)
def test_the_shipped_scripts_write_their_reports(script, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(script))
    assert len(list(tmp_path.glob("out/*/report.html"))) == 1


@pytest.mark.long
def test_the_shared_what_ifs(shared):
    comparison = decide.load(shared / "studies/what-if.toml").solve_scenarios()
    cost = comparison.summary().set_index("scenario")["cost"]
    assert cost["Pressure down 10 %"] < cost["base"] < cost["Budget cut"]
    poor = comparison["No money"]
    enough = poor.study.vary("Enough", repair={"budget": 500_000 + poor.infeasible.shortfall})
    assert not poor.feasible
    assert enough.solve().feasible
