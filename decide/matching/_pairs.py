"""Pairing features, while learning how the two tools differ.

Depth plays no part, so that pairing neither hides nor invents growth.
"""

from dataclasses import dataclass, replace

import numpy as np

from decide.matching._assign import assign, margins
from decide.matching._run import Flags, Floats, Indices, Marks, bell, commonness, turn, within

_ROUNDS, _ENOUGH = 6, 8
_MEDIAN_MISS = 0.741  # of `bell`, in units of its scatter
_FIRM = np.log(2)
_CROWD_M, _CROWD_DEGREES = 0.5, 30.0


@dataclass(frozen=True, eq=False)
class Tools:
    """How the tools differ. ``placed`` is the earlier features as the later tool would see them."""

    placed: Marks
    scatter_m: Floats
    clock_offset: float = np.nan
    clock_scatter: float = 15.0
    length_scatter: float = 0.5
    width_scatter: float = 0.5
    found_again: float = 0.7
    new_share: float = 0.3


@dataclass(frozen=True, eq=False)
class Pairs:
    """Positions in the two runs of each pair, and whether no other reading comes close.

    ``rivals`` is the later features that could be the partner in a pair that is not firm.
    """

    earlier: Indices
    later: Indices
    firm: Flags
    rivals: Indices
    tools: Tools


def pair_features(earlier: Marks, later: Marks, smooth: Floats | None) -> Pairs:
    """Both are on the later odometer.

    `smooth` is the earlier places without the scatter that single anchors lend them, or None if
    places tell only the joint.
    """
    tools = Tools(earlier, np.full(len(earlier), _CROWD_M if smooth is None else 0.15))
    if not (len(earlier) and len(later)):
        none = np.zeros(0, np.intp)
        return Pairs(none, none, np.zeros(0, bool), none, tools)
    later_order = np.argsort(later.at, kind="stable")
    later = later.take(later_order)
    crowd = _crowding(later)
    offset = _first_clock_offset(earlier, later, crowd)
    tools = replace(tools, placed=replace(earlier, clock=earlier.clock + offset))
    for round_ in range(_ROUNDS):
        old, new, gain = _candidates(tools, later, crowd, by_distance=smooth is not None)
        chosen = assign(old, new, gain)
        if len(chosen) < _ENOUGH or round_ == _ROUNDS - 1:
            break
        tools = _learn(earlier, later, old[chosen], new[chosen], smooth, tools)
    twist = later.clock[new[chosen]] - earlier.clock[old[chosen]]
    tools = replace(tools, clock_offset=_mean_angle(twist))
    firm = margins(old, new, gain, chosen) > _FIRM
    rivals = later_order[new[np.isin(old, old[chosen][~firm])]]
    return Pairs(old[chosen], later_order[new[chosen]], firm, rivals, tools)


def _crowding(later: Marks) -> tuple[Floats, Floats]:
    """Other features around each one: per metre, and per metre and degree."""
    one, other = within(later.at, later.at - _CROWD_M, later.at + _CROWD_M)
    beside = np.abs(turn(later.clock[one] - later.clock[other])) < _CROWD_DEGREES
    # Corrosion comes in patches, so even a lone feature is likelier than the line's mean suggests.
    background = np.maximum(commonness(later.at, 50) * len(later), 0.02)
    along = np.bincount(one[one != other], minlength=len(later)) / (2 * _CROWD_M)
    around = np.bincount(one[beside & (one != other)], minlength=len(later)) / (2 * _CROWD_M)
    clock = commonness(later.clock, _CROWD_DEGREES, 360)
    return along + background, around / (2 * _CROWD_DEGREES) + background * clock


