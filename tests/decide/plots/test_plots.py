"""What the figures draw. All data is made up."""

import io

import pytest

import decide
from decide import plots
from decide._words import money, one_in
from problems import NoFeasiblePlan

RISKS = """joint,year,annual_leak,annual_burst
A,1,0.005,0
A,2,0.02,0
B,1,0.001,0
B,2,0.001,0
"""
STUDY = """format = 1
[repair]
probabilities = "risks.csv"
joint_cost = 1000
discount_rate = 0.25
budget = [inf, 900]
max_leak = 0.01
"""


@pytest.fixture
def study(tmp_path):
    (tmp_path / "risks.csv").write_text(RISKS)
    (tmp_path / "study.toml").write_text(STUDY)
    return decide.load(tmp_path / "study.toml")


def lines(axes):
    return {line.get_label(): line.get_xydata().tolist() for line in axes.lines}


def test_front_marks_the_limit_and_keeps_zeros_in_sight(study):
    leak, burst = plots.repair_front(study.solve()).axes
    drawn = lines(leak)
    # Dig A in year 1, A now, or both now; the last leaves no risk.
    assert drawn["Plan"] == [[800, 0.005], [1000, 0.001], [2000, 1e-4]]
    assert drawn["Recommended"] == [[800, 0.005]]
    assert drawn["Limit"][0][1] == 0.01
    assert leak.get_yticklabels()[0].get_text() == "≤ 1 in 10,000"
    assert "Limit" not in lines(burst)
    low, high = burst.get_ylim()
    assert all(low < risk < high for _, risk in lines(burst)["Plan"])


@pytest.mark.parametrize(
    ("basis", "heights"), [("present", [0, 800]), ("nominal", [1000, 0])]
)  # 1,000 spent in year 1 would pass its budget of 900
def test_spend_is_in_the_basis_of_the_budget(study, basis, heights):
    (axes,) = plots.spend(study.vary("base", repair={"budget_basis": basis}).solve()).axes
    assert [bar.get_height() for bar in axes.patches] == heights
    assert [segment[0, 1] for segment in axes.collections[0].get_segments()] == [900]


def test_risk_along_the_line_before_and_after(study):
    before, after, *_ = map(lines, plots.risk_along_line(study.solve()).axes)
    assert (before["Dug"], after["Dug"]) == ([[1, 0.02]], [[1, 0.005]])
    assert before["Not dug"] == after["Not dug"] == [[2, 0.001]]


def test_limits_by_joint_are_drawn_at_their_joints(study):
    result = study.vary("base", repair={"joint": [{"name": "B", "max_leak": 0.002}]}).solve()
    drawn = lines(plots.risk_along_line(result).axes[0])
    assert drawn["Joint's limit"] == [[1, 0.01], [2, 0.002]]
    assert "Limit" not in drawn | lines(plots.repair_front(result).axes[0])


def test_sweep_draws_values_in_order_and_crosses_those_without_a_plan(study):
    cost, leak, _ = map(lines, plots.sweep(study.sweep("repair.budget", [1000, 10, 900])).axes)
    assert cost["Recommended plan"][1:] == [[900, 800], [1000, 800]]
    assert leak["Least within reach"][1:] == [[900, 0.005], [1000, 0.001]]
    assert [place for place, _ in cost["No plan"]] == [10]


@pytest.mark.parametrize(
    ("key", "values", "labels"),
    [
        ("repair.budget", [[0, 900], [float("inf"), 0]], ["0; 900", "no limit; 0"]),
        ("repair.recommend", ["cheapest", "knee"], ["cheapest", "knee"]),
    ],
)
def test_sweep_names_values_that_lie_on_no_scale(study, key, values, labels):
    axes = plots.sweep(study.sweep(key, values)).axes[0]
    assert [label.get_text() for label in axes.get_xticklabels()] == labels


def test_an_infeasible_result_has_no_front_but_keeps_its_row(study):
    poor = study.vary(r"$\poor$", repair={"budget": 1}).solve()
    with pytest.raises(NoFeasiblePlan):
        plots.repair_front(poor)
    figure = plots.scenario_costs(decide.compare([study.solve(), poor]))
    figure.savefig(io.BytesIO(), format="png")  # would raise if the name were read as a formula
    assert [text.get_text() for text in figure.axes[0].texts] == ["800", "no feasible plan"]


@pytest.mark.parametrize(
    ("probability", "text"),
    [
        (0, "0"),
        (0.4, "1 in 2.5"),
        (8.1e-4, "1 in 1,200"),
        (1.001e-6, "1 in 1 million"),
        (5e-324, "under 1 in 1 trillion"),
    ],
)
def test_one_in(probability, text):
    assert one_in(probability) == text


def test_money():
    assert money(9_817_118, "€", short=True) == "€9.82 million"
    assert money(9_817_118.4, "CAD") == "9,817,118 CAD"
    assert money(0.25) == "0.25"
