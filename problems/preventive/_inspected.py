"""Renewal of a segment when inspections find its average defect too large."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from problems._checks import checked_number
from problems.inspection._policy import MOST_IN_A_POLICY
from problems.preventive._model import PreventiveModel
from problems.preventive._plan import Plan
from problems.preventive._segments import Segment
from reliability import (
    CorrosionModel,
    Life,
    NewDefects,
    RepairCriterion,
    Sizing,
    Tool,
    WallShare,
)
from reliability._arrays import Floats
from reliability._kinds import require_kind
from reliability.evaluator import LONGEST_HORIZON
from reliability.lives import sample_sizes
from reliability.variables import millimetres

_PESINIS = RepairCriterion(factor=1.39, depth=WallShare(0.5))


@dataclass(frozen=True, eq=False)
class AveragedRepairs:
    """When a segment is repaired.

    Attributes
    ----------
    inspections
        A row for each, were nothing repaired: the ``time``, the first defect's mean measured
        ``depth`` and ``length`` in mm, its ``burst`` pressure in MPa, and if a repair is ``due``.
    times
        Of the repairs before the horizon, in years.
    """

    inspections: pd.DataFrame = field(repr=False)
    times: Floats
    horizon: float

    def plan(self, life: Life, *, action_cost: float = 1.0, discount_rate: float = 0.0) -> Plan:
        """The repairs of a segment with this life, each at this cost.

        Its ``conditional`` and ``overall`` curves are Pesinis (2018), eqs. 3.16 and 3.17.
        """
        segments = [Segment("Segment", life)]
        model = PreventiveModel(
            segments, self.horizon, action_cost=action_cost, discount_rate=discount_rate
        )
        return model.price((time, "Segment") for time in self.times)


def averaged_repairs(
    model: CorrosionModel,
    new_defects: NewDefects,
    pipe: Mapping[str, float],
    *,
    interval: float,
    horizon: float,
    first_birth: float | None = None,
    criterion: RepairCriterion = _PESINIS,
    tool: Tool | None = None,
) -> AveragedRepairs:
    """The inspection-and-repair policy of Pesinis (2018), section 3.3.

    The whole segment is renewed at the first inspection that finds a defect to meet the
    ``criterion`` (eq. 3.13). As in the source, the rule sees each defect's sizes averaged over all
    histories. The oldest defect therefore decides, and the tool's scatter and missed defects play
    no part.

    Parameters
    ----------
    pipe
        Nominal values, as for ``corrosion_life``. The burst pressure has the mean model error.
    interval, horizon
        Years between inspections, and in all: up to 1,000 inspections in up to 200 years.
    first_birth
        The segment's age in years when its first defect starts; by default the mean for
        ``new_defects``.
    criterion
        By default the source's: half the wall deep, or a safety factor under 1.39.
    tool
        Only the offsets and slopes of its readings count (eq. 3.15). By default it reads true.
    """
    require_kind("new_defects", new_defects, NewDefects, "NewDefects")
    if first_birth is None:
        power = new_defects.exponent + 1
        first_birth = math.gamma(1 + 1 / power) * (power / new_defects.rate) ** (1 / power)
    checked_number("first_birth", first_birth)
    checked_number("horizon", horizon, 0, LONGEST_HORIZON, "It is in years.")
    if not 0 < checked_number("interval", interval) < horizon:
        raise ValueError(f"interval is {interval:g}. Give years above 0, and within the horizon.")
    if horizon / interval > MOST_IN_A_POLICY:
        raise ValueError(
            f"That makes over {MOST_IN_A_POLICY:,} inspections. Lengthen the interval."
        )
    tool = Tool() if tool is None else tool
    require_kind("criterion", criterion, RepairCriterion, "a RepairCriterion")
    require_kind("tool", tool, Tool, "a Tool")
    require_kind("pipe", pipe, Mapping | pd.Series, "a dict of its nominal values, by name")
    wall = pipe["wall"]
    times = interval * np.arange(1.0, math.ceil(horizon / interval - 1e-9))
    sizes = sample_sizes(model, new_defects, pipe, np.maximum(times - first_birth, 0))
    depth = _mean_reading(tool.depth, sizes.depth, wall)
    length = _mean_reading(tool.length, sizes.length, wall)
    burst = sizes.model_error.mean() * model.burst.pressure(
        diameter=pipe["diameter"],
        wall=wall,
        depth=depth,
        length=length,
        yield_strength=pipe.get("yield_strength"),
        tensile_strength=pipe.get("tensile_strength"),
    )
    due = np.full(len(times), criterion.depth is None and criterion.factor is None)
    if criterion.depth is not None:
        due |= depth >= millimetres(criterion.depth, wall)
    if criterion.factor is not None:
        due |= burst < criterion.factor * pipe["pressure"]
    due &= times > first_birth
    table = pd.DataFrame(
        {"time": times, "depth": depth, "length": length, "burst": burst, "due": due}
    )
    first = int(due.argmax())
    return AveragedRepairs(table, times[first :: first + 1] if due.any() else times[:0], horizon)


def _mean_reading(sizing: Sizing | None, sizes: Floats, wall: float) -> Floats:
    sizing = sizing or Sizing()
    return np.asarray(millimetres(sizing.offset, wall) + sizing.slope * sizes.mean(axis=0))
