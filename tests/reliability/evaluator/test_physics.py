"""Growth laws, pressure processes, ruptures and users' own formulas in the compiled path."""

import math
from dataclasses import replace

import joblib
import numba
import numpy as np
import pytest
from al_amin import WALL, YEARLY_TRIALS, noisy_power_law, ten_defects
from gong import chapter_6, joint
from scipy import stats

from reliability import (
    BURST_MODELS,
    BurstModel,
    Cache,
    CorrosionModel,
    CustomGrowth,
    Gamma,
    GammaGrowth,
    Gumbel,
    LogNormal,
    Normal,
    PowerLawGrowth,
    PressurePulses,
    Settings,
    SquareWaveGrowth,
    Truncated,
    Variable,
    Weibull,
    evaluate_joints,
)
from reliability.models._growth import growth_variables
from reliability.variables._variable import (
    scatters,
)

SAFE_FROM_BURST = joint(508, 8.0, 0.1, [0.3], 10.0)
# Pesinis (2018), table 3.1.
FACTOR = Variable(Truncated(stats.t(4.780, 0.168, 0.063), low=0))
EXPONENT = Variable(stats.invgauss(0.762 / 27.016, scale=27.016))


def assert_agrees(result, curve, years, expected, error=0.0):
    combined = np.hypot(result.standard_error(curve)[0, years], error)
    found = result.probability(curve)[0, years]
    assert (np.abs(found - expected) <= 4 * combined + 1e-4 * np.array(expected)).all(), found


@pytest.mark.long
@pytest.mark.parametrize("method", ["is", "form"])
@pytest.mark.parametrize(("cov", "exponent", "age"), [(0.5, 1, 0), (2.0, 1, 0), (0.5, 1.3, 4)])
def test_a_gamma_process_leaks_as_its_total_does(cov, exponent, age, method):
    rate = Variable(Gamma, mean=0.25, cov=cov)
    model = CorrosionModel({"depth_rate": rate}, growth=GammaGrowth(exponent, age=age))
    result = evaluate_joints(SAFE_FROM_BURST, model, Settings(horizon=10, method=method))
    years = np.array([7, 8, 10])  # before then, the probability may lie below the floor
    shapes = ((age + years) ** exponent - age**exponent) / cov**2
    assert_agrees(result, "leak", years, stats.gamma.sf(4.0, shapes, scale=0.25 * cov**2))


def test_a_power_law_continues_from_the_defects_age():
    rate = Variable(LogNormal, mean=1.0, cov=0.6)
    model = CorrosionModel({"depth_rate": rate}, growth=PowerLawGrowth(0.7, age=20))
    years = np.arange(2, 6)
    needed = 4.0 / ((20 + years) ** 0.7 - 20**0.7)
    expected = stats.lognorm(math.log(1.36) ** 0.5, scale=1.36**-0.5).sf(needed)
    assert_agrees(evaluate_joints(SAFE_FROM_BURST, model), "leak", years, expected)


@pytest.mark.long
@pytest.mark.parametrize(
    ("growth", "mean", "sd"),
    [(PowerLawGrowth(EXPONENT), 2.567, 1.83), (SquareWaveGrowth(EXPONENT), 2.564, 1.379)],
)
def test_depth_at_thirty_years_is_that_of_pesinis(growth, mean, sd):
    random, count = np.random.default_rng(0), 40_000
    drawn = np.array(
        [
            v.distribution.from_normal(random.normal(size=count))
            if scatters(v)
            else [v.mean] * count
            for v in growth_variables(growth, FACTOR, 30).values()
        ]
    ).T.copy()
    formula = numba.njit(growth._formula)
    depths = np.array([formula(30.0, row[0], row[1:]) for row in drawn])
    assert depths.mean() == pytest.approx(mean, abs=4 * sd / count**0.5)
    assert depths.std() == pytest.approx(
        sd, abs=4 * np.std((depths - mean) ** 2) / (2 * sd * count**0.5)
    )


@pytest.mark.long
def test_square_wave_leaks_agree_with_a_separate_simulation():
    random, count = np.random.default_rng(0), 1_000_000
    ends = np.minimum(np.cumsum(random.exponential(1 / 0.8, (count, 22)), axis=1), 5)
    gains = (np.diff(ends, prepend=0) * random.gamma(4, 0.1, (count, 22))).sum(axis=1)
    expected = (gains >= 4.0).mean()
    rate = Variable(Gamma, mean=0.4, cov=0.5)
    model = CorrosionModel({"depth_rate": rate}, growth=SquareWaveGrowth(pulse_rate=0.8))
    result = evaluate_joints(SAFE_FROM_BURST, model)
    assert_agrees(result, "leak", 5, expected, (expected / count) ** 0.5)


