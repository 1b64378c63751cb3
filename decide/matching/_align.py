"""Where the earlier run's pipe lies on the later run's odometer."""

from dataclasses import dataclass, fields

import numpy as np

from decide.matching._run import Flags, Floats, Indices, Marks, Run
from decide.matching._track import Targets, Tracker, Trail

_STARTS, _SEARCH_STEPS = 16, 40
_CERTAIN, _LIKELY = 12.0, 1.5  # log odds
_JOINT_M, _MOST_PASSED = 12.0, 12


@dataclass(frozen=True, eq=False)
class Alignment:
    """Anchors on both odometers, in m. A stretch lies before, between or after them.

    Attributes
    ----------
    rough, smooth
        The later odometer at each anchor: as read, and without the scatter of single features.
    sound, replaced
        For each stretch: whether it is aligned, and whether its welds changed.
    """

    earlier: Floats
    rough: Floats
    smooth: Floats
    ratio: float
    sound: Flags
    replaced: Flags
    welds: int

    def place(self, at: Floats, *, smooth: bool = False) -> Floats:
        """From the earlier odometer to the later."""
        shifts = (self.smooth if smooth else self.rough) - self.ratio * self.earlier
        return np.asarray(self.ratio * at + np.interp(at, self.earlier, shifts))

    def stretch(self, later_at: Floats) -> Indices:
        return np.searchsorted(self.rough, later_at)


def align(earlier: Run, later: Run) -> Alignment | None:
    """None if no placing of one run on the other is clearly better than chance."""
    if not (len(earlier.places()) and len(later.places())):
        return None
    marks = _landmarks(earlier, later)
    extent = (later.places().min() - 1, later.places().max() + 1)
    tracker = Tracker(marks, Targets.of_welds(later), Targets.of_features(later), extent)
    anchors = _find_anchors(tracker)
    if not anchors:
        return None
    index = np.array(sorted(anchors))
    there = np.array([anchors[each] for each in index])
    is_weld = np.isnan(marks.length[index])
    here = marks.at[index]
    # A weld is placed better than any feature, so features serve only where welds are far.
    fence = np.concatenate([[-np.inf], here[is_weld], [np.inf]])
    after = np.searchsorted(fence, here)
    kept = is_weld | (np.minimum(fence[after] - here, here - fence[after - 1]) > 3 * _JOINT_M)
    kept[kept] = there[kept] > np.maximum.accumulate(np.append(-np.inf, there[kept]))[:-1]
    return _judge(earlier, later, marks, here[kept], there[kept], is_weld[kept])


def _landmarks(earlier: Run, later: Run) -> Marks:
    """The welds, and the deepest feature of each short reach, as the likeliest to be seen again."""
    features = earlier.features
    welds = earlier.welds.take(np.arange(len(earlier.welds) if len(later.welds) else 0))
    reach = np.clip(np.ptp(earlier.places()) / 200, 0.1, _JOINT_M * (3 if len(welds) else 1))
    order = np.argsort(-features.depth, kind="stable")
    chosen = order[np.unique(features.at[order] // reach, return_index=True)[1]]
    parts = (welds, features.take(chosen if len(later.features) else chosen[:0]))
    marks = Marks(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(Marks)))
    return marks.take(np.argsort(marks.at, kind="stable"))


def _find_anchors(tracker: Tracker) -> dict[int, float]:
    """Follow the line both ways from a sure start; where the trail is lost, search again."""
    anchors: dict[int, float] = {}
    open_parts = [(0, len(tracker.marks), *tracker.extent)]
    while open_parts:
        first, end, low, high = open_parts.pop()
        start = _find_start(tracker, first, end, low, high, hints=not anchors)
        if start is None:
            continue
        middle = len(start.hits) // 2
        found = {}
        for stop, step in ((end, 1), (first - 1, -1)):
            steps = range(start.landmarks[middle], stop, step)
            trail = tracker.follow(steps, start.hits[middle], start.ratio)
            for landmark, hit in zip(trail.landmarks.tolist(), trail.hits, strict=True):
                found[landmark] = tracker.targets(landmark).marks.at[hit]
        anchors |= found
        before, after = min(found), max(found)
        parts = [(first, before, low, found[before]), (after + 1, end, found[after] + 0.01, high)]
        open_parts += [part for part in parts if part[1] - part[0] > 4]
    return anchors


def _find_start(
    tracker: Tracker, first: int, end: int, low: float, high: float, *, hints: bool
) -> Trail | None:
    # A short listing cannot beat chance by much. A long one that does not is another line.
    needed = _LIKELY + (_CERTAIN - _LIKELY) * min((end - first - 1) / _SEARCH_STEPS, 1)
    likely = []
    # The shorter the later run, the fewer starts fall in it. Golden steps spread them evenly.
    longer = np.ptp(tracker.marks.at[first:end]) / max(high - low, 1) if end > first else 1
    spread = (np.arange(int(_STARTS * np.clip(longer, 1, 20))) * 0.618034 + 0.5) % 1
    for start in dict.fromkeys((first + spread * (end - first)).astype(int).tolist()):
        steps = max(range(start, end), range(start, first - 1, -1), key=len)[:_SEARCH_STEPS]
        trail = tracker.search(steps, low, high, hints=hints) if steps and end > first else None
        if trail and trail.margin >= _CERTAIN:
            return trail
        if trail and trail.score >= needed and trail.margin >= _LIKELY:
            likely.append(trail)
    return max(likely, key=lambda trail: trail.margin) if hints and likely else None


def _judge(
    earlier: Run, later: Run, marks: Marks, here: Floats, there: Floats, is_weld: Flags
) -> Alignment:
    gaps, later_gaps = np.diff(here), np.diff(there)
    lag = max(len(here) // 20, 1)
    spans = here[lag:] - here[:-lag]
    ratio = 1.0
    if (long := spans > _JOINT_M / 2).any():
        ratio = float(np.median((there[lag:] - there[:-lag])[long] / spans[long]))
    change = later_gaps - ratio * gaps
    usual = float(np.median(np.abs(change))) if len(change) else 0.0
    between_welds = is_weld[1:] & is_weld[:-1]
    jumped = np.abs(change) > np.where(between_welds, 0.3, 0.7) + 0.015 * gaps + 4 * usual

    # Many landmarks in a row with no partner mean a lost trail, unless the later run had ended.
    expected = ratio * marks.at + np.interp(marks.at, here, there - ratio * here)
    shared = (expected >= later.places().min()) & (expected <= later.places().max())
    passed = _count_between(marks.at[shared], here)
    sound = passed < _MOST_PASSED
    sound[1:-1] &= ~jumped
    replaced = np.zeros(len(sound), bool)
    if earlier.tallied and later.tallied:
        extra = _count_between(earlier.welds.at, here) + _count_between(later.welds.at, there)
        replaced[1:-1] = between_welds & (jumped | (extra[1:-1] > 0))
    steps = np.append(0, np.cumsum(np.where(jumped, change, 0)))
    smooth = there if is_weld.any() else ratio * here + steps + (there[0] - ratio * here[0])
    return Alignment(here, there, smooth, ratio, sound & ~replaced, replaced, int(is_weld.sum()))


def _count_between(places: Floats, anchors: Floats) -> Indices:
    ends = np.append(np.searchsorted(places, anchors), len(places))
    return np.asarray(ends - np.append(0, np.searchsorted(places, anchors, side="right")))
