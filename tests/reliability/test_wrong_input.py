"""Python refuses what a study refuses, warns of what is unusual, and accepts what is real."""

import math
import warnings

import numpy as np
import pandas as pd
import pytest
from opeyemi import BURIED, FACTORS, TO_BURST, TO_YIELD

import reliability as r
from reliability import BURST_MODELS, Interval, LogNormal, Normal, Sizing, Variable, WallShare

PIPE = {"diameter": 610.0, "wall": 8.0, "pressure": 7.0}
PIPE |= {"yield_strength": 450.0, "tensile_strength": 530.0}
SIZES = {"depth": 3.0, "length": 120.0}
RATE = {"depth_rate": Variable(r.Weibull, mean=0.2, cov=0.5)}
QUICK = r.Settings(horizon=1, max_samples=1000)
DNV, NEW = BURST_MODELS["dnv"], r.NewDefects(0.01, 100)
CRACK = {"initial_size": 1.5, "critical_size": 15, "coefficient": 2e-10, "exponent": 2.4}
CRACK |= {"stress_range": 30, "geometry": 1}
RUNS = {"years": [2010, 2015], "depths": [[12, 19], [30, 33]], "wall": 8, "sizing": Sizing(0.4)}


def model(**variables):
    return r.CorrosionModel(RATE | variables)


def table(**changes):
    return pd.DataFrame([{"joint": "A", **PIPE, **SIZES, **changes}])


def levels(model, **changes):
    terms = {"safety_factor": 1, "factors": FACTORS, "max_probability": 1e-3, "settings": QUICK}
    return r.assess_levels(PIPE | SIZES | changes, model, **terms)


def flaw(**changes):
    growth = {"shape": LogNormal(2, 1), "depth_rate": 0.3, "start": 0, "length": 120}
    pipe = {name: value for name, value in PIPE.items() if name != "tensile_strength"}
    seen = {"years": [10], "readings": [3], "tools": r.Tool(depth=Sizing(0.5))}
    return r.update_flaw(growth | pipe | changes, BURST_MODELS["b31g"], **seen)


WAYS = {
    "joints": lambda model, **changes: r.evaluate_joints(table(**changes), model, QUICK, jobs=1),
    "bounds": lambda model, **changes: r.evaluate_joints(
        table(**changes),
        r.CorrosionModel(model.variables, leak_depth=Interval(0.8, 0.9)),
        QUICK,
        jobs=1,
    ),
    "line": lambda model, **changes: r.CorrodingLine(table(**changes), model),
    "clean joints": lambda model, **changes: r.CorrodingLine(
        table().iloc[:0], model, new_defects=NEW, clean_joints=1, pipe=PIPE | changes
    ),
    "life": lambda model, **changes: r.corrosion_life(model, NEW, PIPE | changes, 1),
    "levels": levels,
    "flaw": lambda _, **changes: flaw(**changes),
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"diameter": 24.0}, "quarter of the diameter"),
        ({"diameter": 0.61}, "diameter must be from"),
        ({"wall": 0.315}, "wall must be from"),
        ({"wall": 315.0}, "wall must be from"),
        ({"wall": math.nan}, "wall"),
        ({"yield_strength": 65_000.0}, "yield_strength must be from"),
        ({"pressure": 1015.0}, "pressure must be from"),
        ({"pressure": 70.0}, "without corrosion"),
        ({"pressure": -7.0}, "pressure"),
        ({"pressure": True}, "pressure"),
    ],
)
def test_an_impossible_pipe_is_refused_by_every_way_in(way, changes, words):
    with pytest.raises((TypeError, ValueError), match=words):
        WAYS[way](model(), **changes)


@pytest.mark.parametrize("way", ["joints", "bounds", "line", "levels"])
@pytest.mark.parametrize(
    ("variables", "changes", "words"),
    [
        ({}, {"depth": 38.0}, "not in % of the wall"),
        ({"depth": Variable(Normal, mean=38, sd=1)}, {}, "more than the wall"),
        ({"depth": Variable(Normal, sd=WallShare(7.8))}, {}, "sd of depth"),
        ({"wall": Variable(Normal, mean=0.315, cov=0.02)}, {}, "times its nominal value"),
        ({"yield_strength": Variable(Normal(65_000, 2000))}, {}, "times its nominal value"),
        ({"yield_strength": Variable(Normal, bias=110, cov=0.03)}, {}, "mean of yield_strength"),
        ({"depth": Variable(Normal, bias=0, sd=0.6)}, {}, "1 where there is no bias"),
        ({"pressure": Variable(Normal, mean=70, cov=0.03)}, {}, "without corrosion"),
        ({"pressure": Variable(Normal, cov=5)}, {}, "write 5 % as 0.05"),
        ({"model_error": Variable(mean=110)}, {}, "mean of model_error"),
        ({"depth_rate": Variable(mean=200)}, {}, "mean of depth_rate"),
        ({"depth_rate": Variable(mean=Interval(-0.3, -0.1))}, {}, "mean of depth_rate"),
    ],
)
def test_impossible_depths_and_variables_are_refused(way, variables, changes, words):
    with pytest.raises(ValueError, match=words):
        WAYS[way](model(**variables), **changes)


