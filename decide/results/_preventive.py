"""Threshold policies, as tables and in words."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import pandas as pd

from decide._words import counted, money
from decide.results._advice import in_currency
from decide.results._answer import Answer

if TYPE_CHECKING:
    from problems import ThresholdNotHeld
    from problems.preventive._front import PreventiveFront
    from problems.preventive._plan import Plan

RULES = {
    "cheapest": "the cheapest",
    "knee": "the one nearest to the least cost and the highest reliability together",
    "least-total-cost": "the cheapest once the expected cost of failures is added",
    "most-reliable": "the most reliable",
}
_POLICIES = ["policy", "threshold", "actions", "cost", "reliability"]
_FIXED = ["policy", "interval", "actions", "cost", "reliability", "lowest", "failure_cost"]


def reliability_in_words(reliability: float) -> str:
    """Three digits of its distance from 0 or 1, so that 0.99996 does not pass for certainty."""
    nearest = min(reliability, 1 - reliability)
    if 0 < nearest < 1e-9:
        return "under 0.000000001" if reliability < 0.5 else "over 0.999999999"
    return f"{reliability:.{2 - math.floor(math.log10(nearest)) if nearest else 0}f}"


@dataclass(frozen=True, eq=False)
class Preventive(Answer):
    """Threshold policies, cheapest first.

    Attributes
    ----------
    solution
        The front as ``problems.solve_preventive`` gives it; None if no threshold that was asked
        for can be held.
    rule
        By which a policy is recommended.
    fixed_interval
        In years, if the study names one for comparison.
    """

    solution: PreventiveFront | None = field(default=None, repr=False)
    rule: str = field(default="", repr=False)
    fixed_interval: float | None = field(default=None, repr=False)

    def plan(self, policy: int | None = None) -> Plan:
        """The actions and reliability curves of a policy, by default the recommended one."""
        from problems.preventive._front import require_policy

        front, number = self._front, self.recommended if policy is None else policy
        require_policy(front, number)
        return front.plans[number - 1]

    def fixed_plan(self, policy: int | None = None) -> Plan:
        """What a policy is compared with: the study's fixed interval, or else as many actions."""
        front, number = self._front, self.recommended if policy is None else policy
        if self.fixed_interval is None:
            return front.fixed_plan(number)
        return self.plan(number).model.every(self.fixed_interval, *front.policies[number - 1][1:])

    @cached_property
    def actions(self) -> pd.DataFrame:
        """A row for each segment that each ``policy`` renews."""
        if self.solution is None:
            return pd.DataFrame(columns=["policy", "time", "segment", "action"])
        tables = {n: self.solution.actions(n) for n in range(1, len(self.policies) + 1)}
        return pd.concat(tables, names=["policy"]).reset_index(level=0).reset_index(drop=True)

    @cached_property
    def fixed_intervals(self) -> pd.DataFrame:
        """For each ``policy``, its :meth:`fixed_plan`; ``lowest`` is a conditional reliability.

        Under imprecise inputs each figure is its worst at the points of that policy's bounds.
        """
        from problems.bounded._preventive import BoundedPreventiveFront

        front, rows = self.solution, []
        for number in self.policies["policy"]:
            plan, actions = self.fixed_plan(number), len(self.plan(number).times)
            interval = self.fixed_interval or plan.model.horizon / (actions + 1)
            others = (
                front.extreme_plans(number) if isinstance(front, BoundedPreventiveFront) else []
            )
            plans = [plan, *(other.model.price(plan.actions) for other in others)]
            worst = {"cost": max, "reliability": min, "lowest": min, "failure_cost": max}
            figures = [pick(getattr(one, name) for one in plans) for name, pick in worst.items()]
            rows.append((number, interval, len(plan.times), *figures))
        return pd.DataFrame(rows, columns=_FIXED)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """By the name of each CSV file."""
        return {
            "preventive": self.policies,
            "actions": self.actions,
            "fixed_interval": self.fixed_intervals,
        }

    @property
    def headline(self) -> str:
        """The advice of a feasible answer in one line, without a full stop."""
        best, times = self.best, self.plan().times
        if not len(times):
            return f"No renewal is needed to hold a reliability of {best['threshold']:.12g}"
        many = counted(best["renewals"], "segment") if best["renewals"] > 1 else "segment"
        first = "the first " if len(times) > 1 else ""
        return (
            f"Renew the {'worst' if best['order'] == 'worst' else 'next'} {many} whenever "
            f"reliability falls to {best['threshold']:.12g}: {counted(len(times), 'action')}, "
            f"{first}in year {times[0]:.1f}"
        )

    @property
    def detail(self) -> str:
        """A few sentences on what that costs, the risk that it leaves, and why it was chosen."""
        plan, cost = self.plan(), money(self.best["cost"], self.currency, short=True)
        sampling = plan.reliability_standard_error
        error = f" (sampling error up to {sampling:.1g})" if sampling else ""
        most, least = ("at most ", "at least ") if "cost_lo" in self.policies else ("", "")
        sentences = [
            f"The present cost is {most}{cost}.",
            f"The chance of no failure in all {plan.model.horizon:g} years, or overall "
            f"reliability, is {least}{reliability_in_words(self.best['reliability'])}{error}.",
        ]
        if len(plan.times):
            sentences.append(
                "The threshold does not bound it: a renewal undoes no risk already run."
            )
        if plan.model.failure_cost:
            expected = money(self.best["failure_cost"], self.currency, short=True)
            sure = "A segment is kept past the age by which it has surely failed."
            sentences.append(
                sure
                if self.best["failure_cost"] == math.inf
                else f"Failures are expected to cost {most}{expected} more."
            )
        fixed = self.fixed_intervals.iloc[self.recommended - 1]
        safer = 1 - fixed["reliability"] < 0.99 * (1 - self.best["reliability"])
        if safer and fixed["cost"] <= plan.cost:
            sentences.append(
                f"Acting every {fixed['interval']:.3g} years costs no more, and reaches "
                f"{reliability_in_words(fixed['reliability'])}."
            )
        if len(self.policies) > 1:
            sentences.append(
                f"This is policy {self.recommended} of {len(self.policies)}, {RULES[self.rule]}."
            )
        return " ".join([*sentences, self._beside_nothing]).strip()

    @property
    def outcome(self) -> dict[str, Any]:
        """The figures of a feasible answer, for ``scenarios.csv`` and ``run.json``."""
        names = ["threshold", "order", "renewals", "actions", "cost", "reliability"]
        row = self.policies[names].to_dict("records")[self.recommended - 1]
        return {str(name): value for name, value in row.items()}

    @property
    def _front(self) -> PreventiveFront:
        if self.solution is None:
            raise ValueError(self.cause)
        return self.solution


