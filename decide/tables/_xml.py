"""XML of any size, read piece by piece."""

from collections.abc import Collection, Generator, Iterable, Iterator
from functools import lru_cache, partial
from itertools import groupby
from operator import attrgetter
from typing import IO
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser
from xml.parsers import expat

MAX_ELEMENT_BYTES = 20_000_000
_BYTES_AT_ONCE = 32_768

#: From the root down.
Ancestors = tuple[Element, ...]
Batch = tuple[str, list[Element], Ancestors]


@lru_cache(maxsize=1000)
def local(name: str) -> str:
    """A tag or an attribute's name without its namespace."""
    return name.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    return {local(name): value for name, value in element.items()}


def children(element: Element, name: str) -> list[Element]:
    return [child for child in element if local(child.tag) == name]


def is_true(text: str | None) -> bool:
    return text in ("1", "true")


def elements(stream: IO[bytes], *names: str) -> Iterator[tuple[str, Element, Ancestors]]:
    """The whole elements of these names, in order, each with its name and its ancestors."""
    for name, batch, ancestors in batches(iter(partial(stream.read, _BYTES_AT_ONCE), b""), *names):
        for element in batch:
            yield name, element, ancestors


def batches(xml: Iterable[bytes], *names: str) -> Iterator[Batch]:
    """Like `elements`, but with some neighbours at once. All else is dropped as it is passed.

    ``iterparse`` does the like, but its event for each element doubles the time for a large sheet.
    """
    builder = TreeBuilder()
    top, parser, held = builder.start("top", {}), XMLParser(target=builder), 0
    for chunk in _without_doctype(xml):
        parser.feed(chunk)
        if (yield from _take(top, names, (), closed=False)):
            held = 0
        elif (held := held + len(chunk)) > MAX_ELEMENT_BYTES:
            raise ValueError(f"one row or text takes more than {MAX_ELEMENT_BYTES / 1e6:.0f} MB")
    parser.close()
    yield from _take(top, names, (), closed=True)


def _take(
    parent: Element, names: Collection[str], ancestors: Ancestors, closed: bool
) -> Generator[Batch, None, bool]:
    """Returns whether any was removed. The last child of an open element may be incomplete."""
    complete = parent[:] if closed else parent[:-1]
    del parent[: len(complete)]
    for tag, alike in groupby(complete, attrgetter("tag")):
        if local(tag) in names:
            yield local(tag), list(alike), ancestors
        else:
            for child in filter(len, alike):
                yield from _take(child, names, (*ancestors, child), closed=True)
    removed = bool(complete)
    if len(parent) and local(parent[0].tag) not in names:
        removed |= yield from _take(parent[0], names, (*ancestors, parent[0]), closed=False)
    return removed


def _without_doctype(xml: Iterable[bytes]) -> Iterator[bytes]:
    """Only a DOCTYPE can declare entities, and it must come before the first element."""

    def refuse(*_: object) -> None:
        raise ValueError("its XML has a DOCTYPE, which no spreadsheet program writes")

    started: list[str] = []
    prolog = expat.ParserCreate()
    prolog.StartDoctypeDeclHandler = refuse
    prolog.StartElementHandler = lambda name, _: started.append(name)
    for block in xml:
        for start in range(0, len(block), _BYTES_AT_ONCE):
            chunk = block[start : start + _BYTES_AT_ONCE]
            if not started:
                prolog.Parse(chunk)
            yield chunk
