"""Against values recomputed from the inputs of Opeyemi (2016)."""

import math

import numpy as np
import pytest
from opeyemi import (
    BURIED,
    BURIED_LIFE,
    BURIED_PRESSURE,
    BURIED_TOOL,
    COSTS,
    CRUDE_TOOL,
    CYCLES_A_YEAR,
    FATIGUE_COSTS,
    FATIGUE_LIFE,
    FATIGUE_TOOL,
    MISSION,
    MODELS,
    TO_BURST,
    TO_YIELD,
    crude_line,
    stiffener,
)

from problems import InspectionModel, price_inspections, solve_inspections
from reliability import BuriedPipe, Normal, RepairCriterion, Tool


def chapter_5(factor, tool=CRUDE_TOOL, line=None, **terms):
    terms = {"discount_failure": "interval-end", "histories": 10_000} | COSTS | terms
    tools, criteria = [tool], [RepairCriterion(factor=factor)]
    return InspectionModel(line or crude_line(), MISSION, tools=tools, criteria=criteria, **terms)


def priced(model, *policies):
    return price_inspections(model, policies, max_samples=1000).to_frame()


def agrees(row, name, expected, error):
    return abs(row[name] - expected) <= 4 * math.hypot(row[f"{name}_se"], error)


@pytest.mark.parametrize(
    ("count", "factor", "probability", "parts", "cost"),
    [
        (2, 1.5, (0.4078, 8e-4), (0.01527, 0.0958), (7.698, 0.015)),
        (3, 1.5, (0.8465, 6e-4), (0.01587, 0.0260), (16.861, 0.011)),
        (10, 1.5, (0.1109, 5e-4), (0.09656, 0.1416), (2.776, 0.011)),
        (10, 1.25, (0.5428, 8e-4), (0.07414, 0.0701), (12.122, 0.017)),
        (2, None, (0.1203, 5e-4), (0.01757, 0.1424), (3.087, 0.012)),
        (4, None, (2.3e-5, 0.8e-5), (0.04060, 0.1904), (0.2317, 2e-4)),
    ],
)
def test_v5_plans(count, factor, probability, parts, cost):
    model = chapter_5(factor)
    row = priced(model, model.equal_times(count)).iloc[0]
    assert agrees(row, "failure_probability", *probability)
    assert agrees(row, "cost", *cost)
    # Four errors of the probability, times the most that each part can cost.
    spread = 4 * math.hypot(row["failure_probability_se"], probability[1])
    assert row["inspection_cost"] == pytest.approx(parts[0], abs=0.018 * count * spread + 5e-6)
    assert row["repair_cost"] == pytest.approx(parts[1], abs=0.243 * spread + 5e-5)
    assert row["expected_repairs"] == pytest.approx(1 - row["failure_probability"], abs=1e-6)


def test_v6_no_inspection():
    assert priced(chapter_5(1.5), [])["cost"][0] == pytest.approx(10.793, abs=5e-4)
    row = priced(chapter_5(1.5, discount_failure="failure-time"), []).iloc[0]
    assert agrees(row, "cost", 22.618, 0.002)


def test_v7_poor_detection():
    row = priced(chapter_5(None, tool=Tool(detection=0.1)), [5, 10, 15, 20]).iloc[0]
    assert agrees(row, "failure_probability", 0.4369, 2e-4)
    assert agrees(row, "cost", 9.329, 0.006)


@pytest.mark.long
@pytest.mark.parametrize(
    ("printed", "factor", "costs", "best"),
    [
        (False, 1.5, "19.21 7.72 16.85 12.95 8.12 9.27 7.11 4.98 3.81 2.77", 10),
        (True, 1.5, "8.10 9.15 6.63 3.32 2.52 1.36 0.95 0.66 0.53 0.43", 10),
        (False, None, "19.21 3.10 0.244 0.2314 0.2493 0.2655 0.2803 0.2943 0.3076 0.3203", 4),
        (True, None, "7.86 0.232 0.2113 0.2316 0.2494 0.2656 0.2803 0.2943 0.3076 0.3203", 3),
    ],
)
def test_v8_cost_by_count(printed, factor, costs, best):
    model = chapter_5(factor, line=crude_line(MODELS["b31g"]) if printed else None)
    table = solve_inspections(model, (1, 10), spacing="equal", max_samples=1000).to_frame()
    assert table["inspections"][0] == best
    rows = table.sort_values("inspections").to_dict("records")
    for row, cost in zip(rows, map(float, costs.split()), strict=True):
        assert agrees(row, "cost", cost, 0.0025 if cost < 0.4 else 0.025)


def test_the_sources_spacing_wastes_its_last_inspection():
    model = chapter_5(None)
    ours = solve_inspections(model, (4, 4), max_samples=1000, spacing="equal").to_frame()
    theirs = solve_inspections(model, (5, 5), max_samples=1000, spacing="equal-to-end").to_frame()
    assert theirs["times"][0] == "5 10 15 20 25"
    assert theirs["cost"][0] - ours["cost"][0] == pytest.approx(0.018 / 1.05**25, rel=1e-3)


