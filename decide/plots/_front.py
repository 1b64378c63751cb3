"""The Pareto front."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from decide.plots import _style as style
from decide.plots._risks import RISKS, chosen_risks, common_limit
from decide.results import Result
from decide.results._result import require_repairs
from problems.repair._terms import WORST


def repair_front(result: Result, risks: Sequence[str] | None = None) -> Figure:
    """Each plan's present cost against the risk that it leaves.

    There is a panel for each of ``risks``: "max_leak", "max_burst", "expected_failures" or
    "failure_cost", by default the study's objectives. Raises NoFeasiblePlan if there is no plan.
    """
    risks = chosen_risks(result) if risks is None else risks
    if not risks or not set(risks) <= set(RISKS):
        raise ValueError(f"risks must be a list of some of {', '.join(RISKS)}, not {risks!r}.")
    repairs, currency = require_repairs(result), result.study.units.currency
    cost, best = repairs.front["cost"].to_numpy(), repairs.recommended - 1
    figure, (row,) = style.new_figure(4.5 * len(risks), 3.5, columns=len(risks))
    for axes, name in zip(row, risks, strict=True):
        limit = common_limit(result, name.removeprefix("max_")) if name in WORST else None
        risk = repairs.front[name].to_numpy()
        least = repairs.front.get(f"{name}_lo", risk)
        floor = style.risk_axis(axes, name, np.append(risk, least), currency, limit)
        risk, least = np.maximum(risk, floor), np.maximum(least, floor)
        if "cost_lo" in repairs.front:
            style.draw_band(axes, (repairs.front["cost_lo"], cost), (least, risk))
        # The report finds these points by their id, in the order of the plans.
        axes.plot(
            cost,
            risk,
            "o",
            color=style.BLUE,
            ms=4.5,
            mew=0,
            label="Plan, at worst" if "cost_lo" in repairs.front else "Plan",
            gid=f"plans-{name}",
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
        style.money_axis(axes.xaxis, "Present cost", widest, currency)
        if not cost.any():
            axes.set_xticks([0])
    style.add_legend(figure)
    return figure
