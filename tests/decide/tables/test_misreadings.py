"""Tables that could pass for other numbers than they hold. All are made up."""

from pathlib import Path

import pytest

import decide

LISTING = "joint,distance [m],depth [%],length [mm]\n10,1.5,30,40\n20,14,20,60\n"
RISK = "joint,year,annual_leak,annual_burst\nM,1,0.5,0\nA,1,0.5,0\n-B,1,0.5,0\n"
REPAIR = 'format = 1\ncurrency = "USD"\n[repair]\nprobabilities = "risk.csv"\njoint_cost = 9_000\n'


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def listing(text, **options):
    Path("listing.csv").write_text(text, "utf-8")
    return decide.read_listing("listing.csv", wall_mm=8, **options)


def study(joints="", risk=RISK):
    Path("risk.csv").write_text(risk, "utf-8")
    Path("joints.csv").write_text(joints, "utf-8")
    Path("study.toml").write_text(REPAIR + ('joints = "joints.csv"' if joints else ""))
    return decide.load("study.toml")


@pytest.mark.parametrize("header", ["deadline [days]", "deadline (months)", "committed [weeks]"])
def test_a_deadline_in_another_unit_is_not_taken_for_years(header):
    with pytest.raises(decide.InputError, match="in years"):
        study(f"joint,{header}\nA,6\n").check()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("year", "year [month]", "in years"),
        ("leak", "leak (x1e-3)", "not a unit of probability"),
        ("leak", "leak (cumulative)", "not a unit of probability"),
    ],
)
def test_a_note_in_a_header_of_probabilities_is_not_passed_over(old, new, message):
    with pytest.raises(decide.InputError, match=message):
        study(risk=RISK.replace(old, new)).check()


def test_ages_in_months_are_refused():
    Path("life.csv").write_text("age (months),reliability\n0,1\n120,0.5\n")
    keys = "[preventive]\nthreshold = 0.9\naction_cost = 1\nsegment = [{ life.file = 'life.csv' }]"
    Path("study.toml").write_text(f"format = 1\n{keys}")
    with pytest.raises(decide.InputError, match="The unit is 'months'"):
        decide.load("study.toml").check()


@pytest.mark.parametrize("joints", ["joint,cost [EUR]\nA,8000\n", "joint,cost\nA,$800\nM,€900\n"])
def test_two_currencies_are_refused(joints):
    with pytest.raises(decide.InputError, match="one currency"):
        study(joints).check()


def test_a_failed_lookup_is_not_taken_for_the_lines_cost():
    with pytest.raises(decide.InputError, match="'#N/A' is not a number"):
        study("joint,cost\nA,#N/A\n").check()


def test_costs_far_from_the_lines_draw_a_warning():
    assert "typical cost of 12.5" in study("joint,cost\nA,12.500\n").check().warnings[0]
    assert not study("joint,cost (US$)\nA,12500\n").check().warnings


@pytest.mark.parametrize(
    "joints",
    [
        "joint,cost,deadline,crossing\nM,8000,-,n/a\n'-B,7000,n/a,-\n",
        "joint,cost\nM,8000\n-B,7000\n,15000\n",
    ],
)
def test_dashes_marks_and_unlabelled_sums_among_the_joints(joints):
    costs = study(joints).solve().repairs.model.joint_cost
    assert costs.tolist() == [8000, 9000, 7000]


@pytest.mark.parametrize("rows", ["M,no\nA,maybe\n", "A,no\nM,maybe\nTotal,2\n"])
def test_a_table_of_words_keeps_its_header_and_rows(rows):
    with pytest.raises(decide.InputError, match="row 3, column 'crossing'"):
        study(f"joint,crossing\n{rows}").check()


def test_rows_of_other_scenarios_are_counted():
    risk = "scenario,joint,year,annual_leak,annual_burst\nbase,A,1,0,0\nBase,B,1,0,0\nx,C,1,0,0\n"
    check = study(risk=risk).check()
    assert check.joints == 2
    assert "1 row of other scenarios" in check.warnings[0] and check.warnings[0].endswith("C.")
    with pytest.raises(decide.InputError, match=r"row 4.*has no scenario"):
        study(risk=risk.replace("x,", ",")).check()