def without_policy(error: ThresholdNotHeld, currency: str, warnings: tuple[str, ...]) -> Preventive:
    return Preventive(pd.DataFrame(columns=_POLICIES), 0, currency, str(error), warnings)


def preventive_of(
    front: PreventiveFront,
    rule: Any,
    fixed_interval: float | None,
    currency: str,
    warnings: tuple[str, ...],
) -> Preventive:
    """The answer that a front gives under a rule."""
    advice = in_currency(front.advise(rule), currency) if front.feasible else None
    best, cause = advice.number if advice else front._pick("most-reliable"), ""
    policies = front.to_frame().assign(
        reliability_se=[plan.reliability_standard_error for plan in front.plans],
        feasible=front.feasible,
        recommended=lambda table: (table["policy"] == best) & front.feasible,
    )
    if not front.feasible:
        cause = (
            f"No policy found reaches an overall reliability of "
            f"{front.model.min_reliability:.12g}. The best, with a threshold of "
            f"{front.policies[best - 1].threshold:.12g}, reaches "
            f"{reliability_in_words(policies['reliability'][best - 1])}. Where lives "
            "wear out, a higher threshold or more renewals would help; else lower the limit."
        )
    warnings = (*(advice.warnings if advice else ()), *warnings)
    warnings += _warnings(front, front.plans[best - 1])
    return Preventive(
        policies, best, currency, cause, warnings, front, rule, fixed_interval, advice=advice
    )


def _warnings(front: PreventiveFront, plan: Plan) -> tuple[str, ...]:
    at_once = len(plan.times) - len(set(plan.times.tolist()))
    horizon = front.model.horizon
    cases = {
        f"Only part of the range of thresholds is used. {front.beyond}": front.beyond is not None,
        "There are too many threshold policies to try each. A slightly better one may lie between "
        "those tried; narrow the range of threshold or renewals to look closer.": (
            not front.complete
        ),
        f"Renewal in turn reaches segments that are still as good as new, and gains nothing in "
        f'{counted(at_once, "action")}. They are paid for; order = "worst" avoids them.': (
            at_once > 0
        ),
        f"The last action, in year {plan.times.max(initial=0):.2f}, comes so near the horizon "
        "that it gains almost nothing. A slightly lower threshold would save it.": (
            0 < len(plan.times) <= 50 and plan.times[-1] > 0.999 * horizon
        ),
    }
    return tuple(warning for warning, applies in cases.items() if applies)
