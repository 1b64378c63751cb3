import json
import math
from dataclasses import replace

import pytest
from opeyemi import CRUDE_DEFECT, FACTORS, MODELS, crude_model
from scipy import special

from reliability import (
    BURST_MODELS,
    CorrosionModel,
    Interval,
    Normal,
    OneOf,
    PartialFactors,
    Settings,
    Variable,
    assess_levels,
)

#: So lightly loaded that it can only leak, at a depth of 8 mm.
IDLE = {"diameter": 500, "wall": 10, "depth": 4, "length": 20, "pressure": 0.1}
IDLE |= {"yield_strength": 400, "tensile_strength": 500}
STILL = {"depth_rate": Variable(mean=0.0), "pressure": Variable(Normal, cov=0.01)}


def assess(defect=CRUDE_DEFECT, model=None, **terms):
    terms = {"safety_factor": 1, "factors": FACTORS, "max_probability": 1e-3} | terms
    return assess_levels(defect, model or crude_model(), **terms)


def leaking(rate=0.5):
    """By year 5, the idle defect leaks with probability Phi((rate - 0.8) / 0.1)."""
    return CorrosionModel({"depth_rate": Variable(Normal, mean=rate, sd=0.1)})


def agrees(value, error, expected, reference_error=0.0):
    return abs(value - expected) <= 4 * math.hypot(error, reference_error)


def test_v2_the_pressures_of_opeyemis_pipe():
    levels = assess(safety_factor=1.25)
    assert levels.deterministic.value == pytest.approx(13.11117, abs=1e-5)
    assert levels.partial_factors.value == pytest.approx(8.05652, abs=1e-5)
    assert (levels.deterministic.limit, levels.partial_factors.limit) == (1.25 * 4.96, 4.96)
    assert levels.to_frame()["verdict"].tolist() == [*["acceptable"] * 3, "not assessed"]
    assert assess(safety_factor=2.7).deterministic.verdict == "unacceptable"


def test_partial_factors_follow_the_growth_and_its_scatter():
    levels = assess(model=crude_model(MODELS["shell-92"]), years=4)
    loss = 1.28 * (5 / 9.52 + math.hypot(0.08, 4 * 0.05 / 9.52))
    bulging = math.sqrt(1 + 0.31 * 202**2 / (609.6 * 9.52))
    expected = 0.74 * 2 * 9.52 * 496 / (609.6 - 9.52) * (1 - loss) / (1 - loss / bulging)
    assert (levels.depth, levels.length) == pytest.approx((5, 202))
    assert levels.partial_factors.value == pytest.approx(expected)
    assert expected < 4.96
    assert levels.partial_factors.verdict == "unacceptable"


def test_no_pressure_is_allowed_once_the_factored_depth_passes_the_wall():
    assert assess(IDLE | {"depth": 7.5}, leaking()).partial_factors.value == 0


def test_dnvs_part_a_example(shared):
    text = (shared / "data/worked_examples/dnv_pcorrc.json").read_text()
    case = json.loads(text)["dnv_part_a"]
    defect = {
        "diameter": case["D_mm"],
        "wall": case["t_mm"],
        "depth": case["depth_over_t"] * case["t_mm"],
        "length": case["length_mm"],
        "tensile_strength": (case["smts_mpa"] - case["temperature_derating_mpa"]) * case["alpha_u"],
        "pressure": 15,
    }
    factors = PartialFactors(
        model_factor=case["gamma_m"],
        depth_factor=case["gamma_d"],
        fractile_factor=case["epsilon_d"],
        relative_depth_sd=case["sd_depth_over_t"],
        depth_rate_sd=0,
    )
    levels = assess(defect, CorrosionModel(STILL, BURST_MODELS["dnv"]), factors=factors)
    assert levels.partial_factors.value == pytest.approx(case["p_corr_mpa"], abs=0.005)


@pytest.mark.parametrize(
    ("model", "precise", "benign", "harmful", "verdict"),
    [
        ("b31g", (3.287e-5, 1.1e-7), (3.063e-9, 1.3e-11), (0.01760, 4e-5), "acceptable"),
        ("modified-b31g", (3.732e-4, 1.2e-6), (4.048e-8, 1.8e-10), (0.07518, 1.6e-4), "acceptable"),
        ("dnv", (5.798e-4, 1.8e-6), (1.126e-7, 4.8e-10), (0.07898, 1.7e-4), "acceptable"),
        ("shell-92", (0.02570, 6e-5), (5.754e-5, 2e-7), (0.4457, 7e-4), "unacceptable"),
    ],
)
def test_v3_probabilities_and_their_bounds(model, precise, benign, harmful, verdict):
    deep = {"depth": 0.6 * 9.52}
    imprecise = crude_model(MODELS[model], 0.05, **deep)
    levels = assess(CRUDE_DEFECT | deep, imprecise, settings=Settings(floor=1e-10))
    middle, bounds = levels.probabilistic, levels.imprecise
    assert agrees(middle.value, middle.standard_error, *precise)
    assert agrees(bounds.lower, bounds.lower_standard_error, *benign)
    assert agrees(bounds.value, bounds.standard_error, *harmful)
    assert (middle.verdict, bounds.verdict) == (verdict, "depends")


def test_the_probability_is_cumulative_and_counts_leaks():
    levels = assess(IDLE, leaking(0.9), years=5)
    assert agrees(levels.probabilistic.value, levels.probabilistic.standard_error, special.ndtr(1))
    sized = CorrosionModel(STILL | {"depth": Variable(Normal, sd=1.5)})
    levels = assess(IDLE, sized, years=5)
    # Without growth it leaks at once or never, so every annual probability is 0.
    assert agrees(
        levels.probabilistic.value, levels.probabilistic.standard_error, special.ndtr(-4 / 1.5)
    )
    assert levels.to_frame()["quantity"][2] == "cumulative probability by year 5"


