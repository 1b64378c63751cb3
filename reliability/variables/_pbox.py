"""Distribution-free p-boxes: a variable known only by bounds on its distribution function."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from reliability._arrays import Floats
from reliability._checks import checked_count, plain_numbers
from reliability.variables._distributions import (
    FARTHEST_SCORE,
    Distribution,
    Family,
    as_distribution,
)
from reliability.variables._imprecise import Imprecise

#: Even in the normal score, so that the far tails are held as closely as the middle.
_SCORES = np.linspace(-FARTHEST_SCORE + 1, FARTHEST_SCORE - 1, 2369)
_LEAST_SAMPLE = 5
_MOST_RESAMPLES, _MOST_RESAMPLED_VALUES = 50_000, 200_000_000


@dataclass(frozen=True)
class Blend(Distribution):
    """At each probability, the value that lies a ``share`` of the way across a p-box."""

    first: Distribution
    second: Distribution
    share: float

    def from_normal(self, score: Floats) -> Floats:
        one, two = self.first.from_normal(score), self.second.from_normal(score)
        least, most = np.minimum(one, two), np.maximum(one, two)
        if self.share in (0, 1):
            return most if self.share else least
        return np.asarray(least + self.share * (most - least))


@dataclass(frozen=True, eq=False)
class _Joined(Distribution):
    """Values at rising normal scores, joined by straight lines and level beyond."""

    scores: Floats
    values: Floats

    def from_normal(self, score: Floats) -> Floats:
        return np.asarray(np.interp(score, self.scores, self.values))


@dataclass(frozen=True, eq=False)
class _JoinedProbabilities(Distribution):
    """Values at rising probabilities, joined by straight lines."""

    probabilities: Floats
    values: Floats

    def from_normal(self, score: Floats) -> Floats:
        return np.asarray(np.interp(special.ndtr(score), self.probabilities, self.values))


@dataclass(frozen=True, init=False)
class PBox(Imprecise):
    """Any distribution that lies between two others, which may cross (Opeyemi 2016, eq. 3.16).

    >>> from reliability import Normal
    >>> box = PBox(Normal(9, 1), Normal(10, 1))
    >>> [round(float(bound), 3) for bound in box.survival(11)]
    [0.023, 0.159]
    """

    first: Distribution
    second: Distribution

    def __init__(self, first: Any, second: Any) -> None:
        object.__setattr__(self, "first", as_distribution(first))
        object.__setattr__(self, "second", as_distribution(second))

    @classmethod
    def from_sample(
        cls, sample: ArrayLike, low: float, high: float, *, confidence: float = 0.95
    ) -> Self:
        """The Kolmogorov-Smirnov band around a sample's distribution, with no shape assumed.

        The band leaves some percent of the probability anywhere beyond the sample, so the
        variable's least and greatest possible values, ``low`` and ``high``, are needed.
        """
        from scipy import stats  # slow to import

        values = np.sort(_checked(sample))
        _check_confidence(confidence)
        if not -math.inf < low <= values[0] <= values[-1] <= high < math.inf:
            raise ValueError("low and high must be finite, with the whole sample between them.")
        distance = float(stats.kstwo.ppf(confidence, len(values)))
        steps = np.arange(len(values) + 1) / len(values)
        # Each line joins the outer corners of its steps, and so encloses them.
        return cls(
            _JoinedProbabilities(steps + distance, np.append(low, values)),
            _JoinedProbabilities(steps - distance, np.append(values, high)),
        )

    @classmethod
    def bootstrap(
        cls,
        sample: ArrayLike,
        family: type[Family],
        *,
        confidence: float = 0.95,
        resamples: int = 1000,
        seed: int = 1,
    ) -> Self:
        """The band of a family's maximum-likelihood fits to resamples (Opeyemi 2016, section 6.3).

        A ``confidence`` of 1 gives the source's envelope, which widens with the resamples.
        """
        if not (isinstance(family, type) and issubclass(family, Family)):
            raise TypeError(f"family must be a family, such as Normal itself, not {family!r}.")
        values, random = _checked(sample), np.random.default_rng(seed)
        most = min(_MOST_RESAMPLES, _MOST_RESAMPLED_VALUES // len(values))
        resamples = checked_count("resamples", resamples, 20, most)
        if confidence != 1:
            _check_confidence(confidence)
        if np.ptp(values) == 0:
            raise ValueError("A bootstrap needs values that differ.")
        family.fit(values)
        drawn = random.choice(values, (resamples, len(values)))
        curves = [family.fit(one).from_normal(_SCORES) for one in drawn[np.ptp(drawn, axis=1) > 0]]
        bounds = np.quantile(curves, [(1 - confidence) / 2, (1 + confidence) / 2], axis=0)
        return cls(*(_Joined(_SCORES, bound) for bound in bounds))

    def at(self, share: float) -> Blend:
        return Blend(self.first, self.second, share)

    @property
    def wide(self) -> bool:
        return self.first != self.second

    def survival(self, value: ArrayLike) -> tuple[Floats, Floats]:
        """The least and the greatest probability of more than this value."""
        one, two = self.first.survival(value), self.second.survival(value)
        return np.minimum(one, two), np.maximum(one, two)


def _checked(sample: ArrayLike) -> Floats:
    values = plain_numbers(sample, "sample")
    if values.ndim != 1 or len(values) < _LEAST_SAMPLE or not np.isfinite(values).all():
        raise ValueError(f"A sample needs {_LEAST_SAMPLE} finite numbers or more.")
    return values


def _check_confidence(confidence: float) -> None:
    if not 0 < confidence < 1:
        raise ValueError("confidence must lie between 0 and 1. Write 95 % as 0.95.")
