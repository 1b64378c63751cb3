"""The curves of a sweep."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from decide._units import parse_quantity
from decide.plots import _style as style
from decide.plots._risks import chosen_risks, least_risk
from decide.plots._words import cut, is_money, swept_value
from decide.results import Sweep
from reliability._arrays import Floats


def sweep(sweep: Sweep) -> Figure:
    """The recommended plan's cost and risks, and the least risks found, at each value of a key.

    Numbers and quantities lie on a scale, and other values in the order given. A value that has
    no feasible plan is crossed on the axis.
    """
    results, currency = sweep.results, sweep.results[0].study.units.currency
    planned = any(result.study.inputs.repair for result in results)
    names = ["cost", *chosen_risks(*results)] if planned else chosen_risks(*results)
    columns = len(names) if len(names) < 4 else 2 if len(names) == 4 else 3
    rows = math.ceil(len(names) / columns)
    figure, _ = style.new_figure(9, 0.4 + 2.7 * rows, rows, columns)
    for spare in figure.axes[len(names) :]:
        spare.remove()
    for axes, name in zip(figure.axes, names, strict=True):
        place = _value_axis(axes, sweep, currency)
        order = np.argsort(place, kind="stable")
        recommended = np.array(
            [r.front[name][r.repairs.recommended - 1] if r.repairs else np.nan for r in results]
        )
        curves = [("Recommended plan", recommended, "o-", style.BLUE)] if planned else []
        if name == "cost":
            floor, highest = 0.0, np.nan_to_num(recommended).max() or 1.0
            axes.set_ylim(0, 1.1 * highest)
            style.money_axis(axes.yaxis, "Present cost", highest, currency)
            style.set_title(axes, "Cost of the plan")
        else:
            least = np.array([least_risk(result, name) for result in results])
            label = "Least within reach" if planned else "Without repair"
            curves.append((label, least, "s--", style.INK))
            every = np.append(recommended, least)
            floor = style.risk_axis(axes, name, every[~np.isnan(every)], currency, short=True)
        for label, values, marks, colour in curves:
            heights = np.maximum(values, floor)[order]
            axes.plot(place[order], heights, marks, color=colour, ms=4.5, lw=1.3, label=label)
        if len(failed := place[[bool(result.infeasible) for result in results]]):
            axes.plot(
                failed,
                np.zeros(len(failed)),
                "X",
                color=style.VERMILION,
                ms=8,
                label="No plan",
                clip_on=False,
                zorder=3,
                transform=axes.get_xaxis_transform(),
            )
    style.add_legend(figure)
    return figure


def _value_axis(axes: Axes, sweep: Sweep, currency: str) -> Floats:
    """Label the horizontal axis, and return each value's place on it."""
    place, unit = _on_a_scale(sweep.values)
    axes.set_xlabel(cut(f"{sweep.key} ({unit})" if unit else sweep.key, 60), **style.PLAIN)
    if place is None:
        place = np.arange(len(sweep.values), dtype=float)
        labels = [cut(swept_value(sweep.key, value, currency), 22) for value in sweep.values]
        if len(set(labels)) < len(labels):
            labels = [f"value {number}" for number in range(1, len(labels) + 1)]
        axes.set_xticks(place, labels, rotation=30, ha="right", **style.PLAIN)
    elif is_money(sweep.key):
        style.money_axis(axes.xaxis, sweep.key, place.max(), currency)
    elif place.min() > 0 and place.max() >= 100 * place.min():
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.set_xlim(place.min() / 1.5, place.max() * 1.5)
        return place
    else:
        axes.xaxis.set_major_locator(MaxNLocator(4, integer=not (place % 1).any()))
    margin = 0.08 * (np.ptp(place) or abs(place[0]) or 1)
    axes.set_xlim(place.min() - margin, place.max() + margin)
    return place


def _on_a_scale(values: tuple[Any, ...]) -> tuple[Floats | None, str]:
    """The values in the unit of the first, if all are finite amounts of one kind."""
    try:
        amounts = [parse_quantity(str(value)) for value in values]
    except ValueError:
        return None, ""
    if len({amount.unit.dimension for amount in amounts}) > 1:
        return None, ""
    first = amounts[0]
    return np.array([amount.value / first.unit.factor for amount in amounts]), first.unit_text