def test_one_defect_of_pesinis_example_3_6():
    variables = {
        "pressure": Variable(Gumbel, bias=1.05, cov=0.02),
        "wall": Variable(Normal, cov=0.015),
        "tensile_strength": Variable(Normal, mean=594, cov=0.03),
        "length": Variable(LogNormal, mean=105, cov=1.3),
        "model_error": Variable(mean=1.33),
        "depth_rate": FACTOR,
    }
    model = CorrosionModel(
        variables, BURST_MODELS["pcorrc"], PowerLawGrowth(EXPONENT), leak_depth=1.0
    )
    result = evaluate_joints(joint(762, 8.96, 10.34, [0.0]), model, Settings(horizon=40))
    assert_agrees(result, "burst", [20, 30, 40], [0.00568, 0.02563, 0.05859], 7e-6)


@pytest.mark.long
@pytest.mark.parametrize("method", ["is", "mc"])
@pytest.mark.parametrize("pulses", [PressurePulses(), PressurePulses(2.5, regular=False)])
def test_each_pressure_pulse_is_a_new_chance_to_burst(pulses, method):
    variables = {"pressure": Variable(Gumbel, cov=0.1), "depth_rate": Variable(mean=0.0)}
    model = CorrosionModel(variables, BURST_MODELS["shell-92"], pressure_pulses=pulses)
    result = evaluate_joints(joint(500, 5.0, 6.0, [0.0], smts=500), model, Settings(method=method))
    scale, years = 0.6 * 6**0.5 / math.pi, np.arange(1, 6)
    over = stats.gumbel_r(6 - np.euler_gamma * scale, scale).sf(1.8 * 5 * 500 / 500)
    spared = (1 - over) ** years if pulses.regular else (1 - over) * np.exp(-2.5 * years * over)
    assert_agrees(result, "burst", years, 1 - spared)


def test_ferry_borges_pressure_on_a_growing_defect():
    defects, model = chapter_6([0.3], [70.0])
    random, count = np.random.default_rng(0), 400_000
    rate = Weibull(mean=0.3, cov=0.5).from_normal(random.normal(size=(count, 1)))
    time = np.minimum(np.arange(1, 6), 0.5 * 5.56 / rate)
    capacity = model.burst.pressure(
        diameter=508, wall=5.56, tensile_strength=517, depth=0.3 * 5.56 + rate * time, length=70
    )
    pressure = Gumbel(mean=5.7, cov=0.15).from_normal(random.normal(size=(count, 5)))
    expected = ((pressure >= capacity) & (time > np.arange(5))).any(axis=1).mean()
    variables = {
        "pressure": Variable(Gumbel, cov=0.15),
        "depth_rate": model.variables["depth_rate"],
    }
    result = evaluate_joints(
        defects, replace(model, variables=variables, pressure_pulses=PressurePulses())
    )
    assert_agrees(result, "burst", 5, expected, (expected / count) ** 0.5)


def al_amins_growth_with_lasting_noise(time, rate, terms):
    if time == 0:
        return 0.0
    percent = terms[0] * (39 + time - terms[2]) ** terms[1] + terms[3] * terms[4]
    return min(percent, 100.0) / 100 * WALL


@pytest.mark.long
@pytest.mark.parametrize(
    ("variant", "per_million"),
    [
        ({}, {1: (0, 731, 0), 5: (15, 4261, 28), 10: (8458, 47285, 4795)}),
        ({"model_error": {"rho": 0}}, {1: (0, 2779, 0), 10: (8395, 61513, 4849)}),
        ({"depth_ratio": {"rho": 0}}, {10: (8391, 55751, 4757)}),
        ({"depth_ratio": {"cov": 0.54 / 2.08}}, {10: (9223, 12504, 2186)}),
        ({"growth": al_amins_growth_with_lasting_noise}, {10: (5924, 40285, 4082)}),
    ],
)
def test_al_amins_joint_with_its_three_modes(variant, per_million):
    """Small leaks, large leaks and ruptures by year, for generated growth parameters."""
    defects, model = ten_defects(variant.get("growth", noisy_power_law))
    variables = {
        name: replace(each, **variant.get(name, {})) for name, each in model.variables.items()
    }
    result = evaluate_joints(defects, replace(model, variables=variables), YEARLY_TRIALS)
    for year, (leak, large_leak, rupture) in per_million.items():
        for curve, count in (("leak", leak), ("burst", large_leak + rupture), ("rupture", rupture)):
            if count:
                assert_agrees(result, curve, year, count / 1e6, count**0.5 / 1e6)
            else:  # none in a million: a 95 % bound, or a count that fits it
                assert result.probability(curve)[0, year] < 2e-5


