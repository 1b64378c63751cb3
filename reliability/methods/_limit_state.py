"""A limit state as the methods see it: a margin over independent standard normal variables."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from numbers import Real
from typing import Any

import numpy as np

from reliability._arrays import Floats
from reliability._checks import MOST_VARIABLES
from reliability._doubts import warn
from reliability._kinds import require_kind
from reliability.methods._functions import NamedFunction
from reliability.methods._mixing import MOST_TRIED, SpotChecks
from reliability.methods._systems import Member, Parallel, System
from reliability.variables import Distribution, Nataf, PBox, as_distribution
from reliability.variables._dependence import correlation_root

#: The margin where g is NaN. It fails, and no other margin has this value.
UNDEFINED = -math.inf
_LARGEST = 1e300
_FARTHEST_SCORE = 37.0
#: A range is tried at these shares, and then again so many times around the best.
_ACROSS, _ZOOMS = np.linspace(0, 1, 7), 2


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
    ``unsafe`` or else the safest. Here it has the least.
    """

    def __init__(
        self,
        variables: Mapping[str, Any],
        correlation: Nataf | Mapping[tuple[str, str], float] | None,
        unsafe: bool = True,
    ) -> None:
        require_kind("variables", variables, Mapping, "a mapping from names to distributions")
        self.unsafe = unsafe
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

    def _extreme_margins(self, least: dict[str, Floats], greatest: dict[str, Floats]) -> Floats:
        """Each point's least or greatest margin over its ranges, sought one variable at a time."""
        sign, values = 1 if self.space.unsafe else -1, dict(least)
        best = self._margins(values)
        for name in [*greatest] * min(len(greatest), 2):
            low, high = least[name], greatest[name]
            for round_ in range(_ZOOMS):
                step = (high - low) / (len(_ACROSS) - 1)
                for share in _ACROSS[1:-1] if round_ else _ACROSS:
                    trial = low + share * (high - low)
                    margins = self._margins(values | {name: trial})
                    better = sign * margins < sign * best
                    best = np.where(better, margins, best)
                    values[name] = np.where(better, trial, values[name])
                low = np.maximum(values[name] - step, least[name])
                high = np.minimum(values[name] + step, greatest[name])
        return best

    def _margins(self, values: Mapping[str, Floats]) -> Floats:
        if not self.members:
            margins = np.clip(self._function(values) / self._scale, -_LARGEST, _LARGEST)
            self.budget.undefined += int(np.isnan(margins).sum())
            return np.where(np.isnan(margins), UNDEFINED, margins)
        each = np.array([member._margins(values) for member in self.members])
        least, most = each.min(axis=0), each.max(axis=0)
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
