"""Scenarios side by side."""

from matplotlib.figure import Figure

from decide._words import money
from decide.plots import _style as style
from decide.plots._words import cut
from decide.results import Comparison

_LONGEST_NAME = 36


def scenario_costs(comparison: Comparison) -> Figure:
    """The present cost of each result's recommended plan."""
    results = comparison.results
    figure, ((axes,),) = style.new_figure(9, 0.7 + 0.32 * len(results))
    widest = 0.0
    for row, result in enumerate(results):
        cost, text = 0.0, "no feasible plan" if result.infeasible else "not planned"
        if repairs := result.repairs:
            cost = repairs.front["cost"].iloc[repairs.recommended - 1]
            currency = cut(result.study.units.currency, style.LONGEST_CURRENCY)
            text = money(cost, currency, short=True)
            axes.barh(row, cost, 0.62, color=style.BLUE if row else style.GREY)
        axes.annotate(
            text, (cost, row), (5, 0), textcoords="offset points", va="center", **style.PLAIN
        )
        widest = max(widest, cost)
    axes.set_yticks(
        range(len(results)), [cut(result.name, _LONGEST_NAME) for result in results], **style.PLAIN
    )
    axes.set(xlim=(0, 1.2 * widest or 1), ylim=(len(results) - 0.4, -0.6))
    axes.grid(False)
    currencies = {result.study.units.currency for result in results}
    currency = currencies.pop() if len(currencies) == 1 else ""
    style.money_axis(axes.xaxis, "Present cost of the recommended plan", widest, currency)
    return figure
