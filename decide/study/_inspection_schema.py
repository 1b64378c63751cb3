"""The keys of ``[inspection]``."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Annotated, Any

import numpy as np
from pydantic import Field, PlainValidator

from decide.study._fields import (
    DiscountRate,
    Fault,
    Money,
    Name,
    Section,
    choice,
    number,
    read_number,
    read_quantity,
    read_range,
    read_whole_number,
    searched,
    whole_number,
)
from decide.study._new_defects import NewDefectsSection
from decide.study._sizing import ToolSizing
from decide.study._variables import read_size
from reliability import WallShare

ANY = "any"
_MOST_INSPECTIONS, _MOST_POLICIES, _MOST_CHOICES = 100, 1000, 12
#: A range of criteria is searched at so many values.
_STEPS_OF_A_RANGE = 6

Limit = Annotated[float, number(1e-12, 1, "It is a probability: write 1 in 1,000 as 1e-3.")]


def _read_times(given: Any) -> tuple[tuple[float, ...], ...]:
    if not isinstance(given, list) or len(given) > _MOST_POLICIES:
        remedy = f"Write up to {_MOST_POLICIES} lists of years, like [[5, 10], [4, 8, 12]]."
        raise Fault("These are no lists of times", remedy)
    policies = given if given and all(isinstance(one, list) for one in given) else [given]
    read = tuple(tuple(read_number(time, 0, 200) for time in times) for times in policies)
    for place, times in enumerate(read):
        if len(times) > _MOST_INSPECTIONS or any(one >= two for one, two in pairwise(times)):
            remedy = f"List up to {_MOST_INSPECTIONS} years in order, each once."
            raise Fault("The times do not rise, or are too many", remedy, place)
    return read


def _read_detection(value: Any) -> float:
    rate = read_quantity(value, "per length").value
    if not 1e-3 <= rate <= 1e4:
        raise Fault(f"{value!r} is not plausible", "It must come to between 0.001 and 10,000 /mm.")
    return rate


def _read_factor(value: Any) -> float | str:
    if isinstance(value, str) and value.strip().lower() == ANY:
        return ANY
    if isinstance(value, str):
        raise Fault(f"{value!r} is not a safety factor", 'Write a number such as 1.25, or "any".')
    return read_number(value, 1, 10, "It is burst pressure over operating pressure.")


def _read_depth(value: Any) -> float | WallShare:
    depth = read_size(value)
    if isinstance(depth, WallShare) and depth.share > 1:
        raise Fault(f"{value!r} is deeper than the wall", "Give at most 100 %wall.")
    return depth


def _choices(read: Callable[[Any], Any]) -> PlainValidator:
    """One value, a list to choose from, or a range."""

    def read_choices(given: Any) -> tuple[Any, ...]:
        if isinstance(given, dict):
            kinds = {type(read(end)) for end in given.values()}
            if kinds not in ({float}, {WallShare}):
                raise Fault("This is no range", "Give 'from' and 'to' in the same kind of unit.")
            ends = read_range(given, lambda end: getattr(read(end), "share", read(end)))
            steps = np.unique(np.linspace(*ends, _STEPS_OF_A_RANGE).round(6)).tolist()
            return tuple(map(kinds.pop(), steps))
        values = given if isinstance(given, list) else [given]
        if not 1 <= len(values) <= _MOST_CHOICES:
            raise Fault("The list is empty or too long", f"Give 1 to {_MOST_CHOICES} values.")
        return tuple(dict.fromkeys(map(read, values)))

    return PlainValidator(read_choices)


def _read_plan(value: Any) -> int | str:
    if value in ("recommended", "none"):
        return str(value)
    if isinstance(value, str):
        raise Fault(f"{value!r} is not a plan", 'Give its number, "recommended" or "none".')
    return read_whole_number(value, 1, 2000)


class ToolTerms(Section):
    """What can be set for every tool, and again for one."""

    detection: Annotated[float, PlainValidator(_read_detection)] = math.inf
    detection_threshold: Annotated[Any, PlainValidator(_read_depth)] = 0.0
    best_detection: Annotated[float, number(0.01, 1, "It is a probability.")] = 1.0
    sizing: ToolSizing = None
    length_sizing: ToolSizing = None
    inspection_cost: Money | None = None


class ToolSection(ToolTerms):
    name: Name


class InspectionSection(ToolTerms):
    count: Annotated[
        tuple[int, int], searched(lambda value: read_whole_number(value, 0, _MOST_INSPECTIONS))
    ] = (1, 10)
    times: Annotated[Any, PlainValidator(_read_times)] = None
    spacing: Annotated[Any, choice("free", "equal", "equal-to-end")] = "free"
    horizon: Annotated[int | None, whole_number(1, 200)] = None
    step: Annotated[float | None, number(0.01, 50)] = None
    tool: Annotated[list[ToolSection], Field(max_length=_MOST_CHOICES)] = Field(
        default_factory=list
    )
    repair_factor: Annotated[tuple[Any, ...], _choices(_read_factor)] = (None,)
    repair_depth: Annotated[tuple[Any, ...], _choices(_read_depth)] = (None,)
    repair: Annotated[str, choice("joint", "defect")] = "joint"
    new_defects: NewDefectsSection | None = None
    joints: Annotated[int | None, whole_number(1, 10**7)] = None
    plan: Annotated[Any, PlainValidator(_read_plan)] = "recommended"
    repair_cost: Money | None = None
    failure_cost: Money | None = None
    leak_cost: Money | None = None
    burst_cost: Money | None = None
    discount_rate: DiscountRate = 0.0
    discount_failure: Annotated[Any, choice("failure-time", "interval-end")] = "failure-time"
    max_annual: Limit = 1.0
    max_leak: Limit = 1.0
    max_burst: Limit = 1.0
    max_failure_probability: Limit = 1.0
    longest_interval: Annotated[float, number(0.01, math.inf)] = math.inf
    histories: Annotated[int | None, whole_number(1000, 5_000_000)] = None
    recommend: Annotated[Any, choice("cheapest", "knee")] = "cheapest"
