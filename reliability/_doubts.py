"""Doubts about an input, which Python raises or warns of, and which a study places in its file."""

import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType
from typing import NamedTuple

_CHECKED = ContextVar("checked", default=False)


class Doubt(NamedTuple):
    """A value that is ``impossible``, or else only unusual. ``row`` is the first to have it."""

    name: str
    cause: str
    remedy: str
    impossible: bool = False
    row: int | None = None

    def __str__(self) -> str:
        return f"{self.cause}. {self.remedy}"


@contextmanager
def already_checked() -> Iterator[None]:
    """Report no doubts within, as the values derive from inputs that were checked.

    A draw far in a tail and a corner of an imprecise box need not be plausible themselves.
    """
    token = _CHECKED.set(True)
    try:
        yield
    finally:
        _CHECKED.reset(token)


def report(doubts: Iterable[Doubt], place: Callable[[int], str] | None = None) -> None:
    """Raise a ValueError for the first that is impossible, or else warn of each.

    Within :func:`already_checked` a generator is never started, and so costs nothing.
    """
    if _CHECKED.get():
        return
    unusual = []
    with already_checked():
        for doubt in doubts:
            words = (
                f"{place(doubt.row)}: {doubt}" if place and doubt.row is not None else f"{doubt}"
            )
            if doubt.impossible:
                raise ValueError(words)
            unusual.append(words)
    for words in dict.fromkeys(unusual):
        warn(words)


def warn(message: str) -> None:
    """Warn at the line of the user's own code, however deep the call."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith("reliability."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
