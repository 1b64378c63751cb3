"""Counts, lists, dates, probabilities and money as a manager reads them."""

import datetime
import math
from collections.abc import Sequence

import numpy as np

_LARGE = ((1e12, "trillion"), (1e9, "billion"), (1e6, "million"))
LEAST_PROBABILITY = 1e-12
# Not strftime, whose month names follow the locale.
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def counted(count: int, noun: str) -> str:
    """``1 dig``, ``1,200 digs``."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(parts: Sequence[str]) -> str:
    """``a, b and c``."""
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def name_some(names: np.ndarray, most: int = 12) -> str:
    """The first names, and how many more there are."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(str, names[:most])) + more


def rounded(number: float, digits: int = 3) -> str:
    """So many significant digits, as in ``9.82 million`` or ``12,500``."""
    number = float(f"{number:.{digits}g}")
    for size, name in _LARGE:
        if abs(number) >= size:
            return f"{number / size:,.12g} {name}"
    return (
        f"{number:,.12g}" if abs(number) >= 1e-4 else np.format_float_positional(number, trim="-")
    )


def one_in(probability: float, digits: int = 2) -> str:
    """A probability as ``1 in 1,200``."""
    if probability == 0:
        return "0"
    if probability < LEAST_PROBABILITY:
        return "under 1 in 1 trillion"
    return f"1 in {rounded(1 / probability, digits)}"


def chance(probability: float) -> str:
    """``1 in 700``; or a percentage, where that says more."""
    return one_in(probability) if probability < 0.1 else f"{100 * probability:.0f} %"


def month(date: datetime.date) -> str:
    return f"{_MONTHS[date.month - 1]} {date.year}"


def day(date: datetime.date) -> str:
    return f"{date.day} {month(date)}"


def estimated_money(amount: float, digits: int = 3, *, currency: str = "") -> str:
    """An expected cost, to no more digits than mean anything."""
    return money(float(f"{amount:.{digits}g}"), currency, short=True)


def money(amount: float, currency: str = "", *, short: bool = False) -> str:
    """An amount with its currency: a sign goes before it, and a code or word after."""
    if math.isinf(amount):
        return "no limit"
    whole = abs(amount) >= 1000 or amount == round(amount)
    text = f"{amount:,.{0 if whole else 2}f}"
    if (short and amount >= 1e6) or (abs(amount) < 1 and amount != round(amount, 2)):
        text = rounded(amount)
    if len(currency) == 1 and not currency.isalpha():
        return currency + text
    return f"{text} {currency}".rstrip()
