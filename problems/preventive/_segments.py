"""Segments, and their lives as the cubic pieces that kernels read."""

import math
from dataclasses import KW_ONLY, dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from problems._checks import MOST_MONEY, checked_number
from reliability import Life, LifeTable
from reliability._arrays import Floats
from reliability._checks import checked_count
from reliability._kinds import require_flags, require_kind
from reliability.lives import cumulative_hazard
from reliability.variables import as_distribution

MOST_SEGMENTS = 50_000
#: A piece may be off by this share of its cumulative hazard, plus a negligible amount.
_TOLERANCE, _NEGLIGIBLE = 1e-9, 1e-20
#: If so many pieces still do not fit, the life is taken to have this rounding in its reliability.
_MANY_PIECES, _ROUNDING = 4096, 2e-14
#: As a share of the horizon. Halving stops here, at a kink.
_SHORTEST = 1e-12
#: Past this cumulative hazard rounding may be all that is left, so halving stops sooner.
_REMOTE, _SHORTEST_IF_REMOTE = 20.0, 1e-4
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
        anything else with ``survival(ages)``, and optionally ``cumulative_hazard(ages)``.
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
        require_kind("A segment's name", self.name, str | Integral, "text")
        if isinstance(self.life, type) or not isinstance(self.life, Life):
            try:
                object.__setattr__(self, "life", as_distribution(self.life))
            except TypeError as error:
                raise TypeError(f"The life of {self.name} cannot be used. {error}") from None
        count = checked_count(f"The count of {self.name}", self.count, 1, MOST_SEGMENTS)
        object.__setattr__(self, "count", count)
        checked_number(f"The cost of {self.name}", self.cost, 0, MOST_MONEY)
        require_kind("maintained", self.maintained, Real | np.bool_, "True or False")
        require_flags(maintained=self.maintained)


def names_of(segment: Segment) -> list[str]:
    """A name for each, numbered if there are several."""
    if segment.count == 1:
        return [segment.name]
    return [f"{segment.name} {number + 1}" for number in range(segment.count)]


def cubic_pieces(life: Life, horizon: float) -> Floats:
    """Rows of first age, last age, and the cubic in the years since the first, lowest power first.

    The cubics are of the cumulative hazard, and pieces are halved until they match it. The last
    piece reaches on without end, so that rounding never takes an age outside.
    """
    new, _ = cumulative_hazard(life, [0.0, horizon])
    if not abs(new) <= 1e-6:
        raise ValueError(
            f"Its reliability at age 0 is {math.exp(-new):.7g}, not 1. Use Truncated(life, low=0)."
        )
    edges = np.linspace(0, horizon, 65)
    if isinstance(life, LifeTable):
        edges = np.append(life.ages[life.ages < horizon], horizon)
    starts, ends, found, rounding = edges[:-1], edges[1:], [], 0.0
    while len(starts):
        if len(starts) > _MOST_PIECES + 2 * len(edges):
            raise ValueError("Its reliability is too rough to follow. Give it as a LifeTable.")
        rounding = _ROUNDING if len(starts) > _MANY_PIECES else rounding
        widths = ends - starts
        ages = np.minimum(starts[:, None] + widths[:, None] * _SHARES, ends[:, None])
        hazards = cumulative_hazard(life, ages.ravel()).reshape(ages.shape) - new
        if not (np.diff(np.exp(-hazards)) <= 1e-12).all():
            raise ValueError("Its reliability rises with age, or is not a probability.")
        cubics, fits = _fitted(hazards, rounding)
        fits |= widths < horizon * np.where(hazards[:, 0] > _REMOTE, _SHORTEST_IF_REMOTE, _SHORTEST)
        found.append(np.column_stack([starts, ends, cubics / widths[:, None] ** range(4)])[fits])
        middles = (starts + ends)[~fits] / 2
        starts, ends = np.append(starts[~fits], middles), np.append(middles, ends[~fits])
    pieces = np.concatenate(found)
    pieces = pieces[pieces[:, 0].argsort()]
    pieces[-1, 1] = math.inf
    return pieces


def _fitted(hazards: Floats, rounding: float) -> tuple[Floats, NDArray[np.bool_]]:
    """Each row's cubic in the share of its piece, and whether it fits.

    A piece in which the life ends is infinite throughout, which fits only if it has ended before.
    """
    ending = np.asarray(np.isinf(hazards).any(axis=1))
    finite = np.where(ending[:, None], 0.0, hazards)
    rises = finite - finite[:, :1]
    cubics = np.linalg.solve(_POWERS[2::2], rises[:, 2::2].T).T
    allowed = _TOLERANCE * finite + _NEGLIGIBLE + rounding * np.exp(np.minimum(finite, _REMOTE))
    fits = (np.abs(cubics @ _POWERS.T - rises) <= allowed).all(axis=1)
    first = np.where(ending, math.inf, hazards[:, 0])
    return np.column_stack([first, cubics]), np.where(ending, np.isinf(hazards[:, 0]), fits)
