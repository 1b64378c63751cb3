"""Risk along the line."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from decide.plots import _style as style
from decide.plots._risks import MODES, common_limit, joint_limits, kilometre_limit
from decide.results import Result
from problems.repair._terms import kilometre_numbers, kilometre_sums
from reliability._arrays import Floats

#: With more joints than this, points are smaller and go into vector files as one image.
_CROWDED = 1500
_OWN_LIMIT = "Joint's limit"


def risk_along_line(result: Result, plan: int | None = None) -> Figure:
    """Each joint's worst annual probabilities without repair and, if there is one, with a plan.

    ``plan`` is by default the recommended one. Unless every joint has a distance, joints are
    drawn in the order in which they were given. A ring marks a joint within sampling error of a
    limit. Where there is a limit for a km, each joint also shows the sum over its km.
    """
    joints, repairs = result.assessment.joints, result.repairs
    stages = {
        "without repair": {
            mode: result.assessment.curve(f"annual_{mode}").max(axis=1) for mode in MODES
        }
    }
    immediate = joints["immediate"].to_numpy(bool)
    dug = near = np.zeros(len(joints), bool)
    if repairs:
        risk = repairs.risk(plan)
        dug, near = risk["year"].notna().to_numpy(), risk["near_limit"].to_numpy()
        stages["with the plan"] = {mode: risk[f"{mode}_after"].to_numpy() for mode in MODES}
    corroded = np.arange(len(joints)) < result.check.joints
    kinds = (
        ("Not dug" if repairs else "Joint", corroded & ~dug & ~immediate, "o", style.GREY, 3.2),
        ("Dug", corroded & dug & ~immediate, "^", style.BLUE, 5.0),
        ("Immediate", immediate, "D", style.VERMILION, 5.0),
    )
    place, place_label = _places(result)
    crowded = len(joints) > _CROWDED
    figure, grid = style.new_figure(9, 5.4, 2, len(stages), sharex=True, sharey="row")
    for row, mode in zip(grid, MODES, strict=True):
        marks = [_marks(result, mode, plan, repaired) for repaired in (False, True)[: len(row)]]
        every = [stage[mode] for stage in stages.values()]
        every += [heights[~np.isnan(heights)] for each in marks for heights in each.values()]
        per_km = kilometre_limit(result, mode) if repairs else None
        every.append(np.array([] if per_km is None else [per_km]))
        floor = style.probability_axis(row, np.concatenate(every), common_limit(result, mode))
        for axes, (name, stage), dashes in zip(row, stages.items(), marks, strict=True):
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
            _draw_limits(axes, place, dashes, per_km, floor)
            if near.any():
                heights = np.maximum(stage[mode][near], floor)
                axes.plot(
                    place[near], heights, "o", mfc="none", mec=style.INK, ms=9, label="Near a limit"
                )
    for axes in grid[-1]:
        axes.set_xlabel(place_label, **style.PLAIN)
        axes.xaxis.set_major_locator(
            MaxNLocator(5, integer=True, min_n_ticks=1, steps=[1, 2, 5, 10])
        )
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    style.add_legend(figure)
    return figure


def _marks(result: Result, mode: str, plan: int | None, repaired: bool) -> dict[str, Floats]:
    """By label, a height for each joint: its own limit, and the worst yearly sum of its km."""
    limits, repairs, marks = joint_limits(result, mode), result.repairs, {}
    if limits is not None and len(set(limits)) > 1:
        marks[_OWN_LIMIT] = np.where(limits < 1, limits, np.nan)
    if repairs and kilometre_limit(result, mode) is not None:
        model = repairs.model
        years = repairs.years(plan) if repaired else np.full(model.joints, model.horizon)
        sums = kilometre_sums(model, getattr(model, f"annual_{mode}"), years)
        marks["Sum of a km"] = sums.max(axis=1, initial=0)[kilometre_numbers(model)]
    return marks


def _draw_limits(
    axes: Axes, place: Floats, marks: dict[str, Floats], per_km: float | None, floor: float
) -> None:
    for label, heights in marks.items():
        axes.plot(
            place,
            np.maximum(heights, floor),
            "_",
            color=style.INK if label == _OWN_LIMIT else style.PURPLE,
            mew=1 if label == _OWN_LIMIT else 2.5,
            label=label,
            rasterized=len(place) > _CROWDED,
        )
    if per_km is not None:
        axes.axhline(max(per_km, floor), color=style.PURPLE, linestyle=":", label="Limit for a km")


def _places(result: Result) -> tuple[Floats, str]:
    units, distance = result.study.units, result.assessment.joints["distance_m"].to_numpy(float)
    if np.isnan(distance).any():
        return np.arange(1.0, len(distance) + 1), "Joints, in the order given"
    return distance * units.per_metre, f"Distance along the line ({units.distance})"
