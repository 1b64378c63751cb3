"""The probability of failure of any limit state."""

import math
import sys
import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from reliability.methods import _strategies
from reliability.methods._bounds import BoundSearch, Side
from reliability.methods._estimate import Estimate
from reliability.methods._form import form
from reliability.methods._limit_state import Budget, CallsSpentError, LimitState, Space
from reliability.methods._systems import Member
from reliability.variables import Box, Nataf

_METHODS: dict[str, Callable[[LimitState, float, np.random.Generator], Estimate]] = {
    "auto": _strategies.automatic,
    "form": lambda state, _, random: form(state, random),
    "form-equivalent": lambda state, _, random: form(state, random, equivalent=True),
    "is": _strategies.importance,
    "line": _strategies.lines,
    "subset": _strategies.subset,
    "mc": _strategies.plain,
}
_MOST_CALLS = 10**10


def failure_probability(
    g: Member,
    variables: Mapping[str, Any],
    *,
    method: str = "auto",
    target_cov: float = 0.05,
    seed: int = 1,
    correlation: Nataf | Mapping[tuple[str, str], float] | None = None,
    max_calls: int = 5_000_000,
    monotone: bool = False,
    level: float = 0.0,
) -> Estimate:
    """The probability that ``g <= 0``.

    Parameters
    ----------
    g
        A function that takes arrays by name, or a :class:`Series` or :class:`Parallel` of them.
        Where it is NaN it counts as failed, with a warning.
    variables
        For each name a distribution, ours or scipy's, or a number. An ``Interval`` or a ``Fuzzy``
        number, alone or as a parameter, and a ``PBox`` make the answer the upper bound, with
        the ``lower`` beside it.
    method
        ``"auto"`` samples plainly where failure is common, and otherwise checks importance
        sampling and subset simulation against each other. ``"form"`` (Gong 2017, chapter 2),
        ``"form-equivalent"`` (chapter 3), ``"is"`` (cross-entropy importance sampling), ``"line"``
        (Koutsourelakis et al. 2004), ``"subset"`` (Au and Beck 2001) and ``"mc"`` name one method.
    target_cov
        Sampling goes on until the standard error is at most this share of the probability.
    seed
        The same seed gives the same numbers.
    correlation
        Correlations of the variables themselves by pairs of names, or a :class:`Nataf`.
    max_calls
        The most points at which g is evaluated; with imprecise variables, for each bound.
    monotone
        Your word that the probability only rises or only falls with each imprecise input, and
        that g itself does so with each ``PBox`` variable. The search then keeps to the corners, and
        sampled bounds can be ``guaranteed``.
    level
        The cut of any fuzzy numbers, from 0 for their whole range to 1 for their peak.

    Returns
    -------
    Estimate
        Read its ``converged`` or ``status`` before its ``probability``.

    Examples
    --------
    >>> from reliability import Normal
    >>> variables = {"r": Normal(9, 0.6), "s": Normal(4, 0.8)}
    >>> estimate = failure_probability(lambda r, s: r - s, variables)
    >>> estimate.converged, round(estimate.index, 1)
    (True, 5.0)
    """
    if method not in _METHODS:
        raise ValueError(f"Unknown method {method!r}. Choose from {', '.join(_METHODS)}.")
    check_effort(target_cov, max_calls)

    def state_of(values: Mapping[str, Any], side: Side) -> LimitState:
        space = Space(values, correlation, bool(side), monotone)
        return LimitState(g, space, Budget(int(max_calls)))

    def analyse(values: Mapping[str, Any], side: Side) -> Estimate:
        return _analyse(state_of(values, side), method, target_cov, seed)

    def prepared(values: Mapping[str, Any], side: Side) -> LimitState:
        state = state_of(values, side)
        state.budget.limit = sys.maxsize
        state.prepare()
        return state

    if not (box := Box.of(variables, level)).parts:
        return analyse(variables, 1)
    return BoundSearch(box, prepared, analyse, method.startswith("form"), monotone, seed).bounds()


def check_effort(target_cov: float, max_calls: int) -> None:
    """Raise a ValueError unless sampling can aim at this accuracy within these calls."""
    if not 0 < target_cov < 1:
        raise ValueError(f"target_cov must lie between 0 and 1, not {target_cov}.")
    if not 100 <= max_calls <= _MOST_CALLS:
        raise ValueError(f"max_calls must be from 100 to {_MOST_CALLS:,}, not {max_calls}.")


def _analyse(state: LimitState, method: str, target_cov: float, seed: int) -> Estimate:
    budget = state.budget
    if unused := [name for name in state.space.random if name not in state.names]:
        warnings.warn(f"g takes no argument named {', '.join(unused)}.", stacklevel=4)
    state.prepare()
    try:
        estimate = _METHODS[method](state, target_cov, np.random.default_rng(seed))
    except CallsSpentError:
        estimate = Estimate(math.nan, None, method, "unconverged", "max_calls was reached.")
    if budget.undefined:
        estimate = flag_undefined(estimate, budget.undefined)
        warnings.warn(estimate.message, stacklevel=4)
    return replace(estimate, calls=budget.calls)


def flag_undefined(estimate: Estimate, count: int) -> Estimate:
    """Searches go far into the tails, so NaN spoils only an answer on which it has a bearing."""
    message = f"g was NaN at {count:,} points, which count as failures."
    if estimate.standard_error is not None:
        message += f" They add {estimate.undefined_probability:.2g} to the probability."
        if estimate.undefined_probability > estimate.standard_error / 10:
            estimate = replace(estimate, status="undefined")
    return replace(estimate, message=f"{message} {estimate.message}".strip())
