"""What the commands say in the terminal."""

import math
from collections.abc import Iterable, Mapping

from rich import box
from rich.console import Console
from rich.table import Table

from decide._words import counted
from decide.listing import sets_aside_metal_loss
from decide.results import Check, Comparison, Result
from decide.study import Study


def _console() -> Console:
    # Users' text is never read as markup.
    return Console(markup=False, highlight=False, emoji=False, soft_wrap=True)


def show_check(study: Study, check: Check, scenarios: Mapping[str, Check]) -> None:
    """Say what was understood, assumed and set aside."""
    console = _console()
    console.print(study.title, style="bold")
    _show_counts(console, check)
    for heading, entries in (("Columns", check.columns), ("Assumptions", check.assumptions)):
        if entries:
            console.print(f"\n{heading}", style="bold")
        for name, value in entries.items():
            console.print(f"  {name}: {value}")
    _show_warnings(console, check.warnings)
    for name, other in scenarios.items():
        console.print(f"\nScenario: {name}", style="bold")
        for key, value in other.assumptions.items():
            if check.assumptions.get(key) != value:
                console.print(f"  {key}: {value}")
        _show_warnings(console, [text for text in other.warnings if text not in check.warnings])
    console.print("\nThe study is ready to run.")


def show_results(comparison: Comparison, last_line: str) -> None:
    """Summarise the base result, and each scenario in a line."""
    console, base = _console(), comparison.base
    console.print(base.study.title, style="bold")
    _show_counts(console, base.check)
    if base.learned:
        console.print(base.learned.headline)
    if base.check.joints:
        leak, burst = (base.assessment.curve(f"annual_{mode}").max() for mode in ("leak", "burst"))
        worst = ", in the worst case" if "leak_hi" in base.probabilities else ""
        console.print(f"Without repair{worst}: {_worst(leak, burst)}")
    if base.repairs and base.repairs.model.joints:
        _show_plan(console, base)
    for answer in base.answers.values():
        if not answer.cause:
            console.print(f"\n{answer.headline}", style="bold")
            console.print(answer.detail)
    for robustness in base.robustness.values():
        console.print(f"\nImprecise inputs ({robustness.question})", style="bold")
        console.print(" ".join(robustness.sentences))
    for result in comparison.results[1:]:
        lines = [_headline(result)] if result.repairs else []
        lines += [answer.headline for answer in result.answers.values() if not answer.cause]
        lines += [result.cause] if result.cause else []
        console.print(f"\n{result.name}: {'. '.join(lines) or 'assessed'}")
    own = [
        f"{result.name}: {text}"
        for result in comparison.results[1:]
        for text in result.warnings
        if text not in base.warnings
    ]
    _show_warnings(console, [*base.warnings, *own])
    console.print(f"\n{last_line}")


def _worst(leak: float, burst: float) -> str:
    shown = ("under 1e-12" if 0 < chance < 1e-12 else f"{chance:.2g}" for chance in (leak, burst))
    return "worst annual leak {}, burst {}".format(*shown)


def _headline(result: Result) -> str:
    plan = result.front[result.front["recommended"]].iloc[0]
    cost = f"{plan['cost']:,.0f} {result.study.units.currency}".rstrip()
    risk = f"; {_worst(plan['max_leak'], plan['max_burst'])}" if result.check.joints else ""
    gap = f" (at most {100 * plan['gap']:.2g} % above the least possible)" if plan["gap"] else ""
    return f"{counted(plan['digs'], 'dig')}, present cost {cost}{gap}{risk}"


def _show_plan(console: Console, result: Result) -> None:
    assert result.repairs is not None
    repairs = result.repairs
    choice = f"plan {repairs.recommended} of {len(repairs.front)}"
    console.print(f"\nRecommended: {choice}, {repairs.rule_in_words}", style="bold")
    console.print(_headline(result))
    table = Table(box=box.SIMPLE_HEAD, show_edge=False)
    for heading in (
        "Year",
        "Digs",
        "Spent",
        "Present cost",
        f"Budget ({repairs.model.budget_basis})",
    ):
        table.add_column(heading, justify="right")
    for row in repairs.spend()[["year", "digs", "spent", "present", "budget"]].to_numpy(float):
        table.add_row(*("no limit" if math.isinf(value) else f"{value:,.0f}" for value in row))
    console.print(table)


def _show_counts(console: Console, check: Check) -> None:
    if check.features:
        features, joints = (
            counted(check.features, "corrosion feature"),
            counted(check.joints, "joint"),
        )
        console.print(f"{features} on {joints}")
    elif check.joints:
        console.print(f"{counted(check.joints, 'joint')} with given probabilities")
    elif check.has_line:
        may_dig = sets_aside_metal_loss(check.set_aside)
        outcome = "" if may_dig else ", so there is nothing to repair"
        console.print(f"The listing has no corrosion features{outcome}.")
    if check.set_aside:
        counts = ", ".join(f"{reason} {count:,}" for reason, count in check.set_aside.items())
        console.print(f"Set aside: {counts}")


def _show_warnings(console: Console, warnings: Iterable[str]) -> None:
    for number, warning in enumerate(warnings):
        console.print(f"{'' if number else chr(10)}Warning: {warning}", style="yellow")
