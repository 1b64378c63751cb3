"""Series and parallel systems: how they are written, and their probability once linearised."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from scipy import special

from reliability._arrays import Floats

Function: TypeAlias = Callable[..., Any]
Member: TypeAlias = "Function | tuple[Function, Mapping[str, str]] | System"

_ACCURACY = 1e-3


@dataclass(frozen=True, init=False)
class System:
    """Several limit states, of which each takes only the names that it uses."""

    members: tuple[Member, ...]

    def __init__(self, *members: Member) -> None:
        if not members:
            raise ValueError(f"{type(self).__name__} needs at least one limit state.")
        object.__setattr__(self, "members", members)


class Series(System):
    """A system that fails when any of its members does (Gong 2017, chapter 2).

    A member is a function, another system, or a pair of a function and a mapping from its
    arguments to the names of variables, so that one function can serve many members.

    Examples
    --------
    >>> from reliability import Normal, failure_probability
    >>> link = lambda strength: strength - 2
    >>> chain = Series((link, {"strength": "a"}), (link, {"strength": "b"}))
    >>> variables = {"a": Normal(5, 1), "b": Normal(5, 1)}
    >>> round(failure_probability(chain, variables, method="form").probability, 4)
    0.0027
    """


class Parallel(System):
    """A system that fails when all of its members do (Gong 2017, chapter 2).

    Members are as in :class:`Series`.

    Examples
    --------
    >>> from reliability import Normal, failure_probability
    >>> both = Parallel(lambda a: a, lambda b: b)
    >>> variables = {"a": Normal(1, 1), "b": Normal(1, 1)}
    >>> round(failure_probability(both, variables, method="form").probability, 4)
    0.0252
    """


def _below(limits: Floats, normals: Floats, error: float, random: np.random.Generator) -> float:
    """The probability that every margin lies below its limit, by Genz (1992)."""
    from scipy.stats import multivariate_normal  # slow to import

    if len(limits) == 1:
        return float(special.ndtr(limits[0]))
    # A margin that always holds keeps scipy from its bivariate formula, which cancels in the tail.
    matrix = np.eye(len(limits) + 1)
    matrix[1:, 1:] = (1 - 1e-8) * normals @ normals.T + 1e-8 * matrix[1:, 1:]
    return float(
        multivariate_normal.cdf(
            np.append(np.inf, limits), cov=matrix, allow_singular=True, abseps=error, rng=random
        )
    )


def all_fail(indices: Floats, normals: Floats, random: np.random.Generator) -> float:
    """The probability beyond all of these planes."""
    rough = _below(-indices, normals, 0.5, random)  # one pass, to learn the scale
    return _below(-indices, normals, _ACCURACY * rough, random) if rough > 0 else 0.0


def any_fails(indices: Floats, normals: Floats, random: np.random.Generator) -> float:
    """The probability beyond any of these planes.

    It is summed over which plane is the first to fail, since one less the probability that all
    hold would lose a small answer in the integration's error.
    """
    order = np.argsort(indices, kind="stable")
    indices, normals = indices[order], normals[order]
    error = _ACCURACY * float(special.ndtr(-indices[0])) / np.sqrt(len(indices))
    total = 0.0
    for count in range(1, len(indices) + 1):
        signs = np.append(np.ones(count - 1), -1.0)
        total += _below(signs * indices[:count], signs[:, None] * normals[:count], error, random)
    return min(total, 1.0)
