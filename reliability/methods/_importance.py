"""Importance sampling from a mixture of normal densities, fitted by cross-entropy."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from reliability._arrays import Floats
from reliability.methods._explore import Regions
from reliability.methods._limit_state import UNDEFINED, CallsSpentError, LimitState
from reliability.methods._tally import Tally

_BLOCK = 5000
_LEAST_SAMPLES = 20_000
_ROUNDS = 4
_NARROWEST = 1e-4
#: Draws from these two densities about the origin bound the weights, and keep watch everywhere.
_GUARD_WIDTHS = (1.0, 2.5)
_GUARD_SHARES = (0.03, 0.07)


@dataclass(frozen=True)
class Mixture:
    """Round normal densities, each with its centre, standard deviation and share of the draws."""

    centres: Floats
    widths: Floats
    shares: Floats

    def guarded(self) -> "Mixture":
        return Mixture(
            np.vstack([self.centres, np.zeros((len(_GUARD_WIDTHS), self.centres.shape[1]))]),
            np.append(self.widths, _GUARD_WIDTHS),
            np.append(self.shares * (1 - sum(_GUARD_SHARES)), _GUARD_SHARES),
        )

    def draw(self, count: int, random: np.random.Generator) -> Floats:
        chosen = random.choice(len(self.shares), count, p=self.shares)
        noise = random.standard_normal((count, self.centres.shape[1]))
        return np.asarray(self.centres[chosen] + self.widths[chosen, None] * noise)

    def ratios(self, points: Floats) -> tuple[Floats, Floats]:
        """Each density over the point's largest, and the standard normal one over that too."""
        squares = (points**2).sum(axis=1, keepdims=True)
        gaps = squares - 2 * points @ self.centres.T + (self.centres**2).sum(axis=1)
        logs = (squares - gaps / self.widths**2) / 2 - points.shape[1] * np.log(self.widths)
        largest = logs.max(axis=1, keepdims=True)
        return np.exp(logs - largest), np.exp(np.minimum(-largest[:, 0], 700))

    def weights(self, points: Floats) -> Floats:
        """The standard normal density over the mixture's."""
        ratios, standard = self.ratios(points)
        return np.asarray(standard / (ratios @ self.shares))


def _even(centres: Floats, widths: Floats) -> Mixture:
    return Mixture(centres, widths, np.full(len(centres), 1 / len(centres)))


def _grow(mixture: Mixture, points: Floats, weights: Floats) -> Mixture:
    """Add densities at the heaviest failures, and refitted copies of those that explain most.

    The originals stay, since a narrow copy alone would leave unbounded weights in its tails.
    """
    parts = mixture.ratios(points)[0] * mixture.shares
    parts *= (weights / parts.sum(axis=1))[:, None]
    size = points.shape[1]
    centres = [*points[np.argsort(weights)[-3:]], weights @ points]
    widths = [1.0] * len(centres)
    for part in parts.T[np.argsort(parts.sum(axis=0))[-4:]]:
        if part.sum() ** 2 > 5 * (part @ part):
            centres.append(part @ points / part.sum())
            variance = part @ ((points - centres[-1]) ** 2).mean(axis=1) / part.sum()
            widths.append(max(math.sqrt(variance * (1 + 1 / size)), _NARROWEST))
    return _even(np.vstack([mixture.centres, *centres]), np.append(mixture.widths, widths))


def _reshare(mixture: Mixture, points: Floats, weights: Floats) -> Mixture:
    """The shares that make these weighted failures likeliest, by expectation maximisation."""
    ratios, shares = mixture.ratios(points)[0], mixture.shares
    for _ in range(30):
        shares = shares * ((weights / (ratios @ shares + 1e-300)) @ ratios)
        shares = shares / shares.sum()
    # No density is dropped on the word of a small sample.
    return replace(mixture, shares=0.75 * shares + 0.25 * mixture.shares)


def fit_mixture(state: LimitState, regions: Regions, random: np.random.Generator) -> Mixture:
    """Start with unit densities at the centres, and adapt to the failures of a few rounds."""
    mixture = _even(regions.centres, np.ones(len(regions.centres)))
    for points in regions.failures:  # unit densities alone might never hit a small region
        mixture = _grow(mixture, points, np.full(len(points), 1 / len(points)))
    for _ in range(_ROUNDS):
        guarded = mixture.guarded()
        points = guarded.draw(_BLOCK, random)
        points = points[state(points) <= 0]
        weights = guarded.weights(points)
        if weights.sum() > 0:
            # Capped, so that one heavy draw cannot take all of the shares (Ionides 2008).
            weights = np.minimum(weights / weights.sum(), 1 / math.sqrt(len(weights)))
            weights /= weights.sum()
            mixture = _reshare(_grow(mixture, points, weights), points, weights)
    return mixture.guarded()


def sample_mixture(
    state: LimitState,
    mixture: Mixture,
    target_cov: float,
    random: np.random.Generator,
    least_efficiency: float = 0.0,
) -> Tally:
    """Draw until the target is met, or a draw proves to be worth less than ``least_efficiency``."""
    tally = Tally()
    with suppress(CallsSpentError):
        while tally.count < _LEAST_SAMPLES or not tally.meets(target_cov):
            points = mixture.draw(_BLOCK, random)
            margins, draws = state(points), np.zeros(_BLOCK)
            draws[margins <= 0] = mixture.weights(points[margins <= 0])
            tally.add(draws, float(draws[margins == UNDEFINED].sum()))
            poor = tally.total**2 <= least_efficiency * tally.count * tally.squares
            if tally.count >= _LEAST_SAMPLES and poor:
                break
    return tally
