"""Answers as frozen values with table views, and their files."""

from decide.results._assessment import Assessment, Check
from decide.results._comparison import Comparison, Sweep, compare
from decide.results._result import Result

__all__ = ["Assessment", "Check", "Comparison", "Result", "Sweep", "compare"]
