"""Pressure, diameter, wall and grade that change along the line."""

import math

import openpyxl
import pandas as pd
import pytest

import decide
from decide import InputError

LISTING = """\
joint,distance [m],feature,depth [%],length [mm],OD [mm],MAOP [MPa],elevation [m],latitude,longitude
10,0,girth weld,,,508,5,300,50.0,7.0
10,3.5,metal loss,22,40,508,5,300,50.00001,7.00001
20,2500,metal loss,48,60,508,5,100,50.02,7.02
30,5000,dent,,150,508,5,200,50.04,7.04
40,7500,metal loss,61,250,610,8,350,50.06,7.06
50,9000,manufacturing anomaly,85,20,610,8,260,50.07,7.07
60,10000,girth weld,,,610,8,200,50.08,7.08
"""
STUDY = """\
format = 1
listing.file = "listing.csv"
reliability.method = "form"
[pipe]
wall = "7.1 mm"
grade = "X52"
"""
FIXED = 'diameter = "508 mm"\npressure = "5 MPa"\n'
LISTED = 'diameter = "listing"\npressure = "listing"\n'
LIQUID = (
    'diameter = "508 mm"\npressure = { inlet = "7 MPa", outlet = "2 MPa", density = "850 kg/m3" }\n'
)
REPAIR = '[repair]\njoint_cost = 1\nmax_burst = 1e-3\nrules = "192.933"\n'
OIL = 850 * 9.80665e-6


def section(start, end, text):
    return f'[[pipe.section]]\nfrom = "{start} km"\nto = "{end} km"\n{text}\n'


@pytest.fixture
def load(tmp_path):
    def study(text, listing=LISTING):
        (tmp_path / "listing.csv").write_text(listing)
        (tmp_path / "study.toml").write_text(STUDY + text)
        return decide.load(tmp_path / "study.toml")

    return study


def modified_b31g(diameter, wall, smys, depth, length):
    z = length**2 / (diameter * wall)
    folias = math.sqrt(1 + 0.6275 * z - 0.003375 * z**2)
    return 2 * (smys + 68.95) * wall / diameter * (1 - 0.85 * depth) / (1 - 0.85 * depth / folias)


def test_each_row_has_its_own_pressure_and_diameter(load):
    features = load(LISTED).assess().features
    assert features["pressure_mpa"].tolist() == [5, 5, 8]
    assert features["diameter_mm"].tolist() == [508, 508, 610]
    expected = modified_b31g(610, 7.1, 358.53, 0.61, 250) / 8
    assert features["fpr"].iloc[2] == pytest.approx(expected, rel=1e-4)


def test_a_single_pressure_below_a_listed_one_is_warned_of_with_its_rows(load):
    warnings = load(FIXED).check().warnings
    assert any("below the listed" in text and "8 MPa in row 6" in text for text in warnings)
    assert any("610 mm in row 6" in text for text in warnings)
    assert not any("below the listed" in text for text in load(LISTED).check().warnings)


def test_init_writes_listing_where_a_column_varies(load, command):
    drafted = command("init", load(FIXED).inputs.listing.file).out
    assert 'pressure = "listing"' in drafted
    assert 'diameter = "listing"' in drafted


def test_a_section_gives_the_same_as_a_line_of_its_pipe(load):
    keys = (
        'diameter = "610 mm"\npressure = "6 MPa"\nwall = "9 mm"\ngrade = "X65"\ndesign_factor = 0.5'
    )
    result = load(FIXED + section(7, 8, keys)).assess()
    changes = {"diameter": "610 mm", "pressure": "6 MPa", "wall": "9 mm", "grade": "X65"}
    whole = load(FIXED).vary("Whole", pipe=changes | {"design_factor": 0.5}).assess()
    for name in ("features", "probabilities"):
        ours, inside, outside = (
            getattr(one, name) for one in (result, whole, load(FIXED).assess())
        )
        at = ours["joint"] == "40"
        pd.testing.assert_frame_equal(ours[at], inside[at])
        pd.testing.assert_frame_equal(ours[~at], outside[~at])


def test_a_sections_wall_turns_depths_into_shares(load):
    listing = "joint,distance [m],depth [mm],length [mm]\n1,10,3.55,30\n2,1500,3.55,30\n"
    features = load(FIXED + section(1, 2, 'wall = "14.2 mm"'), listing).assess().features
    assert features["depth_pct"].tolist() == pytest.approx([50, 25])


