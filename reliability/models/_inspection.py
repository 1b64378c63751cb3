"""What an inspection sees, and what it has repaired."""

import math
from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike

from reliability._arrays import Floats
from reliability._compile import inner, kernel
from reliability._doubts import Doubt, report
from reliability._kinds import require_kind, require_numbers
from reliability.variables import WallShare
from reliability.variables._variable import millimetres


@inner
def chance_missed(excess: float, detection: float, best_detection: float) -> float:
    """That a tool misses a flaw which is so many mm over its threshold."""
    if excess <= 0:
        return 1.0
    return 1 - best_detection + best_detection * math.exp(-detection * excess)


@kernel
def _chances_missed(excesses: Floats, detection: float, best_detection: float) -> Floats:
    return np.array([chance_missed(excess, detection, best_detection) for excess in excesses])


def _require_size(name: str, size: float | WallShare, least: float = 0.0) -> None:
    require_numbers(**{name: size})
    number = size.share if isinstance(size, WallShare) else size
    if not (math.isfinite(number) and number >= least):
        raise ValueError(f"{name} must be a finite size, {least:g} or more, not {size}.")


def _past_the_wall(**depths: float | WallShare | None) -> Iterator[Doubt]:
    for name, depth in depths.items():
        if isinstance(depth, WallShare) and abs(depth.share) > 1:
            cause = f"The {name} is {depth.share:g} times the wall"
            yield Doubt(name, cause, "Give a share: WallShare(0.1) is 10 % of the wall.", True)


@dataclass(frozen=True)
class Sizing:
    """A reading is ``offset + slope * size`` and a normal error (Pesinis 2018, eq. 3.15).

    ``sd`` and ``offset`` are in mm, or shares of the nominal wall.
    """

    sd: float | WallShare = 0.0
    _: KW_ONLY
    offset: float | WallShare = 0.0
    slope: float = 1.0

    def __post_init__(self) -> None:
        _require_size("sd", self.sd)
        _require_size("offset", self.offset, -math.inf)
        require_numbers(slope=self.slope)
        if not 0 < self.slope < math.inf:
            raise ValueError(f"slope must be above 0, not {self.slope}.")


def depth_sizing_doubts(sizing: Sizing, wall: float = math.inf) -> Iterator[Doubt]:
    """Of how a tool reads depth, in a wall of so many mm if that is known."""
    yield from _past_the_wall(sd=sizing.sd, offset=sizing.offset)
    if not isinstance(sizing.sd, WallShare) and sizing.sd > wall / 2:
        cause = f"The sizing's sd of {sizing.sd:g} mm is over half the wall of {wall:g} mm"
        remedy = "Give it in mm, or as a share: WallShare(0.078) is 7.8 % of the wall."
        yield Doubt("sd", cause, remedy, sizing.sd > wall)
    if sizing.slope > 10:
        cause = f"The sizing's slope is {sizing.slope:g}"
        yield Doubt("slope", cause, "It is 1 for a tool without bias, not 100.", True)


@dataclass(frozen=True, kw_only=True)
class Tool:
    """An inspection tool. Its findings at different times are independent.

    It detects a flaw of some size with the probability
    ``best_detection * (1 - exp(-detection * (size - threshold)))``
    (Opeyemi 2016, eqs. 5.11 and 7.1; Pesinis 2018, eq. 5.5).

    Parameters
    ----------
    detection
        Per mm. By default every flaw over the threshold is found.
    depth, length
        How it reads each size. With neither, it reveals the true sizes and the true safety factor.
    """

    detection: float = math.inf
    threshold: float | WallShare = 0.0
    best_detection: float = 1.0
    depth: Sizing | None = None
    length: Sizing | None = None
    name: str = ""

    def __post_init__(self) -> None:
        _require_size("threshold", self.threshold)
        require_numbers(detection=self.detection, best_detection=self.best_detection)
        for name in ("depth", "length"):
            require_kind(name, getattr(self, name), Sizing | None, "a Sizing, such as Sizing(sd=1)")
        report(_past_the_wall(threshold=self.threshold))
        report(depth_sizing_doubts(self.depth or Sizing()))
        if not (self.detection > 0 and 0 < self.best_detection <= 1):
            raise ValueError("detection must be above 0, and best_detection above 0 and at most 1.")

    def missed(self, sizes: ArrayLike, wall: float | None = None) -> Floats:
        """The chance of missing a flaw of each size in mm. A share of the wall needs ``wall``."""
        excesses = np.asarray(sizes, float) - millimetres(self.threshold, wall)
        chances = _chances_missed(
            excesses.ravel(), float(self.detection), float(self.best_detection)
        )
        return chances.reshape(excesses.shape)


@dataclass(frozen=True, kw_only=True)
class RepairCriterion:
    """When a flaw that was found is repaired at once. With neither limit, it always is.

    Parameters
    ----------
    factor
        If burst pressure over nominal pressure is below this (Opeyemi 2016, eq. 5.8). A tool with
        sizing errors takes the burst pressure of its readings in the nominal pipe.
    depth
        If it reads this deep or deeper, in mm or as a share of the wall (Pesinis 2018, eq. 3.13).
    """

    factor: float | None = None
    depth: float | WallShare | None = None

    def __post_init__(self) -> None:
        _require_size("factor", self.factor or 0.0)
        _require_size("depth", self.depth or 0.0)
        report(_past_the_wall(depth=self.depth))
        if self.factor and not 1 <= self.factor <= 10:
            cause = f"A repair factor is usually from 1 to 10, not {self.factor:g}"
            report([Doubt("factor", cause, "It is burst pressure over operating pressure.")])

    def __str__(self) -> str:
        limits = [] if self.factor is None else [f"safety factor under {self.factor:g}"]
        if isinstance(self.depth, WallShare):
            limits.append(f"depth from {100 * self.depth.share:g} % of the wall")
        elif self.depth is not None:
            limits.append(f"depth from {self.depth:g} mm")
        return " or ".join(limits) or "any flaw found"
