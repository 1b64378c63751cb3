import numpy as np
import pandas as pd
import pytest

import decide
from decide import plots
from reliability import Interval

VARIABLES = """
[variables]
depth = { dist = "normal", bias = 1.0, sd = "7.8 %wall" }
model_error = { dist = "gumbel", mean = 1.3, cov = 0.25 }
"""
RATE = 'depth_rate = {{ dist = "weibull", mean = {}, cov = 0.5 }}\n'
RANGE = '{ interval = ["0.1 mm/yr", "0.4 mm/yr"] }'


@pytest.mark.long
def test_the_shared_study_plans_for_the_harsh_corner(shared, command, tmp_path):
    assert command("run", shared / "studies/bounded.toml", "--out", tmp_path).status == 0
    front, needs = (pd.read_csv(tmp_path / f"{name}.csv") for name in ("front", "needs"))
    assert (front["gap"] <= 1e-3).all()
    assert (front["cost"] == front["cost_hi"]).all()
    assert (front["max_leak_hi"] <= 1e-2).all()
    assert (front["max_burst_hi"] <= 1e-3).all()
    variables = {
        "depth_rate": {"dist": "weibull", "mean": "0.25 mm/yr", "cov": 0.5, "rho": 0.5},
        "model_error": {"dist": "gumbel", "mean": 1.25, "cov": 0.258},
    }
    terms = {"joint_cost": 140_000, "plans": 1, "recheck": False}
    harsh = decide.load(shared / "studies/real-line.toml").vary(
        "Harsh", variables=variables, repair=terms
    )
    harsh = harsh.solve()
    assert harsh.front["cost"][0] <= front["cost"][0] <= 1.03 * harsh.front["cost"][0]
    assert set(harsh.digs()["joint"]) <= set(needs["joint"][needs["need"] != "safe"].astype(str))
    savings = pd.read_csv(tmp_path / "savings.csv")
    assert savings["input"][0] == "variables.depth_rate.mean"
    assert "What the unknowns cost" in (tmp_path / "report.html").read_text()


def test_an_interval_without_width_gives_the_precise_study(write_study):
    precise = decide.load(write_study(VARIABLES + RATE.format('"0.2 mm/yr"'))).solve()
    same = RATE.format('{ interval = ["0.2 mm/yr", "0.2 mm/yr"] }')
    cost = {"joint_cost = 100_000": "joint_cost = { interval = [1e5, 1e5] }"}
    bounded = decide.load(write_study(VARIABLES + same, cost)).solve()
    for name in ("front", "probabilities", "schedule"):
        expected = getattr(precise, name)
        pd.testing.assert_frame_equal(getattr(bounded, name)[expected.columns], expected)
    assert bounded.robustness["repair"].price == 0


@pytest.mark.long
def test_the_answers_agree_with_precise_studies_at_the_ends(write_study):
    result = decide.load(write_study(VARIABLES + RATE.format(RANGE))).solve()
    mild, middle, harsh = (
        decide.load(write_study(VARIABLES + RATE.format(f'"{rate} mm/yr"'))).solve()
        for rate in (0.1, 0.25, 0.4)
    )
    answer = result.robustness["repair"]
    needs = answer.needs.groupby("need")["joint"].agg(set)
    assert needs["needed"] == set(mild.digs()["joint"])
    assert needs["needed"] | needs["depends"] == set(harsh.digs()["joint"])
    assert answer.price == pytest.approx(harsh.front["cost"][0] - middle.front["cost"][0])
    assert answer.price > 0
    assert "too late" in answer.shortcoming
    assert answer.savings["saving"][0] == pytest.approx(answer.price, rel=0.1)
    assert len(plots.repair_front(result).axes[0].collections[0].get_paths()) == len(result.front)


