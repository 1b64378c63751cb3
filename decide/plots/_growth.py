"""Learned growth along the line."""

import numpy as np
from matplotlib.figure import Figure

from decide.plots import _style as style
from decide.results import Result
from decide.results._result import require_learned

#: With more features, their marks become one picture, which keeps the page light.
_MOST_MARKS = 400


def growth_along_line(result: Result) -> Figure:
    """Each feature's posterior rate, with its 90 % interval, beside the rate that was assumed."""
    learned, units = require_learned(result), result.study.units
    table, name = learned.growth, "depth_rate_mm_yr"
    located = table["distance_m"].notna().all()
    place = table["distance_m"] * units.per_metre if located else np.arange(1, len(table) + 1)
    figure, ((axes,),) = style.new_figure(9, 3.4)
    style.set_title(axes, "Growth in depth, mm a year")
    many = len(table) > _MOST_MARKS
    low, high = table[f"{name}_p05"], table[f"{name}_p95"]
    axes.vlines(place, low, high, color=style.PALE, lw=1, label="90 % interval", rasterized=many)
    once = (table["runs"] == 1).to_numpy()
    for some, colour, label in ((once, style.GREY, "Seen once"), (~once, style.BLUE, "Seen again")):
        if some.any():
            axes.plot(
                np.asarray(place)[some], table[name][some], "o", color=colour,
                ms=2.2 if many else 4, mew=0, label=label, rasterized=many,
            )  # fmt: skip
    if learned.assumed_rate:
        axes.axhline(learned.assumed_rate, color=style.INK, ls=style.DASHED, lw=1, label="Assumed")
    axes.set_ylim(bottom=0)
    axes.xaxis.set_major_formatter("{x:,.0f}")
    along = (
        f"Distance along the line ({units.distance})" if located else "Features, in the order given"
    )
    axes.set_xlabel(along, **style.PLAIN)
    style.add_legend(figure)
    return figure
