"""One flaw that deepens by a gamma process, updated by its readings (Pesinis 2018, chapter 5)."""

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from reliability._arrays import Floats
from reliability._doubts import report
from reliability._kinds import require_kind, require_numbers
from reliability.inference._readings import Readings
from reliability.inference._updating import Posterior, update
from reliability.methods import Estimate
from reliability.models import BurstModel, Tool
from reliability.models._burst import burst_pressure
from reliability.models._deterioration import require_variables
from reliability.models._plausible import pipe_doubts, quantiles, require_between, typical_values
from reliability.variables import Box, Normal
from reliability.variables._families import gamma_from_normal

_DEFAULTS = {"exponent": 1.0, "model_error": 1.0}
_PIPE = ("diameter", "wall", "pressure", "length")
_FAILURES = ("any", "leak", "burst")
#: In years; and in standard deviations of a tool.
_OLDEST, _MISFIT = 200, 3


@dataclass(frozen=True, eq=False)
class FlawPosterior:
    """What is known of a flaw after its last inspection.

    Attributes
    ----------
    posterior
        The variables' samples, the evidence, and whether the updating converged. ``gain k`` is
        the normal score of the growth up to inspection k, and the last one of that after all.
    years
        Of the inspections.
    """

    posterior: Posterior
    years: Floats
    burst: BurstModel
    leak_depth: float
    _constants: Mapping[str, float] = field(repr=False)

    def depths(self, year: float) -> Floats:
        """Samples of the depth in mm. Growth after the last inspection adds to the depth then."""
        return gamma_depths(self._samples, self._years_to(year))[:, -1]

    def failure_probability(
        self, year: float, failure: str = "any", *, target_cov: float = 0.1, seed: int = 1
    ) -> Estimate:
        """The probability of having failed by a year, given the readings (Pesinis 2018, eq. 5.43).

        ``failure`` is ``"any"``, or ``"leak"`` or ``"burst"`` for the one that comes first.
        """
        if failure not in _FAILURES:
            raise ValueError(f"failure must be one of: {', '.join(_FAILURES)}.")
        years = self._years_to(year)

        def margin(**values: Floats) -> Floats:
            depth, deepest = gamma_depths(values, years)[:, -1], self.leak_depth * values["wall"]
            # The pressure is constant, so a flaw bursts first if it would before it leaks.
            pipe = {name: values[name] for name in ("diameter", "wall", *self.burst.strengths)}
            held = values["model_error"] * self.burst.pressure(
                **pipe, depth=np.minimum(depth, deepest), length=values["length"]
            )
            burst, leak = held / np.maximum(values["pressure"], 1e-9) - 1, 1 - depth / deepest
            if failure == "any":
                return np.asarray(np.minimum(burst, leak))
            return burst if failure == "burst" else np.asarray(np.maximum(leak, -burst))

        return self.posterior.failure_probability(margin, target_cov=target_cov, seed=seed)

    def to_frame(self, years: Sequence[float], *, target_cov: float = 0.1) -> pd.DataFrame:
        """A row for each year: the depth in mm, and the probability of any failure by then."""
        rows = []
        for year in years:
            depths = self.depths(year)
            estimate = self.failure_probability(year, target_cov=target_cov)
            sizes = (depths.mean(), *np.quantile(depths, [0.05, 0.95]))
            rows.append(
                (year, *sizes, estimate.probability, estimate.standard_error, estimate.status)
            )
        names = "year depth depth_p05 depth_p95 probability standard_error status"
        return pd.DataFrame(rows, columns=names.split())

    @property
    def _samples(self) -> dict[str, Any]:
        drawn = {str(name): each.to_numpy() for name, each in self.posterior.samples.items()}
        return {**self._constants, **drawn}

    def _years_to(self, year: float) -> Floats:
        if not self.years[-1] <= year < math.inf:
            raise ValueError(f"{year} is before the last inspection. Give {self.years[-1]:g} on.")
        return np.append(self.years, year)


