"""Rule files, and how a study applies them."""

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import decide

INSIDE = 'rules = "49 CFR 192.933"\n'


@pytest.fixture
def solve(study):
    """For one long feature, with Shell-92 as the study's model: a ratio of 1.8 (1 - depth)."""

    def run(repair, depth, rate=0):
        return study(repair, {"depth": depth}, rate=rate).solve()

    return run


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


def test_without_smys_a_rule_takes_grade_a_and_says_so(solve):
    result = solve(INSIDE, 10).study.vary("No SMYS", pipe={"smys": None}).solve()
    (dig,) = result.digs().itertuples()
    flow = 30 * 6.894757 + 68.95
    assert dig.rule_burst_mpa == pytest.approx(0.04 * flow * (1 - 0.085), rel=1e-3)
    assert dig.year == 0
    assert any("Grade A is assumed" in warning for warning in result.warnings)


def test_an_unknown_smys_gives_no_more_time_than_the_true_one(solve, tmp_path):
    bands = "stress_from = 0.5\nyears = 3\n", "stress_from = 0.35\nstress_under = 0.5\nyears = 1\n"
    (tmp_path / "house.toml").write_text(HOUSE + "".join(CLAUSE + band for band in bands))
    high = solve('rules = "house.toml"', 10).study
    # The hoop stress is 50 % of SMTS at 10 MPa. At 6 MPa it is 30 % of SMTS and 39 % of SMYS.
    for study, year in ((high, 3), (high.vary("Low", pipe={"pressure": "6 MPa"}), 1)):
        for one in (study, study.vary("No SMYS", pipe={"smys": None})):
            assert one.solve().digs()["year"].tolist() == [year]


@pytest.mark.parametrize(
    ("method", "ratio", "named"),
    [
        ("", 1.8 * 0.6, "the study's burst model"),
        ('failure_pressure = "b31g"\n', 0.0044 * 381.05 * 0.6, "b31g"),
        ('failure_pressure = "modified-b31g"\n', 1.8 * 0.66, "modified-b31g"),
    ],
)
def test_a_rule_file_names_its_method_or_keeps_the_studys(solve, tmp_path, method, ratio, named):
    (tmp_path / "house.toml").write_text(HOUSE + method + CLAUSE + "fpr_under = 1.3")
    result = solve('rules = "house.toml"', 40)
    assert result.features["rule_fpr"][0] == pytest.approx(ratio, rel=1e-3)
    assert f"by {named}, a ratio of {ratio:.2f}" in result.digs()["reason"][0]
    assert f"takes {named}" in result.check.assumptions["Failure pressure in the rules"]


def test_a_rule_file_without_kinds_digs_only_corrosion_and_warns_of_the_rest(study, tmp_path):
    mill = {"kind": "mill anomaly", "depth": 85}
    (tmp_path / "house.toml").write_text(HOUSE + CLAUSE + "depth_over = 0.8")
    result = study('rules = "house.toml"', mill).solve()
    assert result.digs().empty
    assert any("give kinds in its file: row 2" in warning for warning in result.warnings)
    (tmp_path / "house.toml").write_text(HOUSE + CLAUSE + 'depth_over = 0.8\nkinds = ["mill"]')
    assert study('rules = "house.toml"', mill).solve().digs()["year"].tolist() == [0]


HOUSE = 'format = 1\nname = "House rule"\nas_of = "2026"\n'
CLAUSE = '[[clause]]\nname = "any"\n'


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("clause = []", "clause"),
        (CLAUSE + "classes = []", "classes"),
        (CLAUSE + "kinds = []", "kinds"),
        (CLAUSE + 'failure_pressure = "b31g"', "failure_pressure"),
        (CLAUSE + 'failure_pressure = "rstreng"\nfpr_under = 1', "failure_pressure"),
        (CLAUSE + 'failure_pressure = "battelle"\nfpr_under = 1', "seam_toughness"),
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
        "kinds",
        "uprated",
        "failure_pressure",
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
