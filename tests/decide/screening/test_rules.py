"""Repair criteria as deadlines. With Shell-92 and very long defects, ratios are worked by hand."""

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import decide

# The intact pipe bursts at 1.8 * 500 * 10 / 500 = 18 MPa, and is stressed to 62.5 % of SMYS.
STUDY = """\
format = 1
listing.file = "listing.csv"
model.burst = "shell-92"
reliability.method = "form"
variables.depth_rate = "RATE mm/yr"
[pipe]
diameter = "500 mm"
wall = "10 mm"
smys = "400 MPa"
smts = "500 MPa"
pressure = "10 MPa"
[repair]
joint_cost = 1
discount_rate = 0.05
immediate = "flag"
objectives = ["cost"]
"""
LONG, SHORT = 50_000, 1


@pytest.fixture
def solve(tmp_path):
    """For one feature. A long one has a failure-pressure ratio of 1.8 (1 - depth), to 0.1 %."""

    def run(repair, depth, length=LONG, rate=0, from_weld=5):
        (tmp_path / "listing.csv").write_text(
            "joint,distance [m],depth [%],length [mm],to upstream weld [m]\n"
            f"1,100,{depth},{length},{from_weld}\n"
        )
        (tmp_path / "study.toml").write_text(STUDY.replace("RATE", str(rate)) + repair)
        return decide.load(tmp_path / "study.toml").solve()

    return run


INSIDE, OUTSIDE, LIQUID = (f'rules = "49 CFR {n}"\n' for n in ("192.933", "192.714", "195.452(h)"))
SEAM = "[[repair.joint]]\nname = 1\nseam = true"


@pytest.mark.parametrize(
    ("repair", "feature", "year", "clause"),
    [
        (INSIDE, (40,), 0, "immediate: failure-pressure ratio at most 1.1"),  # 1.08
        (INSIDE, (81, SHORT), 0, "immediate: depth over 80 %"),
        (INSIDE, (80, SHORT), None, ""),
        (INSIDE, (35,), 2, "B31.8S"),  # (1.17 - 1.1) / 0.029 = 2.4 years
        (INSIDE, (25,), None, ""),  # 1.35 gives 8.6 years
        (INSIDE + "location_class = 2", (25,), 1, "class 2"),
        (OUTSIDE + "location_class = 2", (25,), 2, "2 years: class 2"),
        (INSIDE + "location_class = 2", (20,), None, ""),  # 1.44
        (INSIDE + "location_class = 3", (20,), 1, "class 3 or 4"),
        (INSIDE, (25, LONG, 0, 0.01), 1, "at a girth weld"),
        (INSIDE + SEAM, (32,), 0, "on a susceptible seam"),  # 1.22
        (INSIDE, (70, SHORT, 0.3), 3, "depth over 80 %, reached in year 4"),
        (INSIDE + "location_class = 2", (20, LONG, 0.06), 4, "reached in year 5"),
        (LIQUID, (46,), 0, "immediate: burst pressure under"),  # 0.97
        (LIQUID, (25,), 0, "180 days: safe pressure"),  # 0.72 * 1.35 < 1
        (LIQUID, (20,), None, ""),
        (LIQUID, (55, 40), 0, "general corrosion"),
        (LIQUID, (55, SHORT), None, ""),
        ('[[repair.stretch]]\nfrom = "0 m"\nto = "1 km"\n' + LIQUID, (25,), 0, "195.452"),
        ("", (40,), None, ""),
    ],
)
def test_a_clause_sets_the_deadline_and_the_reason(solve, repair, feature, year, clause):
    digs = solve(repair, *feature).digs()
    assert digs["year"].tolist() == ([] if year is None else [year])
    assert all(clause in reason and "49 CFR" in reason for reason in digs["reason"])


def test_ratios_stand_beside_the_probabilities(solve):
    result = solve("", 20, rate=0.2)
    expected = [1.8 * (0.8 - 0.02 * year) for year in range(6)]
    assert result.probabilities["fpr"].tolist() == pytest.approx(expected, rel=1e-3)
    assert result.features["erf"][0] == pytest.approx(1 / (0.72 * 1.44), rel=1e-3)


