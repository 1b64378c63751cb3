"""Deterministic screening: failure-pressure ratios, and repair criteria as deadlines."""

from decide.screening._deadlines import rule_deadlines
from decide.screening._forecast import Forecast, forecast
from decide.screening._rules import RULE_SETS, RuleSet

__all__ = ["RULE_SETS", "Forecast", "RuleSet", "forecast", "rule_deadlines"]
