"""The unity plot: what each tool reported against what the digs found."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import special

from decide.plots import _style as style
from decide.plots._words import cut
from reliability.inference import Calibration

_PANELS_ACROSS = 3
_LONGEST_NAME = 24
#: Vendors state their tolerance for this share of readings.
_BAND = 0.8


def unity(calibration: Calibration, names: Sequence[str]) -> Figure:
    """A panel for each tool: its readings, the unity line, and its fitted line with the scatter.

    Depths are in % of the wall. ``names`` has one for each tool, in the calibration's order.
    """
    tools = len(calibration.slope)
    if len(names) != tools:
        raise ValueError(f"There are {len(names)} names for {tools} tools. Give one for each.")
    rows = math.ceil(tools / _PANELS_ACROSS)
    columns = math.ceil(tools / rows)
    figure, _ = style.new_figure(max(3.1 * columns, 5), 3.3 * rows + 0.5, rows, columns)
    depths = np.append(calibration.field, calibration.readings)
    limits = min(np.nanmin(depths) - 2, 0), 10 * math.ceil(np.nanmax(depths) / 10 + 0.2)
    for tool, axes in enumerate(list(figure.axes)):
        if tool >= tools:
            axes.remove()
            continue
        _draw_tool(axes, calibration, tool)
        axes.plot(
            limits, limits, color=style.INK, linestyle=style.DASHED, linewidth=1, label="Unity"
        )
        axes.set(xlim=limits, ylim=limits, aspect="equal")
        axes.set_xlabel("Field depth (% of wall)", **style.PLAIN)
        if tool % columns == 0:
            axes.set_ylabel("Reading (% of wall)", **style.PLAIN)
        name = cut(names[tool], _LONGEST_NAME)
        style.set_title(axes, name if calibration.converged else f"{name} (not converged)")
    style.add_legend(figure)
    return figure


def _draw_tool(axes: Axes, calibration: Calibration, tool: int) -> None:
    seen = ~np.isnan(calibration.readings[:, tool])
    field, readings = calibration.field[seen], calibration.readings[seen, tool]
    offset, slope, sd = calibration.offset[tool], calibration.slope[tool], calibration.sd[tool]
    # The line stops where the digs do: nothing is known beyond them.
    ends = np.array([field.min(), field.max()])
    line, reach = offset + slope * ends, special.ndtri((1 + _BAND) / 2) * sd
    axes.plot(field, readings, "o", color=style.BLUE, markersize=3, alpha=0.7, label="Dig")
    axes.plot(ends, line, color=style.VERMILION, label="Fitted")
    label = f"{100 * _BAND:.0f} % scatter"
    axes.fill_between(
        ends,
        line - reach,
        line + reach,
        color=style.VERMILION,
        alpha=0.15,
        linewidth=0,
        label=label,
    )
    text = f"{offset:.1f} + {slope:.2f} \u00d7 depth\nsd {sd:.1f}, {len(field)} digs"
    axes.text(0.03, 0.97, text, transform=axes.transAxes, verticalalignment="top", **style.PLAIN)
