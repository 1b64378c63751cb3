"""The optimal assignment among candidate pairs, and how firm each choice is."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, min_weight_full_bipartite_matching

from decide.matching._run import Floats, Indices

_BATCH = 1000


def assign(earlier: Indices, later: Indices, gain: Floats) -> Indices:
    """The candidates, no two sharing a feature, whose positive gains have the greatest sum."""
    if not len(gain):
        return np.zeros(0, np.intp)
    offset = earlier.max() + 1
    size = offset + later.max() + 1
    graph = coo_array((gain, (earlier, later + offset)), shape=(size, size))
    group = connected_components(graph, directed=False)[1][earlier]
    # The solver's time grows faster than its input, so it gets a few whole groups at a time.
    batch = (np.cumsum(np.bincount(group)) // _BATCH)[group]
    order = np.argsort(batch, kind="stable")
    parts = np.split(order, np.flatnonzero(np.diff(batch[order])) + 1)
    return np.concatenate([part[_solve(earlier[part], later[part], gain[part])] for part in parts])


def _solve(earlier: Indices, later: Indices, gain: Floats) -> Indices:
    row, column = (np.unique(side, return_inverse=True)[1] for side in (earlier, later))
    own = np.arange(row.max() + 1)
    # A spare column for each row lets it stay single. Whole costs keep the solver from cycling.
    costs = np.round(1000 * (gain.max() + 1 - np.append(gain, np.zeros(len(own)))))
    places = (np.append(row, own), np.append(column, column.max() + 1 + own))
    partner = min_weight_full_bipartite_matching(coo_array((costs, places)).tocsr())[1]
    return np.flatnonzero(partner[row] == column)


def margins(earlier: Indices, later: Indices, gain: Floats, chosen: Indices) -> Floats:
    """The gain lost by the best change to each chosen pair: parting, a new partner or a swap."""
    if not len(chosen):
        return np.zeros(0)
    of_earlier, of_later = np.full(earlier.max() + 1, -1), np.full(later.max() + 1, -1)
    of_earlier[earlier[chosen]] = of_later[later[chosen]] = chosen
    others = np.setdiff1d(np.arange(len(gain)), chosen)
    first, second = of_earlier[earlier[others]], of_later[later[others]]
    keys = earlier * len(of_later) + later
    order = np.argsort(keys)
    wanted = earlier[second] * len(of_later) + later[first]
    crossed = order[np.minimum(np.searchsorted(keys[order], wanted), len(keys) - 1)]
    swap = (first >= 0) & (second >= 0) & (keys[crossed] == wanted)
    held = np.append(gain, 0)
    loss = held[first] + held[second] - gain[others] - np.where(swap, gain[crossed], 0)
    margin = held.copy()
    np.minimum.at(margin, first, loss)
    np.minimum.at(margin, second, loss)
    return margin[chosen]
