"""Real programmes' constraints and objectives, against a list of every plan."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from problems import NoFeasiblePlan, RepairModel, solve_repairs

JOINTS, HORIZON = 5, 3
PLANS = list(product(range(HORIZON + 1), repeat=JOINTS))


def random_case(seed):
    """Unequal costs always, and each other variant in about a third of the cases."""
    random = np.random.default_rng(seed)
    variants = {
        "max_digs": random.integers(1, 4, HORIZON),
        "committed": np.where(np.arange(JOINTS) == 0, random.integers(2), np.nan),
        "barred": random.random((JOINTS, HORIZON)) < 0.2,
        "shared_saving": 20.0,
        "max_burst_per_km": 8e-4,
        "objectives": [
            ("cost", "expected_failures"),
            ("cost", "max_burst", "failure_cost"),
            ("cost", "max_leak"),
            ("expected_failures",),
        ][random.integers(4)],
    }
    return {
        "annual_leak": 10 ** random.uniform(-5, -1.8, (JOINTS, HORIZON)),
        "annual_burst": np.sort(10 ** random.uniform(-6, -2.6, (JOINTS, HORIZON))),
        "joint_cost": random.uniform(50, 200, JOINTS).round(random.choice([-1, 6])),
        "leak_cost": 1e3,
        "burst_cost": random.uniform(1e4, 1e5, JOINTS),
        "mobilisation_cost": float(random.choice([0, 60])),
        "discount_rate": 0.1,
        "budget": random.choice([150, 280, 400, np.inf], HORIZON),
        "max_leak": 1e-2,
        "max_burst": 1e-3,
        "kilometre": [0, 0, 0, 1, 1],
        "neighbours": [(0, 1), (1, 2), (3, 4)],
    } | {name: value for name, value in variants.items() if random.random() < 0.35}


def judge(case, plan):
    """A plan's objectives, the money that it lacks, and whether all else holds."""
    values = dict.fromkeys(
        ("cost", "max_leak", "max_burst", "expected_failures", "failure_cost"), 0
    )
    lacking, holds, by_km = 0.0, True, np.zeros((2, HORIZON))
    for year in range(HORIZON):
        dug = [joint for joint in range(JOINTS) if plan[joint] == year]
        shared = sum(one in dug and two in dug for one, two in case["neighbours"])
        spent = sum(case["joint_cost"][dug]) - shared * case.get("shared_saving", 0)
        present = (spent + case["mobilisation_cost"] * bool(dug)) / 1.1**year
        values["cost"] += present
        lacking += max(present - case["budget"][year] - 1e-9, 0)
        holds &= "max_digs" not in case or len(dug) <= case["max_digs"][year]
        holds &= "barred" not in case or not case["barred"][dug, year].any()
    for joint in range(JOINTS):
        standing = 1.0
        for year in range(plan[joint]):
            leak, burst = case["annual_leak"][joint, year], case["annual_burst"][joint, year]
            values["max_leak"] = max(values["max_leak"], leak)
            values["max_burst"] = max(values["max_burst"], burst)
            values["expected_failures"] += standing * (leak + burst)
            damage = leak * 1e3 + burst * case["burst_cost"][joint]
            values["failure_cost"] += standing * damage / 1.1 ** (year + 0.5)
            by_km[case["kilometre"][joint], year] += burst
            standing *= 1 - leak - burst
    holds &= values["max_leak"] <= 1e-2 and values["max_burst"] <= 1e-3
    holds &= by_km.max() <= case.get("max_burst_per_km", 1)
    holds &= "committed" not in case or plan[0] == case["committed"][0]
    return values, lacking, holds


