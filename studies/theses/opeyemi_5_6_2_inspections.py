"""Opeyemi 5.6.2: how often to inspect a crude oil line.

As in the source, inspection i of N falls at 25 i / N years, and a failure is discounted from the
end of its interval (eq. 5.12). The source does not say how imprecise its means were in this
example, so they are precise here. Its optimum is 3 for all but the lower bound of modified B31G.
"""

from collections.abc import Iterator

import pandas as pd
from comparison import Row, show
from opeyemi import COSTS, CRUDE_TOOL, MISSION, MODELS, crude_line

from problems import InspectionModel, solve_inspections
from reliability import RepairCriterion


def by_count(burst: str, repair_factor: float | None) -> pd.DataFrame:
    """The policies of 1 to 10 inspections, cheapest first."""
    model = InspectionModel(
        crude_line(MODELS[burst]),
        MISSION,
        tools=[CRUDE_TOOL],
        criteria=[RepairCriterion(factor=repair_factor)],
        discount_failure="interval-end",
        histories=5000,
        **COSTS,
    )
    front = solve_inspections(model, (1, 10), spacing="equal-to-end", max_samples=100_000, jobs=1)
    return front.to_frame().set_index("inspections")


def rows() -> Iterator[Row]:
    stated = {burst: by_count(burst, 1.5) for burst in MODELS}
    yield Row(
        "Cheapest of 1 to 10 inspections, repairing below a safety factor of 1.5: "
        "B31G, modified B31G, DNV, Shell-92",
        "3, 3, 3, 3",
        [table.index[0] for table in stated.values()],
        "The stated rule does not give the published optimum, and the most inspections tried are "
        "cheapest. In 8 years many defects pass from above the repair threshold to failure.",
    )
    three = stated["dnv"].loc[3]
    yield Row(
        "Probability of failure in 25 years with 3 inspections and that rule, DNV",
        None,
        three["failure_probability"],
        error=three["failure_probability_se"],
    )
    yield Row(
        "Cheapest number if every defect found is repaired, for the same models",
        "3, 3, 3, 3",
        [by_count(burst, None).index[0] for burst in MODELS],
        "This is not the stated rule but a guess at what was run. It comes closer.",
    )


if __name__ == "__main__":
    show(rows())
