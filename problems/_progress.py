"""How a solver tells of its progress."""

from collections.abc import Callable

#: Called with the steps done, and the steps in all.
Progress = Callable[[int, int], None]


def silent(done: int, total: int) -> None:
    """The progress of a caller who asks for none."""
