import codecs

import numpy as np
import pytest

import decide
from reliability import Uniform, Variable, WallShare, Weibull

RATE = '[variables]\ndepth_rate = { dist = "weibull", mean = "0.2 mm/yr", cov = 0.5, rho = 0.5 }\n'


def test_extends_merges_tables_and_replaces_variables_whole(write_study, tmp_path):
    write_study(RATE + 'depth = { dist = "normal", sd = "7.8 %wall" }')
    child = tmp_path / "below" / "child.toml"
    child.parent.mkdir()
    child.write_text(
        'format = 1\nextends = "../study.toml"\n[repair]\njoint_cost = 5\n'
        '[variables]\ndepth_rate = { dist = "weibull", mean = "10 mpy", sd = "0.1 mm/yr" }'
    )
    study = decide.load(child)
    assert (study.inputs.repair.joint_cost, study.inputs.repair.mobilisation_cost) == (5, 20_000)
    assert study.inputs.variables.depth_rate == Variable(Weibull, mean=0.254, sd=0.1)
    assert study.inputs.variables.depth.sd == WallShare(0.078)
    assert study.check().features == 5  # the listing lies beside the file that names it


def test_a_fault_in_an_extended_study_names_that_file(write_study, tmp_path):
    write_study(replacing={"max_leak = 1e-2": "max_leak = 2"})
    (tmp_path / "child.toml").write_text('format = 1\nextends = "study.toml"')
    with pytest.raises(decide.InputError, match=r"study\.toml, \[repair\] max_leak"):
        decide.load(tmp_path / "child.toml")


@pytest.mark.parametrize(
    ("added", "replacing", "words"),
    [
        ("", {"format = 1": ""}, ["format", "format = 1"]),
        ("", {"format = 1": "format = 2"}, ["Format 2"]),
        ("", {"format = 1": 'format = 1\nextends = "study.toml"'}, ["extends", "circle"]),
        ("", {"format = 1": 'format = 1\nextends = "no.toml"'}, ["extends", "no.toml"]),
        ("", {"joint_cost": "joint_costs"}, ["[repair] joint_costs", "Did you mean 'joint_cost'"]),
        ("", {"[repair]": "[repairs]"}, ["repairs", "Did you mean 'repair'"]),
        ("horizon = 3", {}, ["[repair] horizon", "Move it to [reliability]"]),
        ("", {"100_000": "100,000"}, ["line 14", "without commas"]),
        ("", {"100_000": '"100k"'}, ["[repair] joint_cost", "plain number"]),
        ("", {"100_000": "nan"}, ["[repair] joint_cost", "out of range"]),
        ("", {"0.05": "5"}, ["discount_rate", "5 % as 0.05"]),
        ("budget = [1, 2]", {}, ["[repair] budget", "2 entries", "years 0 to 4"]),
        ("", {'"610 mm"': "610"}, ["[pipe] diameter", "no unit"]),
        ("", {'"610 mm"': '"24 mm"'}, ["[pipe] diameter", "not plausible"]),
        ("", {'"610 mm"': '"610 psi"'}, ["[pipe] diameter", "wrong kind of unit"]),
        ("", {'"7 MPa"': '"70 MPa"'}, ["[pipe] pressure", "row 2", "without corrosion"]),
        ("", {'wall = "8 mm"': ""}, ["[pipe] wall", "not known"]),
        ("", {'grade = "X65"': ""}, ["[pipe] smys", "yield strength"]),
        ("", {'"X65"': '"X66"'}, ["[pipe] grade", "X65"]),
        ("", {"listing.csv": "lost.csv"}, ["[listing] file", "lost.csv"]),
        ('[model]\nburst = "b31"', {}, ["[model] burst", "Did you mean 'b31g'"]),
        ("[model]\npressure_pulse_rate = 2", {}, ["pressure_pulse_rate", "no pulses"]),
        ("[model]\nleak_depth = 80", {}, ["leak_depth", "share of the wall"]),
        ("[model]\ngrowth_exponent = 2", {}, ["growth_exponent", "linear growth has no exponent"]),
        (RATE + '[model]\ngrowth = "gamma"', {}, ["gamma depth_rate"]),
        ('[variables]\nwall = { dist = "normal", cov = 0.1 }', {}, ["[variables] depth_rate"]),
        (RATE + 'wall = "8 in"', {}, ["[variables] wall", "25.4 times"]),
        (RATE + "dept = 1", {}, ["[variables] dept", "Did you mean 'depth'"]),
        (RATE + 'depth = { dist = "norm", cov = 0.1 }', {}, ["depth.dist", "'normal'"]),
        (RATE + 'depth = { dist = "normal", sd = 0.5 }', {}, ["depth.sd", "no unit"]),
        (RATE + 'depth = { dist = "normal", cov = 15 }', {}, ["depth.cov", "0.05"]),
        (RATE + 'depth = { dist = "normal" }', {}, ["[variables] depth", "cov or sd"]),
        (
            RATE + '[[correlation]]\nbetween = ["depth_rate", "wall"]\nrho = 0.2',
            {},
            ["correlation"],
        ),
        ('[[scenario]]\nname = "A"\nrepair.budjet = 1', {}, ["scenario 'A'", "'budget'"]),
        ("[[scenario]]\nrepair.budget = 1", {}, ["[[scenario]] entry 1", "no name"]),
    ],
)
def test_bad_input_gives_file_place_cause_and_remedy(write_study, command, added, replacing, words):
    outcome = command("check", write_study(added, replacing))
    assert outcome.status == 2
    for word in ["study.toml", *words]:
        assert word in outcome.error


