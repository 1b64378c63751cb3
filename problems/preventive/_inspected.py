"""Renewal of a segment when inspections find its average defect too large."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from problems.preventive._model import PreventiveModel
from problems.preventive._plan import Plan
from problems.preventive._segments import Segment
from reliability import CorrosionModel, Life, NewDefects
from reliability._arrays import Floats
from reliability.lives import sample_sizes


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

    def plan(self, life: Life, *, cost: float = 1.0, discount_rate: float = 0.0) -> Plan:
        """The repairs of a segment with this life, each at this cost.

        Its ``conditional`` and ``overall`` curves are Pesinis (2018), eqs. 3.16 and 3.17.
        """
        segments = [Segment("Segment", life)]
        model = PreventiveModel(
            segments, self.horizon, action_cost=cost, discount_rate=discount_rate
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
    depth_limit: float = 0.5,
    safety_factor: float = 1.39,
    depth_reading: tuple[float, float] = (0.0, 1.0),
    length_reading: tuple[float, float] = (0.0, 1.0),
) -> AveragedRepairs:
    """The inspection-and-repair policy of Pesinis (2018), section 3.3.

    The whole segment is renewed at the first inspection that finds a defect ``depth_limit`` of the
    wall deep, or bursting at ``safety_factor`` times the pressure or less (eq. 3.13). As in the
    source, the rule sees each defect's sizes averaged over all histories. The oldest defect
    therefore decides, and the tool's scatter and missed defects play no part.

    Parameters
    ----------
    pipe
        Nominal values, as for ``corrosion_life``. The burst pressure has the mean model error.
    interval, horizon
        Years between inspections, and in all.
    first_birth
        The segment's age when its first defect starts; by default the mean for ``new_defects``.
    depth_reading, length_reading
        The tool's offset in mm, and its slope (eq. 3.15).
    """
    if first_birth is None:
        power = new_defects.exponent + 1
        first_birth = math.gamma(1 + 1 / power) * (power / new_defects.rate) ** (1 / power)
    if not (0 < interval < horizon and first_birth >= 0 and depth_limit > 0 and safety_factor >= 0):
        raise ValueError("Give an interval within the horizon, and no negative birth or limit.")
    times = interval * np.arange(1.0, math.ceil(horizon / interval - 1e-9))
    sizes = sample_sizes(model, new_defects, pipe, np.maximum(times - first_birth, 0))
    depth = depth_reading[0] + depth_reading[1] * sizes.depth.mean(axis=0)
    length = length_reading[0] + length_reading[1] * sizes.length.mean(axis=0)
    burst = sizes.model_error.mean() * model.burst.pressure(
        diameter=pipe["diameter"],
        wall=pipe["wall"],
        depth=depth,
        length=length,
        yield_strength=pipe.get("yield_strength"),
        tensile_strength=pipe.get("tensile_strength"),
    )
    due = (depth >= depth_limit * pipe["wall"]) | (burst <= safety_factor * pipe["pressure"])
    due &= times > first_birth
    table = pd.DataFrame(
        {"time": times, "depth": depth, "length": length, "burst": burst, "due": due}
    )
    first = int(due.argmax())
    return AveragedRepairs(table, times[first :: first + 1] if due.any() else times[:0], horizon)
