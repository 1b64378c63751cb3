"""Each feature's depth and failure-pressure ratio, year by year, without any scatter."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reliability import CorrosionModel
from reliability._arrays import Floats
from reliability.evaluator import mean_growth


@dataclass(frozen=True)
class Forecast:
    """Reported sizes grown at the mean rate, with a row a feature and a column a year from 0.

    Attributes
    ----------
    depth
        As a share of the nominal wall.
    fpr
        The failure-pressure ratio: nominal burst pressure over the pressure.
    stress
        For each feature, the hoop stress as a share of SMYS. Where that is unknown it is a share
        of SMTS, and so the least that it can be.
    """

    depth: Floats
    fpr: Floats
    stress: Floats
    smys_known: NDArray[np.bool_]
    design_factor: float

    def erf(self, fpr: Floats) -> Floats:
        """The estimated repair factor: pressure over safe pressure. At most 999."""
        return np.asarray(1 / np.maximum(self.design_factor * fpr, 1 / 999))


def forecast(
    defects: pd.DataFrame, model: CorrosionModel, horizon: int, design_factor: float
) -> Forecast:
    """Grow the defects, as the evaluator takes them, over the horizon."""
    depths, lengths = mean_growth(defects, model, horizon)
    wall, pressure = defects["wall"].to_numpy(float), defects["pressure"].to_numpy(float)
    fpr = np.empty_like(depths)
    for year in range(horizon + 1):
        fpr[:, year] = model.nominal_burst(defects, depths[:, year], lengths[:, year]) / pressure
    hoop = pressure * defects["diameter"] / (2 * wall)
    smys = defects["yield_strength"]
    stress = (hoop / smys.fillna(defects["tensile_strength"])).to_numpy(float)
    return Forecast(depths / wall[:, None], fpr, stress, smys.notna().to_numpy(), design_factor)
