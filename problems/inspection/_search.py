"""The search for times. Cost is jagged in them, so each count starts from a global guess."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from problems.inspection._model import InspectionModel
from problems.inspection._pricing import overruns
from problems.inspection._problem import spread_out
from problems.inspection._stored import Price
from problems.inspection._terms import practices
from reliability._arrays import Floats, Integers

_COARSE_TIMES = 100
_INFEASIBLE = 1e30
#: A move must save this share of the cost; less is lost in the sampling error.
_WORTHWHILE = 2e-5


class Schedule(NamedTuple):
    """A policy as places on the grid, and a practice."""

    places: tuple[int, ...]
    practice: int


@dataclass(frozen=True)
class Goal:
    """Least cost plus ``aversion`` times the failure probability, within a share of the limits."""

    aversion: float = 0.0
    share: float = 1.0


class Search:
    """Remembers every price, so that goals and counts build on each other."""

    def __init__(self, model: InspectionModel, price: Price, guide: Price | None = None) -> None:
        """First guesses need a price that adds up over histories: the ``guide``, if not this."""
        self._guide = Search(model, guide) if guide else self
        self._model, self._price, self._size = model, price, len(model.grid)
        self.seen: dict[Schedule, Floats] = {}
        self._coarse = np.arange(0, self._size, -(-self._size // _COARSE_TIMES))
        self._practices = range(len(practices(model)))

    def best_by_count(self, counts: range, goal: Goal) -> Iterator[Schedule]:
        """The best schedule found for each count, and later any that a larger count improves."""
        guesses = self.guesses(counts, goal)
        best: dict[int, Schedule] = {}
        for count in counts:
            starts = guesses[count] + self._with_one_more(best.get(count - 1))
            best[count] = self.refine(self.best_of(starts, goal), goal)
            yield best[count]
        for count in counts[-2::-1]:
            places, practice = best[count + 1]
            fewer = [Schedule(places[:at] + places[at + 1 :], practice) for at in range(count + 1)]
            if (start := self.best_of([best[count], *fewer], goal)) != best[count]:
                best[count] = self.refine(start, goal)
                yield best[count]

    def guesses(self, counts: range, goal: Goal) -> dict[int, list[Schedule]]:
        """For each count and practice: equal spacing, and the best path through pairs of times."""
        guesses = {count: self.equal(count) for count in counts}
        for practice in self._practices:
            for path in self._guide._paths(practice, counts[-1], goal)[counts[0] :]:
                guesses[len(path)].append(Schedule(tuple(path.tolist()), practice))
        return guesses

    def equal(self, count: int) -> list[Schedule]:
        """Equal spacing as near as the grid allows, under each practice."""
        places = np.round(np.arange(1, count + 1) * self._size / (count + 1)).astype(int)
        row = tuple(spread_out(places, self._size).tolist())
        return [Schedule(row, practice) for practice in self._practices]

    def best_of(self, schedules: list[Schedule], goal: Goal) -> Schedule:
        return schedules[int(self.scores(schedules, goal).argmin())]

    def scores(self, schedules: list[Schedule], goal: Goal) -> Floats:
        """Lower is better, and any feasible schedule is better than any other."""
        rows = self._rows(schedules)
        excess = np.log(np.maximum(rows[:, 3:] / goal.share, 1)).sum(axis=1) + 10 * rows[:, 2]
        value = rows[:, 0] + goal.aversion * rows[:, 1]
        return np.where(excess > 0, _INFEASIBLE * (1e-3 + excess), value)

    def refine(self, schedule: Schedule, goal: Goal) -> Schedule:
        """Move times alone and in runs, by ever smaller steps, for as long as that helps."""
        count, score = len(schedule.places), self.scores([schedule], goal)[0]
        alone, runs = np.eye(count, dtype=int), np.tri(count, dtype=int)
        runs = np.vstack([runs[1:], runs.T[1:-1]])[:: max(count // 4, 1)]
        step = max(self._size // (4 * count + 4), 2)
        while step and count:
            trials = self._moved(schedule, step * np.vstack([alone, -alone]))
            gains = (score - self.scores(trials, goal)).reshape(2, count)
            # The moves that help alone mostly help together, which saves many rounds.
            helpful = step * np.where(gains[0] > gains[1], 1, -1) * (gains.max(axis=0) > 0)
            odd = np.arange(count) % 2
            trials += self._moved(schedule, helpful * np.array([odd, 1 - odd, odd + 1 - odd]))
            trials += self._moved(schedule, step * np.vstack([runs, -runs]))
            trials += [Schedule(schedule.places, practice) for practice in self._practices]
            scores = self.scores(trials, goal)
            if scores.min() < score * (1 - _WORTHWHILE):
                schedule, score = trials[int(scores.argmin())], scores.min()
            else:
                step //= 2
        return schedule

    def _moved(self, schedule: Schedule, moves: Integers) -> list[Schedule]:
        rows = spread_out(np.sort(schedule.places + moves), self._size)
        return [Schedule(tuple(row), schedule.practice) for row in rows.tolist()]

    def _with_one_more(self, schedule: Schedule | None) -> list[Schedule]:
        if schedule is None:
            return []
        bounds = np.array([-1, *schedule.places, self._size])
        added = {*((bounds[1:] + bounds[:-1]) // 2).tolist(), *self._coarse[::4].tolist()}
        return [
            Schedule(tuple(sorted((*schedule.places, place))), schedule.practice)
            for place in sorted(added - {-1, *schedule.places})
        ]

    def _paths(self, practice: int, most: int, goal: Goal) -> list[Integers]:
        """By count, the best times if an inspection's worth depended only on the one before.

        That holds where a flaw that is once due for repair is surely found. The best times are
        then a shortest path.
        """
        coarse, model = self._coarse.tolist(), self._model
        times, weights = model.grid[coarse], np.array([1, goal.aversion])
        single = self._rows([Schedule((place,), practice) for place in coarse])[:, :2] @ weights
        gains = np.full((len(coarse), len(coarse)), np.inf)
        one, two = np.nonzero(np.triu(times - times[:, None] <= model.longest_interval + 1e-9, 1))
        if most > 1 and len(one):
            pairs = [
                Schedule((coarse[a], coarse[b]), practice) for a, b in zip(one, two, strict=True)
            ]
            gains[one, two] = self._rows(pairs)[:, :2] @ weights - single[one]
        totals = np.where(times <= model.longest_interval + 1e-9, single, np.inf)
        may_end = model.horizon - times <= model.longest_interval + 1e-9
        routes, paths = np.array(coarse)[:, None], [np.zeros(0, np.int64)]
        while len(paths) <= most and np.isfinite(totals).any():
            ending = np.where(may_end & np.isfinite(totals), totals, _INFEASIBLE)
            paths.append(routes[np.where(np.isfinite(totals), ending, np.inf).argmin()])
            before = (totals[:, None] + gains).argmin(axis=0)
            totals = (totals[:, None] + gains).min(axis=0)
            routes = np.column_stack([routes[before], coarse])
        return paths

    def _rows(self, schedules: list[Schedule]) -> Floats:
        """Each schedule's cost, failure probability, overrun and loads."""
        unseen: dict[tuple[int, int], list[Schedule]] = {}
        for schedule in dict.fromkeys(schedules):
            if schedule not in self.seen:
                unseen.setdefault((len(schedule.places), schedule.practice), []).append(schedule)
        for (_, practice), alike in unseen.items():
            times = self._model.grid[np.array([schedule.places for schedule in alike], int)]
            rows = np.insert(self._price(times, practice), 2, overruns(self._model, times), axis=1)
            self.seen.update(zip(alike, rows, strict=True))
        return np.array([self.seen[schedule] for schedule in schedules])
