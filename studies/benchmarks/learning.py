"""How the time to learn growth grows with the number of defects. The runs are generated."""

import time

import numpy as np

from reliability import Runs, Sizing, WallShare, learn_growth

YEARS, WALL, SD = np.array([0, 8, 15]), 8.7, 7.8


def generated(count: int) -> tuple[Runs, np.ndarray]:
    random = np.random.default_rng(count)
    rates = 0.17 * random.weibull(2.1, count)
    true = random.gamma(2, 6, (count, 1)) + rates[:, None] * YEARS * 100 / WALL
    readings = np.clip(true + random.normal(0, SD, true.shape), 0, 100)
    return Runs(YEARS, readings, WALL, Sizing(WallShare(SD / 100))), rates


if __name__ == "__main__":
    learn_growth(generated(10)[0])  # compiles
    for count in (10_000, 100_000):
        runs, rates = generated(count)
        start = time.perf_counter()
        posterior = learn_growth(runs)
        seconds = time.perf_counter() - start
        low, high = (posterior.defects[f"depth_rate_mm_yr_{end}"] for end in ("p05", "p95"))
        print(
            f"{count:>7,} defects: {seconds:5.1f} s, {1e6 * seconds / count:5.0f} µs each; "
            f"{posterior.sweeps} sweeps, converged {posterior.converged}, "
            f"{np.mean((low <= rates) & (rates <= high)):.1%} covered"
        )
