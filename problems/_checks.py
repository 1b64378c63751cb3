"""Checks on what a caller gives. A study's values reach the models through the same checks."""

import math
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np

from reliability._arrays import Floats
from reliability._checks import plain_numbers
from reliability._kinds import require_kind, require_numbers
from reliability._progress import Progress, unreported
from reliability.variables._imprecise import imprecise_in

#: Plans or policies on one front.
MOST_ON_A_FRONT = 2000
MOST_MONEY = 1e15
AS_A_FRACTION = "Write 5 % as 0.05."


def require_choice(name: str, choice: str, choices: Collection[str]) -> None:
    if not isinstance(choice, str) or choice not in choices:
        raise ValueError(f"{name} must be one of: {', '.join(choices)}. It is {choice!r}.")


def checked_numbers(
    name: str,
    given: Any,
    least: float = 0.0,
    most: float = math.inf,
    hint: str = "",
    *,
    missing: bool = False,
) -> Floats:
    """An array of plain numbers within limits. With ``missing``, NaN or None may stand for none."""
    values = _as_floats(name, given)
    if (wrong := ~((values >= least) & (values <= most)) & ~(missing & np.isnan(values))).any():
        limits = (
            f"lie between {least:g} and {most:g}" if most < math.inf else f"be {least:g} or more"
        )
        value = values[wrong][0]
        if math.isnan(value):
            raise ValueError(f"{name} must {limits}, and not be NaN or None. Give a number.")
        raise ValueError(f"{name} must {limits}, not {value:g}. {hint}".rstrip())
    return values


def checked_number(
    name: str, given: Any, least: float = 0.0, most: float = math.inf, hint: str = ""
) -> float:
    """One plain number within limits."""
    if (value := checked_numbers(name, given, least, most, hint)).ndim:
        raise ValueError(f"{name} holds {value.size:,} values in a sequence. Give one number.")
    require_numbers(**{name: given})
    return float(value)


def checked_whole_numbers(name: str, given: Any, most: int, remedy: str) -> Floats:
    """An array of whole numbers from 0."""
    values = checked_numbers(name, given, 0, most, remedy)
    if (fractional := values % 1 != 0).any():
        raise ValueError(f"{name} must hold whole numbers, not {values[fractional][0]:g}. {remedy}")
    return values


def checked_ends(name: str, given: Any) -> tuple[float, float]:
    """The two ends of a range, from those or from one value."""
    ends = checked_numbers(name, given)
    if ends.shape not in ((), (1,), (2,)) or isinstance(given, range):
        raise ValueError(f"{name} is {given!r:.60}. Give one number, or the least and the most.")
    low, high = np.broadcast_to(ends, 2).tolist()
    if low > high:
        raise ValueError(f"The range of {name} ends before it starts. Give the least first.")
    return low, high


def checked_items(name: str, given: Any, kind: type) -> tuple[Any, ...]:
    """Things of one kind, from a sequence of them or from one alone."""
    several = isinstance(given, Iterable) and not isinstance(given, (kind, str, Mapping))
    items = tuple(given) if several else (given,)
    for item in items:
        require_kind(f"Each item of {name}", item, kind, f"a {kind.__name__}")
    return items


def checked_progress(progress: Progress | None) -> Progress:
    if progress and not callable(progress):
        raise TypeError(
            f"progress is {progress!r:.60}. Give a function of the steps done and the steps in all."
        )
    return progress or unreported


def _as_floats(name: str, given: Any) -> Floats:
    """In the shape given, and with the argument's name in any refusal."""
    if np.ma.is_masked(given):
        raise ValueError(f"{name} has masked values. Fill them with numbers.")
    try:
        # Among numbers or None, numpy would take True for 1.
        items = np.asarray(given, None if hasattr(given, "__array__") else object)
        if items.dtype == object and any(isinstance(one, bool | np.bool_) for one in items.flat):
            raise TypeError("Give numbers, not True or False.")
        return plain_numbers(given, "They").reshape(items.shape)
    except (TypeError, ValueError) as error:
        cause = str(error)
        if imprecise_in(given):
            cause = "Give an imprecise value among the inputs of a BoundedProblem."
        elif "sequence" in cause:
            cause = "Give each row as many numbers."
        raise type(error)(f"The values of {name} cannot be read as numbers. {cause}") from None
