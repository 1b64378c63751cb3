"""The pipe on supports, against beam tables, finite elements and Opeyemi (2016), chapter 6."""

import math
from dataclasses import replace

import numpy as np
import pytest
from arctic import CASE_1, CASE_2, MOVING_SUPPORT, random_case_2, wind_record
from scipy import stats

from reliability import Gumbel, Interval, Normal, PBox, WindExposure, failure_probability
from reliability.models._above_ground import Limit

PINNED, CLAMPED, PROPPED = ("pinned",) * 2, ("clamped",) * 2, ("clamped", "pinned")
SPAN, LOAD = 18_000, 10.0
STIFFNESS = 2.06e5 * math.pi * (1020**4 - 988**4) / 64
MODULUS = math.pi * 1004**2 * 16 / 4


def main_line(**changes):
    return replace(CASE_2, **{"dead_load": LOAD} | changes)


def largest_moment(pipe, modulus=MODULUS):
    _, stretched, squeezed = pipe.stresses()
    return (stretched - squeezed) / 2 * modulus


def finite_elements(spans, ends, load, movements):
    """Places and moments from Hermite elements, whose end forces are exact, and statics."""
    size = 2 * len(spans) + 2
    matrix, forces, elements = np.zeros((size, size)), np.zeros(size), []
    for n, h in enumerate(spans):
        shape = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
        element = STIFFNESS / h**3 * shape * np.outer([1, h, 1, h], [1, h, 1, h])
        weight = -load * h * np.array([1 / 2, h / 12, 1 / 2, -h / 12])
        own = slice(2 * n, 2 * n + 4)
        matrix[own, own] += element
        forces[own] += weight
        elements.append((element, weight, own))
    moved = np.zeros(size)
    for support, rise in movements.items():
        moved[2 * support] = rise
    free = list(range(1, size, 2))[ends[0] == "clamped" : len(spans) + (ends[1] == "pinned")]
    moved[free] = np.linalg.solve(matrix[np.ix_(free, free)], (forces - matrix @ moved)[free])
    places, moments = [], []
    for n, (element, weight, own) in enumerate(elements):
        shear, couple = (element @ moved[own] - weight)[:2]
        x = np.linspace(0, spans[n], 2001)
        places.append(sum(spans[:n]) + x)
        moments.append(shear * x - couple - load * x**2 / 2)
    return np.concatenate(places), np.concatenate(moments)


def limit_load_of_case_1():
    """The load across the pipe that yields it at 10 years, when its wall is 7 mm; in N/mm."""
    hoop = 5.4 * 311 / 14
    least = (hoop - math.sqrt(4 * 245**2 - 3 * hoop**2)) / 2
    moment = (0.3 * hoop - 2.06e5 * 1.2e-5 * 52 - least) * math.pi * 318**2 * 7 / 4
    return moment / np.abs(finite_elements(CASE_1.spans, CLAMPED, 1, {})[1]).max()


@pytest.mark.parametrize(
    ("spans", "ends", "place", "coefficient", "largest"),
    [
        (1, PINNED, 1 / 2, 1 / 8, 1 / 8),
        (1, CLAMPED, 1 / 2, 1 / 24, 1 / 12),
        (1, PROPPED, 5 / 8, 9 / 128, 1 / 8),
        (1, PROPPED[::-1], 1, -1 / 8, 1 / 8),
        (2, PINNED, 1, -1 / 8, 1 / 8),
        (3, PINNED, 0.4, 0.08, 1 / 10),
        (4, PINNED, 2, -1 / 14, 3 / 28),
    ],
)
def test_equal_spans_match_beam_tables(spans, ends, place, coefficient, largest):
    pipe = main_line(spans=[SPAN] * spans, ends=ends)
    assert pipe.moments(place * SPAN) == pytest.approx((coefficient * LOAD * SPAN**2, 0))
    assert largest_moment(pipe) == pytest.approx(largest * LOAD * SPAN**2)


@pytest.mark.parametrize(("spans", "ends", "coefficient"), [(1, CLAMPED, 6), (2, PINNED, 3)])
def test_a_support_that_sinks_matches_beam_tables(spans, ends, coefficient):
    pipe = main_line(spans=[SPAN] * spans, ends=ends, dead_load=0, movements={1: -20})
    assert pipe.moments(SPAN)[0] == pytest.approx(coefficient * STIFFNESS * 20 / SPAN**2)


