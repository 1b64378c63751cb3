"""The words for headers, kinds and units in each language: those shipped, and a user's own."""

import re
import tomllib
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from fnmatch import fnmatchcase
from functools import cache, lru_cache
from importlib.resources import files
from itertools import chain
from typing import Any

from decide._errors import InputError, suggest
from decide._units import find_unit

#: Section to term to its spellings, as in a vocabulary file.
Entries = dict[str, dict[str, list[str]]]
Phrase = tuple[str, ...]

SECTIONS = ("headers", "kinds", "cells", "units")
_SHIPPED = ("en", "pof", "es", "pt", "fr", "de", "ru", "zh", "other")
_MOST_SPELLINGS = 10_000
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")
# A terminal's colour codes, soft hyphens, and marks of no width.
_UNSEEN = re.compile(r"\x1b\[[0-9;]*m|[\xad\u200b-\u200f\u202a-\u202e\u2060\ufeff]")
# Scripts without spaces are matched a character at a time.
_UNSPACED = "\u3040-\u30ff\u3400-\u9fff"
_WORD = rf"[{_UNSPACED}]|(?:[^\W\d_{_UNSPACED}]|\*)+"
_WORDS = {
    "headers": re.compile(rf"{_WORD}|\d+|[/#+±°]"),
    "kinds": re.compile(rf"{_WORD}|\?"),
    "cells": re.compile(r".+"),
}


def shipped_file(name: str) -> dict[str, Any]:
    return tomllib.loads((files("decide") / "vocabulary" / f"{name}.toml").read_text("utf-8"))


def visible(text: str) -> str:
    """A text without what a reader of it cannot see."""
    return _UNSEEN.sub("", text)


def unit_key(text: str) -> str:
    """A unit without its case and spacing."""
    key = "".join(unicodedata.normalize("NFKC", text.replace("º", "°")).lower().split())
    return key.replace("\u2019", "'").replace("_", "").rstrip(".")


class Glossary:
    """One section of the vocabulary: which terms the words of a text stand for."""

    def __init__(self, section: str, sources: Sequence[Entries]) -> None:
        self._pattern = _WORDS[section]
        self._terms: dict[Phrase, tuple[str, ...]] = {}
        for source in sources:
            own: dict[Phrase, tuple[str, ...]] = {}
            for term, spellings in source.get(section, {}).items():
                for phrase in filter(None, map(self._split, spellings)):
                    earlier = own if source.get("own") is not None else self._terms
                    terms = tuple(dict.fromkeys([*earlier.get(phrase, ()), term]))
                    own[phrase] = self._terms[phrase] = terms
        self._by_first: dict[str, list[Phrase]] = {}
        for phrase in self._terms:
            self._by_first.setdefault(phrase[0], []).append(phrase)
        self._stems = [first for first in self._by_first if "*" in first]
        self._any_stem = re.compile("|".join(s.replace("*", r"\w*") for s in self._stems))
        self._starting = lru_cache(10_000)(self._find_starting)

    def words(self, text: str) -> Phrase:
        """The words of a text, without case and accents."""
        return self._split(text.replace("*", " "))

    def has(self, word: str) -> bool:
        """Whether the word is spelt out in full."""
        return (word,) in self._terms

    def may_say(self, text: str, terms: Collection[str]) -> bool:
        """Whether a word of the text starts a phrase that has one of these terms."""
        phrases = chain.from_iterable(map(self._starting, self.words(text)))
        return any(term in terms for phrase in phrases for term in self._terms[phrase])

    def look_up(self, words: Phrase) -> Iterator[tuple[str, tuple[str, ...]]]:
        """The first word and the terms of each phrase in turn. An unknown word has none."""
        at = 0
        while at < len(words):
            found = next((p for p in self._starting(words[at]) if _opens(p, words, at)), ())
            yield words[at], self._terms.get(found, ())
            at += len(found) or 1

    def _split(self, text: str) -> Phrase:
        text = _CAMEL.sub(" ", visible(text))
        if not text.isascii():
            letters = unicodedata.normalize("NFKD", text.replace("№", "#").replace("º", "°"))
            text = "".join(letter for letter in letters if not unicodedata.combining(letter))
        return tuple(self._pattern.findall(text.casefold()))

    def _find_starting(self, word: str) -> list[Phrase]:
        """The phrases that may start with a word: the longest and most exact first."""
        firsts = [word]
        if self._any_stem.fullmatch(word):
            firsts += [stem for stem in self._stems if fnmatchcase(word, stem)]
        phrases = chain.from_iterable(self._by_first.get(first, ()) for first in firsts)
        return sorted(phrases, key=lambda p: (-len(p), "*" in p[0], -len("".join(p))))


