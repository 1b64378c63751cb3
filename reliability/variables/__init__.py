"""Distributions and dependence."""

from reliability.variables._box import Box, Point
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
from reliability.variables._imprecise import Fuzzy, Imprecise, Interval, OneOf
from reliability.variables._pbox import PBox
from reliability.variables._variable import (
    Variable,
    WallShare,
    family_of,
    millimetres,
    moments_of,
    needs_nominal,
    scatters,
)

__all__ = [
    "FAMILIES",
    "Box",
    "Distribution",
    "Exponential",
    "Family",
    "Fuzzy",
    "Gamma",
    "Gumbel",
    "Imprecise",
    "Interval",
    "InverseGaussian",
    "LogNormal",
    "Nataf",
    "Normal",
    "OneOf",
    "PBox",
    "Point",
    "Shifted",
    "StudentT",
    "Truncated",
    "Uniform",
    "Variable",
    "WallShare",
    "Weibull",
    "as_distribution",
    "family_of",
    "millimetres",
    "moments_of",
    "needs_nominal",
    "scatters",
]
