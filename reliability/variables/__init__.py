"""Distributions and dependence."""

from reliability.variables._dependence import Nataf
from reliability.variables._distributions import (
    FAMILIES,
    Distribution,
    Exponential,
    Family,
    Gamma,
    Gumbel,
    LogNormal,
    Normal,
    Shifted,
    Truncated,
    Uniform,
    Weibull,
    as_distribution,
)
from reliability.variables._variable import Variable, WallShare

__all__ = [
    "FAMILIES",
    "Distribution",
    "Exponential",
    "Family",
    "Gamma",
    "Gumbel",
    "LogNormal",
    "Nataf",
    "Normal",
    "Shifted",
    "Truncated",
    "Uniform",
    "Variable",
    "WallShare",
    "Weibull",
    "as_distribution",
]
