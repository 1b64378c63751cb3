"""What the plots share: colours, axes, and probabilities on a logarithmic scale."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator

from decide._words import LEAST_PROBABILITY, one_in, rounded
from decide.plots._risks import RISKS
from decide.plots._words import cut
from problems.repair._terms import WORST
from reliability._arrays import Floats

# Blue, vermilion and purple of Okabe and Ito's palette for the colour-blind.
BLUE, VERMILION, PURPLE, GREY, INK = "#0072b2", "#d55e00", "#cc79a7", "#8793a0", "#1c2733"
PALE = "#cfe4f1"
DASHED = (0, (5, 3))
TEXT_SIZE = 9
LONGEST_CURRENCY = 16
#: Keeps a ``$`` in a user's text from starting a formula.
PLAIN: dict[str, Any] = {"parse_math": False, "fontsize": TEXT_SIZE, "color": INK}
#: An axis stops at this power of ten, unless the limit or all the values lie near or below it.
_LOWEST_POWER = -8


def new_figure(
    width: float, height: float, rows: int = 1, columns: int = 1, **shared: Any
) -> tuple[Figure, list[list[Axes]]]:
    """A figure, sized in inches, and its rows of axes."""
    figure = Figure(figsize=(width, height), layout="constrained")
    grid = figure.subplots(rows, columns, squeeze=False, **shared)
    for axes in grid.flat:
        axes.spines[["top", "right", "left"]].set_visible(False)
        axes.spines["bottom"].set_color(GREY)
        axes.tick_params(labelsize=TEXT_SIZE, color=GREY, labelcolor=INK, left=False)
        axes.grid(axis="y", color="#e3e7eb")
        axes.set_axisbelow(True)
    return figure, grid.tolist()


def set_title(axes: Axes, text: str) -> None:
    look: dict[str, Any] = PLAIN | {"fontweight": "bold", "fontsize": TEXT_SIZE + 1}
    axes.set_title(text, loc="left", **look)


def add_legend(figure: Figure) -> None:
    """One legend below the axes, with each label once."""
    entries: dict[str, Artist] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    if entries:
        figure.legend(
            list(entries.values()),
            list(entries),
            loc="outside lower center",
            ncols=len(entries) if len(entries) <= figure.get_figwidth() else 3,
            frameon=False,
            fontsize=TEXT_SIZE,
            columnspacing=1.2,
            handletextpad=0.4,
        )


def draw_band(axes: Axes, across: tuple[Any, Any], up: tuple[Any, Any]) -> None:
    """A pale box for each point's two ranges. Together they make a band."""
    (left, right), (low, high) = across, up
    corners = np.transpose([[left, low], [right, low], [right, high], [left, high]], (2, 0, 1))
    band = PolyCollection(list(corners), facecolor=PALE, edgecolor=PALE, linewidth=3, zorder=1)
    band.set_label("Range")
    axes.add_collection(band)


def money_axis(axis: Axis, label: str, largest: float, currency: str) -> None:
    """Label an axis in thousands or millions, to suit its largest amount."""
    size, name = (
        (1e6, "million") if largest >= 2e6 else (1e3, "thousand") if largest >= 2e4 else (1, "")
    )
    currency = cut(currency, LONGEST_CURRENCY)
    unit = f"{name} {currency}".strip() if currency else name and f"{name}s"
    axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(FuncFormatter(lambda amount, _: f"{amount / size:,.10g}"))
    axis.set_label_text(f"{label} ({unit})" if unit else label, **PLAIN)


def risk_axis(
    axes: Axes,
    risk: str,
    values: Floats,
    currency: str,
    limit: float | None = None,
    *,
    short: bool = False,
) -> float:
    """Title and scale axes for any measure of risk. Returns the height at which to draw zeros."""
    set_title(axes, RISKS[risk].short.capitalize() if short else RISKS[risk].title)
    if risk in WORST:
        return probability_axis([axes], values, limit)
    highest = values.max(initial=0) or 1.0
    axes.set_ylim(-0.04 * highest, 1.08 * highest)
    if risk == "failure_cost":
        money_axis(axes.yaxis, "Present value", highest, currency)
    else:
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: rounded(value)))
    return 0.0


def probability_axis(row: Sequence[Axes], values: Floats, limit: float | None) -> float:
    """Scale axes in "1 in N" and draw the limit. Returns the height at which to draw zeros."""
    every = np.append(values, [] if limit is None else limit)
    powers = np.log10(np.maximum(every[every > 0], LEAST_PROBABILITY))
    if not len(powers):
        powers = np.array([-6.0])
    top = math.ceil(powers.max())
    bottom = min(math.floor(powers.min()) - int((every == 0).any()), top - 1)
    lowest = min(_LOWEST_POWER, top - 4, math.floor(math.log10(limit)) - 1 if limit else 0)
    bottom = max(bottom, lowest, round(math.log10(LEAST_PROBABILITY)))
    top = max(top, bottom + 1)
    ticks = [float(f"1e{power}") for power in range(bottom, top + 1)]
    labels = [one_in(tick) for tick in ticks]
    if (every < ticks[0]).any():
        labels[0] = f"≤ {labels[0]}"
    margin = 10 ** (0.05 * (top - bottom))
    for axes in row:
        axes.set_yscale("log")
        axes.set_ylim(ticks[0] / margin, ticks[-1] * margin)
        axes.set_yticks(ticks, labels)
        axes.yaxis.set_minor_locator(NullLocator())
        if limit is not None:
            height = max(limit, ticks[0])
            axes.axhline(height, color=INK, linestyle=DASHED, linewidth=1, label="Limit")
    return ticks[0]