def test_generated_beams_match_finite_elements():
    random, exposure = np.random.default_rng(0), WindExposure(height=3000, width=1200)
    peaks_inside = 0
    for _ in range(150):
        spans = random.integers(8000, 25_000, random.integers(1, 6)).tolist()
        ends, speed = tuple(random.choice(["pinned", "clamped"], 2)), random.uniform(0, 150)
        weight = random.uniform(0, 12)
        movements = dict(enumerate(random.choice([-1, 1]) * random.uniform(1, 20, len(spans) + 1)))
        pipe = main_line(
            **{"spans": spans, "ends": ends, "movements": movements, "dead_load": weight},
            **{"exposure": exposure, "wind_speed": speed},
        )
        places, vertical = finite_elements(spans, ends, weight, movements)
        _, horizontal = finite_elements(spans, ends, exposure.load(speed), {})
        np.testing.assert_allclose(pipe.moments(places), [vertical, horizontal], atol=1)
        sizes = np.hypot(vertical, horizontal)
        assert largest_moment(pipe) == pytest.approx(sizes.max(), rel=1e-6)
        peaks_inside += 0 < sizes.argmax() % 2001 < 2000
    assert peaks_inside > 10


def test_a_free_pipe_has_half_the_hoop_stress_and_no_thermal_stress():
    hoop = 7.5 * 988 / 32
    pipe = main_line(restrained=False, dead_load=0)
    assert pipe.stresses() == pytest.approx((hoop, hoop / 2, hoop / 2))


@pytest.mark.parametrize(("terrain", "factor"), [("open", 1.25), ("wooded", 0.85), ("city", 0.55)])
def test_wind_at_20_m_follows_table_4_4(terrain, factor):
    load = WindExposure(height=20_000, width=1000, terrain=terrain, drag=1).load([-5, 30])
    # The table is rounded to steps of 0.05.
    assert load * 1000 / (0.43 * 30**2) == pytest.approx([0, factor], abs=0.025)


@pytest.mark.parametrize(
    ("station", "location", "scale", "fifty_years"),
    [("svalbard", 19.9202, 2.04589, 27.903), ("kotlas", 6.08280, 0.86766, 9.468)],
)
def test_v14_gumbel_fits(station, location, scale, fifty_years):
    fit = Gumbel.fit(wind_record(station))
    assert fit.quantile(math.exp(-1)) == pytest.approx(location, abs=5e-5)
    assert fit.sd * math.sqrt(6) / math.pi == pytest.approx(scale, abs=5e-6)
    assert fit.quantile(0.98) == pytest.approx(fifty_years, abs=5e-4)


@pytest.mark.long
@pytest.mark.parametrize(
    ("confidence", "expected", "scatter"),
    [
        (1, [[0.567, 0.0050], [0.964, 0.248]], [[0.026, 0.0019], [0.012, 0.024]]),
        (0.95, [[0.669, 0.0193], [0.906, 0.172]], 0.006),
    ],
)
def test_v15_wind_p_box(confidence, expected, scatter):
    bounds = PBox.bootstrap(wind_record("svalbard"), Gumbel, confidence=confidence).survival(
        [19, 25]
    )
    assert (np.abs(np.subtract(bounds, expected)) < 3 * np.array(scatter)).all()


def test_v16_limit_wind():
    unit = replace(CASE_1, dead_load=1)
    assert largest_moment(unit, math.pi * 316**2 * 9 / 4) == pytest.approx(2.469814e6, abs=0.5)
    assert CASE_1.limit_moment(10).value == pytest.approx(38.5552e6, abs=50)
    speed = CASE_1.limit_wind(10).value
    across = math.sqrt(limit_load_of_case_1() ** 2 - 1.99345**2)
    assert CASE_1.exposure.load(speed) == pytest.approx(across, rel=1e-10)
    # The source rounds the height factor, and for its 18.7 m/s takes the width 1,000 times over.
    as_rounded = speed * math.sqrt(0.2175**0.3 / 0.633)
    assert as_rounded == pytest.approx(591.65, abs=5e-3)
    assert as_rounded / math.sqrt(1000) == pytest.approx(18.709, abs=5e-4)


