"""Reliability methods. They know no physics."""

from reliability.methods._bounds import Bounds
from reliability.methods._engine import failure_probability
from reliability.methods._estimate import DesignPoint, Estimate
from reliability.methods._systems import Parallel, Series

__all__ = ["Bounds", "DesignPoint", "Estimate", "Parallel", "Series", "failure_probability"]
