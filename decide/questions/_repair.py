"""From a study's probabilities and terms to its repair plans."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from decide._sources import ModelledLine, Source
from decide._words import name_some
from decide.questions._criteria import Screened, screened
from decide.questions._question import Question, Work
from decide.results import Assessment, Result
from decide.study import Study
from decide.study._repair_model import RepairTerms, repair_terms
from reliability._arrays import Integers
from reliability.evaluator import Limits

if TYPE_CHECKING:
    from decide.results._repairs import Repairs
    from problems import RepairModel
    from problems.repair._front import RepairFront
    from reliability._progress import Progress

Model = TypeVar("Model", bound="RepairModel")
#: From seed to seed, the fit of growth moved probabilities near 0.01 by up to about this factor.
_LEARNING_FACTOR = 2


class RepairQuestion(Question):
    """Which joints to dig, and when."""

    def __init__(self, study: Study, source: Source) -> None:
        super().__init__(study, source)
        assert study.inputs.repair is not None
        self._section = study.inputs.repair
        self._terms = self._terms_of(self.study)
        self.assumptions, self.warnings = self._terms.assumptions, self._terms.warnings

    def answer(self, result: Result, work: Work) -> Result:
        from problems import NoFeasiblePlan

        result = replace(result, assessment=self._screened.assessment)
        try:
            front = self._solve(partial(work.progress, f"Repair plans ({self.study.name})"))
        except NoFeasiblePlan as infeasible:
            names = tuple(result.assessment.joints["joint"])
            return replace(result, infeasible=replace(infeasible, names=names))
        return replace(result, repairs=self._checked_again(front))

    def recommended_plan(self) -> tuple[Integers, float] | None:
        """Only that plan's years and its cost; None if there is none."""
        from problems import NoFeasiblePlan

        try:
            front = self._solve(None)
        except NoFeasiblePlan:
            return None
        plan = front.plans[front._pick(self._rule) - 1]
        return plan, float(front.model.measure("cost", plan)[0])

    @property
    def _rule(self) -> Any:
        return self._section.recommend or ("cheapest" if self._terms.limited else "knee")

    @property
    def _options(self) -> dict[str, Any]:
        section, settings = self._section, self.study.inputs.reliability
        floor = settings.floor if self.source.assessment.evaluation else 1e-20
        options = {name: getattr(section, name) for name in ("plans", "solver", "generations")}
        return options | {"seed": settings.seed, "floor": floor}

    def _terms_of(self, study: Study) -> RepairTerms:
        assert study.inputs.repair is not None
        source = self.source
        others = source.others if isinstance(source, ModelledLine) else None
        return repair_terms(study, study.inputs.repair, source.joints, source.horizon, others)

    @cached_property
    def _line(self) -> Source:
        """The source to plan on: its joints near a limit are sampled further."""
        source, terms = self.source, self._terms.arguments
        if not (self._section.recheck and isinstance(source, ModelledLine)):
            return source
        annual = np.array([terms["max_leak"], terms["max_burst"]], float)[:, : len(source.joints)]
        sums = float(terms["max_leak_per_km"]), float(terms["max_burst_per_km"])
        at_once = source.physics.settings.immediate
        return source.settled(Limits(annual, at_once, self._section.immediate == "repair", sums))

    def _screen(self, assessment: Assessment, terms: RepairTerms) -> Screened:
        limits = self._line.limits if isinstance(self._line, ModelledLine) else None
        return screened(assessment, terms, self._section.immediate == "repair", limits)

    @cached_property
    def _screened(self) -> Screened:
        return self._screen(self._line.assessment, self._terms)

    def _model(self, assessment: Assessment, terms: RepairTerms) -> RepairModel:
        return _model_of(self._screen(assessment, terms), terms)

    def _solve(self, progress: Progress | None) -> RepairFront:
        """Raises NoFeasiblePlan."""
        from problems import solve_repairs

        model = self._ranked(_model_of(self._screened, self._terms))
        return solve_repairs(model, progress=progress, **self._options)

    def _ranked(self, model: Model) -> Model:
        """With an order for the digs that a budget may bring forward, which no seed changes."""
        line = self._line
        if not (isinstance(line, ModelledLine) and line.limits):
            return model
        movable = ((model.latest > 0) & (model.latest < model.horizon))[: len(line.joints)]
        risks = line.seedless_risk(movable)
        return replace(model, priority=np.pad(risks, (0, model.joints - len(risks))))

    def _checked_again(self, front: RepairFront) -> Repairs:
        from decide.results._recheck import recheck, to_recheck
        from decide.results._repairs import Repairs

        source, model, units = self._line, front.model, self.study.units
        assessment, deadlines, rules = self._screened
        repairs = Repairs(front, self._rule, assessment, units, deadlines, rules)
        warnings = _in_doubt(self._screened, model) + _at_once(assessment, model, repairs.years())
        if isinstance(source, ModelledLine) and source.learned:
            warnings += _near_by_learned_growth(assessment, model, repairs.years())
        if self._section.recheck and isinstance(source, ModelledLine):
            fresh = source.draw_again(*to_recheck(model))
            checked = recheck(model, self.source.assessment, assessment, repairs.years(), fresh)
            return replace(repairs, recheck=checked, warnings=checked.warnings + warnings)
        return replace(repairs, warnings=warnings)


