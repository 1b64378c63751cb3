"""The keys of a run, and of ``[learn]``."""

import datetime
from typing import Annotated, Any

from pydantic import Field, PlainValidator

from decide._units import Quantity
from decide.study._fields import (
    Fault,
    Name,
    Section,
    choice,
    plausible,
    read_number,
    read_quantity,
    whole_number,
)
from decide.study._files import TableSection
from decide.study._sizing import ToolSizing


def _read_date(value: Any) -> datetime.date:
    try:
        return datetime.date.fromisoformat(
            f"{value}-01-01" if type(value) is int else str(value)[:10]
        )
    except ValueError:
        raise Fault(f"{value!r} is not a date", "Write it like 2022-02-23.") from None


def _read_threshold(value: Any) -> float:
    share = read_quantity(value, "share of wall").value
    return 100 * read_number(share, 0, 0.5, "It is the least depth reported, such as 10 %wall.")


Date = Annotated[datetime.date | None, PlainValidator(_read_date)]


class VocabularySection(Section):
    file: str


class RunSection(TableSection):
    """An inspection's listing, and how to read it."""

    date: Date = None
    columns: dict[str, Any] = Field(default_factory=dict)
    rows: dict[str, list[Name]] = Field(default_factory=dict)
    welds: dict[str, list[Name]] = Field(default_factory=dict)
    changes: dict[str, list[Name]] = Field(default_factory=dict)
    select: dict[str, list[Name]] = Field(default_factory=dict)
    joint_length: Annotated[Quantity | None, plausible("length", "joint_length")] = None
    vocabulary: VocabularySection | None = None
    name: Name | None = None
    sizing: ToolSizing = None
    threshold: Annotated[float | None, PlainValidator(_read_threshold)] = None


class LearnSection(Section):
    growth: Annotated[Any, choice("linear", "power-law", "gamma")] = "linear"
    digs: TableSection | None = None
    installed: Date = None
    max_sweeps: Annotated[int, whole_number(200, 1_000_000)] = 8000
