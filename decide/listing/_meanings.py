"""What a column may mean, and whether a header shows that. The rules are in columns.toml."""

import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice, product
from typing import Any, NamedTuple

from decide._units import Unit, find_unit
from decide._vocabulary import Glossary, current, shipped, shipped_file
from decide.tables import split_header

Terms = frozenset[str]

_RULES = shipped_file("columns")
_TELLING = Terms(f"{_RULES['telling']} {_RULES['never']}".split())
_CLOCK_UNITS = ("deg", "h", "h:mm", "h.mm", "o'clock", "day")
# Some tools store a size as a whole number of tenths.
_SCALED = re.compile(r"(0\.0*1) ?([a-z]+)")


@dataclass(frozen=True)
class Meaning:
    unit: str
    signs: tuple[tuple[Terms, ...], ...]
    usual: Terms
    never: Terms
    sure_only: bool


class Fit(NamedTuple):
    """How well a header fits a meaning. The least is the best."""

    doubtful: bool
    translated: bool
    rank: int


def _meaning(rule: dict[str, Any]) -> Meaning:
    signs = tuple(tuple(Terms(s.split("+")) for s in each.split()) for each in rule["signs"])
    usual = [*rule["signs"], rule.get("usual", ""), _RULES["of_feature"] * ("of_feature" in rule)]
    known = Terms(re.findall(r"\w+", " ".join(usual)))
    never = Terms(f"{rule.get('never', '')} {_RULES['never']}".split()) - known
    return Meaning(rule["unit"], signs, known, never, "sure_only" in rule)


MEANINGS = {name: _meaning(rule) for name, rule in _RULES["meanings"].items()}
#: Every term that a header can be translated to.
TERMS = Terms().union(
    *(meaning.usual | meaning.never for meaning in MEANINGS.values()),
    *(term.split() for term in shipped_file("en")["headers"]),
    _RULES["others"].split(),
    *(name.split("_") for name in MEANINGS),
)


def readings(header: str) -> tuple[Terms, ...]:
    """The terms of a header's name. "Longitud" has two readings: length, and longitude."""
    return _readings(current().headers, split_header(header)[0])


def header_words(header: str) -> Terms:
    """The terms of any reading."""
    return Terms().union(*readings(header))


@lru_cache(10_000)
def _readings(glossary: Glossary, name: str) -> tuple[Terms, ...]:
    words = glossary.words(re.sub(r"\(column \d+\)$", "", name))
    words = tuple(part for word in words for part in _unglue(glossary, word) or (word,))
    choices = [terms or (word,) for word, terms in glossary.look_up(words) if word not in "/°"]
    return tuple(
        Terms(re.findall(r"[^ _]+", " ".join(terms))) - {"ignore"}
        for terms in islice(product(*choices), 16)
    )


@lru_cache(10_000)
def _unglue(glossary: Glossary, letters: str) -> tuple[str, ...]:
    """Split "girthweldnumber" or "restwanddicke" into known words; () if it cannot be."""
    if letters in TERMS or glossary.has(letters):
        return (letters,)
    for cut in range(len(letters) - 2, 2, -1) if len(letters) <= 40 else ():
        head = letters[:cut]
        if (head in TERMS or glossary.has(head)) and (rest := _unglue(glossary, letters[cut:])):
            return (head, *rest)
    return ()


def fit(meaning: Meaning, header: str) -> Fit | None:
    """None if the header does not fit."""
    name, unit = split_header(header)
    # A unit that is not known at all is reported later, with its column.
    if is_known_unit(unit) and not unit_suits(meaning, unit):
        return None
    best, english = (
        min(filter(None, (_fit(meaning, t, unit) for t in _readings(each, name))), default=None)
        for each in (current().headers, shipped(english_only=True).headers)
    )
    return best and Fit(best[0], english is None or best[0] != english[0], best[1])


def _fit(meaning: Meaning, terms: Terms, unit: str) -> tuple[bool, int] | None:
    doubtful = not terms <= meaning.usual
    # Strange words and no unit, as in "Depth source", make a remark rather than a measure.
    if doubtful and (meaning.sure_only or not (unit or "clock" in terms)):
        return None
    if terms & meaning.never:
        return None
    for rank, signs in enumerate(meaning.signs):
        for sign in signs:
            # "ML" and single letters say too little without a unit, or beside strange words.
            if len("+".join(sign)) <= 2 and sign != {"od"} and (doubtful or not unit):
                continue
            if terms >= sign:
                return doubtful, rank
    return None


def hints_at(meaning: Meaning, header: str) -> bool:
    """Whether a header has a sign of the meaning and nothing against it, whatever else it has."""
    return any(
        terms >= sign and not terms & meaning.never
        for terms in readings(header)
        for signs in meaning.signs
        for sign in signs
    )


def is_strange(header: str) -> bool:
    """Whether a header has an unknown word, and no term that says what its column is."""
    terms = header_words(header)
    return not terms & _TELLING and (not terms <= TERMS or not terms)


def column_unit(text: str) -> Unit | None:
    """As ``find_unit``, but a column may also be in "0.1 mm"."""
    if (scaled := _SCALED.fullmatch(text)) and (unit := find_unit(scaled[2])):
        return Unit(unit.dimension, float(scaled[1]) * unit.factor)
    return find_unit(text)


def is_known_unit(unit: str) -> bool:
    return bool(unit) and (unit in (*_CLOCK_UNITS, "fraction", "%od") or bool(column_unit(unit)))


def unit_suits(meaning: Meaning, unit: str) -> bool:
    known = column_unit(unit)
    dimension = known.dimension if known else None
    if meaning.unit == "depth":
        return unit in ("%", "fraction") or dimension == "length"
    if meaning.unit == "angle":
        return unit == "deg"
    if meaning.unit == "clock":
        return unit in _CLOCK_UNITS
    return dimension == meaning.unit
