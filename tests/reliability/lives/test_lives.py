from dataclasses import replace

import numba
import numpy as np
import pesinis
import pytest
from scipy import integrate, stats

from reliability import (
    BURST_MODELS,
    CorrosionModel,
    LifeTable,
    NewDefects,
    Normal,
    PowerLawGrowth,
    PressurePulses,
    Settings,
    Variable,
    Weibull,
    corrosion_life,
)
from reliability.lives._sizes import sample_sizes
from reliability.models._burst import Pipe, rupture_pressure

#: So lightly loaded that it can only leak, at a depth of 8 mm.
IDLE = {"diameter": 500, "wall": 10, "pressure": 0.1, "yield_strength": 400}
RATE = Variable(Weibull(scale=0.2, shape=2))


def within_error(life, ages, expected, reference_error=0.0):
    error = np.hypot(np.interp(ages, life.ages, life.standard_error), reference_error)
    return (abs(life.survival(ages) - expected) < 3 * error).all()


@pytest.mark.parametrize("exponent", [0, 0.5])
def test_the_convolution_matches_quadrature(exponent):
    life = corrosion_life(
        CorrosionModel({"depth_rate": RATE}), NewDefects(0.05, 20, exponent=exponent), IDLE, 40
    )

    def hazard(age):
        def leaking(birth):
            return 0.05 * birth**exponent * stats.weibull_min.sf(8 / (age - birth), 2, scale=0.2)

        return integrate.quad(leaking, 0, age)[0]

    ages = [12.5, 20.25, 40]  # the first has a chance of failure near 1e-6
    assert within_error(life, ages, np.exp(-np.array([hazard(age) for age in ages])))
    assert life.standard_error[-1] < 0.03 * (1 - life.reliability[-1])


def test_a_new_defect_has_neither_the_age_nor_the_sizing_error_of_a_reported_one():
    plain = CorrosionModel({"depth_rate": RATE}, growth=PowerLawGrowth(0.9))
    sized = {"depth_rate": RATE, "depth": Variable(Normal, sd=1.0)}
    reported = CorrosionModel(sized, growth=PowerLawGrowth(0.9, age=30))
    lives = [corrosion_life(model, NewDefects(0.1, 20), IDLE, 25) for model in (plain, reported)]
    assert lives[0].reliability.tolist() == lives[1].reliability.tolist()


@pytest.mark.long
@pytest.mark.parametrize(
    ("pulses", "expected"),
    [
        (0.75, [0.98962, 0.94690, 0.83929]),
        (1.0, [0.98918, 0.94627, 0.83891]),
        (1.5, [0.98964, 0.94588, 0.83781]),
    ],
)
def test_first_passage_under_a_square_wave_pressure(pulses, expected):
    """Example 3.6 of Pesinis (2018), against a direct simulation of 400,000 segments."""
    model = replace(pesinis.model_36(), pressure_pulses=PressurePulses(pulses, regular=False))
    settings = Settings(method="mc", max_samples=70_000)
    life = corrosion_life(model, pesinis.defects_36(), pesinis.PIPE_36, 50, settings=settings)
    assert within_error(life, [30, 40, 50], expected, [0.00016, 0.00036, 0.00058])


@pytest.mark.parametrize(
    ("growth", "mean", "sd"),
    [(pesinis.POWER_LAW, 2.567, 1.83), (pesinis.SQUARE_WAVE, 2.564, 1.379)],
)
def test_depth_at_age_30(growth, mean, sd):
    depth = sample_sizes(pesinis.model_36(growth), pesinis.defects_36(), pesinis.PIPE_36, 30).depth
    assert depth.mean() == pytest.approx(mean, abs=0.009)
    assert depth.std() == pytest.approx(sd, abs=0.03)


@pytest.mark.parametrize(
    ("diameter", "wall", "strength", "depth", "length", "burst", "bulging", "rupture"),
    [
        (762, 8.96, 594, 4.48, 105, 15.5225, 1.41580, 9.8666),
        (493, 7.09, 434, 5, 300, 6.3640, 3.86258, 3.2318),
    ],
)
def test_capacities(diameter, wall, strength, depth, length, burst, bulging, rupture):
    sizes = {"diameter": diameter, "wall": wall, "depth": depth, "length": length}
    ours = BURST_MODELS["pcorrc"].pressure(**sizes, tensile_strength=strength)
    assert 1.33 * ours == pytest.approx(burst, abs=1e-4)
    # Pesinis's eq. 3.9 is the CSA formula with the whole tensile strength, not 0.9 of it.
    pipe = Pipe(*map(float, (diameter, wall, 400, strength / 0.9, 400)))
    ours = through_wall(pipe, float(length))
    assert ours == pytest.approx(rupture, abs=1e-4)
    assert 2 * strength * wall / diameter / ours == pytest.approx(bulging, abs=1e-5)


@numba.njit
def through_wall(pipe, length):
    return rupture_pressure(pipe, length)


@pytest.mark.long
@pytest.mark.parametrize(("failure", "expected"), [("burst", 0.250), ("rupture", 0.057)])
def test_example_3_5_in_year_50_with_square_wave_growth(failure, expected):
    life = corrosion_life(
        pesinis.model_35(pesinis.RUPTURE_FACTOR),
        pesinis.DEFECTS_35,
        pesinis.RUPTURE_PIPE_35,
        50,
        settings=Settings(method="mc", max_samples=50_000),
        failure=failure,
    )
    assert within_error(life, [50], 1 - expected, 0.002)


@pytest.mark.parametrize(
    ("ages", "reliability", "message"),
    [
        ([0, 10], [1], "incomplete"),
        ([5, 10], [1, 0.9], "start as new"),
        ([0, 10], [0.99, 0.9], "start as new"),
        ([0, 10, 10], [1, 0.9, 0.8], "Age 10 is out of order"),
        ([0, 10, 20], [1, 0.8, 0.9], "rises at age 20"),
        ([0, 10], [1, np.nan], "out of range"),
    ],
)
def test_a_wrong_table_is_refused(ages, reliability, message):
    with pytest.raises(ValueError, match=message):
        LifeTable(ages, reliability)


def test_a_table_reaches_past_its_end_only_from_zero():
    assert LifeTable([0, 10], [1, 0]).survival([2.5, 30]).tolist() == [0.75, 0]
    with pytest.raises(ValueError, match="ends at age 10"):
        LifeTable([0, 10], [1, 0.1]).survival(11)


def test_a_new_defect_of_fixed_length_has_no_correlation_with_it():
    plain = CorrosionModel({"depth_rate": RATE, "length": Variable(Normal, sd=8.0)})
    coupled = replace(plain, correlations={("depth_rate", "length"): 0.5})
    one, two = (corrosion_life(model, NewDefects(0.05, 20), IDLE, 30) for model in (plain, coupled))
    np.testing.assert_array_equal(one.reliability, two.reliability)
