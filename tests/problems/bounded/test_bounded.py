import math
from itertools import product

import numpy as np
import pytest
from opeyemi import (
    COSTS,
    CRUDE_DEFECT,
    CRUDE_TOOL,
    CYCLES_A_YEAR,
    FATIGUE_COSTS,
    FATIGUE_LIFE,
    FATIGUE_TOOL,
    INITIAL_CRACK,
    MISSION,
    crude_line,
    stiffener,
    within,
)
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from scipy import integrate, stats

from problems import (
    BoundedProblem,
    DecisionRule,
    InspectionModel,
    InspectionPolicy,
    InspectionProblem,
    PreventiveModel,
    PreventiveProblem,
    RepairModel,
    RepairProblem,
    Segment,
    price_inspections,
    repair_nsga2,
    solve_bounded,
)
from problems.bounded._inspection import BoundedInspections
from problems.bounded._rule import kept_by
from reliability import Interval, RepairCriterion, Weibull


def chapter_5(factor, count):
    def build(**means):
        terms = {
            "tools": [CRUDE_TOOL],
            "criteria": [RepairCriterion(factor=factor)],
            "histories": 5000,
        }
        model = InspectionModel(
            crude_line(**means), MISSION, discount_failure="interval-end", **terms, **COSTS
        )
        return InspectionProblem(model, count)

    return build


def close(row, name, expected, error):
    own = row["cost_lo_se" if name == "cost_lo" else "cost_se"]
    return abs(row[name] - expected) <= 4 * math.hypot(own, error)


@pytest.mark.long
def test_v9_the_least_cost_lies_inside_the_box():
    # The least is at 0.50, which is not the middle here.
    problem = BoundedProblem(chapter_5(1.5, (2, 2)), {"depth_rate": Interval(0.45, 0.6)})
    row = solve_bounded(problem, spacing="equal", max_samples=1000).to_frame().iloc[0]
    assert close(row, "cost_hi", 14.11, 0.02)
    assert row["cost_lo"] == pytest.approx(7.70, rel=0.02)
    parts = sum(row[f"{part}_cost_lo"] for part in ("inspection", "repair", "failure"))
    assert parts <= row["cost_lo"]


@pytest.mark.long
@pytest.mark.parametrize(
    ("rule", "name", "counts", "cost"),
    [("worst", "cost_hi", {6}, (0.2815, 0.0016)), ("best", "cost_lo", {2, 3}, (0.2078, 0.0018))],
)
def test_v9_the_best_count_with_nine_imprecise_means(rule, name, counts, cost):
    means = {name: within(mean, 0.05) for name, mean in CRUDE_DEFECT.items()}
    problem = BoundedProblem(chapter_5(None, (2, 8)), means, DecisionRule(rule))
    row = solve_bounded(problem, spacing="equal", max_samples=1000).to_frame().iloc[0]
    assert row["inspections"] in counts
    assert close(row, name, *cost)


def fatigue_by_quadrature(mean):
    """The failure and repair probabilities of V13, with one inspection at 1.6e6 cycles."""
    variance, rate = math.log1p((0.4 / mean) ** 2), 0.2 * 2e-10 * 30**2.4
    law = stats.lognorm(math.sqrt(variance), scale=mean * math.exp(-variance / 2))
    early, late = ((15**-0.2 + rate * cycles) ** -5 for cycles in (1.6e6, 2.4e6))

    def found(size):
        return law.pdf(size) * 0.98 * (1 - math.exp(-0.1 * (size**-0.2 - rate * 1.6e6) ** -5))

    return law.sf(late) - integrate.quad(found, late, early)[0], integrate.quad(found, 0, early)[0]


