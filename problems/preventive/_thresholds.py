"""Which thresholds are worth trying, and which can be held."""

import math
from dataclasses import dataclass

from problems.preventive._model import MOST_RENEWALS, PreventiveModel

#: The thresholds that a study may give.
LOWEST, HIGHEST = 1e-6, 1 - 1e-9


def typed(threshold: float, digits: int = 5) -> float:
    """Rounded to so many digits of its distance from 0 or 1, so that a planner can type it."""
    return round(threshold, digits - 1 - math.floor(math.log10(min(threshold, 1 - threshold))))


def between(low: float, high: float, share: float = 0.5, digits: int = 5) -> float:
    """A threshold part of the way up, on a scale where 0.9, 0.99 and 0.999 are evenly spaced."""
    hazard = (-math.log(low)) ** (1 - share) * (-math.log(high)) ** share
    return min(max(typed(math.exp(-hazard), digits), low), high)


def highest_held(model: PreventiveModel, above: float) -> float:
    """The highest threshold under ``above`` that some policy holds, to three digits; or 0."""

    def held(threshold: float) -> bool:
        return any(model.plan(threshold, order, model.renewals[1]) for order in model.order)

    low, high = LOWEST, min(above, model.ceiling)
    if high <= low or not held(low):
        return 0.0
    while low < (middle := between(low, high, digits=3)) < high:
        low, high = (middle, high) if held(middle) else (low, middle)
    return low


@dataclass(eq=False)
class ThresholdNotHeld(Exception):
    """No policy holds even the lowest threshold asked for.

    Attributes
    ----------
    highest
        The highest threshold that can be held; 0 if there is none.
    reason
        What stands in the way, and what would help.
    """

    threshold: float
    highest: float
    reason: str

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), tuple(vars(self).values())

    def __str__(self) -> str:
        best = f"The highest that can be held is {self.highest:.12g}."
        return (
            f"A threshold of {self.threshold:.12g} cannot be held. {self.reason} "
            f"{best if self.highest else 'No threshold can be held.'}"
        )


def not_held(model: PreventiveModel, threshold: float) -> ThresholdNotHeld:
    """The explanation for a threshold that no policy holds."""
    if threshold > model.ceiling:
        rest = [segment.name for segment in model.segments if not segment.maintained]
        more = ", and more" if len(rest) > 12 else ""
        reason = (
            f"What is never maintained ({', '.join(rest[:12])}{more}) "
            f"falls to a reliability of {model.ceiling:.6g} by year {model.horizon:g}, whatever "
            "else is renewed: maintain it, shorten the horizon or lower the threshold."
        )
    elif model.max_actions * model.renewals[1] > MOST_RENEWALS:
        reason = (
            f"It takes more than {model.max_actions:,} actions, or {MOST_RENEWALS:,} renewals in "
            "all: lower the threshold."
        )
    else:
        reason = (
            f"It takes more than {model.max_actions:,} actions: renew more segments at each, "
            "raise max_actions or lower the threshold."
        )
    return ThresholdNotHeld(threshold, highest_held(model, threshold), reason)
