"""Where in a box each of many quantities is least and greatest.

The quantities come in *rows* that can be computed apart, such as joints. The search never takes
them to be monotone: it sounds each axis, visits the places which that points to, and looks around
them wherever a quantity bends.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from reliability._arrays import Floats
from reliability.variables import Box, Point

Mask = NDArray[np.bool_]
#: At a point, for some rows: (those rows, families, members). A family tends to move as one.
Screen = Callable[[Point, Mask], Floats]

#: A search that can afford it visits every corner of up to so many axes.
MOST_CORNER_AXES = 8
_FEW_AXES = 3
_LEVELS = np.linspace(-1, 1, 9)
_CANDIDATES = 64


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
        Looking around ends once a row has on average had so many more points. With a grid, they
        are counted from the last gain.
    corners
        Every corner of up to so many axes is visited. Above the default, more axes than that have
        every corner visited of those that seem to have no effect.
    """

    tolerance: float
    least: float = -np.inf
    grid: int = 0
    points: int = 12
    finest: float = 1 / 8
    work: float = 16
    corners: int = _FEW_AXES


class Survey:
    """The screened values at every point visited; NaN for rows that were not.

    It is ``exhaustive`` if it visited every corner at which a monotone quantity could be extreme.
    """

    def __init__(self, screen: Screen, rows: int) -> None:
        self._screen, self.everyone = screen, np.ones(rows, bool)
        self.values: dict[Point, Floats] = {}
        self.visited: dict[Point, Mask] = {}
        self.exhaustive = True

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
        self, given: Iterable[Point], effort: Effort, most: float = np.inf, upper_only: bool = False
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
    starts: Collection[Point] = (),
) -> Survey:
    """Search around each centre, and from ``starts`` that are known to be good.

    ``totals`` makes numbers of all rows, whose corners are wanted.
    """
    survey = Survey(screen, rows)
    for point in (*box.centres(), *starts):
        survey.visit(point, survey.everyone)
    for centre in box.centres() if box.axes else ():
        _Search(survey, centre, box.axes, effort).run(totals, starts)
    return survey


