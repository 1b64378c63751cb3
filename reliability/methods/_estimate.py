"""The answer of every method."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import pandas as pd
from scipy import special

Status = Literal["ok", "approximate", "unconverged", "upper-bound", "undefined"]


@dataclass(frozen=True)
class DesignPoint:
    """A locally most likely point of failure, from a search that converged.

    Attributes
    ----------
    index
        Its distance from the origin of normal space; negative where the origin fails.
    values, importance
        The value and the importance factor of each random variable. The factors sum to 1.
    normal
        The unit normal towards failure, in independent normal space. The product of two is the
        correlation of their margins.
    member
        The position in its system of the limit state that it belongs to.
    """

    index: float
    values: Mapping[str, float]
    importance: Mapping[str, float]
    normal: tuple[float, ...] = field(repr=False)
    member: int = 0


@dataclass(frozen=True)
class Estimate:
    """A failure probability, with how far it can be trusted.

    Attributes
    ----------
    probability
        The estimate, or a 95 % upper bound if the status says so. NaN if FORM did not converge.
    standard_error
        The sampling error. None for FORM, whose error is unknown.
    method
        The method that gave the number.
    status
        ``"ok"``; ``"approximate"`` (FORM converged); ``"unconverged"``;
        ``"upper-bound"`` (no failure seen); or ``"undefined"`` (NaN from g bears on the answer).
    message
        The checks made, or what went wrong.
    calls
        The points at which g was evaluated.
    undefined_probability
        The part of the probability where g is NaN, which counts as failure.
    design_points
        Those found, nearest first; FORM orders a system's by member.
    """

    probability: float
    standard_error: float | None
    method: str
    status: Status
    message: str = ""
    calls: int = 0
    undefined_probability: float = field(default=0.0, repr=False)
    design_points: tuple[DesignPoint, ...] = field(default=(), repr=False)

    @property
    def converged(self) -> bool:
        """Whether the method reached its target and passed its checks."""
        return self.status in ("ok", "approximate")

    @property
    def index(self) -> float:
        """The generalised reliability index, ``-Phi^-1(probability)``."""
        return -float(special.ndtri(self.probability))

    @property
    def importance(self) -> dict[str, float]:
        """The design points' importance factors, weighted by their first-order probabilities."""
        points = self.design_points
        if not points:
            return {}
        shares = special.softmax([special.log_ndtr(-point.index) for point in points])
        factors = pd.DataFrame([point.importance for point in points])
        return {str(name): float(shares @ factors[name].to_numpy()) for name in factors}

    def to_frame(self) -> pd.DataFrame:
        """The answer as a table of one row."""
        names = "probability standard_error index converged status method calls message"
        return pd.DataFrame([{name: getattr(self, name) for name in names.split()}])

    def design_point_frame(self) -> pd.DataFrame:
        """A row for each design point and random variable."""
        rows = [
            (number, point.member, point.index, name, value, point.importance[name])
            for number, point in enumerate(self.design_points)
            for name, value in point.values.items()
        ]
        columns = ["point", "member", "index", "variable", "value", "importance"]
        return pd.DataFrame(rows, columns=columns)
