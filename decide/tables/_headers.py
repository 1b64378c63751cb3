"""The name and the unit in a column's header."""

import re
import unicodedata

from decide._units import find_unit

# Units that only tables use, and further ways to write per cent.
_SPELLINGS = {
    "%": "% pct pc perc percent percentage %wt %wall %t %ofwall %ofwt %nwt %ofnwt wt% pctwt "
    "%wallthickness %ofwallthickness percentofwall",
    "fraction": "fraction frac ratio d/t 0-1 0..1 fractionofwall fractionofwt",
    "deg": "deg degs degree degrees ° grad 0-360 0-360°",
    "h": "h hr hrs hour hours decimalhours",
    "h:mm": "h:mm hh:mm hh:mm:ss h:mm:ss h:min hr:min hrs:min hrs:mins hh:min h:m hhmm",
    "h.mm": "h.mm hh.mm",
    "o'clock": "o'clock oclock clock",
    "day": "day days",
    "yr": "yr yrs year years",
    "1/yr": "1/yr /yr 1/year /year peryear",
    "currency": "usd eur gbp cad aud $ € £",
    "-": "- \u2013 \u2014",
}
_NAMES = {word: name for name, words in _SPELLINGS.items() for word in words.split()}
# Without brackets or a comma these are part of its name: "repair year", "start clock".
_SET_OFF_ONLY = {"o'clock", "day", "yr", "1/yr", "-"}
_BRACKETS = re.compile(r"\[([^\]]*)\]|\(([^)]*)\)|\{([^}]*)\}")
_WORD_START = re.compile(r"(?<=[\s_,/.-])\S|(?<=[a-z])[A-Z]|[%°\"]")


def unit_name(text: str) -> str | None:
    """One spelling for the unit that ``text`` is, such as "%" for "pct"; None if it is no unit."""
    word = "".join(unicodedata.normalize("NFKC", text.replace("º", "°")).lower().split())
    word = word.replace("\u2019", "'").replace("_", "").rstrip(".")
    if word in _NAMES:
        return _NAMES[word]
    return word if word and find_unit(word) else None


def same_unit(first: str, second: str) -> bool:
    known = find_unit(first)
    return first == second or (known is not None and known == find_unit(second))


def split_header(header: str) -> tuple[str, str]:
    """A header's name and its unit, which is "" if there is none.

    The unit stands in brackets, after a comma, or as the last word. Square brackets always hold
    a unit, known or not. Other brackets that hold none stay in the name.
    """
    header = " ".join(header.split())
    brackets = [(match, match[match.lastindex or 0]) for match in _BRACKETS.finditer(header)]
    for match, inside in brackets:
        if unit := _unit_in_brackets(inside):
            return f"{header[: match.start()]} {header[match.end() :]}".strip(), unit
    for match, inside in brackets:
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
    notes = ("".join(inside).strip() for inside in _BRACKETS.findall(header))
    return next((note for note in notes if note and not _unit_in_brackets(note)), "")


def _unit_in_brackets(inside: str) -> str | None:
    return unit_name(inside) or unit_name(inside.removeprefix("in "))


def header_key(name: str) -> str:
    """What is left of a name without its case, spacing and underscores."""
    return re.sub(r"[\s_]", "", unicodedata.normalize("NFKC", name).casefold())
