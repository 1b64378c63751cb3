"""The answer to a study's inspection question."""

import datetime
import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from decide._words import chance, counted, estimated_money, listed, month
from decide.results._answer import Answer
from decide.study import Study
from problems import InspectionFront

#: A probability within this many standard errors of a limit could lie on either side of it.
_NEAR = 2
_DAYS_A_YEAR = 365.25


@dataclass(frozen=True, eq=False)
class Inspections(Answer):
    """Inspection policies: cheapest first or, if their times were given, in that order.

    Attributes
    ----------
    plan
        The number of the repair plan that they take as carried out, if any.
    start
        The day from which times count, if the study dates it.
    """

    solution: InspectionFront = field(repr=False)
    rule: str = "cheapest"
    plan: int | None = None
    start: datetime.date | None = None

    @property
    def times(self) -> tuple[float, ...]:
        """Of the recommended policy, in years."""
        return self.solution.policies[self.recommended - 1].times

    @cached_property
    def baselines(self) -> pd.DataFrame:
        """As ``policies``, for each simpler ``strategy``: ``none``, and the best ``equal``."""
        assert self.solution.baselines is not None
        table = self.solution.baselines.to_frame().drop(columns=["policy", "on_front"])
        table.insert(0, "strategy", ["none", "equal"][: len(table)])
        return table

    @cached_property
    def risk(self) -> pd.DataFrame:
        """By ``policy`` and ``year``, the worst joint's annual probabilities with their errors."""
        annual, errors = self.solution.annual, self.solution.annual_errors
        policies, years = np.indices(annual.shape[:2]).reshape(2, -1) + 1
        columns: dict[str, Any] = {"policy": policies, "year": years}
        for mode, name in enumerate(("annual_leak", "annual_burst", "annual")):
            columns |= {name: annual[..., mode].ravel(), f"{name}_se": errors[..., mode].ravel()}
        return pd.DataFrame(columns)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        return {
            "inspection": self.policies,
            "inspection_baselines": self.baselines,
            "inspection_risk": self.risk,
        }

    def when(self, time: float) -> str:
        """``5.9 years``, with its month if the study is dated."""
        years = f"{time:.4g} year{'s' * (time != 1)}"
        if self.start is None:
            return years
        return f"{years} ({month(self.start + datetime.timedelta(time * _DAYS_A_YEAR))})"

    @property
    def headline(self) -> str:
        within = counted(self.solution.model.years, "year")
        if not self.times:
            return f"No inspection is recommended within {within}"
        first = f"Inspect next after {self.when(self.times[0])}"
        return first + (f", and {len(self.times)} times in {within}" if self.times[1:] else "")

    @property
    def detail(self) -> str:
        best, model = self.best, self.solution.model
        choices = [f"the tool {best['tool']}"] * (len(model.tools) > 1)
        choices += [f"repairs for {best['criterion']}"] * (len(model.criteria) > 1)
        which = "the knee of cost and risk" if self.rule == "knee" else "the cheapest"
        most = "at most " * ("cost_lo" in self.policies)
        bounded = "at most " * (best["status"] == "upper-bound" or bool(most))
        sentences = [
            f"This is policy {self.recommended}"
            + f", {which} of the {len(self.policies)} listed" * (len(self.policies) > 1)
            + f", with {listed(choices)}" * bool(choices),
            f"It inspects after {listed([f'{time:.4g}' for time in self.times])} years"
            * (len(self.times) > 1),
            f"Inspections, repairs and failures together are expected to cost {most}"
            f"{estimated_money(best['cost'], currency=self.currency)} in present value",
            f"The chance of any failure within {counted(model.years, 'year')} is "
            f"{bounded}{chance(best['failure_probability'])}"
            + f", with {best['expected_failures']:.2g} expected"
            * bool(best["expected_failures"] > 1),
            f"Repair plan {self.plan} is taken as carried out, and its cost comes on top"
            * bool(self.plan),
        ]
        return " ".join(f"{sentence}." for sentence in sentences if sentence)

    @property
    def outcome(self) -> dict[str, Any]:
        best = self.best
        return {
            "total_cost": float(best["cost"]),
            "times": best["times"],
            "failure_probability": float(best["failure_probability"]),
        }