class _Search:
    def __init__(self, survey: Survey, centre: Point, axes: list[int], effort: Effort) -> None:
        self._survey, self._centre, self._axes, self._effort = survey, centre, axes, effort
        self._own = [centre]

    def run(self, totals: Callable[[Floats], Floats] | None, starts: Collection[Point]) -> None:
        survey, effort, size = self._survey, self._effort, len(self._axes)
        star = [[self._point(0.5 + side * row) for side in (-0.5, 0.5)] for row in np.eye(size)]
        first = [point for pair in star for point in pair] + self._spread()
        first += [point for point in starts if point == self._point(np.take(point, self._axes))]
        self._visit(dict.fromkeys(first, survey.everyone))
        if totals:
            ends = np.array([[totals(survey.values[point]) for point in pair] for pair in star])
            harmful = (ends[:, 1] >= ends[:, 0]).T
            of_totals = (self._point(row.astype(float)) for row in (*harmful, *~harmful))
            self._visit(dict.fromkeys(of_totals, survey.everyone))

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
        have = middle + np.maximum(low, high).max(axis=-1).clip(0)
        self._visit_predicted(places[wanted], lambda x: middle + slope @ x + bend @ x**2, have)
        # On a plateau one end of an axis shows nothing until the other axes move too. A parabola
        # takes that for a peak, so the corners that the slopes point to are visited as well.
        corners = np.where(np.where(matters, slope, pooled) >= 0, 1.0, -1.0)
        self._visit_predicted(corners[wanted], lambda x: middle + slope @ x, self._best()[0])
        if size > effort.corners:
            self._visit_flat(corners, ~matters.any(axis=(0, 1, 2, 3)))

        with np.errstate(invalid="ignore"):
            flagging = self._best()[0] - middle < (hoped - middle) / 2 - 2 * effort.tolerance
        doubtful = inside | (flagging[..., None] & matters) | bool(effort.grid)
        self._refine(doubtful & (wanted | bool(effort.grid))[..., None])

    def _spread(self) -> list[Point]:
        """The corners if they are few, and the effort's grid."""
        size, count = len(self._axes), self._effort.grid
        levels = 2 ** int(np.log2(max(count ** (1 / size) - 1, 1))) + 1
        shares: list[Iterable[float]] = []
        if levels > 2 or size <= self._effort.corners:
            shares += product(np.linspace(0, 1, levels), repeat=size)
        if levels == 2 and size > _FEW_AXES:
            random = np.random.default_rng(0)
            shares += list(random.choice([0, 0, 0.25, 0.5, 0.75, 1, 1], (count // 2, size)))
        return [self._point(row) for row in shares]

    def _visit_predicted(
        self, places: Floats, model: Callable[[Floats], Floats], have: Floats
    ) -> None:
        """Visit those of these places, from -1 to 1, at which a model promises a gain."""
        effort = self._effort
        predicted = {
            self._point((place + 1) / 2): _clipped(model(place), effort.least)
            for place in _commonest(places, _CANDIDATES)
        }
        have = _clipped(have, effort.least)
        self._visit(_cover(predicted, have, effort.tolerance, effort.points, 2 * effort.points))

    def _visit_flat(self, corners: Floats, flat: Mask) -> None:
        """Axes that do nothing alone may act together, as in a product or a parallel system."""
        most, count = self._effort.corners, int(flat.sum())
        self._survey.exhaustive &= most > _FEW_AXES and count <= most
        if most <= _FEW_AXES:
            return
        ends = np.random.default_rng(0).integers(0, 2, (2**most, count))
        ends[:2] = [[0], [1]]
        if count <= most:
            ends = np.array(list(product((0, 1), repeat=count)))
        for corner in _commonest(np.where(flat, 1, corners).reshape(-1, len(flat)), 4):
            shares = np.tile((corner + 1) / 2, (len(ends), 1))
            shares[:, flat] = ends
            self._visit(dict.fromkeys(map(self._point, shares), self._survey.everyone))

    def _refine(self, doubtful: Mask) -> None:
        """A pattern search from each quantity's best place, along its doubtful axes."""
        effort, enough = self._effort, self._survey.work + self._effort.work
        step = 1.0 if effort.grid and len(self._axes) > _FEW_AXES else 0.25
        for _ in range(4 * round(-np.log2(effort.finest)) if effort.work else 0):
            before, at = self._best()
            doubtful = doubtful & (_clipped(before, effort.least) == before)[..., None]
            starts = np.array(self._own)[:, self._axes][at]
            *quantity, axis = np.nonzero(np.stack([doubtful, doubtful]))
            sign, quantity = 1 - 2 * quantity[0], quantity[1:]
            moves = (sign * step)[:, None] * np.eye(len(self._axes))[axis]
            reached = self._poll(np.clip(starts[*quantity] + moves, 0, 1), quantity)
            # The moves that gained alone are also made together.
            with np.errstate(invalid="ignore"):
                gained = reached > before[*quantity] + effort.tolerance / 4
            together = np.zeros_like(starts)
            np.add.at(together, tuple(index[gained] for index in quantity), moves[gained])
            several = np.nonzero(np.count_nonzero(together, axis=-1) > 1)
            self._poll(np.clip(starts + together, 0, 1)[several], list(several))
            if not (self._best()[0] > before + effort.tolerance).any():
                step /= 2
            elif effort.grid:
                enough = self._survey.work + effort.work
            spent = self._survey.work >= enough and (step < 0.25 or not effort.grid)
            if spent or step < effort.finest:
                return

    def _poll(self, trials: Floats, quantity: list[NDArray[np.intp]]) -> Floats:
        """Visit the places most wished for. Gives each trial's own quantity there, or -inf."""
        survey, reached = self._survey, np.full(len(trials), -np.inf)
        places, which = np.unique(trials, axis=0, return_inverse=True)
        points, wishes = [self._point(place) for place in places], []
        for number, point in enumerate(points):
            votes = np.bincount(quantity[0][which == number], minlength=len(survey.everyone))
            votes[survey.visited.get(point, ~survey.everyone)] = 0
            wishes.append((votes.sum(), point, votes > 0))
        wishes = sorted(wishes, key=lambda wish: -wish[0])[: self._effort.points]
        self._visit({point: some for count, point, some in wishes if count})
        for number, point in enumerate(points):
            if point in survey.values:
                own = which == number
                reached[own] = survey.goals(point)[*(index[own] for index in quantity)]
        return reached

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


def _commonest(places: Floats, count: int) -> list[Floats]:
    counts = Counter(map(tuple, places.tolist()))
    return [np.array(place) for place, _ in counts.most_common(count)]


def _clipped(goals: Floats, least: float) -> Floats:
    return np.stack([np.maximum(goals[:, 0], least), np.minimum(goals[:, 1], -least)], axis=1)


def _cover(
    goals: Mapping[Point, Floats],
    have: Floats,
    tolerance: float,
    most: float,
    most_points: float = np.inf,
) -> dict[Point, Mask]:
    """Greedily, the points that gain most on what is had, each for the rows that gain by it."""
    chosen: dict[Point, Mask] = {}

    def gains(point: Point) -> Floats:
        with np.errstate(invalid="ignore"):
            gain = goals[point] - have
        return np.asarray(np.where(gain > tolerance, np.minimum(gain, 1e6), 0).sum(axis=(1, 2, 3)))

    while goals and len(chosen) < most_points and sum(map(np.mean, chosen.values())) < most:
        best = max(goals, key=lambda point: gains(point).sum())
        if not (rows := gains(best) > 0).any():
            break
        chosen[best] = rows
        have = np.where(rows[:, None, None, None], np.maximum(have, goals[best]), have)
    return chosen
