"""Filling one year's room with joints of unequal cost."""

import numpy as np

from problems.repair._terms import Mask
from reliability._arrays import Floats

_MOST_EXCHANGES = 20


def pack(sizes: Floats, room: float, most: float) -> Mask:
    """At most ``most`` of these sizes that fill the room as nearly as a few exchanges can.

    The first are preferred.
    """
    chosen = (np.cumsum(sizes) <= room) & (np.arange(len(sizes)) + 1 <= most)
    for _ in range(_MOST_EXCHANGES):
        inside, outside = np.flatnonzero(chosen)[::-1], np.flatnonzero(~chosen)
        if not len(outside):
            break
        outside = outside[np.argsort(sizes[outside], kind="stable")]
        # Giving up nothing is one more way to make an exchange.
        given_up = np.append(sizes[inside], [0.0] if len(inside) + 1 <= most else [])
        fitting = (
            np.searchsorted(sizes[outside], given_up + room - sizes[inside].sum(), "right") - 1
        )
        gains = np.where(fitting >= 0, sizes[outside][fitting] - given_up, 0.0)
        if not (gains > 0).any():
            break
        best = int(gains.argmax())
        chosen[inside[best : best + 1]], chosen[outside[fitting[best]]] = False, True
    return chosen
