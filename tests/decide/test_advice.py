"""What speaks against a recommendation reaches the terminal, run.json and the report."""

import pickle
import subprocess
import sys

import pytest

import decide

RENEWALS = """format = 1
[reliability]
horizon = 40
[preventive]
threshold = {{ from = 0.85, to = 0.95 }}
policies = 3
action_cost = 700
failure_cost = {cost}
[[preventive.segment]]
life = {{ dist = "weibull", scale = {scale}, shape = {shape} }}
"""
REPAIRS = """format = 1
[reliability]
horizon = 1
[repair]
probabilities = "risk.csv"
joint_cost = 1000
recommend = "knee"
leak_cost = {cost}
"""
INSPECTIONS = """format = 1
[pipe]
diameter = "610 mm"
wall = "9 mm"
pressure = "5 MPa"
grade = "X52"
[variables]
depth_rate = {{ dist = "lognormal", mean = "0.4 mm/yr", cov = 0.3 }}
[[defect]]
depth = "3 mm"
length = "100 mm"
[reliability]
max_samples = 2000
[inspection]
horizon = 12
count = {{ from = 1, to = 2 }}
spacing = "equal"
histories = 1000
inspection_cost = {cost}
repair_cost = 100
failure_cost = 1000
"""
WIDE = "{ interval = [2000, 3000] }"
NOTHING, WIDEN = "Doing nothing is", "Widen the range"
STUDIES = {
    "renewals": (RENEWALS.format(cost=3000, scale=100, shape=0.8), NOTHING),
    "imprecise renewals": (RENEWALS.format(cost=WIDE, scale=100, shape=0.8), NOTHING),
    "range": (RENEWALS.format(cost=1e6, scale=20, shape=4), WIDEN),
    "imprecise range": (
        RENEWALS.format(cost="{ interval = [1e6, 2e6] }", scale=20, shape=4),
        WIDEN,
    ),
    "repairs": (REPAIRS.format(cost=3000), NOTHING),
    "imprecise repairs": (REPAIRS.format(cost=WIDE), NOTHING),
    "inspections": (INSPECTIONS.format(cost=3000), NOTHING),
    "imprecise inspections": (INSPECTIONS.format(cost=WIDE), NOTHING),
}


def written(name, folder):
    rows = "".join(f"J{n},1,{leak},0\n" for n, leak in enumerate((0.1, 3e-15, 2e-15, 1e-15)))
    (folder / "risk.csv").write_text(f"joint,year,annual_leak,annual_burst\n{rows}")
    (folder / "study.toml").write_text(STUDIES[name][0])
    return folder / "study.toml"


@pytest.mark.long
@pytest.mark.parametrize("name", STUDIES)
def test_each_question_warns_and_its_result_pickles(name, tmp_path):
    result = decide.load(written(name, tmp_path)).solve(jobs=1)
    assert STUDIES[name][1] in " ".join(result.warnings)
    assert pickle.loads(pickle.dumps(result)).warnings == result.warnings


@pytest.mark.long
@pytest.mark.parametrize("name", ["range", "repairs"])
def test_a_run_shows_the_warning_everywhere(name, tmp_path):
    out, words = tmp_path / "out", STUDIES[name][1]
    command = [sys.executable, "-m", "decide", "run", written(name, tmp_path), "--out", out]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    assert run.stdout.count(words) == 1
    assert words not in run.stderr
    assert words in (out / "run.json").read_text("utf-8")
    # Under the recommendation, and among the warnings.
    assert (out / "report.html").read_text("utf-8").count(words) == 2
