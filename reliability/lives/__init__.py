"""How long a segment of pipe lasts: a distribution, a table, failure records or corrosion."""

from reliability.lives._corrosion import corrosion_life, newborn, practical_samples
from reliability.lives._cumulative_hazard import cumulative_hazard
from reliability.lives._hazard import STEEPEST, HybridHazard
from reliability.lives._hazard_fit import HazardFit, fit_hazard
from reliability.lives._life import Life, LifeTable
from reliability.lives._sizes import sample_sizes

__all__ = [
    "STEEPEST",
    "HazardFit",
    "HybridHazard",
    "Life",
    "LifeTable",
    "corrosion_life",
    "cumulative_hazard",
    "fit_hazard",
    "newborn",
    "practical_samples",
    "sample_sizes",
]
