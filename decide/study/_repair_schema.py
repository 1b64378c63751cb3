"""The keys of ``[repair]``."""

import math
from typing import Annotated, Any

from pydantic import Field, PlainValidator

from decide._units import Quantity, parse_quantity
from decide.study._fields import (
    DiscountRate,
    Distance,
    Money,
    Name,
    Probability,
    Section,
    Toughness,
    choice,
    quantity,
    read_number,
    whole_number,
    yearly,
)
from decide.study._files import TableSection

Year = Annotated[int, whole_number(0, 199)]
Objective = Annotated[
    str, choice("cost", "max_leak", "max_burst", "expected_failures", "failure_cost")
]


def _limit(value: Any) -> float:
    return read_number(value, 0, math.inf)


def _summed_probability(value: Any) -> float:
    return math.inf if value == math.inf else read_number(value, 0, 1000)


class SharedTerms(Section):
    """What can be set for the whole line, and again for a stretch or a joint."""

    leak_cost: Money | None = None
    burst_cost: Money | None = None
    max_leak: Probability = 1.0
    max_burst: Probability = 1.0
    barred: list[Year] = Field(default_factory=list)
    rules: str = "none"
    location_class: Annotated[int, whole_number(1, 4)] = 1
    uprated: bool = False
    seam_toughness: Toughness = None
    crack_history: bool = False


class LocalTerms(SharedTerms):
    """What can be set for a stretch or a joint."""

    cost: Money | None = None
    committed: Year | None = None
    deadline: Year | None = None
    crossing: bool = False
    seam: bool | None = None


class StretchSection(LocalTerms):
    start: Annotated[Distance, Field(alias="from")]
    end: Annotated[Distance, Field(alias="to")]


class JointSection(LocalTerms):
    name: Name


class RepairSection(SharedTerms):
    joint_cost: Money | None = None
    mobilisation_cost: Money = 0.0
    shared_saving: Money = 0.0
    shared_within: Annotated[Quantity, quantity("length", 0, 1e6)] = parse_quantity("12 m")
    discount_rate: DiscountRate = 0.0
    budget: Annotated[Any, yearly(_limit)] = math.inf
    budget_basis: Annotated[Any, choice("present", "nominal")] = "present"
    max_digs: Annotated[Any, yearly(_limit)] = math.inf
    max_leak_per_km: Annotated[float, PlainValidator(_summed_probability)] = math.inf
    max_burst_per_km: Annotated[float, PlainValidator(_summed_probability)] = math.inf
    immediate: Annotated[str, choice("repair", "flag")] = "repair"
    probabilities: TableSection | None = None
    joints: TableSection | None = None
    stretch: list[StretchSection] = Field(default_factory=list)
    joint: list[JointSection] = Field(default_factory=list)
    objectives: Annotated[list[Objective], Field(min_length=1)] = Field(
        default_factory=lambda: ["cost", "max_leak", "max_burst"]
    )
    plans: Annotated[int, whole_number(1, 2000)] = 100
    solver: Annotated[Any, choice("exact", "nsga2")] = "exact"
    generations: Annotated[int, whole_number(1, 100_000)] = 300
    recommend: Annotated[Any, choice("cheapest", "knee", "least-total-cost")] = None
    recheck: bool = True
