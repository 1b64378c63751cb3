"""Distributions, each defined by its map from a standard normal variable."""

import math
import warnings
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from reliability._arrays import Floats
from reliability.variables._imprecise import Deferred, checked_at_ends, imprecise_in

#: The normal score of a value outside a variable's range. Beyond it, probabilities underflow.
FARTHEST_SCORE = 38.0


def score_of(below: Floats, above: Floats) -> Floats:
    """The normal score with these probabilities on its two sides, from the smaller of them."""
    score = np.where(below < above, special.ndtri(below), -special.ndtri(above))
    return np.asarray(np.clip(score, -FARTHEST_SCORE, FARTHEST_SCORE))


class Distribution(ABC):
    """A continuous random variable.

    A new one needs only :meth:`from_normal`. Working from normal scores rather than from
    probabilities keeps both tails exact, where ``1 - p`` would round to 1.

    With an ``Interval`` or a ``Fuzzy`` number among its parameters, it is a parametric p-box.
    """

    def __new__(cls, *arguments: Any, **keywords: Any) -> Any:
        deferred = Deferred(cls, arguments, keywords)
        return deferred if checked_at_ends(deferred) else super().__new__(cls)

    @abstractmethod
    def from_normal(self, score: Floats) -> Floats:
        """The values that are exceeded as often as these standard normal scores are."""

    def quantile(self, probability: ArrayLike) -> Floats:
        """The value below which the variable lies with this probability."""
        return self.from_normal(special.ndtri(np.asarray(probability, dtype=float)))

    def to_normal(self, value: ArrayLike) -> Floats:
        """The inverse of :meth:`from_normal`; +-38 outside the variable's range."""
        with np.errstate(all="ignore"):
            score = self._score(np.asarray(value, dtype=float))
        return np.asarray(np.clip(score, -FARTHEST_SCORE, FARTHEST_SCORE))

    def _score(self, values: Floats) -> Floats:
        """By bisection, for a distribution that has no closed form."""
        score, step = np.zeros_like(values), FARTHEST_SCORE / 2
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
    #: Its name in ``scipy.stats``, which fits it to samples.
    _in_scipy: ClassVar[str]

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

    @classmethod
    def fit(cls, sample: ArrayLike) -> Self:
        """The member of the family that makes a sample likeliest."""
        from scipy import stats  # slow to import

        values, law = np.asarray(sample, float), getattr(stats, cls._in_scipy)
        if cls.positive and not (values > 0).all():
            raise ValueError(f"{cls.__name__} can be fitted only to values above 0.")
        mean, variance = law.stats(*law.fit(values, **{"floc": 0} if cls.positive else {}))
        return cls(mean=float(mean), sd=math.sqrt(variance))

    @property
    def cov(self) -> float:
        """The coefficient of variation, sd over mean."""
        return self.sd / abs(self.mean)


@dataclass(frozen=True)
class Shifted(Distribution):
    """``shift`` plus another variable, as in a three-parameter lognormal."""

    distribution: Distribution
    shift: float

    def from_normal(self, score: Floats) -> Floats:
        return self.shift + self.distribution.from_normal(score)

    def _score(self, values: Floats) -> Floats:
        return self.distribution.to_normal(values - self.shift)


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

    def _score(self, values: Floats) -> Floats:
        first, last = self.distribution.to_normal([self.low, self.high])
        score, whole = self.distribution.to_normal(values).clip(first, last), _between(first, last)
        return score_of(_between(first, score) / whole, _between(score, last) / whole)


def _between(lower: Floats, upper: Floats) -> Floats:
    """The probability between two normal scores, from the nearer tail."""
    left = special.ndtr(upper) - special.ndtr(lower)
    return np.asarray(np.where(lower < 0, left, special.ndtr(-lower) - special.ndtr(-upper)))


@dataclass(frozen=True)
class _FromScipy(Distribution):
    lower_quantile: Any
    upper_quantile: Any
    below: Any
    above: Any

    def from_normal(self, score: Floats) -> Floats:
        tail = special.ndtr(-np.abs(score))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # of quantiles too remote to matter
            lower, upper = self.lower_quantile(tail), self.upper_quantile(tail)
        return np.asarray(np.where(score < 0, lower, upper))

    def _score(self, values: Floats) -> Floats:
        return score_of(self.below(values), self.above(values))


def as_distribution(variable: Any) -> Distribution:
    """Accept one of our distributions, or a continuous one from ``scipy.stats``."""
    if isinstance(variable, Distribution):
        return variable
    if imprecise_in(variable):
        raise TypeError(
            "This needs a precise distribution. Give an imprecise one to BoundedProblem."
        )
    if hasattr(variable, "ppf") and hasattr(variable, "pdf") and hasattr(variable, "dist"):
        return _FromScipy(variable.ppf, variable.isf, variable.cdf, variable.sf)
    if hasattr(variable, "icdf") and hasattr(variable, "iccdf"):
        return _FromScipy(variable.icdf, variable.iccdf, variable.cdf, variable.ccdf)
    raise TypeError(
        f"{variable!r} is not a continuous distribution with its parameters. "
        "Give, for example, Normal(mean=1, sd=0.1) or scipy.stats.t(5)."
    )