def _model_of(found: Screened, terms: RepairTerms) -> RepairModel:
    from problems import RepairModel

    assessment, deadlines, _ = found
    return RepairModel(
        assessment.curve("annual_leak")[:, 1:],
        assessment.curve("annual_burst")[:, 1:],
        deadline=deadlines[["immediate", "rule", "given", "in_doubt"]].min(axis=1).to_numpy(),
        **terms.arguments,
    )


def _in_doubt(found: Screened, model: RepairModel) -> tuple[str, ...]:
    from problems.repair._terms import last_year

    others = [last_year(model, name, getattr(model, name)) for name in ("max_leak", "max_burst")]
    others.append(found.deadlines[["immediate", "rule", "given"]].min(axis=1).to_numpy())
    joints = found.assessment.joints["joint"][found.deadlines["in_doubt"] < np.min(others, axis=0)]
    if joints.empty:
        return ()
    return (
        "Joints that are still within sampling error of a limit after further sampling are "
        f"counted as over it: joint {name_some(joints.to_numpy())}.",
    )


def _near_by_learned_growth(
    assessment: Assessment, model: RepairModel, plan: Integers
) -> tuple[str, ...]:
    """The posterior is itself sampled, and neither the errors nor the recheck show that."""
    near = np.zeros(model.joints, bool)
    for name in ("max_leak", "max_burst"):
        worst, limit = model.risks[name][np.arange(model.joints), plan], getattr(model, name)
        near |= (_LEARNING_FACTOR * worst > limit) & (limit < 1)
    if not near.any():
        return ()
    return (
        "The standard errors leave out the sampling error of the learned growth. Another "
        "[reliability] seed may put these joints over a limit while they are still in service: "
        f"{name_some(assessment.joints['joint'].to_numpy()[near])}.",
    )


def _at_once(assessment: Assessment, model: RepairModel, plan: np.ndarray) -> tuple[str, ...]:
    """Annual probabilities take a joint to have survived the inspection, which may be doubted."""
    over = (assessment.curve("leak")[:, 0] > model.max_leak) | (
        assessment.curve("burst")[:, 0] > model.max_burst
    )
    if not len(names := assessment.joints["joint"].to_numpy()[over & (plan > 0)]):
        return ()
    return (
        "The chance of failing at the time of the inspection, which annual limits leave out, is "
        f"itself over the limit for joints that are not dug at once: {name_some(names)}.",
    )
