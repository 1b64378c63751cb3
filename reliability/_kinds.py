"""Checks that an argument is not of a nearby, wrong kind, which Python would convert unasked."""

from collections.abc import Iterable, Mapping, Set
from typing import Any

import numpy as np


def _described(value: Any) -> str:
    if isinstance(value, type):
        return f"the class {value.__name__} itself"
    text = repr(value)
    return text if len(text) <= 60 and "\n" not in text else f"a {type(value).__name__}"


def require_kind(name: str, value: Any, kind: Any, wanted: str) -> None:
    """Raise a TypeError unless the value is of this kind, which ``wanted`` puts in words."""
    if not isinstance(value, kind):
        remedy = f" Call it: {value.__name__}(...)." if isinstance(value, type) else ""
        raise TypeError(f"{name} must be {wanted}, not {_described(value)}.{remedy}")


def require_numbers(**values: Any) -> None:
    """Raise a TypeError for a flag, a text, a list or a class in the place of one number."""
    for name, value in values.items():
        if isinstance(value, bool | np.bool_ | str | bytes | list | tuple | Mapping | type):
            remedy = " For a range, give an Interval." if isinstance(value, list | tuple) else ""
            raise TypeError(f"{name} must be a number, not {_described(value)}.{remedy}")


def require_flags(**values: Any) -> None:
    """Raise a TypeError for a text such as "no", which would count as True."""
    for name, value in values.items():
        if isinstance(value, str | list | tuple) or (
            isinstance(value, int | float) and value not in (0, 1)
        ):
            raise TypeError(f"{name} must be True or False, not {_described(value)}.")


def require_lists(**values: Any) -> None:
    """Raise a TypeError for a single value, and for what would give its letters or its keys."""
    for name, value in values.items():
        if isinstance(value, str | bytes | Mapping | Set) or not isinstance(value, Iterable):
            raise TypeError(f"{name} must be a list, in order, not {_described(value)}.")
