"""Every earlier run against the last, as arrays and tables."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from decide._errors import InputError
from decide._words import counted
from decide.listing import Listing
from decide.matching._compare import RunComparison, compare_by_distance, compare_by_name
from decide.matching._fates import NEW, STATUSES
from decide.matching._run import MOST_PAIRS, CrowdedError, Flags, Floats, Indices, as_run
from decide.matching._warnings import doubts


@dataclass(frozen=True, eq=False)
class Matching:
    """The history of the last run's features. Arrays have a row a feature and a column a run.

    Attributes
    ----------
    partners
        The index, from 0, of the same defect in each run's ``features``, or -1. A doubtful match
        gives its likeliest partner; the parts of a split cluster all give the cluster.
    depths
        In % of wall; NaN where there is no reading that may be used for growth. Of features that
        merged, the deepest. A cluster that split gives its depth to the deepest part only.
    unreported
        True only where that run passed over this very pipe and reported no feature there.
    table
        For each earlier run, a row for each feature of the last run, then one for each earlier
        feature that has no successor: the earlier ``run``, ``joint``, ``distance_m`` on the last
        run's odometer, the listings' ``row`` and ``earlier_row``, ``earlier_joint``, ``depth_pct``,
        ``earlier_depth_pct`` and ``status``.
    summary
        For each earlier ``run``: ``welds_aligned``, ``joints_replaced``, ``largest_shift_m``,
        ``clock_offset_deg`` (last less earlier) and the count of each status in `table`.
    warnings
        Sentences for a planner.
    """

    partners: Indices = field(repr=False)
    depths: Floats = field(repr=False)
    unreported: Flags = field(repr=False)
    table: pd.DataFrame = field(repr=False)
    summary: pd.DataFrame
    warnings: tuple[str, ...]


def match_runs(listings: Sequence[Listing], names: Sequence[str]) -> Matching:
    """Find the last run's features in each earlier run.

    Parameters
    ----------
    listings
        Two or more runs of one line, oldest first. Read them with ``repaired="keep"``, or features
        under a sleeve will seem to be missing.
    names
        One for each run, such as its year, for the tables and warnings.

    Returns
    -------
    Matching
        With depths in % of the wall, and distances in m on the last run's odometer.

    Raises
    ------
    InputError
        If there are not two or more runs with a name each, if a run has neither distances nor
        joint names in common with the last, or if thousands of features lie at one place.
    """
    _require_runs(listings, names)
    named = [part["joint"] for each in listings for part in (each.features, each.welds)]
    joints = pd.Index(pd.concat(named).unique())
    last, last_run = listings[-1], as_run(listings[-1], joints)
    comparisons, tables, summary, warnings = [], [], [], []
    for listing, name in zip(listings[:-1], names, strict=False):
        run = as_run(listing, joints)
        by_name = bool(np.isnan(run.features.at).any() or np.isnan(last_run.features.at).any())
        if by_name:
            _require_common_names(listing, last)
        compare = compare_by_name if by_name else compare_by_distance
        try:
            comparison = compare(run, last_run)
        except CrowdedError:
            raise _too_crowded(listing, last) from None
        comparisons.append(comparison)
        tables.append(_tabulate(name, comparison, listing, last))
        summary.append(_summarise(name, comparison))
        warnings += doubts(comparison, listing, last, (name, names[-1]), by_name)
    fates, count = [each.fates for each in comparisons], len(last.features)
    return Matching(
        partners=np.column_stack([*(each.source for each in fates), np.arange(count)]),
        depths=np.column_stack([*(each.depth for each in fates), last_run.features.depth]),
        unreported=np.column_stack([*(f.status == NEW for f in fates), np.zeros(count, bool)]),
        table=pd.concat(tables, ignore_index=True),
        summary=pd.DataFrame(summary),
        warnings=tuple(dict.fromkeys(warnings)),
    )


def _require_runs(listings: Sequence[Listing], names: Sequence[str]) -> None:
    if not isinstance(listings, Sequence) or not all(isinstance(one, Listing) for one in listings):
        remedy = "Read each run's file with read_listing, and give them in a list."
        raise InputError("", "listings", "These are not listings", remedy)
    if len(listings) < 2:
        raise InputError("", "listings", "Matching needs two or more runs", "Add an earlier run.")
    if len(names) != len(listings) or len(set(names)) != len(names):
        cause = f"There are {len(listings)} runs, but {counted(len(set(names)), 'different name')}"
        raise InputError("", "names", cause, "Give each run a name of its own, such as its year.")


def _too_crowded(earlier: Listing, last: Listing) -> InputError:
    counts = {run.file: run.features["joint"].value_counts() for run in (earlier, last)}
    file = max(counts, key=lambda file: max(counts[file], default=0))
    cause = (
        f"Matching would weigh over {MOST_PAIRS:,} pairs of neighbouring features. This joint is "
        f"the fullest, with {counts[file].max():,}"
    )
    remedy = (
        "Check the distances, the lengths and their units. If they are right, leave out the "
        "shallowest features, or take the line in parts."
    )
    return InputError(file, f"joint {counts[file].idxmax()}", cause, remedy)


def _require_common_names(earlier: Listing, last: Listing) -> None:
    old, new = set(earlier.features["joint"]), set(last.features["joint"])
    if old and new and not old & new:
        cause = f"Distances are lacking, and no joint has the name of one in {last.file}"
        remedy = "Give every feature a distance, or name the joints alike in both runs."
        raise InputError(earlier.file, "joint", cause, remedy)


def _tabulate(
    name: str, comparison: RunComparison, earlier: Listing, last: Listing
) -> pd.DataFrame:
    fates = comparison.fates
    old = earlier.features.reset_index(drop=True).reindex(np.append(fates.source, fates.lost))
    new = last.features.reset_index(drop=True).reindex(range(len(old)))
    old = old.reset_index(drop=True)
    lost_at = (
        comparison.places[fates.lost] - old["length_mm"].to_numpy()[len(fates.source) :] / 2000
    )
    distance = np.append(last.features["distance_m"].to_numpy(float), lost_at.round(3))
    # A lost feature's joint gets its later name from the welds, or else from a matched neighbour.
    welds = last.welds.dropna(subset="distance_m")
    upstream = np.searchsorted(welds["distance_m"].to_numpy(float), distance, side="right") - 1
    upstream[np.isnan(distance) | (upstream == len(welds) - 1)] = -1
    joint = welds["joint"].reset_index(drop=True).reindex(upstream).reset_index(drop=True)
    paired = old["joint"].notna() & new["joint"].notna()
    renamed = dict(zip(old["joint"][paired], new["joint"][paired], strict=True))
    joint = joint.fillna(old["joint"].map(renamed).astype(joint.dtype))
    return pd.DataFrame(
        {
            "run": name,
            "joint": new["joint"].fillna(joint),
            "distance_m": distance,
            "row": new["row"].astype("Int64"),
            "earlier_row": old["row"].astype("Int64"),
            "earlier_joint": old["joint"],
            "depth_pct": new["depth_pct"],
            "earlier_depth_pct": old["depth_pct"],
            "status": np.array(STATUSES)[np.append(fates.status, comparison.lost_status)],
        }
    )


def _summarise(name: str, comparison: RunComparison) -> dict[str, object]:
    alignment = comparison.alignment
    statuses = np.append(comparison.fates.status, comparison.lost_status)
    shift = np.abs(alignment.rough - alignment.earlier).max() if alignment else np.nan
    return {
        "run": name,
        "welds_aligned": alignment.welds if alignment else 0,
        "joints_replaced": comparison.joints_replaced,
        "largest_shift_m": round(shift, 2),
        "clock_offset_deg": round(comparison.clock_offset, 1),
        **dict(zip(STATUSES, np.bincount(statuses, minlength=len(STATUSES)), strict=True)),
    }