@pytest.mark.long
@pytest.mark.parametrize("level", [0, 0.5, 1])
def test_v13_with_a_fuzzy_initial_crack(level):
    assert fatigue_by_quadrature(1.5) == pytest.approx((0.19524, 0.43585), abs=1e-5)

    def build(mean):
        terms = {"tools": [FATIGUE_TOOL], "histories": 5000} | FATIGUE_COSTS
        return InspectionProblem(InspectionModel(stiffener(mean), FATIGUE_LIFE, **terms))

    problem = BoundedProblem(build, {"mean": INITIAL_CRACK}, level=level)
    search = BoundedInspections(problem._models, problem.rule, max_samples=1000)
    row = search.price([InspectionPolicy((1.6e6 / CYCLES_A_YEAR,))]).to_frame().iloc[0]
    grid = np.array(
        [fatigue_by_quadrature(m) for m in np.linspace(0.5 + level, 3 - 1.5 * level, 51)]
    )
    for name, values in zip(("failure_probability", "expected_repairs"), grid.T, strict=True):
        found = row[f"{name}_lo"], row[f"{name}_hi"]
        assert found == pytest.approx((values.min(), values.max()), rel=0.04)


def repairs(growth, cost, seed=0):
    random = np.random.default_rng(seed)
    leak = random.uniform(1e-4, 2e-3, (5, 1)) * growth ** np.arange(3)
    terms = {"mobilisation_cost": 30, "discount_rate": 0.1, "budget": 330, "max_leak": 0.01}
    joint_cost = cost * random.uniform(0.5, 1.5, 5)
    return RepairProblem(RepairModel(leak, leak[::-1] / 10, joint_cost=joint_cost, **terms))


UNKNOWNS = {"growth": Interval(1.5, 3.5), "cost": Interval(80, 110)}
EVERY_PLAN = np.array(list(product(range(4), repeat=5)))


def test_the_worst_case_repair_front_is_that_of_brute_force_and_keeps_its_proof():
    table = solve_bounded(BoundedProblem(repairs, UNKNOWNS)).to_frame()
    harsh, mild = repairs(3.5, 110).model, repairs(1.5, 80).model
    feasible = harsh.evaluate(EVERY_PLAN[harsh.feasible(EVERY_PLAN)])
    for row in table.itertuples():
        as_safe = (feasible[:, 1:] <= np.array([row.max_leak, row.max_burst]) * (1 + 1e-12)).all(
            axis=1
        )
        assert row.cost == row.cost_hi == pytest.approx(feasible[as_safe, 0].min())
    assert (table["gap"] == 0).all()
    assert table["cost"][0] == pytest.approx(feasible[:, 0].min())
    assert table["max_leak_lo"].min() >= 0
    assert table["cost_lo"][0] > mild.evaluate(EVERY_PLAN[mild.feasible(EVERY_PLAN)])[:, 0].min()


@pytest.mark.parametrize("rule", ["best", "hurwicz", "unbeaten"])
def test_limits_and_budgets_hold_in_the_worst_case_under_every_rule(rule):
    front = solve_bounded(BoundedProblem(repairs, UNKNOWNS, DecisionRule(rule, 0.3)))
    assert repairs(3.5, 110).model.feasible(front.plans).all()
    table, weight = front.to_frame(), {"best": 0, "hurwicz": 0.3, "unbeaten": 1}[rule]
    assert (weight * table["cost_hi"] + (1 - weight) * table["cost_lo"]).is_monotonic_increasing


def test_the_rules_choose_as_they_say():
    best, worst = np.array([[1.0], [3.0], [4.5], [6.0]]), np.array([[9.0], [5.5], [5.0], [7.0]])
    kept = {
        name: kept_by(DecisionRule(name), best, worst).tolist()
        for name in ("worst", "best", "hurwicz", "unbeaten")
    }
    assert kept == {"worst": [2], "best": [0], "hurwicz": [1], "unbeaten": [2, 1, 0]}