@pytest.mark.parametrize(
    "encode",
    [
        lambda text: codecs.BOM_UTF8 + text.replace("\n", "\r\n").encode(),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("cp1252"),
    ],
)
def test_studies_saved_by_notepad_load(write_study, encode):
    path = write_study(replacing={"Made-up": "Süd"})
    path.write_bytes(encode(path.read_text(encoding="utf-8")))
    assert decide.load(path).title == "Süd line"


def test_defaults_apply_and_are_listed_only_without_the_table(write_study):
    check = decide.load(write_study()).check()
    assert "default: Gong (2017)" in check.assumptions["model_error"]
    assert any("growth rate is a default" in warning for warning in check.warnings)
    check = decide.load(write_study(RATE)).check()
    assert check.assumptions["model_error"] == "fixed at 1"
    assert check.assumptions["depth"] == "fixed at its nominal value"


def test_a_what_if_on_one_variable_keeps_the_other_defaults(write_study):
    study = decide.load(write_study())
    rate = {"dist": "uniform", "low": "0.1 mm/yr", "high": "0.3 mm/yr"}
    other = study.vary("Slow", variables={"depth_rate": rate}, repair={"budget": np.full(5, 1e6)})
    assert other.inputs.variables.depth_rate.distribution == Uniform(0.1, 0.3)
    assert "default" in other.check().assumptions["model_error"]
    assert study.inputs.variables is None


def test_the_defaults_can_fill_in_a_table(write_study):
    rate = '[variables]\ndepth_rate = "0.1 mm/yr"\n'
    alone = decide.load(write_study(rate)).check()
    assert any("taken as exact. No tool" in text for text in alone.warnings)
    filled = decide.load(
        write_study(f'{rate}[model]\ndefault_variables = true\nburst = "pcorrc"')
    ).check()
    assert filled.assumptions["depth_rate"] == '"0.1 mm/yr"' and not filled.warnings
    assert "7.8 %wall" in filled.assumptions["depth"]
    assert "mean = 1.0, cov = 0.1" in filled.assumptions["model_error"]


def test_the_listings_wall_and_strength_win_row_by_row(write_study, tmp_path):
    study = write_study('[model]\nburst = "shell-92"')
    (tmp_path / "listing.csv").write_text(
        "joint,distance [m],depth [%],length [mm],wall [mm],SMYS [psi]\n"
        "1,1,0,10,,\n2,13,0,10,12,52000\n"
    )
    smts = np.array([77_000, 66_000]) * 0.006894757
    expected = 1.8 * np.array([8, 12]) * smts / 610
    assert decide.load(study).assess().features["burst_mpa"].tolist() == pytest.approx(expected)


