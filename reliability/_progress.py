"""How a long computation tells its caller where it stands."""

from collections.abc import Callable

#: Called with the amount done, and the amount to do.
Progress = Callable[[int, int], None]


def unreported(done: int, total: int) -> None:
    """The progress of a caller who asked for none."""
