"""The sizes that defects reach if every variable of their growth takes its mean."""

import numpy as np
import pandas as pd

from reliability._arrays import Floats
from reliability._compile import kernel
from reliability.evaluator._joints import nominal_rows
from reliability.evaluator._layout import DEPTH, DEPTH_RATE, LENGTH, RATE_BY_DEPTH, Physics
from reliability.evaluator._margins import depth_at, length_at
from reliability.evaluator._program import Program
from reliability.evaluator._settings import Settings
from reliability.models import CorrosionModel
from reliability.variables._splines import PIECES, REACH

_DEFECTS_AT_ONCE = 5000


@kernel
def grow(physics: Physics, values: Floats, years: Floats, depths: Floats, lengths: Floats) -> None:
    """Write (defects, years) sizes in mm, from a row of values for each defect."""
    for defect in range(len(values)):
        for column, year in enumerate(years):
            depths[defect, column] = depth_at(physics, values[defect], year)
            lengths[defect, column] = length_at(values[defect], year)


def mean_growth(
    defects: pd.DataFrame, model: CorrosionModel, horizon: int
) -> tuple[Floats, Floats]:
    """Depths and lengths in mm, by defect and year from 0, starting from the reported ones."""
    program = Program(model, Settings(horizon=horizon, method="mc"))
    rows = nominal_rows(defects, program.nominal_names)
    program.check_size(np.ones(len(rows), np.int64))  # each defect grows by itself
    density = np.exp(-(np.linspace(-REACH, REACH, PIECES, endpoint=False) ** 2) / 2)
    depths, lengths = np.empty((2, len(rows), horizon + 1))
    for first in range(0, len(rows), _DEFECTS_AT_ONCE):
        some = slice(first, first + _DEFECTS_AT_ONCE)
        nominals = dict(zip(program.nominal_names, rows[some].T, strict=True))
        scatter, (marginals,) = program.tabulate(nominals)
        means = np.append(scatter.splines[:, 0] @ density / density.sum(), 0.0)
        values = marginals["location"] + marginals["scale"] * means[marginals["spline"]]
        values[:, DEPTH_RATE] += values[:, RATE_BY_DEPTH] * values[:, DEPTH]
        values[:, RATE_BY_DEPTH] = 0.0
        values[:, DEPTH], values[:, LENGTH] = nominals["depth"], nominals["length"]
        grow(program.physics(), values, np.arange(horizon + 1.0), depths[some], lengths[some])
    return depths, lengths
