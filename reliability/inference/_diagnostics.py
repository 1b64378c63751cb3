"""Whether Markov chains have converged. Draws are (chains, draws, ...), and results (...)."""

import numpy as np

from reliability._arrays import Floats

#: Chains agree below this R-hat, and say enough from so many effective draws.
GOOD_R_HAT, ENOUGH_DRAWS = 1.05, 100


def _halves(draws: Floats) -> tuple[Floats, Floats, Floats]:
    """Each chain's halves as chains, with the variance within them and that of all together."""
    half = draws.shape[1] // 2
    chains = np.concatenate([draws[:, :half], draws[:, half : 2 * half]])
    within = chains.var(axis=1, ddof=1).mean(axis=0)
    pooled = within * (half - 1) / half + chains.mean(axis=1).var(axis=0, ddof=1)
    return chains, np.maximum(within, 1e-300), np.maximum(pooled, 1e-300)


def r_hat(draws: Floats) -> Floats:
    """The split potential scale reduction (Gelman et al. 2013, eq. 11.4); 1 for a constant."""
    _, within, pooled = _halves(draws)
    return np.asarray(np.sqrt(pooled / within))


def effective_draws(draws: Floats) -> Floats:
    """The effective sample size, by Geyer's initial positive sequence (the same, eq. 11.8)."""
    chains, within, pooled = _halves(draws)
    count, length = chains.shape[:2]
    spectrum = np.fft.rfft(chains - chains.mean(axis=1, keepdims=True), 2 * length, axis=1)
    covariance = np.fft.irfft((np.abs(spectrum) ** 2).mean(axis=0), axis=0)[: length // 2 * 2]
    correlation = 1 - (within - covariance / (length - 1)) / pooled
    pairs = np.minimum.accumulate(correlation[::2] + correlation[1::2]).clip(0)
    return np.asarray(count * length / np.maximum(2 * pairs.sum(axis=0) - 1, 1))
