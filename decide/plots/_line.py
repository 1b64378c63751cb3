"""Risk along the line."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from decide.plots import _style as style
from decide.results import Result
from reliability._arrays import Floats

#: With more joints than this, points are smaller and go into vector files as one image.
_CROWDED = 1500


def risk_along_line(result: Result, plan: int | None = None) -> Figure:
    """Each joint's worst annual probabilities without repair and, if there is one, with a plan.

    ``plan`` is by default the recommended one. Unless every joint has a distance, joints are
    drawn in the order in which they were given.
    """
    joints, repairs = result.assessment.joints, result.repairs
    stages = {
        "without repair": {
            mode: result.assessment.curve(f"annual_{mode}").max(axis=1) for mode in style.MODES
        }
    }
    immediate = joints["immediate"].to_numpy(bool)
    dug = np.zeros(len(joints), bool)
    if repairs:
        risk = repairs.risk(plan)
        dug = risk["year"].notna().to_numpy()
        stages["with the plan"] = {mode: risk[f"{mode}_after"].to_numpy() for mode in style.MODES}
    kinds = (
        ("Not dug" if repairs else "Joint", ~dug & ~immediate, "o", style.GREY, 3.2),
        ("Dug", dug & ~immediate, "^", style.BLUE, 5.0),
        ("Immediate", immediate, "D", style.VERMILION, 5.0),
    )
    place, place_label = _places(result)
    crowded = len(joints) > _CROWDED
    figure, grid = style.new_figure(9, 5.4, 2, len(stages), sharex=True, sharey="row")
    for row, mode in zip(grid, style.MODES, strict=True):
        every = np.concatenate([stage[mode] for stage in stages.values()])
        floor = style.probability_axis(row, every, style.limit_of(result, mode))
        for axes, (name, stage) in zip(row, stages.items(), strict=True):
            style.set_title(axes, f"Yearly chance of a {mode}, {name}")
            for label, chosen, marker, colour, size in kinds:
                if chosen.any():
                    axes.plot(
                        place[chosen],
                        np.maximum(stage[mode][chosen], floor),
                        marker,
                        color=colour,
                        ms=0.6 * size if crowded and label != "Immediate" else size,
                        mew=0,
                        label=label,
                        rasterized=crowded,
                    )
    for axes in grid[-1]:
        axes.set_xlabel(place_label, **style.PLAIN)
        axes.xaxis.set_major_locator(
            MaxNLocator(5, integer=True, min_n_ticks=1, steps=[1, 2, 5, 10])
        )
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    style.add_legend(figure)
    return figure


def _places(result: Result) -> tuple[Floats, str]:
    units, distance = result.study.units, result.assessment.joints["distance_m"].to_numpy(float)
    if np.isnan(distance).any():
        return np.arange(1.0, len(distance) + 1), "Joints, in the order given"
    return distance * units.per_metre, f"Distance along the line ({units.distance})"