def inspections_of(front: InspectionFront, study: Study, plan: int | None) -> Inspections:
    """Recommend a policy, and say what is doubtful about it."""
    section, listing = study.inputs.inspection, study.inputs.listing
    assert section is not None
    table, number = front.to_frame(), front.recommend(section.recommend)
    best, feasible = table.iloc[number - 1], bool(front.feasible.any())
    rough = table.loc[table["status"] == "unconverged", "policy"].astype(str).tolist()
    searched = section.times is None and section.count[0] < section.count[1]
    repair, model = study.inputs.repair, front.model
    passed = [
        f"{name} = {getattr(repair, name):g} with {best[name]:.2g}"
        for name in ("max_leak", "max_burst")
        if repair and name not in section.model_fields_set and best[name] > getattr(repair, name)
    ]
    least_limit = min(model.annual_limits.min(), model.max_failure_probability)
    cases = {
        f"The recommended inspection policy passes the limit {listed(passed)}. Limits of [repair] "
        "do not bind it; repeat them under [inspection] if they should.": feasible and passed,
        f"No history failed under the recommended inspection policy, but that bounds its risk only "
        f"by {front.bound:.2g}, which is over a limit.": best["status"] == "upper-bound"
        and front.bound > least_limit,
        "The recommended inspection policy is within sampling error of a limit, and may be just "
        "over it; a higher [reliability] max_samples would settle that.": feasible
        and front.load(_NEAR)[number - 1] > 1,
        f"The failure probabilities of inspection policies {listed(rough)} missed target_cov; "
        "raise [reliability] max_samples.": rough,
        f"The recommended policy has the most inspections that count allows, {section.count[1]}. "
        "More may be better still.": feasible
        and searched
        and best["inspections"] == section.count[1],
        "There is no feasible repair plan, so the inspection policies assume no digs but their "
        "own.": study.inputs.repair and section.plan != "none" and plan is None,
    }
    return Inspections(
        table.assign(recommended=(table["policy"] == number) & feasible),
        number,
        study.units.currency,
        "" if feasible else _obstacle(front, number, searched=section.times is None),
        tuple(text for text, applies in cases.items() if applies),
        front,
        section.recommend,
        plan,
        listing.date if listing else None,
    )


def _obstacle(front: InspectionFront, number: int, searched: bool) -> str:
    """How the nearest miss breaks the limits."""
    model, best = front.model, front.to_frame().iloc[number - 1]
    opening = "No inspection policy was found that meets" if searched else "No given policy meets"
    if front.overrun[number - 1]:
        needed = math.ceil(model.horizon / model.longest_interval - 1e-9) - 1
        remedy = "raise count, or shorten the step" if searched else "spread the times evenly"
        return (
            f"{opening} longest_interval, which also counts from year 0 and to the horizon. That "
            f"takes at least {counted(needed, 'inspection')} in {counted(model.years, 'year')}; "
            f"{remedy}."
        )
    names = ("max_leak", "max_burst", "max_annual")
    years = front.annual[number - 1].argmax(axis=0) + 1
    breaches = [
        f"{best[name]:.3g} in year {year} against {name} = {limit:g}"
        for name, limit, year in zip(names, model.annual_limits, years, strict=True)
        if best[name] > limit
    ]
    if best["failure_probability"] > (limit := model.max_failure_probability):
        breaches.append(
            f"{best['failure_probability']:.2g} against max_failure_probability = {limit:g}"
        )
    remedy = "Allow more inspections or a shorter step, repair sooner, or use a better tool."
    if front.load(-_NEAR - 1)[number - 1] <= 1:
        remedy = "That is within sampling error: raise [reliability] max_samples to settle it."
    return (
        f"{opening} the limits. The nearest, with {counted(best['inspections'], 'inspection')}, "
        f"leaves {listed(breaches)}. {remedy}"
    )
