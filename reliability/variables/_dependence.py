"""Dependence by the Nataf model: any marginals, joined by a Gaussian copula."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from reliability._arrays import Floats
from reliability._kinds import require_flags, require_numbers
from reliability.variables._distributions import Distribution
from reliability.variables._imprecise import Imprecise

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Nataf:
    """Correlations between named variables (Der Kiureghian and Liu 1986).

    Parameters
    ----------
    pairs
        The correlation of each pair of names. Pairs left out are independent.
    normal_space
        Whether these are the correlations of the normal scores. By default they are those of the
        variables themselves, and are converted by quadrature.

    Examples
    --------
    >>> from reliability import Normal, failure_probability
    >>> variables = {"r": Normal(7, 1), "s": Normal(4, 1)}
    >>> pairs = Nataf({("r", "s"): 0.5}, normal_space=True)
    >>> found = failure_probability(lambda r, s: r - s, variables, method="form", correlation=pairs)
    >>> round(found.index, 3)
    3.0
    """

    pairs: Mapping[tuple[str, str], float]
    normal_space: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        if not isinstance(self.pairs, Mapping):
            raise TypeError("Give correlations by pairs of names, such as {('a', 'b'): 0.5}.")
        require_flags(normal_space=self.normal_space)
        object.__setattr__(self, "pairs", dict(self.pairs))
        for pair, value in self.pairs.items():
            if not isinstance(pair, tuple) or len(pair) != 2 or pair[0] == pair[1]:
                raise ValueError(f"A correlation needs two different names, not {pair!r}.")
            require_numbers(correlation=value)
            if isinstance(value, Imprecise):
                raise TypeError(
                    f"A correlation must be one number, not {value!r}. For a range, compute with "
                    "each of several values."
                )
            if not -1 <= value <= 1:
                raise ValueError(f"The correlation of {pair} must lie from -1 to 1, not {value}.")
            if self.pairs.get((pair[1], pair[0]), value) != value:
                raise ValueError(f"{pair} has two different correlations. Give it once.")


def normal_correlations(nataf: Nataf, variables: Mapping[str, Distribution]) -> Floats:
    """The correlation matrix of the variables' normal scores, in their order."""
    position = {name: place for place, name in enumerate(variables)}
    matrix = np.eye(len(position))
    for pair, value in nataf.pairs.items():
        for name in pair:
            if name not in position:
                raise ValueError(f"{name!r} has a correlation, but is not a random variable.")
        if value and not nataf.normal_space:
            value = _in_normal_space(variables[pair[0]], variables[pair[1]], value, pair)
        row, column = position[pair[0]], position[pair[1]]
        matrix[row, column] = matrix[column, row] = value
    if np.linalg.eigvalsh(matrix)[0] < -_ROUNDING:
        raise ValueError(
            "These correlations are impossible together: their matrix in normal space is not "
            "positive semidefinite. Check their signs, and the pairs left out, which are 0."
        )
    return matrix


def correlation_root(nataf: Nataf, variables: Mapping[str, Distribution]) -> Floats:
    """The symmetric root of that matrix. Unlike Cholesky's, it allows a correlation of 1."""
    values, vectors = np.linalg.eigh(normal_correlations(nataf, variables))
    return np.asarray(vectors * np.sqrt(np.where(values > _ROUNDING, values, 0)) @ vectors.T)


def _in_normal_space(
    first: Distribution, second: Distribution, wanted: float, pair: tuple[str, str]
) -> float:
    from scipy.optimize import brentq  # slow to import

    nodes, weights = np.polynomial.hermite_e.hermegauss(64)
    weights = weights / weights.sum()

    def standardised(distribution: Distribution, scores: Floats) -> Floats:
        values = distribution.from_normal(nodes)
        mean = weights @ values
        parts = weights * (values - mean) ** 2
        if not parts[np.abs(nodes) > 10].sum() < 1e-4 * parts.sum():
            raise ValueError(
                f"One of {pair} has too heavy a tail to have a correlation. "
                "Give it in normal space: Nataf(pairs, normal_space=True)."
            )
        return np.asarray((distribution.from_normal(scores) - mean) / math.sqrt(parts.sum()))

    def reached(normal: float) -> float:
        scores = normal * nodes[:, None] + math.sqrt(1 - normal**2) * nodes
        return float(
            (weights * standardised(first, nodes)) @ standardised(second, scores) @ weights
        )

    with np.errstate(all="ignore"):
        least, most = reached(-1), reached(1)
        if not least - _ROUNDING <= wanted <= most + _ROUNDING:
            raise ValueError(
                f"A correlation of {wanted} is impossible for {pair}: "
                f"their distributions allow {least:.4g} to {most:.4g}."
            )
        if not least + _ROUNDING < wanted < most - _ROUNDING:
            return math.copysign(1, wanted)
        return float(brentq(lambda normal: reached(normal) - wanted, -1, 1))
