"""The life of a segment that starts free of defects, from the corrosion model."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import special

from reliability._arrays import Floats
from reliability._doubts import Doubt, already_checked, report
from reliability._kinds import require_kind
from reliability.evaluator import Evaluate, Settings, check_defects, evaluate_joints
from reliability.lives._life import HazardTable, LifeTable
from reliability.models import (
    CorrosionModel,
    GammaGrowth,
    NewDefects,
    PowerLawGrowth,
    SquareWaveGrowth,
)
from reliability.variables import scatters
from reliability.variables._variable import as_variable

#: The evaluator's curves that each kind of failure adds up.
FAILURES = {"any": ("leak", "burst"), "burst": ("burst",), "rupture": ("rupture",)}
_STEPS_A_YEAR = 16


def newborn(
    model: CorrosionModel, new_defects: NewDefects, pipe: Mapping[str, float], failure: str = "any"
) -> tuple[pd.DataFrame, CorrosionModel]:
    """One defect at its birth, as the evaluator takes it: no depth, no age and no sizing error."""
    require_kind("model", model, CorrosionModel, "a CorrosionModel")
    require_kind("new_defects", new_defects, NewDefects, "NewDefects")
    if failure not in FAILURES:
        raise ValueError(f"failure must be one of: {', '.join(FAILURES)}.")
    variables = {name: variable for name, variable in model.variables.items() if name != "depth"}
    variables["length"] = as_variable(new_defects.length)
    # A size that does not scatter at birth has nothing to be correlated with.
    fixed = {"depth"} if scatters(variables["length"]) else {"depth", "length"}
    growth = model.growth
    if isinstance(growth, PowerLawGrowth | GammaGrowth):
        growth = replace(growth, age=0.0)
    model = replace(
        model,
        variables=variables,
        growth=growth,
        correlations={pair: rho for pair, rho in model.correlations.items() if not fixed & {*pair}},
        split_burst=failure == "rupture",
    )
    defect = pd.DataFrame([{**pipe, "joint": "new", "depth": 0.0, "length": 0.0}])
    check_defects(defect.set_axis(["pipe"]), model, "The")
    if dict(pipe).get("depth"):
        cause = "The pipe's depth is not used, since the segment starts free of defects"
        report([Doubt("depth", cause, "For a known defect, use evaluate_joints.")])
    return defect, model


def practical_samples(model: CorrosionModel) -> int:
    """Histories for each year of age, by importance sampling.

    A life adds up many years, so it needs fewer than each annual probability would. That matters
    where every history is a train of pulses or of yearly gains.
    """
    stepwise = model.pressure_pulses or isinstance(model.growth, SquareWaveGrowth | GammaGrowth)
    return 5000 if stepwise else 100_000


def corrosion_life(
    model: CorrosionModel,
    new_defects: NewDefects,
    pipe: Mapping[str, float],
    horizon: int,
    *,
    settings: Settings | None = None,
    failure: str = "any",
    evaluate: Evaluate = evaluate_joints,
) -> LifeTable:
    """The reliability of a segment on which defects arrive, grow and fail independently.

    ``R(t) = exp(-integral of intensity(s) p(t - s) ds)``, where ``p`` is one defect's chance of
    having failed by an age. That is the exact mean of Pesinis (2018), eqs. 3.10 to 3.12. Defects
    that share a wall and a pressure fail together, so independence overstates the risk.

    The table's ``standard_error`` takes the errors of ``p`` at all ages to act together, which
    bounds it from above.

    Parameters
    ----------
    pipe
        The nominal ``diameter`` and ``wall`` in mm, and the ``pressure`` and the
        ``yield_strength`` or ``tensile_strength`` in MPa.
    horizon
        The last age, in years.
    settings
        How ``p`` is sampled: by default by importance sampling, within :func:`practical_samples`.
    failure
        What ends the life: ``any`` leak or burst, a ``burst``, or a ``rupture``.
    evaluate
        :func:`evaluate_joints`, with a cache or workers bound to it if they are wanted.
    """
    born = newborn(model, new_defects, pipe, failure)
    require_kind("settings", settings, Settings | None, "a Settings")
    settings = replace(settings or Settings(max_samples=practical_samples(model)), horizon=horizon)
    with already_checked():
        defect = evaluate(*born, settings)
    failed = np.sum([defect.probability(mode)[0] for mode in FAILURES[failure]], axis=0)
    error = np.sum([defect.standard_error(mode)[0] for mode in FAILURES[failure]], axis=0)
    ages = np.arange(settings.horizon * _STEPS_A_YEAR + 1) / _STEPS_A_YEAR
    middles, arrivals = (ages[:-1] + ages[1:]) / 2, np.diff(new_defects.expected(ages))

    def over_defects(by_age: Floats) -> Floats:
        return np.append(0.0, np.convolve(arrivals, by_age)[: len(middles)])

    hazard = np.maximum.accumulate(over_defects(_between_years(failed, middles)))
    hazard_error = over_defects(np.interp(middles, np.arange(len(error)), error))
    reliability = np.exp(-hazard)
    return HazardTable(ages, reliability, standard_error=reliability * hazard_error, hazards=hazard)


def _between_years(failed: Floats, ages: Floats) -> Floats:
    """A monotone curve through yearly probabilities. As normal scores they bend little."""
    from scipy.interpolate import PchipInterpolator  # slow to import

    scores = special.ndtri(np.maximum.accumulate(failed).clip(1e-20, 1 - 1e-12))
    return np.asarray(special.ndtr(PchipInterpolator(np.arange(len(scores)), scores)(ages)))
