"""Opeyemi 5.6.1: the critical depths of Table 5.5.

The table does not name its quantity. It is read here as the mean depth, over the wall, at which
the probability of an immediate burst reaches a target. Imprecise means make that a range.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np
from comparison import Row, published_table, show
from opeyemi import burst_at_once
from scipy import interpolate, special

from reliability.methods import Bounds

MODELS = {"B31G": "b31g", "ModB31G": "modified-b31g", "DNV-101": "dnv", "Shell-92": "shell-92"}
#: The reliability index is smooth in the depth, so a few depths serve for every target.
RATIOS = np.linspace(0.8, 0.3, 6)


@cache
def indices(model: str, imprecision: float) -> np.ndarray:
    """At each of the depths, the least and the greatest reliability index by FORM."""
    rows = []
    for ratio in RATIOS:
        found = burst_at_once(MODELS[model], ratio, imprecision, method="form", monotone=True)
        if not found.converged:
            raise RuntimeError(f"{model} at {ratio:g} of the wall: {found.message}")
        ends = (found.upper, found.lower) if isinstance(found, Bounds) else (found, found)
        rows.append([end.index for end in ends])
    return np.array(rows).T


def critical_depths(model: str, imprecision: float, target: float) -> list[float]:
    return [
        float(interpolate.CubicSpline(bound, RATIOS, extrapolate=False)(-special.ndtri(target)))
        for bound in indices(model, imprecision)
    ]


def rows() -> Iterator[Row]:
    table = published_table("opeyemi-2016-critical-depth-bounds")
    inside = sum(
        row.depth_ratio_lower
        <= critical_depths(row.model, 0, row.target_pf)[0]
        <= row.depth_ratio_upper
        for row in table.itertuples()
    )
    yield Row(
        "Ranges that hold our critical depth for precise means",
        f"{len(table)} ranges",
        f"{inside} of them",
        "But for one misprint, the printed ends lie on a grid of 0.0235 of the wall. Ours miss "
        "the other ranges by about half a step at most.",
    )
    printed = table.set_index(["model", "imprecision_percent", "target_pf"])
    coarse = "The printed ends lie on that grid, and each is within a step of ours."
    narrow = (
        "The printed range is too narrow for bounds over all the means. "
        "The source does not say which of them it varied."
    )
    for model, percent, target, cause in (
        ("DNV-101", 1, 1e-3, coarse),
        ("Shell-92", 1, 1e-4, coarse),
        ("DNV-101", 5, 1e-5, narrow),
    ):
        yield Row(
            f"{model}, probability {target:.0e}, means known to {percent} %".replace("e-0", "e-"),
            "{:.4f} to {:.4f}".format(*printed.loc[model, percent, target]),
            critical_depths(model, percent / 100, target),
            cause,
        )


if __name__ == "__main__":
    show(rows())
