"""The keys of a study file."""

from typing import Annotated, Any

from pydantic import Field, PlainValidator

from decide._units import Quantity
from decide.study._fields import (
    Name,
    Section,
    Wall,
    choice,
    number,
    plausible,
    read_choice,
    read_number,
    read_quantity,
    whole_number,
)
from decide.study._imprecise import ImpreciseSection
from decide.study._inspection_schema import InspectionSection
from decide.study._learn_schema import LearnSection, RunSection
from decide.study._pipe_schema import PipeSection
from decide.study._preventive_schema import PreventiveSection
from decide.study._repair_schema import RepairSection
from decide.study._variables import VariablesSection, read_variable
from reliability import BURST_MODELS, BurstModel, Settings, Variable
from reliability.models import GROWTH_MODELS, Growth

_MOST_SCENARIOS = 200


def _read_leak_depth(value: Any) -> float:
    share = read_quantity(value, "number", "share of wall").value
    return read_number(share, 0.05, 1, "It is a share of the wall, such as 0.8.")


def _read_burst(value: Any) -> BurstModel:
    return (
        value if isinstance(value, BurstModel) else BURST_MODELS[read_choice(value, BURST_MODELS)]
    )


def _read_growth(value: Any) -> str | Growth:
    return value if isinstance(value, Growth) else read_choice(value, GROWTH_MODELS)


def _read_term(value: Any) -> float | Variable:
    if isinstance(value, dict | Variable):
        return read_variable(value, "number", has_nominal=False)
    return read_number(value, 0, 1000)


class ListingSection(RunSection):
    repaired: Annotated[Any, choice("drop", "keep")] = "drop"
    cluster: Annotated[Any, choice("none", "6t", "3t")] = "none"


class DefectSection(Section):
    depth: Annotated[
        Quantity, PlainValidator(lambda v: read_quantity(v, "length", "share of wall"))
    ]
    length: Annotated[Quantity, plausible("length", "length")]
    joint: Name = "1"
    distance: Annotated[Quantity | None, plausible("length", "distance")] = None
    wall: Wall = None


class ModelSection(Section):
    burst: Annotated[BurstModel, PlainValidator(_read_burst)] = BURST_MODELS["modified-b31g"]
    leak_depth: Annotated[float, PlainValidator(_read_leak_depth)] = 0.8
    growth: Annotated[Any, PlainValidator(_read_growth)] = "linear"
    growth_exponent: Annotated[Any, PlainValidator(_read_term)] = None
    growth_age: Annotated[Any, PlainValidator(_read_term)] = None
    growth_pulse_rate: Annotated[float | None, number(0.001, 52)] = None
    pressure: Annotated[str, choice("constant", "ferry-borges", "square-wave")] = "constant"
    pressure_pulse_rate: Annotated[float, number(0.001, 366)] = 1.0
    split_burst: bool = False
    default_variables: bool = False


class CorrelationSection(Section):
    between: Annotated[list[str], Field(min_length=2, max_length=2)]
    rho: Annotated[float, number(-1, 1)]


class ReliabilitySection(Section):
    method: Annotated[Any, choice("is", "form", "mc")] = Settings.method
    horizon: Annotated[int, whole_number(1, 200)] = Settings.horizon
    target_cov: Annotated[float, number(1e-4, 1, "Write 5 % as 0.05.")] = Settings.target_cov
    floor: Annotated[float, number(1e-20, 0.1)] = Settings.floor
    seed: Annotated[int, whole_number(0, 2**53)] = Settings.seed
    max_samples: Annotated[int, whole_number(1000, 10**9)] = Settings.max_samples
    counting: Annotated[Any, choice("continuous", "yearly", "yearly-burst-first")] = "continuous"
    form_steps: Annotated[int, whole_number(1, 52)] = Settings.form_steps
    immediate: Annotated[float, number(1e-12, 1)] = Settings.immediate


class SweepSection(Section):
    key: str
    values: Annotated[list[Any], Field(min_length=1, max_length=_MOST_SCENARIOS)]


class StudyFile(Section):
    format: int
    title: str = ""
    currency: str = ""
    listing: ListingSection | None = None
    earlier: list[RunSection] = Field(default_factory=list)
    learn: LearnSection | None = None
    defect: list[DefectSection] = Field(default_factory=list)
    pipe: PipeSection = Field(default_factory=PipeSection)
    model: ModelSection = Field(default_factory=ModelSection)
    variables: VariablesSection | None = None
    correlation: list[CorrelationSection] = Field(default_factory=list)
    reliability: ReliabilitySection = Field(default_factory=ReliabilitySection)
    repair: RepairSection | None = None
    inspection: InspectionSection | None = None
    preventive: PreventiveSection | None = None
    imprecise: ImpreciseSection = Field(default_factory=ImpreciseSection)
    sweep: Annotated[list[SweepSection], Field(max_length=20)] = Field(default_factory=list)
    scenario: Annotated[list[dict[str, Any]], Field(max_length=_MOST_SCENARIOS)] = Field(
        default_factory=list
    )
