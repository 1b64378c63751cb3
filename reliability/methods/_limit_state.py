"""A limit state as the methods see it: a margin over independent standard normal variables."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from reliability._arrays import Floats
from reliability._checks import MOST_VARIABLES
from reliability._doubts import warn
from reliability._kinds import require_kind
from reliability.methods._functions import NamedFunction
from reliability.methods._interval_search import IntervalSearch
from reliability.methods._mixing import MOST_TRIED, SpotChecks
from reliability.methods._systems import Member, Parallel, System
from reliability.variables import Distribution, Nataf, PBox, as_distribution
from reliability.variables._dependence import correlation_root

#: The margin where g is NaN. It fails, and no other margin has this value.
UNDEFINED = -math.inf
_LARGEST = 1e300
_FARTHEST_SCORE = 37.0
#: Draws that show which way each p-box acts, and how widely they are spread.
_PILOT, _PILOT_WIDTHS = 200, (1.0, 3.0)


class CallsSpentError(Exception):
    """The next evaluation would pass the limit on calls."""


@dataclass
class Budget:
    """Counts the points at which a limit state, or any member of it, was evaluated."""

    limit: int
    calls: int = 0
    undefined: int = 0

    @property
    def left(self) -> int:
        """A few calls are held back, so that the last batch too can be checked for mixing."""
        return max(self.limit - self.calls - MOST_TRIED, 0)

    def spend(self, calls: int) -> None:
        if calls > self.left:
            raise CallsSpentError
        self.calls += calls


class Space:
    """The map from independent standard normal points to named values.

    A distribution-free p-box gives each point a range of values, of which a limit state takes the
    ``unsafe`` or else the safest, at their ends if it is ``monotone``. Here it has the least.
    """

    def __init__(
        self,
        variables: Mapping[str, Any],
        correlation: Nataf | Mapping[tuple[str, str], float] | None,
        unsafe: bool = True,
        monotone: bool = False,
    ) -> None:
        kinds = (Mapping, pd.Series)
        require_kind("variables", variables, kinds, "a mapping from names to distributions")
        self.unsafe, self.monotone = unsafe, monotone
        self.free = {name: box for name, box in variables.items() if isinstance(box, PBox)}
        self.constants: dict[str, float] = {}
        self.random: dict[str, Distribution] = {}
        for name, variable in variables.items():
            if name in self.free:
                self.random[name] = variable.at(0)
            elif not isinstance(variable, Real):
                self.random[name] = as_distribution(variable)
            elif math.isnan(variable):
                raise ValueError(f"The constant {name!r} is NaN.")
            else:
                self.constants[name] = float(variable)
        if not self.random:
            raise ValueError("At least one variable must have a distribution.")
        if len(self.random) > MOST_VARIABLES:
            raise ValueError(
                f"There are {len(self.random):,} random variables. Give at most {MOST_VARIABLES:,}."
            )
        self._independent = correlation is None
        self.factor = np.eye(len(self.random))
        if correlation is not None:
            nataf = correlation if isinstance(correlation, Nataf) else Nataf(correlation)
            self.factor = correlation_root(nataf, self.random)

    def values(self, points: Floats, names: set[str]) -> dict[str, Floats]:
        scores = self._scores(points)
        values = {name: np.full(len(points), value) for name, value in self.constants.items()}
        for row, (name, distribution) in zip(scores, self.random.items(), strict=True):
            if name in names:
                values[name] = distribution.from_normal(row)
        return values

    def greatest(self, points: Floats, names: set[str]) -> dict[str, Floats]:
        """The other end of each p-box's range."""
        rows = dict(zip(self.random, self._scores(points), strict=True))
        return {n: box.at(1).from_normal(rows[n]) for n, box in self.free.items() if n in names}

    def _scores(self, points: Floats) -> Floats:
        scores = points.T if self._independent else self.factor @ points.T
        return np.asarray(np.clip(scores, -_FARTHEST_SCORE, _FARTHEST_SCORE, order="C"))


