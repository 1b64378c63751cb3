"""A front's advice, with money as the study writes it."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from decide._words import estimated_money

if TYPE_CHECKING:
    from problems._advice import Advice


def in_currency(advice: "Advice", currency: str) -> "Advice":
    return replace(advice, _money=partial(estimated_money, currency=currency))
