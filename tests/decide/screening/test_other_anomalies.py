"""Digs for metal loss that is not corrosion."""

import pandas as pd
import pytest

import decide

RULES = 'rules = "49 CFR 192.933"\n'
PIT = {"depth": 10, "length": 5, "downstream": 5}
MILL = PIT | {"kind": "metal loss-manufacturing anomaly", "depth": 85}


def test_the_listing_keeps_them_in_one_table(study):
    kinds = {
        "metal loss manufacturing": "mill",
        "girth weld anomaly": "weld",
        "gouge near dent": "gouge",
        "grinding": "other",
        "dent": "dent",
        "dent / gouge": "dent",
        "crack": "crack",
        "lamination": "lamination",
        "XQ": "unknown",
    }
    valve = {"kind": "valve"}
    line = study("", PIT, *(PIT | {"kind": label} for label in kinds), valve)
    rows = {"feature": ["metal loss"]}
    others = decide.read_listing(line.inputs.listing.file, rows=rows).other_anomalies
    assert dict(zip(others["label"], others["kind"], strict=True)) == kinds
    assert others["row"].tolist() == list(range(3, 12))
    assert others["depth_pct"].isna().tolist() == (others["kind"] == "dent").tolist()


def test_any_deep_metal_loss_is_dug_but_no_dent_and_nothing_grows(study):
    labels = ("mill anomaly", "girth weld anomaly", "gouge", "grinding", "dent", "lamination")
    rows = *(MILL | {"kind": label} for label in labels), MILL | {"depth": 80}, PIT
    result = study(RULES, *rows, rate=0.5).solve()
    digs = result.digs()
    assert digs["kind"].tolist() == ["mill", "weld", "gouge", "other"]
    assert digs["year"].tolist() == [0] * 4
    assert digs[["leak", "burst"]].isna().all(axis=None)
    assert set(result.probabilities["joint"]) == {"8"}
    assert result.repairs.baselines.set_index("strategy")["digs"]["rules"] == 4


def test_its_failure_pressure_counts(study):
    long = {"kind": "mill anomaly", "depth": 25}  # 1.8 (1 - 0.85 * 0.25) = 1.42
    (dig,) = study(RULES + "location_class = 3", long).solve().digs().itertuples()
    assert (dig.year, dig.rule_fpr) == (1, pytest.approx(1.4175, rel=1e-3))


def test_it_governs_a_corroded_joint_and_takes_the_rules_of_its_own_stretch(study):
    stretch = f'[[repair.stretch]]\nfrom = "104 m"\nto = "1 km"\n{RULES}'
    (dig,) = study(stretch, PIT, MILL | {"joint": 1, "distance": 105}).solve().digs().itertuples()
    assert (dig.joint, dig.row, dig.depth_pct) == ("1", 3, 85)
    assert dig.reason.endswith("mill anomaly at 105.0 m, 85 % deep, 5 mm long")


def test_its_joint_takes_terms_by_name(study):
    terms = "[[repair.joint]]\nname = 1\ncost = 7\n[[repair.joint]]\nname = 2\ncommitted = 3"
    digs = study(RULES + terms, MILL, MILL | {"depth": 20}, MILL | {"depth": 20}).solve().digs()
    assert digs[["joint", "year", "cost"]].to_numpy().tolist() == [["1", 0, 7], ["2", 3, 1]]


def test_one_without_a_joint_is_not_given_its_neighbours(study):
    digs = study(RULES, PIT | {"joint": "A"}, MILL | {"joint": None}).solve().digs()
    assert digs["joint"].tolist() == ["at row 3"]


def test_one_under_a_sleeve_is_dug_only_if_those_are_kept(study):
    start, end = ({"kind": f"sleeve {edge}", "joint": 2} for edge in ("start", "end"))
    line = study(RULES, start | {"distance": 199}, MILL, end | {"distance": 201})
    assert line.solve().digs().empty
    assert len(line.vary("Kept", listing={"repaired": "keep"}).solve().digs()) == 1


def test_it_draws_on_the_budget(study):
    result = study(RULES + "budget = 1", MILL, MILL, PIT).solve()
    assert result.infeasible.shortfall.sum() == pytest.approx(1)


def test_imprecise_inputs_say_whether_its_dig_is_needed(study):
    long = {"kind": "mill anomaly", "depth": 25}  # 1.42 at 10 MPa, and 1.57 at 9 MPa
    line = study(RULES + "location_class = 3", MILL, long, PIT)
    digs = line.vary("Range", pipe={"pressure": {"interval": ["9 MPa", "10 MPa"]}}).solve().digs()
    assert digs[["year", "need"]].to_numpy().tolist() == [[0, "needed"], [1, "depends"]]


@pytest.mark.long
@pytest.mark.parametrize("corrosion", [(), (PIT,)])
@pytest.mark.parametrize("pressure", ["10 MPa", {"interval": ["9 MPa", "10 MPa"]}])
def test_it_reaches_every_file(study, tmp_path, corrosion, pressure):
    line = study(RULES, MILL, *corrosion).vary("Line", pipe={"pressure": pressure})
    results = [line.solve(), line.vary("Short", repair={"budget": 0}).solve()]
    page = decide.compare(results).report(tmp_path / "out").read_text("utf-8")
    assert "We recommend 1 dig" in page
    assert "mill anomaly at 100.0 m" in page
    assert "for an anomaly that is not corrosion" in page
    assert pd.read_csv(tmp_path / "out/schedule.csv")["joint"].tolist() == [1]
    for sheet in pd.read_excel(
        tmp_path / "out/plan.xlsx", ["Digs", "Features"], engine="calamine"
    ).values():
        assert sheet["Depth [% of wall]"].tolist() == [85]
    assert "No plan meets" in results[1].report(tmp_path / "short").read_text("utf-8")


def test_inspections_follow_a_plan_that_digs_a_joint_without_corrosion(study):
    inspection = (
        "[inspection]\nhorizon = 6\ncount = 1\nhistories = 1000\nrepair_factor = 1.5\n"
        "inspection_cost = 1\nrepair_cost = 1\nfailure_cost = 100"
    )
    line = study(RULES + inspection, MILL, PIT, rate=0.1).vary("IS", reliability={"method": "is"})
    result = line.solve()
    assert result.digs()["joint"].tolist() == ["1"]
    assert result.answers["inspection"].headline


def test_without_a_plan_for_it_nobody_is_told_that_there_is_nothing_to_repair(
    study, command, tmp_path
):
    page = study("", MILL).solve().report(tmp_path / "out").read_text("utf-8")
    assert "There is no corrosion to repair" in page
    outcome = command("assess", tmp_path / "study.toml", "--out", tmp_path / "assessed")
    assert (outcome.status, "nothing to repair" in outcome.out) == (0, False)
