"""Checks that an input, be it a number, a distribution or imprecise, is of a believable size."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

from reliability._arrays import Floats
from reliability.variables import Box, as_distribution

#: Of a pipe: wide enough for any real one, and narrow enough to catch inches, metres and psi.
PIPE_RANGES = {
    "diameter": (50, 5000, "mm"),
    "wall": (1, 200, "mm"),
    "yield_strength": (50, 2000, "MPa"),
    "tensile_strength": (50, 2000, "MPa"),
    "pressure": (0, 200, "MPa"),
}


def require_pipe(values: Mapping[str, Any]) -> None:
    """Raise a ValueError unless each size, strength or pressure among the values is plausible."""
    for name, limits in PIPE_RANGES.items():
        if name in values:
            require_between(name, values[name], *limits)


def quantiles(variable: Any, probability: float = 0.5) -> Floats:
    """A variable's quantile; of an imprecise one, that at each end of its range."""
    box = Box.of({"variable": variable})
    ends = (box.at(point)["variable"] for point in box.ends())
    return np.array(
        [e if isinstance(e, Real) else as_distribution(e).quantile(probability) for e in ends],
        float,
    )


def require_between(name: str, variable: Any, low: float, high: float, unit: str) -> None:
    """Raise a ValueError unless the median is in range. The tails may go anywhere."""
    for median in quantiles(variable):
        if not low <= median <= high:
            raise ValueError(
                f"{name} must be from {low:g} to {f'{high:g} {unit}'.strip()}, not {median:g}. "
                "Check its unit."
            )
