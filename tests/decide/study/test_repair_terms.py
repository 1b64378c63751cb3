"""Real programmes' terms, from the study file to the plan. Expected costs are worked by hand."""

import pandas as pd
import pytest

import decide

# A is due in year 0, B and C in year 1; D never.
RISK = {"A": (0.02, 0.03), "B": (0.005, 0.02), "C": (0.004, 0.02), "D": (0.003, 0.004)}
PLACES = "joint,distance [m]\nA,100\nB,1200\nC,1210\nD,1500\n"


@pytest.fixture
def solve(tmp_path):
    def run(repair="", joints=PLACES, **options):
        rows = [
            f"{joint},{year + 1},{p},0" for joint, ps in RISK.items() for year, p in enumerate(ps)
        ]
        (tmp_path / "risk.csv").write_text(
            "\n".join(["joint,year,annual_leak,annual_burst", *rows])
        )
        (tmp_path / "joints.csv").write_text(joints)
        (tmp_path / "study.toml").write_text(
            'format = 1\n[repair]\nprobabilities = "risk.csv"\njoints = "joints.csv"\n'
            f"joint_cost = 100\ndiscount_rate = 0.25\nmax_leak = 0.01\n{repair}"
        )
        return decide.load(tmp_path / "study.toml").solve()

    return run


def years(result):
    return dict(result.digs()[["joint", "year"]].to_numpy().tolist())


@pytest.mark.parametrize(
    ("repair", "joints", "plan", "cost"),
    [
        ("", PLACES, {"A": 0, "B": 1, "C": 1}, 260),
        ("", "joint,cost\n", {"A": 0, "B": 1, "C": 1}, 260),
        ("", "joint,cost\nB,300\nC,\nZ,5\n", {"A": 0, "B": 1, "C": 1}, 420),
        ("budget = [inf, 250]", "Joint;Cost [EUR]\nB;300\n", {"A": 0, "B": 1, "C": 0}, 440),
        ("max_digs = [9, 1]", "joint,cost\nC,300\n", {"A": 0, "B": 0, "C": 1}, 440),
        ("barred = [1]", PLACES, {"A": 0, "B": 0, "C": 0}, 300),
        ("", "joint,barred,committed\nB,1 7,\nD,,1\n", {"A": 0, "B": 0, "C": 1, "D": 1}, 360),
        ("", "joint,max_leak,deadline\nB,0.05,\nD,,0\n", {"A": 0, "C": 1, "D": 0}, 280),
        ("shared_saving = 40", PLACES, {"A": 0, "B": 1, "C": 1}, 228),
        (
            'shared_saving = 40\n[[repair.joint]]\nname = "B"\ncommitted = 0',
            PLACES,
            {"A": 0, "B": 0, "C": 0},
            260,
        ),
        (
            '[[repair.stretch]]\nfrom = "1 km"\nto = "1205 m"\ncost = 200',
            PLACES,
            {"A": 0, "B": 1, "C": 1},
            340,
        ),
        ("max_leak_per_km = 0.0075", PLACES, {"A": 0, "B": 0, "C": 1}, 280),
    ],
)
def test_the_cheapest_plan(solve, repair, joints, plan, cost):
    result = solve(repair, joints)
    assert years(result) == plan
    assert result.front["cost"][0] == pytest.approx(cost)
    assert result.front["gap"].max() == 0


def test_each_dig_has_its_reason(solve):
    joints = "joint,distance [m],committed\nA,100,\nB,1200,\nC,1210,\nD,1500,1\n"
    result = solve("max_leak_per_km = 0.0075", joints)
    reasons = dict(result.digs()[["joint", "reason"]].to_numpy().tolist())
    assert reasons["A"] == "leak probability 0.02 would pass the limit 0.01 in year 1"
    assert reasons["B"].startswith(
        "leak probability 0.02 would pass the limit 0.01 in year 2; dug earlier"
    )
    assert reasons["D"] == "already committed for year 1"


def test_failure_costs_choose_the_plan(solve):
    repair = 'objectives = ["cost", "failure_cost"]\nrecommend = "least-total-cost"\n'
    repair += "leak_cost = 100\nburst_cost = 0"
    result = solve(repair, "joint,leak_cost\nD,1e5\n")
    assert years(result) == {"A": 0, "B": 1, "C": 1, "D": 0}
    chosen = result.front.iloc[result.repairs.recommended - 1]
    assert chosen["failure_cost"] == pytest.approx(100 * (0.005 + 0.004) / 1.25**0.5)
    assert (
        "removes a failure probability of 0.007" in result.digs().set_index("joint")["reason"]["D"]
    )


def test_a_commitment_past_a_limit_names_its_joint(solve):
    result = solve("", "joint,committed\nA,1\n")
    assert not result.feasible
    assert str(result.infeasible).endswith("soon enough: A.")


@pytest.mark.parametrize(
    ("repair", "joints", "message"),
    [
        ("", "joint,cots\nA,1\n", "Did you mean 'cost'"),
        ("", "joint,cost [k$]\nA,1\n", "plain amount"),
        ("", "joint,cost\nA,-1\n", "row 2, column 'cost'"),
        ("", "joint,cost\nA,1\nA,2\n", "came before"),
        ("", "joint,cost\nX,1\n", "None of these joints"),
        ("", "joint,committed\nA,2\n", "past the horizon for joint A"),
        ("barred = [1]", "joint,committed\nB,1\n", "also barred for joint B"),
        ('recommend = "least-total-cost"', PLACES, "both costs as objectives"),
        ("", "joint,barred\nA,soon\n", "not a list of years"),
        ("max_leak_per_km = 0.1", "joint,cost\nA,1\n", "needs the joints' distances"),
        ("shared_saving = 150", PLACES, "save more than it costs"),
        ('objectives = ["cost", "failure_cost"]', PLACES, r"\[repair\] leak_cost"),
        ('objectives = ["costs"]', PLACES, "Did you mean 'cost'"),
        ('rules = "49 CFR 192.933"', PLACES, "Rules need defect sizes"),
        ('[[repair.joint]]\nname = "E"\ncost = 1', PLACES, "no corroded joint 'E'"),
        ('[[repair.stretch]]\nfrom = "2 km"\nto = "1 km"', PLACES, "Swap from and to"),
    ],
)
def test_faults_are_placed(solve, repair, joints, message):
    with pytest.raises(decide.InputError, match=message):
        solve(repair, joints)


def test_unused_rows_and_columns_are_warned_of(solve):
    warnings = " ".join(solve("", "joint,cost,owner\nA,1,x\nZ,1,y\n").warnings)
    assert "are not used: Z" in warnings
    assert "'owner' of the joints file is not used" in warnings


def test_given_probabilities_write_every_file(solve, tmp_path):
    solve().report(tmp_path / "out")
    baselines = pd.read_csv(tmp_path / "out" / "baselines.csv").set_index("strategy")
    assert baselines["joints_over_limit"].to_dict() == {"recommended": 0, "nothing": 3}
