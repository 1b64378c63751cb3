"""Markov loads, against closed forms, simulation and the equations of Opeyemi (2016)."""

import math

import numpy as np
import pytest
from arctic import ADMISSIBLE, LOADS
from scipy import stats

from reliability import BirthDeathLoad, load_reliability

THREE = (BirthDeathLoad([0.9, 0.4, 0.7], [0.2, 1.5, 1]), *LOADS)
THREE_ADMISSIBLE = np.tensordot([2, 1, 1.5], np.indices((4, 5, 5)), 1) < 5.2


def ordered(found):
    return np.array([found.lower, found.approximate, found.exact, found.upper])


def test_v20_two_sided_bounds():
    found = load_reliability(LOADS, ADMISSIBLE, 5)
    assert ordered(found) == pytest.approx([0.760951, 0.828214, 0.842337, 0.907637], abs=1e-6)


def test_v20_the_bounds_coincide_for_loads_that_only_rise():
    found = load_reliability([BirthDeathLoad(load.births) for load in LOADS], ADMISSIBLE, 5)
    assert ordered(found) == pytest.approx([0.433470] * 4, abs=5e-7)
    # The sum of the two levels is a Poisson count.
    assert found.exact == pytest.approx(stats.poisson.cdf(3, 0.8 * 5), rel=1e-12)


def test_v21_pure_birth():
    start, later = BirthDeathLoad([0.5, 0.3, 0.2]).probabilities([0, 4])
    assert start.tolist() == [1, 0, 0, 0]
    assert later == pytest.approx([0.135335, 0.414647, 0.326026, 0.123991], abs=5e-7)


@pytest.mark.parametrize(("levels", "expected"), [(11, 0.215529), (101, 0.002574)])
def test_v22_burst_pressure_chain(levels, expected):
    chain = BirthDeathLoad.from_burst_pressure(
        initial=13.11117, final=7.05564, operating=4.96, years=8, levels=levels
    )
    chances = chain.probabilities(8)
    assert chances[-1] == pytest.approx(expected, abs=1e-6)
    bands = (13.11117 - 7.05564) / (13.11117 - 4.96) * (levels - 1)
    assert chances[:-1] == pytest.approx(stats.poisson.pmf(range(levels - 1), bands))


def test_two_levels_follow_the_closed_form():
    chance = 0.4 / 1.5 * (1 - math.exp(-1.5 * 2))
    assert BirthDeathLoad([0.4], [1.1]).probabilities(2) == pytest.approx([1 - chance, chance])


def test_a_load_that_does_no_harm_changes_nothing():
    loads = [BirthDeathLoad([0.4], [1.1]), LOADS[0]]
    found = load_reliability(loads, [[True] * 5, [False] * 5], 2)
    assert ordered(found) == pytest.approx([math.exp(-0.8)] * 4)


@pytest.mark.parametrize(("loads", "safe"), [(LOADS, ADMISSIBLE), (THREE, THREE_ADMISSIBLE)])
def test_against_simulated_paths(loads, safe):
    """Events come at one steady rate, and each moves one load up or down, or does nothing."""
    random, paths, years, rate = np.random.default_rng(0), 100_000, 4, 2.5
    levels, peaks = np.zeros((2, len(loads), paths), int)
    survived, events = np.ones(paths, bool), random.poisson(rate * len(loads) * years, paths)
    for event in range(events.max()):
        chosen, draw = random.integers(len(loads), size=paths), random.uniform(0, rate, paths)
        for axis, load in enumerate(loads):
            up, down = np.r_[load.births, 0][levels[axis]], np.r_[0, load.deaths][levels[axis]]
            step = (draw < up).astype(int) - (draw > rate - down)
            levels[axis] += step * ((chosen == axis) & (event < events))
        peaks = np.maximum(peaks, levels)
        survived &= safe[tuple(levels)]
    in_box = (peaks <= np.argwhere(safe).max(axis=0)[:, None]).all(axis=0)
    simulated = np.mean([safe[tuple(peaks)], survived, in_box & safe[tuple(levels)]], axis=1)
    found = load_reliability(loads, safe, years)
    error = np.sqrt(simulated * (1 - simulated) / paths)
    assert (np.abs([found.lower, found.exact, found.upper] - simulated) < 3 * error).all()


def test_the_bounds_hold_at_all_times_but_the_approximation_does_not():
    table = load_reliability(LOADS, ADMISSIBLE, [1, 5, 50, 200]).to_frame()
    assert ((table.lower < table.exact) & (table.exact < table.upper)).all()
    assert (table.approximate < table.exact).tolist() == [True, True, False, False]


def test_a_structure_that_bears_nothing_has_failed_from_the_start():
    found = load_reliability(LOADS, np.zeros((5, 5), bool), [0, 1])
    assert ordered(found).tolist() == [[0, 0]] * 4


def chain(**changes):
    inputs = {"initial": 13, "final": 7, "operating": 5, "years": 8, "levels": 11}
    return BirthDeathLoad.from_burst_pressure(**inputs | changes)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: BirthDeathLoad([]), "births"),
        (lambda: BirthDeathLoad(0.5), "births"),
        (lambda: BirthDeathLoad([1, 1], [1]), "deaths must list 2"),
        (lambda: BirthDeathLoad([-1]), "0 or more"),
        (lambda: BirthDeathLoad([1], [math.nan]), "finite"),
        (lambda: LOADS[0].probabilities(-1), "years"),
        (lambda: BirthDeathLoad([1e12], [1e12]).probabilities(50), "too high"),
        (lambda: chain(final=14), "final"),
        (lambda: chain(operating=13), "operating"),
        (lambda: chain(levels=1), "levels"),
        (lambda: load_reliability([], True, 1), "one load or more"),
        (lambda: load_reliability(LOADS, ADMISSIBLE[:4], 1), "shape"),
        (lambda: load_reliability(LOADS, ADMISSIBLE * 1.0, 1), "True or False"),
        (lambda: load_reliability(LOADS, ~ADMISSIBLE, 1), "not less of it"),
        (lambda: load_reliability(LOADS, ADMISSIBLE | True, 1), "none can fail"),
        (
            lambda: load_reliability([chain(levels=99)] * 2, np.tri(99, dtype=bool)[::-1], 1),
            "fewer",
        ),
    ],
)
def test_bad_inputs_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
