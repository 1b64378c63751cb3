"""An argument of a nearby, wrong kind is refused by its name, or means what its author meant."""

import math

import numpy as np
import pandas as pd
import pytest
from pymoo.optimize import minimize
from structures import Liner

from problems import (
    BoundedProblem,
    DecisionRule,
    InspectionModel,
    InspectionPolicy,
    InspectionProblem,
    PreventiveModel,
    PreventiveProblem,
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
from reliability import (
    CorrosionModel,
    Interval,
    NewDefects,
    Tool,
    Variable,
    Weibull,
)

LIFE = Weibull(scale=70, shape=4)
LEAK = pd.DataFrame([[1e-3, 1e-3, 0.1], [0, 0, 0]], index=["A", "B"], columns=[1, 2, 3])


def repairs(**terms):
    return RepairModel(**{"annual_leak": LEAK, "annual_burst": 0, "joint_cost": 1} | terms)


def inspections(**terms):
    costs = {"inspection_cost": 1, "repair_cost": 10, "failure_cost": 1000}
    return InspectionModel(
        **{"structure": Liner(), "horizon": 20, "histories": 100} | costs | terms
    )


def renewals(**terms):
    usual = {"segments": [Segment("Pipe", LIFE, count=2)], "horizon": 100, "threshold": 0.9}
    return PreventiveModel(**usual | terms)


def segment(**terms):
    return Segment(**{"name": "Pipe", "life": LIFE} | terms)


def bounded(**terms):
    usual = {"build": lambda cost: RepairProblem(repairs(joint_cost=cost))}
    return BoundedProblem(**usual | {"inputs": {"cost": Interval(1, 2)}} | terms)


def averaged(**terms):
    usual = {
        "model": CorrosionModel({"depth_rate": Variable(Weibull, mean=0.1, cov=0.4)}),
        "new_defects": NewDefects(rate=0.03, length=80),
        "pipe": {"diameter": 493, "wall": 7.09, "pressure": 5.51, "yield_strength": 359},
    }
    return averaged_repairs(**usual | {"interval": 10, "horizon": 60} | terms)


def seeded(initial_plans):
    algorithm = repair_nsga2(4, initial_plans=initial_plans)
    return minimize(RepairProblem(repairs()), algorithm, ("n_gen", 1), seed=1)


WRONG = {
    repairs: {
        "barred": [[0], [1], [0, 1], [0, 2, 2], 0, "0", [[0], [1]], [True, False], math.nan],
        "annual_leak": [LEAK * 100, LEAK > 0, [[0.1], [0.1, 0.2]], LEAK[[3, 2, 1]], [0.1]],
        "annual_burst": [LEAK.T, LEAK[::-1], LEAK.set_axis([0, 1, 2], axis=1)[[1, 0, 2]]],
        "joint_cost": [True, "5 k", None, [1, True], pd.Series({"B": 1, "A": 2}), Interval(1, 2)],
        "deadline": [[True, False], 2027, math.nan, np.datetime64("2027"), [0, 1, 2]],
        "committed": [[True, False], 0.5, 3, {0: 1}, [0], math.inf],
        "budget": [{0: 1}, [1, 2], pd.Series([1, 2, 3], index=[2, 1, 0])],
        "discount_rate": [5, True, [0.05], "5%"],
        "mobilisation_cost": [math.inf, [1, 2, 3]],
        "max_leak": [5, math.nan, False],
        "kilometre": [math.nan, ["a", "b"], [0, 1, 2]],
        "objectives": ["cost, max_leak", 3],
    },
    lambda **pairs: repairs(shared_saving=0.1, **pairs): {
        "neighbours": [[[0, 0.5]], [True, False], [[0, 0]], [[0, 1], [1, 0]], [[0], [1]]],
    },
    lambda plans: repairs().evaluate(plans): {
        "plans": [[True, False], [0, 0.5], [0, math.nan], [[0], [1]], "01", [[[0, 1]]], [0, 2027]],
    },
    seeded: {"initial_plans": [[0], [[0], [1]], [0.5, 1], [True, False], [0, 9], [-1, 0], "01"]},
    lambda **terms: solve_repairs(**{"model": repairs()} | terms): {
        "model": [RepairProblem(repairs())],
        "plans": [True, [[0, 1]], 2.5],
        "seed": [1.5, -1],
        "progress": [True],
    },
    inspections: {
        "structure": [LEAK, None],
        "horizon": [True, "20", math.nan],
        "inspection_cost": [[1, 2], True, {"a": 1}],
        "repair_cost": [[1, 2], None],
        "failure_cost": [[1], {"leak": 1}, True],
        "tools": ["MFL", [0.5], Tool],
        "criteria": [[1.25], 1.25],
        "max_annual": [5, [1e-3], {"leak": 1e-3}, True, 0],
        "discount_rate": [5],
        "step": [True],
        "seed": [0.5, None],
    },
    InspectionPolicy: {"times": ["15", 5, [True], [[1, 2]], [math.nan], [2, 1]]},
    lambda **terms: InspectionPolicy([1], **terms): {"tool": [Tool(), 0.5, True, -1, "MFL"]},
    lambda **terms: price_inspections(inspections(), **{"policies": [[1]]} | terms): {
        "policies": [[5, 10], "15", ["15"], 5],
        "jobs": [0, 1.5],
        "target_cov": [True, 5],
    },
    lambda count: solve_inspections(inspections(), count): {
        "count": [(1.5, 3), (3, 1), [1, 2, 3], range(1, 3), True],
    },
    lambda variables: InspectionProblem(inspections(), 2).policy(variables): {
        "variables": [[0.5], np.zeros((5, 5)), [0, 0, 0, 5, 10], [math.nan] * 5],
    },
    lambda variables: PreventiveProblem(renewals()).policy(variables): {
        "variables": [[0.9], [0.9, 0, math.nan]],
    },
    lambda variables: bounded().intervals(variables): {"variables": [[[0], [1]]]},
    segment: {"count": [True, 1.5, "2"], "cost": [True, [1]], "maintained": ["no", None]},
    lambda life: segment(life=life): {"life": [70, Weibull, [1, 0.5]]},
    renewals: {
        "segments": [[LIFE], {"Pipe": LIFE}],
        "horizon": [True, "100"],
        "threshold": [90, [0.8, 0.9, 0.95], "90 %", {"from": 0.8, "to": 0.9}, math.nan],
        "renewals": [True, 1.5],
        "order": [0, "oldest"],
        "max_actions": [2.5, True],
        "min_reliability": [90],
    },
    lambda actions: renewals().price(actions): {
        "actions": [(30, "Pipe 1"), [("Pipe 1", 30)], [(30, 0)], [(30, ["Pipe 1"] * 2)], [30]],
    },
    lambda interval: renewals().every(interval): {"interval": [True, [10, 20], math.nan]},
    lambda times: renewals().plan(0.9).overall(times): {"times": [[True], "5 years", 2027]},
    lambda policy: solve_preventive(renewals()).actions(policy): {"policy": [True, 0.9, "1"]},
    DecisionRule: {"pessimism": [True, 50], "name": [0.5]},
    bounded: {
        "build": [repairs(), lambda cost: repairs()],
        "inputs": [[Interval(1, 2)]],
        "rule": [0.5],
        "level": [True, 50],
    },
    solve_bounded: {"problem": [RepairProblem(repairs())]},
    averaged: {"criterion": [1.39], "tool": [0.5], "interval": [True], "pipe": [[493, 7.09]]},
}


@pytest.mark.parametrize(
    ("call", "name", "value"),
    [
        pytest.param(call, name, value, id=f"{name}-{place}")
        for call, arguments in WRONG.items()
        for name, values in arguments.items()
        for place, value in enumerate(values)
    ],
)
def test_a_wrong_kind_is_refused_by_name(call, name, value):
    with pytest.raises((TypeError, ValueError), match=name):
        call(**{name: value})


def test_a_table_with_years_in_its_rows_or_from_year_0_is_refused():
    with pytest.raises(ValueError, match="Transpose"):
        repairs(annual_leak=LEAK.rename_axis(columns="year").T)
    with pytest.raises(ValueError, match="starts with year 0"):
        repairs(annual_leak=LEAK.reindex(columns=pd.Index(range(4), name="year"), fill_value=0))


@pytest.mark.parametrize(
    "barred", [[True, False, False], [1, 0, 0], [[1, 0, 0], [0, 0, 0]], np.isin(range(3), [0])]
)
def test_a_mask_bars_its_years(barred):
    assert set(solve_repairs(repairs(max_leak=0.01, barred=barred)).plans[:, 0]) <= {1, 2}


def test_what_has_one_meaning_is_accepted():
    for costs in ({"A": 1, "B": 2}, [1, 2], {7: 1, 9: 2}, ["1", "2"]):
        assert repairs(joint_cost=pd.Series(costs)).joint_cost.tolist() == [1, 2]
    model = repairs(objectives="cost", committed=[None, 1.0], deadline=1.5, barred=[])
    assert model.evaluate([1.0, 1.0]).tolist() == [[2]]
    assert model.latest.tolist() == [1, 1]
    assert len(solve_repairs(repairs(), plans=2.0).plans) == 2
    assert threshold_plans(repairs(), 4.0).shape[1] == 2
    assert repairs(kilometre=[-0.5, 0.5]).kilometre.tolist() == [-1, 0]
    assert inspections(tools=Tool(), histories=1e3).histories == 1000
    assert InspectionProblem(inspections(), 3).count == (3, 3)
    assert renewals(segments=segment()).names == ["Pipe"]
    assert bounded(rule="best").evaluate(np.array([0, 3]))[0] == 1
