"""What bounds cost with nine imprecise means, in precise analyses. All corners would take 512.

The variables are those of Opeyemi (2016), table 5.3, each mean known to 5 %. The line is generated.
"""

import time
from collections.abc import Callable

import numpy as np
import pandas as pd

from reliability import (
    BURST_MODELS,
    CorrosionModel,
    Interval,
    LogNormal,
    Normal,
    Settings,
    Variable,
    evaluate_joints,
    failure_probability,
)

#: Law, mean and coefficient of variation.
TABLE = {
    "diameter": (Normal, 609.6, 0.02),
    "wall": (Normal, 9.52, 0.02),
    "depth": (Normal, 3.0, 0.1),
    "length": (Normal, 200.0, 0.1),
    "tensile_strength": (LogNormal, 496.0, 0.07),
    "pressure": (LogNormal, 4.96, 0.1),
    # In place of the yield strength, which DNV does not read.
    "model_error": (LogNormal, 1.0, 0.05),
    "depth_rate": (LogNormal, 0.5, 0.1),
    "length_rate": (LogNormal, 0.5, 0.1),
}


def around(mean: float, share: float) -> float | Interval:
    return Interval((1 - share) * mean, (1 + share) * mean) if share else mean


def margin(
    depth: np.ndarray,
    length: np.ndarray,
    depth_rate: np.ndarray,
    length_rate: np.ndarray,
    pressure: np.ndarray,
    model_error: np.ndarray,
    **pipe: np.ndarray,
) -> np.ndarray:
    sizes = {"depth": depth + 5 * depth_rate, "length": length + 5 * length_rate}
    return model_error * BURST_MODELS["dnv"].pressure(**pipe, **sizes) - pressure


def one_limit_state(share: float) -> int:
    variables = {
        name: law(around(mean, share), cov=cov) for name, (law, mean, cov) in TABLE.items()
    }
    return failure_probability(margin, variables).calls


def joints(defects: pd.DataFrame, share: float) -> None:
    variables = {
        name: Variable(law, bias=around(1.0, share), cov=cov)
        for name, (law, _, cov) in TABLE.items()
    }
    model = CorrosionModel(variables, BURST_MODELS["dnv"])
    evaluate_joints(defects, model, Settings(horizon=5), jobs=1)


def line(count: int) -> pd.DataFrame:
    random = np.random.default_rng(1)
    table = pd.DataFrame({"joint": random.integers(0, count // 2 + 1, count)})
    table = table.assign(**{name: mean for name, (_, mean, _) in TABLE.items()})
    return table.assign(depth=random.uniform(1, 4.5, count), length=random.uniform(30, 300, count))


def seconds(work: Callable[..., object], *arguments: object) -> float:
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


if __name__ == "__main__":
    calls = one_limit_state(0.05) / one_limit_state(0)
    ratio = seconds(one_limit_state, 0.05) / seconds(one_limit_state, 0)
    print(f"One limit state: {calls:.0f} times the calls, {ratio:.0f} times the time")
    joints(line(2), 0)
    for defects in map(line, (1, 2000)):
        precise = seconds(joints, defects, 0)
        bounded = seconds(joints, defects, 0.05)
        print(f"{len(defects):,} defects: {bounded / precise:.0f} times {precise:.3f} s")
