"""Whether an inspection policy lies at an end of what was searched."""

import math
from typing import NamedTuple

from problems._advice import RangeEnd
from problems.inspection._model import InspectionModel
from problems.inspection._policy import InspectionPolicy
from problems.inspection._problem import MOST_INSPECTIONS
from reliability import RepairCriterion, WallShare

#: Fewer values of a repair limit are alternatives, and no range.
_LEAST_IN_A_RANGE = 3


class _Kind(NamedTuple):
    """A repair limit, and the values past which its range cannot be widened."""

    name: str
    unit: str
    least: float
    most: float


_FACTOR = _Kind("the repair factor", "", 1, 10)
_DEPTH = _Kind("the repair depth", " mm", 0, math.inf)
_SHARE = _Kind("the repair depth", " % of the wall", 0, 100)


def range_ends(
    model: InspectionModel, policy: InspectionPolicy, count: tuple[int, int]
) -> tuple[RangeEnd, ...]:
    """Of the number of inspections, and of the criteria's factors and depths."""
    if not policy.times:
        return ()
    ends, (least, most) = [], count
    if least < len(policy.times) == most < MOST_INSPECTIONS:
        ends.append(RangeEnd("count", "upper", str(most)))
    # Below one inspection lies doing nothing, with which every policy is compared.
    elif 1 < len(policy.times) == least < most:
        ends.append(RangeEnd("count", "lower", str(least)))
    chosen = _limits(model.criteria[policy.criterion])
    offered = [_limits(criterion) for criterion in model.criteria]
    for kind, own in chosen.items():
        values = sorted({limits[kind] for limits in offered if kind in limits})
        if len(values) >= _LEAST_IN_A_RANGE:
            if own == values[-1] < kind.most:
                ends.append(RangeEnd(kind.name, "upper", f"{own:g}{kind.unit}"))
            elif own == values[0] > kind.least:
                ends.append(RangeEnd(kind.name, "lower", f"{own:g}{kind.unit}"))
    return tuple(ends)


def _limits(criterion: RepairCriterion) -> dict[_Kind, float]:
    limits = {} if criterion.factor is None else {_FACTOR: criterion.factor}
    if isinstance(criterion.depth, WallShare):
        limits[_SHARE] = 100 * criterion.depth.share
    elif criterion.depth is not None:
        limits[_DEPTH] = criterion.depth
    return limits