@pytest.mark.parametrize(
    ("tension_only", "moment", "bending", "axial"),
    [(True, 7458.92e6, 588.842, 529.767), (False, 3029.07e6, 239.129, -298.204)],
)
def test_v17_limit_moments(tension_only, moment, bending, axial):
    pipe = main_line(dead_load=0, tension_only=tension_only)
    limit = pipe.limit_moment()
    assert limit == Limit(pytest.approx(moment, abs=5e3), "N mm", "limited")
    _, stretched, squeezed = replace(pipe, added_moment=limit.value).stresses()
    assert (stretched - squeezed) / 2 == pytest.approx(bending, abs=5e-4)
    assert (stretched if tension_only else squeezed) == pytest.approx(axial, abs=5e-4)


@pytest.mark.parametrize(
    ("dead_load", "settlement", "heave"), [(CASE_2.dead_load, 162.6, 138.3), (12.5, 165.0, 135.8)]
)
def test_v18_limit_movements(dead_load, settlement, heave):
    pipe = main_line(dead_load=dead_load)
    assert pipe.limit_settlement(MOVING_SUPPORT).value == pytest.approx(settlement, abs=0.05)
    assert pipe.limit_heave(MOVING_SUPPORT).value == pytest.approx(heave, abs=0.05)


@pytest.mark.parametrize(
    ("moment", "years", "expected", "error"),
    [
        (4e9, 0, 0.00602, 8e-5),
        (4e9, 50, 0.2662, 4e-4),
        (6e9, 0, 0.4089, 5e-4),
        (1.2e10, 0, 0.99989, 1e-5),
    ],
)
def test_v19_random_inputs(moment, years, expected, error):
    pipe = random_case_2(moment)
    found = failure_probability(pipe.limit_state(years), pipe.variables, target_cov=0.02)
    assert found.converged
    assert abs(found.probability - expected) < 3 * math.hypot(error, found.standard_error)


@pytest.mark.long
def test_v19_a_small_moment_does_no_harm():
    pipe = random_case_2(0.6e9)
    found = failure_probability(pipe.limit_state(), pipe.variables, method="mc", max_calls=10**6)
    assert found.status == "upper-bound"
    assert found.probability < 4e-6


def test_compression_governs_by_default():
    pipe = main_line(dead_load=0, added_moment=Normal(2.8e9, 0.2e9))
    found = failure_probability(pipe.limit_state(), pipe.variables)
    assert abs(found.probability - stats.norm.sf(3029.07, 2800, 200)) < 3 * found.standard_error


@pytest.mark.parametrize("temperature_change", [52, -60])
def test_the_margin_is_zero_at_each_limit_with_all_loads_acting(temperature_change):
    pipe = replace(
        CASE_1, movements={1: -2, 3: 2}, wind_speed=40, temperature_change=temperature_change
    )
    for name, value in (
        ("wind_speed", pipe.limit_wind(5).value),
        ("movement_3", pipe.limit_heave(3, 5).value),
        ("movement_3", -pipe.limit_settlement(3, 5).value),
    ):
        short, at, beyond = pipe.margin(5, pipe.variables | {name: value * np.array([0.9, 1, 1.1])})
        assert short > 0 > beyond
        assert at == pytest.approx(0, abs=1e-8)


def test_a_wind_p_box_gives_the_bounds_of_its_chance_to_pass_the_limit_wind():
    wind = PBox(Gumbel(21, 2.5), Gumbel(23, 3))
    # So heavy that a wind of 25 m/s makes up the limit load.
    weight = math.sqrt(limit_load_of_case_1() ** 2 - float(CASE_1.exposure.load(25)) ** 2)
    pipe = replace(CASE_1, dead_load=weight, wind_speed=wind)
    bounds = failure_probability(pipe.limit_state(10), pipe.variables)
    assert pipe.limit_wind(10).value == pytest.approx(25)
    for found, chance in zip((bounds.lower, bounds.upper), wind.survival(25), strict=True):
        assert abs(found.probability - chance) < 3 * found.standard_error


