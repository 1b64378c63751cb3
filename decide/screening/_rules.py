"""Repair criteria, kept as dated data."""

import math
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from decide.study._document import read_document
from decide.study._fields import Fault, Name, Section, number, validate, whole_number

_FOLDER = Path(__file__).with_name("rules")
#: The files of the rule sets that come with Decide.
RULE_SETS = {
    f"49 CFR {number}": _FOLDER / f"49-cfr-{number}.toml"
    for number in ("192.933", "192.714", "195.452")
}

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
    at: list[Literal["girth-weld", "crossing", "seam", "general"]] = Field(default_factory=list)
    stress_from: Share = 0.0
    stress_under: Share = math.inf
    #: With this, the time allowed is the ratio's excess over ``fpr_from`` divided by it, if that
    #: is under ``years``. It counts from the inspection, and the feature is not grown.
    fpr_per_year: Annotated[float | None, number(1e-6, 100)] = None
    fpr_from: Ratio = 1.1

    @model_validator(mode="after")
    def _every_key_bears(self) -> Self:
        """A clause that can never hold, or a key that is passed over, would drop digs unseen."""
        if not self.classes:
            raise Fault("The clause holds in no class", "List some, or leave it out.", "classes")
        if self.stress_from >= self.stress_under:
            raise Fault("No stress is in this range", "Put it above stress_from.", "stress_under")
        given = self.model_fields_set
        if not self.fpr_per_year:
            if "fpr_from" in given:
                raise Fault("It has no use alone", "Add fpr_per_year, or leave it out.", "fpr_from")
            return self
        if not self.years:
            remedy = "Give the longest time that it sets, like years = 10."
            raise Fault("With fpr_per_year, years must be above 0", remedy, "years")
        for key in ("depth_over", "fpr_under", "fpr_at_most", "erf_over"):
            if key in given:
                raise Fault("fpr_per_year takes its place", "Give each a clause of its own.", key)
        return self


class RuleSet(Section):
    """A rule's criteria, and the date of the text that they were read from."""

    format: int
    name: Name
    as_of: str
    reassess_within: Annotated[float, number(0, 200)] = math.inf
    clause: list[Clause]

    @model_validator(mode="after")
    def _has_a_clause(self) -> Self:
        if not self.clause:
            raise Fault("There is no clause", "Add a [[clause]] for each condition.", "clause")
        return self

    @staticmethod
    def read(path: Path) -> "RuleSet":
        return validate(RuleSet, read_document(path))