def test_a_planners_own_rules_are_read_and_checked(solve, tmp_path):
    rules = (
        'format = 1\nname = "House rule"\nas_of = "2026"\n[[clause]]\nname = "deep"\nyears = 3\n'
    )
    (tmp_path / "house.toml").write_text(rules + "depth_over = 0.1")
    assert solve('rules = "house.toml"', 20).digs()["year"].tolist() == [3]
    (tmp_path / "house.toml").write_text(rules + "depth_above = 0.1")
    with pytest.raises(decide.InputError, match=r"house\.toml.*'depth_over'"):
        solve('rules = "house.toml"', 20)
    with pytest.raises(decide.InputError, match="not a known rule set"):
        solve('rules = "49 CFR 195.452 and 49 CFR 192.933"', 20)


def test_a_long_horizon_digs_no_sound_joint(solve):
    result = solve(INSIDE, 10).study.vary("Long", reliability={"horizon": 12}).solve()
    assert result.digs().empty
    assert any("assessed again" in warning for warning in result.warnings)


def test_an_unknown_smys_gives_no_more_time_than_the_true_one(solve):
    known = solve(INSIDE, 58).study.vary("Low stress", pipe={"pressure": "6 MPa"})
    # At 37.5 % of SMYS the ratio is 3 * 0.42, which allows (1.26 - 1.1) / 0.06 = 2.7 years.
    for study in (known, known.vary("No SMYS", pipe={"smys": None})):
        assert study.solve().digs()["year"].tolist() == [2]


def test_an_unknown_smys_changes_nothing_where_smts_shows_the_stress_to_be_high(solve):
    unknown = solve(INSIDE, 35).study.vary("No SMYS", pipe={"smys": None})
    assert unknown.solve().digs()["year"].tolist() == [2]  # (1.17 - 1.1) / 0.029 = 2.4 years


HOUSE = 'format = 1\nname = "House rule"\nas_of = "2026"\n'
CLAUSE = '[[clause]]\nname = "any"\n'


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("clause = []", "clause"),
        (CLAUSE + "classes = []", "classes"),
        (CLAUSE + "stress_from = 50", "stress_from"),
        (CLAUSE + "stress_from = 0.5\nstress_under = 0.3", "stress_under"),
        (CLAUSE + "fpr_from = 1.2", "fpr_from"),
        (CLAUSE + "fpr_per_year = 0.03", "years"),
        (CLAUSE + "fpr_per_year = 0.03\nyears = 10\ndepth_over = 0.4", "depth_over"),
    ],
)
def test_a_rule_that_would_be_passed_over_is_refused(solve, tmp_path, text, key):
    (tmp_path / "house.toml").write_text(HOUSE + text)
    with pytest.raises(decide.InputError) as refused:
        solve('rules = "house.toml"', 20)
    assert refused.value.file.endswith("house.toml")
    assert refused.value.place.endswith(key)


NUMBERS = st.sampled_from(["0", "1e-6", "0.5", "1", "1.5", "100", "200"])
ODD = st.sampled_from(
    ["-1", "nan", "inf", "1" + 400 * "0", "true", '""', "[]", "[1]", '["seam"]', "{}", "2026-01-01"]
)
KEYS = st.sampled_from(
    [
        "years",
        "depth_over",
        "fpr_under",
        "fpr_at_most",
        "erf_over",
        "classes",
        "at",
        "stress_from",
        "stress_under",
        "fpr_per_year",
        "fpr_from",
    ]
)


@settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(
    top=st.just({})
    | st.dictionaries(
        st.sampled_from(["reassess_within", "extends", "clause"]), NUMBERS | ODD, max_size=1
    ),
    clause=st.dictionaries(KEYS, NUMBERS, max_size=2) | st.dictionaries(KEYS, ODD, max_size=1),
)
def test_any_rule_file_gives_a_plan_or_an_input_error(solve, tmp_path, top, clause):
    top, clause = ("".join(f"{k} = {v}\n" for k, v in keys.items()) for keys in (top, clause))
    (tmp_path / "house.toml").write_text(HOUSE + top + CLAUSE + clause)
    try:
        years = solve('rules = "house.toml"', 30, rate=0.2).digs()["year"].tolist()
    except decide.InputError as error:
        assert error.file.endswith("house.toml")
    else:
        assert years in ([], [0], [1], [2], [3], [4])
