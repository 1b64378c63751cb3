"""From a study's probabilities and terms to its repair plans."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from decide._sources import ModelledLine, Source
from decide._words import name_some
from decide.questions._question import Question, Work
from decide.results import Assessment, Result
from decide.screening import RULE_SETS, RuleSet, rule_deadlines
from decide.study import Study
from decide.study._repair_model import RepairTerms, repair_terms
from decide.study._repair_schema import RepairSection

if TYPE_CHECKING:
    from decide.results._repairs import Repairs
    from problems import RepairModel

#: What a plan is compared with where the study names no rules.
_RULES_TO_COMPARE = "49 CFR 192.933"


class RepairQuestion(Question):
    """Which joints to dig, and when."""

    def __init__(self, study: Study, source: Source) -> None:
        super().__init__(study, source)
        assert study.inputs.repair is not None
        self._section = study.inputs.repair
        self._terms = repair_terms(study, self._section, source.joints, source.horizon)
        self.assumptions, self.warnings = self._terms.assumptions, self._terms.warnings

    def answer(self, result: Result, work: Work) -> Result:
        from problems import NoFeasiblePlan

        progress = partial(work.progress, f"Repair plans ({self.study.name})")
        try:
            repairs = _plan(self.study, self._section, self.source, self._terms, progress)
        except NoFeasiblePlan as infeasible:
            names = tuple(result.assessment.joints["joint"])
            return replace(result, infeasible=replace(infeasible, names=names))
        return replace(result, repairs=repairs)


def _plan(
    study: Study,
    section: RepairSection,
    source: Source,
    terms: RepairTerms,
    progress: Callable[[int, int], None],
) -> Repairs:
    """The front, with its recommended plan checked again. Raises NoFeasiblePlan."""
    from decide.results._recheck import joints_to_recheck, recheck
    from decide.results._repairs import Repairs
    from problems import RepairModel, solve_repairs

    assessment, settings = source.assessment, study.inputs.reliability
    deadlines, rules = _deadlines(assessment, section, terms)
    model = RepairModel(
        assessment.curve("annual_leak")[:, 1:],
        assessment.curve("annual_burst")[:, 1:],
        deadline=deadlines[["immediate", "rule", "given"]].min(axis=1).to_numpy(),
        **terms.arguments,
    )
    front = solve_repairs(
        model,
        plans=section.plans,
        solver=section.solver,
        generations=section.generations,
        seed=settings.seed,
        floor=settings.floor if assessment.evaluation else 1e-20,
        progress=progress,
    )
    rule: Any = section.recommend or ("cheapest" if terms.limited else "knee")
    repairs = Repairs(front, assessment, rule, study.units, deadlines, rules, bool(terms.rule_sets))
    warnings = _at_once(assessment, model, repairs.years())
    if section.recheck and isinstance(source, ModelledLine):
        checked = recheck(
            model, assessment, repairs.years(), source.draw_again(joints_to_recheck(model))
        )
        return replace(repairs, recheck=checked, warnings=checked.warnings + warnings)
    return replace(repairs, warnings=warnings)


def _deadlines(
    assessment: Assessment, section: RepairSection, terms: RepairTerms
) -> tuple[pd.DataFrame, str]:
    """Each joint's deadlines other than by its limits, and the name of the rules behind them."""
    horizon, joints, rule_sets = assessment.horizon, terms.joints, terms.rule_sets
    at_once = assessment.joints["immediate"] & (section.immediate == "repair")
    deadlines = pd.DataFrame(
        {
            "immediate": np.where(at_once, 0, horizon),
            "given": joints["deadline"].fillna(horizon).clip(upper=horizon).to_numpy(int),
            "rule": horizon,
        }
    )
    if assessment.forecast is None:
        return deadlines, ""
    if not rule_sets:
        joints = joints.assign(rules=_RULES_TO_COMPARE)
        rule_sets = {_RULES_TO_COMPARE: RuleSet.read(RULE_SETS[_RULES_TO_COMPARE])}
    found = rule_deadlines(assessment.features, assessment.forecast, joints, rule_sets)
    found = found.rename(columns={"deadline": "by_rules"})
    if terms.rule_sets:
        deadlines["rule"] = found["by_rules"]
    return deadlines.join(found), " and ".join(rules.name for rules in rule_sets.values())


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
