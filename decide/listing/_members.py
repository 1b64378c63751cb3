"""The pits that a listing gives beside their own cluster, so that the two count once."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from decide.listing._clusters import Indices, pairs_in_ranges
from decide.listing._columns import Columns
from decide.listing._labels import parts_of, subject_of, whole_cell
from decide.listing._values import Flags, Floats, Texts, has_value, has_words, map_texts
from decide.tables import Table

# Distances are rounded to as much as 0.1 ft, and depths to whole per cent.
_ROUNDING_MM, _ROUNDING_PCT, _ROUNDING_DEG = 31.0, 0.51, 15.0
# Of the clusters in listings that give no pits, up to 1 in 100 were seen to seem to hold some.
_BY_CHANCE = 0.1
# Where the listing gives no diameter: on a small pipe a width spans the widest angle.
_SMALL_DIAMETER_MM = 200.0
# Where in its length a row's distance may be taken: the upstream edge, the centre, or anywhere.
_REFERENCES = ((0.0, 0.0), (0.5, 0.5), (0.0, 1.0))


def find_members(
    table: Table,
    columns: Columns,
    labels: Texts,
    features: Mapping[str, np.ndarray],
    corrosion: Flags,
) -> Flags:
    """The rows that lie within a cluster of the same listing, and are no deeper than it.

    Many listings give clusters without their pits. So it takes a pit as deep as its cluster, in
    most clusters; or else, in that cluster, several pits that fill it, the deepest among them.
    """
    members = np.zeros(len(labels), bool)
    named = corrosion & map_texts(labels, _is_cluster, np.bool_)
    named, numbered, ids = _cluster_numbers(table, columns, features, corrosion, named)
    parents = np.flatnonzero(named | numbered)
    if not len(parents) or not len(pits := np.flatnonzero(corrosion & ~named & ~numbered)):
        return members
    pits = pits[np.argsort(features["distance_m"][pits], kind="stable")]
    tries = [_within(features, ids, parents, pits, *reference) for reference in _REFERENCES]
    parent, pit, deepest, whole = max(tries, key=lambda each: each[3].sum())
    if not whole.any():
        parent, pit, deepest, whole = tries[0]
    listed = 2 * deepest[named[parents]].sum() > named.sum()
    if not listed:
        whole &= _fills(features, parents, parent, pit)
        if whole.mean() < _BY_CHANCE:
            whole &= ids[parents] >= 0
    members[pit[(whole | (listed & named[parents]))[parent]]] = True
    return members


def _is_cluster(label: str) -> bool:
    terms = subject_of(parts_of(label))
    return "cluster" in terms and "member" not in terms


def _cluster_numbers(
    table: Table,
    columns: Columns,
    features: Mapping[str, np.ndarray],
    corrosion: Flags,
    named: Flags,
) -> tuple[Flags, Flags, Indices]:
    """Clusters by name; the longest row of each cluster number that has none; the numbers."""
    numbered, ids = np.zeros_like(named), np.full(len(named), -1)
    if "cluster" not in columns:
        return named, numbered, ids
    texts, given = table.texts(columns["cluster"][0].header), has_value(table, columns["cluster"])
    values = pd.unique(texts[given])
    if all(has_words(value) and whole_cell(value) for value in values):
        said = map_texts(texts, lambda text: whole_cell(text) == ("yes",), np.bool_)
        if named.any() or not (corrosion & ~said).any():
            return named, numbered, ids
        return corrosion & said, numbered, ids
    ids = np.where(given & corrosion, pd.factorize(texts)[0], -1)
    rows = np.flatnonzero((ids >= 0) & ~np.isin(ids, ids[named]))
    lengths = pd.Series(features["length_mm"][rows], index=rows)
    numbered[lengths.groupby(ids[rows]).idxmax().to_numpy(np.intp)] = True
    return named, numbered, ids


def _within(
    features: Mapping[str, np.ndarray],
    ids: Indices,
    parents: Indices,
    pits: Indices,
    least: float,
    most: float,
) -> tuple[Indices, Indices, Flags, Flags]:
    """Pairs of a cluster, by its place in ``parents``, and a row within it.

    Then, for each cluster, whether its deepest pit is there, and whether another is too.
    """
    at, length, depth = 1000 * features["distance_m"], features["length_mm"], features["depth_pct"]
    low = at[parents] - most * length[parents] - _ROUNDING_MM
    high = at[parents] + (1 - least) * length[parents] + _ROUNDING_MM
    found = []
    for parent, place in pairs_in_ranges(*np.searchsorted(at[pits], [low, high])):
        cluster, pit = parents[parent], pits[place]
        inside = at[pit] - least * length[pit] >= low[parent]
        inside &= at[pit] + (1 - most) * length[pit] <= high[parent]
        inside &= (length[pit] <= length[cluster]) & (depth[pit] <= depth[cluster] + _ROUNDING_PCT)
        inside &= ~(features["wall_mm"][pit] < features["wall_mm"][cluster])
        inside &= features["repaired"][pit] | ~features["repaired"][cluster]
        beside = (ids[cluster] < 0) & _beside(features, cluster, pit)
        inside &= beside | ((ids[cluster] >= 0) & (ids[cluster] == ids[pit]))
        found.append((parent[inside], pit[inside]))
    parent, pit = map(np.concatenate, zip(*found, strict=True))
    as_deep = depth[pit] >= depth[parents[parent]] - _ROUNDING_PCT
    deepest = np.bincount(parent[as_deep], minlength=len(parents)) > 0
    return parent, pit, deepest, deepest & (np.bincount(parent, minlength=len(parents)) > 1)


def _beside(features: Mapping[str, np.ndarray], cluster: Indices, pit: Indices) -> Flags:
    """Whether nothing puts the two at other clock positions, or on other sides of the wall."""
    diameter = features["diameter_mm"][cluster] if "diameter_mm" in features else np.nan
    circumference = np.pi * np.nan_to_num(diameter, nan=_SMALL_DIAMETER_MM)
    reach: Floats = 360 * features["width_mm"][cluster] / circumference + _ROUNDING_DEG
    apart = np.abs((features["clock_deg"][pit] - features["clock_deg"][cluster] + 180) % 360 - 180)
    ours, theirs = features["side"][cluster], features["side"][pit]
    return np.asarray(~(apart > reach) & ((ours == theirs) | (ours == "") | (theirs == "")))


def _fills(
    features: Mapping[str, np.ndarray], parents: Indices, parent: Indices, pit: Indices
) -> Flags:
    """Whether each cluster's pits reach from one of its ends to the other."""
    start = pd.Series(1000 * features["distance_m"][pit])
    end = start + features["length_mm"][pit]
    span = (end.groupby(parent).max() - start.groupby(parent).min()).reindex(range(len(parents)))
    return np.asarray(np.abs(span.to_numpy() - features["length_mm"][parents]) <= _ROUNDING_MM)
