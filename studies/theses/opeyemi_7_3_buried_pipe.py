"""Opeyemi 7.3: a buried pipe under combined loads.

It bursts at a defect, or yields as its whole wall thins. The source does not say how the two
combine or what a repair does to the thinning, so inspections are planned for the defect alone.
"""

from collections.abc import Iterator

from comparison import Row, show
from opeyemi import (
    BURIED,
    BURIED_LIFE,
    BURIED_PRESSURE,
    BURIED_TOOL,
    COSTS,
    MISSION,
    TO_BURST,
    TO_YIELD,
)

from problems import InspectionModel, price_inspections, solve_inspections
from reliability import BuriedPipe, RepairCriterion

PUBLISHED = "between 8 and 10"
SAMPLING = {"max_samples": 100_000, "jobs": 1}


def bursting(horizon: int, repair_factor: float, discount_failure: str) -> InspectionModel:
    return InspectionModel(
        BuriedPipe(BURIED | TO_BURST, BURIED_PRESSURE, failures=("burst",)),
        horizon,
        tools=[BURIED_TOOL],
        criteria=[RepairCriterion(factor=repair_factor)],
        discount_failure=discount_failure,
        step=0.25,
        histories=4000,
        **COSTS,
    )


def best_years(discount_failure: str) -> list[float]:
    models = (bursting(BURIED_LIFE, factor, discount_failure) for factor in (1.25, 1.5))
    fronts = (solve_inspections(model, (1, 1), **SAMPLING) for model in models)
    return [float(front.to_frame()["times"][0]) for front in fronts]


def rows() -> Iterator[Row]:
    yield Row(
        "Best year for one inspection, repairing below a safety factor of 1.25, and of 1.5",
        PUBLISHED,
        best_years("interval-end"),
        "The source reads its years from a plot of pressure, not from the least cost. Its cost "
        "discounts later failures from the end of the life, which favours an early inspection.",
    )
    yield Row(
        "The same, with each failure discounted from its own time",
        PUBLISHED,
        best_years("failure-time"),
        "Both lie within the published range.",
    )
    model = bursting(MISSION, 1.25, "interval-end")
    policies = [[MISSION * n / count for n in range(1, count + 1)] for count in (5, 20)]
    costs = price_inspections(model, policies, **SAMPLING).to_frame().set_index("inspections")
    yield Row("Dearer of 5 and 20 inspections in 25 years", "5", costs["cost"].idxmax())
    pipe = BuriedPipe(BURIED | TO_YIELD, BURIED_PRESSURE, failures=("yield",), soil_bends="axial")
    thinning = InspectionModel(pipe, BURIED_LIFE, histories=4000, **COSTS)
    unaided = price_inspections(thinning, [[]], **SAMPLING).to_frame().iloc[0]
    yield Row(
        "Probability of yield in 50 years",
        "not given",
        unaided["failure_probability"],
        "The bending coefficient is missing, and 0.235 stands in. The thermal expansion is that "
        "of steel, a tenth of the printed value.",
        error=unaided["failure_probability_se"],
    )


if __name__ == "__main__":
    show(rows())
