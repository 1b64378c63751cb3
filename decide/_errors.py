"""The error that bad input raises."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Input that cannot be used. The command line exits with status 2.

    Attributes
    ----------
    file, place
        Where the fault is: the file, and the key, row or column in it. Either may be empty.
    cause, remedy
        What is wrong, and what to do about it.
    """

    def __init__(self, file: object, place: str, cause: str, remedy: str) -> None:
        super().__init__(str(file), place, cause, remedy)
        self.file, self.place, self.cause, self.remedy = str(file), place, cause, remedy

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.file, self.place) if part)
        fault = f"{self.cause.rstrip('.')}. {self.remedy}".rstrip()
        return f"{where}: {fault}" if where else fault


def cause_and_remedy(error: ValueError) -> tuple[str, str]:
    """Of an error from the engine or a problem, whose first sentence is the cause."""
    cause, _, remedy = str(error).partition(". ")
    return cause, remedy


def suggest(word: str, known: Iterable[str]) -> str:
    """A remedy for a name that is not known: the nearest one, or else all of them."""
    names = list(known)
    nearest = get_close_matches(word, names, n=1)
    if nearest:
        return f"Did you mean '{nearest[0]}'?"
    return f"Choose from: {', '.join(names)}."
