"""Gong 6.5: repairs to 90 joints under three budgets.

The study is gong-90-joints/study.toml, which ``decide run`` takes as it stands. Its defects are
generated in his ranges, since he only plots his own.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from comparison import Row, show
from gong import BUDGETS, PLANS, chapter_6, due_in

import decide
from problems import solve_repairs
from reliability import Settings, evaluate_joints

STUDY = Path(__file__).parent / "gong-90-joints" / "study.toml"
MODES = ("annual_leak", "annual_burst")
#: Tables 6.2 and 6.3, in millions of dollars.
COSTS = dict(zip(PLANS, ("5.7", "6.8", "8.6", "6.1", "7.2", "5.6", "7.1"), strict=True))


def without_repair(quantity: str, result: decide.Result, cause: str) -> Row:
    table = result.probabilities
    worst = {mode: table.iloc[table[mode].argmax()] for mode in MODES}
    errors = [row[f"{mode}_se"] for mode, row in worst.items()]
    return Row(
        quantity, "1.2e-1, 4.0e-2", [row[mode] for mode, row in worst.items()], cause, errors
    )


def generated_line() -> Iterator[Row]:
    study = decide.load(STUDY)
    results = study.solve_scenarios().results
    worst = evaluate_joints(*chapter_6([0.3] * 5, 70.0), Settings(target_cov=0.01))
    leak, burst = (worst.probability(mode).max() for mode in MODES)
    yield without_repair(
        "Worst annual leak and burst without repair",
        results[0],
        "Our defects are generated, and we count only a joint's first failure. Five defects of "
        f"his greatest depth, length and rate would have {leak:.2f} and {burst:.3f}.",
    )
    yield without_repair(
        "The same, counted as he does",
        study.vary("Yearly", reliability={"counting": "yearly"}).assess(),
        "Generated defects. A leak and a burst within one year both count here.",
    )
    for budget, result in zip(BUDGETS, results, strict=True):
        name, digs = f"{budget}1", np.bincount(result.digs()["year"], minlength=5).tolist()
        yield Row(
            f"Cheapest plan within the limits and budget {budget}, M$",
            COSTS[name],
            result.front["cost"].min() / 1e6,
            f"Generated defects, which need {tuple(digs)} repairs in years 0 to 4. "
            f"His {name} has {PLANS[name]}.",
        )


def printed_plans() -> Iterator[Row]:
    costs, cheapest = {}, {}
    for name, counts in PLANS.items():
        model = due_in(counts, BUDGETS[name[:2]])
        costs[name] = model.measure("cost", np.repeat(np.arange(5), counts))[0] / 1e6
        cheapest[name] = solve_repairs(model).to_frame()["cost"].min() / 1e6
    yield Row(
        f"Costs of his plans {', '.join(PLANS)}, M$", ", ".join(COSTS.values()), [*costs.values()]
    )
    beaten = [name for name in PLANS if cheapest[name] < costs[name] - 1e-9]
    savings = ", ".join(f"{1e3 * (costs[name] - cheapest[name]):.0f}" for name in beaten)
    yield Row(
        "Those of his plans that are dominated",
        "all given as Pareto-optimal",
        ", ".join(beaten),
        "His genetic search stops short of the front. The same joints can be repaired no later and "
        f"within budget for {savings} thousand dollars less, by mobilising in fewer years.",
    )
    yield Row(
        "Joints repaired in SC2",
        "67",
        sum(PLANS["SC2"]),
        "A misprint: his yearly counts add up to ours, and give his cost.",
    )
    yield Row(
        "Worst annual leak and burst under SC1",
        "8.1e-4, 7.3e-5",
        None,
        "These, the other plans' risks and his fronts need his defects, which are only plotted.",
    )


def rows() -> Iterator[Row]:
    yield from generated_line()
    yield from printed_plans()


if __name__ == "__main__":
    show(rows())