def update_flaw(
    variables: Mapping[str, Any],
    burst: BurstModel,
    *,
    years: ArrayLike,
    readings: ArrayLike,
    tools: Tool | Sequence[Tool],
    correlation: ArrayLike | None = None,
    leak_depth: float = 0.8,
    samples: int = 10_000,
    seed: int = 1,
) -> FlawPosterior:
    """Update a crack or a pit by :func:`update`, from what inspections read of its depth.

    The depth at a time t is gamma distributed, with the shape ``shape * (t - start)^exponent``
    and independent gains (Pesinis 2018, eqs. 5.10 to 5.13). Units are mm, MPa and years.

    Parameters
    ----------
    variables
        A distribution or a number for each. Of growth: ``shape``, alpha; either ``depth_rate``,
        the mean gain in the first year, or ``inverse_scale``, beta, which is shape over that;
        ``exponent``, kappa, by default 1; and the year of the ``start``. Of the pipe: ``diameter``,
        ``wall``, ``pressure``, the flaw's ``length``, the strength that ``burst`` reads, and
        ``model_error``, by default 1.
    years, readings
        Of each inspection, from the same origin as ``start``, and the depth that it read. NaN or
        None is an inspection that looked and found nothing.
    tools
        Of each inspection, or of all: what it detects, and how it reads depth.
    correlation
        (inspections, inspections) between the errors of the readings. By default none.
    leak_depth
        The share of the wall at which the flaw leaks.
    """
    require_kind("burst", burst, BurstModel, 'a BurstModel, such as BURST_MODELS["dnv"]')
    require_numbers(leak_depth=leak_depth)
    rate = "inverse_scale" if "inverse_scale" in variables else "depth_rate"
    variables = _DEFAULTS | dict(variables)
    require_variables(
        "A flaw", variables, (*_DEFAULTS, "shape", rate, "start", *_PIPE, *burst.strengths)
    )
    if Box.of(variables).parts:
        raise ValueError("A variable is imprecise. Give each a distribution or a number.")
    typical = typical_values(variables)
    _check_flaw(typical, burst, leak_depth)
    for name in ("shape", rate, "exponent"):
        if not quantiles(variables[name], 1e-12).min() > 0:
            raise ValueError(f"The {name} can be 0 or less. Give a positive law, as LogNormal is.")
    data = Readings.of(years, readings, tools, correlation, typical["wall"])
    if not 0 < data.years[-1] - typical["start"] <= _OLDEST:
        raise ValueError(
            f"The flaw starts near year {typical['start']:g} and is last inspected in year "
            f"{data.years[-1]:g}. Count both from the same origin."
        )
    gains = {f"gain {number + 1}": Normal(0, 1) for number in range(len(data.years) + 1)}
    posterior = update(
        lambda **values: data.log_likelihood(gamma_depths(values, data.years)),
        variables | gains,
        constant=data.constant,
        samples=samples,
        seed=seed,
    )
    constants = {name: value for name, value in variables.items() if name not in posterior.samples}
    flaw = FlawPosterior(posterior, data.years, burst, leak_depth, constants)
    fitted = gamma_depths(flaw._samples, data.years).mean(axis=0, keepdims=True)
    if np.abs(data.scores(fitted)).max() > _MISFIT:
        warnings.warn(
            f"The depths that fit best, {fitted[0].round(2).tolist()} mm, lie over {_MISFIT} "
            "standard deviations from the readings, so the forecast is not to be trusted. Check "
            "the readings and the tools' errors, or widen the priors of growth.",
            stacklevel=2,
        )
    if not posterior.converged:
        warnings.warn("The updating has not converged, so the depths are rough.", stacklevel=2)
    return flaw


def _check_flaw(typical: Mapping[str, float], burst: BurstModel, leak_depth: float) -> None:
    if burst.average_depth or not 0 < leak_depth <= 1:
        raise ValueError("Give a burst model of the peak depth, and a leak_depth from 0 to 1.")
    require_between("length", typical["length"], 0, 50_000, "mm")
    intact, deep = burst_pressure(burst, {**typical, "depth": [0, 0.8 * typical["wall"]]})
    # Under another exponent the rate has a unit of its own.
    straight = typical["exponent"] == 1 and typical.get("depth_rate", 0) > 0
    known = {name: value for name, value in typical.items() if straight or name != "depth_rate"}
    report(pipe_doubts(known, lambda: intact))
    if deep > 0.999 * intact:
        raise ValueError(
            f"A flaw {typical['length']:g} mm long could never burst. Give its length in mm, or "
            "give battelle_crack an aspect_ratio."
        )


def gamma_depths(values: Mapping[str, Any], years: Floats) -> Floats:
    """(points, years) depths in mm."""
    scores = np.array([values[f"gain {number + 1}"] for number in range(len(years))])
    ages = np.maximum(years[:, None] - values["start"], 0.0)
    shapes = np.diff(values["shape"] * ages ** values["exponent"], axis=0, prepend=0.0)
    if "inverse_scale" in values:
        scale = 1 / values["inverse_scale"]
    else:
        scale = values["depth_rate"] / values["shape"]
    gains = gamma_from_normal(shapes.clip(1e-300, 1e100), scores) * scale
    return np.asarray(np.cumsum(gains, axis=0).T)
