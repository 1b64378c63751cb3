"""Every front sets its recommendation beside doing nothing, and beside the ends of its ranges."""

import math
import warnings

import pytest
from structures import Liner

from problems import (
    BoundedProblem,
    DecisionRule,
    InspectionModel,
    InspectionProblem,
    PreventiveModel,
    PreventiveProblem,
    RepairModel,
    RepairProblem,
    Segment,
    price_inspections,
    solve_bounded,
    solve_inspections,
    solve_preventive,
    solve_repairs,
)
from reliability import Exponential, OneOf, RepairCriterion, Tool, Uniform, Weibull

TOTAL = "least-total-cost"
QUICK = {"max_samples": 1000, "jobs": 1}


def renewals(life, count=1, **terms):
    usual = {"horizon": 100, "action_cost": 1, "failure_cost": 5}
    return PreventiveModel([Segment("Pipe", life, count=count)], **usual | terms)


def ends(advice):
    return [(end.name, end.side) for end in advice.range_ends]


@pytest.mark.parametrize("failure_cost", [0, 5])
@pytest.mark.parametrize(
    ("life", "failures"), [(Weibull(scale=300, shape=0.6), 3**-0.6), (Exponential(200), 0.5)]
)
def test_renewal_does_not_pay_without_wear(life, failures, failure_cost):
    front = solve_preventive(
        renewals(life, threshold=(0.8, 0.9), failure_cost=failure_cost), policies=3
    )
    assert front.advise().nothing[:2] == pytest.approx((failure_cost * failures, failures))
    assert not any(end.better for end in front.advise(TOTAL if failure_cost else "knee").range_ends)
    with pytest.warns(UserWarning, match="Doing nothing is better"):
        assert front.recommend() == 1


def test_doing_nothing_is_no_alternative_where_it_breaks_a_limit():
    life, terms = Weibull(scale=100, shape=4), {"threshold": 0.9, "action_cost": 100}
    free, held = (
        solve_preventive(renewals(life, min_reliability=least, **terms)).advise(TOTAL)
        for least in (math.exp(-1) - 0.01, math.exp(-1) + 0.01)
    )
    assert "Doing nothing is cheaper" in free.warnings[0]
    assert not held.warnings
    assert "breaks a limit" in held.comparison


@pytest.mark.parametrize("failure_cost", [0, 5])
def test_a_life_that_surely_ends_is_renewed(failure_cost):
    model = renewals(Uniform(20, 90), threshold=0.9, failure_cost=failure_cost)
    advice = solve_preventive(model).advise()
    assert not advice.warnings
    assert "sure failure" in advice.comparison


@pytest.mark.parametrize(
    ("threshold", "sides"),
    [((0.8, 0.99), ["upper"]), ((0.9999, 0.99999), ["lower"]), ((0.9, 0.9999), []), (0.9, [])],
)
def test_a_range_of_thresholds_that_misses_the_best(threshold, sides):
    # Barlow and Hunter: the best interval has the cumulative hazard action / (failure (shape - 1)),
    # which makes the best threshold exp(-1 / 900) = 0.9989.
    model = renewals(Weibull(scale=30, shape=4), threshold=threshold, failure_cost=300)
    advice = solve_preventive(model, policies=3).advise(TOTAL)
    assert ends(advice) == [("threshold", side) for side in sides]
    for end in advice.range_ends:
        assert 0.5 < -900 * math.log(float(end.better)) < 2


def test_a_range_whose_best_is_to_do_nothing_can_still_be_too_narrow():
    # Doing nothing leaves 1/16 of a failure; one renewal at half time leaves 1/128.
    model = renewals(Weibull(scale=200, shape=4), threshold=(0.5, 0.9), failure_cost=100)
    assert ends(solve_preventive(model).advise(TOTAL)) == [("threshold", "upper")]


@pytest.mark.parametrize(("most", "expected"), [(2, [("renewals", "upper")]), (4, [])])
def test_a_range_of_renewals_ends_where_the_segments_do(most, expected):
    model = renewals(Weibull(scale=30, shape=4), 4, threshold=0.9, renewals=(1, most))
    assert ends(solve_preventive(model).advise(TOTAL)) == expected


@pytest.mark.parametrize(("rule", "better"), [("best", True), ("worst", False)])
def test_the_decision_rule_judges_doing_nothing(rule, better):
    def build(cost):
        life = Weibull(scale=100, shape=4)
        return PreventiveProblem(renewals(life, threshold=0.9, failure_cost=cost))

    problem = BoundedProblem(build, {"cost": OneOf([0.5, 50])}, DecisionRule(rule))
    advice = solve_bounded(problem).advise(TOTAL)
    assert advice.nothing.cost == pytest.approx(0.5 if better else 50)
    assert advice.nothing_is_better == better


def repairs(leak_cost, **terms):
    leak = [[0.1], [3e-5], [2e-5], [1e-5]]
    return RepairModel(leak, 0, joint_cost=10, leak_cost=leak_cost, **terms)


@pytest.mark.parametrize(
    ("leak_cost", "terms", "better"),
    [(20, {}, True), (2000, {}, False), (0, {}, False), (20, {"max_leak": 0.05}, False)],
)
def test_digs_that_cost_more_than_the_failures(leak_cost, terms, better):
    advice = solve_repairs(repairs(leak_cost, **terms)).advise("knee")
    assert advice.nothing[:2] == pytest.approx((0.10006 * leak_cost, 0.10006))
    assert advice.nothing_is_better == bool(advice.warnings) == better


def test_digs_under_imprecise_costs_and_a_plan_of_none():
    problem = BoundedProblem(lambda cost: RepairProblem(repairs(cost)), {"cost": OneOf([10, 20])})
    front = solve_bounded(problem)
    assert front.advise("knee").nothing.cost == pytest.approx(0.10006 * 20)
    assert front.advise("knee").nothing_is_better
    with warnings.catch_warnings(action="error"):
        assert front.recommend("cheapest") == 1


def inspections(**terms):
    usual = {"inspection_cost": 1, "repair_cost": 1, "failure_cost": 1000, "histories": 200}
    return InspectionModel(Liner(), 20, step=2, **usual | terms)


def test_an_inspection_that_costs_more_than_a_failure():
    model = inspections(inspection_cost=2000)
    for front in (
        solve_inspections(model, (1, 2), **QUICK),
        price_inspections(model, [[8]], **QUICK),
    ):
        advice = front.advise()
        # The rate exceeds 0.5 with the probability 0.6107.
        assert advice.nothing.risk == pytest.approx(0.6107, abs=0.03)
        assert (advice.nothing_is_better, advice.range_ends) == (True, ())
    limited = inspections(inspection_cost=2000, longest_interval=12)
    assert not solve_inspections(limited, (1, 2), **QUICK).advise().warnings


@pytest.mark.long
def test_an_imprecise_inspection_that_costs_more_than_a_failure():
    def build(cost):
        return InspectionProblem(inspections(inspection_cost=cost), (2, 3))

    advice = solve_bounded(BoundedProblem(build, {"cost": OneOf([2e3, 3e3])}), **QUICK).advise()
    assert (advice.nothing_is_better, ends(advice)) == (True, [("count", "lower")])


def test_a_poor_tool_calls_for_more_inspections_and_earlier_repairs():
    criteria = [RepairCriterion(depth=depth) for depth in (7, 8, 9)]
    model = inspections(tools=[Tool(detection=0.1)], criteria=criteria)
    advice = solve_inspections(model, (1, 2), **QUICK).advise()
    assert ends(advice) == [("count", "upper"), ("the repair depth", "lower")]
