"""The name and the unit in a column's header."""

import re
import unicodedata

from decide._units import find_unit
from decide._vocabulary import current, unit_key

# Without brackets or a comma these are part of its name: "repair year", "start clock".
_SET_OFF_ONLY = {"o'clock", "day", "yr", "1/yr", "-"}
_BRACKETS = re.compile(r"\[([^\]]*)\]|\(([^)]*)\)|\{([^}]*)\}")
_WORD_START = re.compile(r"(?<=[\s_,/.-])\S|(?<=[a-z])[A-Z]|(?<=[\u3400-\u9fff])[a-zA-Z]|[%°\"]")
_PLAIN_MARKS = str.maketrans(
    "\uff08\uff09\uff3b\uff3d\u3010\u3011\u3014\u3015\uff5b\uff5d\uff0c\uff05\uff0f<>«»\u3008\u3009\u300a\u300b",
    "()[]()(){},%/()()()()",
)
_EITHER = re.compile(r" (?:or|ou|o|oder|или) |或")


def unit_name(text: str) -> str | None:
    """One spelling for the unit that ``text`` is, such as "%" for "pct"; None if it is no unit."""
    word = unit_key(text)
    if name := current().units.get(word):
        return name
    return word if word and find_unit(word) else None


def same_unit(first: str, second: str) -> bool:
    known = find_unit(first)
    return first == second or (known is not None and known == find_unit(second))


def split_header(header: str) -> tuple[str, str]:
    """A header's name and its unit, which is "" if there is none.

    The unit stands in brackets, after a comma, or as the last word. Square brackets always hold
    a unit, known or not. Other brackets that hold none stay in the name.
    """
    header = " ".join(header.translate(_PLAIN_MARKS).split())
    brackets = [(match, match[match.lastindex or 0]) for match in _BRACKETS.finditer(header)]
    for match, inside in brackets:
        if unit := _unit_in_brackets(inside):
            return f"{header[: match.start()]} {header[match.end() :]}".strip(), unit
    for match, inside in brackets:
        if len(units := _EITHER.split(inside)) > 1 and all(map(unit_name, units)):
            # As in "[%t or mm]". Each cell must then show its own.
            return f"{header[: match.start()]} {header[match.end() :]}".strip(), ""
        if match[1]:
            return f"{header[: match.start()]} {header[match.end() :]}".strip(), inside
    for match in _WORD_START.finditer(header, 1):
        unit = unit_name(header[match.start() :])
        name = header[: match.start()]
        set_off = unit not in _SET_OFF_ONLY or name.rstrip().endswith(",")
        # "/mm" after a name is the style "length /mm", not a count per millimetre.
        if unit and set_off and not unit.startswith("/"):
            return name.rstrip(" _,/-").removesuffix(" in"), unit
    if "%" in header:
        return header.replace("%", " ").strip(), "%"
    return header, ""


def unknown_note(header: str) -> str:
    """The first text in a header's brackets that is no known unit, or ""."""
    notes = (
        "".join(inside).strip() for inside in _BRACKETS.findall(header.translate(_PLAIN_MARKS))
    )
    return next((note for note in notes if note and not _unit_in_brackets(note)), "")


def _unit_in_brackets(inside: str) -> str | None:
    return unit_name(inside) or unit_name(inside.removeprefix("in "))


def header_key(name: str) -> str:
    """What is left of a name without its case, spacing and underscores."""
    return re.sub(r"[\s_]", "", unicodedata.normalize("NFKC", name).casefold())
