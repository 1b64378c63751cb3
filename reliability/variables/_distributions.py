"""Distributions, each defined by its map from a standard normal variable."""

import math
import sys
import warnings
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from reliability._arrays import Floats
from reliability._kinds import require_numbers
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
        shares = np.asarray(probability, dtype=float)
        if ((shares < 0) | (shares > 1 + 1e-9)).any():
            raise ValueError("A probability lies from 0 to 1. Write 95 % as 0.95.")
        return self.from_normal(special.ndtri(shares))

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
        require_numbers(mean=mean, sd=sd, cov=cov)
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
        if values.size < 2 or not np.isfinite(values).all():
            raise ValueError("A sample needs two finite numbers or more. Leave out missing ones.")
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
        return self.distribution._score(values - self.shift)


@dataclass(frozen=True, init=False)
class Truncated(Distribution):
    """A distribution, ours or scipy's, on condition that it lies between ``low`` and ``high``."""

    distribution: Distribution
    low: float
    high: float

    def __init__(self, distribution: Any, low: float = -math.inf, high: float = math.inf) -> None:
        require_numbers(low=low, high=high)
        object.__setattr__(self, "distribution", as_distribution(distribution))
        object.__setattr__(self, "low", low)
        object.__setattr__(self, "high", high)
        with np.errstate(all="ignore"):
            first, last = self._ends()
            # Most distributions reach no farther than probabilities do, and stop at that score.
            score, end = (first, low) if first > 0 else (last, high)
            remote = max(first, -last) > FARTHEST_SCORE - 1
            reached = not remote or np.isclose(self.distribution.from_normal(score), end, atol=0)
            if reached and last - first > 1e-12:
                return
            least, most = self.distribution.from_normal(np.array([-math.inf, math.inf]))
        if remote and max(low, least) < min(high, most):
            raise ValueError(
                f"The range from {low} to {high} is too remote to compute: {distribution} gives "
                "it a probability under 1e-300. Check the unit of both ends."
            )
        raise ValueError(f"{distribution} has no values between {low} and {high}.")

    def _ends(self) -> Floats:
        """Their normal scores. With logarithms of probabilities, these may lie at any distance."""
        with np.errstate(all="ignore"):
            return self.distribution._score(np.array([self.low, self.high], float))

    def from_normal(self, score: Floats) -> Floats:
        first, last = self._ends()
        below, above = special.log_ndtr(score), special.log_ndtr(-score)
        with np.errstate(all="ignore"):
            under = np.logaddexp(special.log_ndtr(first) + above, special.log_ndtr(last) + below)
            over = np.logaddexp(special.log_ndtr(-first) + above, special.log_ndtr(-last) + below)
        inside = np.where(under < over, 1, -1) * special.ndtri_exp(np.minimum(under, over))
        return np.asarray(np.clip(self.distribution.from_normal(inside), self.low, self.high))

    def _score(self, values: Floats) -> Floats:
        first, last = self._ends()
        score, whole = np.clip(self.distribution._score(values), first, last), _between(first, last)
        below, above = _between(first, score) - whole, _between(score, last) - whole
        return score_of(np.exp(below), np.exp(above))


def _between(lower: Floats, upper: Floats) -> Floats:
    """The logarithm of the probability between two normal scores, from the nearer tail."""
    near = special.log_ndtr(np.where(lower < 0, upper, -lower))
    far = special.log_ndtr(np.where(lower < 0, lower, -upper))
    return np.where(lower == upper, -np.inf, near + np.log(-np.expm1(far - near)))


@dataclass(frozen=True)
class _FromScipy(Distribution):
    lower_quantile: Any
    upper_quantile: Any
    below: Any
    above: Any
    log_above: Any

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
    if isinstance(variable, type):
        raise TypeError(
            f"{variable.__name__} is a family, not a continuous distribution with its parameters. "
            "Call it, as in Normal(mean=1, sd=0.1)."
        )
    if hasattr(variable, "ppf") and hasattr(variable, "pdf") and _has_its_parameters(variable):
        found = _FromScipy(variable.ppf, variable.isf, variable.cdf, variable.sf, variable.logsf)
    elif hasattr(variable, "icdf") and hasattr(variable, "iccdf"):
        found = _FromScipy(
            variable.icdf, variable.iccdf, variable.cdf, variable.ccdf, variable.logccdf
        )
    else:
        raise TypeError(
            f"{variable!r} is not a continuous distribution with its parameters. "
            "Give, for example, Normal(mean=1, sd=0.1) or scipy.stats.t(5)."
        )
    if np.size(median := found.lower_quantile(0.5)) != 1 or not np.isfinite(median).all():
        raise ValueError(
            f"This distribution from scipy has the median {median}. Give it one valid number for "
            "each parameter."
        )
    return found


def _has_its_parameters(law: Any) -> bool:
    """Whether it is frozen, or needs no parameters, as a histogram or a user's own class.

    ``scipy.stats.norm`` would work as it is too, but its mean and sd have surely been forgotten.
    """
    named = getattr(sys.modules.get("scipy.stats"), str(getattr(law, "name", "")), None)
    return hasattr(law, "dist") or (getattr(law, "numargs", None) == 0 and named is not law)
