"""Loads that step between levels at random, and the chance that they stay admissible."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cache, reduce
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from reliability._arrays import Floats
from reliability._checks import checked_count, checked_years
from reliability._kinds import require_kind, require_lists

#: The cost of a matrix exponential grows as the cube of this.
_MOST_STATES = 2500
#: Rounding adds an error of about 1e-16 for each step that a load is expected to take.
_MOST_STEPS = 1e7
_MOST_TIMES = 10_000


@dataclass(frozen=True)
class BirthDeathLoad:
    """A load that starts at level 0 and moves a level at a time (Opeyemi 2016, section 4.9).

    A level is any ordered state, such as a band of frost heave. Higher is worse.

    Parameters
    ----------
    births
        The rates a year from level 0 to 1, from 1 to 2, and so on.
    deaths
        The rates a year from level 1 to 0, from 2 to 1, and so on. Without them it only rises.

    Examples
    --------
    >>> BirthDeathLoad([0.5, 0.3, 0.2]).probabilities(4).round(3).tolist()
    [0.135, 0.415, 0.326, 0.124]
    """

    births: Sequence[float]
    deaths: Sequence[float] = ()

    def __post_init__(self) -> None:
        births, deaths = np.asarray(self.births, float), np.asarray(self.deaths, float)
        if births.ndim != 1 or not 0 < len(births) < _MOST_STATES:
            raise ValueError(f"births must list a rate for each of 1 to {_MOST_STATES - 1} steps.")
        deaths = deaths if deaths.size else np.zeros_like(births)
        if deaths.shape != births.shape:
            raise ValueError(f"deaths must list {len(births)} rates, as births does, or none.")
        if not all(0 <= rate < math.inf for rate in (*births, *deaths)):
            raise ValueError("Each rate must be finite, and 0 or more.")
        object.__setattr__(self, "births", tuple(births.tolist()))
        object.__setattr__(self, "deaths", tuple(deaths.tolist()))

    @classmethod
    def from_burst_pressure(
        cls, *, initial: float, final: float, operating: float, years: float, levels: int
    ) -> Self:
        """A burst pressure that falls from ``initial`` to ``final`` MPa in so many years.

        It falls through equal bands, and the top level is a burst pressure below the operating
        one (Opeyemi 2016, eqs. 4.91 to 4.95). The scatter comes from the number of ``levels``
        alone, not from the pipe, so the chance of that level is no probability of burst.
        """
        if not (0 < operating < initial < math.inf and 0 <= final <= initial):
            raise ValueError("Pressures need 0 < operating < initial, and final from 0 to initial.")
        if not 0 < years < math.inf:
            raise ValueError(f"years must be finite and above 0, not {years}.")
        levels = checked_count("levels", levels, 2, _MOST_STATES)
        band = (initial - operating) / (levels - 1)
        return cls([(initial - final) / band / years] * (levels - 1))

    @property
    def levels(self) -> int:
        """How many levels there are, with level 0."""
        return len(self.births) + 1

    def probabilities(self, years: ArrayLike) -> Floats:
        """The chance of being at each level, along a last axis (Opeyemi 2016, eq. 4.88)."""
        return _occupancy(_generator(self), checked_years(years))


@dataclass(frozen=True, eq=False)
class LoadReliability:
    """The chance that the loads have never left the admissible region, by each of the ``years``.

    Attributes
    ----------
    exact
        From the joint chain (Opeyemi 2016, eq. 3.25).
    lower, upper
        Bounds at all times: the source's R3 and R2 (eqs. 3.34 and 3.33).
    approximate
        The source's R1 (eq. 3.32). It is closer than ``lower``, but a bound only up to some time.
    """

    years: Floats
    exact: Floats
    lower: Floats
    approximate: Floats
    upper: Floats

    def to_frame(self) -> pd.DataFrame:
        """A row for each time."""
        return pd.DataFrame({name: np.ravel(column) for name, column in asdict(self).items()})


def load_reliability(
    loads: Sequence[BirthDeathLoad], admissible: ArrayLike, years: ArrayLike
) -> LoadReliability:
    """The reliability under independent loads (Opeyemi 2016, sections 3.4, 3.5 and 6.5).

    Parameters
    ----------
    admissible
        True for each combination of levels that the structure bears, with an axis for each load.
        Whatever bears a load must bear less of it.

    Examples
    --------
    >>> loads = [BirthDeathLoad([0.5] * 4, [1.0] * 4), BirthDeathLoad([0.3] * 4, [0.8] * 4)]
    >>> admissible = np.add.outer(range(5), range(5)) < 4
    >>> round(float(load_reliability(loads, admissible, 5).exact), 4)
    0.8423
    """
    safe, times = _checked_region(loads, admissible), checked_years(years)
    if not safe.any():
        return LoadReliability(times, *np.zeros((4, *times.shape)))
    generators, states = [_generator(load) for load in loads], np.argwhere(safe)

    @cache
    def below(axis: int, ceiling: int) -> Floats:
        """The chance that a load is at each level, and has never reached the ceiling."""
        return _occupancy(generators[axis][:ceiling, :ceiling], times)

    def peak(axis: int, level: int) -> Floats:
        """The chance that this is the highest level a load has reached."""
        return np.asarray(below(axis, level + 1).sum(-1) - below(axis, level).sum(-1))

    # For each load and state, the first level that fails while the other loads stay put.
    ceilings = [np.broadcast_to(safe.sum(a, keepdims=True), safe.shape) for a in range(safe.ndim)]
    lower, approximate, upper = np.zeros((3, *times.shape))
    for state in map(tuple, states):
        each = list(enumerate(state))
        lower += reduce(np.multiply, (peak(a, level) for a, level in each))
        approximate += reduce(np.multiply, (below(a, ceilings[a][state])[..., n] for a, n in each))
        upper += reduce(np.multiply, (below(a, ceilings[a].max())[..., n] for a, n in each))
    exact = _occupancy(_joint_generator(generators, states), times).sum(-1)
    return LoadReliability(times, *np.clip([exact, lower, approximate, upper], 0, 1))


def _checked_region(loads: Sequence[BirthDeathLoad], admissible: ArrayLike) -> NDArray[np.bool_]:
    require_lists(loads=loads)
    for load in loads:
        require_kind("Each of the loads", load, BirthDeathLoad, "a BirthDeathLoad")
    safe, shape = np.asarray(admissible), tuple(load.levels for load in loads)
    if not shape or safe.dtype != bool or safe.shape != shape:
        raise ValueError(
            f"admissible must be True or False for each level of one load or more, in the shape "
            f"{shape}, not {safe.dtype} in the shape {safe.shape}."
        )
    if any((np.diff(safe.astype(int), axis=axis) > 0).any() for axis in range(safe.ndim)):
        raise ValueError(
            "admissible bears a load but not less of it. Order each load's levels from the "
            "mildest to the worst, and mark the safe ones True."
        )
    if safe.all():
        raise ValueError("Every level is admissible, so none can fail. Add levels until one does.")
    if safe.sum() > _MOST_STATES:
        raise ValueError(f"More than {_MOST_STATES} states are admissible. Use fewer levels.")
    return safe


def _generator(load: BirthDeathLoad) -> Floats:
    moves = np.diag(load.births, 1) + np.diag(load.deaths, -1)
    return np.asarray(moves - np.diag(moves.sum(axis=1)))


def _joint_generator(generators: Sequence[Floats], states: NDArray[np.intp]) -> Floats:
    """The rates among these states, where one load moves at a time. What leaves is lost."""
    differs = states[:, None] != states
    changes = differs.sum(axis=-1)
    joint = np.zeros(changes.shape)
    for axis, (generator, levels) in enumerate(zip(generators, states.T, strict=True)):
        others_stay = changes == differs[..., axis]
        joint += generator[np.ix_(levels, levels)] * others_stay
    return joint


def _occupancy(generator: Floats, years: Floats) -> Floats:
    """The chance of each state, from a start in the first."""
    from scipy import linalg  # slow to import

    if np.abs(generator).max(initial=0) * years.max(initial=0) > _MOST_STEPS:
        raise ValueError("The rates are too high to follow for so long. Are they rates a year?")
    if years.size > _MOST_TIMES:
        raise ValueError(f"There are {years.size:,} years. Ask for at most {_MOST_TIMES:,}.")
    chances = np.zeros((*years.shape, len(generator)))
    for at in np.ndindex(years.shape) if len(generator) else ():
        chances[at] = linalg.expm(generator * years[at])[0]
    return np.clip(chances, 0, 1)
