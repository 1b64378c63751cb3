"""A published value beside ours, as a row of the table that ``make reproduce`` writes."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd

_NUMBER = re.compile(r"-?\d+(?:\.\d+)?(?:e-?\d+)?")
_BETWEEN = re.compile(r"(, |; | to )")


def published_table(name: str) -> pd.DataFrame:
    """A table of a thesis, with its misprints. The name credits the author and the year."""
    return pd.read_csv(Path(__file__).parent / "published" / f"{name}.csv")


@dataclass(frozen=True)
class Row:
    """One quantity of a worked example.

    Parameters
    ----------
    published
        As printed: words, or numbers parted by ``", "``, ``"; "`` or ``" to "``. None where the
        source only plots it.
    ours
        Words, or as many numbers as are printed. None where it cannot be reproduced.
    cause
        Why the two differ, or why there is no value of ours. It is needed unless they agree.
    error
        The standard error of our numbers, if they were sampled.
    """

    quantity: str
    published: str | None
    ours: float | Sequence[float] | str | None
    cause: str = ""
    error: float | Sequence[float] = 0.0

    def __post_init__(self) -> None:
        if not (self.ours is None or isinstance(self.ours, str) or np.isfinite(self.ours).all()):
            raise ValueError(f"{self.quantity}: {self.ours} is not a number.")
        if not self.cause and (self.ours is None or (self.published and not self.agrees)):
            raise ValueError(
                f"{self.quantity}: {self.published} is published, and ours is {self.ours}. "
                "Give the cause."
            )

    @property
    def agrees(self) -> bool:
        """Whether ours rounds to the printed digits, give or take three standard errors."""
        if self.ours is None or isinstance(self.ours, str):
            return self.ours is not None and self.ours == self.published
        printed = self._printed()
        if len(printed) != np.size(self.ours):
            return False
        rounding = np.array([0.5 * 10.0 ** int(one.as_tuple().exponent) for one in printed])
        slack = rounding * (1 + 1e-9) + 3 * np.asarray(self.error)
        return bool((np.abs(np.array(printed, float) - self.ours) <= slack).all())

    def cells(self) -> tuple[str, str, str, str]:
        """The quantity, the published value, ours, and the cause."""
        return self.quantity, self.published or "plotted only", self._ours(), self.cause

    def _printed(self) -> list[Decimal]:
        parts = _BETWEEN.split(self.published or "")[::2]
        return [Decimal(part) for part in parts] if all(map(_NUMBER.fullmatch, parts)) else []

    def _ours(self) -> str:
        if self.ours is None or isinstance(self.ours, str):
            return self.ours or "**not reproduced**"
        numbers, printed = np.atleast_1d(self.ours), self._printed()
        alike = len(printed) == len(numbers)
        digits = [len(one.as_tuple().digits) for one in printed] if alike else [3] * len(numbers)
        errors = np.broadcast_to(self.error, numbers.shape)
        texts = map(_written, numbers, digits, errors)
        joins = _BETWEEN.findall(self.published or "") if alike else [", "] * (len(numbers) - 1)
        return "".join(text + join for text, join in zip(texts, [*joins, ""], strict=True))


def _written(number: float, digits: int, error: float) -> str:
    def short(value: float, places: int) -> str:
        if 0 < abs(number) < 0.01 or abs(number) >= 1e6:
            return re.sub(r"e\+?(-?)0*", r"e\1", f"{value:.{places - 1}e}")
        return np.format_float_positional(value, places, fractional=False, trim="-")

    return short(number, max(digits, 3)) + (f" ± {short(error, 1)}" if error else "")


def show(rows: Iterable[Row]) -> None:
    """Print a study's rows as they come."""
    for row in rows:
        quantity, published, ours, cause = row.cells()
        print(f"{quantity}\n    published: {published}\n    ours:      {ours}")
        if cause:
            print(f"    {cause}")
