"""The chance that an inspection leaves a flaw as it is."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reliability._arrays import Floats, Records
from reliability._compile import inner, kernel
from reliability.evaluator.histories._part import Practice
from reliability.methods._normal import quick_normal_cdf
from reliability.models import Sizing
from reliability.models._inspection import chance_missed
from reliability.variables._variable import millimetres

#: A tool and a criterion in mm. A flaw is repaired from a reading of ``limit``, or below a safety
#: ``factor``, which is ``measured`` from the readings or else the true one.
PRACTICE = np.dtype(
    [
        (name, "f8")
        for name in (
            *("detection", "threshold", "best_detection", "depth_sd", "depth_offset"),
            *("depth_slope", "length_sd", "length_offset", "length_slope"),
            *("limit", "factor", "measured"),
        )
    ]
)
#: Smaller chances count as 0, since their products would slow the processor and mean nothing.
_NEGLIGIBLE = 1e-14


def tabulate_practices(practices: Sequence[Practice], wall: float | None) -> Records:
    """A PRACTICE record for each, at this nominal wall."""
    amount = partial(millimetres, wall=wall)
    rows = []
    for tool, criterion in practices:
        row = [tool.detection, amount(tool.threshold), tool.best_detection]
        for sizing in (tool.depth or Sizing(), tool.length or Sizing()):
            row += [amount(sizing.sd), amount(sizing.offset), sizing.slope]
        without_depth = -math.inf if criterion.factor is None else math.inf
        row.append(without_depth if criterion.depth is None else amount(criterion.depth))
        rows.append((*row, criterion.factor or 0.0, bool(tool.depth or tool.length)))
    return np.array(rows, PRACTICE)


@inner
def chance_spared(practice: Any, size: float, limit: float) -> float:
    """That a flaw is missed, or reads less than ``limit``."""
    if size <= practice["threshold"] or limit == math.inf:
        return 1.0
    margin = limit - practice["depth_offset"] - practice["depth_slope"] * size
    if practice["depth_sd"] > 0:
        under = min(quick_normal_cdf(margin / practice["depth_sd"]), 1.0)
    else:
        under = 1.0 if margin > 0 else 0.0
    if under == 1:
        return 1.0
    excess = size - practice["threshold"]
    missed = chance_missed(excess, practice["detection"], practice["best_detection"])
    spared = missed + (1 - missed) * under
    return float(spared if spared > _NEGLIGIBLE else 0.0)


@kernel
def write_spared(
    practices: Records, sizes: Floats, safety: Floats, spared: NDArray[np.float32]
) -> None:
    """Write (flaws, practices) chances, for flaws of these sizes and true safety factors."""
    for flaw in range(len(sizes)):
        for number, practice in enumerate(practices):
            limit = -math.inf if safety[flaw] < practice["factor"] else practice["limit"]
            spared[flaw, number] = chance_spared(practice, sizes[flaw], limit)
