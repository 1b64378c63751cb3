"""Sizes and names that a slip would make are refused at once."""

from itertools import repeat

import numpy as np
import pytest
from structures import Liner

from problems import (
    BoundedProblem,
    InspectionModel,
    InspectionPolicy,
    InspectionProblem,
    PreventiveModel,
    RepairModel,
    RepairProblem,
    Segment,
    averaged_repairs,
    price_inspections,
    repair_nsga2,
    solve_bounded,
    solve_inspections,
    solve_preventive,
    solve_repairs,
    threshold_plans,
)
from reliability import Interval, NewDefects, Tool, Weibull

HUGE = 10**12
LIFE = Weibull(scale=70, shape=4)


def repairs(years=1, **terms):
    return RepairModel(np.full((2, years), 0.01), 0, **{"joint_cost": 1} | terms)


def inspections(horizon=20, **terms):
    costs = {"inspection_cost": 1, "repair_cost": 10, "failure_cost": 1000}
    return InspectionModel(Liner(), horizon, **costs, **{"histories": 100} | terms)


def renewals(count=3, horizon=100):
    return PreventiveModel([Segment("Pipe", LIFE, count=count)], horizon, threshold=0.9)


def bounded():
    return BoundedProblem(
        lambda cost: RepairProblem(repairs(joint_cost=cost)), {"cost": Interval(1, 2)}
    )


SLIPS = {
    "years in annual_leak must be .* to 200": lambda: repairs(201),
    "plans must be .* to 2,000": lambda: solve_repairs(repairs(), plans=HUGE),
    "generations must be .* to 100,000": lambda: solve_repairs(repairs(), generations=HUGE),
    "population must be .* to 5,000": lambda: repair_nsga2(HUGE),
    "count must be .* to 5,000": lambda: threshold_plans(repairs(), HUGE),
    "floor must lie between 0 and 1": lambda: solve_repairs(repairs(), floor=np.nan),
    "positions of joints": lambda: repairs(neighbours=[[0, 2]], shared_saving=0.1),
    "objective must be one of": lambda: repairs().measure("leak", [0, 0]),
    "rule must be .*least-total-cost": lambda: solve_repairs(repairs()).recommend("cheap"),
    "horizon must lie between 0 and 200": lambda: inspections(HUGE),
    "at most 5,000 steps": lambda: inspections(step=1e-9),
    "histories must be .* to 5,000,000": lambda: inspections(histories=HUGE),
    "at most 2,000 pairs": lambda: inspections(tools=[Tool()] * 2001),
    "from 0 to 100, not": lambda: solve_inspections(inspections(), (1, HUGE), spacing="equal"),
    "the 20 times that the step allows": lambda: InspectionProblem(inspections(step=1), (1, 21)),
    "max_samples must be": lambda: solve_inspections(inspections(), max_samples=HUGE),
    "count must be .* to 1,000": lambda: inspections().equal_times(HUGE),
    "number of times must be .* to 1,000": lambda: InspectionPolicy(range(1001)),
    "At most 20,000 policies": lambda: price_inspections(inspections(), repeat([1])),
    "5,000 different times": lambda: price_inspections(inspections(), np.linspace([0], 20, 5001)),
    "rule must be one of: cheapest, knee. It": lambda: price_inspections(
        inspections(), [[]], max_samples=1000
    ).recommend("least-total-cost"),
    "count of Pipe must be .* to 50,000": lambda: renewals(HUGE),
    "horizon must lie between 0 and 10000": lambda: renewals(horizon=HUGE),
    "policies must be .* to 2,000": lambda: solve_preventive(renewals(), policies=HUGE),
    "over 100,000,000 renewals": lambda: renewals(1000).every(1e-4, renewals=1000),
    "renews from 1 to 3": lambda: renewals().plan(0.9, renewals=0),
    "points must be": lambda: renewals().plan(0.9).curves(HUGE),
    "numbered from 1": lambda: solve_preventive(renewals()).actions(0),
    "over 1,000 inspections": lambda: averaged_repairs(
        None, NewDefects(0.1, 80), {}, interval=1e-9, horizon=100
    ),
    "option for RepairProblem must be .* It is 'spacing'": lambda: solve_bounded(
        bounded(), spacing="equal"
    ),
}


@pytest.mark.parametrize("message", SLIPS)
def test_a_slip_is_refused(message):
    with pytest.raises(ValueError, match=message):
        SLIPS[message]()


def test_a_long_line_renewed_whole_can_be_planned():
    # 10,000 alike fall to 0.9 when 10,000 (t / 70)^4 = -ln 0.9.
    interval = 70 * (-np.log(0.9) / 10_000) ** 0.25
    plan = renewals(10_000, horizon=10).plan(0.9, "cyclic", 10_000)
    assert plan.times == pytest.approx([interval, 2 * interval])
