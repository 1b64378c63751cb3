"""Threshold maintenance from a study file to its result files. The segments are made up."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import decide
from decide import InputError, plots

EXAMPLE = Path(__file__).resolve().parents[2] / "studies" / "preventive" / "pesinis.toml"
WEIBULL = '{ dist = "weibull", scale = 70, shape = 5 }'
TABLE = "age [years],reliability [%]\n0,100\n20,100\n30,99\n40,95\n50,85\n60,65\n100,0\n"
RECORDS = "Age;Failures;Exposure [segment-years]\n" + "".join(
    f"{age};{8 * max(age - 9, 0)};10000\n" for age in range(40)
)
REST = """
[[preventive.segment]]
name = "Casing"
maintained = false
life = { dist = "weibull", scale = 400, shape = 2 }
"""
CORRODING = """{ new_defects = { rate = 0.1, length = "20 mm" }, wall = "10 mm", \
depth_rate = { dist = "weibull", mean = "0.2 mm/yr", cov = 1 } }"""


@pytest.fixture
def write(tmp_path):
    def write(keys="threshold = 0.9", life=WEIBULL, added="", table=TABLE):
        (tmp_path / "life.csv").write_text(table)
        (tmp_path / "study.toml").write_text(
            "format = 1\n[reliability]\nhorizon = 100\n"
            f"[preventive]\naction_cost = 1000\ndiscount_rate = 0.05\n{keys}\n"
            f'[[preventive.segment]]\nname = "Pipe"\ncount = 3\nlife = {life}\n{added}'
        )
        return tmp_path / "study.toml"

    return write


def test_one_threshold_prices_one_policy(write, command, tmp_path):
    assert command("run", write(), "--out", tmp_path / "out").status == 0
    times = np.array([35.8269, 38.8533, 44.6277, 74.8886, 80.1680, 89.2248])
    (policy,) = pd.read_csv(tmp_path / "out/preventive.csv").to_dict("records")
    assert (policy["threshold"], policy["actions"]) == (0.9, 6)
    assert policy["cost"] == pytest.approx((1000 / 1.05**times).sum(), rel=1e-5)
    assert policy["reliability"] == pytest.approx(0.649423, abs=1e-6)
    actions = pd.read_csv(tmp_path / "out/actions.csv")
    assert actions["time"].to_numpy() == pytest.approx(times, abs=1e-4)
    assert actions["segment"].tolist() == ["Pipe 1", "Pipe 2", "Pipe 3"] * 2
    (fixed,) = pd.read_csv(tmp_path / "out/fixed_interval.csv").to_dict("records")
    spells = np.array([1, 3, 3, 2, 3, 2, 3, 3, 1]) * 100 / 7
    assert fixed["reliability"] == pytest.approx(np.exp(-((spells / 70) ** 5).sum()))
    assert json.loads((tmp_path / "out/run.json").read_text())["preventive"]["actions"] == 6
    assert "6 actions, the first in year 35.8" in (tmp_path / "out/report.html").read_text("utf-8")


def test_the_shared_study_runs(shared, command, tmp_path):
    assert command("run", shared / "studies/preventive.toml", "--out", tmp_path).status == 0
    policies, actions = (pd.read_csv(tmp_path / f"{n}.csv") for n in ("preventive", "actions"))
    costs = (125_000 / 1.05 ** actions["time"]).groupby(actions["policy"]).sum()
    assert policies["cost"].to_numpy() == pytest.approx(costs.to_numpy())
    first = actions.groupby("policy")["time"].first().to_numpy()
    at_first = np.exp(-3 * (first / 70) ** 4 - (first / 50) ** 3)
    assert policies["threshold"].to_numpy() == pytest.approx(at_first)
    assert policies["reliability"].is_monotonic_increasing
    assert policies["recommended"].sum() == 1 < len(policies)


@pytest.mark.parametrize(
    ("life", "same"),
    [
        ('{ dist = "exponential", mean = 900 }', stats.expon(scale=900)),
        ('{ dist = "gamma", mean = 80, cov = 0.5 }', stats.gamma(4, scale=20)),
        ('{ dist = "gamma", mean = 90, sd = 40, shift = 10 }', stats.gamma(4, 10, 20)),
        ('{ dist = "uniform", low = 20, high = 90 }', stats.uniform(20, 70)),
        ('{ dist = "normal", mean = 60, sd = 30 }', stats.truncnorm(-2, np.inf, 60, 30)),
        ('{ dist = "inverse-gaussian", mean = 80, cov = 0.5 }', stats.invgauss(0.25, scale=320)),
        ("{ ages = [0, 20, 90], reliability = [1, 1, 0] }", stats.uniform(20, 70)),
        ("{ hazard = 0.001 }", stats.expon(scale=1000)),
        (
            "{ hazard = 0, wear_out_age = 9, wear_out_factor = 8e-4, wear_out_exponent = 1 }",
            stats.weibull_min(2, 9, 50),
        ),
    ],
)
def test_each_kind_of_life_times_its_first_action(write, life, same):
    result = decide.load(write(life=life)).solve()
    assert result.preventive.plan().times[0] == pytest.approx(same.isf(0.9 ** (1 / 3)))
    assert any("cut off at age 0" in text for text in result.warnings) == ('"normal' in life)


def test_a_life_from_a_file(write):
    study = decide.load(write(life='{ file = "life.csv" }'))
    assert study.solve().preventive.best["reliability"] == pytest.approx(0.654383, abs=1e-6)
    assert study.files[-1].name == "life.csv"


def test_a_life_from_failure_records(write):
    study = decide.load(write(life='{ file = "life.csv", wear_out_age = 9 }', table=RECORDS))
    result = study.solve()
    same = stats.weibull_min(2, 9, 50)
    assert result.preventive.plan().times[0] == pytest.approx(same.isf(0.9 ** (1 / 3)))
    assert any("end at age 39" in text for text in result.warnings)


@pytest.mark.long
def test_example_3_6_as_a_study():
    answer = decide.load(EXAMPLE).solve().preventive
    assert (round(answer.plan().times[0]), answer.best["actions"]) == (37, 6)
    assert abs(answer.best["reliability"] - 0.6523) < 3 * answer.best["reliability_se"] < 0.02
    assert "sampling error" in answer.detail


@pytest.mark.long
def test_a_corroding_segment_has_its_own_wall_and_rate(write):
    pipe = '[pipe]\ndiameter = "500 mm"\npressure = "0.1 MPa"\ngrade = "X52"\n[variables]\n'
    study = decide.load(write(life=CORRODING, added=pipe))
    first = study.solve().preventive.plan().times[0]
    ages = np.linspace(1e-9, first, 10_001)
    hazard = 3 * 0.1 * np.trapezoid(np.exp(-8 / 0.2 / ages), ages)
    assert hazard == pytest.approx(-np.log(0.9), rel=0.05)
    rough = study.vary("Rough", reliability={"method": "mc", "max_samples": 1000}).solve()
    assert any("Sampling error is over" in warning for warning in rough.warnings)


def test_segment_costs_and_a_stated_interval(write):
    keys = "threshold = 0.9\nrenewals = 3\nsegment_cost = 100\nfixed_interval = 40"
    answer = decide.load(write(keys)).solve().preventive
    interval = 70 * (-np.log(0.9) / 3) ** 0.2
    assert answer.best["cost"] == pytest.approx(1300 * (1.05**-interval + 1.05 ** (-2 * interval)))
    assert answer.actions["action"].tolist() == [1, 1, 1, 2, 2, 2]
    assert answer.fixed_intervals["lowest"][0] == pytest.approx(np.exp(-3 * (40 / 70) ** 5))


def test_it_is_said_when_a_fixed_interval_does_better(write):
    study = decide.load(write("threshold = 0.9\nrenewals = 3"))
    answer = study.vary("Undiscounted", preventive={"discount_rate": 0}).solve().preventive
    even = np.exp(-9 * (100 / 3 / 70) ** 5)
    assert f"every 33.3 years costs no more, and reaches {even:.3f}" in answer.detail
    assert "costs no more" not in study.solve().preventive.detail


def test_a_threshold_that_cannot_be_held_exits_with_3(write, command, tmp_path):
    scenario = '[[scenario]]\nname = "Lower"\npreventive.threshold = { from = 0.9, to = 0.95 }'
    study = write("threshold = 0.95", added=REST + scenario)
    outcome = command("run", study, "--out", tmp_path / "out")
    assert outcome.status == 3
    assert "(Casing) falls to a reliability of 0.939413" in outcome.error
    assert "The highest that can be held is 0.9394." in outcome.error
    assert "Only part of the range" in outcome.out
    assert set(pd.read_csv(tmp_path / "out/preventive.csv")["scenario"]) == {"Lower"}
    assert "cannot be held" in (tmp_path / "out/report.html").read_text("utf-8")


def test_an_overall_reliability_out_of_reach_gives_the_nearest_miss(write, tmp_path):
    result = decide.load(write("threshold = 0.9\nmin_reliability = 0.9")).solve()
    assert "reaches 0.649" in result.cause
    assert not result.preventive.policies["recommended"].any()
    assert "Nearest miss" in result.report(tmp_path / "out").read_text("utf-8")


def test_a_threshold_that_is_never_reached_needs_no_action(write, tmp_path):
    result = decide.load(write(life='{ dist = "exponential", mean = 1e5 }')).solve()
    assert result.preventive.best[["actions", "cost"]].tolist() == [0, 0]
    assert "No renewal is needed" in result.report(tmp_path / "out").read_text("utf-8")


def test_the_plots_show_the_policy(write):
    result = decide.load(write()).solve()
    teeth, overall, _ = plots.saw_tooth(result).axes[0].lines
    assert teeth.get_ydata().min() == pytest.approx(0.9)
    assert overall.get_ydata()[-1] == pytest.approx(0.649423, abs=1e-6)
    policies = plots.preventive_front(result).axes[0].lines[0]
    assert policies.get_ydata() == pytest.approx([0.649423], abs=1e-6)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"keys": "threshold = 90"}, "threshold: 90 is out of range.*as 0.9"),
        ({"keys": "threshold = 1.0"}, "cannot be held"),
        ({"keys": 'threshold = 0.9\norder = "wrst"'}, "Did you mean 'worst'"),
        ({"keys": "threshold = 0.9\nrenewals = 4"}, "renewals: Only 3 segments"),
        ({"keys": 'threshold = 0.9\nrecommend = "least-total-cost"'}, "Add failure_cost"),
        ({"life": '{ dist = "weibull", scale = 70 }'}, "entry 1.life.*scale and shape"),
        ({"life": '{ dist = "weibull", scal = 70, shape = 2 }'}, "Did you mean 'scale'"),
        ({"life": '{ dist = "gamma", mean = 9, cov = 0 }'}, "sd above 0"),
        ({"life": '{ dist = "exponential", mean = 9, file = "x" }'}, "takes no 'file'"),
        ({"life": "{}"}, "This is no life"),
        ({"life": "{ ages = [0, 50], reliability = [1, 0.5] }"}, "ends at age 50. Extend it"),
        ({"life": '{ file = "none.csv" }'}, "There is no file"),
        ({"life": '{ file = "life.csv" }', "table": TABLE.replace(",85", ",96")}, "row 6.*rises"),
        ({"life": '{ file = "life.csv" }', "table": TABLE.replace("years", "days")}, "in years"),
        ({"life": '{ file = "life.csv" }', "table": RECORDS}, "need a wear_out_age"),
        ({"life": '{ file = "life.csv", wear_out_age = 38 }', "table": RECORDS}, "3 after it"),
        (
            {
                "life": '{ file = "life.csv", wear_out_age = 9 }',
                "table": RECORDS.replace(";8;", ";;"),
            },
            "row 12.*blank",
        ),
        (
            {
                "life": '{ file = "life.csv", wear_out_age = 9 }',
                "table": RECORDS.replace("segment", "1000 km"),
            },
            "multiplier",
        ),
        ({"life": "{ hazard = 0.001, wear_out_age = 9 }"}, "wear-out is incomplete"),
        ({"life": CORRODING}, r"\[pipe\]"),
        ({"added": REST.replace("Casing", "Pipe 2")}, "Two segments have the name 'Pipe 2'"),
        ({"added": "maintained = false"}, "no segment to maintain"),
    ],
)
def test_check_catches_wrong_input(write, changes, message):
    with pytest.raises(InputError, match=message):
        decide.load(write(**changes)).check()
