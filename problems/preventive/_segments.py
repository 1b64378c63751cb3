"""Segments, and their lives as the cubic pieces that kernels read."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from reliability import Life, LifeTable
from reliability._arrays import Floats
from reliability._checks import checked_count
from reliability.variables import as_distribution

MOST_SEGMENTS = 50_000
#: A piece may be off by this share of the chance of failure or of survival, plus rounding.
_TOLERANCE, _ROUNDING = 1e-9, 2e-14
#: As a share of the horizon. Halving stops here, at a kink.
_SHORTEST = 1e-12
_MOST_PIECES = 100_000
#: A cubic goes through the even ones of these shares of its piece, and is checked at the others.
_SHARES = np.linspace(0, 1, 7)
_POWERS = _SHARES[:, None] ** np.arange(1, 4)


@dataclass(frozen=True)
class Segment:
    """One segment of a series system, or ``count`` alike that age and fail independently.

    Parameters
    ----------
    life
        Its reliability by age in years: a distribution, ours or scipy's, a ``LifeTable``, or
        anything else with ``survival(ages)``.
    count
        Up to 50,000. Several are numbered after their name.
    cost
        Of renewing one, on top of the cost of the action.
    maintained
        False for a part that is never renewed.
    """

    name: str
    life: Any
    _: KW_ONLY
    count: int = 1
    cost: float = 0.0
    maintained: bool = True

    def __post_init__(self) -> None:
        if not isinstance(self.life, Life):
            object.__setattr__(self, "life", as_distribution(self.life))
        if not (self.count >= 1 and self.count % 1 == 0 and 0 <= self.cost < math.inf):
            raise ValueError(f"{self.name} needs a whole count from 1, and a cost of 0 or more.")
        checked_count(f"The count of {self.name}", self.count, 1, MOST_SEGMENTS)
        object.__setattr__(self, "count", int(self.count))


def names_of(segment: Segment) -> list[str]:
    """A name for each, numbered if there are several."""
    if segment.count == 1:
        return [segment.name]
    return [f"{segment.name} {number + 1}" for number in range(segment.count)]


def cubic_pieces(life: Life, horizon: float) -> Floats:
    """Rows of first age, last age, and the cubic in the years since the first, lowest power first.

    A table is kept as it is. Any other curve is halved until the cubics match it. The last
    piece reaches on without end, so that rounding never takes an age outside.
    """
    new, _ = life.survival([0.0, horizon])
    if not abs(new - 1) <= 1e-6:
        raise ValueError(
            f"Its reliability at age 0 is {new:.7g}, not 1. Use Truncated(life, low=0)."
        )
    if isinstance(life, LifeTable):
        ages, values = np.append(life.ages, math.inf), life.reliability
        slopes = np.append(np.diff(values) / np.diff(life.ages), 0.0)
        return np.column_stack([ages[:-1], ages[1:], values, slopes, np.zeros((len(values), 2))])

    edges = np.linspace(0, horizon, 65)
    starts, ends, found = edges[:-1], edges[1:], []
    while len(starts):
        widths = (ends - starts)[:, None]
        values = life.survival((starts[:, None] + widths * _SHARES).ravel()).reshape(-1, 7) / new
        if not ((values >= 0).all() and (np.diff(values) <= 1e-12).all()):
            raise ValueError("Its reliability rises with age, or is not a probability.")
        if len(starts) > _MOST_PIECES:
            raise ValueError("Its reliability is too rough to follow. Give it as a LifeTable.")
        falls = values - values[:, :1]
        cubics = np.linalg.solve(_POWERS[2::2], falls[:, 2::2].T).T
        allowed = _TOLERANCE * np.minimum(values, 1 - values) + _ROUNDING
        fits = (np.abs(cubics @ _POWERS.T - falls) <= allowed).all(axis=1)
        fits |= widths[:, 0] < _SHORTEST * horizon
        rows = np.column_stack([starts, ends, values[:, 0], cubics / widths ** np.arange(1, 4)])
        found.append(rows[fits])
        middles = (starts + ends)[~fits] / 2
        starts, ends = np.append(starts[~fits], middles), np.append(middles, ends[~fits])
    pieces = np.concatenate(found)
    pieces = pieces[pieces[:, 0].argsort()]
    pieces[-1, 1] = math.inf
    return pieces
