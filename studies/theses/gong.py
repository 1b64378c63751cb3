"""The pipes and variables of the examples in Gong (2017)."""

import numpy as np
import pandas as pd

from reliability import (
    BURST_MODELS,
    CorrosionModel,
    Gamma,
    GammaGrowth,
    Gumbel,
    LinearGrowth,
    LogNormal,
    Normal,
    PowerLawGrowth,
    Variable,
    Weibull,
)


def joint(diameter, wall, pressure, depths, lengths=50.0, smys=400.0, smts=500.0, name="A"):
    """One joint; depths are shares of the wall."""
    return pd.DataFrame(
        {
            "joint": name,
            "depth": np.array(depths) * wall,
            "length": lengths,
            "wall": wall,
            "diameter": diameter,
            "pressure": pressure,
            "yield_strength": smys,
            "tensile_strength": smts,
        }
    )


def chapter_4(example, growth, rho):
    diameter, wall, smys, pressure, rate, factor = {
        1: (324, 4.32, 359, 5, 0.1, 0.332),
        2: (610, 7.16, 414, 6, 0.2, 0.663),
        3: (914, 13.15, 483, 10, 0.3, 0.995),
    }[example]
    law, depth_rate = {
        "linear": (LinearGrowth(), Variable(Weibull, mean=rate, cov=0.5, rho=rho)),
        "power": (PowerLawGrowth(0.5), Variable(Weibull, mean=factor, cov=0.5, rho=rho)),
        "gamma": (GammaGrowth(), Variable(Gamma, mean=rate, cov=0.5, rho=0)),
    }[growth]
    variables = {
        "wall": Variable(Normal, cov=0.015, rho=rho),
        "yield_strength": Variable(Normal, bias=1.1, cov=0.035, rho=rho),
        "pressure": Variable(Gumbel, bias=1.05, cov=0.03, rho=rho),
        "length": Variable(Normal, cov=0.15, rho=rho),
        "depth": Variable(Normal, cov=0.15, rho=rho),
        "length_rate": Variable(Weibull, mean=3.0, cov=0.15, rho=rho),
        "model_error": Variable(Gumbel, mean=1.297, cov=0.258, rho=rho),
        "depth_rate": depth_rate,
    }
    defects = joint(diameter, wall, pressure, [0.25] * 5 + [0.3] * 5, smys=smys)
    return defects, CorrosionModel(variables, growth=law)


def _variables(rate, size_rho=0.0, rate_rho=0.0):
    return {
        "wall": Variable(Normal, cov=0.015),
        "tensile_strength": Variable(LogNormal, bias=1.09, cov=0.03),
        "pressure": Variable(Gumbel, cov=0.03),
        "model_error": Variable(LogNormal, mean=1.0, cov=0.1),
        "depth": Variable(Normal, cov=0.2, rho=size_rho),
        "length": Variable(Normal, cov=0.2, rho=size_rho),
        "length_rate": Variable(LogNormal, mean=5.0, cov=0.5, rho=rate_rho),
        "depth_rate": Variable(Weibull, mean=rate, cov=0.5, rho=rate_rho),
    }


def chapter_5(example, growth, count, correlation=0.5):
    diameter, wall, smts, pressure, rate = {
        1: (914, 13.14, 565, 10, 0.4),
        2: (610, 8.62, 517, 7, 0.3),
        3: (508, 7.38, 517, 6, 0.2),
        4: (406, 7.07, 455, 5, 0.2),
    }[example]
    defects = joint(diameter, wall, pressure, ([0.2] * 5 + [0.3] * 5)[:count], smts=smts)
    variables, burst = _variables(rate), BURST_MODELS["pcorrc"]
    if growth == "gamma":
        variables["depth_rate"] = Variable(Gamma, mean=rate, cov=0.5, rho=correlation)
        return defects, CorrosionModel(variables, burst, GammaGrowth())
    pair = {("depth_rate", "length_rate"): correlation}
    return defects, CorrosionModel(variables, burst, correlations=pair)


def chapter_6(depths, lengths, rate=0.3):
    defects = joint(508, 5.56, 5.7, depths, lengths, smys=414, smts=517)
    return defects, CorrosionModel(_variables(rate, 1.0, 0.5), BURST_MODELS["pcorrc"])
