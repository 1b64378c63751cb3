"""What an inspection sees, and what it has repaired."""

import math
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike

from reliability._arrays import Floats
from reliability._compile import inner, kernel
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
    number = size.share if isinstance(size, WallShare) else size
    if not (math.isfinite(number) and number >= least):
        raise ValueError(f"{name} must be a finite size, {least:g} or more, not {size}.")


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
        if not 0 < self.slope < math.inf:
            raise ValueError(f"slope must be above 0, not {self.slope}.")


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

    def __str__(self) -> str:
        limits = [] if self.factor is None else [f"safety factor under {self.factor:g}"]
        if isinstance(self.depth, WallShare):
            limits.append(f"depth from {100 * self.depth.share:g} % of the wall")
        elif self.depth is not None:
            limits.append(f"depth from {self.depth:g} mm")
        return " or ".join(limits) or "any flaw found"