@pytest.mark.parametrize(
    ("header", "labels"), [("date", ("05.2020", "06.2020")), ("clock [h.mm]", ("3.30", "4.15"))]
)
def test_a_label_does_not_settle_the_decimal_mark(header, labels):
    text = f"joint;distance [m];depth [%];length [mm];{header}\n"
    text += "10.1;1234;30;1.200;{}\n10.2;1250;50;60;{}\n".format(*labels)
    with pytest.raises(decide.InputError, match=r"'1\.200' is ambiguous"):
        listing(text)


@pytest.mark.parametrize(
    "rows",
    [
        "Total (2 features),15.5,50,100",
        "TOTAL METAL LOSS,15.5,50,100",
        "Average,7.75,25,50\nMax.,14,30,60",
        "2,Total,50,100",
        ",,50,100",
    ],
)
def test_summary_rows_are_no_features(rows):
    found = listing(LISTING + rows)
    assert found.features["joint"].tolist() == ["10", "20"]
    assert found.warnings[0].startswith("Left out as totals: row")


def test_a_remark_does_not_make_a_summary_of_a_feature():
    text = "remark,joint,distance [m],depth [%],length [mm]\n,10,1,30,40\nmax depth,20,14,70,60\n"
    assert len(listing(text).features) == 2


def test_a_missing_unit_is_never_filled_in_and_a_wrong_one_draws_a_warning():
    text = "joint,distance [m],depth,length [mm]\n10,1,0.76,40\n"
    with pytest.raises(decide.InputError, match=r'unit = "\.\.\." } }: %, fraction, mm or in'):
        listing(text)
    found = listing(text, columns={"depth": {"name": "depth", "unit": "%"}})
    assert "greatest depth is only 0.76 %" in found.warnings[0]


@pytest.mark.parametrize("header", ["Remaining wall [%]", "Restwanddicke [%]"])
def test_the_wall_that_is_left_is_no_depth(header):
    with pytest.raises(decide.InputError, match="the wall that is left"):
        listing(LISTING.replace("depth [%]", header), columns={"depth": header})


def test_a_layout_in_another_language_names_all_that_it_lacks_or_leaves_unread():
    text = "Buis;Afstand [m];Diepte [%];Lengte [mm];Wanddikte [mm]\n10;1;30;40;6,4\n"
    with pytest.raises(decide.InputError, match=r"{ distance = .*, depth = .*, length = "):
        listing(text)
    columns = {"joint": "Buis", "distance": "Afstand", "depth": "Diepte", "length": "Lengte"}
    assert "Not read: 'Wanddikte [mm]'" in listing(text, columns=columns).warnings[0]
    assert not listing(text, columns=columns | {"wall": ""}).warnings


def test_rows_pasted_twice_draw_a_warning():
    assert listing(LISTING + "20,14,20,60\n").warnings[0].endswith("further ones: row 4.")


def test_dollars_settle_the_comma():
    assert study('joint,cost\nA,"$40,000"\n').solve().repairs.model.joint_cost[1] == 40_000


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ('"8 mm"', '"6 mm"', "The listing's own is used, mostly 8 mm"),
        ('"7 MPa"', '"7 psi"', "times the pressure of 7 psi"),
        ("100_000", "10.000", "set off thousands like 125_000"),
    ],
)
def test_a_value_that_is_odd_or_without_effect_draws_a_warning(write_study, old, new, warning):
    Path("listing.csv").write_text("joint,distance [m],depth [%],length [mm],wall [mm]\n1,1,9,9,8")
    assert warning not in " ".join(decide.load(write_study()).check().warnings)
    assert warning in " ".join(decide.load(write_study(replacing={old: new})).check().warnings)


def test_a_windows_path_is_read_whatever_letter_follows_its_backslash(write_study):
    Path("data/new").mkdir(parents=True)
    Path("data/new/tally.csv").write_text(LISTING)
    study = write_study(replacing={"listing.csv": r"data\new\tally.csv"})
    assert decide.load(study).check().features == 2


def test_a_comma_in_a_quantity_is_named(write_study):
    with pytest.raises(decide.InputError, match="has a comma"):
        decide.load(write_study(replacing={"7 MPa": "1,025 psi"}))


def test_the_distances_of_a_million_joints_end_to_end_are_plausible():
    assert listing(LISTING + "30,12000000,20,60\n").features["distance_m"].max() == 12e6
