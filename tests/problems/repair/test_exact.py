from itertools import product

import numpy as np
import pytest
from gong import BUDGETS, PLANS, due_in

from problems import NoFeasiblePlan, RepairModel, solve_repairs


def random_case(seed, joints=5, horizon=3):
    random = np.random.default_rng(seed)
    return {
        "annual_leak": 10 ** random.uniform(-6, -1.7, (joints, horizon)),
        "annual_burst": np.sort(10 ** random.uniform(-7, -2.5, (joints, horizon))),
        "joint_cost": 100.0,
        "mobilisation_cost": float(random.choice([0, 10, 150])),
        "discount_rate": float(random.choice([0, 0.05, 0.3])),
        "budget": random.choice([0, 200, 260, 400, np.inf], horizon),
        "budget_basis": str(random.choice(["present", "nominal"])),
        "max_leak": 1e-2,
        "max_burst": 1e-3,
    }


def price(case, plan):
    """Cost, worst leak, worst burst and each year's charge on its budget, straight from Gong."""
    horizon = len(case["budget"])
    cost, charges = 0.0, []
    for year in range(horizon):
        digs = plan.count(year)
        spent = digs * case["joint_cost"] + (digs > 0) * case["mobilisation_cost"]
        present = spent / (1 + case["discount_rate"]) ** year
        cost += present
        charges.append(present if case["budget_basis"] == "present" else spent)
    worst = [
        max(max(row[:year], default=0.0) for row, year in zip(case[name], plan, strict=True))
        for name in ("annual_leak", "annual_burst")
    ]
    return cost, *worst, np.array(charges)


def within_limits(case):
    joints, horizon = case["annual_leak"].shape
    priced = (price(case, plan) for plan in product(range(horizon + 1), repeat=joints))
    return [row for row in priced if row[1] <= case["max_leak"] and row[2] <= case["max_burst"]]


def pareto(points):
    points = {(round(cost, 6), leak, burst) for cost, leak, burst in points}
    beaten = {a for a in points for b in points if a != b and np.less_equal(b, a).all()}
    return sorted(points - beaten)


@pytest.mark.parametrize("seed", range(60))
def test_the_front_equals_brute_force(seed):
    case = random_case(seed)
    plans = within_limits(case)
    feasible = [row[:3] for row in plans if (row[3] <= case["budget"]).all()]
    if not feasible:
        with pytest.raises(NoFeasiblePlan) as raised:
            solve_repairs(RepairModel(**case))
        least = min(np.maximum(row[3] - case["budget"], 0).sum() for row in plans)
        assert raised.value.shortfall.sum() == pytest.approx(least, rel=1e-4)
        assert solve_repairs(
            RepairModel(**case | {"budget": case["budget"] + raised.value.shortfall})
        )
        return
    front = solve_repairs(RepairModel(**case))
    priced = [price(case, tuple(plan)) for plan in front.plans]
    assert all((row[3] <= case["budget"]).all() for row in priced)
    assert sorted((round(c, 6), leak, burst) for c, leak, burst, _ in priced) == pareto(feasible)
    assert (front.to_frame()["gap"] == 0).all()


@pytest.mark.parametrize(
    ("name", "printed_cost", "better", "cost"),
    [
        ("SC1", 5.6732, (0, 0, 22, 26, 0), 5.6560),
        ("SC3", 8.6318, (0, 21, 24, 26, 0), 8.5732),
        ("SV1", 6.0927, (0, 20, 16, 12, 0), 6.0354),
        ("SN1", 5.6470, (0, 0, 7, 41, 0), 5.5750),
        ("SN2", 7.1312, (0, 31, 0, 27, 0), 6.9692),
    ],
)
def test_gongs_dominated_plans_are_bettered(name, printed_cost, better, cost):
    printed = PLANS[name]
    model = due_in(printed, BUDGETS[name[:2]])
    gongs = np.repeat(np.arange(5), printed)
    assert model.evaluate(gongs)[0, 0] / 1e6 == pytest.approx(printed_cost, abs=1e-4)
    cheapest = solve_repairs(model).plans[0]
    assert tuple(model.digs(cheapest)[0]) == better
    assert model.evaluate(cheapest)[0, 0] / 1e6 == pytest.approx(cost, abs=1e-4)


def test_a_large_front_is_well_spread_and_starts_with_the_cheapest_plan():
    random = np.random.default_rng(1)
    growth = np.cumprod(random.uniform(1.2, 3, (2, 900, 5)), axis=2)
    leak, burst = 10 ** random.uniform(-8, -3.2, (2, 900, 1)) * growth
    model = RepairModel(leak, burst, joint_cost=1, max_leak=1e-2, max_burst=1e-3)
    front = solve_repairs(model).to_frame()
    assert len(front) == 100
    assert front["cost"][0] == ((leak.max(axis=1) > 1e-2) | (burst.max(axis=1) > 1e-3)).sum()
    assert np.diff(front["cost"]).max() < 0.08 * np.ptp(front["cost"])
    for _, plan in front.iterrows():
        over = (leak.max(axis=1) > plan["max_leak"]) | (burst.max(axis=1) > plan["max_burst"])
        assert plan["cost"] == over.sum()


def test_thirty_years_need_no_list_of_all_sets_of_years():
    """Without budgets this is lot sizing, which Wagner and Whitin's recursion solves."""
    counts = np.random.default_rng(2).integers(0, 9, 30)
    leak = (np.arange(30) >= np.repeat(np.arange(30), counts)[:, None]) * 0.1
    model = RepairModel(
        leak, 0 * leak, joint_cost=1, mobilisation_cost=2, discount_rate=0.05, max_leak=0.01
    )
    best = [0.0] * 31
    for year in reversed(range(30)):
        work = [
            (2 + counts[year:end].sum()) / 1.05**year + best[end] for end in range(year + 1, 31)
        ]
        best[year] = min(work + [best[year + 1]] * int(counts[year] == 0))
    assert solve_repairs(model).to_frame()["cost"][0] == pytest.approx(best[0])


def test_a_shortfall_names_its_year_and_amount():
    with pytest.raises(NoFeasiblePlan, match=r"year 0 is short by 75,000\.$"):
        solve_repairs(due_in([3, 0, 0, 0, 1], budget=500e3))


def test_the_knee_is_the_plan_that_buys_most_of_the_safety():
    leak = np.array([[1e-2], [1.3e-6], [1.2e-6], [1.1e-6], [1e-6]])
    front = solve_repairs(RepairModel(leak, 0 * leak, joint_cost=1))
    assert front.to_frame()["digs"][front.recommend("knee") - 1] == 1
    assert front.recommend("cheapest") == 1


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"annual_leak": np.full((5, 3), np.nan)}, "not be NaN"),
        ({"budget": [1, 2]}, "shape"),
        ({"joint_cost": -1}, "between 0"),
    ],
)
def test_wrong_input_is_refused(change, message):
    with pytest.raises(ValueError, match=message):
        RepairModel(**random_case(0) | change)
