"""Finding the regions of failure, by three searches that have different blind spots."""

from typing import NamedTuple

import numpy as np

from reliability._arrays import Floats
from reliability.methods._estimate import DesignPoint
from reliability.methods._form import design_points, search_from
from reliability.methods._limit_state import LimitState
from reliability.methods._subset import Level, SubsetSampler, run_chains

_WIDTHS = (1.5, 2.0, 3.0, 4.5)
_WIDE_SAMPLES = 4000
_SEEDS = 60
_SETTLING = 40


class Regions(NamedTuple):
    """Points near which failure is likely, each search's failures, and the design points."""

    centres: Floats
    failures: list[Floats]
    design_points: tuple[DesignPoint, ...]


def _wide_failures(state: LimitState, random: np.random.Generator) -> list[Floats]:
    """Failures at each width. They need only the sign of g, so no slope has to lead to them."""
    draws = (width * random.standard_normal((_WIDE_SAMPLES, state.dimension)) for width in _WIDTHS)
    return [points[state(points) <= 0] for points in draws]


def _along_rays(state: LimitState, failures: Floats) -> Floats:
    """The first failure along the mean direction of each cluster.

    In many dimensions one point is mostly noise, and only a mean of many shows a region.
    """
    if not len(failures):
        return failures
    directions = failures / np.linalg.norm(failures, axis=1, keepdims=True)
    rays = np.vstack([_cluster(directions, count) for count in (1, 3, 8)])
    # A jump mostly depends on a few variables, and then the small components are all noise.
    large = np.abs(rays) > 0.4 * np.abs(rays).max(axis=1, keepdims=True)
    rays = np.unique(np.vstack([rays, rays * large]), axis=0)
    rays /= np.maximum(np.linalg.norm(rays, axis=1, keepdims=True), 1e-12)
    points = rays[:, None] * np.arange(0.25, 12, 0.25)[:, None]
    fails = state(points.reshape(-1, state.dimension)).reshape(len(rays), -1) <= 0
    return np.asarray(points[np.arange(len(rays)), fails.argmax(axis=1)][fails.any(axis=1)])


def _settle(
    state: LimitState, seen: Floats, wide: list[Floats], random: np.random.Generator
) -> Floats:
    """Let some of the failures drift to where their own regions are likeliest."""
    seeds = [seen]
    for failed in wide:
        order = np.argsort((failed**2).sum(axis=1))
        seeds += [failed[order[:_SEEDS]], failed[np.sort(order[_SEEDS:])[:_SEEDS]]]
    points = np.vstack(seeds)
    if not len(points):
        return points
    start = Level(points, np.zeros(len(points)), 0.0, 1.0)
    chains, _ = run_chains(state, start, _SETTLING, 0.4, random)
    return np.vstack(np.split(chains.points, _SETTLING)[-1:-12:-5])


def _cluster(points: Floats, count: int) -> Floats:
    """k-means from the points farthest apart, so that a region with few points keeps a centre."""
    from scipy.cluster.vq import vq  # slow to import

    chosen, gaps = [0], np.full(len(points), np.inf)
    while len(chosen) < count:
        gaps = np.minimum(gaps, ((points - points[chosen[-1]]) ** 2).sum(axis=1))
        chosen.append(int(gaps.argmax()))
    centres = points[chosen]
    for _ in range(10):
        labels = vq(points, centres)[0]
        centres = np.array([points[labels == label].mean(axis=0) for label in np.unique(labels)])
    return centres


def explore(state: LimitState, seen: Floats, random: np.random.Generator) -> Regions:
    """Search by wide sampling, subset simulation and FORM. ``seen`` holds known failures."""
    origin = np.zeros((1, state.dimension))
    runs = SubsetSampler(state, random).repeat(2)
    wide = _wide_failures(state, random)
    pools = [
        _settle(state, seen, wide, random),
        np.vstack([origin[:0], *(r.points for r in runs)]),
    ]
    centres, starts = [origin[:0]], [origin]
    pools = [pool for pool in pools if len(pool)]
    for pool in pools:
        # Few clusters suit many dimensions, and many suit many regions. Weights decide later.
        centres += [_cluster(pool, count) for count in (1, 2, 4, 24)]
        starts.append(_cluster(pool, 6))
    if state.members and not state.parallel:
        searches = [(member, search_from(member, origin)) for member in state.members]
    else:
        searches = [(state, search_from(state, np.vstack(starts)))]
    points = [
        point
        for number, (member, ends) in enumerate(searches)
        for point in design_points(member, ends, number)
    ]
    centres += [point.index * np.array([point.normal]) for point in points]
    unexplained = np.vstack(wide)
    for point in points:
        unexplained = unexplained[unexplained @ point.normal < point.index]
    centres.append(_along_rays(state, unexplained))
    return Regions(
        np.vstack(centres), pools, tuple(sorted(points, key=lambda point: abs(point.index)))
    )
