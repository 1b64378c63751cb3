"""Labels for axes: users' text, swept values and dates."""

import datetime
import math
import re
from typing import Any

import pandas as pd

from decide._words import money
from decide.study import Study

#: Controls, marks that reverse the text after them, and what UTF-8 or XML cannot hold.
_UNPRINTABLE = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
_CONTROL_PICTURES = 0x2400


def printable(text: str) -> str:
    """Text with a visible sign in place of each character that has none."""

    def sign(found: re.Match[str]) -> str:
        code = ord(found[0])
        return chr(_CONTROL_PICTURES + code) if code < ord(" ") else "\N{REPLACEMENT CHARACTER}"

    return _UNPRINTABLE.sub(sign, text)


def cut(text: str, longest: int) -> str:
    """A user's text on one line, printable, and short enough for an axis."""
    text = printable(" ".join(text.split()))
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
