"""What report.html says. All data is generated."""

import html
import re

import numpy as np
import pytest

import decide
from decide.report._verdict import against_plan, gap_in_words


def words(folder, section=None):
    page = (folder / "report.html").read_text(encoding="utf-8")
    if section:
        page = re.search(f'<section id="{section}">(.*?)</section>', page, re.S)[1]
    page = re.sub(r"<(script|style)\b.*?</\1>|</?(b|a|span)\b[^>]*>", "", page, flags=re.S)
    text = " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())
    assert not re.search(r"\b(nan|inf|None(?!\.| of))\b", text)
    return text


def test_summary_gives_the_plan_and_the_risk_it_leaves(given, written):
    text = words(written(given(top='currency = "$"')), "summary")
    # 1,100 now, and 1,100 / 1.25^2 = 704 in year 2.
    assert "We recommend 2 digs, at a present cost of $1,804" in text
    assert "the cheapest plan that meets every limit and budget" in text
    assert "Year 0 (at once) 1 dig $1,100 Year 2 1 dig $1,100" in text
    assert "Limit on the yearly chance 1 in 100 1 in 1,000" in text
    # Unrepaired, A, B and C fail with 0.106, 0.0054 and 0.007; with the plan, 0, 0.001 and 0.007.
    assert "Recommended plan 2 $1,804 1 in 250 1 in 2,000 0.008 0" in text
    assert "Doing nothing 0 $0 1 in 20 1 in 250 0.12 2" in text
    assert "spends $1,804 less, leaves 2 joints over a limit and is riskier on every" in text
    assert "certify nothing" in text


def test_more_money_buys_a_safer_plan(given, written):
    text = words(written(given({"A": [(0.02, 0)], "B": [(0.005, 0)], "C": [(0.001, 0)]})))
    assert "Plan 2: +1,000 2 2,100 1 in 1,000 0 0.001 0" in text


def test_immediate_joints_dates_and_units(listed, written):
    folder = written(listed())
    assert "1 joint may fail at once. Joint 20 (1 in" in words(folder, "summary")
    assert "The plan digs it in year 0" in words(folder, "summary")
    assert "Year 1 (by 28 Feb 2025)" in words(folder, "spend")
    assert "Distance (ft) Leak Burst ERF FPR Reason 20 ◆ 210.0" in words(folder, "digs")


@pytest.mark.long
def test_an_immediate_joint_that_is_left_in_the_ground_is_pointed_out(listed, written):
    repair = {"immediate": "flag", "max_leak": 1, "max_burst": 1, "recommend": "cheapest"}
    text = words(written(listed(repair=repair)), "summary")
    assert "We recommend no digs" in text
    assert "The plan does not dig 1 of these in year 0" in text


def test_assessment_only(listed, written):
    folder = written(listed(repair=None))
    assert "Assessment only" in words(folder, "summary")
    assert "20 ◆ immediate 200.0" in words(folder, "joints")
    assert not (folder / "plan.xlsx").exists()


def test_infeasible_base_says_which_year_is_short(given, written):
    folder = written(given(budget=[400, 5000, 5000]))
    assert "Year 0 (at once) is short by 700, on a budget of 400." in words(folder, "summary")
    assert "We recommend" not in words(folder)
    assert not (folder / "plan.xlsx").exists()


def test_no_corrosion(listed, written):
    listing = "joint,distance [m],type,depth [%],length [mm]\n10,0,Girth weld,,\n10,3,Dent,2,40\n"
    text = words(written(listed(listing)))
    assert "There is nothing to repair" in text
    assert "Dents: 1" in text


def test_joints_without_distances(listed, written):
    study = listed().vary("base", listing=None, defect=[{"depth": "78 %", "length": "250 mm"}])
    assert "Joints, in the order given" in words(written(study), "line")


def test_one_plan_with_no_digs_and_no_risk(given, written):
    text = words(written(given({"A": [(0, 0)]})))
    assert "We recommend no digs in the 1 year studied" in text
    assert "The search gave one plan" in text
    assert "no dearer, safer plan" in text


@pytest.mark.long
def test_scenarios_side_by_side(given, written):
    base = given()
    others = {
        "Strict": {"max_leak": 0.003, "max_burst": 0.0003},
        "Poor": {"budget": [100, 5000, 5000]},
    }
    folder = written(base, *(base.vary(name, repair=keys) for name, keys in others.items()))
    text = words(folder, "scenarios")
    # Strict digs A now, B in year 1 and C in year 2: 1,100 + 880 + 704.
    assert "2,684 880 more 3 (1 added, 1 moved)" in text
    assert "Added in year 2: C. Moved from year 2 to year 1: B." in text
    assert "Year 0 (at once) is short by 1,000" in text


def test_a_simpler_strategy_gets_credit_where_it_is_better():
    plan = {"cost": 100, "max_leak": 0.01, "max_burst": 0.001}
    other = {"cost": 100, "max_leak": 0.002, "max_burst": 0.02, "joints_over_limit": 3}
    assert against_plan(other, plan, ["max_leak", "max_burst"], "") == (
        "leaves 3 joints over a limit and is riskier on worst burst. "
        "It beats the plan on worst leak."
    )