def test_an_anomaly_across_a_boundary_takes_the_higher_pressure(load):
    features = load(FIXED + section(7.5001, 9, 'pressure = "6 MPa"')).assess().features
    assert features["pressure_mpa"].tolist() == [5, 5, 6]


def test_the_head_of_a_liquid_line_is_straight(load):
    result = load(LIQUID).assess()
    inlet, outlet = 7 + 300 * OIL, 2 + 200 * OIL
    expected = [inlet + (outlet - inlet) * x - OIL * z for x, z in ((0.25, 100), (0.75, 350))]
    assert result.features["pressure_mpa"][1:].tolist() == pytest.approx(expected)
    assert any("up to 8.667 MPa" in text for text in result.warnings)


def test_a_line_that_is_shut_in_takes_the_higher_pressure(load):
    result = load(LIQUID.replace(" }", ', shut_in = "5 MPa" }')).assess()
    pressures = result.features["pressure_mpa"]
    assert pressures[0] == pytest.approx(7, abs=0.01)
    assert pressures[2] == pytest.approx(5 - 50 * OIL)
    assert not any("shut_in" in text for text in result.warnings)


def test_imprecise_pressures_of_a_profile_and_of_a_section(load):
    text = LIQUID.replace('"7 MPa"', '{ interval = ["6 MPa", "7 MPa"] }')
    text += section(7, 8, 'pressure = { interval = ["4 MPa", "5 MPa"] }')
    features = load(text).assess().features
    spans = features["pressure_mpa_hi"] - features["pressure_mpa_lo"]
    assert spans.tolist() == pytest.approx([1 - 3.5e-4, 0.75, 1])


def test_a_scenario_changes_one_end_of_a_profile(load):
    study = load(LIQUID)
    lower = study.with_value("pipe.pressure.inlet", "6 MPa").assess().features["pressure_mpa"]
    assert (study.assess().features["pressure_mpa"] - lower)[1] == pytest.approx(0.75)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (FIXED + section(2, 1, 'wall = "8 mm"'), "does not end after"),
        (FIXED + section(1, 3, 'grade = "X60"') + section(2, 4, 'smys = "400 MPa"'), "overlaps"),
        ('diameter = "508 mm"\n' + section(0, 3, 'pressure = "5 MPa"'), "not known in row 6"),
        (LIQUID.replace(', density = "850 kg/m3"', ""), "needs its density"),
        (LIQUID.replace("850 kg/m3", "0.85 kg/m3"), "not plausible"),
        (LIQUID.replace("7 MPa", "0.5 MPa").replace("2 MPa", "0.1 MPa"), "high point at 7,500 m"),
        (LIQUID.replace(" }", ', to = "5 km" }'), "do not all lie between"),
        (LIQUID.replace('"850 kg/m3"', '{ interval = ["800 kg/m3", "850 kg/m3"] }'), "densest"),
    ],
)
def test_a_pipe_that_cannot_be_is_refused(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text).check()


def test_what_the_listing_lacks_is_refused(load):
    plain = "joint,distance [m],depth [%],length [mm]\n1,10,30,30\n2,50,30,30\n"
    for text, message in ((LISTED, "No column of the diameter"), (LIQUID, "elevations")):
        with pytest.raises(InputError, match=message):
            load(text, plain).check()


def test_places_and_other_anomalies_reach_the_files(load, command, tmp_path):
    assert command("run", load(LISTED + REPAIR).path, "--out", tmp_path / "out").status == 0
    features = pd.read_csv(tmp_path / "out" / "features.csv").set_index("joint")
    assert features.loc[40, ["latitude", "longitude", "elevation_m"]].tolist() == [50.06, 7.06, 350]
    others = pd.read_csv(tmp_path / "out" / "other_anomalies.csv").set_index("kind")
    assert others["row"].to_dict() == {"dent": 5, "mill": 7}
    assert others["length_mm"].tolist() == [150, 20]
    assert others["deadline"].fillna(-1).tolist() == [-1, 0]  # metal loss over 80 % is immediate
    header, *rows = openpyxl.load_workbook(tmp_path / "out" / "plan.xlsx")["Digs"].values
    digs = pd.DataFrame(rows, columns=header).set_index("Joint")
    assert digs.loc["40", ["Latitude [deg]", "Pressure [MPa]"]].tolist() == [50.06, 8]
