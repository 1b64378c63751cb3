"""What the bounded questions share."""

from __future__ import annotations

from typing import TYPE_CHECKING

from decide._bounded_line import input_name
from decide.study import Study
from decide.study._document import Key
from reliability import Fuzzy

if TYPE_CHECKING:
    from problems import DecisionRule


def rule_of(study: Study) -> DecisionRule:
    from problems import DecisionRule

    return DecisionRule(study.inputs.imprecise.rule, study.inputs.imprecise.pessimism)


def levels_of(study: Study) -> list[float]:
    """The cuts to show; none without a fuzzy input."""
    fuzzy = any(isinstance(getattr(one, "numbers", one), Fuzzy) for one in study.box.parts.values())
    return sorted(set(study.inputs.imprecise.cuts)) if fuzzy else []


def is_money(key: Key) -> bool:
    """Every cost is monotone in such an input, and no probability depends on it."""
    return str(key[-1]).endswith("cost") or key[-1] == "discount_rate"


def by_input_name(study: Study, values: dict[str, float]) -> dict[str, float]:
    names = dict(zip(study.box.names, map(input_name, study.box.parts), strict=True))
    return {names[name]: value for name, value in values.items()}
