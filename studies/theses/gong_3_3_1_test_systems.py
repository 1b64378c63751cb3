"""Gong 3.3.1 and 3.3.2: the error of equivalent components in series systems."""

from collections.abc import Iterator

import numpy as np
from comparison import Row, show
from gong import Floats, banded, equal, fading
from scipy import integrate, special, stats

# The margins are given as planes, so the FORM of method="form-equivalent" has nothing to find.
from reliability.methods._equivalent import equivalent_component

INDICES = (3.0, 4.0, 5.0, 6.0)
DRAWS = 20_000


def equivalent(index: float, correlations: Floats) -> float:
    system, _ = equivalent_component(np.full(len(correlations), index), correlations)
    return float(stats.norm.sf(system))


def error_if_equal(index: float, rho: float, count: int = 250) -> float:
    """In %, against quadrature of eq. 3.10."""
    shared = np.linspace(-12, 12, 2401)
    fails = -np.expm1(count * special.log_ndtr((index + rho**0.5 * shared) / (1 - rho) ** 0.5))
    exact = integrate.simpson(stats.norm.pdf(shared) * fails, x=shared)
    return float(100 * (equivalent(index, equal(count, rho)) / exact - 1))


def sampled_errors(correlations: Floats) -> list[tuple[float, float]]:
    """For each index, the error in % and its standard error.

    Each draw makes one component fail, and is weighted by one over the number that then fail.
    """
    random, count = np.random.default_rng(1), len(correlations)
    scores = random.multivariate_normal(np.zeros(count), correlations, DRAWS, method="eigh")
    chosen = np.arange(DRAWS) % count
    errors = []
    for index in INDICES:
        single = stats.norm.sf(index)
        shift = stats.norm.isf(single * random.random(DRAWS)) - scores[np.arange(DRAWS), chosen]
        weights = 1 / (scores + shift[:, None] * correlations[chosen] > index).sum(axis=1)
        ratio = 100 * equivalent(index, correlations) / (count * single * weights.mean())
        errors.append((ratio - 100, ratio * stats.sem(weights) / weights.mean()))
    return errors


def rows() -> Iterator[Row]:
    rhos = np.arange(1, 20) / 20
    errors = np.array([[error_if_equal(index, rho) for rho in rhos] for index in INDICES])
    yield Row(
        "250 components of equal correlation: the largest error, % low",
        "20",
        -errors.min(),
        'He writes "slightly over" 20 %.',
    )
    yield Row(
        "The correlation at which it peaks, for indices 3, 4, 5, 6",
        "0.40, 0.60, 0.75, 0.85",
        rhos[errors.argmin(axis=1)].tolist(),
    )
    found = [error for count in (30, 250) for error in sampled_errors(fading(count))]
    ends, spreads = zip(min(found), max(found), strict=True)
    yield Row(
        "30 and 250 components correlated by eq. 3.12: the error, % high",
        "10 to 20",
        ends,
        "His range is in round figures, against a benchmark with a sampling error of up to 4 %.",
        spreads,
    )
    found = [e for least in np.linspace(0, 0.98, 8) for e in sampled_errors(banded(250, least))]
    largest, spread = max((abs(error), spread) for error, spread in found)
    yield Row(
        "250 components correlated by eq. 3.15: the largest error, %",
        "13",
        largest,
        error=spread,
    )
    yield Row(
        "Eq. 3.12 with components joined in the order of their numbers: the error, % high",
        "30 to 270",
        None,
        "Decide has only his adaptive order, which replaces that one.",
    )


if __name__ == "__main__":
    show(rows())
