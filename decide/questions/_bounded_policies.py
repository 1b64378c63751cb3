"""Inspection and threshold policies under imprecise inputs, and what the imprecision costs."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from decide._bounded_line import shapes_the_line
from decide._sources import ModelledLine, Source
from decide.questions._bounds import by_input_name, is_money, levels_of, rule_of
from decide.questions._inspection import InspectionQuestion
from decide.questions._preventive import PreventiveQuestion
from decide.questions._question import Work, with_robustness
from decide.results import Result
from decide.results._preventive import reliability_in_words
from decide.results._robustness import Robustness, figure_rows, ranked
from decide.study import Study
from decide.study._document import Key
from reliability.variables import Point

if TYPE_CHECKING:
    from problems import PreventiveModel
    from problems.bounded._inspection import BoundedInspectionFront, BoundedInspections
    from problems.bounded._preventive import BoundedPreventive
    from problems.inspection._front import InspectionFront
    from problems.preventive._front import PreventiveFront

#: By the key of ``[repair]``, the keys of ``[inspection]`` in whose absence it serves there too.
_INHERITED = {
    "joint_cost": {"repair_cost"},
    "discount_rate": {"discount_rate"},
    "leak_cost": {"leak_cost", "failure_cost"},
    "burst_cost": {"burst_cost", "failure_cost"},
}
_OF_INSPECTIONS = ("cost", "failure_probability", "max_annual")
_OF_RENEWALS = ("cost", "reliability", "actions")


def _guaranteed(study: Study) -> bool:
    return all(is_money(key) or not part.wide for key, part in study.box.parts.items())


class BoundedInspectionQuestion(InspectionQuestion):
    """When to inspect so that the limits hold whatever the truth."""

    @staticmethod
    def depends_on(study: Study, key: Key) -> bool:
        assert study.inputs.inspection is not None
        if key[0] == "repair" and key[1] in _INHERITED:
            return not _INHERITED[str(key[1])] & study.inputs.inspection.model_fields_set
        return key[0] == "inspection" or shapes_the_line(key)

    def __init__(self, study: Study, source: Source) -> None:
        super().__init__(study, source)
        self._whole = study.keeping(partial(self.depends_on, study))
        for point in self._whole.box.ends():
            self._precise(self._whole, point)

    def answer(self, result: Result, work: Work) -> Result:
        from problems.inspection._front import load

        result = super().answer(result, work)
        if "inspection" not in result.answers or result.inspection.cause:
            return result
        answer, whole, priced = result.inspection, self._whole, self._priced
        policy = answer.solution.policies[answer.recommended - 1]
        places = {
            "recommended": priced.policies.index(policy),
            "midpoint": priced.middle._pick(self._section.recommend) - 1,
        }
        figures = [
            row
            for choice, at in places.items()
            for row in figure_rows(_figures(priced, at), choice=choice)
        ]
        cuts, digs = [], self._digs(result)[0]
        for level in levels_of(whole):
            ends = _figures(priced, places["recommended"])
            if level != whole.box.level:
                cut = self._search(whole.keeping(lambda key: True, level), digs, work)
                ends = _figures(cut.price([policy]), 0)
            cuts += figure_rows({name: row[1:] for name, row in ends.items()}, level=level)
        reached = load(priced)[places["midpoint"]]
        return with_robustness(
            result,
            Robustness(
                "inspection",
                answer.currency,
                pd.DataFrame(figures),
                f"reaches {reached:.2g} times a limit" if reached > 1 else "",
                ranked(by_input_name(whole, self._search(whole, digs, work).savings(policy))),
                pd.DataFrame(cuts),
                _guaranteed(whole),
            ),
        )

    def _solve(self, digs: dict[Any, float], work: Work) -> InspectionFront:
        from problems.inspection._front import shortlist, with_baselines

        section, search = self._section, self._search(self._whole, digs, work)
        if section.times is not None:
            self._priced = with_baselines(search.price, self._given(self._model(digs)), [])
            return self._priced
        found = search.candidates(section.count, section.spacing, self._options(work)["progress"])
        self._priced = with_baselines(search.price, *found)
        return shortlist(self._priced, section.count, every_count=section.spacing != "free")

    def _search(self, study: Study, digs: dict[Any, float], work: Work) -> BoundedInspections:
        from problems.bounded._cases import Cases
        from problems.bounded._inspection import BoundedInspections

        cases = Cases(study.box, lambda point: self._precise(study, point)._model(digs))
        return BoundedInspections(cases, rule_of(study), **self._options(work))

    def _precise(self, study: Study, point: Point) -> InspectionQuestion:
        assert isinstance(self.source, ModelledLine)
        precise = study.at(point)
        changed = any(map(shapes_the_line, study.box.parts))
        return InspectionQuestion(precise, self.source.like(precise) if changed else self.source)


def _figures(front: BoundedInspectionFront, place: int) -> dict[str, tuple[float, ...]]:
    middle, ends = front.middle.to_frame().iloc[place], front.to_frame().iloc[place]
    return {n: (middle[n], ends[f"{n}_lo"], ends[f"{n}_hi"]) for n in _OF_INSPECTIONS}


class BoundedPreventiveQuestion(PreventiveQuestion):
    """At what reliability to renew, whatever the true lives."""

    @staticmethod
    def depends_on(study: Study, key: Key) -> bool:
        return key[0] == "preventive" or (
            _corrodes(study) and shapes_the_line(key) and key[0] != "defect"
        )

    def __init__(self, study: Study, source: Source) -> None:
        super().__init__(study, source)
        self._whole = study.keeping(partial(self.depends_on, study))
        for point in self._whole.box.ends():
            PreventiveQuestion(self._whole.at(point), source)

    def answer(self, result: Result, work: Work) -> Result:
        from problems import solve_preventive
        from problems.bounded._preventive import BoundedPreventiveFront, figures_of

        result = super().answer(result, work)
        answer, whole = result.preventive, self._whole
        if answer.cause or not isinstance(front := answer.solution, BoundedPreventiveFront):
            return result
        search, policy = self._search(whole, work), front.policies[answer.recommended - 1]
        middle = solve_preventive(front.model, policies=self._section.policies)
        theirs = search.figures([middle.policies[middle._pick(self._rule) - 1]])[1][:, 0]

        def ranges(table: np.ndarray) -> dict[str, tuple[float, ...]]:
            rows = zip(table[0], table.min(axis=0), table.max(axis=0), strict=True)
            return dict(zip(_OF_RENEWALS, rows, strict=False))

        ours = figures_of(front, answer.recommended)
        figures = figure_rows(ranges(ours), choice="recommended")
        figures += figure_rows(ranges(theirs), choice="midpoint")
        cuts = []
        for level in levels_of(whole):
            table = ours
            if level != whole.box.level:
                cut = self._search(whole.keeping(lambda key: True, level), work)
                table = cut.figures([policy])[1][:, 0]
            cuts += figure_rows({n: row[1:] for n, row in ranges(table).items()}, level=level)
        least, shortcoming = theirs[:, 1].min(), ""
        if not least >= self._section.min_reliability:
            shortcoming = (
                "cannot be held"
                if np.isnan(least)
                else f"reaches only {reliability_in_words(least)}"
            )
        plan = answer.plan()
        lowest = min(
            p.model.price(plan.actions).lowest for p in front.extreme_plans(answer.recommended)
        )
        slips = (
            f"The listed times are for the lives that cost most. Under others within the bounds, "
            f"they let reliability fall to {reliability_in_words(lowest)}, below the threshold.",
        )
        return with_robustness(
            result,
            Robustness(
                "preventive",
                answer.currency,
                pd.DataFrame(figures),
                shortcoming,
                ranked(by_input_name(whole, search.savings(policy))),
                pd.DataFrame(cuts),
                _guaranteed(whole),
                warnings=slips if 1 - lowest > 1.01 * (1 - policy.threshold) else (),
            ),
        )

    def _solve(self, model: PreventiveModel, work: Work) -> PreventiveFront:
        return self._search(self._whole, work).solve(self._section.policies)

    def _search(self, study: Study, work: Work) -> BoundedPreventive:
        from problems.bounded._cases import Cases
        from problems.bounded._preventive import BoundedPreventive

        def model(point: Point) -> PreventiveModel:
            question = PreventiveQuestion(study.at(point), self.source)
            return question._model(question._compute_lives(work))

        return BoundedPreventive(Cases(study.box, model), rule_of(study), brief=_corrodes(study))


def _corrodes(study: Study) -> bool:
    assert study.inputs.preventive is not None
    return any(segment.life.new_defects for segment in study.inputs.preventive.segment)
