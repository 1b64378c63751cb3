"""Each clause of the rules that come with Decide, on both sides of its threshold."""

import math
import pickle
from pathlib import Path

import pytest

import decide

INSIDE, OUTSIDE, LIQUID = (f'rules = "49 CFR {n}"\n' for n in ("192.933", "192.714", "195.452(h)"))
GAS = pytest.mark.parametrize(("rules", "years"), [(INSIDE, 1), (OUTSIDE, 2)])
EVERYWHERE = '[[repair.stretch]]\nfrom = "0 m"\nto = "9 km"\n'
SEAM, CROSSING = (f"{EVERYWHERE}{mark} = true\n" for mark in ("seam", "crossing"))
FOOT_POUND = 1.355818


def ratio(fpr, intact=1.8, **more):
    """A long anomaly with this ratio by modified B31G."""
    return {"depth": 100 * (1 - fpr / intact) / 0.85, **more}


def around(fpr, **more):
    return ratio(fpr - 0.003, **more), ratio(fpr + 0.003, **more)


def pit(depth, **more):
    return {"depth": depth, "length": 2, "downstream": 5, **more}


def on_seam(fpr, energy=4 * FOOT_POUND, length=20):
    """An anomaly with this ratio by the Battelle equation, solved for the depth."""
    z = length**2 / 5000
    bulging = math.sqrt(1 + 0.6275 * z - 0.003375 * z**2)
    fracture = math.pi * (1000 * energy / 80 * 207_000) / (4 * length * 450**2)
    share = fpr / (1.8 * 2 / math.pi * math.acos(math.exp(-fracture)))
    return {"depth": 100 * (1 - share) / (1 - share / bulging), "length": length, "downstream": 5}


def due(study, clause=""):
    """The year of each row's joint, or None. Each dig must be for this clause."""
    result = study.solve()
    digs = result.digs()
    assert all(clause in reason for reason in digs["reason"]), list(digs["reason"])
    years = dict(zip(digs["joint"], digs["year"], strict=True))
    return [years.get(joint) for joint in result.features["joint"]]


@GAS
def test_a_ratio_of_at_most_1_1_is_immediate(study, rules, years):
    assert due(study(rules + "location_class = 2", *around(1.1))) == [0, years]


@pytest.mark.parametrize(
    ("repair", "fpr", "met"),
    [
        (INSIDE + "location_class = 2", 1.1, "at most 1.1"),
        (INSIDE + "location_class = 2", 1.39, None),
        (OUTSIDE + "location_class = 3", 1.5, None),
        (LIQUID, 1.0, "180 days: safe pressure"),
        (LIQUID, 1 / 0.72, None),
    ],
)
def test_a_ratio_exactly_on_a_threshold(study, repair, fpr, met):
    exact = study(repair, pit(0)).vary("Exact", pipe={"pressure": f"{18 / fpr!r} MPa"})
    assert due(exact, met or "") == [0 if met else None]


@pytest.mark.parametrize("rules", [INSIDE, OUTSIDE, LIQUID])
def test_a_depth_over_80_per_cent_is_immediate(study, rules):
    assert due(study(rules, pit(80.1), pit(80)), "immediate: depth over 80 %") == [0, None]


@GAS
@pytest.mark.parametrize(("location", "fpr"), [(2, 1.39), (3, 1.5), (4, 1.5)])
def test_the_ratio_of_a_location_class(study, rules, years, location, fpr):
    found = due(study(f"{rules}location_class = {location}", *around(fpr)), f"under {fpr}")
    assert found == [years, None]


@GAS
@pytest.mark.parametrize(
    ("terms", "fpr"),
    [("", 1.39), ("location_class = 2\n", 1.5), ("location_class = 2\nuprated = true\n", 1.39)],
)
def test_girth_welds_crossings_and_circumferential_corrosion(study, rules, years, terms, fpr):
    rows = *around(fpr, upstream=0.02), *around(fpr, width=800), *around(fpr)
    crossing = '[[repair.stretch]]\nfrom = "499 m"\nto = "1 km"\ncrossing = true'
    assert due(study(rules + terms + crossing, *rows), f"under {fpr}") == [years, None] * 3


@GAS
def test_a_seam_under_1_25_by_fracture_mechanics_is_immediate(study, rules, years):
    rows = (on_seam(fpr, length=40) for fpr in (1.249, 1.251))
    assert due(study(rules + SEAM, *rows), "by battelle at 5.42 J (4 ft-lb)") == [0, years]


@GAS
@pytest.mark.parametrize(
    ("terms", "fpr"),
    [
        ("", 1.39),
        ("location_class = 2\n", 1.5),
        ("location_class = 2\nuprated = true\n", 1.39),
        ("location_class = 3\n", 1.5),
        ("location_class = 4\n", 1.5),
    ],
)
def test_the_ratio_of_a_seam(study, rules, years, terms, fpr):
    rows = (on_seam(fpr + step, length=30) for step in (-0.001, 0.001))
    assert due(study(rules + terms + SEAM, *rows), "on a susceptible seam") == [years, None]


