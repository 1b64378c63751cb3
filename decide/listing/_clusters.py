"""Features close enough to act as one."""

from collections.abc import Iterator
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from decide._errors import InputError, suggest
from decide.listing._values import Floats

Indices = NDArray[np.intp]

_WALLS_APART = {"none": 0, "6t": 6, "3t": 3}
_PAIRS_AT_ONCE = 1_000_000
# A gap of exactly the limit is not under it, however the distances were rounded.
_ROUNDING_MM = 1e-5


def cluster_features(
    features: pd.DataFrame, rule: Literal["none", "6t", "3t"], diameter_mm: float | Floats
) -> pd.DataFrame:
    """Merge features that interact by the box rule, and count their ``members`` and ``joints``.

    Two features interact if both the axial and the circumferential gap between them are under
    6 (or 3) times the thicker wall. Without a clock position or width the axial gap decides.
    A chain of them forms one cluster, with the envelope's distance, length, width and centre.
    It is repaired only if every member is, grows as its fastest, and has their highest pressure.
    The rest comes from its deepest member. Where there is a rule, ``member_rows`` holds each
    cluster's rows in the listing.
    """
    if rule not in _WALLS_APART:
        remedy = suggest(rule, _WALLS_APART)
        raise InputError("", "[listing] cluster", f"'{rule}' is not a rule", remedy)
    if rule == "none" or features.empty:
        return features.assign(members=1, joints=1).reset_index(drop=True)
    limit = _WALLS_APART[rule] * features["wall_mm"].to_numpy(float) - _ROUNDING_MM
    if np.isnan(limit).any():
        cause = f"The {rule} rule needs the wall thickness"
        raise InputError("", "[listing] cluster", cause, "Set [pipe] wall.")
    circumference = np.broadcast_to(np.pi * np.asarray(diameter_mm, float), len(features))
    start = 1000 * features["distance_m"].to_numpy(float)
    end = start + features["length_mm"].to_numpy(float)
    # In turns, since the diameter may change along the line.
    centre = features["clock_deg"].to_numpy(float) / 360
    width = features["width_mm"].to_numpy(float) / circumference

    order = np.argsort(start, kind="stable")
    labels: Indices = np.arange(len(features))
    reach = np.searchsorted(start[order], end[order] + limit.max())
    for pairs in pairs_in_ranges(labels + 1, reach):
        first, second = order[pairs[0]], order[pairs[1]]
        apart = np.abs(centre[first] - centre[second])
        around = np.minimum(apart, 1 - apart) - (width[first] + width[second]) / 2
        gap = np.fmax(start[second] - end[first], around * circumference[first])
        near = gap < np.maximum(limit[first], limit[second])
        links = (np.ones(near.sum(), dtype=bool), (labels[first[near]], labels[second[near]]))
        graph = coo_array(links, shape=(len(labels), len(labels)))
        labels = connected_components(graph, directed=False)[1].astype(np.intp)[labels]

    members = features.reset_index(drop=True).assign(end=end).groupby(labels)
    deepest = members["depth_pct"].idxmax().to_numpy()
    alone = features.iloc[deepest].reset_index(drop=True)
    distance = members["distance_m"].min().to_numpy()
    centre, width = _enclosing_arcs(labels, centre, width)
    merged = alone.assign(
        distance_m=distance,
        length_mm=(members["end"].max().to_numpy() - 1000 * distance).round(5),
        width_mm=width * circumference[deepest],
        clock_deg=np.where(np.isnan(centre), alone["clock_deg"], 360 * centre),
        repaired=members["repaired"].all().to_numpy(),
        weld_distance_m=(alone["weld_distance_m"] + distance - alone["distance_m"]).clip(lower=0),
    )
    if "on_seam" in features:
        merged["on_seam"] = members["on_seam"].any().to_numpy()
        merged["downstream_weld_distance_m"] += alone["distance_m"] - distance
    for name in {"depth_rate_mm_yr", "pressure_mpa"} & set(features):
        merged[name] = members[name].max().to_numpy()
    count = members.size().to_numpy()
    clusters = alone.where(pd.Series(count == 1), merged, axis=0).assign(members=count)
    clusters["joints"] = members["joint"].nunique().to_numpy()
    rows = features["row"].to_numpy()[np.argsort(labels, kind="stable")]
    clusters["member_rows"] = pd.Series(np.split(rows, np.cumsum(count)[:-1]), dtype=object)
    return clusters.iloc[np.argsort(deepest)].reset_index(drop=True)


def pairs_in_ranges(start: Indices, stop: Indices) -> Iterator[tuple[Indices, Indices]]:
    """Each index with every number from its start up to its stop, a batch at a time."""
    counts = np.maximum(stop - start, 0)
    before = np.cumsum(counts) - counts
    cuts = np.flatnonzero(np.diff(before // _PAIRS_AT_ONCE)) + 1
    for batch in np.split(np.arange(len(start)), cuts):
        first = np.repeat(batch, counts[batch])
        yield first, start[first] + np.arange(len(first)) - (before[first] - before[batch[0]])


def _enclosing_arcs(labels: Indices, centre: Floats, width: Floats) -> tuple[Floats, Floats]:
    """Each cluster's centre and width in turns: the whole circle less its widest empty arc."""
    known = pd.Series(~np.isnan(centre + width)).groupby(labels).all().to_numpy()
    left = np.nan_to_num(centre - width / 2) % 1
    arcs = pd.DataFrame({"label": labels, "left": left, "right": left + np.nan_to_num(width)})
    arcs = arcs.sort_values("left", ignore_index=True)
    rights = arcs.groupby("label")["right"]
    past_the_top = rights.transform("max") - 1
    covered = np.fmax(rights.cummax().groupby(arcs["label"]).shift(), past_the_top)
    arcs["empty"] = arcs["left"] - covered
    widest = arcs.loc[arcs.groupby("label")["empty"].idxmax()]
    span = np.where(known, 1 - widest["empty"].clip(lower=0), np.nan)
    return (widest["left"].to_numpy() + span / 2) % 1, span
