"""The least value of a function over a range of inputs, for each draw of interval Monte Carlo.

A draw from distribution-free p-boxes gives each of them a range of values (Zhang, Mullen and
Muhanna 2010). The vertex method finds the least margin over those ranges exactly where the function
is monotone. Otherwise a coordinate search goes on from the best vertex or inner point.
"""

from collections.abc import Callable, Mapping
from itertools import product

import numpy as np

from reliability._arrays import Floats, Integers
from reliability.methods._box_search import MOST_CORNER_AXES

Values = Mapping[str, Floats]
#: For some draws, at shares (ranges, trials, draws) of their ranges: the values (trials, draws).
_Objective = Callable[[Integers, Floats], Floats]

#: The trials near the ends show a minimum that lies just inside a range.
_ACROSS = np.array([0, 0.01, 1 / 6, 1 / 3, 1 / 2, 2 / 3, 5 / 6, 0.99, 1])
_ZOOM, _ZOOMS = np.array([-2, -1, 0, 1, 2]) / 3, 5
_INNER_STARTS, _SWEEPS = 12, 6
_VALUES_A_CALL = 2**15
_ROUNDING = 1e-9


class IntervalSearch:
    """Minimises a function of named arrays over the ranges of some of its arguments.

    Attributes
    ----------
    exact
        Whether the vertices that are tried hold the least value of any monotone function.
    refuted
        Whether a function said to be monotone was least inside a range. It is then searched as any
        other function is.
    """

    def __init__(
        self,
        function: Callable[[Values], Floats],
        low: Values,
        high: Values,
        monotone: bool,
    ) -> None:
        """The draws ``low`` and ``high`` test ``monotone``, and show which way each range acts."""
        self._function, self._ranged = function, list(high)
        size, random = len(self._ranged), np.random.default_rng(0)
        vertex, undecided = np.zeros(size), np.ones(size, bool)
        if size > MOST_CORNER_AXES:
            effects = self._elementary_effects(low, high, random)
            rises, falls = (effects > 0).any(axis=1), (effects < 0).any(axis=1)
            vertex, undecided = np.sign(effects).sum(axis=1) < 0, rises == falls
        count = int(undecided.sum())
        self.exact = count <= MOST_CORNER_AXES
        if self.exact:
            ends = np.array(list(product((0.0, 1.0), repeat=count)))
        else:
            ends = random.integers(0, 2, (2**MOST_CORNER_AXES, count)).astype(float)
            ends[:3] = [np.zeros(count), np.ones(count), vertex[undecided]]
        starts = np.tile(vertex.astype(float), (len(ends), 1))
        starts[:, undecided] = ends
        self.refuted = monotone and self.exact and self._dips_inside(low, high, starts.T)
        self._monotone = monotone and not self.refuted
        if not self._monotone and size > 1:
            starts = np.vstack([starts, np.full(size, 0.5), random.random((_INNER_STARTS, size))])
        self._starts = starts.T

    def __call__(self, low: Values, high: Values) -> Floats:
        """The least value for each draw. ``low`` also holds the arguments that have no range."""
        objective, draws = self._objective(low, high), np.arange(len(low[self._ranged[0]]))
        values = objective(draws, self._starts[..., None])
        least, shares = values.min(axis=0), self._starts[:, values.argmin(axis=0)]
        for _ in range(0 if self._monotone and self.exact else _SWEEPS):
            before = shares[:, draws]
            for axis in range(len(shares)):
                _line_search(objective, draws, axis, shares, least)
            draws = draws[(shares[:, draws] != before).any(axis=0)]
            if len(shares) == 1 or not len(draws):
                break
        return np.asarray(least)

    def _dips_inside(self, low: Values, high: Values, vertices: Floats) -> bool:
        """Whether some draw has a lower value along an edge than at its best vertex."""
        objective, draws = self._objective(low, high), np.arange(len(low[self._ranged[0]]))
        values = objective(draws, vertices[..., None])
        least, best = values.min(axis=0), vertices[:, values.argmin(axis=0)]
        rounding = _ROUNDING * np.abs(values).max(axis=0)
        for axis in range(len(best)):
            trials = np.repeat(best[:, None], len(_ACROSS), axis=1)
            trials[axis] = _ACROSS[:, None]
            if (objective(draws, trials) < least - rounding).any():
                return True
        return False

    def _elementary_effects(self, low: Values, high: Values, random: np.random.Generator) -> Floats:
        """(ranges, draws) the change across each range, from a random vertex (Morris 1991)."""
        size, count = len(self._ranged), len(low[self._ranged[0]])
        objective, draws = self._objective(low, high), np.arange(count)
        vertices, effects = random.integers(0, 2, (size, 1, count)).astype(float), []
        for axis in range(size):
            trials = np.repeat(vertices, 2, axis=1)
            trials[axis] = [[0], [1]]
            effects.append(np.diff(objective(draws, trials), axis=0)[0])
        return np.nan_to_num(effects)

    def _objective(self, low: Values, high: Values) -> _Objective:
        def objective(draws: Integers, shares: Floats) -> Floats:
            step, parts = max(_VALUES_A_CALL // max(len(draws), 1), 1), []
            fixed = {name: values[draws] for name, values in low.items()}
            tops = [high[name][draws] for name in self._ranged]
            for start in range(0, shares.shape[1], step):
                some = shares[:, start : start + step]
                values = {
                    name: ((1 - share) * fixed[name] + share * top).ravel()
                    for name, share, top in zip(self._ranged, some, tops, strict=True)
                }
                values |= {
                    n: np.tile(v, some.shape[1]) for n, v in fixed.items() if n not in values
                }
                parts.append(self._function(values).reshape(some.shape[1], len(draws)))
            return np.vstack(parts)

        return objective


def _line_search(
    objective: _Objective, draws: Integers, axis: int, shares: Floats, least: Floats
) -> None:
    """Move these draws' ``shares`` along one range to their ``least`` values, in place."""
    places, step = _ACROSS[:, None], 1 / 6
    for zoom in range(_ZOOMS + 1):
        trials = np.repeat(shares[:, None, draws], len(places), axis=1)
        trials[axis] = places
        values = objective(draws, trials)
        lowest = values.min(axis=0)
        # The middle of a plateau leaves the other ranges room to gain.
        ties = np.cumsum(values == lowest, axis=0)
        chosen = trials[axis, (2 * ties >= ties[-1]).argmax(axis=0), np.arange(len(draws))]
        gains = lowest < least[draws]
        moves = gains | ((lowest == least[draws]) & (ties[-1] > 1) & (zoom == 0))
        shares[axis, draws[moves]], least[draws[moves]] = chosen[moves], lowest[moves]
        inner = (shares[axis, draws] > 0) & (shares[axis, draws] < 1)
        if not len(draws := draws[inner & (gains | (ties[-1] == 1))]):
            return
        places, step = np.clip(shares[axis, draws] + step * _ZOOM[:, None], 0, 1), step / 3
