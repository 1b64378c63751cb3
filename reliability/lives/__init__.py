"""How long a segment of pipe lasts: a distribution, a table, or the corrosion model."""

from reliability.lives._corrosion import corrosion_life
from reliability.lives._life import Life, LifeTable

__all__ = ["Life", "LifeTable", "corrosion_life"]
