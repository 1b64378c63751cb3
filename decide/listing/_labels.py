"""What a cell such as "Metal loss", "ANOM-GWAN" or "Abolladura" says that a row is."""

import re
from collections.abc import Callable, Collection, Iterable
from enum import IntEnum, auto
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from decide._vocabulary import Glossary, Phrase, current, visible
from decide.listing._values import Texts, map_texts


class Kind(IntEnum):
    CORROSION = auto()
    WELD = auto()
    DENT = auto()
    MANUFACTURING = auto()
    OTHER_ANOMALY = auto()
    SLEEVE_START = auto()
    SLEEVE_END = auto()
    WRAP_START = auto()
    WRAP_END = auto()
    # A sleeve or wrap in a single row, which does not say what it covers.
    REPAIR = auto()
    # Of the wall, grade, diameter or pressure.
    CHANGE = auto()
    COMPONENT = auto()
    UNKNOWN = auto()


ANOMALIES = (Kind.CORROSION, Kind.DENT, Kind.MANUFACTURING, Kind.OTHER_ANOMALY)
REPAIR_EDGES = (Kind.SLEEVE_START, Kind.SLEEVE_END, Kind.WRAP_START, Kind.WRAP_END)
METAL_LOSS = frozenset({"corrosion", "metal_loss", "shape", "cluster"})
_STRANGE = ""
_DIGITS = re.compile("[0-9]+")
_REMEMBERED = 10_000
# The first that a label has holds: "metal loss, manufacturing" is not corrosion.
_ORDER = {
    "device": Kind.COMPONENT,
    "crack": Kind.OTHER_ANOMALY,
    "gouge": Kind.OTHER_ANOMALY,
    "other_anomaly": Kind.OTHER_ANOMALY,
    "dent": Kind.DENT,
    "corrosion": Kind.CORROSION,
    "mill": Kind.MANUFACTURING,
    "lamination": Kind.MANUFACTURING,
    "metal_loss": Kind.CORROSION,
    "weld_anomaly": Kind.OTHER_ANOMALY,
    "shape": Kind.CORROSION,
    "cluster": Kind.CORROSION,
    "seam": Kind.COMPONENT,
    "attachment": Kind.COMPONENT,
    "anomaly": Kind.UNKNOWN,
    "weld": Kind.WELD,
    "change": Kind.CHANGE,
    "component": Kind.COMPONENT,
}
_CAUSES = {term for term, kind in _ORDER.items() if kind in ANOMALIES} - METAL_LOSS
ANOMALY_TERMS = {*_CAUSES, *METAL_LOSS, "anomaly"}


class Label(NamedTuple):
    kind: Kind
    #: The term that decides the kind; "" if none does.
    term: str
    #: The terms that say what the row is, in their order, and not where it is.
    subject: tuple[str, ...]
    #: All the terms that are not denied.
    terms: frozenset[str]

    @property
    def is_plain(self) -> bool:
        """Whether every word of the subject is known, as in a kind and not in a sentence."""
        return _STRANGE not in self.subject and "nearby" not in self.subject

    @property
    def names_cause(self) -> bool:
        return self.term == "corrosion" or self.term in _CAUSES

    @property
    def is_known(self) -> bool:
        return self.kind != Kind.UNKNOWN


def read_label(text: str) -> Label:
    glossary = current().kinds
    return _read(glossary, glossary.words(text))


def read_remark(text: str) -> Label:
    """The same for free text, where what follows "metal loss" is as likely to be a neighbour."""
    label = read_label(text)
    first = _first_anomaly(label.subject)
    if first in METAL_LOSS and not label.is_plain:
        return label._replace(kind=Kind.CORROSION, term=first)
    return label


def map_remarks(
    texts: Texts, terms: Collection[str], function: Callable[[str], int], otherwise: int
) -> NDArray[np.int8]:
    """Apply a function to the free texts that may have one of the terms.

    Every row may have its own comment, and reading them all would take longer than the file.
    """
    glossary = current().kinds
    telling = lru_cache(_REMEMBERED)(lambda word: glossary.may_say(word, terms))
    read = lru_cache(_REMEMBERED)(function)

    def say(text: str) -> int:
        # Numbers do not count in a label, and are what most comments differ by.
        words = _DIGITS.sub(" ", visible(text)).split()
        return read(" ".join(words)) if any(map(telling, words)) else otherwise

    return map_texts(texts, say, np.int8)