def _first_clock_offset(earlier: Marks, later: Marks, crowd: tuple[Floats, Floats]) -> Floats:
    """The commonest difference in clock, reach by reach."""
    old, new = within(later.at, earlier.at - 0.3, earlier.at + 0.3)
    twist = later.clock[new] - earlier.clock[old]
    known = ~np.isnan(twist)
    old, new, twist = old[known], new[known], twist[known]
    if len(np.unique(old)) < 3:
        return np.zeros(len(earlier))
    reach = np.argsort(np.argsort(earlier.at)) * max(len(earlier) // 100, 1) // len(earlier)
    votes = np.zeros((reach.max() + 1, 72))
    np.add.at(votes, (reach[old], np.round(twist / 5).astype(int) % 72), 1 / (1 + crowd[0][new]))
    angles = np.arange(72) * 5.0
    votes = votes @ bell(turn(angles[:, None] - angles), 10.0)
    # The whole line decides where a reach has few votes.
    return turn(angles[(votes + 0.5 * votes.mean(axis=0)).argmax(axis=1)][reach])


def _candidates(
    tools: Tools, later: Marks, crowd: tuple[Floats, Floats], *, by_distance: bool
) -> tuple[Indices, Indices, Floats]:
    """Pairs that are likelier one defect than a missing and a new one, with the log odds."""
    earlier = tools.placed
    reach = np.minimum(10 * tools.scatter_m, 1 + 5 * tools.scatter_m) + earlier.length / 2 + 0.2
    old, new = within(later.at, earlier.at - reach, earlier.at + reach)
    scatter = tools.scatter_m[old]
    if by_distance:
        # A feature that grew at one end has moved its centre.
        scatter = np.hypot(scatter, (later.length[new] - earlier.length[old]) / 4)
    odds = bell(later.at[new] - earlier.at[old], scatter)
    around = bell(turn(later.clock[new] - earlier.clock[old]), tools.clock_scatter)
    odds *= np.where(np.isnan(around), 1 / crowd[0][new], around / crowd[1][new])
    for before, after, spread in (
        (earlier.length, later.length, tools.length_scatter),
        (earlier.width, later.width, tools.width_scatter),
    ):
        fit = bell(np.log(after[new] / before[old]), spread)
        fit /= commonness(np.log(after), max(1.5 * spread, 0.3))[new]
        odds *= np.where(np.isnan(fit), 1, 0.03 + 0.97 * fit)
    gain = np.log(odds * tools.found_again / (1 - tools.found_again) / tools.new_share)
    return old[gain > 0], new[gain > 0], gain[gain > 0]


def _learn(
    earlier: Marks, later: Marks, old: Indices, new: Indices, smooth: Floats | None, tools: Tools
) -> Tools:
    order = np.argsort(earlier.at[old], kind="stable")
    old, new = old[order], new[order]
    at, scatter = earlier.at, tools.scatter_m
    if smooth is not None:
        at = smooth + _local_mean(earlier.at, old, later.at[new] - smooth[old])
        scatter = _scatter_by_remoteness(earlier.at, old, later.at[new] - at[old])

    clock = tools.placed.clock
    twist = later.clock[new] - earlier.clock[old]
    if (known := ~np.isnan(twist)).sum() >= _ENOUGH:
        unit = np.exp(1j * np.radians(twist[known]))
        clock = earlier.clock + np.angle(_local_mean(earlier.at, old[known], unit), deg=True)
    length_ratio, length_scatter = _size_ratio(later.length[new] / earlier.length[old])
    width_ratio, width_scatter = _size_ratio(later.width[new] / earlier.width[old])
    length, width = earlier.length * length_ratio, earlier.width * width_ratio
    return Tools(
        replace(earlier, at=at, clock=clock, length=length, width=width),
        scatter,
        clock_scatter=_scatter(turn(later.clock[new] - clock[old]), 2.0, tools.clock_scatter),
        length_scatter=length_scatter,
        width_scatter=width_scatter,
        found_again=min(len(old) / (len(earlier) + 2), 0.98),
        new_share=max(1 - len(old) / (len(later) + 2), 0.03),
    )


def _local_mean(at: Floats, paired: Indices, values: np.ndarray) -> np.ndarray:
    """At every feature, what the pairs on both sides suggest, leaving out its own.

    As many neighbours are used as best predict the pairs themselves.
    """
    places = at[paired]
    before, after = np.searchsorted(places, at), np.searchsorted(places, at, side="right")
    sums, place_sums = (np.append(0, np.cumsum(each)) for each in (values, places))

    def estimate(count: int) -> np.ndarray:
        first, end = np.maximum(before - count, 0), np.minimum(after + count, len(places))
        left, right = np.maximum(before - first, 1), np.maximum(end - after, 1)
        start = (place_sums[before] - place_sums[first]) / left
        stop = (place_sums[end] - place_sums[after]) / right
        share = np.clip((at - start) / np.maximum(stop - start, 1e-9), 0, 1)
        share = np.where(before == 0, 1, np.where(after == len(places), 0, share))
        upstream = (sums[before] - sums[first]) / left
        downstream = (sums[end] - sums[after]) / right
        return np.asarray((1 - share) * upstream + share * downstream)

    options = [estimate(count) for count in (1, 2, 4, 8, 16, 64)]
    options.append(np.full(len(at), values.mean()))
    return min(options, key=lambda option: np.abs(option[paired] - values).mean())


def _scatter_by_remoteness(at: Floats, paired: Indices, misses: Floats) -> Floats:
    """The odometers wander between pairs, so a feature far from any is placed less well."""
    fence = np.concatenate([[-1e12], at[paired], [1e12]])
    upstream = at - fence[np.searchsorted(fence, at) - 1]
    downstream = fence[np.searchsorted(fence, at, side="right")] - at
    remoteness = np.minimum(upstream, downstream)
    classes = np.array_split(np.argsort(remoteness[paired]), np.clip(len(paired) // 20, 1, 6))
    middles = [np.median(remoteness[paired[each]]) for each in classes]
    scatters = [_scatter(misses[each], 0.01, 0.15) for each in classes]
    return np.asarray(np.interp(remoteness, middles, np.maximum.accumulate(scatters)))


def _scatter(misses: Floats, least: float, otherwise: float) -> float:
    known = misses[~np.isnan(misses)]
    if len(known) < _ENOUGH:
        return otherwise
    # A few pairs can agree well by luck.
    return max(float(np.median(np.abs(known))) / _MEDIAN_MISS * (1 + 4 / len(known)), least)


def _size_ratio(ratios: Floats) -> tuple[float, float]:
    logs = np.log(ratios[~np.isnan(ratios)])
    middle = float(np.median(logs)) if len(logs) >= _ENOUGH else 0.0
    return float(np.exp(middle)), _scatter(logs - middle, 0.05, 0.5)


def _mean_angle(degrees: Floats) -> float:
    known = np.radians(degrees[~np.isnan(degrees)])
    return float(np.angle(np.exp(1j * known).sum(), deg=True)) if len(known) else np.nan