def test_a_nominal_value_and_the_burst_model_can_be_in_doubt(write_study):
    pressure = {'pressure = "7 MPa"': 'pressure = { interval = ["60 bar", "7 MPa"] }'}
    study = decide.load(write_study('[model]\nburst = ["modified-b31g", "pcorrc"]', pressure))
    features = study.assess().features
    each = [
        study.vary(name, model={"burst": name}, pipe={"pressure": "7 MPa"}).assess().features
        for name in ("modified-b31g", "pcorrc")
    ]
    bursts = np.array([table["burst_mpa"] for table in each])
    assert (
        features["burst_mpa"].tolist()
        == features["burst_mpa_lo"].tolist()
        == bursts.min(0).tolist()
    )
    assert features["fpr_hi"].to_numpy() == pytest.approx(bursts.max(axis=0) / 6)


@pytest.mark.long
@pytest.mark.parametrize(
    "rate",
    [
        '{ between = [{ dist = "weibull", mean = "0.1 mm/yr", cov = 0.5 }, '
        '{ dist = "gamma", mean = "0.3 mm/yr", cov = 0.5 }], rho = 0.5 }',
        '{ sample = { file = "rates.csv", column = "rate" }, low = 0, high = "0.8 mm/yr" }',
        '{ dist = "weibull", sample = { file = "rates.csv", column = "rate" } }',
        '{ dist = "weibull", mean = { fuzzy = ["0.1 mm/yr", "8 mpy", "0.3 mm/yr"] }, cov = 0.5 }',
    ],
)
def test_each_kind_of_box_holds_the_distribution_behind_it(write_study, command, tmp_path, rate):
    sample = 0.2257 * (-np.log(1 - (np.arange(30) + 0.5) / 30)) ** (1 / 2.1)  # of the Weibull below
    pd.DataFrame({"Rate [mm/yr]": sample}).to_csv(tmp_path / "rates.csv", index=False)
    precise = decide.load(write_study(VARIABLES + RATE.format('"0.2 mm/yr"'))).assess()
    study = write_study(f"{VARIABLES}depth_rate = {rate}")
    assert command("run", study, "--out", tmp_path / "out").status == 0
    table = pd.read_csv(tmp_path / "out/probabilities.csv")
    last, leak = table["year"] == 5, precise.probabilities["leak"]
    assert (table["leak_lo"] < leak)[last].all()
    assert (table["leak_hi"] > leak)[last].all()
    assert (tmp_path / "out/cuts.csv").exists() == ("fuzzy" in rate)


@pytest.mark.long
def test_the_shared_policy_studies_take_intervals(shared, tmp_path):
    rate = {"dist": "lognormal", "mean": {"interval": ["0.4 mm/yr", "0.6 mm/yr"]}, "cov": 0.1}
    terms = {"times": [[25 / 3, 50 / 3]], "histories": 5000, "repair_cost": Interval(0.243, 0.243)}
    study = decide.load(shared / "studies/inspection.toml")
    result = study.vary("Unsure", variables={"depth_rate": rate}, inspection=terms).solve()
    assert result.inspection.best[["cost_lo", "cost_hi"]].tolist() == pytest.approx(
        [7.70, 14.11], rel=0.02
    )  # V9
    result.report(tmp_path)

    life = {"dist": "weibull", "scale": {"interval": [60, 70]}, "shape": 5}
    terms = {
        "threshold": 0.9,
        "order": "cyclic",
        "segment": [{"name": "Pipe", "count": 3, "life": life}],
    }
    decide.load(shared / "studies/preventive.toml").vary("Unsure", preventive=terms).solve().report(
        tmp_path
    )
    actions, policies = (
        pd.read_csv(tmp_path / f"{name}.csv") for name in ("actions", "preventive")
    )
    # Pesinis (2018), case S1, at a scale of 70. Times are in proportion to the scale.
    assert actions.loc[0, ["time_lo", "time_hi"]].tolist() == pytest.approx(
        [35.8269 * 6 / 7, 35.8269], abs=1e-3
    )
    assert policies["reliability_lo"][0] < 0.649423 <= policies["reliability_hi"][0] + 1e-6