def _first_anomaly(terms: Iterable[str]) -> str:
    return next((term for term in terms if term in _CAUSES or term in METAL_LOSS), "")


def whole_cell(text: str) -> tuple[str, ...]:
    """The terms of a cell such as "Yes" or "E"."""
    glossary = current().cells
    return next(glossary.look_up(glossary.words(text)), ("", ()))[1]


@lru_cache(_REMEMBERED)
def _read(glossary: Glossary, words: Phrase) -> Label:
    phrases = [terms or (_STRANGE,) for _, terms in glossary.look_up(words) if terms != ("ignore",)]
    phrases = _without_denied(phrases)
    terms = frozenset(term for phrase in phrases for term in phrase)
    place = next((at for at, phrase in enumerate(phrases) if "place" in phrase), len(phrases))
    subject = _subject([term for phrase in phrases[:place] for term in phrase])
    term = next((term for term in _ORDER if term in subject), "")
    kind = _ORDER.get(term, Kind.UNKNOWN)
    if kind not in ANOMALIES and term != "device":
        if repair := repair_kind(subject):
            kind = repair
        elif terms & METAL_LOSS:
            # "Anomaly with corrosion" names its cause late; "weld with corrosion" is more than one.
            kind = Kind.CORROSION if kind == Kind.UNKNOWN else Kind.OTHER_ANOMALY
            term = "metal_loss" if kind == Kind.CORROSION else term
    return Label(kind, term, subject, terms)


def _without_denied(phrases: list[tuple[str, ...]]) -> list[tuple[str, ...]]:
    kept = []
    for before, phrase in zip([(), *phrases], phrases, strict=False):
        if "not" not in before:
            kept.append(phrase)
        elif "internal" in phrase:
            kept.append(("external",))
        elif "corrosion" in phrase:
            kept.append(("not_corrosion",))
    return kept


def _subject(terms: list[str]) -> tuple[str, ...]:
    if "nearby" in terms and _first_anomaly(terms) in METAL_LOSS:
        # In "metal loss, dent 2 m downstream" the dent is another row.
        terms = [term for term in terms if term not in _CAUSES]
    if "not_corrosion" in terms:
        terms = [_STRANGE if term in METAL_LOSS else term for term in terms]
    loses_metal = not METAL_LOSS.isdisjoint(terms)
    subject = []
    for before, term, after in zip([None, *terms], terms, [*terms[1:], None], strict=False):
        # Metal loss that is possibly from the mill, or in a manufactured bend, may be corrosion.
        of_a_part = after == "component" or (before == "component" and after != "anomaly")
        unsure = "possible" in (before, after) or (after == _STRANGE and loses_metal)
        if term != "mill" or not (of_a_part or unsure):
            subject.append(term)
    if "anomaly" in subject and ("weld" in subject or "seam" in subject):
        subject.append("weld_anomaly")
    return tuple(subject)


def repair_kind(terms: Collection[str]) -> Kind | None:
    """None unless the terms speak of a sleeve or wrap."""
    if "sleeve" not in terms and "wrap" not in terms:
        return None
    if "no_repair" in terms:
        return Kind.COMPONENT
    if ("start" in terms) == ("end" in terms):
        return Kind.REPAIR
    if "start" in terms:
        return Kind.WRAP_START if "wrap" in terms else Kind.SLEEVE_START
    return Kind.WRAP_END if "wrap" in terms else Kind.SLEEVE_END


def subject_of(labels: Iterable[Label]) -> frozenset[str]:
    return frozenset(term for label in labels for term in label.subject)


def parts_of(text: str, separators: str = "|") -> list[Label]:
    """The labels of a text that joins several cells or clauses."""
    return [read_label(part) for part in re.split(f"[{separators}]", text)]