@pytest.mark.long
def test_an_interval_of_heave_gives_bounds():
    pipe = replace(CASE_2, movements={2: Normal(Interval(100, 120), 20)})
    bounds = failure_probability(pipe.limit_state(), pipe.variables, monotone=True)
    for found, mean in ((bounds.lower, 100), (bounds.upper, 120)):
        assert abs(found.probability - stats.norm.sf(138.3, mean, 20)) < 3 * found.standard_error


@pytest.mark.parametrize("years", [30, 44.9, 45, 100])
def test_a_thinned_or_vanished_wall_has_no_capacity(years):
    assert CASE_1.limit_moment(years) == Limit(0, "N mm", "no-capacity")
    assert CASE_1.limit_wind(years) == Limit(0, "m/s", "no-capacity")
    assert CASE_1.limit_heave(2, years) == Limit(0, "mm", "no-capacity")
    assert -math.inf < CASE_1.margin(years, CASE_1.variables) < 0


def test_weight_alone_can_use_up_the_capacity():
    pipe = replace(CASE_1, dead_load=16)
    assert pipe.limit_moment(10).status == "limited"
    assert pipe.limit_wind(10).status == pipe.limit_settlement(1, 10).status == "no-capacity"


def test_a_simple_span_follows_its_supports_freely():
    pipe = main_line(spans=[SPAN], ends=PINNED)
    assert pipe.limit_heave(0) == Limit(math.inf, "mm", "unlimited")


def test_nan_is_never_safe():
    pipe = replace(CASE_1, movements={2: 3})
    for name in pipe.variables:
        assert np.isnan(pipe.margin(10, pipe.variables | {name: np.array([np.nan])})), name


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"spans": [17, 18]}, "spans must be from 1020 .* mm, not 17"),
        ({"spans": []}, "at least one"),
        ({"spans": [math.nan]}, "spans"),
        ({"diameter": 1.02}, "diameter .* mm"),
        ({"wall": Normal(0.016, cov=0.06)}, "wall .* mm"),
        ({"wall": Interval(0.016, 16)}, "wall .* mm"),
        ({"diameter": 40}, "diameter must be from 50"),
        ({"diameter": 60}, "wall .* at this diameter"),
        ({"yield_strength": 460e6}, "yield_strength .* MPa"),
        ({"elastic_modulus": 206}, "elastic_modulus .* MPa"),
        ({"pressure": math.nan}, "pressure"),
        ({"dead_load": 10_372}, "dead_load .* N/mm"),
        ({"expansion": 12}, "expansion"),
        ({"ends": ("free", "pinned")}, "ends must"),
        ({"movements": {7: 10}}, "numbered 0 to 6"),
        ({"movements": {-1: 10}}, "numbered 0 to 6"),
        ({"movements": {1: math.inf}}, "movement of support 1"),
        ({"wind_speed": Gumbel(20, 2)}, "exposure"),
        ({"exposure": CASE_1.exposure}, "at least the pipe's diameter"),
    ],
)
def test_bad_inputs_are_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        main_line(**changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"movements": {2: Normal(0, 0.05)}}, "in metres"),
        ({"added_moment": 4e6}, "N m, not N mm"),
        ({"spans": [45_000]}, "buckle"),
    ],
)
def test_doubtful_inputs_warn(changes, message):
    with pytest.warns(UserWarning, match=message):
        main_line(**changes)


@pytest.mark.parametrize(
    "changes", [{"height": 2}, {"width": 0.5}, {"terrain": "A"}, {"drag": math.nan}]
)
def test_a_bad_exposure_is_refused(changes):
    with pytest.raises(ValueError, match=next(iter(changes))):
        replace(CASE_1.exposure, **changes)


@pytest.mark.parametrize(
    ("question", "message"),
    [
        (lambda: CASE_2.limit_wind(), "exposure"),
        (lambda: CASE_2.margin(0, CASE_2.variables | {"wind_speed": 30}), "not know wind_speed"),
        (lambda: CASE_2.limit_heave(7), "numbered 0 to 6"),
        (lambda: CASE_2.limit_moment(-1), "years"),
        (lambda: CASE_2.limit_state(math.nan), "years"),
        (lambda: CASE_2.moments([200_000]), "positions"),
        (lambda: random_case_2().limit_moment(), "needs a number for diameter"),
    ],
)
def test_bad_questions_are_refused(question, message):
    with pytest.raises(ValueError, match=message):
        question()