@pytest.mark.long
@pytest.mark.parametrize("seed", range(70))
def test_every_plan_is_feasible_and_the_cheapest_that_is_as_safe(seed):
    case = random_case(seed)
    model, judged = RepairModel(**case), {plan: judge(case, plan) for plan in PLANS}
    feasible = [values for values, lacking, holds in judged.values() if holds and not lacking]
    if not feasible:
        with pytest.raises(NoFeasiblePlan) as raised:
            solve_repairs(model)
        needs = [lacking for _, lacking, holds in judged.values() if holds]
        if needs:
            assert raised.value.shortfall.sum() == pytest.approx(min(needs), rel=1e-4)
        else:
            assert len(raised.value.stuck) or raised.value.extra_digs.any()
        return
    front = solve_repairs(model, plans=30)
    table, risks = front.to_frame(), [name for name in model.objectives if name != "cost"]
    for plan, (_, row) in zip(front.plans, table.iterrows(), strict=True):
        values, lacking, holds = judged[tuple(plan)]
        assert holds and not lacking
        assert row[list(values)].to_dict() == pytest.approx(values)
        as_safe = [other for other in feasible if all(other[r] <= values[r] for r in risks)]
        assert row["cost"] == pytest.approx(min(other["cost"] for other in as_safe))
        assert row["gap"] < 1e-6
    if "failure_cost" in model.objectives:
        chosen = table.iloc[front.recommend("least-total-cost") - 1]
        least = min(other["cost"] + other["failure_cost"] for other in feasible)
        assert chosen["cost"] + chosen["failure_cost"] == pytest.approx(least)
    for name in model.objectives:
        assert table[name].min() == pytest.approx(min(other[name] for other in feasible), abs=1e-8)


def long_line(joints, horizon, seed=1):
    random = np.random.default_rng(seed)
    growth = np.cumprod(random.uniform(1, 1 + 10 / horizon, (2, joints, horizon)), axis=2)
    leak, burst = np.minimum(10 ** random.uniform(-8, -3.5, (2, joints, 1)) * growth, 0.4)
    costs = random.lognormal(11.5, 0.5, joints)
    return RepairModel(
        leak,
        burst,
        joint_cost=costs,
        mobilisation_cost=2e5,
        discount_rate=0.05,
        budget=[np.inf] + [costs.sum() / horizon / 5] * (horizon - 1),
        max_leak=1e-2,
        max_burst=1e-3,
    )


@pytest.mark.long
@pytest.mark.parametrize(("joints", "horizon"), [(10_000, 10), (10_000, 30)])
def test_long_lines_of_unequal_cost_have_every_gap_within_a_thousandth(joints, horizon):
    model = long_line(joints, horizon)
    front = solve_repairs(model, plans=25)
    assert len(front.plans) == 25
    assert model.feasible(front.plans).all()
    assert front.to_frame()["gap"].max() <= 1e-3


@pytest.mark.long
def test_a_large_summed_risk_keeps_its_bounds_below_every_known_plan():
    model = replace(long_line(400, 5), objectives=("cost", "expected_failures"))
    front = solve_repairs(model, plans=8, generations=10)
    others = solve_repairs(replace(model, objectives=("cost", "max_leak", "max_burst"))).to_frame()
    assert model.feasible(front.plans).all()
    for bound, failures in zip(
        front.cost_bounds, front.to_frame()["expected_failures"], strict=True
    ):
        assert (others["cost"][others["expected_failures"] <= failures] >= bound * (1 - 1e-9)).all()
    assert front.to_frame()["gap"].max() < 0.05


def test_a_commitment_that_comes_too_late_is_named():
    model = RepairModel([[0, 0], [0.1, 0.1]], 0, joint_cost=1, max_leak=0.01, committed=[np.nan, 1])
    with pytest.raises(NoFeasiblePlan, match=r"committed too late.*: 1\."):
        solve_repairs(model)


def test_a_cap_that_is_too_low_is_named():
    model = RepairModel(np.full((3, 2), 0.1), 0, joint_cost=1, max_leak=0.01, max_digs=1)
    with pytest.raises(NoFeasiblePlan, match="year 0 needs max_digs raised by 2"):
        solve_repairs(model)