@pytest.mark.long
@pytest.mark.parametrize("pulses", [None, PressurePulses(1.5, regular=False)])
def test_both_samplers_split_bursts_alike(pulses):
    defects, model = chapter_6([0.3, 0.35], [90.0, 60])
    model = replace(model, split_burst=True, pressure_pulses=pulses)
    plain = evaluate_joints(defects, model, Settings(method="mc", max_samples=200_000))
    weighted = evaluate_joints(defects, model, Settings(target_cov=0.02))
    assert 0.05 < plain.probability("rupture")[0, 5] / plain.probability("burst")[0, 5] < 0.95
    for curve in ("leak", "burst", "rupture"):
        expected, error = plain.probability(curve)[0, 4:], plain.standard_error(curve)[0, 4:]
        assert_agrees(weighted, curve, [4, 5], expected, error)


def ligament_model(factor):
    @numba.njit
    def strength(pipe):
        return factor * pipe.yield_strength

    def ligament(pipe, depth, length):
        return 2 * max(pipe.wall - depth, 0.0) * strength(pipe) / pipe.diameter

    variables = {"model_error": Variable(Normal, mean=1, sd=0.1), "depth_rate": Variable(mean=0.2)}
    return CorrosionModel(
        variables, BurstModel("ligament", ligament, strengths=("yield_strength",))
    )


@pytest.mark.long
def test_a_users_formula_is_used_and_a_changed_one_never_reads_an_old_answer(tmp_path):
    defects, cache, years = joint(500, 8.0, 5.0, [0.25]), Cache(tmp_path), np.arange(6)
    for factor, computed in ((1.0, 1), (1.1, 1), (1.0, 0)):
        result = evaluate_joints(defects, ligament_model(factor), cache=cache)
        capacity = 2 * (6 - 0.2 * years) * factor * 400 / 500
        assert_agrees(result, "burst", years, stats.norm.cdf(5 / capacity, 1, 0.1))
        assert result.computed == computed


@pytest.mark.long
def test_a_users_formula_reaches_other_processes():
    defects, model = joint(500, 8.0, 5.0, [0.25]), ligament_model(1.0)
    with joblib.parallel_config(backend="loky"):
        there = evaluate_joints(defects, model, jobs=2)
    assert there.to_frame().equals(evaluate_joints(defects, model).to_frame())


@pytest.mark.long
@pytest.mark.parametrize("method", ["is", "form", "mc"])
def test_a_formula_that_gives_nan_is_an_error(method):
    def root(time, rate, terms):
        return rate * np.sqrt(3 - time)

    rate = Variable(Weibull, mean=0.3, cov=0.5)
    model = CorrosionModel({"depth_rate": rate}, growth=CustomGrowth(root))
    with pytest.raises(ValueError, match="gave NaN"):
        evaluate_joints(SAFE_FROM_BURST, model, Settings(method=method))


def test_form_refuses_what_it_cannot_follow():
    defects, model = chapter_6([0.3], [70.0])
    with pytest.raises(ValueError, match="FORM cannot follow a pressure"):
        evaluate_joints(
            defects, replace(model, pressure_pulses=PressurePulses()), Settings(method="form")
        )


def guarded(time, rate, terms):
    if rate > 0.4:
        raise ValueError("outside its calibration")
    return rate * time


def past_its_terms(time, rate, terms):
    return rate * time * terms[1]


def undeclared(pipe, depth, length):
    return 2 * (pipe.wall - depth) * pipe.tensile_strength / pipe.diameter


@pytest.mark.long
@pytest.mark.parametrize(
    "change",
    [
        {"growth": CustomGrowth(guarded)},
        {"growth": CustomGrowth(past_its_terms, {"only": Variable(mean=1.0)})},
        {"burst": BurstModel("undeclared", undeclared, strengths=("yield_strength",))},
    ],
)
def test_a_faulty_formula_stops_the_run(change):
    model = CorrosionModel({"depth_rate": Variable(Weibull, mean=0.3, cov=0.5)}, **change)
    with pytest.raises(ValueError, match="NaN or raised an error"):
        evaluate_joints(SAFE_FROM_BURST, model)


def test_a_large_table_that_changes_never_reads_an_old_answer(tmp_path):
    table = np.ones(200_000)

    def tabled(time, rate, terms):
        return rate * time * table[int(time)]

    rate = Variable(Weibull, mean=0.3, cov=0.5)
    model = CorrosionModel({"depth_rate": rate}, growth=CustomGrowth(tabled))
    before = evaluate_joints(SAFE_FROM_BURST, model, cache=Cache(tmp_path)).probability("leak")
    table *= 2
    after = evaluate_joints(SAFE_FROM_BURST, model, cache=Cache(tmp_path)).probability("leak")
    assert after[0, 5] > 10 * before[0, 5]
