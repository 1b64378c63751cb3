"""Line sampling (Koutsourelakis et al. 2004) with adaptive directions (de Angelis et al. 2015).

Each direction answers for the cone of points that lie closer to it than to any other, so several
regions of failure are each crossed squarely, and none is counted twice.
"""

from contextlib import suppress

import numpy as np
from scipy import special

from reliability._arrays import Floats, Integers
from reliability.methods._estimate import Estimate
from reliability.methods._explore import Regions
from reliability.methods._limit_state import UNDEFINED, CallsSpentError, LimitState
from reliability.methods._tally import Tally

_BLOCK = 250
_LEAST_LINES = 1000
#: Stricter than for importance sampling, since nothing bounds what one line can carry.
_LARGEST_SHARE = 0.003
_SPACING = 0.25
_BISECTIONS = 14


def _directions(state: LimitState, regions: Regions) -> tuple[Floats, Floats]:
    """Well separated directions towards failure, and how far off each one's failure lies."""
    nearest = [abs(point.index) * np.array(point.normal) for point in regions.design_points]
    failing = regions.centres[state(regions.centres) <= 0]
    candidates = [*nearest, *sorted(failing, key=lambda centre: float(centre @ centre))]
    directions: list[Floats] = []
    distances = []
    for point in candidates or regions.centres:
        distance = float(np.linalg.norm(point))
        if distance > 0 and all(point @ other < 0.6 * distance for other in directions):
            directions.append(point / distance)
            distances.append(distance)
    return np.array(directions), np.array(distances)


def _draw_lines(
    state: LimitState,
    directions: Floats,
    chosen: Integers,
    reach: float,
    random: np.random.Generator,
) -> tuple[Floats, Floats, Floats]:
    """Each line's probability of failure within its cone, the part where g is NaN, and the
    line's centre of failure."""
    along = directions[chosen]
    feet = random.standard_normal(along.shape)
    feet -= (feet * along).sum(axis=1, keepdims=True) * along

    def margins(lines: Integers, positions: Floats) -> Floats:
        points = feet[lines] + positions[:, None] * along[lines]
        own = (points @ directions.T).argmax(axis=1) == chosen[lines]
        values = np.ones(len(points))
        if own.any():
            values[own] = state(points[own])
        return values

    grid = np.arange(-reach, reach + _SPACING, _SPACING)
    count = len(chosen)
    values = margins(np.repeat(np.arange(count), len(grid)), np.tile(grid, count))
    values = values.reshape(count, len(grid))
    fails = values <= 0
    lines, cells = np.nonzero(fails[:, 1:] != fails[:, :-1])
    roots, enters = grid[cells] + _SPACING / 2, fails[lines, cells + 1]
    for halving in range(_BISECTIONS):
        past = (margins(lines, roots) <= 0) == enters
        roots = roots + np.where(past, -1, 1) * _SPACING / 2 ** (halving + 2)
    # Each root adds or removes its own small tail, so that nothing cancels far from the origin.
    signs = np.where(enters, 1.0, -1.0)
    tails = signs * np.copysign(special.ndtr(-np.abs(roots)), roots)
    middle = fails[:, 0] + np.bincount(lines, signs * (roots < 0), count)
    probabilities = np.maximum(middle + np.bincount(lines, tails, count), 0)
    moments = np.bincount(lines, signs * np.exp(-(roots**2) / 2) / np.sqrt(2 * np.pi), count)
    undefined = (values == UNDEFINED) @ (np.exp(-(grid**2) / 2) * _SPACING / np.sqrt(2 * np.pi))
    centres = probabilities[:, None] * feet + moments[:, None] * along
    return probabilities, np.minimum(undefined, probabilities), centres


def line_sampling(
    state: LimitState, regions: Regions, target_cov: float, random: np.random.Generator
) -> Estimate:
    """Integrate exactly along random lines. A pilot first turns them to the centre of failure."""
    directions, distances = _directions(state, regions)
    reach = max(float(distances.min()), 3.0) + 3.0
    count = len(directions)
    shares = 0.7 * special.softmax(special.log_ndtr(-distances)) + 0.3 / count

    def pilot(trial: Floats) -> tuple[float, Floats]:
        chosen = random.choice(count, 2 * _BLOCK, p=shares)
        probabilities, _, centres = _draw_lines(state, trial, chosen, reach, random)
        draws = probabilities / shares[chosen]
        sums = np.array([centres[chosen == cone].sum(axis=0) for cone in range(count)])
        sizes = np.linalg.norm(sums, axis=1, keepdims=True)
        turned = np.divide(sums, sizes, out=trial.copy(), where=sizes > 0)
        return (float(draws.std() / draws.mean()) if draws.any() else np.inf), turned

    scatter, turned = pilot(directions)
    if pilot(turned)[0] < scatter / 1.5:
        directions = turned
    tally = Tally()
    with suppress(CallsSpentError):
        while tally.count < _LEAST_LINES or not tally.meets(target_cov, _LARGEST_SHARE):
            chosen = random.choice(count, _BLOCK, p=shares)
            probabilities, undefined, _ = _draw_lines(state, directions, chosen, reach, random)
            tally.add(probabilities / shares[chosen], float((undefined / shares[chosen]).sum()))
            if tally.count >= _LEAST_LINES and not tally.total:
                break
    converged = tally.count >= _LEAST_LINES and tally.meets(target_cov, _LARGEST_SHARE)
    # On a plane every line agrees, and the error that is left is that of the roots.
    return tally.estimate("line", converged, tally.mean * reach * _SPACING / 2**_BISECTIONS)
