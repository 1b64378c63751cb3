"""Weighted histories against a plain simulation that shares no code with them.

It draws every detection and reading, and carries out every repair and renewal as it comes.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from problems import InspectionModel, price_inspections
from reliability import (
    BURST_MODELS,
    CorrodingLine,
    CorrosionModel,
    Gumbel,
    LogNormal,
    NewDefects,
    Normal,
    PowerLawGrowth,
    PressurePulses,
    RepairCriterion,
    Sizing,
    Tool,
    Variable,
    WallShare,
)

HORIZON, TIMES, TRIALS, RATE = 14, (3.0, 6.5, 10.0), 40_000, 0.06
DIAMETER, WALL, STRENGTH, PRESSURE = 600.0, 9.0, 500.0, 7.0
INSPECTION, REPAIR, LEAK, BURST = 1.0, 5.0, 20.0, 100.0


@dataclass(frozen=True)
class Case:
    joints: tuple = (((3.0, 150.0), (4.0, 30.0), (2.0, 300.0)),)  # depths and lengths
    repair: str = "flaw"
    sized: bool = True
    arrivals: float = 0.0  # their rate is this times the age
    pulses: bool = False
    exponent: float = 1.0
    dig: float = math.inf  # of the first joint
    clean: int = 0


def burst_pressure(wall, strength, depth, length):
    loss = np.clip(depth / wall, 0, 1)
    bulging = np.sqrt(1 + 0.31 * length**2 / (DIAMETER * wall))
    return 2 * wall * strength / (DIAMETER - wall) * (1 - loss) / (1 - loss / bulging + 1e-300)


def lognormal(mean, cov, scores):
    variance = math.log(1 + cov**2)
    return mean * np.exp(math.sqrt(variance) * scores - variance / 2)


class Pipes:
    """Many trials of one joint, each with room for some defects."""

    def __init__(self, case, known, random):
        self.case, self.random = case, random
        shape = (TRIALS, len(known) + 14 * bool(case.arrivals))
        self.birth = np.full(shape, np.inf)
        self.depth, self.length, self.rate = np.zeros((3, *shape))
        self.wall, self.strength, self.error = np.zeros((3, TRIALS, 1))
        self.pressure = np.zeros((TRIALS, HORIZON))
        self.renew(np.ones(TRIALS, bool), 0.0)
        for slot, (depth, length) in enumerate(known, -len(known)):
            self.birth[:, slot] = 0
            self.depth[:, slot] = random.normal(depth, 0.4, TRIALS)
            self.length[:, slot] = random.normal(length, 0.1 * length, TRIALS)

    def renew(self, which, now):
        random, shape = self.random, (which.sum(), self.birth.shape[1])
        one = (shape[0], 1)
        self.wall[which] = random.normal(WALL, 0.02 * WALL, one)
        self.strength[which] = lognormal(STRENGTH, 0.05, random.normal(size=one))
        self.error[which] = lognormal(1.0, 0.1, random.normal(size=one))
        scale = 0.05 * PRESSURE * math.sqrt(6) / math.pi
        years = (shape[0], HORIZON if self.case.pulses else 1)
        self.pressure[which] = random.gumbel(PRESSURE - 0.5772157 * scale, scale, years)
        scores = (random.normal(size=one) + random.normal(size=shape)) / math.sqrt(2)
        self.rate[which], self.depth[which] = lognormal(0.35, 0.5, scores), 0
        self.length[which] = lognormal(120, 0.8, random.normal(size=shape))
        counts = np.cumsum(random.exponential(size=shape), axis=1)
        rate = self.case.arrivals
        self.birth[which] = now + np.sqrt(2 * counts / rate) if rate else np.inf

    def sizes(self, time, rows=slice(None)):
        age = np.maximum(time - self.birth[rows], 0)
        return self.depth[rows] + self.rate[rows] * age**self.case.exponent, self.length[rows] + age

    def failed(self, time, year, rows=slice(None)):
        (depth, length), there = self.sizes(time, rows), self.birth[rows] <= time
        holds = self.error[rows] * burst_pressure(
            self.wall[rows], self.strength[rows], depth, length
        )
        bursts = (there & (holds <= self.pressure[rows, year, None])).any(axis=1)
        return bursts | (there & (depth >= 0.8 * self.wall[rows])).any(axis=1), bursts

    def due(self, time):
        depth, length = self.sizes(time)
        found = self.random.random(depth.shape) < 0.9 * (1 - np.exp(-0.6 * (depth - 0.5)))
        holds = self.error * burst_pressure(self.wall, self.strength, depth, length)
        if self.case.sized:
            depth = -0.3 + 1.05 * depth + self.random.normal(0, 0.08 * WALL, depth.shape)
            length = np.maximum(length + self.random.normal(0, 20, depth.shape), 0)
            holds = burst_pressure(WALL, STRENGTH, depth, length)
        return (self.birth <= time) & found & ((depth >= 0.6 * WALL) | (holds < 1.4 * PRESSURE))


def follow_joint(case, known, dig, random):
    """Each trial's failure time, whether that was a burst, and its cost but for inspections."""
    pipes, (cost, burst) = Pipes(case, known, random), np.zeros((2, TRIALS))
    failure, renewed = np.full(TRIALS, np.inf), np.zeros(TRIALS, bool)
    events = sorted({*range(HORIZON + 1), *TIMES})
    for start, end in pairwise(events):
        if start == dig:
            pipes.birth[(pipes.birth <= dig) & ~renewed[:, None]] = np.inf
        rows = np.flatnonzero(pipes.failed(end, int(start))[0] & (failure > HORIZON))
        early, late = np.full((2, len(rows), 1), [[[start]], [[end]]], float)
        for _ in range(14):
            middle = (early + late) / 2
            gone = pipes.failed(middle, int(start), rows)[0][:, None]
            early, late = np.where(gone, early, middle), np.where(gone, middle, late)
        failure[rows], burst[rows] = late[:, 0], pipes.failed(late, int(start), rows)[1]
        cost[rows] += np.where(burst[rows], BURST, LEAK) / (1 + RATE) ** failure[rows]
        if end in TIMES:
            due = pipes.due(end) & (failure > HORIZON)[:, None]
            repairs = due.sum(axis=1) if case.repair == "flaw" else due.any(axis=1)
            cost += repairs * REPAIR / (1 + RATE) ** end
            pipes.birth[due] = np.inf
            if case.repair == "part":
                pipes.renew(repairs, end)
                renewed |= repairs
    return failure, burst, cost


