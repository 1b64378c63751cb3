"""A segment whose life comes from the study's pipe and corrosion model."""

from dataclasses import dataclass, replace

import pandas as pd

from decide.study._document import Key
from decide.study._line import nominal_pipe
from decide.study._line_checks import check_pipe, check_variables
from decide.study._physics import build_physics
from decide.study._preventive_schema import LifeSection
from decide.study._study import Study
from reliability import CorrosionModel, NewDefects, Settings
from reliability.lives import newborn, practical_samples
from reliability.variables import needs_nominal

#: Assumptions that concern only reported defects, or annual probabilities.
_NOT_OF_LIVES = ("depth", "length", "Design factor, for ERF", "Horizon", "Method")
_METHODS = {"is": "importance sampling", "mc": "plain Monte Carlo", "form": "FORM"}


@dataclass(frozen=True)
class CorrodingSegment:
    """The arguments of ``corrosion_life``, and what they assume."""

    model: CorrosionModel
    new_defects: NewDefects
    pipe: dict[str, float]
    settings: Settings
    failure: str
    assumptions: dict[str, str]
    warnings: tuple[str, ...]

    @property
    def newborn(self) -> tuple[pd.DataFrame, CorrosionModel]:
        """What the evaluator will be given."""
        return newborn(self.model, self.new_defects, self.pipe, self.failure)


def corroding_segment(study: Study, key: Key, section: LifeSection) -> CorrodingSegment:
    """The study's physics, with the wall, pressure and growth rate that this life has instead."""
    assert section.new_defects is not None
    variables = study.document.tables.get("variables", {})
    if section.depth_rate and "depth_rate" not in variables:
        physics = build_physics(
            study.vary(study.name, variables={"depth_rate": section.depth_rate})
        )
        del physics.assumptions["depth_rate"]
    else:
        physics = build_physics(study)
    model, settings, warnings = physics.model, physics.settings, list(physics.warnings)
    if section.depth_rate:
        model = replace(model, variables={**model.variables, "depth_rate": section.depth_rate})
    if needs_nominal(model.variables["depth_rate"]):
        cause = "The listing's growth rates do not say how fast new defects grow"
        raise study.error(key, cause, "Give this life its own depth_rate.")
    if settings.method == "is" and "max_samples" not in study.inputs.reliability.model_fields_set:
        settings = replace(settings, max_samples=practical_samples(model))

    read = replace(model, split_burst=section.failure == "rupture")
    pipe = nominal_pipe(study, read, wall=section.wall, pressure=section.pressure)
    table = pd.DataFrame([pipe])
    of_new_defects = {name: one for name, one in model.variables.items() if name != "depth"}
    warnings += check_pipe(study, model, table, key)
    warnings += check_variables(study, replace(model, variables=of_new_defects), table)

    assumptions = {k: text for k, text in physics.assumptions.items() if k not in _NOT_OF_LIVES}
    assumptions["New defects"] = (
        "start without depth or age, and fail independently of each other, which overstates the "
        "risk; the variables depth and length do not apply to them"
    )
    sampled = f", at most {settings.max_samples:,} histories for an age, seed {settings.seed}"
    assumptions["Method for lives"] = _METHODS[settings.method] + sampled * (
        settings.method != "form"
    )
    arrivals = section.new_defects.arrivals
    return CorrodingSegment(
        model, arrivals, pipe, settings, section.failure, assumptions, tuple(warnings)
    )