class LimitState:
    """Maps points of shape (count, dimension) to margins. A system's members are limit states."""

    def __init__(self, g: Member, space: Space, budget: Budget) -> None:
        self.space, self.budget, self.dimension = space, budget, len(space.random)
        self.parallel = isinstance(g, Parallel)
        self.members: list[LimitState] = []
        self.names: set[str]
        self._scale, self._checks = 1.0, SpotChecks()
        self._sign = 1 if space.unsafe else -1
        if isinstance(g, System):
            self.members = [LimitState(member, space, budget) for member in g.members]
            self.names = set().union(*(member.names for member in self.members))
            return
        if isinstance(g, tuple | list) and (len(g) != 2 or callable(g[1])):
            raise TypeError(
                "Give several limit states one by one to Series or Parallel: Series(*functions)."
            )
        function, renamed = g if isinstance(g, tuple) else (g, {})
        self._function = NamedFunction(function, renamed, [*space.random, *space.constants])
        self.names = set(self._function.names)

    def prepare(self, shared: bool = False) -> None:
        """Try each function, and give members a like scale so that none hides the others.

        The variables are ``shared`` if another function may take those that this one does not.
        """
        self._check_constants(shared)
        points = np.random.default_rng(0).standard_normal((16, self.dimension))
        points[0] /= 10
        self.budget.spend(len(points) + 2)
        with np.errstate(all="ignore"):
            self._prepare(self.space.values(points, self.names))

    def _functions(self) -> Iterator[NamedFunction]:
        if not self.members:
            yield self._function
        for member in self.members:
            yield from member._functions()

    def _check_constants(self, shared: bool) -> None:
        """A misspelt constant would leave its argument at the default, and nothing would show."""
        unused = [name for name in self.space.constants if name not in self.names]
        defaults = {name.lower(): name for one in self._functions() for name in one.defaults}
        for name in unused:
            for near in get_close_matches(str(name).lower(), defaults, n=1, cutoff=0.85):
                raise ValueError(
                    f"The function takes no constant {name!r}, and its argument "
                    f"{defaults[near]!r} would keep its default. Give both the same name."
                )
        if unused and (defaults or not shared):
            kept = f" These keep their defaults: {', '.join(defaults.values())}." * bool(defaults)
            warn(f"g takes no argument named {', '.join(map(str, unused))}.{kept}")

    def _prepare(self, values: Mapping[str, Floats]) -> None:
        if not self.members:
            self._function.probe(values)
        for member in self.members:
            member._prepare(values)
            margins = member._margins(values)
            spread = float(np.median(np.abs(margins - np.median(margins))))
            member._scale = spread if 0 < spread < _LARGEST else 1.0

    def __call__(self, points: Floats) -> Floats:
        self.budget.spend(len(points))
        with np.errstate(all="ignore"):
            values = self.space.values(points, self.names)
            due = self._checks.due(len(points))
            if not self.space.free:
                margins = self._margins(values)
                self._confirm(points, values, margins, due)
                return margins
            greatest = self.space.greatest(points, self.names)
            for ends in (values, values | greatest) if due else ():
                self._confirm(points, ends, self._margins(ends), (due + 1) // 2)
            return self._extreme_margins(values, greatest)

    def _confirm(
        self, points: Floats, values: Mapping[str, Floats], margins: Floats, count: int
    ) -> None:
        """Try so many points of the batch alone, to find a function that mixes its points."""
        if count := min(count, self.budget.limit - self.budget.calls):
            rows = self._checks.rows(points, margins, count)
            called = [function.confirm(values, rows) for function in self._functions()]
            self.budget.calls += len(rows) * any(called)

    @cached_property
    def _search(self) -> IntervalSearch | None:
        """None where it reads no p-box, or where its members are searched one by one."""
        ranged = [name for name in self.space.free if name in self.names]
        if not ranged or (self.members and (len(ranged) > 1 or self.parallel != self.space.unsafe)):
            return None
        points = np.random.default_rng(0).standard_normal((_PILOT, self.dimension))
        points *= np.resize(_PILOT_WIDTHS, _PILOT)[:, None]
        with np.errstate(all="ignore"):
            return IntervalSearch(
                lambda values: self._sign * self._margins(values),
                self.space.values(points, self.names),
                self.space.greatest(points, self.names),
                self.space.monotone,
            )

    @property
    def exact_if_monotone(self) -> bool:
        """Whether the p-boxes' ranges are tried at every vertex that could then be extreme."""
        if self._search:
            return self._search.exact
        return all(member.exact_if_monotone for member in self.members)

    @property
    def not_monotone(self) -> bool:
        """Whether trial draws refute that the margin is extreme at the ends of the p-boxes."""
        if self._search:
            return self._search.refuted
        return any(member.not_monotone for member in self.members)

    def _extreme_margins(self, least: Mapping[str, Floats], most: Mapping[str, Floats]) -> Floats:
        """Each point's least or greatest margin over the ranges of its p-boxes.

        Each member of a system takes its own extreme, so no plateau of the system can hide one.
        That is exact unless members pull a shared p-box opposite ways, and then it is wider.
        """
        if self._search:
            return self._sign * self._search({name: least[name] for name in self.names}, most)
        if not self.members:
            return self._margins(least)
        return self._combined([member._extreme_margins(least, most) for member in self.members])

    def _margins(self, values: Mapping[str, Floats]) -> Floats:
        if self.members:
            return self._combined([member._margins(values) for member in self.members])
        margins = np.clip(self._function(values) / self._scale, -_LARGEST, _LARGEST)
        self.budget.undefined += int(np.isnan(margins).sum())
        return np.where(np.isnan(margins), UNDEFINED, margins)

    def _combined(self, members: list[Floats]) -> Floats:
        least, most = np.min(members, axis=0), np.max(members, axis=0)
        if not self.parallel:
            return np.asarray(least)
        return np.where((most <= 0) & (least == UNDEFINED), UNDEFINED, most)

    def _rows(self) -> list[int]:
        return [row for row, name in enumerate(self.space.random) if name in self.names]

    def own_axes(self) -> Floats:
        """Orthonormal rows that span the directions in which its own variables change."""
        _, sizes, axes = np.linalg.svd(self.space.factor[self._rows()], full_matrices=False)
        return np.asarray(axes[sizes > 1e-7])

    def importance(self, normal: Floats) -> Floats:
        """Each variable's share of the squared gradient over the normal scores."""
        gradient, rows = np.zeros(self.dimension), self._rows()
        gradient[rows] = np.linalg.lstsq(self.space.factor[rows].T, normal, rcond=1e-7)[0]
        return np.asarray(gradient**2 / (gradient @ gradient))
