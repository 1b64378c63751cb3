"""Counts and lists in messages."""

import numpy as np


def counted(count: int, noun: str) -> str:
    """``1 dig``, ``1,200 digs``."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def name_some(names: np.ndarray, most: int = 12) -> str:
    """The first names, and how many more there are."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(str, names[:most])) + more
