"""The keys of ``[preventive]``."""

from typing import Annotated, Any

from pydantic import Field, PlainValidator

from decide.study._fields import (
    DiscountRate,
    Fault,
    Money,
    Name,
    Pressure,
    Probability,
    Section,
    Wall,
    choice,
    number,
    read_choice,
    read_number,
    read_whole_number,
    searched,
    whole_number,
)
from decide.study._files import DecimalMark
from decide.study._new_defects import NewDefectsSection
from decide.study._variables import read_variable
from reliability import Variable
from reliability.lives import STEEPEST
from reliability.variables import FAMILIES

MOST_SEGMENTS = 10_000

Years = Annotated[float | None, number(0, 1e12, "It is in years.")]


def _read_threshold(value: Any) -> float:
    threshold = read_number(value, 0, 1, "Write 90 % as 0.9.")
    if not 1e-6 <= threshold <= 1 - 1e-9:
        cause = f"A threshold of {value} {'cannot be held' if threshold > 0.5 else 'asks nothing'}"
        raise Fault(cause, "Give a reliability from 0.000001 to 0.999999999, such as 0.9.")
    return threshold


def _read_orders(value: Any) -> tuple[str, ...]:
    names = value if isinstance(value, list) and value else [value]
    return tuple(dict.fromkeys(read_choice(name, ("worst", "cyclic")) for name in names))


def _read_renewals(value: Any) -> int:
    return read_whole_number(value, 1, MOST_SEGMENTS)


class LifeSection(Section):
    """The keys of all the forms of a life. ``read_life`` checks that they make up one."""

    dist: Annotated[str | None, choice(*FAMILIES, "exponential")] = None
    mean: Years = None
    sd: Years = None
    cov: Annotated[float | None, number(0, 10, "It is sd over mean: write 5 % as 0.05.")] = None
    scale: Years = None
    shape: Annotated[float | None, number()] = None
    low: Years = None
    high: Years = None
    shift: Years = None

    ages: list[Years] | None = None
    reliability: list[Probability] | None = None

    file: str | None = None
    sheet: Name | None = None
    decimal: DecimalMark = None

    hazard: Annotated[float | None, number(0, 10, "It is failures a segment-year.")] = None
    wear_out_age: Years = None
    wear_out_factor: Annotated[float | None, number(0, 10)] = None
    wear_out_exponent: Annotated[float | None, number(0, STEEPEST)] = None
    quantile: Annotated[float, number(0.001, 0.999, "Write 99 % as 0.99.")] = 0.99

    new_defects: NewDefectsSection | None = None
    failure: Annotated[str, choice("any", "burst", "rupture")] = "any"
    wall: Wall = None
    pressure: Pressure = None
    depth_rate: Annotated[
        Variable | None, PlainValidator(lambda value: read_variable(value, "rate", False))
    ] = None


class SegmentSection(Section):
    name: Name | None = None
    count: Annotated[int, whole_number(1, MOST_SEGMENTS)] = 1
    life: LifeSection
    cost: Money | None = None
    maintained: bool = True


class PreventiveSection(Section):
    threshold: Annotated[tuple[float, float], searched(_read_threshold)]
    order: Annotated[tuple[str, ...], PlainValidator(_read_orders)] = ("worst",)
    renewals: Annotated[tuple[int, int], searched(_read_renewals)] = (1, 1)
    action_cost: Money = 0.0
    segment_cost: Money = 0.0
    failure_cost: Money = 0.0
    discount_rate: DiscountRate = 0.0
    min_reliability: Probability = 0.0
    max_actions: Annotated[int | None, whole_number(0, 10**6)] = None
    fixed_interval: Annotated[float | None, number(0.02, 1000, "It is in years.")] = None
    policies: Annotated[int, whole_number(3, 2000)] = 50
    recommend: Annotated[Any, choice("cheapest", "knee", "least-total-cost", "most-reliable")] = (
        None
    )
    segment: list[SegmentSection] = Field(default_factory=list)
