"""How to choose among plans whose objectives are intervals (Opeyemi 2016, section 3.3.1)."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from problems._checks import AS_A_FRACTION, checked_number, require_choice
from problems._pareto import non_dominated
from reliability._arrays import Floats, Integers

RuleName = Literal["worst", "best", "hurwicz", "unbeaten"]


@dataclass(frozen=True)
class DecisionRule:
    """Judge each objective by its ``worst`` bound, its ``best``, or a ``hurwicz`` mean of the two.

    ``unbeaten`` keeps every plan unless another's worst is as good as its best in all objectives,
    and ranks them by the worst. Limits and budgets hold at the worst under every rule.

    Parameters
    ----------
    pessimism
        Hurwicz's weight on the worst bound, from 0 to 1.
    """

    name: RuleName = "worst"
    pessimism: float = 0.5

    def __post_init__(self) -> None:
        require_choice("The rule's name", self.name, get_args(RuleName))
        checked_number("pessimism", self.pessimism, 0, 1, AS_A_FRACTION)


def weight_on_worst(rule: DecisionRule) -> float:
    return {"best": 0.0, "hurwicz": rule.pessimism}.get(rule.name, 1.0)


def value_by(rule: DecisionRule, best: Floats, worst: Floats) -> Floats:
    """What the rule makes of these bounds."""
    if (weight := weight_on_worst(rule)) in (0, 1):
        return worst if weight else best
    return weight * worst + (1 - weight) * best


def kept_by(rule: DecisionRule, best: Floats, worst: Floats) -> Integers:
    """The rows that the rule does not discard, by rising value of the first objective."""
    if rule.name != "unbeaten":
        return non_dominated(value_by(rule, best, worst))
    pairs = worst[:, None], best[None]
    beaten = (np.less_equal(*pairs).all(axis=2) & np.less(*pairs).any(axis=2)).any(axis=0)
    distinct = np.unique(np.hstack([worst, best]), axis=0, return_index=True)[1]
    return np.asarray(distinct[~np.asarray(beaten)[distinct]], np.int64)
