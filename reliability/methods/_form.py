"""FORM from several starts, each member of a system in its own variables (Gong 2017, ch. 2)."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np
from scipy import special

from reliability._arrays import Floats
from reliability.methods import _steps
from reliability.methods._equivalent import equivalent_component
from reliability.methods._estimate import DesignPoint, Estimate
from reliability.methods._limit_state import LimitState
from reliability.methods._systems import all_fail, any_fails

_nearest_point = cast(Any, _steps.nearest_point).py_func
_merit = cast(Any, _steps.merit).py_func

_NUDGE = 1e-4
_TOLERANCE = 1e-3
_MOST_STEPS = 100
_FARTHEST = 37.0
#: Design points whose normals have a larger product are taken to be one.
_SAME = 0.995


class Found(NamedTuple):
    """Where a search ended. The normal is None unless it converged."""

    point: Floats
    normal: Floats | None = None


def _search(margin: Callable[[Floats], Floats], point: Floats) -> Found:
    """The improved HL-RF iteration, with each gradient and each line search in one call."""
    size, multiplier = len(point), np.zeros(1)
    stencil = _NUDGE * np.vstack([np.zeros(size), np.eye(size), -np.eye(size)])
    for _ in range(_MOST_STEPS):
        values = margin(point + stencil)
        fall = (values[size + 1 :] - values[1 : size + 1]) / (2 * _NUDGE)
        slope = math.hypot(*fall)
        if not (0 < slope < math.inf and math.isfinite(values[0] / slope)):
            break
        normal = fall / slope
        _nearest_point([normal @ point + values[0] / slope], None, 1, multiplier)
        step = multiplier[0] * normal - point
        length = math.hypot(*step)
        if length < _TOLERANCE:
            # A steep margin, or one that only touches zero, also gives short steps.
            safe, failed = margin(point + step + np.outer([-10, 10], _TOLERANCE * normal))
            return Found(point + step, normal if failed <= 0 < safe else None)
        shares = min(1, _steps.LONGEST_STEP / length) / 2.0 ** np.arange(_steps.MOST_HALVINGS)
        trials = point + np.outer(shares, step)
        merits = _merit((trials**2).sum(axis=1), np.abs(margin(trials)) / slope, abs(multiplier[0]))
        best = np.argmin(merits)
        if not merits[best] < _merit(point @ point, abs(values[0]) / slope, abs(multiplier[0])):
            break
        point = trials[best]
        if point @ point > _FARTHEST**2:
            break
    return Found(point)


def search_from(state: LimitState, starts: Floats) -> list[Found]:
    """Search from each start, moving only along the limit state's own variables."""
    axes = state.own_axes()
    if not len(axes):
        return []
    with np.errstate(all="ignore"):
        ends = [_search(lambda own: state(own @ axes), axes @ start) for start in starts]
    return [
        Found(point @ axes, None if normal is None else normal @ axes) for point, normal in ends
    ]


def design_points(state: LimitState, ends: list[Found], member: int = 0) -> list[DesignPoint]:
    """The distinct points among the searches that converged, nearest first."""
    points: list[DesignPoint] = []
    names = list(state.space.random)
    for point, normal in sorted(ends, key=lambda end: float(end.point @ end.point)):
        if normal is None or any(normal @ kept.normal > _SAME for kept in points):
            continue
        values = state.space.values(point[None], set(names))
        points.append(
            DesignPoint(
                float(normal @ point),
                {name: float(values[name][0]) for name in names},
                dict(zip(names, state.importance(normal).tolist(), strict=True)),
                tuple(normal.tolist()),
                member,
            )
        )
    return points


def _solve(state: LimitState, member: int, random: np.random.Generator) -> list[DesignPoint]:
    """A limit state's design points; none if the nearest cannot be trusted."""
    origin = np.zeros((1, state.dimension))
    starts = 2 * random.standard_normal((8, state.dimension))
    # Just off the origin, since symmetry can hold a search on a saddle.
    ends = search_from(state, np.vstack([starts[:1] / 20, starts, -starts]))
    points = design_points(state, ends, member)
    if not points:
        return []
    fails = bool(state(origin)[0] <= 0)
    nearest = abs(points[0].index)
    if nearest > _TOLERANCE and (points[0].index < 0) != fails:
        return []
    # A search that stuck at a kink or a jump may still show that the boundary lies nearer.
    beyond = 1.02 * np.array([end.point for end in ends])
    nearer = np.linalg.norm(beyond, axis=1) < nearest - 10 * _TOLERANCE
    if (nearer & ((state(beyond) <= 0) != fails)).any():
        return []
    return [points[0], *(point for point in points[1:] if (point.index < 0) == fails)]


def form(state: LimitState, random: np.random.Generator, *, equivalent: bool = False) -> Estimate:
    """The probability beyond the tangent planes at the design points."""
    method = "form-equivalent" if equivalent else "form"
    if any(member.members for member in state.members):
        raise ValueError("FORM takes no system within a system. Use a sampling method.")
    if equivalent and state.parallel:
        raise ValueError("Equivalent components are for series systems. Use method='form'.")
    points: list[DesignPoint] = []
    for number, member in enumerate(state.members or [state]):
        found = _solve(member, number, random)
        if not found:
            which = f" of member {number}" if state.members else ""
            message = f"The nearest design point{which} was not found. Use a sampling method."
            return Estimate(math.nan, None, method, "unconverged", message)
        # Only a union of unions is again a series system of planes.
        nearest_only = state.parallel or (bool(state.members) and found[0].index < 0)
        points += found[:1] if nearest_only else found
    indices = np.array([point.index for point in points])
    normals = np.array([point.normal for point in points])
    if state.parallel or (not state.members and indices[0] < 0):
        probability = all_fail(indices, normals, random)
    elif equivalent:
        probability = float(special.ndtr(-equivalent_component(indices, normals @ normals.T)[0]))
    else:
        probability = any_fails(indices, normals, random)
    if not probability > 0:
        message = "The tangent planes enclose no probability. Use a sampling method."
        return Estimate(math.nan, None, method, "unconverged", message)
    message = f"First order, from {len(points)} design point(s); its error is not estimated."
    return Estimate(probability, None, method, "approximate", message, design_points=tuple(points))
