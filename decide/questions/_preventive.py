"""From a study's segments and costs to its threshold policies."""

from __future__ import annotations

from collections import Counter
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from decide._sources import Source, model_faults
from decide._words import counted, money, name_some
from decide.questions._question import Question, Work, with_answer
from decide.results import Result
from decide.results._preventive import RULES, preventive_of, without_policy
from decide.study import Study
from decide.study._corroding import CorrodingSegment
from decide.study._lives import read_life
from decide.study._preventive_schema import MOST_SEGMENTS
from reliability import Life, LifeTable, corrosion_life
from reliability.evaluator import check_joints

if TYPE_CHECKING:
    from problems import PreventiveModel
    from problems.preventive._front import PreventiveFront

_ORDERS = {"worst": "the least reliable first", "cyclic": "in turn, as listed"}
#: A life whose chance of failure has a larger share of sampling error draws a warning.
_ROUGH = 0.1


class PreventiveQuestion(Question):
    """At what reliability to renew segments, which ones, and how many at a time."""

    needs_line = False

    def __init__(self, study: Study, source: Source) -> None:
        super().__init__(study, source)
        study = self.study
        assert study.inputs.preventive is not None
        self._section = section = study.inputs.preventive
        self._horizon = study.inputs.reliability.horizon
        self._names = [s.name or f"Segment {n}" for n, s in enumerate(section.segment, 1)]
        self._costs = [section.segment_cost if s.cost is None else s.cost for s in section.segment]
        limited = "cheapest" if section.min_reliability else "knee"
        self._rule: Any = section.recommend or (
            "least-total-cost" if section.failure_cost else limited
        )
        self._check_segments()
        self._check_terms()
        self._lives = [
            read_life(study, ("preventive", "segment", number, "life"), segment.life)
            for number, segment in enumerate(section.segment)
        ]
        for stated in self._lives:
            if isinstance(stated.life, CorrodingSegment):
                with model_faults(study):
                    check_joints(*stated.life.newborn, stated.life.settings)
        self.assumptions = self._describe()
        self.warnings = tuple(text for stated in self._lives for text in stated.warnings)
        if "horizon" not in study.inputs.reliability.model_fields_set:
            self.warnings += (
                f"Threshold maintenance looks only {self._horizon} years ahead, which is the "
                "default. Set horizon under [reliability].",
            )

    def answer(self, result: Result, work: Work) -> Result:
        from problems import ThresholdNotHeld

        section, currency = self._section, self.study.units.currency
        lives = self._compute_lives(work)
        try:
            front = self._solve(self._model(lives), work)
        except ThresholdNotHeld as error:
            rough = self._rough(lives, [self._horizon])
            return with_answer(result, "preventive", without_policy(error, currency, rough))
        rough = self._rough(lives, [*front.plans[-1].times[:1], self._horizon])
        answer = preventive_of(front, self._rule, section.fixed_interval, currency, rough)
        return with_answer(result, "preventive", answer)

    def _solve(self, model: PreventiveModel, work: Work) -> PreventiveFront:
        from problems import solve_preventive

        progress = partial(work.progress, f"Threshold policies ({self.study.name})")
        return solve_preventive(model, policies=self._section.policies, progress=progress)

    def _model(self, lives: list[Life]) -> PreventiveModel:
        from problems import PreventiveModel, Segment

        section = self._section
        segments = [
            Segment(name, life, count=kind.count, cost=cost, maintained=kind.maintained)
            for name, life, kind, cost in zip(
                self._names, lives, section.segment, self._costs, strict=True
            )
        ]
        return PreventiveModel(
            segments,
            self._horizon,
            threshold=section.threshold,
            order=section.order,
            renewals=section.renewals,
            action_cost=section.action_cost,
            discount_rate=section.discount_rate,
            failure_cost=section.failure_cost,
            min_reliability=section.min_reliability,
            max_actions=section.max_actions,
        )

    def _compute_lives(self, work: Work) -> list[Life]:
        computed: dict[str, Life] = {}
        for name, stated in zip(self._names, self._lives, strict=True):
            if isinstance(own := stated.life, CorrodingSegment) and stated.words not in computed:
                with model_faults(self.study):
                    computed[stated.words] = corrosion_life(
                        own.model,
                        own.new_defects,
                        own.pipe,
                        self._horizon,
                        settings=own.settings,
                        failure=own.failure,
                        evaluate=partial(work.evaluate, f"Life of {name} ({self.study.name})"),
                    )
        return [
            computed[stated.words] if isinstance(stated.life, CorrodingSegment) else stated.life
            for stated in self._lives
        ]

    def _rough(self, lives: list[Life], ages: list[float]) -> tuple[str, ...]:
        """A warning for the lives that were sampled too little at these ages."""
        names = [
            name
            for name, life in zip(self._names, lives, strict=True)
            if isinstance(life, LifeTable)
            and any(
                np.interp(ages, life.ages, life.standard_error)
                > np.maximum(_ROUGH * (1 - life.survival(ages)), 1e-3 * self._least_risk)
            )
        ]
        warning = (
            f"Sampling error is over {100 * _ROUGH:g} % of the chance of failure of "
            f"{name_some(np.array(names))}, so the times of the actions are rough. Under "
            '[reliability], use method = "is" and raise max_samples.'
        )
        return (warning,) if names else ()

    @property
    def _least_risk(self) -> float:
        """Each segment's share of the chance of failure that the highest threshold allows."""
        return (1 - self._section.threshold[1]) / sum(s.count for s in self._section.segment)

    def _check_segments(self) -> None:
        segments, key = self._section.segment, ("preventive", "segment")
        if not any(segment.maintained for segment in segments):
            remedy = "Add a [[preventive.segment]] with its life, and without maintained = false."
            raise self.study.error(key, "There is no segment to maintain", remedy)
        if (total := sum(segment.count for segment in segments)) > MOST_SEGMENTS:
            remedy = f"Join them into {MOST_SEGMENTS:,} or fewer."
            raise self.study.error(key, f"There are {total:,} segments", remedy)
        seen: Counter[str] = Counter()
        for number, (name, segment) in enumerate(zip(self._names, segments, strict=True)):
            numbered = [f"{name} {n + 1}" for n in range(segment.count) if segment.count > 1]
            seen.update([name, *numbered])
            if twice := [text for text in (name, *numbered) if seen[text] > 1]:
                remedy = "Give each its own. Those with a count are numbered after their name."
                cause = f"Two segments have the name '{twice[0]}'"
                raise self.study.error((*key, number, "name"), cause, remedy)

    def _check_terms(self) -> None:
        section = self._section
        maintained = sum(segment.count for segment in section.segment if segment.maintained)
        priced = {"action_cost", "segment_cost"} & section.model_fields_set or all(
            segment.cost is not None for segment in section.segment if segment.maintained
        )
        for wrong, key, cause, remedy in (
            (
                section.renewals[1] > maintained,
                "renewals",
                f"Only {counted(maintained, 'segment')} can be renewed",
                f"Give at most {maintained}.",
            ),
            (
                not priced,
                "action_cost",
                "An action has no cost",
                "Add action_cost, segment_cost or both.",
            ),
            (
                self._rule == "least-total-cost" and not section.failure_cost,
                "recommend",
                "The total cost needs the cost of a failure",
                "Add failure_cost, or choose another rule.",
            ),
        ):
            if wrong:
                raise self.study.error(("preventive", key), cause, remedy)

    def _describe(self) -> dict[str, str]:
        section, cost = self._section, partial(money, currency=self.study.units.currency)
        physics = {name: text for life in self._lives for name, text in life.assumptions.items()}
        assumed = physics | {
            "Segments": "in series, independent and new in year 0; a renewal takes no time and "
            "leaves its segment as new",
            "Threshold": _ends(section.threshold),
            "Order of renewal": ", or ".join(_ORDERS[order] for order in section.order),
            "Segments renewed at each action": _ends(section.renewals),
            "Each action costs": cost(section.action_cost),
            "Discount rate for actions": f"{100 * section.discount_rate:g} % a year",
            "Recommended policy": RULES[self._rule],
        }
        if section.failure_cost:
            assumed["Each failure of a segment costs"] = (
                f"{cost(section.failure_cost)}; it is mended without being renewed"
            )
        if section.min_reliability:
            assumed["Least overall reliability"] = f"{section.min_reliability:.12g}"
        if section.max_actions is not None:
            assumed["Most actions"] = f"{section.max_actions:,}"
        if section.fixed_interval:
            assumed["Fixed interval to compare with"] = f"{section.fixed_interval:g} years"
        for name, segment, life, own in zip(
            self._names, section.segment, self._lives, self._costs, strict=True
        ):
            parts = [counted(segment.count, "segment"), life.words]
            if not segment.maintained:
                parts.append("never maintained")
            elif own:
                parts.append(f"{cost(own)} for each renewal")
            assumed[f"Life of {name}"] = "; ".join(parts)
        return assumed


def _ends(ends: tuple[float, float]) -> str:
    return " to ".join(f"{end:.12g}" for end in dict.fromkeys(ends))
