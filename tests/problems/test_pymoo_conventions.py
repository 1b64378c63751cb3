"""Problems and results pickle, and declare only the constraints that they have."""

import math
import pickle
from functools import partial

import numpy as np
import pytest
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.optimize import minimize
from pymoo.util.ref_dirs import get_reference_directions
from structures import Liner

from problems import (
    BoundedProblem,
    InspectionModel,
    InspectionProblem,
    PreventiveModel,
    PreventiveProblem,
    RepairModel,
    RepairProblem,
    Segment,
    repair_nsga2,
    solve_bounded,
    solve_inspections,
    solve_preventive,
    solve_repairs,
)
from reliability import Interval, OneOf, Weibull


def repairs(cost=1.0, **terms):
    leak = [[0.01, 0.02], [0.001, 0.3]]
    objectives = ("cost", "max_leak")
    return RepairProblem(RepairModel(leak, 0, joint_cost=cost, objectives=objectives, **terms))


def inspections(cost=1.0, **terms):
    costs = {"inspection_cost": cost, "repair_cost": 10, "failure_cost": 1000}
    return InspectionProblem(
        InspectionModel(Liner(), 20, histories=100, step=4, **costs, **terms), 1
    )


def renewals(cost=1.0, scale=70, shape=4, **terms):
    segments = [Segment("Pipe", Weibull(scale=scale, shape=shape))]
    return PreventiveProblem(PreventiveModel(segments, 60, action_cost=cost, **terms))


def bounded(build):
    return BoundedProblem(build, {"cost": OneOf([1, 2])})


BUILDS = [repairs, inspections, renewals]
PROBLEMS = [*BUILDS, *(partial(bounded, build) for build in BUILDS)]


def again(thing):
    return pickle.loads(pickle.dumps(thing))


@pytest.mark.long
@pytest.mark.parametrize("make", PROBLEMS)
def test_moead_runs_without_limits_and_its_result_pickles(make):
    problem, directions = make(), get_reference_directions("das-dennis", 2, n_partitions=3)
    rounding = {"repair": RoundingRepair()} if problem.vtype is int else {}
    found = again(minimize(problem, MOEAD(directions, 3, **rounding), ("n_gen", 2), seed=1))
    assert found.problem.evaluate(found.X) == pytest.approx(found.F)


@pytest.mark.parametrize(
    ("make", "algorithm"),
    [
        (partial(bounded, partial(repairs, max_leak=0.1)), partial(repair_nsga2, 4)),
        (partial(inspections, max_annual=0.1), partial(NSGA2, 4)),
    ],
)
def test_a_checkpoint_goes_on_as_the_run_does(make, algorithm):
    running = algorithm().setup(make(), termination=("n_gen", 3), seed=1)
    running.next()
    resumed = again(running)
    assert np.array_equal(resumed.run().F, running.run().F)


@pytest.mark.parametrize(
    "solve",
    [
        lambda: solve_repairs(repairs().model),
        lambda: solve_inspections(inspections().model, 1, max_samples=1000),
        lambda: solve_preventive(renewals(threshold=0.9).model),
        lambda: solve_bounded(bounded(repairs)),
        pytest.param(
            lambda: solve_bounded(bounded(inspections), max_samples=1000), marks=pytest.mark.long
        ),
        # The front does not keep the function, so even a lambda will do.
        lambda: solve_bounded(bounded(lambda cost: renewals(cost, threshold=0.9))),
    ],
)
def test_a_front_pickles(solve):
    front = solve()
    table, number, copy = front.to_frame(), front.recommend(), again(front)
    assert copy.to_frame().equals(table)
    assert copy.recommend() == number
    if hasattr(front, "actions"):
        assert copy.actions(1).equals(front.actions(1))


@pytest.mark.parametrize(
    ("build", "terms"),
    [
        (repairs, {"budget": [1, math.inf]}),
        (repairs, {"budget": 1, "max_digs": 1}),
        (repairs, {"max_leak": 0.1}),
        (repairs, {"deadline": [0, 9], "max_leak_per_km": 0.1}),
        (repairs, {"committed": [1, math.nan]}),
        (repairs, {"barred": [True, False]}),
        (inspections, {"max_annual": 0.1}),
        (inspections, {"longest_interval": 12}),
        (inspections, {"max_failure_probability": 0.1, "longest_interval": 12}),
        (renewals, {"min_reliability": 0.9}),
        (renewals, {"max_actions": 1}),
    ],
)
def test_each_limit_is_declared(build, terms):
    problem = build(**terms)
    assert problem.n_ieq_constr == bounded(partial(build, **terms)).n_ieq_constr > 0
    if build is repairs:
        plans = np.indices((3, 3)).reshape(2, -1).T
        assert np.array_equal(problem.evaluate(plans)[1], problem.model.violations(plans))


def test_a_limit_that_only_some_cases_have_is_declared():
    problem = BoundedProblem(repairs, {"budget": OneOf([math.inf, 1.0])})
    assert (problem.evaluate(np.array([[0, 0], [0, 1]]))[1].max(axis=1) > 0).tolist() == [
        True,
        False,
    ]
    # 0.99 takes 60 / (scale 0.01^(1 / shape)) spells: over 11 only if both are least.
    lives = {"scale": Interval(50, 90), "shape": Interval(2, 4)}
    problem = BoundedProblem(partial(renewals, max_actions=10), lives)
    assert problem.evaluate(np.array([0.99, 0, 1]))[1].max() > 0
