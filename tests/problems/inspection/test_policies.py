import math
from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from opeyemi import BURIED, COSTS, TO_BURST, TO_YIELD, crude_line
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from scipy import stats

from problems import (
    InspectionModel,
    InspectionPolicy,
    InspectionProblem,
    price_inspections,
    solve_inspections,
)
from problems.inspection._stored import stored_price
from reliability import (
    BURST_MODELS,
    BuriedPipe,
    CorrodingLine,
    CorrosionModel,
    Gumbel,
    LogNormal,
    NewDefects,
    PressurePulses,
    RepairCriterion,
    Settings,
    Sizing,
    Tool,
    Uniform,
    Variable,
    WallShare,
    evaluate_joints,
)

QUICK = {"max_samples": 1000}


class Wear:
    """Wears at a random rate, and fails at 10 mm."""

    def __init__(self, mean=1.0):
        self.variables = {"rate": LogNormal(mean, cov=0.3)}

    def size(self, years, values):
        return values["rate"] * years

    def margin(self, years, values):
        return 10 - self.size(years, values)


def rate_law(mean=1.0):
    return stats.lognorm(math.sqrt(math.log(1.09)), scale=mean / math.sqrt(1.09))


def crude(**terms):
    terms = {
        "tools": [Tool(detection=2.42)],
        "criteria": [RepairCriterion(factor=1.5)],
        "histories": 4000,
    } | terms
    return InspectionModel(crude_line(), 25, **(COSTS | terms))


@pytest.mark.long
@pytest.mark.parametrize("first", [5.0, 3.0, 2.0])
def test_rare_failures_of_a_users_structure_match_the_closed_form(first):
    # Every flaw is found and repaired, so only those that fail before the inspection count.
    model = InspectionModel(Wear(), 20, histories=4000, **COSTS)
    row = price_inspections(model, [[first]]).to_frame().iloc[0]
    exact = rate_law().sf(10 / first)
    assert row["status"] == "ok"
    assert row["failure_probability"] == pytest.approx(exact, abs=4 * row["failure_probability_se"])
    assert row["failure_probability_se"] <= 0.05 * row["failure_probability"]


def test_a_rare_early_failure_of_the_crude_line_is_found():
    line, model = crude_line(), crude(tools=[Tool()], criteria=[RepairCriterion()])
    row = price_inspections(model, [[4]]).to_frame().iloc[0]
    joints = evaluate_joints(line.defects, line.model, Settings(horizon=4, target_cov=0.02))
    expected, error = joints.probability("burst")[0, 4], joints.standard_error("burst")[0, 4]
    assert expected < 1e-6
    spread = 4 * math.hypot(error, row["failure_probability_se"])
    assert row["failure_probability"] == pytest.approx(expected, abs=spread)


@pytest.mark.long
def test_the_reported_error_is_the_scatter_between_seeds():
    rows = [
        price_inspections(
            crude(seed=seed, histories=500), [[6, 7, 8, 9, 10, 12]], **QUICK
        ).to_frame()
        for seed in range(30)
    ]
    for name in ("cost", "failure_probability"):
        values, errors = ([row[key][0] for row in rows] for key in (name, f"{name}_se"))
        # The 99.9 % range of a sample sd with 29 degrees of freedom.
        assert 0.6 < np.std(values, ddof=1) / np.sqrt(np.mean(np.square(errors))) < 1.45


@pytest.mark.parametrize("detection", [2.42, 0.15])
@pytest.mark.parametrize("longest", [math.inf, 9])
def test_the_search_finds_the_best_of_all_times_on_a_coarse_grid(detection, longest):
    model = crude(
        step=1, tools=[Tool(detection=detection)], longest_interval=longest, histories=1000
    )
    price = stored_price(model, (4, 4))
    every = np.array(list(combinations(model.grid, 4)))
    every = every[np.diff(every, prepend=0, append=25).max(axis=1) <= longest]
    found = solve_inspections(model, (4, 4), **QUICK).policies
    costs = price(np.array([policy.times for policy in found]), 0)[:, 0]
    assert costs.min() == pytest.approx(price(every, 0)[:, 0].min(), rel=1e-3)


