"""What one more inspection policy costs: on stored histories, and by simulating afresh.

The case is the crude line of Opeyemi (2016), chapter 5. Every time is for one core.
"""

import math
import time
from collections.abc import Callable

import numba
import numpy as np
import pandas as pd

from problems import InspectionModel, price_inspections
from problems.inspection._pricing import Pricer, Use
from reliability import (
    BURST_MODELS,
    CorrodingLine,
    CorrosionModel,
    LogNormal,
    Normal,
    RepairCriterion,
    Tool,
    Variable,
)

POLICIES = {
    "two, equally spaced": [8.3, 16.7],
    "the cheapest eight": [5.5, 6.5, 7.4, 8.3, 9.1, 10.1, 11.2, 12.7],
    "a cautious twenty": np.linspace(4.5, 14, 20).round(1).tolist(),
}
TRIALS = 2_000_000


def crude_line() -> InspectionModel:
    variables = {
        "diameter": Variable(Normal, cov=0.02),
        "wall": Variable(Normal, cov=0.02),
        "depth": Variable(Normal, cov=0.1),
        "length": Variable(Normal, cov=0.1),
        "tensile_strength": Variable(LogNormal, cov=0.07),
        "pressure": Variable(LogNormal, cov=0.1),
        "depth_rate": Variable(LogNormal, mean=0.5, cov=0.1),
        "length_rate": Variable(LogNormal, mean=0.5, cov=0.1),
    }
    defect = pd.DataFrame({"joint": [1], "depth": 3.0, "length": 200.0}).assign(
        diameter=609.6, wall=9.52, tensile_strength=496.0, pressure=4.96
    )
    return InspectionModel(
        CorrodingLine(defect, CorrosionModel(variables, BURST_MODELS["dnv"], leak_depth=1.0)),
        25,
        tools=[Tool(detection=2.42)],
        criteria=[RepairCriterion(factor=1.5)],
        inspection_cost=0.018,
        repair_cost=0.243,
        failure_cost=36.55,
        discount_rate=0.05,
        discount_failure="interval-end",
    )


@numba.njit
def lognormal(mean: float, cov: float, random: np.random.Generator) -> float:
    variance = math.log1p(cov * cov)
    return mean * math.exp(math.sqrt(variance) * random.standard_normal() - variance / 2)


@numba.njit
def plain_costs(times: np.ndarray, trials: int, random: np.random.Generator) -> np.ndarray:
    """The quickest plain simulation: it looks only at the inspections, and finds no root."""
    costs, ends = np.zeros(trials), np.append(times, 25.0)
    discounts = 1.05**-ends
    for trial in range(trials):
        diameter, wall = random.normal(609.6, 12.192), random.normal(9.52, 0.1904)
        depth, length = random.normal(3, 0.3), random.normal(200, 20)
        intact = 2 * wall * lognormal(496, 0.07, random) / (diameter - wall)
        pressure, repaired = lognormal(4.96, 0.1, random), False
        deepens, lengthens = lognormal(0.5, 0.1, random), lognormal(0.5, 0.1, random)
        for number, end in enumerate(ends):
            if not repaired:
                loss = min((depth + deepens * end) / wall, 1.0)
                bulging = math.sqrt(1 + 0.31 * (length + lengthens * end) ** 2 / (diameter * wall))
                burst = intact * (1 - loss) / (1 - loss / bulging)
                if burst <= pressure:
                    costs[trial] += 36.55 * discounts[number]
                    break
                due = number < len(times) and burst < 1.5 * 4.96
                repaired = due and random.random() > math.exp(-2.42 * loss * wall)
                costs[trial] += 0.243 * discounts[number] * repaired
            costs[trial] += 0.018 * discounts[number] * (number < len(times))
    return costs


def seconds(work: Callable[[], object], repeats: int) -> float:
    work()
    start = time.perf_counter()
    for _ in range(repeats):
        work()
    return (time.perf_counter() - start) / repeats


def compare(model: InspectionModel, name: str, times: np.ndarray) -> dict[str, object]:
    stored, random = Pricer(model, [model.grid], (Use.SEARCH, 0)), np.random.default_rng(1)
    on_stored = seconds(lambda: stored.price(np.tile(times, (100, 1)), 0), 10) / 100
    again = seconds(lambda: Pricer(model, [times], (Use.FRESH, 0)).price(times[None], 0), 10)
    priced = price_inspections(model, [times], target_cov=1e-4, max_samples=4_000_000)
    row = priced.to_frame().iloc[0]
    variance_of_a_set = row["cost_se"] ** 2 * priced.histories / model._sampler.counts.sum()
    costs = plain_costs(times, TRIALS, random)
    each_trial = seconds(lambda: plain_costs(times, TRIALS, random), 2) / TRIALS
    return {
        "policy": name,
        "cost": row["cost"],
        "plain cost": costs.mean(),
        "stored, µs": 1e6 * on_stored,
        "weighted afresh, times": again / on_stored,
        "plain at equal error, times": costs.var() / variance_of_a_set * each_trial / on_stored,
    }


if __name__ == "__main__":
    line = crude_line()
    rows = [compare(line, name, np.array(times)) for name, times in POLICIES.items()]
    print(pd.DataFrame(rows).to_string(index=False, float_format="{:.4g}".format))