def simulate(case):
    random, joints = np.random.default_rng(0), [*case.joints, *[()] * case.clean]
    failure, burst, cost = np.array(
        [
            follow_joint(case, known, math.inf if place else case.dig, random)
            for place, known in enumerate(joints)
        ]
    ).transpose(1, 0, 2)
    runs = sum((failure > time).any(axis=0) * INSPECTION / (1 + RATE) ** time for time in TIMES)
    return failure, burst, cost.sum(axis=0) + runs


def model_of(case):
    rows = [(place, *sizes) for place, joint in enumerate(case.joints) for sizes in joint]
    defects = pd.DataFrame(rows, columns=["joint", "depth", "length"]).assign(
        diameter=DIAMETER, wall=WALL, tensile_strength=STRENGTH, pressure=PRESSURE
    )
    variables = {
        "wall": Variable(Normal, cov=0.02),
        "tensile_strength": Variable(LogNormal, cov=0.05),
        "model_error": Variable(LogNormal, mean=1, cov=0.1),
        "pressure": Variable(Gumbel, cov=0.05),
        "depth": Variable(Normal, sd=0.4),
        "length": Variable(Normal, cov=0.1),
        "depth_rate": Variable(LogNormal, mean=0.35, cov=0.5, rho=0.5),
        "length_rate": Variable(mean=1.0),
    }
    corrosion = CorrosionModel(
        variables,
        BURST_MODELS["dnv"],
        PowerLawGrowth(case.exponent),
        pressure_pulses=PressurePulses() if case.pulses else None,
    )
    length = Variable(LogNormal, mean=120, cov=0.8)
    arrivals = NewDefects(case.arrivals, length, exponent=1) if case.arrivals else None
    digs = {0: case.dig} if case.dig < math.inf else {}
    sizing = {"depth": Sizing(WallShare(0.08), offset=-0.3, slope=1.05), "length": Sizing(20)}
    return InspectionModel(
        CorrodingLine(defects, corrosion, new_defects=arrivals, clean_joints=case.clean, digs=digs),
        HORIZON,
        tools=[
            Tool(detection=0.6, threshold=0.5, best_detection=0.9, **sizing if case.sized else {})
        ],
        criteria=[RepairCriterion(factor=1.4, depth=WallShare(0.6))],
        repair=case.repair,
        inspection_cost=INSPECTION,
        repair_cost=REPAIR,
        failure_cost={"leak": LEAK, "burst": BURST},
        discount_rate=RATE,
        histories=4000,
    )


TWO_JOINTS = (((5.0, 120.0), (2.0, 60.0)), ((2.5, 200.0),))
CASES = {
    "defects removed": Case(),
    "joint renewed": Case(repair="part"),
    "true sizes": Case(sized=False),
    "pulsing pressure and a power law": Case(pulses=True, exponent=0.8),
    "arrivals, removed": Case(joints=(((1.0, 50.0),),), arrivals=0.04, exponent=1.2),
    "arrivals, renewed": Case(repair="part", arrivals=0.04, exponent=1.3),
    "a line with a dig": Case(TWO_JOINTS, dig=2, arrivals=0.005, exponent=1.1, clean=1),
}


@pytest.mark.long
@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_weighted_histories_agree_with_plain_simulation(case):
    failure, burst, cost = simulate(case)
    front = price_inspections(model_of(case), [TIMES], max_samples=1000)
    row = front.to_frame().iloc[0]
    for name, trials in (("cost", cost), ("failure_probability", (failure <= HORIZON).any(axis=0))):
        error = math.hypot(row[f"{name}_se"], trials.std() / math.sqrt(TRIALS))
        assert row[name] == pytest.approx(trials.mean(), abs=4 * error)
        assert error < 0.05 * row[name]
    year = 10
    stood = failure > year - 1
    for mode in range(2):
        failing = stood & (failure <= year) & (burst == mode)
        annual = (failing.sum(axis=1) / stood.sum(axis=1)).max()
        error = math.hypot(
            front.annual_standard_error[0, year - 1, mode], math.sqrt(annual / stood.sum(1).min())
        )
        assert front.annual[0, year - 1, mode] == pytest.approx(annual, abs=4 * error)