def _opens(phrase: Phrase, words: Phrase, at: int) -> bool:
    rest = words[at + 1 : at + len(phrase)]
    return len(rest) == len(phrase) - 1 and all(
        fnmatchcase(word, part) if "*" in part else word == part
        for word, part in zip(rest, phrase[1:], strict=True)
    )


class Vocabulary:
    def __init__(self, sources: Sequence[Entries]) -> None:
        self.sources = sources
        self.headers, self.kinds, self.cells = (Glossary(name, sources) for name in SECTIONS[:3])
        self.units = {
            unit_key(spelling): unit_key(name)
            for source in sources
            for name, spellings in source.get("units", {}).items()
            for spelling in (name, *spellings)
        }

    def terms(self, section: str) -> list[str]:
        return list(dict.fromkeys(t for source in self.sources for t in source.get(section, {})))


@cache
def shipped(english_only: bool = False) -> Vocabulary:
    return Vocabulary([shipped_file(name) for name in _SHIPPED[: 2 if english_only else None]])


# Units are looked up deep in the reader of tables, which has no other use for a study's keys.
_EXTENDED: ContextVar[Vocabulary | None] = ContextVar("vocabulary", default=None)


def current() -> Vocabulary:
    return _EXTENDED.get() or shipped()


@contextmanager
def extended(file: str, text: str, header_terms: Sequence[str]) -> Iterator[None]:
    """Use the words of a user's file as well, and before those that are shipped."""
    try:
        entries = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(file, "", f"This is no TOML: {error}", "Correct it.") from None
    _check(file, entries, header_terms)
    token = _EXTENDED.set(Vocabulary([*shipped().sources, entries | {"own": {}}]))
    try:
        yield
    finally:
        _EXTENDED.reset(token)


def _check(file: str, entries: dict[str, Any], header_terms: Sequence[str]) -> None:
    count = 0
    for section, terms in entries.items():
        if section not in SECTIONS or not isinstance(terms, dict):
            cause = "This is no section of a vocabulary"
            raise InputError(file, section, cause, suggest(section, SECTIONS))
        known = header_terms if section == "headers" else shipped().terms(section)
        for term, spellings in terms.items():
            place = f"[{section}] {term}"
            parts = re.split("[ _]", term) if section == "headers" else [term]
            if not (set(parts) <= set(known) or (section == "units" and term and find_unit(term))):
                raise InputError(file, place, "There is no such term", suggest(term, known))
            if not isinstance(spellings, list) or not all(map(_is_spelling, spellings)):
                cause = "This is no list of words, each of up to 100 characters"
                remedy = 'Write it like ["word", "two words", "stem*"], with * only at an end.'
                raise InputError(file, place, cause, remedy)
            count += len(spellings)
    if count > _MOST_SPELLINGS:
        cause = f"There are more than {_MOST_SPELLINGS:,} spellings"
        raise InputError(file, "", cause, "Keep those that your listings use.")


def _is_spelling(text: object) -> bool:
    if not isinstance(text, str) or not 0 < len(text.strip()) <= 100:
        return False
    return all(re.fullmatch(r"\*?[^*]+\*?", word) for word in text.split())
