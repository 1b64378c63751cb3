"""What every question does."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import ClassVar

from decide._sources import Evaluate, Source
from decide.results import Result
from decide.results._answer import Answer
from decide.results._robustness import Robustness
from decide.study import Study
from decide.study._document import Key


@dataclass(frozen=True)
class Work:
    """The means of a run: its workers, its cached evaluator, and its progress display."""

    jobs: int
    evaluate: Evaluate
    progress: Callable[[str, int, int], None]


class Question(ABC):
    """One table of a study. Making it checks the table, and computes no probability.

    ``problems`` loads pymoo, which is slow, so only :meth:`answer` imports it. Its ``study`` is
    the precise one at the middle of any imprecise inputs.
    """

    #: Whether it has no meaning without defects or their probabilities.
    needs_line: ClassVar[bool] = True

    assumptions: dict[str, str]
    warnings: tuple[str, ...]

    def __init__(self, study: Study, source: Source) -> None:
        self.study, self.source = study.middle, source

    @staticmethod
    def depends_on(study: Study, key: Key) -> bool:
        """Whether the input at a key bears on the answer."""
        return False

    @abstractmethod
    def answer(self, result: Result, work: Work) -> Result:
        """The result so far, with this answer added."""


def with_answer(result: Result, name: str, answer: Answer) -> Result:
    return replace(result, answers={**result.answers, name: answer})


def with_robustness(result: Result, robustness: Robustness) -> Result:
    return replace(result, robustness={**result.robustness, robustness.question: robustness})