def test_the_refusal_names_the_row():
    defects = pd.concat([table(), table(depth=45.0)]).set_axis(["first", "second"])
    with pytest.raises(ValueError, match="Defect second: The depth of 45 mm"):
        r.evaluate_joints(defects, model())


@pytest.mark.parametrize(
    ("variables", "changes", "words"),
    [
        ({}, {"diameter": 33.4, "wall": 3.4, "depth": 1.0}, "diameter is usually"),
        ({}, {"pressure": 15.0}, "without corrosion"),
        ({}, {"pressure": 0.07}, "times the pressure"),
        ({}, {"depth": 0.003}, "No depth reaches 5 %"),
        ({}, {"length": 0.12}, "No length reaches 1 mm"),
        ({}, {"length_rate": 3.0}, "length_rate of 3 is not used"),
        ({}, {"depth_rate": 0.6}, "depth_rate of 0.6 is not used"),
        ({}, {"joint": None}, "joint is missing"),
        ({"depth_rate": Variable(mean=8)}, {}, "depth_rate is usually"),
        ({"wall": Variable(LogNormal, cov=1.5)}, {}, "sd of wall"),
        ({"wall": Variable(Normal, bias=8, cov=0.02)}, {}, "bias of wall is 8"),
        ({"depth": Variable(Normal, bias=0.05, sd=0.6)}, {}, "bias of depth"),
    ],
)
def test_what_is_only_unusual_is_warned_of_once(variables, changes, words):
    with pytest.warns(UserWarning, match=words) as caught:
        found = WAYS["joints"](model(**variables), **changes)
    assert [warning.filename for warning in caught] == [__file__]
    assert np.isfinite(found.probability("leak")).all()


@pytest.mark.parametrize("way", ["joints", "line", "levels"])
@pytest.mark.parametrize(
    ("variables", "changes"),
    [
        ({}, {"depth": 8.0}),
        ({}, {"depth": 0.0}),
        ({}, {"diameter": 168.3, "wall": 35.0, "pressure": 138.0}),
        ({"depth": Variable(Normal, bias=1.2, sd=0.6)}, {"depth": 7.9}),
        ({"pressure": Variable(Normal, bias=Interval(0.001, 1.999), cov=0.03)}, {}),
        ({"depth_rate": Variable(mean=r.Fuzzy(0, 0.2, 60))}, {}),
    ],
)
def test_real_pipes_and_extreme_corners_pass_in_silence(way, variables, changes):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert WAYS[way](model(**variables), **changes) is not None


def burst(**changes):
    return DNV.pressure(**{"diameter": 610, "wall": 8, "tensile_strength": 530, **SIZES, **changes})


def test_a_burst_formula_that_holds_in_any_units_answers_in_them():
    inches = {"diameter": 30, "wall": 0.375, "depth": 0.15, "length": 8}
    bulging = math.sqrt(1 + 0.31 * 8**2 / (30 * 0.375))
    psi = 2 * 0.375 * 66_700 / 29.625 * 0.6 / (1 - 0.4 / bulging)
    with pytest.warns(UserWarning, match="inches or metres"):
        assert DNV.pressure(**inches, tensile_strength=66_700) == pytest.approx(psi)
    with pytest.raises(ValueError, match="Check its unit"):  # its flow stress adds 68.95 MPa
        BURST_MODELS["modified-b31g"].pressure(**inches, yield_strength=52_000)
    with pytest.raises(ValueError, match="Check its unit"):
        burst(tensile_strength=66_700)


@pytest.mark.filterwarnings("ignore:length is usually")
def test_a_burst_formula_takes_an_endless_defect():
    assert burst(length=math.inf) == pytest.approx(2 * 8 * 530 / 602 * 5 / 8)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"diameter": [610, 610, 24]}, "quarter of the diameter"),
        ({"tensile_strength": [530, 530, 77_000]}, "tensile_strength must be"),
    ],
)
def test_a_burst_formula_warns_of_one_row_in_another_unit(changes, words):
    with pytest.warns(UserWarning, match=words):
        burst(**changes)


