"""What report.html says. All data is generated."""

import html
import re

import numpy as np
import pytest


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
    assert "Year 0 (at once) 1 dig $1,100 spent Year 2 1 dig $1,100 spent" in text
    assert "Leak 1 in 20 (5 %) 1 in 250 (0.4 %) 1 in 100" in text
    assert "Burst 1 in 250 (0.4 %) 1 in 2,000 (0.05 %) 1 in 1,000" in text
    # Unrepaired, A, B and C leak with 0.106, 0.0007 and 0.007; with the plan, 0, 0.0003 and 0.007.
    assert "Leaks 0.11 0.0073" in text
    assert "certify nothing" in text


def test_more_money_buys_a_safer_plan(given, written):
    text = words(written(given({"A": [(0.02, 0)], "B": [(0.005, 0)], "C": [(0.001, 0)]})))
    assert "1 recommended 1 1 in 200 0 2 +1,000 2 1 in 1,000 0" in text


def test_immediate_joints_dates_and_units(listed, written):
    folder = written(listed())
    assert "1 joint may fail at once Joint 20 (1 in" in words(folder, "summary")
    assert "The plan digs it in year 0" in words(folder, "summary")
    assert "Year 1 (by 28 Feb 2025)" in words(folder, "spend")
    assert "Distance (ft) Reason 20 ◆ 210.0 Immediate" in words(folder, "digs")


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
    assert "No dearer, safer plan" in text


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
    assert "Year 0 is short by 1,000" in text


def test_page_says_when_the_workbook_holds_another_plan(given, written):
    assert "plan.xlsx holds plan 2, not this one" in words(written(given(), plan=2), "digs")


def test_files_repeat_byte_for_byte(listed, written):
    first, second = written(listed(), folder="first"), written(listed(), folder="second")
    for name in ("report.html", "plan.xlsx"):
        assert (first / name).read_bytes() == (second / name).read_bytes()


@pytest.mark.parametrize(("joints", "horizon"), [(10_000, 3), (60, 30)])
def test_large_studies_stay_under_five_megabytes(given, written, joints, horizon):
    start = 10 ** np.random.default_rng(1).uniform(-7, -2, (joints, 1, 2))
    curves = start * np.linspace(1, 20, horizon)[:, None]
    folder = written(given({f"J{number}": curve for number, curve in enumerate(curves)}))
    overdue = (curves[:, -1] > [0.01, 0.001]).any(axis=1).sum()
    assert f"We recommend {overdue:,} digs" in words(folder, "summary")
    assert (folder / "report.html").stat().st_size < 5e6