@pytest.mark.long
def test_limits_hold_on_other_histories():
    model = crude(max_annual=1e-4, longest_interval=6, histories=None)
    table = solve_inspections(model, (8, 16)).to_frame()
    assert table["feasible"].all()
    times = np.array(table["times"][0].split(), float)
    assert np.diff(times, prepend=0, append=25).max() <= 6 + 1e-9
    again = price_inspections(replace(model, seed=2), [times]).to_frame().iloc[0]
    assert again["max_annual"] <= 1e-4 + 4 * math.hypot(
        again["max_annual_se"], table["max_annual_se"][0]
    )


def test_limits_that_cannot_be_met_leave_the_nearest_miss():
    table = solve_inspections(crude(max_failure_probability=1e-3), (1, 3), **QUICK).to_frame()
    assert table[["inspections", "feasible"]].to_numpy().tolist() == [[3, False]]


@pytest.mark.long
def test_the_tool_and_the_criterion_are_chosen_too():
    tools = [
        Tool(detection=0.01, name="poor"),
        Tool(detection=2.42, name="good"),
        Tool(detection=2.42, name="dear"),
    ]
    criteria = [RepairCriterion(factor=1.1), RepairCriterion()]
    model = crude(tools=tools, inspection_cost=[0.001, 0.018, 0.5], criteria=criteria)
    best = solve_inspections(model, (1, 3), **QUICK).to_frame().iloc[0]
    assert (best["tool"], best["criterion"]) == ("good", "any flaw found")


@pytest.mark.long
def test_only_renewal_cures_a_buried_pipes_thinning():
    pipe, rows = BuriedPipe(BURIED | TO_YIELD | TO_BURST, 4.96), {}
    for repair in ("flaw", "part"):
        model = InspectionModel(pipe, 25, repair=repair, histories=4000, **COSTS)
        rows[repair] = price_inspections(model, [[1]], **QUICK).to_frame().iloc[0]
    error = math.hypot(rows["flaw"]["failure_probability_se"], 1e-4)
    assert rows["flaw"]["failure_probability"] == pytest.approx(0.01843, abs=4 * error)  # V10
    assert rows["part"]["failure_probability"] < 0.2 * 0.01843


def test_no_failure_seen_gives_a_bound():
    model = InspectionModel(Wear(1e-12), 1, histories=1000, **COSTS)
    row = price_inspections(model, [[]]).to_frame().iloc[0]
    assert row["status"] == "upper-bound"
    assert 3 / 20_000 <= row["failure_probability"] < 1e-3


def test_any_number_of_workers_gives_the_same_numbers():
    one, two = (price_inspections(crude(), [[7, 9]], jobs=jobs, **QUICK) for jobs in (1, 2))
    assert one.to_frame().equals(two.to_frame())


def test_pymoo_solves_the_problem_class():
    model = crude(histories=1000, max_annual=0.05)
    problem = InspectionProblem(model, count=(2, 9))
    found = minimize(problem, NSGA2(pop_size=40), ("n_gen", 40), seed=1)
    policy = problem.policy(found.X[found.F[:, 0].argmin()])
    row = price_inspections(model, [policy], **QUICK).to_frame().iloc[0]
    assert row["feasible"]
    assert row["cost"] < 0.44  # the best equal spacing
    assert found.F[:, 0].min() == pytest.approx(row["cost"], rel=0.15)


class Undefined(Wear):
    def margin(self, years, values):
        return np.where(values["rate"] > 1.5, np.nan, 10 - years)


@pytest.mark.long
@pytest.mark.parametrize(
    ("structure", "terms", "words"),
    [
        (Wear(), {"criteria": [RepairCriterion(factor=1.25)]}, "needs a method safety_factor"),
        (Wear(), {"tools": [Tool(depth=Sizing(WallShare(0.1)))]}, "no wall"),
        (Wear(), {"failure_cost": {"leak": 1}}, "a cost for each of: failure"),
        (Wear(), {"inspection_cost": [1, 2]}, "each tool has an inspection_cost"),
        (Wear(), {"max_annual": 0}, "limits are above 0"),
        (Undefined(), {}, "margin gave NaN"),
    ],
)
def test_faults_are_named(structure, terms, words):
    with pytest.raises(ValueError, match=words):
        price_inspections(InspectionModel(structure, 5, **(COSTS | terms)), [[1]])


def test_times_must_rise_and_lie_within_the_horizon():
    with pytest.raises(ValueError, match="must rise"):
        InspectionPolicy((3, 2))
    with pytest.raises(ValueError, match="passes the horizon"):
        price_inspections(crude(), [[26]])


