"""Distributions and dependence."""

from reliability.variables._dependence import Nataf
from reliability.variables._distributions import (
    Distribution,
    Family,
    Shifted,
    Truncated,
    as_distribution,
)
from reliability.variables._families import (
    FAMILIES,
    Exponential,
    Gamma,
    Gumbel,
    InverseGaussian,
    LogNormal,
    Normal,
    StudentT,
    Uniform,
    Weibull,
)
from reliability.variables._variable import Variable, WallShare

__all__ = [
    "FAMILIES",
    "Distribution",
    "Exponential",
    "Family",
    "Gamma",
    "Gumbel",
    "InverseGaussian",
    "LogNormal",
    "Nataf",
    "Normal",
    "Shifted",
    "StudentT",
    "Truncated",
    "Uniform",
    "Variable",
    "WallShare",
    "Weibull",
    "as_distribution",
]
