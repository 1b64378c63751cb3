"""The named distributions."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from reliability._arrays import Floats
from reliability._kinds import require_numbers
from reliability.variables._distributions import Distribution, Family, score_of


class Normal(Family):
    """The normal distribution.

    >>> round(float(Normal(mean=4, sd=2).quantile(0.975)), 2)
    7.92
    """

    _in_scipy = "norm"

    def from_normal(self, score: Floats) -> Floats:
        return self.mean + self.sd * score

    def _score(self, values: Floats) -> Floats:
        return (values - self.mean) / self.sd


class LogNormal(Family):
    """The lognormal distribution; mean and sd are the variable's, not its logarithm's."""

    positive = True
    _in_scipy = "lognorm"

    def from_normal(self, score: Floats) -> Floats:
        variance = math.log1p(self.cov**2)
        return self.mean * np.exp(math.sqrt(variance) * score - variance / 2)

    def _score(self, values: Floats) -> Floats:
        variance = math.log1p(self.cov**2)
        logarithm = np.log(np.maximum(values, 0) / self.mean)
        return np.asarray((logarithm + variance / 2) / math.sqrt(variance))


class Gumbel(Family):
    """The Gumbel distribution of largest values."""

    _in_scipy = "gumbel_r"

    def from_normal(self, score: Floats) -> Floats:
        reduced = -np.log(-special.log_ndtr(score))
        return np.asarray(self.mean + self.sd * math.sqrt(6) / math.pi * (reduced - np.euler_gamma))

    def _score(self, values: Floats) -> Floats:
        reduced = (values - self.mean) * math.pi / (self.sd * math.sqrt(6)) + np.euler_gamma
        return np.asarray(special.ndtri_exp(-np.exp(-reduced)))


class Weibull(Family):
    """The two-parameter Weibull distribution, from the mean and scatter or ``scale`` and ``shape``.

    >>> round(float(Weibull(scale=70, shape=4).survival(70)), 4)
    0.3679
    """

    positive = True
    _in_scipy = "weibull_min"

    def __init__(
        self,
        mean: float | None = None,
        sd: float | None = None,
        *,
        cov: float | None = None,
        scale: float | None = None,
        shape: float | None = None,
    ) -> None:
        require_numbers(scale=scale, shape=shape)
        if mean is not None and (scale, shape) == (None, None):
            super().__init__(mean, sd, cov=cov)
        elif scale is None or shape is None or (mean, sd, cov) != (None,) * 3:
            raise ValueError("Weibull takes scale and shape, or a mean with its sd or cov.")
        elif not (0 < scale < math.inf and 0.05 <= shape <= 1000):
            raise ValueError("Weibull needs a finite scale above 0, and a shape from 0.05 to 1000.")
        else:
            cov = math.sqrt(math.expm1(_log_second_moment(1 / shape)))
            super().__init__(scale * math.gamma(1 + 1 / shape), cov=cov)
            vars(self)["shape"] = float(shape)

    @property
    def scale(self) -> float:
        """The value that is exceeded with probability 1/e."""
        return self.mean / math.gamma(1 + 1 / self.shape)

    @cached_property
    def shape(self) -> float:
        """The shape parameter that gives this coefficient of variation."""
        from scipy.optimize import brentq  # slow to import, and few runs need it

        def excess(power: float) -> float:
            return _log_second_moment(power) - math.log1p(self.cov**2)

        return 1 / float(brentq(excess, 0, 100, xtol=1e-15))

    def from_normal(self, score: Floats) -> Floats:
        return np.asarray(self.scale * (-special.log_ndtr(-score)) ** (1 / self.shape))

    def _score(self, values: Floats) -> Floats:
        return np.asarray(-special.ndtri_exp(-((np.maximum(values, 0) / self.scale) ** self.shape)))


def _log_second_moment(power: float) -> float:
    """log(1 + cov^2) of a Weibull variable whose shape is 1 / power."""
    return math.lgamma(1 + 2 * power) - 2 * math.lgamma(1 + power)


def gamma_from_normal(shape: ArrayLike, score: Floats) -> Floats:
    """Gamma variables of unit scale, each from the nearer tail. Shapes and scores broadcast."""
    shapes, scores = np.broadcast_arrays(shape, score)
    values, tail, low = np.empty(scores.shape), special.ndtr(-np.abs(scores)), scores < 0
    values[low] = special.gammaincinv(shapes[low], tail[low])
    values[~low] = special.gammainccinv(shapes[~low], tail[~low])
    return values


class Gamma(Family):
    """The gamma distribution, with shape 1/cov^2."""

    positive = True
    _in_scipy = "gamma"

    def from_normal(self, score: Floats) -> Floats:
        return gamma_from_normal(self.cov**-2, score) * self.mean * self.cov**2

    def _score(self, values: Floats) -> Floats:
        shape = self.cov**-2
        reduced = np.maximum(values, 0) * shape / self.mean
        return score_of(special.gammainc(shape, reduced), special.gammaincc(shape, reduced))


class Uniform(Family):
    """The uniform distribution, from ``low`` and ``high`` or from the mean and scatter."""

    _in_scipy = "uniform"

    def __init__(
        self,
        low: float | None = None,
        high: float | None = None,
        *,
        mean: float | None = None,
        sd: float | None = None,
        cov: float | None = None,
    ) -> None:
        require_numbers(low=low, high=high)
        if mean is not None and (low, high) == (None, None):
            super().__init__(mean, sd, cov=cov)
        elif low is not None and high is not None and low < high and (mean, sd, cov) == (None,) * 3:
            super().__init__((low + high) / 2, (high - low) / math.sqrt(12))
        else:
            raise ValueError("Uniform takes low below high, or a mean with its sd or cov.")

    def from_normal(self, score: Floats) -> Floats:
        return np.asarray(self.mean + self.sd * math.sqrt(3) * special.erf(score / math.sqrt(2)))

    def _score(self, values: Floats) -> Floats:
        offset = np.clip((values - self.mean) / (self.sd * math.sqrt(12)), -0.5, 0.5)
        return score_of(0.5 + offset, 0.5 - offset)


@dataclass(frozen=True)
class Exponential(Distribution):
    """The exponential distribution."""

    mean: float

    def __post_init__(self) -> None:
        require_numbers(mean=self.mean)
        if not 0 < self.mean < math.inf:
            raise ValueError(f"Exponential needs a finite mean above 0, not {self.mean}.")

    def from_normal(self, score: Floats) -> Floats:
        return np.asarray(-self.mean * special.log_ndtr(-score))

    def _score(self, values: Floats) -> Floats:
        return np.asarray(-special.ndtri_exp(-np.maximum(values, 0) / self.mean))


class InverseGaussian(Family):
    """The inverse Gaussian distribution. Its shape parameter is mean / cov^2."""

    positive = True
    _in_scipy = "invgauss"

    def from_normal(self, score: Floats) -> Floats:
        # scipy's quantiles fail in the far tails, where kernels still need them.
        logarithm, step = np.zeros_like(score, dtype=float), 16.0
        while step > 1e-16:
            logarithm += np.where(
                self.to_normal(self.mean * np.exp(logarithm)) < score, step, -step
            )
            step /= 2
        return np.asarray(self.mean * np.exp(logarithm))

    def _score(self, values: Floats) -> Floats:
        root = np.sqrt(np.maximum(values, 0) / self.mean)
        direct, mirrored = (root - 1 / root) / self.cov, (root + 1 / root) / self.cov
        reflected = np.exp(2 / self.cov**2 + special.log_ndtr(-mirrored))
        above = np.maximum(special.ndtr(-direct) - reflected, 0)
        return score_of(special.ndtr(direct) + reflected, above)


@dataclass(frozen=True)
class StudentT(Distribution):
    """Student's t with so many ``degrees`` of freedom, stretched by ``scale`` about its mean."""

    mean: float
    scale: float
    degrees: float

    def __post_init__(self) -> None:
        require_numbers(**vars(self))
        if not (math.isfinite(self.mean) and 0 < self.scale < math.inf and self.degrees > 1):
            raise ValueError("StudentT needs a finite mean, a scale above 0 and degrees above 1.")

    def from_normal(self, score: Floats) -> Floats:
        lower = special.stdtrit(self.degrees, special.ndtr(-np.abs(score)))
        return np.asarray(self.mean + self.scale * np.copysign(lower, score))

    def _score(self, values: Floats) -> Floats:
        reduced = (values - self.mean) / self.scale
        return score_of(special.stdtr(self.degrees, reduced), special.stdtr(self.degrees, -reduced))


#: The names that study files use.
FAMILIES: dict[str, type[Family]] = {
    "normal": Normal,
    "lognormal": LogNormal,
    "gumbel": Gumbel,
    "weibull": Weibull,
    "gamma": Gamma,
    "uniform": Uniform,
    "inverse-gaussian": InverseGaussian,
}