@pytest.mark.long
@pytest.mark.parametrize(
    ("soil_bends", "stresses", "by_25", "by_50"),
    [
        ("axial", (153.843, 104.747, 136.107), (0.01557, 9e-5), (0.1248, 2e-4)),
        ("hoop", (176.603, 129.021, 158.270), (0.01843, 1e-4), (0.1340, 2e-4)),
    ],
)
def test_v10_buried_pipe_yields(soil_bends, stresses, by_25, by_50):
    pipe = BuriedPipe(
        BURIED | TO_YIELD, BURIED_PRESSURE, failures=("yield",), soil_bends=soil_bends
    )
    means = {name: np.array([getattr(v, "mean", v)]) for name, v in pipe.variables.items()}
    assert np.ravel(pipe.stresses(np.zeros(1), means)) == pytest.approx(stresses[:2], abs=5e-4)
    assert pipe.margin(np.zeros(1), means)[0, 0] == pytest.approx(358 - stresses[2], abs=5e-4)
    for horizon, expected in ((25, by_25), (50, by_50)):
        model = InspectionModel(pipe, horizon, histories=4000, **COSTS)
        # A tool does not see the thinning, so inspecting changes nothing.
        assert agrees(priced(model, [10, 20]).iloc[0], "failure_probability", *expected)


def test_v10_with_the_expansion_as_printed():
    printed = {"expansion": Normal(11.7e-5, cov=0.01)}
    pipe = BuriedPipe(
        BURIED | TO_YIELD | printed, BURIED_PRESSURE, failures=("yield",), soil_bends="axial"
    )
    row = priced(InspectionModel(pipe, 25, histories=4000, **COSTS), []).iloc[0]
    assert agrees(row, "failure_probability", 0.0808, 2e-4)


@pytest.mark.long
@pytest.mark.parametrize(
    ("factor", "discount", "time", "cost"),
    [
        (1.5, "failure-time", 8.5, (9.859, 0.018)),
        (1.25, "failure-time", 9.5, (15.985, 0.017)),
        (1.5, "interval-end", 6.75, (2.885, 0.005)),
    ],
)
def test_v11_buried_pipe_bursts(factor, discount, time, cost):
    model = InspectionModel(
        BuriedPipe(BURIED | TO_BURST, BURIED_PRESSURE, failures=("burst",)),
        BURIED_LIFE,
        tools=[BURIED_TOOL],
        criteria=[RepairCriterion(factor=factor)],
        discount_failure=discount,
        step=0.25,
        histories=4000,
        **COSTS,
    )
    assert agrees(priced(model, [time]).iloc[0], "cost", *cost)
    best = solve_inspections(model, (1, 1), max_samples=1000).to_frame().iloc[0]
    assert abs(float(best["times"]) - time) <= 0.25
    assert agrees(best, "cost", *cost)


@pytest.mark.parametrize(
    ("geometry", "cycles"), [(1, 613_942), (1.12, 467_740), (math.pi**-0.5, 2_424_975)]
)
def test_v12_fatigue_life(geometry, cycles):
    crack = stiffener(geometry=geometry)
    assert crack.life(crack.variables | {"initial_size": 1.5}) == pytest.approx(cycles, abs=0.5)


def test_a_paris_exponent_of_two_grows_exponentially():
    values = stiffener().variables | {"initial_size": 1.5, "exponent": 2.0}
    size = stiffener().size(np.array([3.0]), values)
    assert size == pytest.approx(1.5 * math.exp(2e-10 * 30**2 * 3 * CYCLES_A_YEAR))


@pytest.mark.long
@pytest.mark.parametrize(
    ("mean", "probability", "repairs", "cost", "best_cycles", "best_cost"),
    [
        (0.5, 0.012818, 0.13467, 2680.7, 1.706e6, 2651.0),
        (1.0, 0.046417, 0.28920, 9454.4, 1.857e6, 8599.3),
        (1.5, 0.19524, 0.43585, 39269.8, 1.838e6, 35528.5),
        (2.5, 0.43127, 0.56800, 86512.9, 1.483e6, 80258.6),
        (3.0, 0.67215, 0.32785, 134576.6, 1.312e6, 75375.7),
    ],
)
def test_v13_fatigue(mean, probability, repairs, cost, best_cycles, best_cost):
    terms = {"tools": [FATIGUE_TOOL], "histories": 10_000} | FATIGUE_COSTS
    model = InspectionModel(stiffener(mean), FATIGUE_LIFE, **terms)
    row = priced(model, [1.6e6 / CYCLES_A_YEAR]).iloc[0]
    assert agrees(row, "failure_probability", probability, 0)
    assert agrees(row, "cost", cost, 0.05)
    # Four errors of a plain count in 80,000 histories, the share that is drawn plainly.
    assert row["expected_repairs"] == pytest.approx(repairs, abs=4 * 0.5 / 80_000**0.5)
    best = solve_inspections(model, (1, 1), max_samples=1000).to_frame().iloc[0]
    assert agrees(best, "cost", best_cost, 0.05)
    # The cost is flat near its least, so the time is known far less well than the cost.
    assert float(best["times"]) * CYCLES_A_YEAR == pytest.approx(best_cycles, rel=0.06)
