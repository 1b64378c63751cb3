"""A recommendation, set beside doing nothing and beside the ends of the ranges searched."""

import math
import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

Rule = TypeVar("Rule", bound=str)

#: Figures that differ by a smaller share count as equal.
_ROUNDING = 1e-8


class Outlook(NamedTuple):
    """What a choice comes to within the horizon.

    ``cost`` is the present cost of the work and of the failures expected. ``risk`` is the expected
    number of failures, or for inspections the probability of any. It is only an ``upper_bound``
    if no sampled history failed.
    """

    cost: float
    risk: float
    cost_standard_error: float = 0.0
    upper_bound: bool = False


class RangeEnd(NamedTuple):
    """An input whose range cuts the search short, and a ``better`` value past it, if one was seen.

    ``end`` is the ``upper`` or the ``lower`` end, as ``side`` says.
    """

    name: str
    side: str
    end: str
    better: str = ""

    def __str__(self) -> str:
        place = f"the {self.side} end of the range of {self.name}, {self.end}"
        if self.better:
            return f"A better policy lies past {place}. Widen the range to take in {self.better}."
        return f"The recommended policy lies at {place}. Widen the range to look for a better one."


def _plain(amount: float) -> str:
    return f"{amount:,.0f}" if amount >= 100 else f"{amount:.3g}"


@dataclass(frozen=True)
class Advice:
    """A recommended plan or policy, and what speaks against it.

    Attributes
    ----------
    number
        Of the plan or policy, counted from 1.
    recommended, nothing
        The ``cost`` and ``risk`` of that choice, and of doing nothing. Under imprecise inputs,
        both are as the decision rule values them.
    nothing_is_feasible
        Whether doing nothing meets every limit. A threshold is a choice, and no limit.
    range_ends
        The searched ranges that should be widened.
    """

    number: int
    recommended: Outlook
    nothing: Outlook
    nothing_is_feasible: bool
    range_ends: tuple[RangeEnd, ...] = ()
    # Whether the choice does anything, and whether failures have a cost.
    _acts: bool = field(kw_only=True, repr=False)
    _priced: bool = field(kw_only=True, repr=False)
    _front: "type[Advising[Any]]" = field(kw_only=True, repr=False)
    _money: Callable[[float], str] = field(default=_plain, kw_only=True, repr=False)

    @property
    def nothing_is_better(self) -> bool:
        """Whether doing nothing is feasible, and cheaper or else as cheap and safer.

        Where failures have no cost, it must also be no riskier.
        """
        ours, idle = self.recommended, self.nothing
        if not (self._acts and self.nothing_is_feasible):
            return False
        if _less(idle.cost, ours.cost):
            return self._priced or not _less(ours.risk, idle.risk)
        return not _less(ours.cost, idle.cost) and _less(idle.risk, ours.risk)

    @property
    def comparison(self) -> str:
        """Doing nothing in a sentence or two; empty if that is the recommendation."""
        if not self._acts:
            return ""
        ours, idle, measure = self.recommended, self.nothing, self._front._risk
        if idle.risk == math.inf:
            return "Doing nothing leads to a sure failure."
        figures = f"the {measure} would be {_risk(idle)} against {_risk(ours)}"
        if self._priced or self.nothing_is_better:
            figures += f", and the total cost {self._cost(idle)} against {self._cost(ours)}"
            figures += ", failures included" if self._priced else ""
        judged = " The decision rule values both sides." if self._front._imprecise else ""
        breaks = "" if self.nothing_is_feasible else " Doing nothing breaks a limit."
        return f"If nothing were done, {figures}.{breaks}{judged}"

    @property
    def warnings(self) -> tuple[str, ...]:
        """That doing nothing is better, if it is, and each range to widen."""
        return (*filter(None, [self._against]), *map(str, self.range_ends))

    @property
    def _against(self) -> str:
        if not self.nothing_is_better:
            return ""
        ours, idle, noun = self.recommended, self.nothing, self._front._noun
        error = 2 * math.hypot(ours.cost_standard_error, idle.cost_standard_error)
        verb = "may be" if error > ours.cost - idle.cost > 0 else "is"
        if _less(ours.risk, idle.risk) or idle.upper_bound:
            verdict, unless = "cheaper", "the lower risk is worth the difference"
        else:
            verdict, unless = "better", "something outside this model requires it"
        doubt = " The difference is within sampling error." if verb != "is" else ""
        return (
            f"Doing nothing {verb} {verdict} than the recommended {noun}. {self.comparison}{doubt} "
            f"Follow the {noun} only if {unless}."
        )

    def _cost(self, outlook: Outlook) -> str:
        return self._money(outlook.cost) if outlook.cost < math.inf else "without bound"


class Advising(ABC, Generic[Rule]):
    """A front that picks one of its plans or policies, and says what speaks against it."""

    _noun: ClassVar[str]
    _risk: ClassVar[str] = "expected number of failures"
    _imprecise: ClassVar[bool] = False

    def recommend(self, rule: Rule = "cheapest") -> int:  # type: ignore[assignment]
        """The number of the plan or policy that :meth:`advise` picks, counted from 1.

        It gives a ``UserWarning`` if doing nothing is better, or a range should be widened.
        """
        advice = self.advise(rule)
        for text in advice.warnings:
            warnings.warn(text, stacklevel=2)
        return advice.number

    @abstractmethod
    def advise(self, rule: Rule) -> Advice:
        """What a rule picks, beside doing nothing."""


def _less(one: float, other: float) -> bool:
    return bool(one < other * (1 - _ROUNDING))


def _risk(outlook: Outlook) -> str:
    shown = f"{outlook.risk:,.0f}" if outlook.risk >= 100 else f"{outlook.risk:.3g}"
    return f"at most {shown}" if outlook.upper_bound else shown
