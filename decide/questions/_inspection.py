"""From a study's defects and its repair plan to its inspection policies."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from decide._sources import ModelledLine, Source, model_faults
from decide._words import counted
from decide.questions._question import Question, Work, with_answer
from decide.results import Result
from decide.study import Study
from decide.study._inspection_model import inspection_terms
from decide.study._line import nominal_pipe
from reliability import CorrodingLine

if TYPE_CHECKING:
    from problems import InspectionModel, InspectionPolicy
    from problems.inspection._front import InspectionFront


class InspectionQuestion(Question):
    """When to inspect, with which tool, and what to repair then."""

    def __init__(self, study: Study, source: Source) -> None:
        super().__init__(study, source)
        study = self.study
        assert study.inputs.inspection is not None
        self._section = section = study.inputs.inspection
        if not isinstance(source, ModelledLine):
            cause = "Inspections need defects that grow, and given probabilities have none"
            remedy = "Remove [repair] probabilities, or [inspection]."
            raise study.error(("inspection",), cause, remedy)
        self._terms = inspection_terms(study, section, source.physics.model)
        self.assumptions, self.warnings = dict(self._terms.assumptions), self._terms.warnings
        arrivals = section.new_defects.arrivals if section.new_defects else None
        clean = self._clean_joints(source) if arrivals else 0
        if arrivals:
            self.assumptions["New defects"] += (
                f", on each of {clean + source.check.joints:,} joints"
            )
        with model_faults(study, ("inspection", "new_defects")):
            defects, model = source.line.defects, source.physics.model
            pipe = nominal_pipe(study, model) if arrivals and defects.empty else None
            self._line = CorrodingLine(
                defects, model, new_defects=arrivals, clean_joints=clean, pipe=pipe
            )
        if study.inputs.repair:
            plan = f"plan {section.plan}" if isinstance(section.plan, int) else section.plan
            self.assumptions["Repair plan behind the inspections"] = plan
        elif isinstance(section.plan, int):
            raise study.error(("inspection", "plan"), "There is no [repair]", "Remove this key.")

    def answer(self, result: Result, work: Work) -> Result:
        from decide.results._inspections import inspections_of

        if self._line.defects.empty and not self._line.clean_joints:
            return result
        digs, plan = self._digs(result)
        with model_faults(self.study, ("inspection",)):
            front = self._solve(digs, work)
        return with_answer(result, "inspection", inspections_of(front, self.study, plan))

    def _model(self, digs: dict[Any, float]) -> InspectionModel:
        from problems import InspectionModel

        assert isinstance(self.source, ModelledLine)
        defects, model = self.source.growing
        line = replace(self._line, defects=defects, model=model, digs=digs)
        return InspectionModel(line, **self._terms.arguments)

    def _solve(self, digs: dict[Any, float], work: Work) -> InspectionFront:
        from problems import price_inspections, solve_inspections
        from problems.inspection._front import with_baselines

        section, model, options = self._section, self._model(digs), self._options(work)
        if section.times is None:
            return solve_inspections(model, section.count, spacing=section.spacing, **options)
        return with_baselines(partial(price_inspections, model, **options), self._given(model), [])

    def _options(self, work: Work) -> dict[str, Any]:
        settings = self.study.inputs.reliability
        options = {name: getattr(settings, name) for name in ("target_cov", "floor", "max_samples")}
        progress = partial(work.progress, f"Inspection policies ({self.study.name})")
        return options | {"jobs": work.jobs, "progress": progress}

    def _given(self, model: InspectionModel) -> list[InspectionPolicy]:
        from problems import InspectionPolicy

        return [
            InspectionPolicy(times, tool=tool, criterion=criterion)
            for times in self._section.times
            for tool in range(len(model.tools))
            for criterion in range(len(model.criteria))
        ]

    def _clean_joints(self, source: ModelledLine) -> int:
        known = source.check.joints
        if (joints := self._section.joints or max(len(source.listing.welds), known)) < known:
            cause = f"There are already defects on {counted(known, 'joint')}"
            raise self.study.error(("inspection", "joints"), cause, "Count all the line's joints.")
        if source.listing.welds.empty and self.study.inputs.listing and not self._section.joints:
            self.warnings += (
                "The listing has no welds, so new defects start only on joints that have some "
                "already. Give the line's number of joints as [inspection] joints.",
            )
        return joints - known

    def _digs(self, result: Result) -> tuple[dict[Any, float], int | None]:
        """The year of each dig of the chosen repair plan, and its number."""
        chosen, repairs = self._section.plan, result.repairs
        if repairs is None or chosen == "none":
            return {}, None
        plan = repairs.recommended if chosen == "recommended" else chosen
        if plan > len(repairs.front):
            remedy = f"Choose from 1 to {len(repairs.front)}; see front.csv."
            raise self.study.error(("inspection", "plan"), f"There is no plan {plan}", remedy)
        digs = repairs.digs(plan)
        digs = digs[digs["features"] > 0]  # a rule may dig a joint that has no corrosion
        return dict(zip(digs["joint"], digs["year"], strict=True)), plan
