"""Checks on what a caller asks of a solver. The limits are there to refuse a slip at once."""

from collections.abc import Collection

#: Plans or policies on one front.
MOST_ON_A_FRONT = 2000


def require_choice(name: str, choice: str, choices: Collection[str]) -> None:
    if choice not in choices:
        raise ValueError(f"{name} must be one of: {', '.join(choices)}. It is {choice!r}.")
