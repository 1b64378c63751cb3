"""Inspection policies."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from decide._words import rounded
from decide.plots import _style as style
from decide.plots._words import cut
from decide.results import Result
from problems.inspection._terms import annual_limits, whole_years

_PARTS = (
    ("inspection_cost", "Inspections", style.BLUE),
    ("repair_cost", "Repairs", style.GREY),
    ("failure_cost", "Failures", style.VERMILION),
)
#: Policies this many times as dear as the recommended one would flatten the rest.
_FAR_DEARER = 3


def inspection_front(result: Result) -> Figure:
    """Each policy's expected cost against its chance of failure, or its failures expected."""
    answer = result.inspection
    table, best, others = answer.policies, answer.best, answer.baselines
    # On a long line some failure is nearly sure under any policy, and only their number differs.
    counting = table["failure_probability"].min() > 0.5 and result.check.joints > 1
    risk = "expected_failures" if counting else "failure_probability"
    figure, ((axes,),) = style.new_figure(4.5, 3.5)
    equal = others[others["strategy"] == "equal"]
    values = np.hstack([table[risk], equal[risk], table.get(f"{risk}_lo", [])])
    if counting:
        floor = style.risk_axis(axes, risk, values, answer.currency)
    else:
        style.set_title(axes, "Chance of any failure within the horizon")
        limit = answer.solution.model.max_failure_probability
        floor = style.probability_axis([axes], values, limit if limit < 1 else None)
    if "cost_lo" in table:
        ends = np.maximum(table[f"{risk}_lo"], floor), np.maximum(table[risk], floor)
        style.draw_band(axes, (table["cost_lo"], table["cost"]), ends)
    for rows, marker, size, colour, label in (
        (table[~table["on_front"]], "o", 4.5, style.GREY, "Beaten"),
        (table[table["on_front"]], "o", 4.5, style.BLUE, "Policy"),
        (equal, "s", 5.5, style.INK, "Equal spacing"),
        (table[table["recommended"]], "*", 14, style.VERMILION, "Recommended"),
    ):
        if len(rows):
            heights = np.maximum(rows[risk], floor)
            axes.plot(rows["cost"], heights, marker, ms=size, mew=0, color=colour, label=label)
    widest = np.append(table["cost"], equal["cost"]).max()
    if 0 < _FAR_DEARER * best["cost"] < widest and table["cost"].min() > 0:
        axes.set_xscale("log")
        axes.xaxis.set_major_locator(
            LogLocator(subs=(1, 3) if widest > 8 * best["cost"] else (1, 2, 5))
        )
        axes.xaxis.set_major_formatter(FuncFormatter(lambda cost, _: rounded(cost)))
        axes.xaxis.set_minor_formatter(NullFormatter())
        unit = f" ({cut(answer.currency, style.LONGEST_CURRENCY)})" if answer.currency else ""
        axes.set_xlabel(f"Expected present cost{unit}", **style.PLAIN)
    else:
        axes.set_xlim(0, 1.08 * widest or 1)
        style.money_axis(axes.xaxis, "Expected present cost", widest, answer.currency)
    style.add_legend(figure)
    return figure


def inspection_costs(result: Result) -> Figure:
    """What makes up the cost of the cheapest policy listed for each number of inspections."""
    answer = result.inspection
    rows = answer.policies.sort_values("cost").drop_duplicates("inspections")
    figure, ((axes,),) = style.new_figure(4.5, 3.5)
    below = np.zeros(len(rows))
    for column, label, colour in _PARTS:
        axes.bar(rows["inspections"], rows[column], 0.75, below, color=colour, label=label)
        below = below + rows[column].to_numpy()
    top = min(below.max(), _FAR_DEARER * answer.best["cost"]) or 1.0
    axes.set_ylim(0, 1.05 * top)
    taller = rows["inspections"][below > 1.05 * top]
    axes.plot(taller, np.full(len(taller), 1.05 * top), "^", color=style.INK, ms=5, clip_on=False)
    axes.set_xlim(rows["inspections"].min() - 1, rows["inspections"].max() + 1)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, prune="both"))
    axes.set_xlabel("Number of inspections", **style.PLAIN)
    at_worst = ", each part at worst" if "cost_lo" in rows else ""
    style.set_title(axes, f"What the cost is made of{at_worst}")
    style.money_axis(axes.yaxis, "Expected present cost", top, answer.currency)
    style.add_legend(figure)
    return figure


def inspection_risk(result: Result) -> Figure:
    """The worst joint's yearly chance of failure, with the recommended inspections and without."""
    answer = result.inspection
    front, model = answer.solution, answer.solution.model
    assert front.baselines is not None
    modes = np.flatnonzero(annual_limits(model) < 1).tolist() or [len(model.modes)]
    figure, (row,) = style.new_figure(9, 3.1, columns=len(modes))
    for axes, mode in zip(row, modes, strict=True):
        curves = front.baselines.annual[0, :, mode], front.annual[answer.recommended - 1, :, mode]
        limit = annual_limits(model)[mode]
        floor = style.probability_axis([axes], np.append(*curves), limit if limit < 1 else None)
        policy = "Nearest miss" if answer.cause else "Recommended"
        for curve, colour, label in zip(
            curves, (style.GREY, style.BLUE), ("No inspection", policy), strict=True
        ):
            heights = np.maximum(curve, floor)
            axes.stairs(heights, baseline=None, color=colour, linewidth=1.8, label=label)
        for time in answer.times:
            axes.axvline(time, color=style.VERMILION, linewidth=0.8, label="Inspection", zorder=0.9)
        axes.set_xlim(0, whole_years(model))
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.set_xlabel("Years from now", **style.PLAIN)
        what = [*(f"a {name}" for name in model.modes), "failure"][mode]
        style.set_title(axes, f"Yearly chance of {what}, worst joint")
    style.add_legend(figure)
    return figure
