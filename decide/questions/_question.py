"""What every question does."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

from decide._sources import Evaluate, Source
from decide.results import Result
from decide.study import Study


@dataclass(frozen=True)
class Work:
    """The means of a run: its workers, its cached evaluator, and its progress display."""

    jobs: int
    evaluate: Evaluate
    progress: Callable[[str, int, int], None]


class Question(ABC):
    """One table of a study. Making it checks the table, and computes no probability.

    ``problems`` loads pymoo, which is slow, so only :meth:`answer` imports it.
    """

    #: Whether it has no meaning without defects or their probabilities.
    needs_line: ClassVar[bool] = True

    assumptions: dict[str, str]
    warnings: tuple[str, ...]

    def __init__(self, study: Study, source: Source) -> None:
        self.study, self.source = study, source

    @abstractmethod
    def answer(self, result: Result, work: Work) -> Result:
        """The result so far, with this answer added."""
