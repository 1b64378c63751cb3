"""The answer to a study's inspection question."""

import datetime
import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from decide._units import DAYS_A_YEAR
from decide._words import chance, counted, estimated_money, listed, month
from decide.results._advice import in_currency
from decide.results._answer import Answer
from decide.results._recheck import NEAR
from decide.study import Study
from problems.inspection._front import InspectionFront, load, overrun
from problems.inspection._terms import annual_limits, whole_years


@dataclass(frozen=True, eq=False)
class Inspections(Answer):
    """Inspection policies: cheapest first or, if their times were given, in that order.

    Attributes
    ----------
    solution
        The front as ``problems.solve_inspections`` gives it.
    rule
        By which a policy is recommended.
    repair_plan
        The number of the repair plan that they take as carried out, if any.
    """

    solution: InspectionFront = field(repr=False)
    rule: str = "cheapest"
    repair_plan: int | None = None
    # The day from which times count, if the study dates it.
    _start: datetime.date | None = None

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
        annual, errors = self.solution.annual, self.solution.annual_standard_error
        policies, years = np.indices(annual.shape[:2]).reshape(2, -1) + 1
        columns: dict[str, Any] = {"policy": policies, "year": years}
        for mode, name in enumerate(("annual_leak", "annual_burst", "annual")):
            columns |= {name: annual[..., mode].ravel(), f"{name}_se": errors[..., mode].ravel()}
        return pd.DataFrame(columns)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """By the name of each CSV file."""
        return {
            "inspection": self.policies,
            "inspection_baselines": self.baselines,
            "inspection_risk": self.risk,
        }

    def _when(self, time: float) -> str:
        """``5.9 years``, with its month if the study is dated."""
        years = "1 year" if time == 1 else f"{time:.4g} years"
        if self._start is None:
            return years
        return f"{years} ({month(self._start + datetime.timedelta(time * DAYS_A_YEAR))})"

    @property
    def headline(self) -> str:
        """The advice of a feasible answer in one line, without a full stop."""
        within = counted(whole_years(self.solution.model), "year")
        if not self.times:
            return f"No inspection is recommended within {within}"
        first = f"Inspect next after {self._when(self.times[0])}"
        return first + (f", and {len(self.times)} times in {within}" if self.times[1:] else "")

    @property
    def detail(self) -> str:
        """A few sentences on what that costs, the risk that it leaves, and why it was chosen."""
        best, model = self.best, self.solution.model
        opening = f"This is policy {self.recommended}"
        if len(self.policies) > 1:
            which = "the knee of cost and risk" if self.rule == "knee" else "the cheapest"
            opening += f", {which} of the {len(self.policies)} listed"
        choices = []
        if len(model.tools) > 1:
            choices.append(f"the tool {best['tool']}")
        if len(model.criteria) > 1:
            choices.append(f"repairs for {best['criterion']}")
        sentences = [f"{opening}, with {listed(choices)}" if choices else opening]
        if len(self.times) > 1:
            sentences.append(f"It inspects after {listed([f'{t:.4g}' for t in self.times])} years")
        most = "at most " if "cost_lo" in self.policies else ""
        bounded = "at most " if best["status"] == "upper-bound" else most
        failures = best["expected_failures"]
        expected = f", with {failures:.2g} expected" if failures > 1 else ""
        sentences += [
            f"Inspections, repairs and failures together are expected to cost {most}"
            f"{estimated_money(best['cost'], currency=self.currency)} in present value",
            f"The chance of any failure within {counted(whole_years(model), 'year')} is "
            f"{bounded}{chance(best['failure_probability'])}{expected}",
        ]
        if self.repair_plan:
            sentences.append(
                f"Repair plan {self.repair_plan} is taken as carried out, and its cost comes on top"
            )
        return " ".join([*(f"{sentence}." for sentence in sentences), self._beside_nothing]).strip()

    @property
    def outcome(self) -> dict[str, Any]:
        """The figures of a feasible answer, for ``scenarios.csv`` and ``run.json``."""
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
    advice = in_currency(front.advise(section.recommend), study.units.currency)
    table, number = front.to_frame(), advice.number
    best, feasible = table.iloc[number - 1], front.feasible
    rough = table.loc[table["status"] == "unconverged", "policy"].astype(str).tolist()
    repair, model = study.inputs.repair, front.model
    passed = [
        f"{name} = {getattr(repair, name):g} with {best[name]:.2g}"
        for name in ("max_leak", "max_burst")
        if repair and name not in section.model_fields_set and best[name] > getattr(repair, name)
    ]
    bound = best["failure_probability"]
    least_limit = min(annual_limits(model).min(), model.max_failure_probability)
    cases = {
        f"The recommended inspection policy passes the limit {listed(passed)}. Limits of [repair] "
        "do not bind it; repeat them under [inspection] if they should.": feasible and passed,
        f"No history failed under the recommended inspection policy, but that bounds its risk only "
        f"by {bound:.2g}, which is over a limit.": best["status"] == "upper-bound"
        and bound > least_limit,
        "The recommended inspection policy is within sampling error of a limit, and may be just "
        "over it; a higher [reliability] max_samples would settle that.": feasible
        and load(front, NEAR)[number - 1] > 1,
        f"The failure probabilities of inspection policies {listed(rough)} missed target_cov; "
        "raise [reliability] max_samples.": rough,
        "There is no feasible repair plan, so the inspection policies assume no digs but their "
        "own.": study.inputs.repair and section.plan != "none" and plan is None,
    }
    return Inspections(
        table.assign(recommended=(table["policy"] == number) & feasible),
        number,
        study.units.currency,
        "" if feasible else _obstacle(front, number, searched=section.times is None),
        (*(advice.warnings if feasible else ()), *(text for text, on in cases.items() if on)),
        front,
        section.recommend,
        plan,
        listing.date if listing else None,
        advice=advice if feasible else None,
    )


def _obstacle(front: InspectionFront, number: int, searched: bool) -> str:
    """How the nearest miss breaks the limits."""
    model, best = front.model, front.to_frame().iloc[number - 1]
    opening = "No inspection policy was found that meets" if searched else "No given policy meets"
    if overrun(front)[number - 1]:
        needed = math.ceil(model.horizon / model.longest_interval - 1e-9) - 1
        remedy = "raise count, or shorten the step" if searched else "spread the times evenly"
        within = counted(whole_years(model), "year")
        return (
            f"{opening} longest_interval, which also counts from year 0 and to the horizon. That "
            f"takes at least {counted(needed, 'inspection')} in {within}; {remedy}."
        )
    names = ("max_leak", "max_burst", "max_annual")
    years = front.annual[number - 1].argmax(axis=0) + 1
    breaches = [
        f"{best[name]:.3g} in year {year} against {name} = {limit:g}"
        for name, limit, year in zip(names, annual_limits(model), years, strict=True)
        if best[name] > limit
    ]
    if best["failure_probability"] > (limit := model.max_failure_probability):
        breaches.append(
            f"{best['failure_probability']:.2g} against max_failure_probability = {limit:g}"
        )
    remedy = "Allow more inspections or a shorter step, repair sooner, or use a better tool."
    if load(front, -NEAR - 1)[number - 1] <= 1:
        remedy = "That is within sampling error: raise [reliability] max_samples to settle it."
    return (
        f"{opening} the limits. The nearest, with {counted(best['inspections'], 'inspection')}, "
        f"leaves {listed(breaches)}. {remedy}"
    )
