"""Repeated inspections of one line: which readings are of the same defect."""

from decide.matching._match import Matching, match_runs

__all__ = ["Matching", "match_runs"]
