"""Histories of any structure that follows the protocol, by the general engine's sampling."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from reliability._arrays import Floats
from reliability._doubts import already_checked
from reliability.evaluator.histories._findings import tabulate_practices, write_spared
from reliability.evaluator.histories._part import (
    BISECTIONS,
    COMMON,
    PLAIN_SHARE,
    RAREST,
    Flaws,
    Practice,
)
from reliability.methods._explore import explore
from reliability.methods._importance import Mixture, fit_mixture
from reliability.methods._limit_state import Budget, LimitState, Space
from reliability.methods._mixing import SpotChecks, require_unmixed, spread_of
from reliability.models import Deterioration
from reliability.models._deterioration import Values

Method = Callable[[Floats, Values], Floats]

#: Failures are sought out by these shares of the horizon, the latest first.
_LADDER = (1, 0.75, 0.55, 0.4, 0.3, 0.22, 0.15, 0.1, 0.05, 0.02, 0)
#: A time needs a density of its own if failure is this many times rarer than at the last.
_RUNG = 15
_TRIAL = 4000
_LEAST_SHARE = 0.01


class AnyPart:
    """A whole :class:`Deterioration`, as one part."""

    copies, effort = 1, 1.0

    def __init__(self, structure: Deterioration, horizon: float, random: np.random.Generator):
        if isinstance(structure, type):
            raise TypeError(f"The structure is a class. Call it: {structure.__name__}(...).")
        self._structure, self._horizon, self._checks = structure, horizon, SpotChecks()
        self._space = Space(structure.variables, None)
        origin = np.zeros((1, len(self._space.random)))
        self.flaws = float(len(self._margins(0.0, self._values(origin))))
        self.risk = np.ones(math.ceil(horizon) + 1)
        found = self._seek_failures(random)
        plain = Mixture(origin, np.ones(1), np.array([PLAIN_SHARE if found else 1.0]))
        shares = [(1 - PLAIN_SHARE) / len(found) * mixture.shares for mixture in found]
        self._mixture = Mixture(
            np.vstack([mixture.centres for mixture in (plain, *found)]),
            np.concatenate([mixture.widths for mixture in (plain, *found)]),
            np.concatenate([plain.shares, *shares]),
        )

    def draw(
        self, count: int, times: Floats, practices: Sequence[Practice], random: np.random.Generator
    ) -> Flaws:
        points, flaws = self._mixture.draw(count, random), int(self.flaws)
        values, table = self._values(points), tabulate_practices(practices, None)
        safety_factor = getattr(self._structure, "safety_factor", None)
        if table["factor"].any() and safety_factor is None:
            raise ValueError("A repair criterion with a factor needs a method safety_factor.")
        failure_times = np.column_stack([self._failure_times(f, values) for f in range(flaws)])
        spared = np.empty((len(times), count * flaws, len(table)), np.float32)
        for time, column in zip(times, spared, strict=True):
            sizes = self._rows(self._structure.size, time, values).T
            safety = np.ones_like(sizes)
            if safety_factor and table["factor"].any():
                safety = self._rows(safety_factor, time, values).T
            if sizes.shape != failure_times.shape or safety.shape != sizes.shape:
                raise ValueError("margin, size and safety_factor must have a row for each flaw.")
            if np.isnan(sizes + safety)[failure_times > time].any():
                raise ValueError(f"size or safety_factor gave NaN at {time:g} years.")
            write_spared(table, np.nan_to_num(sizes).ravel(), safety.ravel(), column)
        history = np.repeat(np.arange(count), flaws)
        weights, modes = self._mixture.weights(points), np.zeros_like(history)
        return Flaws(weights, history, failure_times.ravel(), modes, spared.transpose(1, 2, 0))

    def _seek_failures(self, random: np.random.Generator) -> list[Mixture]:
        """A density of the failures by each of several times, where they are rare."""
        found: list[Mixture] = []
        size = len(self._space.random)
        last, covered = Mixture(np.zeros((1, size)), np.ones(1), np.ones(1)), COMMON
        for share in _LADDER:
            state = self._failure_by(share * self._horizon)
            if _probability(state, last, random) > covered:
                continue
            regions = explore(state, np.zeros((0, size)), random)
            if not len(regions.centres):
                break
            last = fit_mixture(state, regions, random)
            kept = last.shares >= min(_LEAST_SHARE, last.shares.max() / 10)
            shares = last.shares[kept] / last.shares[kept].sum()
            found.append(Mixture(last.centres[kept], last.widths[kept], shares))
            if (covered := _probability(state, last, random) / _RUNG) < RAREST / _RUNG:
                break
        return found

    def _failure_by(self, time: float) -> LimitState:
        def margin(**values: Floats) -> Floats:
            return np.asarray(self._margins(time, values).min(axis=0))

        return LimitState(margin, self._space, Budget(10**9))

    def _failure_times(self, flaw: int, values: Values) -> Floats:
        def margins(years: float | Floats) -> Floats:
            found = self._margins(years, values)[flaw]
            if np.isnan(found).any():
                raise ValueError("margin gave NaN. Make it hold for every value and time.")
            return np.asarray(found)

        late = np.full_like(next(iter(values.values())), self._horizon)
        for halving in range(1, BISECTIONS + 1):
            earlier = late - self._horizon / 2**halving
            late = np.where(margins(earlier) <= 0, earlier, late)
        return np.select([margins(0.0) <= 0, margins(late) <= 0], [0.0, late], np.inf)

    def _values(self, points: Floats) -> Values:
        return self._space.values(points, set(self._space.random))

    def _margins(self, years: float | Floats, values: Values) -> Floats:
        return self._rows(self._structure.margin, years, values)

    def _rows(self, method: Method, years: float | Floats, values: Values) -> Floats:
        """(flaws, points) from one of the structure's methods, with a few points tried alone."""
        times = np.full(len(next(iter(values.values()))), years, float)
        rows = _call(method, times, values)
        ours = getattr(method, "__module__", "").startswith("reliability.")
        # A history takes some tens of calls, so two points of each are plenty.
        if not ours and (count := min(self._checks.due(len(times)), 2)):
            points = np.column_stack([times, *(values[name] for name in self._space.random)])
            points = (points - points.mean(axis=0)) / np.maximum(points.std(axis=0), 1e-9)
            name, spread = f"The structure's {method.__name__}", spread_of(rows)
            for at in self._checks.rows(points, rows.min(axis=0), count):
                point = {key: value[[at]] for key, value in values.items()}
                require_unmixed(name, rows[:, [at]], _call(method, times[[at]], point), spread)
        return rows


def _call(method: Method, years: Floats, values: Values) -> Floats:
    copies = {name: value.copy() for name, value in values.items()}  # in case it works in place
    with np.errstate(all="ignore"), already_checked():
        given = np.asarray(method(years.copy(), copies))
    if given.dtype == bool:
        raise TypeError(f"{method.__name__} must return numbers, not True or False.")
    rows = np.atleast_2d(np.asarray(given, float))
    if rows.ndim != 2 or rows.shape[1] != len(years):
        raise ValueError(f"{method.__name__} must return an array as long as its years.")
    return rows


def _probability(state: LimitState, mixture: Mixture, random: np.random.Generator) -> float:
    points = mixture.draw(_TRIAL, random)
    return float(mixture.weights(points) @ (state(points) <= 0)) / _TRIAL