def line_of(variables, burst="modified-b31g", pulses=None, arrivals=None, **columns):
    pipe = {"diameter": 508.0, "wall": 8.0, "yield_strength": 414.0, "pressure": 7.0}
    model = CorrosionModel(variables, BURST_MODELS[burst], pressure_pulses=pulses)
    return CorrodingLine(
        pd.DataFrame({"joint": [0], **pipe, **columns}), model, new_defects=arrivals
    )


RATE = {"depth_rate": Variable(LogNormal, mean=0.3, cov=0.3)}


@pytest.mark.parametrize(("length", "repairs"), [(284.0, 0), (286.0, 1)])
def test_a_reading_just_past_the_jump_of_b31g_is_repaired(length, repairs):
    # The jump is at 285.1 mm, where the safety factor drops from 1.62 to 1.23.
    line = line_of(RATE, "b31g", depth=3.2, length=length)
    terms = {"tools": [Tool(depth=Sizing(0.1))], "criteria": [RepairCriterion(factor=1.39)]}
    model = InspectionModel(line, 5, histories=1000, **terms, **COSTS)
    row = price_inspections(model, [[0]], **QUICK).to_frame().iloc[0]
    assert row["expected_repairs"] == pytest.approx(repairs, abs=1e-6)


@pytest.mark.long
def test_a_joint_is_renewed_with_its_own_pipe():
    def failures(walls):
        arrivals, count = NewDefects(0.2, 100), len(walls)
        line = line_of(RATE, arrivals=arrivals, joint=range(count), wall=walls, depth=1, length=50)
        model = InspectionModel(line, 20, histories=4000, **COSTS)
        return price_inspections(model, [[1]], **QUICK).to_frame().iloc[0]

    thin, thick, mixed = failures([5.6]), failures([14.0]), failures([5.6, 14.0, 14.0])
    stands = (1 - thin["failure_probability"]) * (1 - thick["failure_probability"]) ** 2
    error = math.hypot(thin["failure_probability_se"], mixed["failure_probability_se"])
    assert thin["failure_probability"] > 0.5
    assert mixed["failure_probability"] == pytest.approx(1 - stands, abs=4 * error)


def test_a_rare_burst_under_a_pulsing_pressure_matches_the_closed_form():
    variables = {"depth_rate": Variable(mean=0.0), "pressure": Variable(Gumbel, cov=0.06)}
    line = line_of(variables, pulses=PressurePulses(), depth=2.0, length=100.0)
    holds = line.model.nominal_burst(line.defects, 2.0, 100.0)[0]
    scale = 0.42 * math.sqrt(6) / math.pi
    exact = 10 * stats.gumbel_r.sf(holds, 7 - np.euler_gamma * scale, scale)
    row = price_inspections(InspectionModel(line, 10, histories=4000, **COSTS), [[]]).to_frame()
    assert exact < 1e-7
    assert row["failure_probability_se"][0] < 0.05 * exact
    assert row["failure_probability"][0] == pytest.approx(
        exact, abs=4 * row["failure_probability_se"][0]
    )


def test_a_line_that_cannot_fail_is_feasible():
    rate = {"depth_rate": Variable(Uniform(0.1, 0.3))}
    line = line_of(rate, joint=range(50), depth=np.linspace(1, 2, 50), length=30.0)
    model = InspectionModel(line, 10, max_failure_probability=1e-6, histories=2000, **COSTS)
    row = price_inspections(model, [[]], **QUICK).to_frame().iloc[0]
    assert (row["feasible"], row["status"]) == (True, "upper-bound")
    assert 0 < row["failure_probability"] < 1e-6


def test_an_urgent_inspection_is_put_at_time_zero():
    line = line_of(RATE, depth=6.3, length=20.0)
    model = InspectionModel(line, 100, max_annual=1e-3, histories=1000, **COSTS)
    assert solve_inspections(model, (1, 1), **QUICK).policies[0].times == (0,)


def test_no_failure_seen_does_not_meet_a_limit_below_its_bound():
    model = InspectionModel(Wear(1e-12), 1, histories=1000, max_failure_probability=1e-6, **COSTS)
    row = price_inspections(model, [[]]).to_frame().iloc[0]
    assert (row["feasible"], row["status"]) == (False, "upper-bound")
