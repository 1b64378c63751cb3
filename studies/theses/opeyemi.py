"""The inputs of the examples of Opeyemi (2016)."""

import math
from typing import Any

import pandas as pd

from reliability import (
    BURST_MODELS,
    BurstModel,
    CorrodingLine,
    CorrosionModel,
    Estimate,
    FatigueCrack,
    Fuzzy,
    Interval,
    LogNormal,
    Normal,
    PartialFactors,
    Tool,
    Variable,
    failure_probability,
)
from reliability.models import Pipe
from reliability.variables import Family

#: Tables 5.2 and 5.3: law, mean and coefficient of variation.
CRUDE_LINE: dict[str, tuple[type[Family], float, float]] = {
    "diameter": (Normal, 609.6, 0.02),
    "wall": (Normal, 9.52, 0.02),
    "depth": (Normal, 3.0, 0.1),
    "length": (Normal, 200.0, 0.1),
    "yield_strength": (Normal, 358.0, 0.07),
    "tensile_strength": (LogNormal, 496.0, 0.07),
    "pressure": (LogNormal, 4.96, 0.1),
    "depth_rate": (LogNormal, 0.5, 0.1),
    "length_rate": (LogNormal, 0.5, 0.1),
}
CRUDE_DEFECT = {name: mean for name, (_, mean, _) in CRUDE_LINE.items()}
#: The source gives no factors. These illustrate the method, and stand for no standard.
FACTORS = PartialFactors(
    model_factor=0.74,
    depth_factor=1.28,
    fractile_factor=1.0,
    relative_depth_sd=0.08,
    depth_rate_sd=0.05,
)
#: Section 5.6: the years of service, and the tool.
MISSION, CRUDE_TOOL = 25, Tool(detection=2.42)
#: Table 5.4.
COSTS: dict[str, Any] = {
    "inspection_cost": 0.018,
    "repair_cost": 0.243,
    "failure_cost": 36.55,
    "discount_rate": 0.05,
}
#: Table 7.1, with the expansion of steel.
BURIED = {
    "diameter": Normal(609.6, cov=0.02),
    "wall": Normal(9.52, cov=0.02),
    "pressure": Normal(4.96, cov=0.2),
}
TO_YIELD = {
    "yield_strength": Normal(358, cov=0.1),
    "elastic_modulus": Normal(2.01e5, cov=0.033),
    "poisson_ratio": Normal(0.3, cov=0.023),
    "expansion": Normal(11.7e-6, cov=0.01),
    "temperature_change": Normal(10, cov=0.15),
    "ditch_width": Normal(760, cov=0.1),
    "earth_pressure": LogNormal(1.32, cov=0.2),
    "deflection": LogNormal(0.108, cov=0.2),
    "bending": 0.235,
    "soil_weight": Normal(18.9e-6, cov=0.1),
    "curvature": Normal(1e-6, cov=0.1),
    "loss_factor": Normal(0.3, cov=0.3),
    "loss_exponent": Normal(0.6, cov=0.2),
}
TO_BURST = {
    name: CRUDE_LINE[name][0](CRUDE_LINE[name][1], cov=CRUDE_LINE[name][2])
    for name in ("tensile_strength", "depth", "length", "depth_rate", "length_rate")
}
#: Section 7.3.4.
BURIED_LIFE, BURIED_PRESSURE, BURIED_TOOL = 50, 4.96, Tool(detection=3.262)
#: Section 7.2.5.
CYCLES_A_YEAR, FATIGUE_LIFE, FATIGUE_TOOL = 2.4e5, 10, Tool(detection=0.1, best_detection=0.98)
FATIGUE_COSTS: dict[str, Any] = {"inspection_cost": 70, "repair_cost": 350, "failure_cost": 2e5}
INITIAL_CRACK = Fuzzy(0.5, 1.5, 3)


def b31g_as_printed(pipe: Pipe, depth: float, length: float) -> float:
    """Table 5.1, which is not the standard's formula."""
    loss = 2 / 3 * min(depth / pipe.wall, 1.0)
    bulging = math.sqrt(1 + 0.893 * length**2 / (pipe.diameter * pipe.wall))
    return (
        2.22 * pipe.yield_strength * pipe.wall / pipe.diameter * (1 - loss) / (1 - loss / bulging)
    )


#: Chapter 5's four. Shell-92 is eq. 4.34, from which Table 5.1 departs in its bulging factor.
MODELS = {
    "b31g": BurstModel("B31G of table 5.1", b31g_as_printed, strengths=("yield_strength",)),
    **{name: BURST_MODELS[name] for name in ("modified-b31g", "dnv", "shell-92")},
}


def within(mean: float, imprecision: float) -> Any:
    """A mean that is known to a share of itself."""
    return Interval(mean * (1 - imprecision), mean * (1 + imprecision)) if imprecision else mean


def crude_model(
    burst: BurstModel = MODELS["dnv"], imprecision: float = 0.0, /, **means: float
) -> CorrosionModel:
    """Table 5.3, with some means changed, and each known to a share of itself."""
    variables = {
        name: Variable(law, mean=within(means.get(name, mean), imprecision), cov=cov)
        for name, (law, mean, cov) in CRUDE_LINE.items()
    }
    return CorrosionModel(variables, burst, leak_depth=1.0)


def crude_line(burst: BurstModel = MODELS["dnv"], **means: float) -> CorrodingLine:
    """Chapter 5's one defect, with some means changed."""
    defect = pd.DataFrame([{"joint": 1, **CRUDE_DEFECT, **means}])
    return CorrodingLine(defect, crude_model(burst, **means))


def burst_at_once(model: str, ratio: float, imprecision: float, **options: Any) -> Estimate:
    """Section 5.6.1: the probability of burst at time 0, for a mean depth of ``ratio`` walls."""
    means = CRUDE_DEFECT | {"depth": ratio * CRUDE_DEFECT["wall"]}
    variables = {
        name: law(within(means[name], imprecision), cov=cov)
        for name, (law, _, cov) in CRUDE_LINE.items()
        if not name.endswith("_rate")
    }

    def margin(**values: Any) -> Any:
        pressure = values.pop("pressure")
        return MODELS[model].pressure(**values) - pressure

    return failure_probability(margin, variables, **options)


def stiffener(mean: float = INITIAL_CRACK.peak, geometry: float = math.pi**-0.5) -> FatigueCrack:
    """Section 7.2's welded bridge stiffener, whose 2.4e6 cycles take ten years."""
    steel = {"coefficient": 2e-10, "exponent": 2.4, "stress_range": 30, "geometry": geometry}
    sizes = {"initial_size": LogNormal(mean, 0.4), "critical_size": 15}
    return FatigueCrack(sizes | steel, CYCLES_A_YEAR)