def test_a_scenario_can_pin_an_input_or_make_one_imprecise(write_study):
    study = decide.load(write_study(VARIABLES + RATE.format(RANGE)))
    pinned = study.with_value("variables.depth_rate.mean", "0.2 mm/yr")
    dearer = pinned.vary("Dearer", repair={"joint_cost": {"interval": [1e5, 2e5]}}).solve()
    assert not pinned.box.parts
    assert "leak_hi" not in dearer.probabilities
    assert dearer.robustness["repair"].guaranteed
    assert dearer.front["cost_lo"][0] == pytest.approx(pinned.solve().front["cost"][0])


@pytest.mark.parametrize(
    ("added", "place", "words"),
    [
        (
            RATE.format('{ interval = ["0.3 mm/yr", "0.1 mm/yr"] }'),
            "depth_rate.mean",
            "out of order",
        ),
        (RATE.format('{ interval = ["0.1 mm/yr", "3 mm"] }'), "depth_rate.mean", "different kinds"),
        (RATE.format("{ interval = [0.1, 0.3] }"), "depth_rate.mean", "no unit"),
        (RATE.format('{ interval = ["-0.1 mm/yr", "0.3 mm/yr"] }'), "depth_rate.mean", "negative"),
        (RATE.format('{ fuzzy = ["0.1 mm/yr", "0.3 mm/yr"] }'), "depth_rate.mean", "of 3 values"),
        ('depth_rate = { sample = ["1 mm/yr", "2 mm/yr"] }', "depth_rate", "low and high"),
        (RATE.format(RANGE) + "[reliability]\nhorizon = { interval = [3, 5] }", "horizon", "sweep"),
        (RATE.format(RANGE) + '[imprecise]\nrule = "pessimist"', "rule", "worst"),
    ],
)
def test_faults_name_their_key(write_study, command, added, place, words):
    outcome = command("check", write_study(VARIABLES + added))
    assert outcome.status == 2
    assert f"{place}:" in outcome.error
    assert words in outcome.error


def test_joints_dug_for_a_kilometre_limit_are_not_called_safe(write_study):
    limits = {"max_leak =": "max_leak_per_km =", "max_burst =": "max_burst_per_km ="}
    result = decide.load(write_study(VARIABLES + RATE.format(RANGE), limits)).solve()
    answer = result.robustness["repair"]
    needs = answer.needs.set_index("joint")["need"]
    assert (needs[result.digs()["joint"]] != "safe").all()
    mildest = result.probabilities.groupby("joint")["annual_leak_lo"].max()
    assert (needs[mildest > 1e-2] == "needed").all()
    assert answer.savings["saving"][0] == pytest.approx(answer.price)


def test_rules_see_a_corner_that_no_probability_fears(write_study):
    own = 'pressure = { dist = "gumbel", mean = "5.5 MPa", cov = 0.03 }\n'
    pipe = {
        '"7 MPa"': '{ interval = ["6 MPa", "7 MPa"] }',
        '"8 mm"': '{ interval = ["6.7 mm", "7.4 mm"] }',
    }
    study = decide.load(write_study(VARIABLES + own + RATE.format('"0.1 mm/yr"'), pipe))
    corner = study.vary("Corner", pipe={"pressure": "7 MPa", "wall": "6.7 mm"}).assess()
    assert study.assess().probabilities["fpr_lo"].tolist() == corner.probabilities["fpr"].tolist()


