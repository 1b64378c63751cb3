import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from runs import simulate_runs

import decide
from decide._words import name_some

EXAMPLE = Path(__file__).parents[2] / "studies/learning"
LAST = 'file = "listing.csv"'
VARIABLES = """
[variables]
depth = { dist = "normal", bias = 1.0, sd = "7.8 %wall" }
model_error = { dist = "gumbel", mean = 1.3, cov = 0.25 }
depth_rate = { dist = "weibull", mean = "0.4 mm/yr", cov = 0.5 }
[reliability]
max_samples = 50_000
"""
EARLIER = """
[[earlier]]
file = "generated_run_1.csv"
date = 2015-01-01
[[earlier]]
file = "generated_run_0.csv"
date = 2008-01-01
"""


@pytest.fixture
def learning(write_study, tmp_path):
    """Writes a study of three generated runs, and returns its path and their truth."""

    def write(added="", features=120, replacing=None):
        runs = simulate_runs(
            tmp_path, years=(0, 7, 14), features=features, depth_scatter_pct=7.8, rate_pct_yr=1.5
        )
        last = {LAST: 'file = "generated_run_2.csv"\ndate = 2022-01-01', 'wall = "8 mm"\n': ""}
        return write_study(VARIABLES + EARLIER + added, last | (replacing or {})), runs

    return write


@pytest.mark.long
def test_rates_are_learned_from_the_files_of_generated_runs(learning):
    study, runs = learning(features=900)
    result = decide.load(study).assess()
    growth, rates = result.growth, runs.truth[-1]["rate_mm_yr"]
    for run in (0, 1):
        known = runs.true_rows(run) >= 0
        assert (result.learned.matching.partners[:, run] == runs.true_rows(run))[
            known
        ].mean() >= 0.98
    assert (
        0.85
        <= rates.between(growth["depth_rate_mm_yr_p05"], growth["depth_rate_mm_yr_p95"]).mean()
        <= 0.95
    )
    differenced = np.diff(result.learned.matching.depths[:, 1:]).ravel() / 7 / 10
    errors = pd.DataFrame(
        {"ours": growth["depth_rate_mm_yr"] - rates, "theirs": differenced - rates}
    )
    ours, theirs = (errors.dropna() ** 2).mean() ** 0.5
    assert ours <= theirs / 2


@pytest.mark.long
def test_the_plan_is_compared_with_that_of_the_assumed_rate(learning, command, tmp_path):
    study, _ = learning()
    assert command("run", study, "--out", tmp_path / "out").status == 0
    changes, schedule = (
        pd.read_csv(tmp_path / f"out/{n}.csv") for n in ("learned_digs", "schedule")
    )
    assert "Learned growth" in (tmp_path / "out/report.html").read_text()
    study.write_text(study.read_text().replace(EARLIER, ""))
    assumed = set(decide.load(study).solve().digs()["joint"].astype(int))
    learned = set(schedule["joint"][schedule["plan"] == 1])
    assert set(changes["joint"][changes["change"] == "dropped"]) == assumed - learned != set()
    assert set(changes["joint"][changes["change"] == "added"]) == learned - assumed


@pytest.mark.long
def test_digs_take_a_tools_bias_out_of_the_rates(learning, tmp_path):
    study, runs = learning('[learn]\ndigs = { file = "digs.csv" }', features=300)
    last = pd.read_csv(runs.files[-1], dtype={"joint": str})
    last.assign(**{"depth [%]": (last["depth [%]"] + 10).clip(upper=99)}).to_csv(
        runs.files[-1], index=False
    )
    random = np.random.default_rng(0)
    field = random.uniform(15, 60, 400)
    read = {
        f"{n} [%]": field + bias + random.normal(0, 7.8, 400)
        for n, bias in {2008: 0, 2015: 0, 2022: 10}.items()
    }
    pd.DataFrame({"field [%]": field, **read}).clip(1).to_csv(tmp_path / "digs.csv", index=False)
    result = decide.load(study).assess()
    assert result.check.assumptions["Digs"] == "digs.csv"
    assert result.check.assumptions["Listing of run 2008"] == runs.files[0].name
    true = runs.truth[-1]["rate_mm_yr"].mean()
    assert result.growth["depth_rate_mm_yr"].mean() == pytest.approx(
        true, rel=0.15
    )  # else 1.5 times
    result.report(tmp_path / "out")
    assert pd.read_csv(tmp_path / "out/calibration.csv")["run"].tolist() == [2008, 2015, 2022]


@pytest.mark.long
def test_a_fit_that_has_not_converged_says_so_in_the_report(learning, command, tmp_path):
    outcome = command("run", learning("[learn]\nmax_sweeps = 200")[0], "--out", tmp_path / "out")
    assert "has not converged" in outcome.out + outcome.error
    assert "do not rely on these rates" in (tmp_path / "out/report.html").read_text()


@pytest.mark.long
def test_intervals_and_inspections_use_what_was_learned(learning):
    asked = "[inspection]\ntimes = [[3]]\ninspection_cost = 1e4\nfailure_cost = 1e6\nplan = 'none'"
    study = decide.load(learning(asked, features=30)[0])
    precise = study.solve()
    errors = {"interval": [1.3, 1.3]}
    bounded = study.with_value("variables.model_error.mean", errors).assess()
    assert (
        bounded.probabilities["leak_hi"].tolist() == study.assess().probabilities["leak"].tolist()
    )
    last = precise.probabilities.query("year == 5")
    unrepaired = precise.inspection.solution.baselines.to_frame()["failure_probability"][0]
    assert unrepaired == pytest.approx(1 - (1 - last["leak"] - last["burst"]).prod(), rel=0.2)


