"""A plan's spend against its budgets."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from decide.plots import _style as style
from decide.plots._words import date_of
from decide.results import Result
from decide.results._result import require_repairs

_ROOM_FOR_LABELS = 7


def spend(result: Result, plan: int | None = None) -> Figure:
    """Each year's cost beside its budget, both in the basis that the budgets bound.

    ``plan`` is by default the recommended one. Raises NoFeasiblePlan if there is none.
    """
    repairs = require_repairs(result)
    table = repairs.spend(plan)
    years, cost, budget = (table[name].to_numpy() for name in ("year", "against_budget", "budget"))
    label = "Present cost" if repairs.model.budget_basis == "present" else "Money spent"
    figure, ((axes,),) = style.new_figure(4.5, 3.1)
    axes.bar(years, cost, 0.62, color=style.BLUE, label=label)
    bounded = np.isfinite(budget)
    if bounded.any():
        at = years[bounded]
        axes.hlines(budget[bounded], at - 0.45, at + 0.45, style.INK, linewidth=2, label="Budget")
        for year in years[~bounded] if len(years) <= _ROOM_FOR_LABELS else ():
            axes.annotate(
                "no limit",
                (year, cost[year]),
                (0, 3),
                textcoords="offset points",
                ha="center",
                **style.PLAIN,
            )
    highest = max(cost.max(), budget[bounded].max(initial=0)) or 1.0
    axes.set(ylim=(0, 1.1 * highest), xlim=(-0.6, len(years) - 0.4))
    style.money_axis(axes.yaxis, label, highest, result.study.units.currency)

    def year_label(year: float, _: int) -> str:
        date = date_of(result.study, round(year))
        return f"{round(year)}\n{date.year}" if date else f"{round(year)}"

    axes.xaxis.set_major_locator(MaxNLocator(8, integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(FuncFormatter(year_label))
    axes.set_xlabel("Years after the inspection", **style.PLAIN)
    style.add_legend(figure)
    return figure
