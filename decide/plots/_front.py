"""The Pareto front."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from decide.plots import _style as style
from decide.results import Result


def front(result: Result, modes: Sequence[str] = style.MODES) -> Figure:
    """Each plan's present cost against the worst annual probability that it leaves.

    There is a panel for each of ``modes``, "leak" and "burst". Raises NoFeasiblePlan if there
    is no plan.
    """
    if not modes or not set(modes) <= set(style.MODES):
        raise ValueError(f"modes must be a list of 'leak', 'burst' or both, not {modes!r}.")
    repairs = style.repairs_of(result)
    cost, best = repairs.front["cost"].to_numpy(), repairs.recommended - 1
    figure, (row,) = style.new_figure(4.5 * len(modes), 3.5, columns=len(modes))
    for axes, mode in zip(row, modes, strict=True):
        risk = repairs.front[f"max_{mode}"].to_numpy()
        risk = np.maximum(risk, style.probability_axis([axes], risk, style.limit_of(result, mode)))
        # The report finds these points by their id, in the order of the plans.
        axes.plot(
            cost, risk, "o", color=style.BLUE, ms=4.5, mew=0, label="Plan", gid=f"plans-{mode}"
        )
        axes.plot(
            cost[best],
            risk[best],
            "*",
            color=style.VERMILION,
            mec="white",
            mew=0.6,
            ms=16,
            label="Recommended",
        )
        widest = cost.max() or 1.0
        axes.set_xlim(-0.04 * widest, 1.06 * widest)
        style.money_axis(axes.xaxis, "Present cost", widest, result.study.units.currency)
        if not cost.any():
            axes.set_xticks([0])
        style.set_title(axes, f"Yearly chance of a {mode}, worst joint")
    style.add_legend(figure)
    return figure