@pytest.mark.parametrize(
    ("terms", "energy", "length"),
    [
        ("crack_history = true\n", FOOT_POUND, 15),
        ('crack_history = true\nseam_toughness = "20 J"\n', 20, 100),
        ('joints = "joints.csv"\n', 20, 100),
    ],
)
def test_the_toughness_of_a_seam(study, tmp_path, terms, energy, length):
    (tmp_path / "joints.csv").write_text(f"joint,seam_toughness [ft-lb]\n1,{20 / 1.3558179483314}")
    result = study(INSIDE + terms + SEAM, on_seam(1.3, energy, length)).solve()
    assert result.digs()["year"].tolist() == [1]
    assert result.features["rule_fpr"][0] == pytest.approx(1.3)


@pytest.mark.parametrize("value", ["20", '"20 mm"', '"20000 J"', '{ interval = ["5 J", "9 J"] }'])
def test_a_toughness_that_cannot_be_used_is_refused(study, value):
    with pytest.raises(decide.InputError, match="seam_toughness"):
        study(f"{INSIDE}seam_toughness = {value}", pit(10))


@pytest.mark.parametrize("rules", [INSIDE, OUTSIDE])
@pytest.mark.parametrize(("pressure", "slope"), [(10, 0.029), (6, 0.06), (4.5, 0.11)])
def test_the_response_times_of_class_1(study, rules, pressure, slope):
    # The stresses are 66, 39 and 29.5 % of SMYS. The time is rounded down.
    rows = (ratio(1.1 + years * slope, 18 / pressure) for years in (3.8, 4.2, 5.2))
    line = study(rules, *rows).vary("Stress", pipe={"pressure": f"{pressure} MPa"})
    assert due(line, "B31.8S") == [3, 4, None]


@GAS
def test_growth_into_a_condition_counts_from_the_year_before(study, rules, years):
    # The ratio falls by 0.0306 a year, and so below 1.39 in years 2, 5 and 6.
    rows = (ratio(1.39 + 0.0306 * time) for time in (1.5, 4.5, 5.5))
    assert due(study(rules + "location_class = 2", *rows, rate=0.2)) == [1 + years, 4, None]
    assert due(study(rules, pit(70), rate=0.3), "over 80 %, reached in year 4") == [3]


def test_liquid_burst_and_safe_pressures(study):
    reasons = study(LIQUID, *around(1), *around(1 / 0.72)).solve().digs()["reason"]
    starts = [reason.removeprefix("49 CFR 195.452(h), ")[:15] for reason in reasons]
    assert starts == ["immediate: burs", "180 days: safe ", "180 days: safe "]


def test_liquid_general_corrosion(study):
    wide = {"length": 30, "width": 30}
    rows = pit(50.1, **wide), pit(50, **wide), pit(60, length=29, width=30)
    assert due(study(LIQUID, *rows), "general corrosion") == [0, None, None]


def test_liquid_girth_welds_crossings_and_circumferential_corrosion(study):
    rows = [pit(d, **at) for at in ({"upstream": 0}, {"width": 800}, {}) for d in (50.1, 50)]
    crossing = '[[repair.stretch]]\nfrom = "499 m"\nto = "1 km"\ncrossing = true'
    assert due(study(LIQUID + crossing, *rows), "over 50 % at a girth weld") == [0, None] * 3


def test_liquid_corrosion_on_any_seam(study):
    listed = pit(5, kind="corrosion on seam weld")
    marks = "[[repair.joint]]\nname = 1\nseam = true\n[[repair.joint]]\nname = 3\nseam = false"
    rows = pit(5), listed, listed, pit(5, kind="corrosion, not on seam"), pit(5)
    assert due(study(LIQUID + marks, *rows), "along a seam") == [0, 0, None, None, None]


def test_a_denial_of_something_else_leaves_corrosion_on_the_seam(study):
    assert due(study(LIQUID, pit(5, kind="corrosion on seam, not repaired"))) == [0]


def test_liquid_gouges_and_grooves(study):
    rows = [pit(13, kind=kind) for kind in ("gouge", "groove", "mill anomaly", "axial grooving")]
    digs = study(LIQUID, *rows, pit(12.5, kind="gouge")).solve().digs()
    assert digs["joint"].tolist() == ["1", "2"]


@pytest.mark.parametrize(("rules", "years"), [(INSIDE, 7), (OUTSIDE, 10), (LIQUID, 5)])
def test_the_longest_time_to_the_next_assessment(study, rules, years):
    for horizon in (years, years + 1):
        check = study(rules, pit(10)).vary("Long", reliability={"horizon": horizon}).check()
        assert any("assessed again" in text for text in check.warnings) == (horizon > years)