@pytest.mark.parametrize(
    ("limit", "verdict"), [(0.1, "acceptable"), (1e-3, "depends"), (1e-6, "unacceptable")]
)
def test_the_imprecise_level_says_when_the_range_decides(limit, verdict):
    bounds = assess(IDLE, leaking(Interval(0.4, 0.6)), years=5, max_probability=limit).imprecise
    assert agrees(bounds.lower, bounds.lower_standard_error, special.ndtr(-4))
    assert agrees(bounds.value, bounds.standard_error, special.ndtr(-2))
    assert bounds.verdict == verdict


def test_a_probability_within_its_error_of_the_limit_is_undecided():
    level = assess(IDLE, leaking(), years=5, max_probability=special.ndtr(-3)).probabilistic
    assert level.verdict == "undecided"
    assert level.status != "unconverged"


@pytest.mark.parametrize("years", [0, 2])
def test_an_unconverged_estimate_is_never_acceptable(years):
    # About 2 % leak at once, which the evaluator would flag in place of the status.
    sized = CorrosionModel(STILL | {"depth": Variable(Normal, sd=Interval(1.9, 2.1))})
    settings = Settings(target_cov=1e-4, max_samples=1000)
    levels = assess(IDLE, sized, years=years, max_probability=0.5, settings=settings)
    for level in (levels.probabilistic, levels.imprecise):
        assert level.value < 0.05
        assert (level.verdict, level.status) == ("undecided", "unconverged")


def test_seeing_no_failure_proves_only_what_the_samples_can():
    terms = {"years": 1, "settings": Settings(method="mc", max_samples=10_000)}
    verdicts = [
        assess(IDLE, leaking(), max_probability=limit, **terms).probabilistic.verdict
        for limit in (0.1, 1e-6)
    ]
    assert verdicts == ["acceptable", "undecided"]


def test_the_bound_on_a_mode_that_no_draw_showed_counts_against_acceptance():
    # Leaks come to 3e-7 by year 4. No draw bursts first, which bounds bursts only near 5e-5.
    level = assess(IDLE, leaking(), years=4, max_probability=1e-6).probabilistic
    assert agrees(level.value, level.standard_error, special.ndtr(-5))
    assert (level.verdict, level.status) == ("undecided", "upper-bound")


@pytest.mark.parametrize(("depth", "years"), [(8, 0), (12, 0), (6, 5)])
def test_a_defect_that_has_leaked_is_unacceptable_at_every_level(depth, years):
    model = leaking(Interval(0.45, 0.55))
    table = assess(IDLE | {"depth": depth}, model, years=years, max_probability=0.99).to_frame()
    assert set(zip(table["verdict"], table["status"], strict=True)) == {("unacceptable", "leaked")}


def test_each_level_keeps_to_the_range_of_its_own_formula():
    mild = replace(FACTORS, depth_factor=1, fractile_factor=0)

    def verdicts(depth, burst):
        model = CorrosionModel(STILL, burst, leak_depth=1)
        table = assess(IDLE | {"depth": depth}, model, factors=mild).to_frame()
        assert ((table["verdict"] == "undecided") == (table["status"] == "out-of-range")).all()
        return table["verdict"].tolist()

    dnv, b31g = BURST_MODELS["dnv"], BURST_MODELS["b31g"]
    assert verdicts(8.2, b31g)[:3] == ["undecided", "acceptable", "undecided"]
    assert verdicts(8.7, dnv)[:3] == ["undecided"] * 3
    assert verdicts(8.2, OneOf([dnv, b31g])) == [*["acceptable"] * 3, "undecided"]


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"safety_factor": 0.72}, "1 or more"),
        ({"max_probability": 0}, "max_probability"),
        ({"max_probability": math.nan}, "max_probability"),
        ({"years": 2.5}, "whole number"),
        ({"years": -1}, "whole number"),
        ({"settings": Settings(method="form")}, "Use the method 'is'"),
        ({"defect": {"wall": 10}}, "diameter, pressure, tensile_strength, depth, length"),
        ({"defect": IDLE | {"depth": math.nan}}, "depth is nan"),
        ({"defect": IDLE | {"pressure": 0}}, "pressure is 0.0, not above 0"),
        ({"defect": IDLE | {"diameter": 60, "wall": 30}}, "Give both in mm"),
        ({"defect": IDLE | {"diameter": 20}}, "diameter must be from"),
        ({"defect": IDLE | {"tensile_strength": 72_000}}, "tensile_strength must be from"),
        ({"defect": IDLE | {"length": 0.2}}, "length must be from"),
        ({"defect": IDLE | {"depth_rate": 1.0}}, "its own mean"),
    ],
)
def test_bad_terms_are_refused(terms, message):
    with pytest.raises(ValueError, match=message):
        assess(**terms)


def test_a_range_belongs_in_the_model():
    with pytest.raises(TypeError, match="in the model's variables"):
        assess(IDLE | {"depth": Interval(3, 4)})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"model_factor": 1.28, "depth_factor": 0.74}, "not safety factors"),
        ({"relative_depth_sd": 8}, "share of the wall"),
        ({"fractile_factor": -1}, "fractile_factor"),
        ({"depth_rate_sd": math.nan}, "depth_rate_sd"),
    ],
)
def test_bad_factors_are_refused(change, message):
    with pytest.raises(ValueError, match=message):
        replace(FACTORS, **change)
