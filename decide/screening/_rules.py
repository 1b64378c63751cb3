"""Repair criteria, kept as dated data."""

import math
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from decide.study._document import read_document
from decide.study._fields import (
    Fault,
    Name,
    Section,
    Toughness,
    choice,
    number,
    validate,
    whole_number,
)
from reliability.models import BURST_MODELS

_FOLDER = Path(__file__).with_name("rules")
#: The files of the rule sets that come with Decide.
RULE_SETS = {
    f"49 CFR {number}": _FOLDER / f"49-cfr-{number}.toml"
    for number in ("192.933", "192.714", "195.452")
}

#: The kinds of anomaly that a clause can name.
METAL_LOSS = ("corrosion", "mill", "weld", "gouge", "other")
#: The method of fracture mechanics that a clause can name.
FRACTURE = "battelle"
_RATIOS = ("fpr_under", "fpr_at_most", "erf_over")

Kinds = Annotated[list[Annotated[str, choice(*METAL_LOSS)]], Field(min_length=1)]
Method = Annotated[str | None, choice(*BURST_MODELS, FRACTURE)]
Place = Literal["girth-weld", "crossing", "seam", "any-seam", "general", "circumferential"]
Ratio = Annotated[float, number(0, 100)]
Share = Annotated[float, number(0, 1, "Write 50 % as 0.5.")]


class Clause(Section):
    """A condition, and the years allowed once it is met. Every key that is given must hold."""

    name: Name
    years: Annotated[float, number(0, 200)] = 0.0
    depth_over: Share = -math.inf
    fpr_under: Ratio = math.inf
    fpr_at_most: Ratio = math.inf
    erf_over: Ratio = -math.inf
    classes: list[Annotated[int, whole_number(1, 4)]] = Field(default_factory=lambda: [1, 2, 3, 4])
    at: list[Place] = Field(default_factory=list)
    uprated: bool | None = None
    kinds: Kinds | None = None
    failure_pressure: Method = None
    stress_from: Share = 0.0
    stress_under: Share = math.inf
    #: With this, the time allowed is the ratio's excess over ``fpr_from`` divided by it, if that
    #: is under ``years``. It counts from the inspection, and the feature is not grown.
    fpr_per_year: Annotated[float | None, number(1e-6, 100)] = None
    fpr_from: Ratio = 1.1

    @property
    def uses_pressure(self) -> bool:
        return bool(self.model_fields_set & {*_RATIOS, "fpr_per_year"})

    @model_validator(mode="after")
    def _every_key_bears(self) -> Self:
        """A clause that can never hold, or a key that is passed over, would drop digs unseen."""
        if not self.classes:
            raise Fault("The clause holds in no class", "List some, or leave it out.", "classes")
        if self.stress_from >= self.stress_under:
            raise Fault("No stress is in this range", "Put it above stress_from.", "stress_under")
        if self.failure_pressure and not self.uses_pressure:
            remedy = "Add a bound such as fpr_under, or leave it out."
            raise Fault("The clause bounds no ratio", remedy, "failure_pressure")
        given = self.model_fields_set
        if not self.fpr_per_year:
            if "fpr_from" in given:
                raise Fault("It has no use alone", "Add fpr_per_year, or leave it out.", "fpr_from")
            return self
        if not self.years:
            remedy = "Give the longest time that it sets, like years = 10."
            raise Fault("With fpr_per_year, years must be above 0", remedy, "years")
        for key in ("depth_over", *_RATIOS):
            if key in given:
                raise Fault("fpr_per_year takes its place", "Give each a clause of its own.", key)
        return self


class RuleSet(Section):
    """A rule's criteria, and the date of the text that they were read from."""

    format: int
    name: Name
    as_of: str
    reassess_within: Annotated[float, number(0, 200)] = math.inf
    #: These two serve each clause that has none of its own.
    kinds: Kinds | None = None
    failure_pressure: Method = None
    #: For joints whose toughness the study does not give.
    seam_toughness: Toughness = None
    seam_toughness_with_crack_history: Toughness = None
    clause: list[Clause]

    @property
    def methods(self) -> list[str | None]:
        """Those of its clauses' failure pressures. None stands for the study's burst model."""
        used = (one for one in self.clause if one.uses_pressure)
        return list(dict.fromkeys(one.failure_pressure or self.failure_pressure for one in used))

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if not self.clause:
            raise Fault("There is no clause", "Add a [[clause]] for each condition.", "clause")
        if FRACTURE in self.methods and self.seam_toughness is None:
            remedy = 'Give the one for pipe without records, like seam_toughness = "4 ft-lb".'
            raise Fault(f"The {FRACTURE} method needs a toughness", remedy, "seam_toughness")
        return self

    @staticmethod
    def read(path: Path) -> "RuleSet":
        return validate(RuleSet, read_document(path))
