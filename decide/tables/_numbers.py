"""Numbers written as text, with either decimal mark and with thousands separators."""

import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from decide.tables._headers import same_unit, unit_name

_SPACES = " \u00a0\u202f\u2009'\u2019"
_OTHER_MARK = {".": ",", ",": "."}


def _pattern(mark: str) -> str:
    grouped = rf"[1-9]\d{{0,2}}(?:[{_OTHER_MARK[mark]}{_SPACES}]\d{{3}})+"
    digits = rf"(?:(?:{grouped}|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)"
    return rf"[-+\u2212]?(?:{digits}(?:[eE][-+]?\d+)?|(?i:inf|infinity))"


_NUMBER = {mark: re.compile(_pattern(mark), re.ASCII) for mark in ".,"}
# Lines that are a number with one decimal mark and not with the other.
_PROOF = {
    mark: re.compile(rf"^(?={_pattern(mark)}$)(?!{_pattern(other)}$)", re.ASCII | re.MULTILINE)
    for mark, other in _OTHER_MARK.items()
}
_AMBIGUOUS = re.compile(r"[-+\u2212]?[1-9]\d{0,2}[.,]\d{3}(?:[eE][-+]?\d+)?")
_WITH_UNIT = re.compile(r"(.*\d)\s*([^\d\s.,][^\d]*)")
_SIGN_FIRST = re.compile(r"^([$€£]|USD|EUR|GBP|CAD|AUD)\s*(.*)")
_TO_PLAIN = {
    mark: str.maketrans({mark: ".", "\u2212": "-"} | dict.fromkeys(other + _SPACES, ""))
    for mark, other in _OTHER_MARK.items()
}


def is_number(text: str) -> bool:
    return any(number.fullmatch(text) for number in _NUMBER.values())


def is_ambiguous(text: str) -> bool:
    """Whether the text is like 1,234 or 1.234, whose value depends on the decimal mark."""
    return _AMBIGUOUS.fullmatch(text) is not None


def marks_proved(texts: Sequence[str]) -> set[str]:
    """The decimal marks that some text must be using: 12,5 and 1.234.567 both prove a comma."""
    lines = "\n".join(texts)
    if lines.count("\n") >= len(texts):
        lines = "\n".join(text for text in texts if "\n" not in text)
    possible = {
        mark
        for mark, other in _OTHER_MARK.items()
        if mark in lines or re.search(rf"{re.escape(other)}\d{{3}}[{other}]", lines)
    }
    return {mark for mark in possible if _PROOF[mark].search(lines)}


def split_cell(text: str) -> tuple[str, str]:
    """The number and the unit of a cell such as "23 %"; the unit is "" if there is none."""
    match = _WITH_UNIT.fullmatch(_SIGN_FIRST.sub(r"\2 \1", text))
    unit = match and is_number(match[1]) and unit_name(match[2])
    return (match[1], unit) if match and unit else (text, "")


def without_unit(texts: list[str], unit: str) -> list[str]:
    """The texts less this unit. Any other unit stays, and makes its text no number."""
    if not re.search(r"[^0-9.,+-]", "".join(texts)):
        return texts
    return [
        number if own and same_unit(own, unit) else text
        for text, (number, own) in zip(texts, map(split_cell, texts), strict=True)
    ]


def parse_numbers(texts: Sequence[str], mark: str) -> NDArray[np.float64]:
    """The value of each text, or NaN where it is no number with this decimal mark."""
    if not re.search(rf"[^0-9eE+\-{mark}]", "".join(texts)):
        # Plain columns skip the pattern, which is several times slower.
        with suppress(ValueError):
            return np.array([float(text.replace(",", ".") or "nan") for text in texts])
    matches, plain = _NUMBER[mark].fullmatch, _TO_PLAIN[mark]
    return np.array([float(text.translate(plain)) if matches(text) else np.nan for text in texts])