@pytest.mark.parametrize(
    ("replacing", "words"),
    [
        ({"\ndate = 2022-01-01": ""}, "has no date"),
        ({"2022-01-01": "2014-01-01"}, "is the last run"),
        ({"2008-01-01": "2008-01-01\nsizing.slope = 1.1"}, "has no scatter"),
        ({"generated_run_0": "absent"}, "absent.csv"),
        ({'"0.4 mm/yr"': '{ interval = ["0.1 mm/yr", "0.4 mm/yr"] }'}, "takes the place"),
        ({'depth = { dist = "normal", bias = 1.0, sd = "7.8 %wall" }': ""}, "scatter is not known"),
    ],
)
def test_faults_name_their_cause(learning, command, replacing, words):
    study, _ = learning(features=20)
    ((old, new),) = replacing.items()
    study.write_text(study.read_text().replace(old, new))
    outcome = command("check", study)
    assert outcome.status == 2
    assert words in outcome.error


@pytest.mark.long
def test_the_shared_study_runs(shared, command, tmp_path):
    assert command("run", shared / "studies/learned.toml", "--out", tmp_path).status == 0
    growth, front = (pd.read_csv(tmp_path / f"{name}.csv") for name in ("growth", "front"))
    assert len(growth) == 2624
    assert set(growth["runs"]) == {1, 2, 3}
    assert (growth["depth_rate_mm_yr_p05"] >= 0).all()
    assert (front["gap"] <= 1e-3).all()
    assert "has converged" in (tmp_path / "report.html").read_text()


@pytest.fixture
def planted(write_study, tmp_path):
    """A line of slow features with others planted on it, each as its place and three readings."""

    def solve(features, cluster="none"):
        random = np.random.default_rng(0)
        slow = random.uniform(14, 28, (80, 1)) + np.array([0, 2, 4]) + random.normal(0, 3, (80, 3))
        table = np.vstack([np.column_stack([random.uniform(0, 480, 80), slow]), features])
        for run in range(3):
            rows = pd.DataFrame({"distance [m]": table[:, 0], "depth [%]": table[:, run + 1]})
            rows = rows.assign(joint=(table[:, 0] // 12).astype(int), **{"length [mm]": 25})
            rows.dropna().round(3).to_csv(tmp_path / f"generated_run_{run}.csv", index=False)
        last = f'file = "generated_run_2.csv"\ndate = 2022-01-01\ncluster = "{cluster}"'
        study = write_study(VARIABLES.replace("7.8 %", "3 %") + EARLIER, {LAST: last})
        return decide.load(study).solve()

    return solve


@pytest.mark.long
@pytest.mark.parametrize("readings", [[np.nan, np.nan, 58], [20, 21, 62]])
def test_a_deep_feature_that_is_new_or_has_quickened_is_dug(planted, readings):
    result = planted([[245, *readings]])
    own = result.growth.nlargest(1, "reported_pct")
    assert own["joint"].tolist() == result.digs()["joint"].tolist() == ["20"]
    before = 10 if np.isnan(readings[1]) else readings[1]
    assert own["depth_rate_mm_yr"].item() == pytest.approx(
        (readings[2] - before) * 0.08 / 7, rel=0.1
    )
    named = any("own last two readings: 20." in warning for warning in result.warnings)
    assert named == own["misfit"].item()


@pytest.mark.long
def test_a_cluster_grows_as_its_worst_member(planted):
    result = planted([[245, 58, 58, 58], [245.06, 12, 14, 56]], cluster="6t")
    assert result.growth["depth_rate_mm_yr"].max() > 0.4
    assert "20" in result.digs()["joint"].tolist()


def test_a_run_given_twice_is_refused(learning, command):
    study, _ = learning(features=40)
    study.write_text(study.read_text().replace("generated_run_1", "generated_run_2"))
    assert "nearly all those of run 2022" in command("check", study).error


def test_the_example_is_what_its_script_generates(tmp_path):
    runpy.run_path(EXAMPLE / "generate_runs.py")["write_runs"](tmp_path)
    for name in ("2010.csv", "2018.csv", "2026.csv"):
        assert (tmp_path / name).read_text() == (EXAMPLE / name).read_text()
    assert "Run 2010" in decide.load(EXAMPLE / "study.toml").check().assumptions


@pytest.mark.long
def test_joints_near_a_limit_by_learned_growth_are_named():
    result = decide.load(EXAMPLE / "study.toml").solve()
    table = result.probabilities
    dug_in = table["joint"].map(result.repairs.digs().set_index("joint")["year"]).fillna(np.inf)
    left = table[(table["year"] > 0) & (table["year"] <= dug_in)]
    near = left.query("annual_leak > 0.005 or annual_burst > 0.0005")["joint"].unique()
    [warning] = [text for text in result.warnings if "error of the learned growth" in text]
    assert warning.endswith(f"{name_some(near)}.")
