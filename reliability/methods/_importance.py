"""Importance sampling from a mixture of normal densities, fitted by cross-entropy."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from reliability._arrays import Floats
from reliability.methods._limit_state import UNDEFINED, CallsSpentError, LimitState
from reliability.methods._tally import Tally

_BLOCK = 5000
_LEAST_SAMPLES = 20_000
_ROUNDS = 3
#: Draws from these two densities about the origin bound the weights, and keep watch everywhere.
_GUARD_WIDTHS = (1.0, 2.5)
_GUARD_SHARES = (0.03, 0.07)


@dataclass(frozen=True)
class Mixture:
    """Unit normal densities at ``centres``, and the guards. None is narrower than the original."""

    centres: Floats
    shares: Floats

    def _components(self) -> tuple[Floats, Floats, Floats]:
        return (
            np.vstack([self.centres, np.zeros((2, self.centres.shape[1]))]),
            np.append(np.ones(len(self.shares)), _GUARD_WIDTHS),
            np.append(self.shares * (1 - sum(_GUARD_SHARES)), _GUARD_SHARES),
        )

    def draw(self, count: int, random: np.random.Generator) -> Floats:
        centres, widths, shares = self._components()
        chosen = random.choice(len(shares), count, p=shares)
        noise = random.standard_normal((count, centres.shape[1]))
        return np.asarray(centres[chosen] + widths[chosen, None] * noise)

    def weights(self, points: Floats) -> Floats:
        """The standard normal density over the mixture's."""
        centres, widths, shares = self._components()
        squares = (points**2).sum(axis=1, keepdims=True) * (1 - widths**-2) / 2
        logs = _log_ratios(points, centres) + squares - points.shape[1] * np.log(widths)
        largest = logs.max(axis=1, keepdims=True)
        return np.asarray(np.exp(-largest[:, 0]) / (np.exp(logs - largest) @ shares))


def _log_ratios(points: Floats, centres: Floats) -> Floats:
    return np.asarray(points @ centres.T - (centres**2).sum(axis=1) / 2)


def _fit(centres: Floats, points: Floats, weights: Floats) -> Mixture:
    """The shares that make these weighted failures likeliest, by expectation maximisation."""
    logs = _log_ratios(points, centres)
    ratios = np.exp(logs - logs.max(axis=1, keepdims=True))
    even = shares = np.full(len(centres), 1 / len(centres))
    for _ in range(30):
        shares = shares * ((weights / (ratios @ shares + 1e-300)) @ ratios)
        shares = shares / shares.sum()
    # No centre is dropped on the word of a small sample.
    return Mixture(centres, 0.8 * shares + 0.2 * even)


def fit_mixture(state: LimitState, centres: Floats, random: np.random.Generator) -> Mixture:
    """Share the draws among the centres, and add centres where failures weigh most."""
    mixture = Mixture(centres, np.full(len(centres), 1 / len(centres)))
    for _ in range(_ROUNDS):
        points = mixture.draw(_BLOCK, random)
        points = points[state(points) <= 0]
        weights = mixture.weights(points)
        if not weights.sum() > 0:
            continue
        weights = weights / weights.sum()
        added = [weights @ points, points[np.argsort(weights)[-4:]]]
        # Capped, so that one heavy draw cannot take all of the shares (Ionides 2008).
        capped = np.minimum(weights, 1 / math.sqrt(len(weights)))
        mixture = _fit(np.vstack([mixture.centres, *added]), points, capped)
    return mixture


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
