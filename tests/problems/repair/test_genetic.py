import numpy as np
import pytest
from pymoo.optimize import minimize

from problems import RepairModel, RepairProblem, repair_nsga2, solve_repairs, threshold_plans


@pytest.fixture
def model():
    random = np.random.default_rng(5)
    leak, burst = 10 ** random.uniform(-7, -3.5, (2, 12, 1)) * 3.0 ** np.arange(4)
    return RepairModel(
        leak,
        burst,
        joint_cost=100,
        mobilisation_cost=50,
        discount_rate=0.1,
        budget=[np.inf, 300, 300, 300],
        max_burst=1e-4,
    )


def test_objectives_and_constraints_of_a_population():
    leak, burst = [[0.1, 0.2], [0.01, 0.3]], [[0.001, 0.002], [0.003, 0.004]]
    model = RepairModel(
        leak,
        burst,
        joint_cost=100,
        mobilisation_cost=10,
        discount_rate=0.1,
        budget=150,
        max_leak=0.25,
    )
    objectives, constraints = RepairProblem(model).evaluate(np.array([[0, 1], [1, 1], [2, 2]]))
    expected = [[210, 0.01, 0.003], [210 / 1.1, 0.1, 0.003], [0, 0.3, 0.004]]
    assert objectives == pytest.approx(np.array(expected))
    assert np.argwhere(constraints > 0).tolist() == [[1, 1], [2, 3]]


def test_fractional_years_are_refused(model):
    with pytest.raises(ValueError, match="whole numbers"):
        RepairProblem(model).evaluate(np.full((1, 12), 0.5))


@pytest.mark.long
def test_seeded_nsga2_repeats_itself_and_reaches_the_optimum_of_a_small_case(model):
    def search():
        algorithm = repair_nsga2(60, initial_plans=threshold_plans(model, 30))
        return minimize(RepairProblem(model), algorithm, ("n_gen", 80), seed=1)

    result = search()
    assert np.array_equal(result.X, search().X)
    assert model.feasible(result.X).all()
    assert result.F[:, 0].min() == pytest.approx(
        solve_repairs(model).to_frame()["cost"][0], rel=0.02
    )


def test_a_genetic_front_shows_its_true_gaps(model):
    exact = solve_repairs(model, plans=2000).to_frame()
    for _, plan in solve_repairs(model, solver="nsga2", generations=3).to_frame().iterrows():
        as_safe = (exact["max_leak"] <= plan["max_leak"]) & (
            exact["max_burst"] <= plan["max_burst"]
        )
        assert plan["cost"] / (1 + plan["gap"]) == pytest.approx(exact["cost"][as_safe].min())
