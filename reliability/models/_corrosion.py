"""Everything that is assumed about a corroding joint."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from reliability._arrays import Floats
from reliability._doubts import report
from reliability._kinds import require_flags, require_kind, require_numbers
from reliability.models._burst import BURST_MODELS, BurstModel, burst_pressure, size_doubts
from reliability.models._growth import Growth, LinearGrowth
from reliability.models._pressure import PressurePulses
from reliability.variables import Variable
from reliability.variables._imprecise import checked_at_ends

PIPE_VARIABLES = (
    "diameter",
    "wall",
    "yield_strength",
    "tensile_strength",
    "pressure",
    "model_error",
)
DEFECT_VARIABLES = ("depth", "length", "depth_ratio", "length_rate", "depth_rate")
#: The values of those that have no nominal one, where a model leaves them out.
LEFT_OUT = {"model_error": 1.0, "depth_ratio": 1.0, "length_rate": 0.0}


@dataclass(frozen=True)
class CorrosionModel:
    """The physics and the scatter of a corroding joint (Gong 2017, eqs. 4.1 and 4.2).

    A defect leaks when its depth reaches ``leak_depth`` times the wall, and bursts when
    ``model_error`` times its burst pressure falls to the pressure. Length grows linearly.

    Parameters
    ----------
    variables
        By name. ``depth_rate`` is required. Left out, ``model_error`` and ``depth_ratio`` are 1,
        ``length_rate`` is 0, and the others stay at their nominal values.
    burst
        A model; or ``OneOf`` several, where it is in doubt.
    correlations
        Normal-space correlation between two variables at one defect, by pair of names.
    pressure_pulses
        None for a pressure that is uncertain but constant in time.
    split_burst
        Whether to tell ruptures from large leaks (Al-Amin 2012, section 4.5).
    """

    variables: Mapping[str, Variable]
    burst: BurstModel = BURST_MODELS["modified-b31g"]
    growth: Growth = field(default_factory=LinearGrowth)
    _: KW_ONLY
    leak_depth: float = 0.8
    correlations: Mapping[tuple[str, str], float] = field(default_factory=dict)
    pressure_pulses: PressurePulses | None = None
    split_burst: bool = False

    def __post_init__(self) -> None:
        if checked_at_ends(self):
            return
        require_kind("variables", self.variables, Mapping, "a mapping from names to Variables")
        require_kind("burst", self.burst, BurstModel, 'a BurstModel, such as BURST_MODELS["dnv"]')
        require_kind("growth", self.growth, Growth, "a growth law, such as LinearGrowth()")
        require_kind("correlations", self.correlations, Mapping, "a mapping from pairs of names")
        pulses = self.pressure_pulses or None
        require_kind("pressure_pulses", pulses, PressurePulses | None, "PressurePulses or None")
        require_numbers(leak_depth=self.leak_depth)
        require_flags(split_burst=self.split_burst)
        for pair, correlation in self.correlations.items():
            require_kind("The key of a correlation", pair, tuple | frozenset, "a pair of names")
            require_numbers(correlation=correlation)
        known = PIPE_VARIABLES + DEFECT_VARIABLES
        for name, variable in self.variables.items():
            if name not in known:
                raise ValueError(f"'{name}' is not a variable. Choose from: {', '.join(known)}.")
            if not isinstance(variable, Variable):
                raise TypeError(f"'{name}' must be a Variable, not {variable!r}.")
        if "depth_rate" not in self.variables:
            raise ValueError("The variables need a depth_rate.")
        if not 0 < self.leak_depth <= 1:
            raise ValueError(
                f"leak_depth must be above 0 and at most 1, not {self.leak_depth}. "
                "It is a share of the wall: write 80 % as 0.8."
            )

    @property
    def strengths(self) -> tuple[str, ...]:
        """The strengths of the pipe that must be known."""
        return ("yield_strength", "tensile_strength") if self.split_burst else self.burst.strengths

    def nominal_burst(self, pipe: Any, depth: ArrayLike, length: ArrayLike) -> Floats:
        """Burst pressure in MPa at peak depths and lengths in mm, for a table of nominal pipes."""
        peak_over_average = 1.0
        if self.burst.average_depth and (ratio := self.variables.get("depth_ratio")):
            # A ratio's nominal value is 1, so its bias is its mean.
            mean = ratio.bias if ratio.mean is None else ratio.mean
            peak_over_average = max(float(mean), 1.0) if isinstance(mean, Real) else 1.0
        nominal = {name: pipe[name] for name in ("diameter", "wall", *self.burst.strengths)}
        average = np.asarray(depth, float) / peak_over_average
        # A forecast may pass the wall, so only the pipe is checked.
        report(size_doubts(nominal))
        return burst_pressure(self.burst, {**nominal, "depth": average, "length": length})
