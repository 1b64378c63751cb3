"""Where in a box each of many quantities is least and greatest.

The quantities come in *rows* that can be computed apart, such as joints. The search never takes
them to be monotone: it sounds each axis, visits the places which that points to, and looks around
them wherever a quantity bends.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from reliability._arrays import Floats
from reliability.variables import Box, Point

Mask = NDArray[np.bool_]
#: At a point, for some rows: (those rows, families, members). A family tends to move as one.
Screen = Callable[[Point, Mask], Floats]

#: Up to so many axes, every corner is visited.
_FEW_AXES = 3
_LEVELS = np.linspace(-1, 1, 9)
_CANDIDATES, _MOST_POINTS = 64, 24


@dataclass(frozen=True)
class Effort:
    """How closely to search.

    Attributes
    ----------
    tolerance
        Smaller differences between screened values do not count.
    least
        Nor do values below this.
    grid
        About so many points are first spread over the box, for a quantity that is jagged. With
        any, the search also looks around places where nothing seemed to bend.
    points
        The most new points in one round.
    finest
        The last step, as a share of an axis.
    work
        Looking around ends once a row has on average had so many more points.
    """

    tolerance: float
    least: float = -np.inf
    grid: int = 0
    points: int = 12
    finest: float = 1 / 8
    work: float = 16


class Survey:
    """The screened values at every point visited; NaN for rows that were not."""

    def __init__(self, screen: Screen, rows: int) -> None:
        self._screen, self.everyone = screen, np.ones(rows, bool)
        self.values: dict[Point, Floats] = {}
        self.visited: dict[Point, Mask] = {}

    def visit(self, point: Point, rows: Mask) -> None:
        new = rows & ~self.visited.setdefault(point, ~self.everyone)
        if new.any():
            values = self._screen(point, new)
            if point not in self.values:
                self.values[point] = np.full((len(new), *values.shape[1:]), np.nan)
            self.values[point][new] = values
            self.visited[point] = self.visited[point] | new

    @property
    def work(self) -> float:
        """The points that a row has had on average."""
        return float(sum(rows.mean() for rows in self.visited.values()))

    def goals(self, point: Point) -> Floats:
        """(rows, 2, families, members) the values and their negatives, all to be made large."""
        both = np.stack([self.values[point], -self.values[point]], axis=1)
        return np.where(np.isnan(both), -np.inf, both)

    def extremes(self, measure: Callable[[Floats], Floats]) -> list[Point]:
        """Where each of some numbers made of all rows is least, and then where greatest."""
        points = [point for point in self.values if self.visited[point].all()]
        table = np.array([measure(self.values[point]) for point in points])
        return [points[at] for at in (*table.argmin(axis=0), *table.argmax(axis=0))]

    def cover(
        self, given: Iterable[Point], effort: Effort, most: float, upper_only: bool = False
    ) -> dict[Point, Mask]:
        """Few points and their rows that reach every extreme, beside those given for all rows.

        A row gets about ``most`` of them on average, at the most.
        """
        goals = {point: _clipped(self.goals(point), effort.least) for point in self.values}
        have = np.max([goals[point] for point in given], axis=0)
        if upper_only:
            have[:, 1] += np.inf
        return _cover(goals, have, effort.tolerance, most)


def search_box(
    box: Box,
    screen: Screen,
    effort: Effort,
    rows: int = 1,
    totals: Callable[[Floats], Floats] | None = None,
) -> Survey:
    """Search around each centre. ``totals`` makes numbers of all rows, whose corners are wanted."""
    survey = Survey(screen, rows)
    for centre in box.centres():
        survey.visit(centre, survey.everyone)
        if box.axes:
            _Search(survey, centre, box.axes, effort).run(totals)
    return survey


class _Search:
    def __init__(self, survey: Survey, centre: Point, axes: list[int], effort: Effort) -> None:
        self._survey, self._centre, self._axes, self._effort = survey, centre, axes, effort
        self._own = [centre]

    def run(self, totals: Callable[[Floats], Floats] | None) -> None:
        survey, effort, size = self._survey, self._effort, len(self._axes)
        star = [[self._point(0.5 + side * row) for side in (-0.5, 0.5)] for row in np.eye(size)]
        first = [point for pair in star for point in pair] + self._spread()
        self._visit(dict.fromkeys(first, survey.everyone))
        if totals:
            ends = np.array([[totals(survey.values[point]) for point in pair] for pair in star])
            harmful = (ends[:, 1] >= ends[:, 0]).T
            corners = (self._point(row.astype(float)) for row in (*harmful, *~harmful))
            self._visit(dict.fromkeys(corners, survey.everyone))

        middle = survey.goals(self._centre)
        ends = np.array([[survey.goals(point) - middle for point in pair] for pair in star])
        low, high = np.moveaxis(ends, 0, -1)
        slope, bend = (high - low) / 2, (high + low) / 2
        matters = np.maximum(np.abs(low), np.abs(high)) > effort.tolerance
        gains = slope[..., None] * _LEVELS + bend[..., None] * _LEVELS**2
        inside = gains.max(axis=-1) > np.maximum(low, high) + effort.tolerance
        # An effect lost in the noise takes its direction from the rest of its family.
        pooled = slope.sum(axis=3, keepdims=True) + 1e-6 * slope.sum(axis=(0, 2, 3), keepdims=True)
        places = np.where(inside, _LEVELS[gains.argmax(-1)], np.where(matters, slope, pooled) >= 0)
        places = np.where(inside, places, 2 * places - 1)
        hoped = middle + gains.max(axis=-1).sum(axis=-1)
        wanted = matters.any(axis=-1) & (hoped[:, :1] > effort.least)
        predicted = {
            self._point(np.add(place, 1) / 2): _clipped(
                middle + slope @ place + bend @ np.square(place), effort.least
            )
            for place, _ in Counter(map(tuple, places[wanted].tolist())).most_common(_CANDIDATES)
        }
        have = _clipped(middle + np.maximum(low, high).max(axis=-1).clip(0), effort.least)
        self._visit(_cover(predicted, have, effort.tolerance, effort.points))

        with np.errstate(invalid="ignore"):
            flagging = self._best()[0] - middle < (hoped - middle) / 2 - 2 * effort.tolerance
        doubtful = inside | (flagging[..., None] & matters) | bool(effort.grid)
        self._refine(doubtful & (wanted | bool(effort.grid))[..., None])

    def _spread(self) -> list[Point]:
        """The corners if they are few, and the effort's grid."""
        size, count = len(self._axes), self._effort.grid
        levels = 2 ** int(np.log2(max(count ** (1 / size) - 1, 1))) + 1
        if levels > 2 or size <= _FEW_AXES:
            return [self._point(row) for row in product(np.linspace(0, 1, levels), repeat=size)]
        shares = np.random.default_rng(0).choice([0, 0, 0.25, 0.5, 0.75, 1, 1], (count // 2, size))
        return [self._point(row) for row in shares]

    def _refine(self, doubtful: Mask) -> None:
        """Step from each quantity's best place along its doubtful axes, by ever smaller steps."""
        effort, step, enough = self._effort, 0.25, self._survey.work + self._effort.work
        for _ in range(3 * round(-np.log2(effort.finest)) if effort.work else 0):
            before, at = self._best()
            doubtful = doubtful & (_clipped(before, effort.least) == before)[..., None]
            row, *goal, axis = np.nonzero(doubtful)
            start = np.array(self._own)[:, self._axes][at[row, *goal]]
            moves = step * np.eye(len(self._axes))[axis]
            trials, rows = np.clip(np.vstack([start + moves, start - moves]), 0, 1), np.tile(row, 2)
            places, which = np.unique(trials, axis=0, return_inverse=True)
            wishes = []
            for number, place in enumerate(places):
                votes = np.bincount(rows[which.ravel() == number], minlength=len(doubtful))
                votes[self._survey.visited.get(self._point(place), ~self._survey.everyone)] = 0
                wishes.append((votes.sum(), self._point(place), votes > 0))
            wishes = sorted(wishes, key=lambda wish: -wish[0])[: effort.points]
            self._visit({point: some for count, point, some in wishes if count})
            if not (self._best()[0] > before + effort.tolerance).any():
                step /= 2
            if step < effort.finest or self._survey.work >= enough:
                return

    def _best(self) -> tuple[Floats, NDArray[np.intp]]:
        table = np.array([self._survey.goals(point) for point in self._own])
        return table.max(axis=0), table.argmax(axis=0)

    def _visit(self, wishes: Mapping[Point, Mask]) -> None:
        for point, rows in wishes.items():
            self._survey.visit(point, rows)
        self._own = list(dict.fromkeys([*self._own, *wishes]))

    def _point(self, shares: Iterable[float]) -> Point:
        moved = dict(zip(self._axes, map(float, shares), strict=True))
        return tuple(moved.get(at, share) for at, share in enumerate(self._centre))


def _clipped(goals: Floats, least: float) -> Floats:
    return np.stack([np.maximum(goals[:, 0], least), np.minimum(goals[:, 1], -least)], axis=1)


def _cover(
    goals: Mapping[Point, Floats], have: Floats, tolerance: float, most: float
) -> dict[Point, Mask]:
    """Greedily, the points that gain most on what is had, each for the rows that gain by it."""
    chosen: dict[Point, Mask] = {}

    def gains(point: Point) -> Floats:
        with np.errstate(invalid="ignore"):
            gain = goals[point] - have
        return np.asarray(np.where(gain > tolerance, np.minimum(gain, 1e6), 0).sum(axis=(1, 2, 3)))

    while goals and len(chosen) < _MOST_POINTS and sum(map(np.mean, chosen.values())) < most:
        best = max(goals, key=lambda point: gains(point).sum())
        if not (rows := gains(best) > 0).any():
            break
        chosen[best] = rows
        have = np.where(rows[:, None, None, None], np.maximum(have, goals[best]), have)
    return chosen
