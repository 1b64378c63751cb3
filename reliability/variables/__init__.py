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
from reliability.variables._imprecise import Fuzzy, Interval, OneOf
from reliability.variables._pbox import PBox
from reliability.variables._variable import Variable, WallShare

__all__ = [
    "FAMILIES",
    "Distribution",
    "Exponential",
    "Family",
    "Fuzzy",
    "Gamma",
    "Gumbel",
    "Interval",
    "InverseGaussian",
    "LogNormal",
    "Nataf",
    "Normal",
    "OneOf",
    "PBox",
    "Shifted",
    "StudentT",
    "Truncated",
    "Uniform",
    "Variable",
    "WallShare",
    "Weibull",
    "as_distribution",
]
