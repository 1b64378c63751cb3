"""The exact repair solver against NSGA-II, plain and seeded as Gong (2017) does, in one run.

    python studies/benchmarks/repairs.py

The lines are generated: annual probabilities that grow at random rates, and unequal costs.
"""

import time

import numpy as np
from pymoo.indicators.hv import HV
from pymoo.optimize import minimize

from problems import RepairModel, RepairProblem, repair_nsga2, solve_repairs, threshold_plans

PLANS, GENERATIONS, FLOOR = 100, 300, 1e-8


def generated_line(joints: int, horizon: int) -> RepairModel:
    random = np.random.default_rng(1)
    growth = np.cumprod(random.uniform(1, 1 + 10 / horizon, (2, joints, horizon)), axis=2)
    leak, burst = np.minimum(10 ** random.uniform(-8, -3.5, (2, joints, 1)) * growth, 0.4)
    costs = random.lognormal(11.5, 0.5, joints)
    return RepairModel(
        leak,
        burst,
        joint_cost=costs,
        mobilisation_cost=2e5,
        discount_rate=0.05,
        budget=[np.inf] + [2e5 + costs.sum() / horizon / 3] * (horizon - 1),
        max_leak=1e-2,
        max_burst=1e-3,
    )


def nsga2(model: RepairModel, seeded: bool) -> np.ndarray:
    """The feasible plans of the last generation."""
    algorithm = repair_nsga2(PLANS, initial_plans=threshold_plans(model, PLANS) if seeded else None)
    last = minimize(RepairProblem(model), algorithm, ("n_gen", GENERATIONS), seed=1).pop.get("X")
    return last[model.feasible(last)]


def hypervolumes(model: RepairModel, plans: np.ndarray) -> np.ndarray:
    """With probabilities as they are, which NSGA-II sees, and as logarithms.

    The reference point is the limits, and the cost of repairing everything at once.
    """
    worst = np.array([1.01 * model.measure("cost", np.zeros(model.joints))[0], 1e-2, 1e-3])
    plain, lowest = model.evaluate(plans) / worst, FLOOR / worst[1:]
    logarithmic = plain.copy()
    logarithmic[:, 1:] = 1 - np.log(np.maximum(plain[:, 1:], lowest)) / np.log(lowest)
    return np.array([HV(ref_point=np.ones(3))(points) for points in (plain, logarithmic)])


def compare(joints: int, horizon: int) -> None:
    model = generated_line(joints, horizon)
    start = time.perf_counter()
    front = solve_repairs(model, plans=PLANS)
    seconds, table = time.perf_counter() - start, front.to_frame()
    print(
        f"{joints:,} joints, {horizon} years: {len(table)} plans in {seconds:.1f} s, "
        f"widest gap {table['gap'].max():.1e}"
    )
    for name, seeded in (("plain", False), ("seeded", True)):
        start = time.perf_counter()
        plans = nsga2(model, seeded)
        line = f"  NSGA-II {name}: {(time.perf_counter() - start) / seconds:.1f} times as long; "
        if len(plans):
            extra = model.measure("cost", plans).min() / table["cost"][0] - 1
            plain, logarithmic = hypervolumes(model, plans) / hypervolumes(model, front.plans)
            print(
                f"{line}cheapest plan {extra:+.1%}; hypervolume {plain:.0%}, log {logarithmic:.0%}"
            )
        else:
            print(f"{line}no feasible plan")


if __name__ == "__main__":
    for size in ((90, 5), (900, 5), (10_000, 10), (10_000, 30)):
        compare(*size)