def test_a_sum_of_risks_is_bounded_as_a_whole():
    def opposed(share):
        return RepairProblem(
            RepairModel([[0.1 * share], [0.1 * (1 - share)]], [[0], [0]], joint_cost=1)
        )

    row = solve_bounded(BoundedProblem(opposed, {"share": Interval(0, 1)})).to_frame().iloc[0]
    assert (row["digs"], row["max_leak_hi"]) == (0, 0.1)
    assert [row["expected_failures_lo"], row["expected_failures_hi"]] == pytest.approx([0.1, 0.1])


@pytest.mark.long
def test_pymoo_solves_a_bounded_repair_problem():
    problem = BoundedProblem(repairs, UNKNOWNS)
    found = minimize(problem, repair_nsga2(20), ("n_gen", 10), seed=1)
    harsh = repairs(3.5, 110).model
    assert harsh.feasible(found.X).all()
    assert pytest.approx(harsh.evaluate(found.X)) == found.F


def segments(scale, shape=4, threshold=0.9):
    lives = [Segment("Field", Weibull(scale=scale, shape=shape), count=3)]
    return PreventiveProblem(PreventiveModel(lives, 100, threshold=threshold, discount_rate=0.05))


def test_threshold_bounds_match_a_dense_grid():
    unknowns = {"scale": Interval(55, 75), "shape": Interval(3, 5)}
    row = solve_bounded(BoundedProblem(segments, unknowns)).to_frame().iloc[0]
    plans = [
        segments(*at).model.plan(0.9)
        for at in product(np.linspace(55, 75, 21), np.linspace(3, 5, 11))
    ]
    for name in ("cost", "reliability"):
        values = [getattr(plan, name) for plan in plans]
        assert row[f"{name}_lo"] <= min(values) * 1.001
        assert row[f"{name}_hi"] >= max(values) / 1.001
        assert (row[f"{name}_lo"], row[f"{name}_hi"]) == pytest.approx(
            (min(values), max(values)), rel=0.02
        )
    assert row["reliability"] == row["reliability_lo"]


def test_pymoo_solves_a_bounded_threshold_problem_on_both_ends():
    inputs = {"scale": Interval(60, 70), "threshold": (0.8, 0.95)}
    problem = BoundedProblem(segments, inputs, DecisionRule("unbeaten"))
    found = minimize(problem, NSGA2(pop_size=8), ("n_gen", 2), seed=1)
    assert found.F.shape[1] == 4
    assert (found.F[:, :2] > found.F[:, 2:]).all()
    assert problem.intervals(found.X[0]).reached_at[0][0][1]["scale"] == 60


@pytest.mark.long
def test_inspection_bounds_hold_throughout_a_wide_box():
    # Each policy has its dearest repairs at its own place inside this box.
    ends = {"depth_rate": (0.15, 0.6), "depth": (2.0, 4.0), "pressure": (4.0, 6.0)}
    build = chapter_5(1.5, (1, 8))
    policies = [InspectionPolicy(tuple(np.linspace(0, MISSION, n + 2)[1:-1])) for n in range(1, 9)]
    problem = BoundedProblem(build, {name: Interval(*pair) for name, pair in ends.items()})
    bounds = BoundedInspections(problem._models, problem.rule, max_samples=1000).price(policies)
    table, (low, high) = bounds.to_frame(), np.transpose(list(ends.values()))
    for shares in np.random.default_rng(0).uniform(-0.3, 1.3, (60, 3)).clip(0, 1):
        model = build(**dict(zip(ends, low + shares * (high - low), strict=True))).model
        inside = price_inspections(model, policies, max_samples=1000).to_frame()
        for name in ("cost", "repair_cost", "inspection_cost", "failure_probability"):
            # The search ignores 1.5 %, on estimates that have about that error themselves.
            slack = 0.03 * inside[name] + 4 * inside.get(f"{name}_se", 0)
            assert (inside[name] - slack <= table[f"{name}_hi"]).all()
            assert (inside[name] + slack >= table[f"{name}_lo"]).all()
