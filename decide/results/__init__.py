"""Answers as frozen values with table views, and their files."""

from decide.results._assessment import Assessment, Check
from decide.results._result import Comparison, Result, compare

__all__ = ["Assessment", "Check", "Comparison", "Result", "compare"]
