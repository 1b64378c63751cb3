from dataclasses import replace

import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize

from problems import PreventiveModel, PreventiveProblem, Segment, ThresholdNotHeld, solve_preventive
from reliability import Exponential, Weibull

ONE = [Segment("A", Weibull(scale=70, shape=4))]
MIXED = PreventiveModel(
    [
        Segment("Farmland", Weibull(scale=70, shape=4), count=3, cost=30),
        Segment("River", Weibull(scale=50, shape=3), cost=90),
    ],
    100,
    order=("worst", "cyclic"),
    renewals=(1, 3),
    action_cost=100,
    discount_rate=0.05,
)
REST = Segment("Rest", Weibull(scale=400, shape=2), maintained=False)


def test_each_step_of_cost_is_represented_by_its_best_threshold():
    """With one segment and no discounting, n actions do best when they split the time evenly."""
    table = solve_preventive(PreventiveModel(ONE, 100, threshold=(0.7, 0.999))).to_frame()
    spells = np.arange(2, 9)
    best = np.exp(-((100 / spells / 70) ** 4))
    assert table["actions"].tolist()[:7] == (spells - 1).tolist()
    assert 1 - table["threshold"][:7].to_numpy() == pytest.approx(1 - best, rel=2e-4)
    assert table["reliability"][:7].to_numpy() == pytest.approx(best**spells, abs=1e-6)


@pytest.mark.long
def test_no_policy_of_a_fine_grid_beats_the_front():
    table = solve_preventive(MIXED, policies=2000).to_frame()
    grid = [(t, o, r) for t in np.linspace(0.8, 0.99, 397) for o in (0, 1) for r in (1, 2, 3)]
    for cost, risk in PreventiveProblem(MIXED).evaluate(np.array(grid), return_values_of=["F"]):
        # Between jumps the front is a curve, of which the search keeps points.
        assert table["reliability"][table["cost"] <= cost * 1.005].max() >= 1 - risk - 1e-3
    assert (np.diff(table["cost"]) > 0).all()
    assert (np.diff(table["reliability"]) > 0).all()


def test_the_cheapest_policy_that_is_reliable_enough():
    model = replace(MIXED, min_reliability=0.75)
    best = solve_preventive(model).plans[0]
    grid = [(t, o, r) for t in np.linspace(0.8, 0.99, 397) for o in (0, 1) for r in (1, 2, 3)]
    objectives, violations = PreventiveProblem(model).evaluate(np.array(grid))
    assert best.reliability >= 0.75
    assert best.cost <= objectives[(violations <= 0).all(axis=1), 0].min()


def test_the_least_total_cost_is_that_of_periodic_replacement():
    model = PreventiveModel(ONE, 100, threshold=(0.5, 0.9999), failure_cost=50)
    front = solve_preventive(model, policies=3)
    plan = front.plans[front.recommend("least-total-cost") - 1]
    least = min(spells - 1 + 50 * spells * (100 / spells / 70) ** 4 for spells in range(1, 30))
    assert plan.cost + plan.failure_cost == pytest.approx(least, rel=1e-5)


def test_at_a_constant_hazard_only_the_cheapest_policy_is_worth_having():
    model = PreventiveModel([Segment("A", Exponential(300))], 100, discount_rate=0.05)
    assert [policy.threshold for policy in solve_preventive(model).policies] == [0.8]


def test_nsga2_reaches_the_front_and_does_not_pass_it():
    found = minimize(PreventiveProblem(MIXED), NSGA2(pop_size=40), ("n_gen", 25), seed=1)
    table = solve_preventive(MIXED, policies=2000).to_frame()
    ours = [table["reliability"][table["cost"] <= cost * 1.005].max() for cost in found.F[:, 0]]
    lead = np.array(ours) - (1 - found.F[:, 1])
    assert lead.min() > -1e-3
    assert np.median(lead) < 0.01


def test_a_threshold_above_the_unmaintained_part_is_explained():
    model = PreventiveModel([*ONE, REST], 100, threshold=0.95)
    with pytest.raises(ThresholdNotHeld, match=r"never maintained \(Rest\)") as raised:
        solve_preventive(model)
    assert np.exp(-1 / 16) - 2e-4 < raised.value.highest <= np.exp(-1 / 16)
    assert model.plan(raised.value.highest) is not None
    assert PreventiveProblem(model).evaluate(np.array([[0.95, 0, 1]]))[1][0, 0] > 0


def test_a_threshold_that_takes_too_many_actions_is_explained():
    with pytest.raises(ThresholdNotHeld, match="more than 3 actions") as raised:
        solve_preventive(PreventiveModel(ONE, 100, threshold=0.999, max_actions=3))
    assert raised.value.highest == pytest.approx(np.exp(-((25 / 70) ** 4)), abs=1e-4)


def test_the_part_of_a_range_that_can_be_held_is_used():
    front = solve_preventive(PreventiveModel([*ONE, REST], 100, threshold=(0.8, 0.99)))
    assert front.beyond.threshold == 0.99
    assert 0.93 < front.to_frame()["threshold"].max() <= np.exp(-1 / 16)
