"""Distributions, each defined by its map from a standard normal variable."""

import math
import warnings
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from reliability._arrays import Floats


class Distribution(ABC):
    """A continuous random variable.

    A new one needs only :meth:`from_normal`. Working from normal scores rather than from
    probabilities keeps both tails exact, where ``1 - p`` would round to 1.
    """

    @abstractmethod
    def from_normal(self, score: Floats) -> Floats:
        """The values that are exceeded as often as these standard normal scores are."""

    def quantile(self, probability: ArrayLike) -> Floats:
        """The value below which the variable lies with this probability."""
        return self.from_normal(special.ndtri(np.asarray(probability, dtype=float)))

    def to_normal(self, value: ArrayLike) -> Floats:
        """The inverse of :meth:`from_normal`, by bisection; +-38 outside the variable's range."""
        values = np.asarray(value, dtype=float)
        score, step = np.zeros_like(values), 19.0
        with np.errstate(all="ignore"):
            while step > 1e-15:
                score = score + np.where(self.from_normal(score) <= values, step, -step)
                step /= 2
        return np.where(np.isnan(values), np.nan, score)

    def cdf(self, value: ArrayLike) -> Floats:
        """The probability of this value or less."""
        return np.asarray(special.ndtr(self.to_normal(value)))

    def survival(self, value: ArrayLike) -> Floats:
        """The probability of more than this value."""
        return np.asarray(special.ndtr(-self.to_normal(value)))


@dataclass(frozen=True, init=False)
class Family(Distribution):
    """A distribution given by the mean of the variable itself, and its ``sd`` or ``cov``."""

    mean: float
    sd: float

    #: Whether values are positive, with a shape set by the coefficient of variation. Otherwise
    #: the shape is fixed, and the mean and sd only shift and stretch it.
    positive: ClassVar[bool] = False

    def __init__(self, mean: float, sd: float | None = None, *, cov: float | None = None) -> None:
        name = type(self).__name__
        if sd is None and cov is not None:
            sd = abs(mean) * cov
        elif sd is None or cov is not None:
            raise ValueError(f"{name} takes either sd or cov.")
        if not (math.isfinite(mean) and 0 < sd < math.inf):
            raise ValueError(f"{name} needs a finite mean and an sd above 0, not {mean} and {sd}.")
        if self.positive and mean <= 0:
            raise ValueError(f"{name} needs a mean above 0, not {mean}.")
        object.__setattr__(self, "mean", float(mean))
        object.__setattr__(self, "sd", float(sd))

    @property
    def cov(self) -> float:
        """The coefficient of variation, sd over mean."""
        return self.sd / abs(self.mean)


class Normal(Family):
    """The normal distribution.

    >>> round(float(Normal(mean=4, sd=2).quantile(0.975)), 2)
    7.92
    """

    def from_normal(self, score: Floats) -> Floats:
        return self.mean + self.sd * score


class LogNormal(Family):
    """The lognormal distribution; mean and sd are the variable's, not its logarithm's."""

    positive = True

    def from_normal(self, score: Floats) -> Floats:
        variance = math.log1p(self.cov**2)
        return self.mean * np.exp(math.sqrt(variance) * score - variance / 2)


class Gumbel(Family):
    """The Gumbel distribution of largest values."""

    def from_normal(self, score: Floats) -> Floats:
        reduced = -np.log(-special.log_ndtr(score))
        return np.asarray(self.mean + self.sd * math.sqrt(6) / math.pi * (reduced - np.euler_gamma))


class Weibull(Family):
    """The two-parameter Weibull distribution."""

    positive = True

    @property
    def shape(self) -> float:
        """The shape parameter that gives this coefficient of variation."""
        from scipy.optimize import brentq  # slow to import, and few runs need it

        def excess(power: float) -> float:
            return math.lgamma(1 + 2 * power) - 2 * math.lgamma(1 + power) - math.log1p(self.cov**2)

        return 1 / float(brentq(excess, 0, 100, xtol=1e-15))

    def from_normal(self, score: Floats) -> Floats:
        power = 1 / self.shape
        return np.asarray(self.mean / math.gamma(1 + power) * (-special.log_ndtr(-score)) ** power)


