"""Deterministic screening: failure-pressure ratios, and repair criteria as deadlines."""

from decide.screening._deadlines import Screening, earliest_deadlines, screen
from decide.screening._forecast import Forecast, forecast, outermost, without_growth
from decide.screening._rules import RULE_SETS, RuleSet

__all__ = [
    "RULE_SETS",
    "Forecast",
    "RuleSet",
    "Screening",
    "earliest_deadlines",
    "forecast",
    "outermost",
    "screen",
    "without_growth",
]
