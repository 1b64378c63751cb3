"""What a planner should know before relying on learned growth."""

from typing import TYPE_CHECKING

import numpy as np

from decide._words import listed, name_some
from reliability.inference import DEEP, CorrectedRuns

if TYPE_CHECKING:
    from decide.learning._learned import Learned

#: In % of the wall.
_MARKED_DOWN = 3


def doubts(learned: "Learned") -> tuple[str, ...]:
    return (*_of_the_fit(learned), *_of_the_depths(learned), *_of_the_tools(learned))


def _of_the_fit(learned: "Learned") -> list[str]:
    posterior, found = learned.posterior, []
    checked = posterior.population[posterior.population["checked"]]
    r_hat = max(checked["r_hat"].max(), posterior.defects["r_hat"].quantile(0.99))
    if not posterior.converged:
        found.append(
            f"The growth fit has not converged after {posterior.sweeps:,} sweeps: R-hat is up to "
            f"{r_hat:.2f}, with {checked['effective_draws'].min():.0f} effective draws at least. "
            "Do not rely on the rates or the plan; raise [learn] max_sweeps."
        )
    if learned.calibration:
        tools = ", ".join(f"tool {n} is {name}" for n, name in enumerate(learned.calibrated, 1))
        found += [f"{text} (Of the runs, {tools}.)" for text in learned.calibration.warnings]
    if learned.calibration and not learned.calibration.converged:
        found.append("The calibration of the tools has not converged. It needs more digs.")
    if not (posterior.defects["runs"] > 1).any():
        found.append(
            "No feature was matched to an earlier run, so the rates rest on the assumed rate "
            "and on the earlier runs' silence alone."
        )
    return found


def _of_the_depths(learned: "Learned") -> list[str]:
    table = learned.growth
    deep = table[table["reported_pct"] >= DEEP]
    gap = (deep["reported_pct"] - deep["depth_pct"]).mean()
    dropped: set[str] = set()
    if learned.changes is not None:
        dropped = set(learned.changes.query("change == 'dropped'")["joint"])
    named = {
        "Joints with a deep feature that has grown far more than the line's others, or is new, "
        "and is taken at its own last two readings": table[table["misfit"]],
        "Joints with a deep feature that is learned to be clearly shallower than its last "
        "reading, which may be right if growth has quickened": (
            deep[deep["reported_pct"] > deep["depth_pct_p95"]]
        ),
        "Joints whose dig is dropped against the assumed rate, although a deep feature was "
        "read only once and borrows its rate": (
            deep[(deep["runs"] == 1) & deep["joint"].isin(dropped)]
        ),
    }
    found = [
        f"{text}: {name_some(some.sort_values('reported_pct')['joint'][::-1].unique())}."
        for text, some in named.items()
        if len(some)
    ]
    if gap >= _MARKED_DOWN:
        found.append(
            f"Features reported at least {DEEP} % deep are taken to be {gap:.0f} % of the wall "
            "less on average, since other runs and the tool's stated scatter say that high "
            "readings are partly error. Check that sizing."
        )
    return found


def _of_the_tools(learned: "Learned") -> list[str]:
    runs, found = CorrectedRuns.of(learned.posterior.runs), []
    if earlier := [name for name in learned.calibrated if name != learned.run_names[-1]]:
        found.append(
            f"The digs calibrate {listed(earlier)}. That holds only if the defects dug had not "
            "grown since, as under a recoating. If they had, their growth passes for bias and "
            "all rates are too low: leave those columns out."
        )
    if runs.shallower:
        names, hidden = learned.run_names, learned.posterior.population["mean"]["hidden_rate"]
        pairs = [
            f"{names[later]} reads {gap:.1f} % of the wall less than {names[earlier]}"
            for (earlier, later), gap in runs.shallower.items()
        ]
        found.append(
            f"On the same features, {listed(pairs[:4])}. Metal does not heal, so this is tool "
            "bias. Growth that all features share cannot be told from it. Each rate therefore "
            f"has about {hidden:.2g} mm a year added, and the true ones may be higher still. "
            "Digs would settle it."
        )
    elif len(learned.calibrated) < len(learned.run_names):
        per_percent = np.median(runs.wall) / 100 / np.ptp(runs.years)
        found.append(
            "Without digs to calibrate each tool, a bias between runs cannot be told from "
            f"growth. Each 1 % of the wall by which the last tool reads less than the first "
            f"hides about {per_percent:.2g} mm a year."
        )
    return found
