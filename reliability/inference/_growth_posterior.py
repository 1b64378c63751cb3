"""Each defect's posterior, and the form in which the evaluator takes it."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from reliability._arrays import Floats
from reliability._checks import checked_years
from reliability.inference._diagnostics import GOOD_R_HAT, effective_draws, r_hat
from reliability.inference._runs import Runs
from reliability.models import CorrosionModel
from reliability.models._growth import LEARNED_COLUMNS, LearnedGrowth
from reliability.variables import Normal, Variable

#: One in so many draws is kept for forecasts.
_KEPT = 8
#: Some defects of many pass the limit on R-hat by chance.
_STRAYS = 0.01


@dataclass(frozen=True, eq=False)
class GrowthPosterior:
    """What repeated runs say of each defect, at the time of the last.

    Attributes
    ----------
    defects
        A row for each, in the order given: the means ``depth_pct`` and ``depth_rate_mm_yr``, each
        with ``_p05`` and ``_p95``; their ``correlation``; the ``runs`` that read it; the
        rate's ``r_hat`` and ``effective_draws``; and whether it is a ``misfit``, which grew too
        much for the line and is taken at its own readings.
    population
        By quantity: ``mean_rate`` and ``rate_sd`` over the defects; ``scatter`` between runs, over
        the stated; a run's ``bias`` against the last and its ``best_detection``; the defects over
        the threshold that went ``undetected``, and their ``arrivals`` over it a year; with
        bias, the ``hidden_rate`` that every defect has on top of ``mean_rate``.
    samples
        (draws, defects, 3) joint draws of depth, rate and a power law's exponent.
    sweeps
        How many each chain made.
    """

    runs: Runs = field(repr=False)
    growth: str
    defects: pd.DataFrame = field(repr=False)
    population: pd.DataFrame = field(repr=False)
    samples: NDArray[np.float32] = field(repr=False)
    sweeps: int
    _agreed: bool = field(repr=False)
    #: For each defect, the columns that the evaluator reads.
    _laws: pd.DataFrame = field(repr=False)

    @property
    def converged(self) -> bool:
        """Whether the chains agree on the population, and on all but a stray few of the defects."""
        strays = (self.defects["r_hat"] >= GOOD_R_HAT).mean()
        return self._agreed and bool(strays <= _STRAYS)

    def to_frame(self) -> pd.DataFrame:
        """A copy of ``defects``."""
        return self.defects.copy()

    def forecast(self, years: float, *, seed: int = 1) -> Floats:
        """(draws, defects) true depths in % of the wall, so many years after the last run."""
        years = float(checked_years(years))
        depths, rates, exponents = np.moveaxis(self.samples.astype(float), -1, 0)
        if self.growth == "gamma" and years > 0:
            shape = self._shape * years
            rates = rates * np.random.default_rng(seed).gamma(shape, 1 / shape, rates.shape)
        depths, gains = np.maximum(depths, 1e-6), rates * years * 100 / self.runs.wall
        return np.asarray(depths * (1 + gains / (exponents * depths)) ** exponents)

    def applied_to(
        self, defects: pd.DataFrame, model: CorrosionModel, rows: ArrayLike | None = None
    ) -> tuple[pd.DataFrame, CorrosionModel]:
        """For ``evaluate_joints``: with the posterior in place of depth and its growth.

        ``rows`` says which of the posterior's defects each is, if they are not the same in order.
        Correlations that named depth or its rate no longer apply.
        """
        own = self._laws if rows is None else self._laws.iloc[np.asarray(rows)]
        if len(own) != len(defects):
            raise ValueError(f"There are {len(defects)} defects, but {len(own)} posteriors.")
        laws = {name: own[name].to_numpy() for name in LEARNED_COLUMNS}
        return defects.assign(**laws), self._learned(model)

    def _learned(self, model: CorrosionModel) -> CorrosionModel:
        replaced = {
            "depth": Variable(Normal, nominal="learned_depth", sd="learned_depth_sd"),
            "depth_rate": Variable(Normal, nominal="rate_root", sd="rate_root_sd"),
        }
        others = {
            pair: rho for pair, rho in model.correlations.items() if not set(pair) & set(replaced)
        }
        growth = LearnedGrowth(self._shape if self.growth == "gamma" else None)
        return replace(
            model, variables={**model.variables, **replaced}, growth=growth, correlations=others
        )

    @property
    def _shape(self) -> float:
        return float(self.population["mean"]["shape"])


def describe_defects(
    draws: NDArray[np.float32],
    unseen: Floats,
    hidden: Floats,
    wall: Floats,
    random: np.random.Generator,
) -> tuple[pd.DataFrame, NDArray[np.float32]]:
    """Summaries of (chains, draws, defects, 3), and some of the draws.

    The chains knew nothing of an error in depth with the sd ``unseen``, nor of the ``hidden`` rate.
    """
    roots = np.cbrt(draws[..., 1])
    columns = {"r_hat": r_hat(roots), "effective_draws": effective_draws(roots)}
    draws = draws.reshape(-1, *draws.shape[2:]).copy()
    draws[..., 1] += hidden.reshape(-1, 1)
    fitted, rates, exponents = (draws[..., place].astype(float) for place in range(3))
    noise = unseen.reshape(-1, 1) * random.standard_normal(fitted.shape)
    draws[..., 0] = depths = np.clip(fitted + noise, 0, 100)
    summary: dict[str, Floats] = {}
    for name, values, mean in (("depth_pct", depths, fitted), ("depth_rate_mm_yr", rates, rates)):
        low, high = np.quantile(values, [0.05, 0.95], axis=0)
        summary |= {name: mean.mean(axis=0), f"{name}_p05": low, f"{name}_p95": high}
    summary["correlation"] = _correlation(depths, rates)
    per_percent = wall / 100
    normal = _as_normal(fitted * per_percent, rates, np.sqrt(np.mean(unseen**2)) * per_percent)
    table = summary | columns | normal | {"learned_exponent": exponents.mean(axis=0)}
    return pd.DataFrame(table), draws[::_KEPT]


def _correlation(one: Floats, two: Floats) -> Floats:
    product = ((one - one.mean(axis=0)) * (two - two.mean(axis=0))).mean(axis=0)
    return np.asarray(product / np.maximum(one.std(axis=0) * two.std(axis=0), 1e-300))


def _upper_half(values: Floats) -> tuple[Floats, Floats]:
    """The normal distribution that fits above the median, since only that side brings failure."""
    median = np.median(values, axis=0)
    return median, np.maximum(np.sqrt(2 * (np.maximum(values - median, 0) ** 2).mean(axis=0)), 1e-6)


def _as_normal(depths: Floats, rates: Floats, unseen: Floats) -> dict[str, Floats]:
    """Depth in mm and a root of the rate as a bivariate normal.

    A rate that the readings fix is normal itself, and one that they leave to the population has a
    normal cube root. Each defect takes the root whose upper tail is nearest to normal.
    """
    roots = np.array([rates, np.sqrt(rates), np.cbrt(rates)])
    median, upper, far = np.quantile(roots, [0.5, 0.8413, 0.9772], axis=1)
    best = np.abs((far - upper) / np.maximum(upper - median, 1e-12) - 1).argmin(axis=0)
    root = np.take_along_axis(roots, best[None, None], axis=0)[0]
    (depth, own_sd), (middle, root_sd) = _upper_half(depths), _upper_half(root)
    depth_sd = np.hypot(own_sd, unseen)
    correlation = _correlation(depths, root) * own_sd / depth_sd
    by_depth = correlation * root_sd / depth_sd
    return {
        "learned_depth": depth,
        "learned_depth_sd": depth_sd,
        "rate_root": middle - by_depth * depth,
        "rate_root_sd": root_sd * np.sqrt(np.maximum(1 - correlation**2, 1e-4)),
        "rate_by_depth": by_depth,
        "rate_power": best + 1.0,
    }