class Gamma(Family):
    """The gamma distribution, with shape 1/cov^2."""

    positive = True

    def from_normal(self, score: Floats) -> Floats:
        shape, tail = self.cov**-2, special.ndtr(-np.abs(score))
        lower, upper = special.gammaincinv(shape, tail), special.gammainccinv(shape, tail)
        return np.asarray(np.where(score < 0, lower, upper) * self.mean / shape)


class Uniform(Family):
    """The uniform distribution, from ``low`` and ``high`` or from the mean and scatter."""

    def __init__(
        self,
        low: float | None = None,
        high: float | None = None,
        *,
        mean: float | None = None,
        sd: float | None = None,
        cov: float | None = None,
    ) -> None:
        if mean is not None and (low, high) == (None, None):
            super().__init__(mean, sd, cov=cov)
        elif low is not None and high is not None and low < high and (mean, sd, cov) == (None,) * 3:
            super().__init__((low + high) / 2, (high - low) / math.sqrt(12))
        else:
            raise ValueError("Uniform takes low below high, or a mean with its sd or cov.")

    def from_normal(self, score: Floats) -> Floats:
        return np.asarray(self.mean + self.sd * math.sqrt(3) * special.erf(score / math.sqrt(2)))


@dataclass(frozen=True)
class Exponential(Distribution):
    """The exponential distribution."""

    mean: float

    def __post_init__(self) -> None:
        if not 0 < self.mean < math.inf:
            raise ValueError(f"Exponential needs a finite mean above 0, not {self.mean}.")

    def from_normal(self, score: Floats) -> Floats:
        return np.asarray(-self.mean * special.log_ndtr(-score))


@dataclass(frozen=True)
class Shifted(Distribution):
    """``shift`` plus another variable, as in a three-parameter lognormal."""

    distribution: Distribution
    shift: float

    def from_normal(self, score: Floats) -> Floats:
        return self.shift + self.distribution.from_normal(score)


@dataclass(frozen=True, init=False)
class Truncated(Distribution):
    """A distribution, ours or scipy's, on condition that it lies between ``low`` and ``high``."""

    distribution: Distribution
    low: float
    high: float

    def __init__(self, distribution: Any, low: float = -math.inf, high: float = math.inf) -> None:
        object.__setattr__(self, "distribution", as_distribution(distribution))
        object.__setattr__(self, "low", low)
        object.__setattr__(self, "high", high)
        first, last = self.distribution.to_normal([low, high])
        if not last - first > 1e-12:
            raise ValueError(f"{distribution} has no values between {low} and {high}.")

    def from_normal(self, score: Floats) -> Floats:
        first, last = self.distribution.to_normal([self.low, self.high])
        below, above = special.ndtr(score), special.ndtr(-score)
        under = special.ndtr(first) * above + special.ndtr(last) * below
        over = special.ndtr(-first) * above + special.ndtr(-last) * below
        inside = np.where(under < over, special.ndtri(under), -special.ndtri(over))
        return np.asarray(np.clip(self.distribution.from_normal(inside), self.low, self.high))


@dataclass(frozen=True)
class _FromScipy(Distribution):
    lower_quantile: Any
    upper_quantile: Any

    def from_normal(self, score: Floats) -> Floats:
        tail = special.ndtr(-np.abs(score))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # of quantiles too remote to matter
            lower, upper = self.lower_quantile(tail), self.upper_quantile(tail)
        return np.asarray(np.where(score < 0, lower, upper))


def as_distribution(variable: Any) -> Distribution:
    """Accept one of our distributions, or a continuous one from ``scipy.stats``."""
    if isinstance(variable, Distribution):
        return variable
    if hasattr(variable, "ppf") and hasattr(variable, "pdf") and hasattr(variable, "dist"):
        return _FromScipy(variable.ppf, variable.isf)
    if hasattr(variable, "icdf") and hasattr(variable, "iccdf"):
        return _FromScipy(variable.icdf, variable.iccdf)
    raise TypeError(
        f"{variable!r} is not a continuous distribution with its parameters. "
        "Give, for example, Normal(mean=1, sd=0.1) or scipy.stats.t(5)."
    )


#: The names that study files use.
FAMILIES: dict[str, type[Family]] = {
    "normal": Normal,
    "lognormal": LogNormal,
    "gumbel": Gumbel,
    "weibull": Weibull,
    "gamma": Gamma,
    "uniform": Uniform,
}
