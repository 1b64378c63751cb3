"""What the four levels say of a defect."""

from dataclasses import asdict, dataclass
from typing import Literal

import pandas as pd

Verdict = Literal["acceptable", "unacceptable", "depends", "undecided", "not assessed"]


@dataclass(frozen=True)
class Level:
    """One level's answer.

    Attributes
    ----------
    value, limit
        A pressure in MPa, which must exceed the limit; or a cumulative probability, which must
        stay below it. At the imprecise level it is the upper bound, or None without any range.
    verdict
        ``depends`` if the defect passes in one part of the inputs' range and fails in another;
        ``undecided`` if the value cannot be trusted to lie on either side of the limit.
    status
        ``ok``, ``upper-bound``, ``unconverged``, ``out-of-range``, ``leaked`` or ``no-range``.
    standard_error
        Of a probability.
    lower, lower_standard_error
        The imprecise level's lower bound, and its standard error.
    """

    value: float | None
    limit: float
    verdict: Verdict
    status: str
    standard_error: float | None = None
    lower: float | None = None
    lower_standard_error: float | None = None


@dataclass(frozen=True)
class Levels:
    """A defect ``years`` ahead, when mean growth has made it ``depth`` and ``length`` in mm."""

    years: int
    depth: float
    length: float
    deterministic: Level
    partial_factors: Level
    probabilistic: Level
    imprecise: Level

    def to_frame(self) -> pd.DataFrame:
        """A row for each level, with the ``quantity`` that it holds against its limit."""
        probability = f"cumulative probability by year {self.years}"
        quantities = {
            "deterministic": "burst pressure, MPa",
            "partial_factors": "allowed pressure, MPa",
            "probabilistic": probability,
            "imprecise": probability,
        }
        rows = [
            {"level": name, "quantity": quantity, **asdict(getattr(self, name))}
            for name, quantity in quantities.items()
        ]
        numbers = ("value", "limit", "standard_error", "lower", "lower_standard_error")
        return pd.DataFrame(rows).astype(dict.fromkeys(numbers, float))
