"""Reliability methods. They know no physics."""

from reliability.methods._bounds import Bounds
from reliability.methods._box_search import MOST_CORNER_AXES, Effort, Mask, Survey, search_box
from reliability.methods._engine import failure_probability
from reliability.methods._estimate import Estimate
from reliability.methods._systems import Parallel, Series

__all__ = [
    "MOST_CORNER_AXES",
    "Bounds",
    "Effort",
    "Estimate",
    "Mask",
    "Parallel",
    "Series",
    "Survey",
    "failure_probability",
    "search_box",
]
