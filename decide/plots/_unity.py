"""The unity plot: what each tool reported against what the digs found."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import special

from decide.plots._style import BLUE, INK, PLAIN, VERMILION, add_legend, new_figure, set_title
from reliability.inference import Calibration

_PANELS_ACROSS = 3
#: Vendors state their tolerance for this share of readings.
_BAND = 0.8


def unity(calibration: Calibration, names: Sequence[str]) -> Figure:
    """A panel for each tool: its readings, the unity line, and its fitted line with the scatter."""
    tools = len(calibration.slope)
    if len(names) != tools:
        raise ValueError(f"There are {len(names)} names for {tools} tools. Give one for each.")
    rows = math.ceil(tools / _PANELS_ACROSS)
    columns = math.ceil(tools / rows)
    figure, _ = new_figure(max(3.1 * columns, 5), 3.3 * rows + 0.5, rows, columns)
    depths = np.append(calibration.field, calibration.readings)
    limits = min(np.nanmin(depths) - 2, 0), 10 * math.ceil(np.nanmax(depths) / 10 + 0.2)
    for tool, axes in enumerate(list(figure.axes)):
        if tool >= tools:
            axes.remove()
            continue
        _draw_tool(axes, calibration, tool)
        axes.plot(limits, limits, color=INK, linestyle=(0, (5, 3)), linewidth=1, label="Unity")
        axes.set(xlim=limits, ylim=limits, aspect="equal")
        axes.set_xlabel("Field depth (% of wall)", **PLAIN)
        if tool % columns == 0:
            axes.set_ylabel("Reading (% of wall)", **PLAIN)
        name = names[tool].replace("$", r"\$")
        set_title(axes, name if calibration.converged else f"{name} (not converged)")
    add_legend(figure)
    return figure


def _draw_tool(axes: Axes, calibration: Calibration, tool: int) -> None:
    seen = ~np.isnan(calibration.readings[:, tool])
    field, readings = calibration.field[seen], calibration.readings[seen, tool]
    offset, slope, sd = calibration.offset[tool], calibration.slope[tool], calibration.sd[tool]
    # The line stops where the digs do: nothing is known beyond them.
    ends = np.array([field.min(), field.max()])
    line, reach = offset + slope * ends, special.ndtri((1 + _BAND) / 2) * sd
    axes.plot(field, readings, "o", color=BLUE, markersize=3, alpha=0.7, label="Dig")
    axes.plot(ends, line, color=VERMILION, label="Fitted")
    label = f"{100 * _BAND:.0f} % scatter"
    axes.fill_between(
        ends, line - reach, line + reach, color=VERMILION, alpha=0.15, linewidth=0, label=label
    )
    text = f"{offset:.1f} + {slope:.2f} \u00d7 depth\nsd {sd:.1f}, {len(field)} digs"
    axes.text(0.03, 0.97, text, transform=axes.transAxes, verticalalignment="top", **PLAIN)
