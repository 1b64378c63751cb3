"""The hybrid hazard against quadrature, a global search, and values from Pesinis (2018)."""

import numpy as np
import pytest
from scipy import integrate, optimize

from problems import PreventiveModel, Segment
from reliability import HybridHazard, fit_hazard

ALL_CAUSES = HybridHazard(1.373e-6, 27, 7.655e-6, 0.206)


@pytest.mark.parametrize(
    ("life", "ages", "failed"),
    [
        (ALL_CAUSES, [27, 50, 100], [3.7070e-5, 3.4710e-4, 1.25792e-3]),
        (
            HybridHazard(2.228e-7, 37, 1.958e-6, 0.418),
            [37, 50, 100],
            [8.2436e-6, 6.3583e-5, 5.1374e-4],
        ),
    ],
)
def test_tables_4_6_and_4_7(life, ages, failed):
    assert 1 - life.survival(ages) == pytest.approx(failed, rel=2e-5)


@pytest.mark.parametrize("exponent", [0, 0.3, 2])
def test_survival_integrates_the_hazard(exponent):
    life = HybridHazard(0.002, 20, 1e-4, exponent)
    assert life.hazard([0, 20]).tolist() == [0.002, 0.002]
    assert -np.log(life.survival(50)) == pytest.approx(
        integrate.quad(life.hazard, 0, 50, points=[20])[0]
    )


def test_the_reference_fit():
    fit = fit_hazard(range(11), [0, 2, 1, 4, 3, 7, 2, 6, 9, 4, 8], 1, wear_out_age=0)
    found = fit.life.factor, fit.life.exponent, fit.loss
    assert found == pytest.approx((2.96042, 0.534707, 0.246108), rel=3e-6)


@pytest.mark.parametrize("quantile", [0.5, 0.9, 0.99])
def test_no_global_search_finds_a_smaller_loss(quantile):
    ages, exposure = np.arange(1, 65), np.linspace(8e6, 4e6, 64)
    failures = np.random.default_rng(3).poisson(ALL_CAUSES.hazard(ages) * exposure / 13)
    fit = fit_hazard(ages[::-1], failures[::-1], exposure[::-1], wear_out_age=27, quantile=quantile)
    hazards = 1e6 * failures / exposure
    assert 1e6 * fit.life.constant == pytest.approx(hazards[:27].mean())

    def loss(curve):
        errors = hazards[27:] - hazards[:27].mean() - curve[0] * (ages[27:] - 27) ** curve[1]
        return np.abs(errors) @ np.where(errors > 0, quantile, 1 - quantile)

    assert loss([1e6 * fit.life.factor, fit.life.exponent]) == pytest.approx(1e6 * fit.loss)
    best = optimize.differential_evolution(loss, [(0, 5), (0, 2)], tol=1e-9, rng=1)
    assert 1e6 * fit.loss <= best.fun * (1 + 1e-7)


def test_a_median_through_mostly_zeros_says_that_it_understates_the_risk():
    fit = fit_hazard(range(1, 41), [0, 0, 0, 5] * 10, 1e4, wear_out_age=2, quantile=0.5)
    assert fit.expected_failures == 0
    assert "understates" in fit.warnings[0]


def test_the_curve_is_a_life_in_threshold_maintenance():
    model = PreventiveModel([Segment("Line", ALL_CAUSES, count=1000)], 100, renewals=1000)
    first = optimize.brentq(
        lambda age: 1000 * integrate.quad(ALL_CAUSES.hazard, 0, age, points=[27])[0] + np.log(0.9),
        30,
        99,
    )
    assert model.plan(0.9).times == pytest.approx([first, 2 * first], abs=1e-4)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"ages": [1, 2, 3, 3, 5]}, "Age 3 stands twice"),
        ({"exposure": [9, 9, 0, 9, 9]}, "Age 3 has failures and no exposure"),
        ({"exposure": [9, 9]}, "incomplete"),
        ({"failures": [0, np.nan, 1, 1, 1]}, "missing"),
        ({"failures": [0] * 5}, "no failure"),
        ({"wear_out_age": 3}, "3 after it"),
        ({"wear_out_age": 0}, "an age up to it"),
        ({"quantile": 99}, "quantile"),
    ],
)
def test_faulty_records_are_named(change, fault):
    records = {"ages": range(1, 6), "failures": [0, 1, 1, 2, 4], "exposure": 100, "wear_out_age": 1}
    with pytest.raises(ValueError, match=fault):
        fit_hazard(**records | change)