def test_a_burst_formula_takes_draws_from_any_tail():
    intact = 2 * 8 * 530 / 602
    assert burst(depth=[-0.5, 0, 0, 30]) == pytest.approx([intact, intact, intact, 0])
    assert np.isnan(burst(depth=[3, math.nan])).tolist() == [False, True]
    # The design point lies at a strength of 7 * 602 / 16 / 50, far below any steel's.
    found = r.failure_probability(
        lambda strength: 50 * burst(depth=0, tensile_strength=strength) - 7,
        {"strength": Normal(530, 100)},
        method="form",
    )
    assert found.index == pytest.approx((530 - 7 * 602 / 16 / 50) / 100)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: burst(diameter=24), "quarter of the diameter"),
        (lambda: burst(tensile_strength=77_000), "tensile_strength must be"),
        (lambda: burst(depth=[38, 45]), "more than the wall"),
        (lambda: burst(depth=-3), "depth must be"),
        (lambda: burst(length=math.nan), "length must be"),
        (lambda: model().nominal_burst(PIPE | {"wall": 0.3}, 1, 1), "wall must be"),
        (lambda: r.BurstModel("mine", DNV.formula, strengths="yield_strength"), "must list"),
        (lambda: r.BurstModel("mine", DNV.formula, depth_limit=80), "80 % as 0.8"),
        (lambda: r.battelle_crack(True), "must be a number"),
        (lambda: r.CorrosionModel(RATE, "dnv"), "BURST_MODELS"),
        (lambda: r.CorrosionModel(RATE, growth=r.LinearGrowth), "Call it: LinearGrowth"),
        (lambda: r.CorrosionModel(RATE, split_burst="no"), "True or False"),
        (lambda: r.CorrosionModel(RATE, pressure_pulses=True), "PressurePulses"),
        (lambda: r.CustomGrowth(min, {"years": 8.0}), "must be a Variable"),
        (lambda: r.PowerLawGrowth(age=1985), "years from the defect's start"),
        (lambda: r.evaluate_joints(PIPE | SIZES, model()), "DataFrame"),
        (lambda: r.evaluate_joints(table().T, model()), "need these columns"),
        (lambda: r.evaluate_joints(table(depth="3 mm"), model()), "depth is 3 mm"),
        (lambda: r.evaluate_joints(table(), model(), r.Settings), "Call it: Settings"),
        (lambda: r.evaluate_joints(table(), model(), cache="folder"), "a Cache"),
        (lambda: r.Settings(horizon=True), "horizon must be a number"),
        (lambda: r.CorrodingLine(table(), model(), digs=["A"]), "from joints to years"),
        (lambda: r.CorrodingLine(table(), model(), digs={"A": 2031}), "from the inspection"),
        (lambda: r.NewDefects(0.01, -100), "length must be"),
        (lambda: r.Tool(depth=0.5), "a Sizing"),
        (lambda: r.Tool(depth=Sizing(WallShare(7.8))), "7.8 times the wall"),
        (lambda: r.Tool(threshold=WallShare(10)), "10 times the wall"),
        (lambda: r.RepairCriterion(depth=WallShare(50)), "50 times the wall"),
        (lambda: r.FatigueCrack(CRACK | {"stress_range": 3e7}, 1e5), "stress_range"),
        (lambda: r.FatigueCrack(CRACK | {"initial_size": -1}, 1e5), "initial_size"),
        (lambda: r.BuriedPipe(BURIED | TO_BURST | TO_YIELD | {"diameter": 24}, 5), "diameter"),
        (lambda: r.BuriedPipe(BURIED | TO_BURST | TO_YIELD | {"soil_weight": 19}, 5), "soil"),
        (lambda: r.Runs(**RUNS | {"depths": [[0.12, 0.19], [0.3, 0.33]]}), "0.35 as 35"),
        (lambda: r.Runs(**RUNS | {"wall": 0.315}), "wall must be"),
        (lambda: r.Runs(**RUNS | {"sizing": Sizing(10)}), "over half the wall"),
        (lambda: r.Runs(**RUNS | {"sizing": [r.Tool(), r.Tool()]}), "a Sizing"),
        (lambda: r.Runs(**RUNS, unreported=[0, 1]), "list of places"),
        (lambda: r.learn_growth(r.Runs(**RUNS), assumed_rate=200), "assumed_rate"),
        (lambda: r.learn_growth(r.Runs(**RUNS), pipe_age=1975), "year of laying"),
        (lambda: r.fit_hazard(range(2001, 2007), range(6), 99, wear_out_age=2002), "too old"),
        (lambda: r.survival_bounds([1, 2, 3], [True, False, False]), "with None"),
        (lambda: r.survival_bounds([1, 2, 3], np.array([1, 0, 0])), "with None"),
        (lambda: r.next_failure_cause([1, 2], np.array([True, False])), "with None"),
        (lambda: r.survival_bounds([1, 2], {1: "A", 2: "B"}), "must be a list"),
        (lambda: r.survival_bounds([True, False], "AB"), "not True or False"),
        (lambda: r.OneOf("dnv"), "must be a list"),
        (lambda: Variable(0.2), "Write mean=0.2"),
        (lambda: Variable("normal", cov=0.1), "without quotes"),
        (lambda: Variable(Normal, mean=[0.1, 0.3], cov=0.5), "give an Interval"),
        (lambda: Normal(1, True), "sd must be a number"),
        (lambda: Normal(1, 1).quantile(95), "95 % as 0.95"),
        (lambda: r.PBox.bootstrap(range(9), Normal(0, 1)), "must be a family"),
    ],
)
def test_a_wrong_unit_or_kind_is_named(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()


@pytest.mark.parametrize("causes", [[2, 0, 1], ["dig", "Censored", "dig"]])
def test_a_label_that_may_mean_no_failure_is_warned_of(causes):
    with pytest.warns(UserWarning, match="counts as a cause"):
        r.survival_bounds([1, 2, 3], causes)