def test_features_beyond_the_models_validity_are_flagged(write_study, tmp_path):
    study = write_study()
    (tmp_path / "listing.csv").write_text(
        "joint,distance [m],depth [%],length [mm]\n1,1,30,10\n2,13,85,10\n"
    )
    result = decide.load(study).solve()
    assert result.features["model_valid"].tolist() == [True, False]
    assert result.features["immediate"].tolist() == [False, True]
    assert any("outside the validity" in warning for warning in result.warnings)


def test_defects_may_be_written_in_the_study(write_study):
    defects = (
        '[[defect]]\ndepth = "2 mm"\nlength = "2 in"\n[[defect]]\ndepth = "40 %"\nlength = "9 mm"'
    )
    study = decide.load(write_study(defects, {'[listing]\nfile = "listing.csv"': ""}))
    features = study.assess().features
    assert features[["depth_pct", "length_mm"]].to_numpy().tolist() == [[25, 50.8], [40, 9]]
    assert features["joint"].tolist() == ["1", "1"]


@pytest.fixture
def with_probabilities(write_study, tmp_path):
    def load(rows):
        (tmp_path / "risk.csv").write_text("joint,year,annual_leak,annual_burst\n" + rows)
        return decide.load(write_study('probabilities = "risk.csv"'))

    return load


def test_a_planners_own_probabilities_replace_the_listing(with_probabilities):
    result = with_probabilities("A,2,0.5,0\nA,1,0.005,0\n007,1,0,0\n007,2,0,1e-4\n").solve()
    assert result.digs()[["joint", "year"]].to_numpy().tolist() == [["A", 1]]
    assert result.front["cost"][0] == pytest.approx(120_000 / 1.05)
    assert result.assessment.curve("leak")[0] == pytest.approx([0, 0.005, 0.005 + 0.995 / 2])
    assert result.assessment.joints["joint"].tolist() == ["A", "007"]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,1,0,0\nA,2,0,0\nB,2,0,0\n", "joint B: There is no row for year 1"),
        ("A,1,0,0\nA,1,0,0\n", "row 3, column 'year'"),
        ("A,1,1.5,0\n", "row 2, column 'annual_leak'"),
        ("A,1,0.7,0.7\n", "more than 1"),
        ("A,1,0,\n", "column 'annual_burst': The cell is blank"),
        ("A,2027,0,0\n", "whole years from the inspection"),
    ],
)
def test_faults_in_given_probabilities_are_placed(with_probabilities, rows, message):
    with pytest.raises(decide.InputError, match=message):
        with_probabilities(rows).check()


@pytest.mark.parametrize(
    ("rows", "added", "warning"),
    [
        ("1,1,30,10\n2,20,30,10\n1,5000,30,10", "", "over 40 m apart"),
        ("1,11.95,30,40\n2,12.01,30,10", "", "cross a girth weld"),
        (
            "1,1,30,10",
            RATE + 'pressure = { dist = "normal", mean = "7 MPa", cov = 0.1 }',
            "own mean",
        ),
    ],
)
def test_doubtful_input_is_warned_of(write_study, tmp_path, rows, added, warning):
    study = write_study(added, {"[listing]": '[listing]\ncluster = "6t"'})
    (tmp_path / "listing.csv").write_text("joint,distance [m],depth [%],length [mm]\n" + rows)
    assert any(warning in text for text in decide.load(study).check().warnings)


def test_distances_from_each_weld_cannot_be_clustered(write_study, tmp_path):
    study = write_study(replacing={"[listing]": '[listing]\ncluster = "6t"'})
    (tmp_path / "listing.csv").write_text(
        "joint,distance [m],depth [%],length [mm]\nA,1,30,10\nA,9,30,10\nB,1.01,30,10\nB,8,30,10"
    )
    with pytest.raises(decide.InputError, match="Distances overlap"):
        decide.load(study).check()
