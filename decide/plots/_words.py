"""Probabilities, money and years as a manager reads them."""

import datetime
import math
from typing import Any

import pandas as pd

from decide.study import Study

_LARGE = ((1e12, "trillion"), (1e9, "billion"), (1e6, "million"))
LEAST_PROBABILITY = 1e-12


def rounded(number: float, digits: int = 3) -> str:
    """So many significant digits, as in ``9.82 million`` or ``12,500``."""
    number = float(f"{number:.{digits}g}")
    for size, name in _LARGE:
        if abs(number) >= size:
            return f"{number / size:,.12g} {name}"
    return f"{number:,.12g}"


def one_in(probability: float, digits: int = 2) -> str:
    """A probability as ``1 in 1,200``."""
    if probability == 0:
        return "0"
    if probability < LEAST_PROBABILITY:
        return "under 1 in 1 trillion"
    return f"1 in {rounded(1 / probability, digits)}"


def money(amount: float, currency: str = "", *, short: bool = False) -> str:
    """An amount with its currency: a sign goes before it, and a code or word after."""
    if math.isinf(amount):
        return "no limit"
    whole = abs(amount) >= 1000 or amount == round(amount)
    text = rounded(amount) if short and amount >= 1e6 else f"{amount:,.{0 if whole else 2}f}"
    if len(currency) == 1 and not currency.isalpha():
        return currency + text
    return f"{text} {currency}".rstrip()


def cut(text: str, longest: int) -> str:
    """Text on one line, short enough for an axis."""
    text = " ".join(text.split())
    return text if len(text) <= longest else f"{text[: longest - 1]}…"


def is_money(key: str) -> bool:
    return key.endswith(("budget", "cost", "saving"))


def swept_value(key: str, value: Any, currency: str) -> str:
    """One value of a sweep, with its currency if the key holds money."""
    if isinstance(value, dict):
        return ", ".join(f"{name} {swept_value(name, value[name], currency)}" for name in value)
    if isinstance(value, list | tuple):
        parts = "; ".join(swept_value(key, part, "") for part in value) or "none"
        return f"{parts} ({currency})" if currency and is_money(key) else parts
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if is_money(key):
        return money(value, currency, short=value == float(f"{value:.3g}"))
    return "no limit" if math.isinf(value) else f"{value:,.10g}"


def date_of(study: Study, year: int) -> datetime.date | None:
    """The day so many years after the inspection, if the study dates it."""
    listing = study.inputs.listing
    if listing is None or listing.date is None:
        return None
    return (pd.Timestamp(listing.date) + pd.DateOffset(years=int(year))).date()
