"""One earlier run against the last."""

from dataclasses import dataclass, replace

import numpy as np

from decide.matching._align import Alignment, align
from decide.matching._fates import DOUBTFUL, MATCHED, MISSING, NEW, UNCOVERED, Fates, decide_fates
from decide.matching._pairs import pair_features
from decide.matching._run import Flags, Floats, Indices, Marks, Run

_MANY, _SILENCE_M = 20, 100.0


@dataclass(frozen=True, eq=False)
class RunComparison:
    """The fates, the status of each lost feature, and every earlier feature's later place in m."""

    fates: Fates
    lost_status: Indices
    places: Floats
    alignment: Alignment | None = None
    joints_replaced: int = 0
    clock_offset: float = np.nan
    in_reverse: bool = False


def compare_by_distance(earlier: Run, later: Run) -> RunComparison:
    alignment = align(earlier, later)
    if alignment is None or _is_thin(alignment, earlier):
        backwards = align(earlier.reversed(), later)
        anchors = 0 if alignment is None else len(alignment.earlier)
        in_reverse = backwards is not None and len(backwards.earlier) > 2 * anchors + 5
        if alignment is None or in_reverse:
            return replace(_nothing_known(earlier, later), in_reverse=in_reverse)

    old = replace(earlier.features, at=alignment.place(earlier.features.at))
    new = later.features
    pairs = pair_features(old, new, alignment.place(earlier.features.at, smooth=True))
    old_stretch, new_stretch = alignment.stretch(old.at), alignment.stretch(new.at)
    fates = decide_fates(old, new, pairs, boxes=True)
    # A weld that one tool overlooked looks like new pipe, until the same features turn up in it.
    found, lost, listed = (
        np.bincount(stretch, minlength=len(alignment.sound))
        for stretch in (new_stretch[np.isfinite(fates.depth)], old_stretch[fates.lost], old_stretch)
    )
    sound = alignment.sound | ((found >= 2) & (lost < 0.4 * listed))
    sound_source = np.append(sound[old_stretch], True)[fates.source]
    fates = _withhold(fates, ~(sound[new_stretch] & sound_source))
    seen = sound[old_stretch] & _covers(later.places(), old.at)
    if _is_chance(fates, int(seen.sum())):
        return _nothing_known(earlier, later)

    outside = ~_covers(alignment.place(earlier.places()), new.at)
    blind = outside | _wiped(old, later, fates)
    fates = _withhold(fates, blind & (fates.status == NEW))
    starts = np.searchsorted(alignment.earlier, earlier.welds.at, side="right")
    return RunComparison(
        fates,
        np.where(seen[fates.lost], MISSING, UNCOVERED),
        old.at,
        alignment,
        int((alignment.replaced & ~sound)[starts].sum()),
        pairs.tools.clock_offset,
    )


def compare_by_name(earlier: Run, later: Run) -> RunComparison:
    """With no distances, features can be paired only within joints of the same name."""
    old, new = (
        replace(run.features, at=(1000 * run.features.joint).astype(float))
        for run in (earlier, later)
    )
    pairs = pair_features(old, new, None)
    fates = decide_fates(old, new, pairs, boxes=False)
    old_joints, new_joints = (np.append(r.features.joint, r.welds.joint) for r in (earlier, later))
    fates = _withhold(fates, ~np.isin(new.joint, old_joints))
    lost_status = np.where(np.isin(old.joint[fates.lost], new_joints), MISSING, UNCOVERED)
    places = np.full(len(old), np.nan)
    return RunComparison(fates, lost_status, places, clock_offset=pairs.tools.clock_offset)


def _is_thin(alignment: Alignment, earlier: Run) -> bool:
    return bool(np.ptp(alignment.earlier) < 0.5 * np.ptp(earlier.places()))


def _nothing_known(earlier: Run, later: Run) -> RunComparison:
    old, new = len(earlier.features), len(later.features)
    fates = Fates(np.full(new, UNCOVERED), np.full(new, -1), np.full(new, np.nan), np.arange(old))
    return RunComparison(fates, np.full(old, UNCOVERED), np.full(old, np.nan))


def _covers(places: Floats, at: Floats) -> Flags:
    """A run is known to have passed between its rows, unless it fell silent where many lie."""
    places = np.sort(places)
    gap = np.searchsorted(places, at)
    crowded = np.bincount(gap, minlength=len(places) + 1) >= _MANY
    silent = crowded & (np.diff(places, prepend=places[0], append=places[-1]) > _SILENCE_M)
    return np.asarray((at >= places[0]) & (at <= places[-1]) & ~silent[gap])


def _is_chance(fates: Fates, earlier_count: int) -> bool:
    """Joints of one length align on any line, so the features must bear the welds out."""
    possible = min(earlier_count, int((fates.status != UNCOVERED).sum()))
    return possible >= _MANY and bool(np.isfinite(fates.depth).sum() < 0.1 * possible)


def _wiped(old: Marks, later: Run, fates: Fates) -> Flags:
    """Later features in a joint that lost all of its several features, as new pipe would."""
    new = later.features
    if not (len(old) and len(new)):
        return np.zeros(len(new), bool)
    lost = np.bincount(old.joint[fates.lost], minlength=old.joint.max() + 1)
    wiped = np.flatnonzero((lost >= 3) & (lost == np.bincount(old.joint)))
    places = np.sort(np.concatenate([[-np.inf, np.inf], old.at[np.isin(old.joint, wiped)]]))
    after = np.searchsorted(places, new.at)
    near = np.minimum(places[after] - new.at, new.at - places[after - 1]) < 6
    held = new.joint[np.isin(fates.status, (MATCHED, DOUBTFUL))]
    return np.asarray(near & ~np.isin(new.joint, held))


def _withhold(fates: Fates, unknown: Flags) -> Fates:
    source = np.where(unknown, -1, fates.source)
    freed = np.setdiff1d(fates.source[unknown], np.append(source, -1))
    status = np.where(unknown, UNCOVERED, fates.status)
    depth = np.where(unknown, np.nan, fates.depth)
    return Fates(status, source, depth, np.union1d(fates.lost, freed))
