"""What the answers that choose a policy have in common."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import pandas as pd

if TYPE_CHECKING:
    from problems._advice import Advice


@dataclass(frozen=True, eq=False)
class Answer(ABC):
    """Priced policies, numbered from 1, and the one to follow.

    Attributes
    ----------
    policies
        A row for each ``policy``, with its present ``cost``, as in its result file.
    recommended
        The number of a policy. If none is feasible it is the nearest miss, or 0.
    cause
        Why no policy is feasible, and what would help; otherwise empty.
    advice
        The recommended policy beside doing nothing; None if no policy is feasible.
    """

    policies: pd.DataFrame = field(repr=False)
    recommended: int
    currency: str = field(repr=False)
    cause: str
    warnings: tuple[str, ...] = field(repr=False)
    advice: "Advice | None" = field(default=None, kw_only=True, repr=False)

    @property
    def best(self) -> "pd.Series[Any]":
        """The recommended policy's row."""
        if not self.recommended:
            raise ValueError(self.cause)
        return self.policies.iloc[self.recommended - 1]

    @property
    def _beside_nothing(self) -> str:
        """For the ``detail``. Where doing nothing is better, a warning gives the figures."""
        return self.advice.comparison if self.advice and not self.advice.nothing_is_better else ""

    @property
    @abstractmethod
    def tables(self) -> dict[str, pd.DataFrame]:
        """By the name of each CSV file."""

    @property
    @abstractmethod
    def headline(self) -> str:
        """The advice of a feasible answer in one line, without a full stop."""

    @property
    @abstractmethod
    def detail(self) -> str:
        """A few sentences on what that costs, the risk that it leaves, and why it was chosen."""

    @property
    @abstractmethod
    def outcome(self) -> dict[str, Any]:
        """The figures of a feasible answer, for ``scenarios.csv`` and ``run.json``."""
