"""Rows of a sheet whose XML differs only in its numbers, so that one parse serves them all.

Parsing each of a million rows takes over twice as long.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import IO
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from decide.tables._grid import Cells

_BYTES_AT_ONCE = 1_000_000
#: Fewer are parsed sooner one by one.
_LEAST_ALIKE = 12
_START, _END = b'<row r="', b"</row>"
_OF_NUMBERS = b"0123456789.-"
_AS_ZEROS = bytes.maketrans(_OF_NUMBERS, b"0" * len(_OF_NUMBERS))
_ONLY_NUMBERS = bytes(byte if byte in _OF_NUMBERS else ord(" ") for byte in range(256))
_SLOT = re.compile(r"\d+", re.ASCII)


@dataclass(frozen=True)
class AlikeRows:
    """``template`` is the row with 0, 1, 2 and so on in place of its numbers."""

    template: Element
    _numbers: Cells
    _starts: NDArray[np.int64]

    def __len__(self) -> int:
        return len(self._starts)

    def texts(self, text: str) -> Cells:
        """What each row has where the template has this text or attribute."""
        slots = [self._numbers[self._starts + int(slot)] for slot in _SLOT.findall(text)]
        if text.isascii() and text.isdigit():
            return slots[0]
        first, *rest = _SLOT.split(text)
        texts = np.full(len(self), first, object)
        for numbers, following in zip(slots, rest, strict=True):
            texts += numbers + following
        return texts


def offer_alike_rows(stream: IO[bytes], take: Callable[[AlikeRows], bool]) -> Iterator[bytes]:
    """A worksheet's XML, less the rows that ``take`` has accepted."""
    plain, before = True, b""
    while block := stream.read(_BYTES_AT_ONCE):
        # Only in a comment, CDATA or an instruction can a row's end tag be something else.
        seen = before + block if before else block.replace(b"<?xml ", b"", 1)
        plain = plain and not any(mark in seen and b"<" + mark in seen for mark in (b"!", b"?"))
        before = block[-1:]
        yield _without_taken(block, take) if plain else block


def _without_taken(block: bytes, take: Callable[[AlikeRows], bool]) -> bytes:
    zeroed = np.frombuffer(block.translate(_AS_ZEROS), np.uint8)
    zero = zeroed == ord("0")
    outline = zeroed.compress(np.append(True, ~(zero[1:] & zero[:-1]))).tobytes()
    kinds, shapes = pd.factorize(np.array(outline.split(_END), object))
    # The first and last are cut off. A row with no number needs the one before it.
    inner = kinds[1:-2]
    if not all(shapes[kind].lstrip().startswith(_START) for kind in np.unique(kinds[1:-1])):
        return block
    if not len(common := np.flatnonzero(np.bincount(inner) >= _LEAST_ALIKE)):
        return block
    written = block.translate(_ONLY_NUMBERS).decode().split()
    numbers = np.fromiter(written, object, len(written))
    ends = np.cumsum(np.array([shape.count(b"0") for shape in shapes])[kinds])
    left = np.ones(len(kinds), bool)
    for kind in common:
        rows = np.flatnonzero(inner == kind) + 1
        template = _template(shapes[kind])
        if template is not None and take(AlikeRows(template, numbers, ends[rows - 1])):
            left[rows] = False
    return _END.join(np.array(block.split(_END), object)[left])


@lru_cache(maxsize=200)
def _template(shape: bytes) -> Element | None:
    """Without namespaces, whose declarations are elsewhere. None unless it is one whole row."""
    if b"&#" in shape:
        return None
    first, *rest = shape.split(b"0")
    builder, parser = TreeBuilder(), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
    parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(first + b"".join(b"%d%b" % each for each in enumerate(rest)) + _END, True)
    except expat.ExpatError:
        return None
    return builder.close()
