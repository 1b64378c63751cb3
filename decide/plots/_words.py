"""Labels for axes: swept values and dates."""

import datetime
import math
from typing import Any

import pandas as pd

from decide._words import money
from decide.study import Study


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
