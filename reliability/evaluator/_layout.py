"""The arrays and codes through which Python and the kernels talk."""

from typing import NamedTuple

import numpy as np

from reliability._arrays import Floats, Integers, Records
from reliability._compile import inner

#: A defect's values, in order. The growth law's terms follow.
COLUMNS = (
    "diameter",
    "wall",
    "yield_strength",
    "tensile_strength",
    "smys",
    "pressure",
    "model_error",
    "depth",
    "length",
    "depth_ratio",
    "length_rate",
    "rate_by_depth",
    "depth_rate",
)
DIAMETER, WALL, YIELD, TENSILE, SMYS, PRESSURE, MODEL_ERROR = range(7)
DEPTH, LENGTH, DEPTH_RATIO, LENGTH_RATE, RATE_BY_DEPTH, DEPTH_RATE, TERMS = range(7, 14)

#: Failure modes. Ruptures are some of the bursts. A curve holds these three, cumulative, and
#: then the same three for each year alone.
LEAK, BURST, RUPTURE, MODES = range(4)
#: A history's chances in a year: a first failure in each mode, and standing at the year's start.
STANDING, CELLS = MODES, MODES + 1

#: One minus the probabilities of failure says nothing of a survival probability below this.
SPENT = 1e-9
#: A joint that is less likely than this to be standing has no meaningful annual probability.
LEAST_SURVIVAL = 1e-30

CONTINUOUS, YEARLY, YEARLY_BURST_FIRST = range(3)

STATUSES = ("ok", "approximate", "upper-bound", "unconverged")
OK, APPROXIMATE, UPPER_BOUND, UNCONVERGED = range(4)

#: One variable at one defect is ``location + scale * spline(normal score)``.
MARGINAL = np.dtype([("location", "f8"), ("scale", "f8"), ("spline", "i8")])
#: A sparse matrix is an array of these.
ENTRY = np.dtype([("row", "i4"), ("column", "i4"), ("value", "f8")])
#: What is found for one joint in one year. ``governing`` is the likeliest defect of each mode.
YEAR = np.dtype(
    [
        ("probability", "f8", 2 * MODES),
        ("error", "f8", 2 * MODES),
        ("governing", "i4", 2),
        ("histories", "i4"),
        ("status", "i4"),
    ]
)


class Physics(NamedTuple):
    """The limit states. ``burst`` and ``growth`` are addresses of compiled formulas."""

    burst: int
    growth: int
    leak_depth: float
    burst_jump: float
    split_burst: bool
    counting: int
    pulse_rate: float
    regular_pulses: bool


class Scatter(NamedTuple):
    """The normal scores of one defect's n random variables, and how they are correlated.

    Scores at two defects have covariance ``shared``; at one defect, ``within``, which is
    ``shared + own``. The roots make scores from independent normals.

    The pivot is a variable whose shared part sampling never draws, because the burst probability
    given all else is a closed form in it. That part is left out of ``shared`` and its root.
    """

    columns: Integers  # (n,) the place of each score's variable in COLUMNS
    splines: Floats
    within: Records
    shared: Records
    own: Records
    shared_root: Records
    own_root: Records
    whiten: Records  # from a defect's drawn scores to independent standard normals
    whitened_point: Records  # from a point of the search to those
    shared_change: Records  # from a change in those to the change in every defect's scores
    own_change: Records  # and to the further change in its own
    pivot: int  # its place among the scores, or -1
    pivot_weight: float  # the square root of its rho


@inner
def add_product(matrix: Records, vector: Floats, factor: float, total: Floats) -> None:
    """``total += factor * matrix @ vector``."""
    for entry in matrix:
        total[entry["row"]] += factor * entry["value"] * vector[entry["column"]]


@inner
def product(left: Floats, matrix: Records, right: Floats) -> float:
    """``left @ matrix @ right``."""
    total = 0.0
    for entry in matrix:
        total += left[entry["row"]] * entry["value"] * right[entry["column"]]
    return total


@inner
def dot(left: Floats, right: Floats) -> float:
    """``left @ right``; for a few numbers a loop beats BLAS."""
    total = 0.0
    for index in range(len(left)):
        total += left[index] * right[index]
    return total


@inner
def assign(target: Floats, source: Floats, factor: float) -> None:
    """``target[:] = factor * source``, without a temporary array."""
    for index in range(len(target)):
        target[index] = factor * source[index]
