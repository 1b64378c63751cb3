"""How long a segment of pipe lasts: a distribution, a table, failure records or corrosion."""

from reliability.lives._corrosion import corrosion_life
from reliability.lives._hazard import HybridHazard
from reliability.lives._hazard_fit import HazardFit, fit_hazard
from reliability.lives._life import Life, LifeTable

__all__ = ["HazardFit", "HybridHazard", "Life", "LifeTable", "corrosion_life", "fit_hazard"]
