"""The sizes that a new defect reaches, history by history."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from reliability._arrays import Floats
from reliability.evaluator import Settings
from reliability.evaluator._forecast import grow
from reliability.evaluator._joints import nominal_rows
from reliability.evaluator._layout import MODEL_ERROR
from reliability.evaluator._program import Program
from reliability.lives._corrosion import newborn
from reliability.models import CorrosionModel, NewDefects
from reliability.variables._splines import PIECES, REACH

_HISTORIES, _AT_ONCE = 2**15, 2**11


class Sizes(NamedTuple):
    """Histories of one defect, in mm. Depths are not cut off at the wall."""

    depth: Floats  # (histories, ages)
    length: Floats  # likewise
    model_error: Floats  # (histories,)


def sample_sizes(
    model: CorrosionModel, new_defects: NewDefects, pipe: Mapping[str, float], ages: ArrayLike
) -> Sizes:
    """A new defect at these ages in years, over a fixed set of scrambled Sobol points.

    Their mean is not the size at the variables' means, since growth is not linear in its exponent.
    """
    from scipy.stats import qmc  # slow to import

    times = np.array(ages, float, ndmin=1)
    defect, model = newborn(model, new_defects, pipe)
    program = Program(model, Settings(horizon=int(np.ceil(times.max(initial=1))), method="mc"))
    nominals = nominal_rows(defect, program.nominal_names).T
    scatter, stages = program.tabulate(dict(zip(program.nominal_names, nominals, strict=True)))
    marginals, count = stages[0, 0], len(scatter.columns)
    within = np.eye(count)
    for row, column, correlation in scatter.within.tolist():
        within[row, column] = correlation
    root = np.linalg.cholesky(within + 1e-10 * np.eye(count))

    knots, points = np.linspace(-REACH, REACH, PIECES, endpoint=False), qmc.Sobol(count, rng=1)
    shape = (_HISTORIES, len(times))
    sizes = Sizes(np.empty(shape), np.empty(shape), np.empty(_HISTORIES))
    for first in range(0, _HISTORIES, _AT_ONCE):
        scores = root @ special.ndtri(points.random(_AT_ONCE).clip(1e-12)).T
        values = np.tile(marginals["location"], (_AT_ONCE, 1))
        for column, score in zip(scatter.columns, scores, strict=True):
            spline = scatter.splines[marginals["spline"][column], 0]
            values[:, column] += marginals["scale"][column] * np.interp(score, knots, spline)
        some = slice(first, first + _AT_ONCE)
        grow(program.physics(), values, times, sizes.depth[some], sizes.length[some])
        sizes.model_error[some] = values[:, MODEL_ERROR]
    return sizes
