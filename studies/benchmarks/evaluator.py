"""The evaluator's speed and memory, as ratios measured in one run.

    python studies/benchmarks/evaluator.py [peer] [workers] [scale] [rerun]

The work is generated single-defect joints with the variables of Gong (2017), table 6.1: five
years, both modes. `peer` needs OpenTURNS. Memory is read with wait4, so this needs Linux.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import decide
from reliability import Settings, evaluate_joints

WALL, RATES = 5.56, (0.1, 0.2, 0.3)
STUDY = """\
format = 1
listing.file = "listing.csv"
pipe = {{ diameter = "508 mm", wall = "5.56 mm", smys = "414 MPa", smts = "517 MPa", pressure = "5.7 MPa" }}
model.burst = "pcorrc"
reliability.method = "{method}"
repair = {{ joint_cost = {cost}, max_leak = 1e-2, max_burst = 1e-4 }}

[variables]
wall = {{ dist = "normal", cov = 0.015 }}
tensile_strength = {{ dist = "lognormal", bias = 1.09, cov = 0.03 }}
pressure = {{ dist = "gumbel", cov = 0.03 }}
model_error = {{ dist = "lognormal", mean = 1.0, cov = 0.1 }}
depth = {{ dist = "normal", cov = 0.2 }}
length = {{ dist = "normal", cov = 0.2 }}
depth_rate = {{ dist = "weibull", mean = "{rate} mm/yr", cov = 0.5 }}
length_rate = {{ dist = "lognormal", mean = "5 mm/yr", cov = 0.5 }}
"""  # noqa: E501
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")


def sizes(count: int) -> tuple[np.ndarray, np.ndarray]:
    """Depths in % of the wall and lengths in mm, in Gong's ranges. No two joints are alike."""
    shares = np.random.default_rng(1).random((count, 2))
    return 10 + 20 * shares[:, 0], 30 + 40 * shares[:, 1]


def write_study(folder: Path, count: int, method: str, rate: float = 0.2, cost: int = 1) -> Path:
    depth, length = sizes(count)
    joints = np.arange(count)
    listing = {
        "joint": joints,
        "distance [m]": 12 * joints,
        "depth [%]": depth,
        "length [mm]": length,
    }
    pd.DataFrame(listing).to_csv(folder / "listing.csv", index=False, float_format="%.8g")
    (folder / "study.toml").write_text(STUDY.format(method=method, rate=rate, cost=cost))
    return folder / "study.toml"


def assess(count: int, method: str, rate: float = 0.2, jobs: int = 1) -> tuple[float, float]:
    """Seconds and peak gigabytes of `decide assess`, with an empty cache to fill."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        command = [
            sys.executable,
            "-m",
            "decide",
            "assess",
            write_study(folder, count, method, rate),
        ]
        command += ["--out", folder / "out", "--cache", folder / "cache", "--jobs", str(jobs)]
        start = time.perf_counter()
        quiet = subprocess.DEVNULL
        process = subprocess.Popen(command, stdout=quiet, stderr=quiet, env=os.environ | ONE_THREAD)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = status
        if status:
            raise RuntimeError(f"decide assess ended with status {status}")
        return time.perf_counter() - start, usage.ru_maxrss / 1e6


def added_joint(method: str, few: int, many: int) -> float:
    """Seconds for each added joint of `decide assess`, averaged over the three rates."""
    extra = [assess(many, method, rate)[0] - assess(few, method, rate)[0] for rate in RATES]
    return float(np.mean(extra)) / (many - few)


def evaluator_only(count: int) -> float:
    """Seconds a joint for FORM in `evaluate_joints`."""
    from decide.study._physics import build_physics

    depth, length = sizes(count)
    defects = pd.DataFrame(
        {"joint": np.arange(count), "depth": depth / 100 * WALL, "length": length}
    )
    defects = defects.assign(wall=WALL, diameter=508.0, pressure=5.7, tensile_strength=517.0)
    seconds = 0.0
    for rate in RATES:
        with tempfile.TemporaryDirectory() as name:
            model = build_physics(decide.load(write_study(Path(name), 1, "form", rate))).model
        evaluate_joints(defects[:1000], model, Settings(method="form"), jobs=1)
        start = time.perf_counter()
        evaluate_joints(defects, model, Settings(method="form"), jobs=1)
        seconds += time.perf_counter() - start
    return seconds / count / len(RATES)


def peer() -> None:
    from openturns_peer import seconds_a_joint

    depth, length = sizes(40)
    joints = [
        (d / 100 * WALL, size, rate)
        for d, size in zip(depth, length, strict=True)
        for rate in RATES
    ]
    form, sampled = seconds_a_joint(joints, sample=False), seconds_a_joint(joints, sample=True)
    for measure, theirs, ours, target in (
        ("FORM, evaluator only", form, evaluator_only(20_000), 1000),
        ("FORM, each added joint of assess", form, added_joint("form", 1000, 41_000), 300),
        ("Importance sampling to 5 %, likewise", sampled, added_joint("is", 500, 6500), 100),
    ):
        print(
            f"{measure}: {theirs / ours:,.0f} times OpenTURNS (target {target:,}); "
            f"{1e6 * ours:,.0f} us against {1e3 * theirs:.0f} ms"
        )


def workers() -> None:
    one, two = (assess(60_000, "is", jobs=jobs)[0] for jobs in (1, 2))
    print(f"Two workers against one: {one / two:.2f} times (target 1.7); {one:.0f} s with one")


def scale() -> None:
    (small, _), (large, memory) = (assess(count, "form") for count in (100_000, 1_000_000))
    print(
        f"1,000,000 defects against 100,000: {large / small:.1f} times the time (target 12), "
        f"{memory:.2f} GB (target 2); {large:.0f} s"
    )


def rerun() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        results = [
            decide.load(write_study(folder, 2000, "is", cost=cost)).solve(cache=folder / "cache")
            for cost in (1, 2)
        ]
    first, second = (result.assessment.evaluation.computed for result in results)
    print(f"A rerun with only money changed: {second} joints computed, against {first:,}")


if __name__ == "__main__":
    measures: dict[str, Callable[[], None]] = {f.__name__: f for f in (peer, workers, scale, rerun)}
    for method in ("form", "is"):
        assess(10, method)  # so that compiling is not timed
    for name in sys.argv[1:] or measures:
        measures[name]()
