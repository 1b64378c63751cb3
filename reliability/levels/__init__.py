"""One defect at four levels of assessment, side by side."""

from reliability.levels._assess import assess_levels
from reliability.levels._factors import PartialFactors
from reliability.levels._result import Levels

__all__ = ["Levels", "PartialFactors", "assess_levels"]
