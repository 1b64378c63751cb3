"""Each anomaly's size and failure-pressure ratio, year by year, without any scatter."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from decide._grades import GRADES
from decide._plausible import PLAUSIBLE
from reliability import CorrosionModel
from reliability._arrays import Floats
from reliability.evaluator import mean_growth
from reliability.models import BurstModel

#: 49 CFR 192.712(e)(2)(ii) takes pipe of unknown strength as Grade A.
_UNKNOWN_GRADE = dict(zip(("yield_strength", "tensile_strength"), GRADES["A"], strict=True))
_RESISTANCES, _LOADS = ("wall", *_UNKNOWN_GRADE), ("diameter", "pressure")


@dataclass(frozen=True)
class Forecast:
    """Reported sizes grown at the mean rate, with a row an anomaly and a column a year from 0.

    Attributes
    ----------
    anomalies, pipe
        The anomalies as the results show them, and the pipe at each as the evaluator takes it.
    depth, length
        As a share of the nominal wall, and in mm. A size that is unknown has its greatest value.
    fpr
        The failure-pressure ratio by the study's burst model, which serves only corrosion.
    stress
        The least and greatest hoop stress that each anomaly may see, as a share of SMYS.
    others
        The anomalies that are not corrosion.
    """

    anomalies: pd.DataFrame
    pipe: pd.DataFrame
    depth: Floats
    length: Floats
    fpr: Floats
    stress: tuple[Floats, Floats]
    others: "Forecast | None" = None

    def erf(self, fpr: Floats, rows: Any = slice(None)) -> Floats:
        """The estimated repair factor, pressure over safe pressure, of these rows. At most 999."""
        factors = self.anomalies["design_factor"].to_numpy(float)[rows, None]
        return np.asarray(1 / np.maximum(factors * fpr, 1 / 999))

    def fpr_by(self, method: BurstModel, rows: Any) -> Floats:
        """The failure-pressure ratios of some anomalies by another method; 0 without a wall."""
        pipe = self.pipe.iloc[rows].fillna(_UNKNOWN_GRADE)
        known = pipe["wall"].notna().to_numpy()
        nominal = {name: pipe[name].to_numpy(float)[known] for name in (*_RESISTANCES, *_LOADS)}
        pressure = nominal.pop("pressure")
        depth, length = self.depth[rows][known].clip(0, 1), self.length[rows][known]
        fpr = np.zeros((len(pipe), depth.shape[1]))
        for year in range(depth.shape[1]):
            sizes = {"depth": depth[:, year] * nominal["wall"], "length": length[:, year]}
            fpr[known, year] = method.pressure(**nominal, **sizes) / pressure
        return fpr


def forecast(
    features: pd.DataFrame,
    defects: pd.DataFrame,
    model: CorrosionModel,
    horizon: int,
    others: Forecast,
) -> Forecast:
    """Grow the corrosion features, which the evaluator takes as ``defects``, over the horizon."""
    depths, lengths = mean_growth(defects, model, horizon)
    wall, pressure = defects["wall"].to_numpy(float), defects["pressure"].to_numpy(float)
    fpr = np.empty_like(depths)
    for year in range(horizon + 1):
        fpr[:, year] = model.nominal_burst(defects, depths[:, year], lengths[:, year]) / pressure
    sizes = depths / wall[:, None], lengths
    return Forecast(features, defects, *sizes, fpr, _stress(defects), others)


def without_growth(anomalies: pd.DataFrame, pipe: pd.DataFrame, horizon: int) -> Forecast:
    """Anomalies that are not corrosion, and so keep their reported size."""
    depth, length, fpr = (
        np.broadcast_to(np.asarray(values, float).reshape(-1, 1), (len(anomalies), horizon + 1))
        for values in (
            anomalies["depth_pct"].fillna(100) / 100,
            anomalies["length_mm"].fillna(PLAUSIBLE["length"][1]),
            np.nan,
        )
    )
    return Forecast(anomalies, pipe, depth, length, fpr, _stress(pipe))


def outermost(forecasts: Sequence[Forecast], worst: bool) -> Forecast:
    """The worst or the best of each quantity, over forecasts of the same anomalies."""

    def pipe(weak: bool) -> pd.DataFrame:
        picks = dict.fromkeys(_RESISTANCES, np.min if weak else np.max)
        picks |= dict.fromkeys(_LOADS, np.max if weak else np.min)
        return pd.DataFrame(
            {name: pick([one.pipe[name] for one in forecasts], 0) for name, pick in picks.items()}
        )

    most, least = (np.max, np.min) if worst else (np.min, np.max)
    own, others = pipe(worst), [one.others for one in forecasts if one.others]
    return replace(
        forecasts[0],
        pipe=own,
        depth=most([one.depth for one in forecasts], axis=0),
        length=most([one.length for one in forecasts], axis=0),
        fpr=least([one.fpr for one in forecasts], axis=0),
        # A lower stress can allow less time. So the worst case takes the clauses of any stress in
        # the range, and the best case, whose ends are swapped, only those of the whole range.
        stress=(_stress(pipe(not worst))[0], _stress(own)[1]),
        others=outermost(others, worst) if others else None,
    )


def _stress(pipe: pd.DataFrame) -> tuple[Floats, Floats]:
    """Where SMYS is unknown, the share of SMTS is the least that the stress can be."""
    hoop, smys = pipe["pressure"] * pipe["diameter"] / (2 * pipe["wall"]), pipe["yield_strength"]
    least, most = hoop / smys.fillna(pipe["tensile_strength"]), hoop / smys
    return least.fillna(0).to_numpy(float).round(12), most.fillna(np.inf).to_numpy(float).round(12)
