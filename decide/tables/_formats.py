"""What a number format makes of a number. The codes are those of ECMA-376, part 1, 18.8.31."""

import datetime
import operator
import re
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache

from decide.tables._grid import cell_text

GENERAL = "General"
#: By their number. Any other shows a number's own digits, or an amount of money.
BUILT_IN = {
    **{2: "0.00", 4: "0.00", 46: "[h]:mm:ss"},
    **dict.fromkeys((9, 10, 67, 68), "0%"),
    **dict.fromkeys((*range(14, 23), *range(27, 37), 45, 47, *range(50, 59)), "yyyy-mm-dd h:mm"),
}

_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|(?i:general)|.', re.DOTALL)
_CONDITION = re.compile(r"\[([<>=]{1,2})\s*(-?\d+\.?\d*)\]")
_COMPARE = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_COMPARE |= {"=": operator.eq, "<>": operator.ne}
_ELAPSED = re.compile(r"\[(h+|m+|s+)\]", re.IGNORECASE)
_OF_DATES = frozenset("dmyhsDMYHS")
_DIGITS = ("0", "#", "?")

Tokens = tuple[str, ...]


def changes_meaning(code: str) -> bool:
    """Whether the format may show a number as per cent, a date or a time."""
    return any(map(_kind, _sections(code)))


def is_per_cent(code: str) -> bool:
    return _kind(_section(code, 0.5)) == "per cent"


def as_meant(value: float, code: str, from_1904: bool = False) -> str | float:
    """Per cent, a date or a time as text, and any other number as it is. Nothing is rounded."""
    kind = _kind(_section(code, value))
    with suppress(OverflowError, ValueError):
        if kind == "per cent":
            return per_cent_text(value)
        if kind == "elapsed" or (kind == "date" and 0 <= value < 1):
            return time_text(86_400 * value)
        if kind == "date":
            # Excel counts a 29 February 1900.
            days = value + (1462 if from_1904 else value < 60)
            since = datetime.timedelta(seconds=round(86_400 * days))
            return date_text(datetime.datetime(1899, 12, 30) + since)
    return value


def per_cent_text(fraction: float) -> str:
    """As 235e-1%, since a decimal point would pass for proof of how the user writes numbers."""
    sign, digits, exponent = Decimal(f"{fraction:.13g}").scaleb(2).as_tuple()
    return f"{'-' * sign}{''.join(map(str, digits))}e{exponent}%".replace("e0", "")


def time_text(seconds: float) -> str:
    minutes, seconds = divmod(round(seconds), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"


def date_text(moment: datetime.datetime) -> str:
    """A time without a date is stored on the day before the calendar starts."""
    if moment.year < 1900:
        return f"{moment:%H:%M:%S}"
    return f"{moment:%Y-%m-%d %H:%M:%S}".removesuffix(" 00:00:00")


def as_name(value: float, code: str) -> str:
    """With the format's zeros and letters, as 0040, 12.10 or GW-7, but no thousands separator.

    A format that would round the number is passed over, since two names could become one.
    """
    tokens, plain = _section(code, value), cell_text(value)
    if not plain.replace(".", "").isdigit() or {"E", "e", "/", "@"} & set(tokens):
        return plain
    if any(token.lower() == "general" for token in tokens):
        return "".join(plain if t.lower() == "general" else _literal(t) for t in tokens).strip()
    point = tokens.index(".") if "." in tokens else len(tokens)
    before, after = tokens[:point], tokens[point + 1 :]
    whole, _, fraction = plain.partition(".")
    if len(fraction) > sum(map(after.count, _DIGITS)) or not set(before) & set(_DIGITS):
        return plain
    left = _filled(before[::-1], whole[::-1])[::-1]
    right = _filled(after, fraction)
    mark = "." if fraction or "0" in after else ""
    return "".join([*left, mark, *right]).strip()


def _filled(tokens: Tokens, digits: str) -> list[str]:
    """Outwards from the decimal point. The last place takes all the digits that are left."""
    parts, places = [], sum(map(tokens.count, _DIGITS))
    for token in tokens:
        if token not in _DIGITS:
            parts.append(_literal(token))
            continue
        places -= 1
        taken = 1 if places else len(digits)
        parts += digits[:taken] or "0" * (token == "0")
        digits = digits[taken:]
    return parts


def _literal(token: str) -> str:
    if token[0] in "[_*,":
        return ""
    return token[1:] if token[0] == "\\" else token.strip('"')


@lru_cache(maxsize=1000)
def _sections(code: str) -> tuple[Tokens, ...]:
    sections: list[Tokens] = [()]
    for token in _TOKEN.findall(code[:255]):
        if token == ";":
            sections.append(())
        else:
            sections[-1] += (token,)
    return tuple(sections[:3])


def _section(code: str, value: float) -> Tokens:
    """The first whose condition holds. Without conditions the first tells what the number is."""
    for tokens in _sections(code):
        condition = _condition(tokens)
        if not condition or _COMPARE.get(condition[1], operator.eq)(value, float(condition[2])):
            return tokens
    return ()


@lru_cache(maxsize=1000)
def _condition(tokens: Tokens) -> re.Match[str] | None:
    return next(filter(None, map(_CONDITION.fullmatch, tokens)), None)


@lru_cache(maxsize=1000)
def _kind(tokens: Tokens) -> str:
    if any(map(_ELAPSED.fullmatch, tokens)):
        return "elapsed"
    if "%" in tokens:
        return "per cent"
    # Letters after a number's digits are a unit that lacks its quotes, as in 0.0 mm.
    first = next((token for token in tokens if token in _OF_DATES or token in _DIGITS), "")
    return "date" if first in _OF_DATES else ""
