"""Threshold maintenance: its front, and its saw-tooth."""

from matplotlib.figure import Figure

from decide.plots import _style as style
from decide.results import Result

#: With more actions the teeth merge into a band, and only make the page heavy.
_MOST_TEETH = 400


def preventive_front(result: Result) -> Figure:
    """Each threshold policy's present cost against its overall reliability, and fixed intervals'.

    Raises ValueError if there is no policy.
    """
    answer = result.preventive
    model, policies, fixed = answer.plan().model, answer.policies, answer.fixed_intervals
    figure, ((axes,),) = style.new_figure(9, 3.6)
    style.set_title(axes, f"Chance of no failure in {model.horizon:g} years")
    cost, reliability, best = policies["cost"], policies["reliability"], answer.best
    if "cost_lo" in policies:
        style.draw_band(
            axes, (policies["cost_lo"], cost), (reliability, policies["reliability_hi"])
        )
    axes.plot(cost, reliability, "o", color=style.BLUE, ms=4.5, mew=0, label="Threshold policy")
    axes.plot(
        fixed["cost"], fixed["reliability"], "s", color=style.GREY, mfc="none", ms=5,
        label="Fixed interval",
    )  # fmt: skip
    axes.plot(
        best["cost"], best["reliability"], "*", color=style.VERMILION, mec="white", mew=0.6, ms=16,
        label="Nearest miss" if answer.cause else "Recommended",
    )  # fmt: skip
    if model.min_reliability:
        axes.axhline(model.min_reliability, color=style.INK, ls=style.DASHED, lw=1, label="Limit")
    widest = max(cost.max(), fixed["cost"].max()) or 1.0
    axes.set_xlim(-0.04 * widest, 1.06 * widest)
    axes.ticklabel_format(axis="y", useOffset=False)
    style.money_axis(axes.xaxis, "Present cost", widest, answer.currency)
    style.add_legend(figure)
    return figure


def saw_tooth(result: Result, policy: int | None = None) -> Figure:
    """A policy's conditional and overall reliability in time, beside a fixed interval's.

    ``policy`` is by default the recommended one. Raises ValueError if there is none.
    """
    answer = result.preventive
    plans = answer.plan(policy), answer.fixed_plan(policy)
    row = (policy or answer.recommended) - 1
    threshold, interval = answer.policies["threshold"][row], answer.fixed_intervals["interval"][row]
    titles = f"At a threshold of {threshold:.12g}", f"Every {interval:.3g} years"
    figure, (panels,) = style.new_figure(9, 3.6, columns=2, sharey=True)
    for axes, plan, title in zip(panels, plans, titles, strict=True):
        curves = plan.curves()
        style.set_title(axes, title if len(plan.times) else "Without any action")
        teeth = {"color": style.BLUE, "lw": 1.3, "label": "Conditional reliability"}
        if len(plan.times) > _MOST_TEETH:
            slots = (curves["time"] * _MOST_TEETH / plan.model.horizon).round()
            band = curves.groupby(slots)["conditional"].agg(["min", "max"])
            curves = curves.groupby(slots).last()
            axes.fill_between(curves["time"], band["min"], band["max"], **teeth)  # type: ignore[arg-type]
        else:
            axes.plot(curves["time"], curves["conditional"], **teeth)  # type: ignore[arg-type]
        axes.plot(
            curves["time"], curves["overall"], color=style.VERMILION, label="Overall reliability"
        )
        axes.axhline(threshold, color=style.INK, ls=style.DASHED, lw=1, label="Threshold")
        axes.set_xlim(0, plan.model.horizon)
        axes.set_xlabel("Year", **style.PLAIN)
        axes.ticklabel_format(axis="y", useOffset=False)
    style.add_legend(figure)
    return figure
