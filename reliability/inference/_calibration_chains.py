"""The Gibbs sampler of tool calibration (Al-Amin 2012, App. 2C, with its conditionals corrected).

Every array of the state has the chains as its first axis, so that they advance together.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reliability._arrays import Floats

CHAINS = 8
#: A slope is twice a Beta(5, 5) variable, and an offset is normal (eqs. 2.12 and 2.13).
GREATEST_SLOPE = 2.0
_SLOPE_POWER, _OFFSET_SD = 4, 100.0


class Draws(NamedTuple):
    """Arrays of (chains, draws, ...). ``expected`` is the covariance's mean given all else."""

    offset: Floats
    slope: Floats
    covariance: Floats
    expected: Floats


def acceptance(log_current: ArrayLike, log_proposed: ArrayLike) -> Floats:
    """The chance of a Metropolis move, from the logarithm of the target over the proposal."""
    return np.asarray(np.exp(np.minimum(np.subtract(log_proposed, log_current), 0)))


def _log_slope_weight(slopes: Floats) -> Floats:
    """The slopes' prior over the normal curve that stands in for it in the proposal."""
    squares = (slopes - 1) ** 2
    with np.errstate(divide="ignore"):
        return np.asarray(_SLOPE_POWER * (np.log(np.maximum(1 - squares, 0)) + squares).sum(axis=1))


class Chains:
    """The true depths, the tools' lines and their covariance, whose prior has this ``scale``."""

    def __init__(
        self, field: Floats, readings: Floats, field_sd: float, scale: Floats, seed: int
    ) -> None:
        self._random = random = np.random.default_rng(seed)
        self._field, self._field_sd, self._scale = field, field_sd, scale
        self._readings, self._tools = np.nan_to_num(readings), readings.shape[1]
        # Digs seen by the same tools share one matrix inverse.
        patterns, pattern = np.unique(~np.isnan(readings), axis=0, return_inverse=True)
        self._pattern, self._seen = pattern.ravel(), patterns[:, :, None] & patterns[:, None, :]
        # Far apart, so that chains which agree have forgotten their start.
        self._true = np.tile(field, (CHAINS, 1))
        self._slope = random.uniform(0.5, 1.5, (CHAINS, self._tools))
        self._offset = np.nanmean(readings - self._slope[:, None] * field[:, None], axis=1)
        self._covariance = scale * 4 ** random.uniform(-1, 1, (CHAINS, 1, 1))

    def run(self, sweeps: int) -> Draws:
        """Advance every chain, and return its states."""
        from scipy import stats  # slow to import

        freedom = len(self._field) + self._tools + 1
        wishart = stats.wishart.rvs(freedom, np.eye(self._tools), sweeps * CHAINS, self._random)
        states = []
        for inverse in np.linalg.inv(wishart.reshape(sweeps, *self._covariance.shape)):
            precision = self._precision()
            self._draw_lines(precision)
            if self._field_sd:
                self._draw_true_depths(precision)
            errors = self._errors(precision)
            scale = self._scale + errors.mT @ errors
            root = np.linalg.cholesky(scale)
            self._covariance = root @ inverse @ root.mT
            expected = scale / (freedom - self._tools - 1)
            states.append((self._offset, self._slope, self._covariance, expected))
        return Draws(*(np.stack(each, axis=1) for each in zip(*states, strict=True)))

    def _precision(self) -> Floats:
        """The inverse covariance of each dig's readings, with zeros for tools that gave none."""
        padded = np.where(self._seen, self._covariance[:, None], np.eye(self._tools))
        return np.take(np.linalg.inv(padded) * self._seen, self._pattern, axis=1)

    def _draw_lines(self, precision: Floats) -> None:
        """Offsets and slopes together, since they are strongly anticorrelated."""
        tools = self._tools
        powers = np.stack([np.ones_like(self._true), self._true, self._true**2], axis=1)
        sums = (powers @ precision.reshape(*self._true.shape, -1)).reshape(CHAINS, 3, tools, tools)
        prior = np.repeat([_OFFSET_SD**-2, 2 * _SLOPE_POWER], tools)
        matrix = np.block([[sums[:, 0], sums[:, 1]], [sums[:, 1], sums[:, 2]]]) + np.diag(prior)
        weighted = np.einsum("cdij,dj->cdi", precision, self._readings)
        right = (powers[:, :2] @ weighted).reshape(CHAINS, -1) + prior * np.repeat([0, 1], tools)
        noise = np.linalg.cholesky(matrix) @ self._random.normal(size=(CHAINS, 2 * tools, 1))
        offset, slope = np.hsplit(np.linalg.solve(matrix, right[..., None] + noise)[..., 0], 2)
        chance = acceptance(_log_slope_weight(self._slope), _log_slope_weight(slope))
        moves = (self._random.random(CHAINS) < chance)[:, None]
        self._offset = np.where(moves, offset, self._offset)
        self._slope = np.where(moves, slope, self._slope)

    def _draw_true_depths(self, precision: Floats) -> None:
        """They share a normal population. With a flat prior on each, the slope would be biased."""
        random, digs = self._random, len(self._field)
        variance = digs * self._true.var(axis=1) / random.chisquare(digs - 2, CHAINS)
        mean = random.normal(self._true.mean(axis=1), np.sqrt(variance / digs))
        gain = np.einsum("cdij,cj->cdi", precision, self._slope)
        weight = np.einsum("cdi,ci->cd", gain, self._slope)
        weight += self._field_sd**-2 + 1 / variance[:, None]
        total = np.einsum("cdi,cdi->cd", gain, self._readings - self._offset[:, None])
        total += self._field / self._field_sd**2 + (mean / variance)[:, None]
        self._true = total / weight + random.normal(size=total.shape) / np.sqrt(weight)

    def _errors(self, precision: Floats) -> Floats:
        """Each reading's error. A missing one is drawn given the others at its dig."""
        lines = self._offset[:, None] + self._slope[:, None] * self._true[..., None]
        errors: Floats = self._readings - lines
        if self._seen.all():
            return errors
        free = self._random.normal(size=errors.shape) @ np.linalg.cholesky(self._covariance).mT
        pull = np.einsum("cdij,cdj->cdi", precision, errors - free)
        return np.asarray(free + pull @ self._covariance)
