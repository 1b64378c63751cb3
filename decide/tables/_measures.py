"""Columns of money, years, counts and probabilities. A unit that is not theirs is refused."""

import re

import numpy as np
from numpy.typing import NDArray

from decide._errors import InputError
from decide.tables._headers import header_key, unknown_note
from decide.tables._table import NOT_APPLICABLE, Table

Floats = NDArray[np.float64]

_OF_YEARS = ("", "-", "a", "y", "yr")
_OF_PROBABILITIES = ("", "-", "fraction", "1/yr", "1/a", "probability", "0to1")
_IN_PER_CENT = ("%", "%/yr", "%/year", "%peryear")
#: A sign, a word or a code. Three letters that stand for a multiple are no code.
_CURRENCY = re.compile(
    r"(in )?((US|CA?|AU?|NZ|R)?[$€£¥₹₽]|kr\.?|zł|euros?|dollars?|pounds?|currency|-"
    r"|(?!mio|mln|mil|mrd|bln|tsd|ths|tys|mkr|tkr)[a-z]{3})",
    re.IGNORECASE,
)
_MULTIPLE = re.compile(r"(?i)[\[(]\s*(k|m|mm|mio|t|%)\.?\s*[\])]|000|\de\d|10\^|thousand|million")
_SIGNS = {"€": "EUR", "£": "GBP", "$": "$"}
_CODES = re.compile(r"[$€£]|\b(?:USD|EUR|GBP|CAD|AUD|CHF|NOK|SEK|DKK|PLN)\b", re.IGNORECASE)


def years_in(table: Table, header: str) -> Floats:
    """A blank is NaN."""
    if (unit := _stated_unit(table, header)).lower() not in _OF_YEARS:
        raise _refusal(table, header, f"The unit is '{unit}'", "Give it in years.")
    return table.numbers(header, unit="yr", blanks=NOT_APPLICABLE)


def money_in(table: Table, header: str, currency: str) -> Floats:
    """Plain amounts, in the study's ``currency`` if it has one. A blank is NaN."""
    unit = _stated_unit(table, header)
    if unit and unit != currency and not _CURRENCY.fullmatch(unit):
        cause = f"'{unit}' is no currency, and may be a multiplier or a rate"
        remedy = "Give plain amounts, with only the currency or nothing in the header's brackets."
        raise _refusal(table, header, cause, remedy)
    signs = _CODES.findall(" ".join([currency, header, *set(table.texts(header))]))
    named = {_SIGNS.get(sign, sign.upper()) for sign in signs}
    if len(named - ({"$"} if named & {"USD", "CAD", "AUD"} else set())) > 1:
        cause = f"The study and this column name {' and '.join(sorted(named))}"
        raise _refusal(table, header, cause, "Convert all amounts to one currency.")
    return table.numbers(header, unit="currency", blanks=NOT_APPLICABLE)


def counts_in(table: Table, header: str) -> Floats:
    """Of anything, as they are written. A blank is NaN."""
    if _MULTIPLE.search(f"[{table.unit(header)}] {header}"):
        cause = "The header or its unit has a multiplier, such as thousands"
        raise _refusal(table, header, cause, "Give plain amounts.")
    return table.numbers(header, unit=table.unit(header), blanks=NOT_APPLICABLE)


def probabilities_in(table: Table, header: str, needed: NDArray[np.bool_] | bool = True) -> Floats:
    """From 0 to 1, or written as per cent. Only a row that is not ``needed`` may be blank."""
    unit = _stated_unit(table, header)
    per_cent = header_key(unit) in _IN_PER_CENT
    if not per_cent and header_key(unit) not in _OF_PROBABILITIES:
        cause = f"'{unit}' is not a unit of probability"
        raise _refusal(table, header, cause, "Give 0 to 1 with no unit, or use %.")
    values = table.numbers(header, unit="%" if per_cent else "fraction", blanks=NOT_APPLICABLE)
    values /= 100 if per_cent else 1
    if (wrong := (values < 0) | (values > 1) | (needed & np.isnan(values))).any():
        cause = "The cell is blank" if np.isnan(values[wrong][0]) else "This is no probability"
        raise table.error(wrong, header, cause, "Give a number from 0 to 1.")
    return values


def _stated_unit(table: Table, header: str) -> str:
    """These columns need no unit, so whatever stands in brackets may be one that is not known."""
    return unknown_note(header) or table.unit(header)


def _refusal(table: Table, header: str, cause: str, remedy: str) -> InputError:
    return InputError(table.file, f"column '{header}'", cause, remedy)
