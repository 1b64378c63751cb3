"""The partial safety factors of DNV-RP-F101."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real

from reliability._kinds import require_numbers
from reliability.models import BURST_MODELS
from reliability.models._burst import burst_pressure


@dataclass(frozen=True, kw_only=True)
class PartialFactors:
    """The factors of Opeyemi (2016), eqs. 5.1 to 5.3. Take them from the standard that you follow.

    Parameters
    ----------
    model_factor
        gamma_m, which lowers the pressure.
    depth_factor
        gamma_d, which raises the depth.
    fractile_factor
        epsilon_d: how many standard deviations are added to the measured depth.
    relative_depth_sd
        The standard deviation of the measured depth, as a share of the wall.
    depth_rate_sd
        The standard deviation of the corrosion rate, in mm a year.
    """

    model_factor: float
    depth_factor: float
    fractile_factor: float
    relative_depth_sd: float
    depth_rate_sd: float

    def __post_init__(self) -> None:
        require_numbers(**{name: v for name, v in vars(self).items() if isinstance(v, bool)})
        for name, value in vars(self).items():
            if not (isinstance(value, Real) and 0 <= float(value) < math.inf):
                raise ValueError(f"{name} must be a finite number, 0 or more, not {value!r}.")
        if not 0 < self.model_factor <= 1 <= self.depth_factor:
            raise ValueError(
                f"A model_factor of {self.model_factor} and a depth_factor of {self.depth_factor} "
                "are not safety factors. Give the first above 0 and at most 1, and the second "
                "at least 1."
            )
        if self.relative_depth_sd >= 1:
            raise ValueError(
                f"A relative_depth_sd of {self.relative_depth_sd} is the whole wall or more. "
                "Give a share of the wall, such as 0.08 for 8 %."
            )


def factored_pressure(
    factors: PartialFactors, pipe: Mapping[str, float], depth: float, length: float, years: int
) -> float:
    """The allowed pressure in MPa, for sizes in mm that are forecast so many years ahead."""
    sd = math.hypot(factors.relative_depth_sd * pipe["wall"], years * factors.depth_rate_sd)
    factored = factors.depth_factor * (depth + factors.fractile_factor * sd)
    capacity = burst_pressure(BURST_MODELS["dnv"], {**pipe, "depth": factored, "length": length})
    return factors.model_factor * float(capacity)
