"""The bias and scatter of inspection tools, from defects that were dug up and measured."""

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from reliability._arrays import Floats
from reliability._checks import plain_numbers
from reliability._kinds import require_numbers
from reliability.inference._calibration_chains import GREATEST_SLOPE, Chains
from reliability.inference._diagnostics import ENOUGH_DRAWS, GOOD_R_HAT, effective_draws, r_hat

LEAST_DIGS = 5
_MOST_DIGS, _MOST_TOOLS = 100_000, 12
#: Field depths with a smaller standard deviation, in % of wall, count as one depth.
_LEAST_SPREAD = 1.0
_BURN_IN, _SWEEPS = 200, (1000, 4000)
#: The prior's own standard deviation is 0.3.
_VAGUE_SLOPE_SD = 0.2
_OUTLYING_SCORE = 4.0


@dataclass(frozen=True, eq=False)
class Calibration:
    """Each tool reads ``offset + slope * depth``, plus an error. All is in % of wall.

    Attributes
    ----------
    offset, slope, offset_sd, slope_sd
        Posterior means and standard deviations, one for each tool.
    covariance
        The posterior mean covariance of the tools' errors at one defect, without the field error.
    sd_sd
        The posterior standard deviation of each tool's scatter.
    offset_slope_covariance
        The posterior covariance of each tool's offset with its slope.
    field, readings, field_sd
        The data, as given.
    r_hat, effective_draws
        The worst among each tool's offset, slope, scatter and measured correlations.
    warnings
        What the digs leave in doubt. Tools and digs are counted from 1.
    """

    offset: Floats
    slope: Floats
    covariance: Floats
    offset_sd: Floats
    slope_sd: Floats
    sd_sd: Floats
    offset_slope_covariance: Floats
    field: Floats
    readings: Floats
    field_sd: float
    r_hat: Floats
    effective_draws: Floats
    warnings: tuple[str, ...]

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False

    @property
    def sd(self) -> Floats:
        """Each tool's scatter about its line."""
        return np.asarray(np.sqrt(np.diag(self.covariance)))

    @property
    def correlation(self) -> Floats:
        """The correlation of the tools' errors (Al-Amin 2012, eq. 2.15)."""
        return self.covariance / np.outer(self.sd, self.sd)

    @property
    def converged(self) -> bool:
        """Whether the chains agree, and are long enough."""
        return bool(((self.r_hat < GOOD_R_HAT) & (self.effective_draws >= ENOUGH_DRAWS)).all())

    def to_frame(self) -> pd.DataFrame:
        """A row for each tool."""
        digs = (~np.isnan(self.readings)).sum(axis=0)
        names = "offset offset_sd slope slope_sd sd sd_sd r_hat effective_draws"
        columns = {name: getattr(self, name) for name in names.split()}
        return pd.DataFrame({"tool": np.arange(len(digs)) + 1, "digs": digs, **columns})


def calibrate_tools(
    field: ArrayLike, readings: ArrayLike, *, field_sd: float = 0.0, seed: int = 1
) -> Calibration:
    """Fit each tool's constant and proportional bias, and their scatter (Al-Amin 2012, eq. 2.11).

    Parameters
    ----------
    field
        The depth measured at each dig, in % of wall. It must not have grown since the runs.
    readings
        What each tool reported, (digs, tools), in % of wall. NaN where it reported nothing.
    field_sd
        The standard deviation of a field depth's own error, as from :func:`field_error`.
    seed
        The same seed gives the same numbers.

    Examples
    --------
    >>> field = np.arange(10.0, 70.0)
    >>> readings = 5 + 0.8 * field + np.resize([2, -2, -2, 2], 60)
    >>> calibrate_tools(field, readings[:, None]).slope.round(2).tolist()
    [0.8]
    """
    field, readings = plain_numbers(field, "field"), plain_numbers(readings, "readings")
    readings = readings[:, None] if readings.ndim == 1 else readings
    _check_data(field, readings, field_sd)
    columns = enumerate(readings.T, 1)
    residuals = np.column_stack([_residuals(field, each, field_sd, tool) for tool, each in columns])
    seen = ~np.isnan(readings)
    shared = seen.T.astype(int) @ seen
    # Nothing is known of the correlation of tools that no digs link, not even its sign.
    from scipy.sparse.csgraph import connected_components  # slow to import

    groups = connected_components(shared > 0)[1]
    used = seen.any(axis=1)
    chains = Chains(field[used], readings[used], field_sd, _prior_scale(residuals), seed)
    chains.run(_BURN_IN)
    for sweeps in _SWEEPS:
        offset, slope, covariance, expected = chains.run(sweeps)
        sd = np.sqrt(np.diagonal(covariance, axis1=2, axis2=3))
        measured = (shared >= LEAST_DIGS) & ~np.eye(len(shared), dtype=bool)
        correlation = covariance / (sd[..., None] * sd[..., None, :])
        # The slope fills the places of correlations that are not to be judged.
        judged = np.where(measured, correlation, slope[..., None])
        judged = np.concatenate([np.stack([offset, slope, np.log(sd)], axis=3), judged], axis=3)
        over, slope_sd = (0, 1), slope.std(axis=(0, 1))
        calibration = Calibration(
            offset=offset.mean(axis=over),
            slope=slope.mean(axis=over),
            covariance=expected.mean(axis=over) * (groups[:, None] == groups),
            offset_sd=offset.std(axis=over),
            slope_sd=slope_sd,
            sd_sd=sd.std(axis=over),
            offset_slope_covariance=(offset * (slope - slope.mean(axis=over))).mean(axis=over),
            field=field,
            readings=readings,
            field_sd=field_sd,
            r_hat=r_hat(judged).max(axis=1),
            effective_draws=effective_draws(judged).min(axis=1),
            warnings=_doubts(residuals, slope_sd, field_sd),
        )
        if calibration.converged:
            break
    return calibration