@pytest.mark.long
@pytest.mark.parametrize("objectives", [["cost", "max_leak"], ["cost", "expected_failures"]])
def test_sums_are_bounded_for_the_joints_that_a_plan_leaves(write_study, tmp_path, objectives):
    """Deep joints, which get dug, fear a low scatter of the rate. The others fear a high one."""
    study = write_study(
        '[variables]\ndepth = { dist = "normal", bias = 1.0, sd = "3 %wall" }\n'
        'depth_rate = { dist = "lognormal", mean = "0.2 mm/yr", cov = { interval = [0.1, 0.4] } }',
        {"max_leak = 1e-2": f"max_leak = 0.05\nobjectives = {objectives}"},
    )
    rows = [f"{n},{12 * n},{74 if n < 8 else 47},30" for n in range(11)]
    (tmp_path / "listing.csv").write_text(
        "joint,distance [m],depth [%],length [mm]\n" + "\n".join(rows)
    )
    study = decide.load(study)
    result = study.solve()
    plans = result.repairs.solution.plans
    each = [
        study.with_value("variables.depth_rate.cov", cov)
        .solve()
        .repairs.model.measure("expected_failures", plans)
        for cov in (0.1, 0.25, 0.4)
    ]
    assert result.front["expected_failures_hi"].to_numpy() == pytest.approx(
        np.max(each, axis=0), rel=0.03, abs=1e-7
    )
    assert result.front["expected_failures_lo"].to_numpy() == pytest.approx(
        np.min(each, axis=0), rel=0.03, abs=1e-7
    )


@pytest.mark.long
@pytest.mark.parametrize(("rule", "end"), [("worst", "hi"), ("best", "lo")])
def test_the_rule_also_picks_the_recommended_plan(write_study, rule, end):
    terms = 'leak_cost = { interval = [1e4, 1e7] }\nrecommend = "least-total-cost"'
    terms += '\nburst_cost = 1e6\nobjectives = ["cost", "failure_cost"]'
    added = f'{VARIABLES}{RATE.format(RANGE)}[imprecise]\nrule = "{rule}"'
    result = decide.load(write_study(added, {"max_leak = 1e-2\nmax_burst = 1e-3": terms})).solve()
    totals = result.front[f"cost_{end}"] + result.front[f"failure_cost_{end}"]
    assert result.repairs.recommended == totals.argmin() + 1


def test_a_shortfall_stands_beside_the_least_budget(write_study, command, tmp_path):
    study = write_study("budget = { interval = [50_000, 400_000] }")
    assert "in the worst case" in command("run", study, "--out", tmp_path / "out").error
    assert "on a budget of 50,000" in (tmp_path / "out/report.html").read_text()


@pytest.mark.long
def test_inspection_bounds_are_reached_even_in_a_narrow_range(shared):
    terms = {"times": [[8.0, 16.0]], "histories": 5000}
    study = decide.load(shared / "studies/inspection.toml").vary("Given", inspection=terms)
    key = "inspection.failure_cost"
    best = study.with_value(key, Interval(36.2, 36.9)).solve().inspection.best
    ends = [study.with_value(key, end).solve().inspection.best["cost"] for end in (36.2, 36.9)]
    assert best[["cost_lo", "cost_hi"]].tolist() == pytest.approx(ends)

    key, rates = "variables.depth_rate.mean", [f"{rate} mm/yr" for rate in (0.35, 0.525, 0.7)]
    best = study.with_value(key, {"interval": rates[::2]}).solve().inspection.best
    peaks = [study.with_value(key, rate).solve().inspection.best["max_annual"] for rate in rates]
    assert 0.1 * min(peaks) < best["max_annual_lo"] <= 1.02 * min(peaks)


def test_a_threshold_policy_states_its_worst_failure_cost(shared):
    study = decide.load(shared / "studies/preventive.toml").with_value("preventive.threshold", 0.9)
    answer, dearest = (
        study.with_value("preventive.failure_cost", cost).solve().preventive
        for cost in (Interval(1e5, 5e6), 5e6)
    )
    assert dearest.detail.split("expected to cost ")[1].split()[0] in answer.detail
    columns = ["actions", "failure_cost"]
    assert answer.fixed_intervals[columns].max().tolist() == pytest.approx(
        dearest.fixed_intervals[columns].max().tolist()
    )
