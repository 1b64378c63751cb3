"""A listing as the arrays that matching works on."""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from decide.listing import Listing

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]

#: Pairs of neighbouring features that may be weighed at once. Each takes about 90 bytes.
MOST_PAIRS = 20_000_000


class CrowdedError(Exception):
    """There are more than `MOST_PAIRS`."""


@dataclass(frozen=True, eq=False)
class Marks:
    """Features or welds: ``at`` (the centre), length and width in m, clock in degrees."""

    at: Floats
    joint: Indices
    length: Floats
    width: Floats
    clock: Floats
    depth: Floats

    def __len__(self) -> int:
        return len(self.at)

    def take(self, chosen: Indices | Flags) -> Self:
        return replace(self, **{f.name: getattr(self, f.name)[chosen] for f in fields(self)})


@dataclass(frozen=True, eq=False)
class Run:
    """Features in listing order, and welds along the line.

    ``tallied`` says that the welds have rows of their own, so that all of them are known.
    """

    features: Marks
    welds: Marks
    tallied: bool

    def places(self) -> Floats:
        return np.concatenate([self.features.at, self.welds.at])

    def reversed(self) -> Self:
        features = replace(self.features, at=-self.features.at, clock=-self.features.clock % 360)
        welds = replace(self.welds, at=-self.welds.at).take(np.argsort(-self.welds.at))
        return replace(self, features=features, welds=welds)


def as_run(listing: Listing, joints: "pd.Index[str]") -> Run:
    """Joints are numbered by their place in `joints`, which the runs share."""
    table, welds = listing.features, listing.welds
    edge, length, width, clock, depth = (
        table[name].to_numpy(float)
        for name in ("distance_m", "length_mm", "width_mm", "clock_deg", "depth_pct")
    )
    joint = joints.get_indexer(pd.Index(table["joint"]))
    features = Marks(edge + length / 2000, joint, length / 1000, width / 1000, clock, depth)
    if welds.empty:
        starts = table.assign(distance_m=edge - table["weld_distance_m"].to_numpy(float))
        welds = starts.groupby("joint", as_index=False)[["distance_m"]].median()
    welds = welds.dropna(subset="distance_m").sort_values("distance_m")
    welds = welds.drop_duplicates("distance_m")
    blank = np.full(len(welds), np.nan)
    joint = joints.get_indexer(pd.Index(welds["joint"]))
    marks = Marks(welds["distance_m"].to_numpy(float), joint, blank, blank, blank, blank)
    return Run(features, marks, tallied=not listing.welds.empty)


def turn(degrees: Floats) -> Floats:
    """The same angle, from -180 to 180."""
    return (degrees + 180) % 360 - 180


def bell(miss: Floats, scatter: Floats | float) -> Floats:
    """Student's density with four degrees of freedom: tools now and then miss by a lot."""
    return np.asarray(0.375 / scatter * (1 + (miss / scatter) ** 2 / 4) ** -2.5)


def commonness(values: Floats, reach: float, period: float | None = None) -> Floats:
    """The density of `values` around each of them, itself counted."""
    known = np.sort(values[~np.isnan(values)])
    around = known if period is None else np.concatenate([known - period, known, known + period])
    count = np.searchsorted(around, values + reach) - np.searchsorted(around, values - reach)
    return np.where(np.isnan(values), np.nan, count / (2 * reach * max(len(known), 1)))


def within(sorted_places: Floats, low: Floats, high: Floats) -> tuple[Indices, Indices]:
    """Every pair of an interval and a place that lies in it."""
    first = np.searchsorted(sorted_places, low)
    count = np.maximum(np.searchsorted(sorted_places, high, side="right") - first, 0)
    if count.sum() > MOST_PAIRS:
        raise CrowdedError
    interval = np.repeat(np.arange(len(low)), count)
    return interval, np.arange(count.sum()) + (first - (count.cumsum() - count))[interval]