@pytest.mark.parametrize(
    ("near", "far"),
    [
        ({"upstream": 0.025}, {"upstream": 0.03}),
        ({"downstream": 0.045}, {"downstream": 0.05}),
        ({"upstream": 11.96, "joint_length": 12}, {"upstream": 11.9, "joint_length": 12}),
        ({"downstream": 11.98, "joint_length": 12}, {"downstream": 11.9, "joint_length": 12}),
    ],
)
def test_either_girth_weld_is_found_from_any_distance(study, near, far):
    rows = ({"depth": 55, "length": 20, "upstream": None} | place for place in (near, far))
    assert due(study(LIQUID, *rows)) == [0, None]


def test_girth_welds_are_found_from_their_rows(study):
    def row(joint, distance, kind="metal loss"):
        sizes = {"depth": 55, "length": 20} if kind == "metal loss" else {"length": None}
        return {"joint": joint, "distance": distance, "kind": kind, "upstream": None} | sizes

    welds = [row(joint, 12 * joint, "girth weld") for joint in (1, 2, 3, 4)]
    rows = row(0, 11.97), row(1, 18), row(2, 35.97), row(4, 48.01)
    assert due(study(LIQUID, *rows, *welds)) == [0, None, 0, 0]


@pytest.mark.parametrize(
    ("rules", "row", "lacking"),
    [
        (LIQUID, pit(55, downstream=None), "both girth welds"),
        (INSIDE, on_seam(1.2, length=40) | {"kind": "corrosion on seam"}, "is susceptible"),
        (INSIDE, on_seam(1.2, length=40) | {"kind": "seam weld anomaly"}, "is susceptible"),
        (INSIDE, pit(None, kind="mill anomaly"), "its depth"),
        (INSIDE, pit("deep", kind="gouge"), "its depth"),
        (INSIDE, pit(60, kind="mill anomaly", length=None), "its length"),
        (INSIDE, pit(85, kind="attachment"), "what kind of anomaly"),
        (INSIDE, pit(85, kind="dent with metal loss"), "dents, cracks"),
        (INSIDE, pit(85, kind="crack"), "dents, cracks"),
        ("", pit(85, kind="mill anomaly"), "names no rules"),
    ],
)
def test_a_row_that_could_need_a_dig_is_named_with_what_it_lacks(study, rules, row, lacking):
    result = study(rules, pit(10, downstream=None), row).solve()
    assert result.digs().empty
    (warning,) = (text for text in result.warnings if lacking in text)
    assert warning.endswith(": row 3.")


@pytest.mark.parametrize(
    "burst", ["b31g", "dnv", "csa", pytest.param(["dnv", "pcorrc"], marks=pytest.mark.long)]
)
def test_the_studys_burst_model_does_not_move_a_deadline(study, burst):
    line = study(INSIDE + "location_class = 3", *around(1.5)).vary("Model", model={"burst": burst})
    assert due(line, "by modified-b31g, a ratio of 1.50") == [1, None]


@pytest.mark.long
def test_a_rule_keeps_its_method_and_the_reported_depth_under_learned_growth():
    line = decide.load(Path(__file__).parents[2] / "release/format-1/learned.toml")
    features = line.vary("Rules", repair={"rules": "49 CFR 192.933"}).solve().features
    depth, z = features["depth_pct"] / 100, features["length_mm"] ** 2 / (609.6 * 8)
    bulging = (1 + 0.6275 * z - 0.003375 * z**2) ** 0.5
    intact = 2 * 8 * (features["smys_mpa"] + 68.95) / 609.6
    expected = intact * (1 - 0.85 * depth) / (1 - 0.85 * depth / bulging)
    assert features["rule_burst_mpa"].tolist() == pytest.approx(expected.tolist(), rel=1e-4)


def test_a_section_pickled_without_a_newer_key_takes_its_default(study):
    section = study(INSIDE, pit(10)).inputs.repair.model_copy()
    del section.__dict__["uprated"]
    assert pickle.loads(pickle.dumps(section)).uprated is False


def test_a_rule_takes_the_worst_of_a_strength_that_the_study_does_not_read(study):
    pipe = {"smys": {"interval": ["381.05 MPa", "450 MPa"]}}
    line = study(INSIDE + "location_class = 3", *around(1.5)).vary("Weak", pipe=pipe)
    assert due(line) == [1, None]


def test_a_range_of_stress_takes_the_shortest_response_time_within_it(study):
    # The stress is 50 % of SMYS at 7.62 MPa. Just below, a ratio of 1.25 allows 2.5 years.
    pipe = {"pressure": {"interval": ["7.6 MPa", "7.65 MPa"]}}
    assert due(study(INSIDE, ratio(1.25, 18 / 7.62)).vary("Range", pipe=pipe)) == [2]
