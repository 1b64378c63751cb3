"""The inputs of the examples of Opeyemi (2016)."""

import math

import pandas as pd

from reliability import (
    BURST_MODELS,
    CorrodingLine,
    CorrosionModel,
    FatigueCrack,
    LogNormal,
    Normal,
    Variable,
)

#: Tables 5.2 and 5.3: law, mean and coefficient of variation.
CRUDE_LINE = {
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
#: Table 5.4.
COSTS = {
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
CYCLES_A_YEAR = 2.4e5


def b31g_as_printed(pipe, depth, length):
    """Table 5.1, which is not the standard's formula."""
    loss = 2 / 3 * min(depth / pipe.wall, 1.0)
    bulging = math.sqrt(1 + 0.893 * length**2 / (pipe.diameter * pipe.wall))
    return (
        2.22 * pipe.yield_strength * pipe.wall / pipe.diameter * (1 - loss) / (1 - loss / bulging)
    )


def crude_line(burst=BURST_MODELS["dnv"], **means):
    """Chapter 5's one defect, with some means changed."""
    variables = {
        name: Variable(law, mean=means.get(name, mean), cov=cov)
        for name, (law, mean, cov) in CRUDE_LINE.items()
    }
    defect = pd.DataFrame({"joint": [1]} | {name: row[1] for name, row in CRUDE_LINE.items()})
    return CorrodingLine(defect, CorrosionModel(variables, burst, leak_depth=1.0))


def stiffener(mean=1.5, geometry=math.pi**-0.5):
    """Section 7.2's welded bridge stiffener, whose 2.4e6 cycles take ten years."""
    steel = {"coefficient": 2e-10, "exponent": 2.4, "stress_range": 30, "geometry": geometry}
    sizes = {"initial_size": LogNormal(mean, 0.4), "critical_size": 15}
    return FatigueCrack(sizes | steel, CYCLES_A_YEAR)
