"""Calibration on generated digs. Reference values are recomputed from Al-Amin (2012)."""

import numpy as np
import pytest
from al_amin import (
    CORRELATION,
    LOG_TARGET,
    OFFSET,
    SD,
    SLOPE,
    STEPS,
    generated_digs,
    generated_pairs,
)
from scipy import stats

from reliability import calibrate_tools, field_error
from reliability.inference import differenced_rates
from reliability.inference._calibration_chains import acceptance


def test_al_amins_metropolis_example():
    start, second, third = LOG_TARGET(STEPS)
    assert acceptance(start, second) == 1
    assert 1 / acceptance(second, start) == pytest.approx(1.271, abs=5e-4)
    assert acceptance(second, third) == pytest.approx(0.04675, abs=5e-6)


@pytest.mark.parametrize(
    ("totals", "grubbs", "jaech"),
    [
        ((101.02, 100.85), (1.02, 0.85), (0.93319, 0.91343)),
        ((103, 99.5), (3, -0.5), (1.49434, 0.97441)),
    ],
)
def test_grubbs_and_jaech(totals, grubbs, jaech):
    readings = generated_pairs(80, [[totals[0], 100], [100, totals[1]]])
    error = field_error(*np.column_stack([readings, [np.nan, 5]]))
    assert error.grubbs == pytest.approx(grubbs)
    assert error.jaech == pytest.approx(jaech, abs=5e-6)
    assert error.to_frame()["sd"].tolist() == pytest.approx(np.sqrt(jaech), abs=5e-6)


def test_instruments_that_agree_have_no_error_and_two_pairs_are_refused():
    assert field_error([10, 20, 35], [10, 20, 35]).sd == (0, 0)
    with pytest.raises(ValueError, match="measured 2 defects"):
        field_error([10, 20, np.nan], [11, 19, 30])


def test_the_posterior_of_case_1():
    found = calibrate_tools(*generated_digs(128))
    assert found.converged and not found.warnings
    assert found.sd == pytest.approx(SD, abs=0.01)
    assert found.correlation == pytest.approx(CORRELATION, abs=0.001)
    # Four standard errors, of the reference and of the chains together.
    share = 1 / np.sqrt(found.effective_draws)
    offsets, slopes = [2.25, -14.78, -10.03, 5.04], [0.9631, 1.3836, 1.1186, 0.8335]
    assert (abs(found.offset - offsets) < 4 * np.hypot(0.013, share * found.offset_sd)).all()
    assert (abs(found.slope - slopes) < 4 * np.hypot(0.0004, share * found.slope_sd)).all()
    assert found.offset_sd == pytest.approx([1.38, 2.08, 1.75, 1.38], rel=0.04)
    assert found.slope_sd == pytest.approx([0.043, 0.064, 0.054, 0.043], rel=0.04)
    # The line is surest at the digs' mean depth.
    assert found.offset_slope_covariance == pytest.approx(-30 * found.slope_sd**2, rel=0.03)


def test_with_few_digs_the_slope_matches_quadrature():
    field, readings = np.array([20, 24, 27, 30, 33, 38.0]), np.array([14, 30, 22, 41, 33, 47.0])
    scale = np.polyfit(field, readings, 1, full=True)[1][0] / 3
    offset, slope = np.meshgrid(np.linspace(-80, 80, 801), np.linspace(0, 2, 201))
    squares = ((readings - offset[..., None] - slope[..., None] * field) ** 2).sum(axis=2)
    weights = (scale + squares) ** -4 * (slope * (2 - slope)) ** 4 * stats.norm.pdf(offset, 0, 100)
    mean = np.average(slope, weights=weights)
    found = calibrate_tools(field, readings[:, None])
    assert abs(found.slope - mean) < 4 * found.slope_sd / np.sqrt(found.effective_draws)
    assert found.slope_sd**2 == pytest.approx(np.average((slope - mean) ** 2, weights=weights), 0.1)
    assert "leans on the prior" in found.warnings[0]


@pytest.mark.long
def test_the_field_error_neither_flattens_the_slope_nor_adds_to_the_scatter():
    field, readings = generated_digs(400, field_sd=4)
    found = calibrate_tools(field, readings, field_sd=4)
    assert found.converged
    # Least squares would have slopes 10 % low, and scatter 13 to 18 % high.
    assert found.slope == pytest.approx(SLOPE, rel=0.02)
    assert found.sd == pytest.approx(SD, rel=0.02)
    assert found.correlation == pytest.approx(CORRELATION, abs=0.02)


def test_no_dig_need_have_every_tool():
    field, readings = generated_digs(240)
    readings[np.arange(240), np.arange(240) % 4] = np.nan
    found = calibrate_tools(field, readings)
    assert found.converged and found.to_frame()["digs"].tolist() == [180] * 4
    assert (abs(found.slope - SLOPE) < 2 * found.slope_sd).all()
    assert (abs(found.offset - OFFSET) < 2 * found.offset_sd).all()
    assert (abs(found.sd - SD) < 2 * found.sd_sd).all()
    assert found.correlation == pytest.approx(CORRELATION, abs=0.1)


def test_tools_that_share_no_digs_are_fitted_apart():
    field, readings = generated_digs(120)
    readings = readings[:, [0, 3]]
    readings[:60, 0] = readings[60:, 1] = np.nan
    found = calibrate_tools(field, readings)
    assert found.converged and found.covariance[0, 1] == 0
    assert "share 0 digs" in found.warnings[0]
    (slope, _), (squares,), *_ = np.polyfit(field[:60], readings[:60, 1], 1, full=True)
    assert found.slope[1] == pytest.approx(slope, abs=0.02)
    assert found.sd[1] == pytest.approx(np.sqrt(squares / 57), rel=0.02)


DEPTHS = np.arange(10.0, 50, 5)


@pytest.mark.parametrize(
    ("field", "readings", "field_sd", "cause"),
    [
        (DEPTHS[:4], DEPTHS[:4], 0, "at 4 digs"),
        (DEPTHS, DEPTHS * np.nan, 0, "at 0 digs"),
        (np.full(8, 30), DEPTHS, 0, "one depth"),
        (DEPTHS, DEPTHS, 20, "one depth"),
        (DEPTHS, 60 - DEPTHS, 0, "slope of -1"),
        (DEPTHS, np.full(8, 10), 0, "Tool 1"),
        (DEPTHS, DEPTHS[1:], 0, "shape"),
        (DEPTHS * np.nan, DEPTHS, 0, "no field depth"),
        (DEPTHS, DEPTHS, -1, "field_sd"),
    ],
)
def test_digs_that_cannot_calibrate_are_refused(field, readings, field_sd, cause):
    with pytest.raises(ValueError, match=rf"{cause}.*\. [A-Z].*\.$"):
        calibrate_tools(field, readings, field_sd=field_sd)


def test_the_linear_practice():
    earlier, later = ([36, 42] - OFFSET[:2]) / SLOPE[:2]
    rate = differenced_rates(earlier, later, 3)
    assert rate == pytest.approx(1.96799, abs=5e-6)
    assert later + 3 * rate == pytest.approx(46.8183, abs=5e-5)
    with pytest.raises(ValueError, match="not above 0"):
        differenced_rates(earlier, later, 0)