def _check_data(field: Floats, readings: Floats, field_sd: float) -> None:
    if field.ndim != 1 or readings.ndim != 2 or len(readings) != len(field) or 0 in readings.shape:
        raise ValueError(
            f"The field depths have the shape {field.shape} and the readings {readings.shape}. "
            "Give a depth and a row of readings for each dig."
        )
    if len(field) > _MOST_DIGS or readings.shape[1] > _MOST_TOOLS:
        raise ValueError(
            f"There are {len(field):,} digs and {readings.shape[1]:,} tools. "
            f"Give at most {_MOST_DIGS:,} and {_MOST_TOOLS}."
        )
    if (wrong := ~np.isfinite(field) | np.isinf(readings).any(axis=1)).any():
        cause = f"Dig {wrong.argmax() + 1} has no field depth, or an infinite value"
        raise ValueError(f"{cause}. Correct it, or leave it out.")
    if not 0 <= (median := np.median(field)) <= 100:
        raise ValueError(f"The field depths lie about {median:g}. Give them in % of wall.")
    require_numbers(field_sd=field_sd)
    if not 0 <= field_sd < math.inf:
        raise ValueError(f"field_sd is {field_sd}. Give 0 or more, in % of wall.")


def _residuals(field: Floats, readings: Floats, field_sd: float, tool: int) -> Floats:
    """One tool's readings less their least-squares line. Raises if they cannot calibrate it."""
    seen = ~np.isnan(readings)
    if (digs := seen.sum()) < LEAST_DIGS:
        raise ValueError(
            f"Tool {tool} has readings at {digs} digs, too few to calibrate it. "
            f"Give at least {LEAST_DIGS}, or leave the tool out."
        )
    if field[seen].std(ddof=1) <= max(_LEAST_SPREAD, field_sd):
        raise ValueError(
            f"The digs of tool {tool} are of one depth, to within 1 % of wall or the field error, "
            "so they show no slope. Add shallower and deeper ones, in % of wall."
        )
    from scipy import stats  # slow to import

    line = stats.linregress(field[seen], readings[seen])
    reach = stats.t.isf(0.001, digs - 2) * line.stderr
    if not -reach < line.slope < GREATEST_SLOPE + reach:
        raise ValueError(
            f"Tool {tool} has a slope of {line.slope:.3g}, where 0 to {GREATEST_SLOPE:g} is "
            "plausible. Check the units, and that each reading is beside its own dig."
        )
    return np.asarray(readings - line.intercept - line.slope * field)


def _prior_scale(residuals: Floats) -> Floats:
    """One dig's worth of the residuals' own covariance.

    Al-Amin's scale, 0.001 I, gives the same posterior mean from a full table. With gaps or a field
    error it drives whatever the digs leave open to a correlation of 1, or a scatter of 0.
    """
    variances = np.nansum(residuals**2, axis=0) / ((~np.isnan(residuals)).sum(axis=0) - 3)
    measured = pd.DataFrame(residuals).corr(min_periods=LEAST_DIGS).to_numpy()
    known, identity = np.nan_to_num(measured), np.eye(len(variances))
    # A pair without digs of its own is linked only through a third tool.
    correlation = np.where(np.isnan(measured), (known[:, :, None] * known).max(axis=1), known)
    np.fill_diagonal(correlation, 1)
    # Pairs measured at different digs may contradict each other.
    ridge = max(0.05 - np.linalg.eigvalsh(correlation)[0], 0)
    correlation = (correlation + ridge * identity) / (1 + ridge)
    return np.asarray(correlation * np.sqrt(np.outer(variances, variances)) + 0.001 * identity)


def _doubts(residuals: Floats, slope_sd: Floats, field_sd: float) -> tuple[str, ...]:
    doubts, seen = [], ~np.isnan(residuals)
    for tool, (errors, vagueness) in enumerate(zip(residuals.T, slope_sd, strict=True), 1):
        scatter = np.nanstd(errors, ddof=2)
        if vagueness > _VAGUE_SLOPE_SD:
            doubts.append(f"The digs say little of tool {tool}'s slope, which leans on the prior.")
        if scatter <= max(field_sd, 0.1):
            doubts.append(f"Tool {tool} scatters no more than the field depths do. Check both.")
        elif len(far := np.flatnonzero(np.abs(errors) > _OUTLYING_SCORE * scatter)):
            digs = ", ".join(map(str, far + 1))
            doubts.append(f"Tool {tool} is far off its line at dig {digs}. Check the match.")
    for first, second in combinations(range(len(slope_sd)), 2):
        if (digs_shared := (seen[:, first] & seen[:, second]).sum()) < LEAST_DIGS:
            doubts.append(
                f"Tools {first + 1} and {second + 1} share {digs_shared} digs, "
                "too few to measure the correlation of their errors."
            )
    return tuple(doubts)