def test_a_gap_is_stated():
    assert "within 1.4 % of the proven lower bound" in gap_in_words(0.0141)
    assert "No useful bound" in gap_in_words(float("inf"))


@pytest.mark.long
def test_rules_are_named_with_their_standing(listed, written):
    text = words(written(listed()), "summary")
    assert "(49 CFR 192.933, only to compare with: the study names no rules)" in text
    assert "Checked again with fresh random numbers" in text
    text = words(written(listed(repair={"rules": "49 CFR 192.714"})), "summary")
    assert "by the rules alone (49 CFR 192.714)" in text


@pytest.mark.long
def test_a_joint_at_its_limit_is_marked(listed, written):
    study = listed(reliability={"method": "is"})
    limit = float(study.solve(jobs=1).assessment.curve("annual_burst")[0, 1:].max())
    folder = written(study.vary("base", repair={"max_burst": limit}))
    assert "within sampling error of a limit" in words(folder, "summary")
    assert "10 ≈ near a limit" in words(folder, "joints")
    assert "Near a limit" in words(folder, "line")


@pytest.mark.long
def test_more_money_follows_the_objectives(given, written):
    risks = {"A": [(0.02, 0)], "B": [(0.005, 0)], "C": [(0, 0.0005)]}
    study = given(risks, objectives=["cost", "failure_cost"], leak_cost=100, burst_cost=1e6)
    folder = written(study.vary("base", repair={"discount_rate": 0, "recommend": "cheapest"}))
    # C's burst is the dearer risk, so the next dig leaves only B's 0.005 * 100.
    assert "Plan 2: +1,000 2 2,100 1 in 200 0 0.005 0.50" in words(folder, "summary")
    assert "Expected cost of failures" in words(folder, "front")


@pytest.mark.long
def test_limits_by_joint_and_currency(given, written):
    folder = written(given(top='currency = "CAD"', joint=[{"name": "C", "max_leak": 0.002}]))
    assert "1 in 500 to 1 in 100, by joint" in words(folder, "summary")
    assert "Cost of a joint (CAD) 1,000" in words(folder, "basis")


@pytest.mark.parametrize(
    ("repair", "text"),
    [
        ({"max_digs": [0, 5, 5]}, "within the cap on digs A plan would take 1 dig over the cap."),
        ({"barred": [0]}, "keep 1 joint from being dug in time. Allow an earlier dig of: A."),
    ],
)
def test_obstacles_other_than_money(given, written, repair, text):
    summary = words(written(given(**repair)), "summary")
    assert text in summary
    assert "budget" not in summary


def test_a_sweep_says_what_each_step_buys(given, tmp_path):
    study = given({"A": [(0.02, 0)], "B": [(0.005, 0)], "C": [(0.001, 0)]})
    sweep = study.sweep("repair.budget", [500, 1100, 2100], jobs=1)
    decide.compare([study.solve(jobs=1)], [sweep]).report(tmp_path / "out")
    text = words(tmp_path / "out", "sweeps")
    assert "A plan would take 600 more budget" in text
    assert "1,100 1,100 1 dig 1 in 200 0 A plan becomes possible." in text
    assert "costs the same. Worst leak within reach: down from 1 in 200 to 1 in 1,000." in text


def test_a_sweep_without_plans_gives_the_risk_without_repair(listed, tmp_path):
    study = listed(repair=None)
    sweep = study.sweep("pipe.pressure", ["1000 psi", "50 bar"], jobs=1)
    decide.compare([study.solve(jobs=1)], [sweep]).report(tmp_path / "out")
    text = words(tmp_path / "out", "sweeps")
    assert "pipe.pressure (psi)" in text
    assert "Worst burst: down from" in text


def test_page_says_when_the_workbook_holds_another_plan(given, written):
    assert "plan.xlsx holds plan 2, not this one" in words(written(given(), plan=2), "digs")


@pytest.mark.long
def test_files_repeat_byte_for_byte(listed, written):
    first, second = written(listed(), folder="first"), written(listed(), folder="second")
    for name in ("report.html", "plan.xlsx"):
        assert (first / name).read_bytes() == (second / name).read_bytes()


@pytest.mark.long
@pytest.mark.parametrize(("joints", "horizon"), [(10_000, 3), (60, 30)])
def test_large_studies_stay_under_five_megabytes(given, written, joints, horizon):
    start = 10 ** np.random.default_rng(1).uniform(-7, -2, (joints, 1, 2))
    curves = start * np.linspace(1, 20, horizon)[:, None]
    folder = written(given({f"J{number}": curve for number, curve in enumerate(curves)}))
    overdue = (curves[:, -1] > [0.01, 0.001]).any(axis=1).sum()
    assert f"We recommend {overdue:,} digs" in words(folder, "summary")
    assert (folder / "report.html").stat().st_size < 5e6
