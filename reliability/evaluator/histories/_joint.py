"""Histories of one corroding joint."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from reliability._arrays import Floats, Integers, Records
from reliability.evaluator._layout import Scatter
from reliability.evaluator._program import Program
from reliability.evaluator.histories._findings import tabulate_practices
from reliability.evaluator.histories._follow import Defects, Kinds, follow_defects, ways_to_fail
from reliability.evaluator.histories._part import BISECTIONS, Flaws, Practice
from reliability.evaluator.histories._shifts import choose_shifts
from reliability.models import NewDefects

PIPE = ["diameter", "wall", "pressure", "yield_strength", "tensile_strength"]
#: Critical depths are tabulated at so many lengths, up to this multiple of sqrt(D t).
_LENGTHS, _LONGEST = 512, 100
#: In mm: a reading that every defect reaches.
_ANY_DEPTH = -1e3


class JointModel:
    """What the joints of a line have in common. ``pipes`` numbers each defect's nominal pipe."""

    def __init__(
        self,
        program: Program,
        scatter: Scatter,
        defects: pd.DataFrame,
        new_defects: NewDefects | None,
        horizon: float,
    ) -> None:
        self.program, self.scatter = program, scatter
        self.new_defects, self.horizon = new_defects, horizon
        nominal = defects[[name for name in PIPE if name in defects]].astype(float)
        self.pipes: Integers = np.array(nominal.groupby([*nominal], dropna=False).ngroup())
        self._nominal = nominal.iloc[np.unique(self.pipes, return_index=True)[1]]
        self._tables: dict[tuple[Practice, ...], tuple[Records, ...]] = {}

    def kinds(self, rows: Integers, marginals: Records, practices: Sequence[Practice]) -> Kinds:
        """For defects in the pipe of these rows."""
        if (key := tuple(practices)) not in self._tables:
            pipes = self._nominal
            table = np.array([tabulate_practices(key, wall) for wall in pipes["wall"]])
            scale = np.sqrt(pipes["diameter"] * pipes["wall"]).to_numpy()
            longest, jumps = _LONGEST * scale, math.sqrt(self.program.model.burst.jump) * scale
            lengths = longest[:, None] * np.linspace(0, 1, _LENGTHS) ** 2
            at = np.minimum(jumps, longest)[:, None]
            sides = np.minimum(lengths, at * (1 - 1e-9)), np.maximum(lengths, at * (1 + 1e-9))
            critical = np.array([[self._critical(one, side) for side in sides] for one in table[0]])
            critical = np.ascontiguousarray(np.moveaxis(critical, 2, 0))
            self._tables[key] = pipes["pressure"].to_numpy(), table, critical, longest, jumps
        return Kinds(marginals, *(table[self.pipes[rows]] for table in self._tables[key]))

    def _critical(self, practice: Records, lengths: Floats) -> Floats:
        """By pipe and length, the depth at which the nominal safety factor is the practice's."""
        pipes = {str(name): column.to_numpy()[:, None] for name, column in self._nominal.items()}
        depths = np.broadcast_to(pipes["wall"], lengths.shape)
        if not (practice["factor"] and practice["measured"]):
            return np.array(depths)

        def fails(depth: Floats) -> Floats:
            burst = self.program.model.nominal_burst(pipes, depth, lengths)
            return np.asarray(burst < practice["factor"] * pipes["pressure"])

        for halving in range(1, BISECTIONS):
            shallower = depths - pipes["wall"] / 2**halving
            depths = np.where(fails(shallower), shallower, depths)
        return np.where(fails(0 * depths), _ANY_DEPTH, depths)


class Joint:
    """A joint's kinds of defect: each known one, and last any new one. See :class:`Part`."""

    def __init__(
        self, common: JointModel, rows: Integers, marginals: Records, dug: float, copies: int
    ) -> None:
        self._common, self._rows, self._marginals, self._dug = common, rows, marginals, dug
        arrivals, years = common.new_defects, math.ceil(common.horizon)
        self._known = len(rows) - bool(arrivals)
        self._expected = float(arrivals.expected(common.horizon)) if arrivals else 0.0
        physics = common.program.physics()
        points, chances = ways_to_fail(physics, common.scatter, marginals, years)
        chances[:, : self._known] *= (np.arange(years + 1) < dug + (dug > 0))[:, None, None]
        self._shifts = choose_shifts(
            common.scatter,
            points,
            chances,
            bool(arrivals),
            physics.pulse_rate * common.horizon / years,
        )
        chances[:, self._known :] *= self._expected
        self.risk = np.minimum(np.maximum.accumulate(chances.sum(axis=(1, 2))), 1.0)
        self.copies, self.flaws = copies, self._known + self._expected + bool(arrivals)
        self.effort = 1 + (len(common.scatter.columns) // 10) / 2

    def draw(
        self, count: int, times: Floats, practices: Sequence[Practice], random: np.random.Generator
    ) -> Flaws:
        common, (for_births, for_sizes) = self._common, random.spawn(2)
        defects = self._defects(count, for_births)
        history = np.repeat(np.arange(count), np.diff(defects.starts))
        spared = np.empty((len(history), len(practices), len(times)), np.float32)
        flaws = Flaws(np.empty(count), history, np.empty(len(history)), history.copy(), spared)
        follow_defects(
            common.program.physics(),
            common.scatter,
            common.kinds(self._rows, self._marginals, practices),
            self._shifts,
            defects,
            float(common.horizon),
            np.array(times, float),
            for_sizes,
            flaws,
        )
        return flaws

    def _defects(self, count: int, random: np.random.Generator) -> Defects:
        """Spread the histories evenly over the shifts, and draw when new defects start.

        A shift of the new kind adds a defect that is as likely to start at any time. The density
        of that, over a Poisson process's, is a sum over all new defects (the Mecke equation).
        """
        shifts, known, horizon = self._shifts, self._known, self._common.horizon
        positions = (np.arange(count) + random.random()) / count
        shift = np.searchsorted(np.cumsum(shifts.shares), positions)
        moved = np.searchsorted(shifts.starts, shift, side="right") - 1
        shift[shift == len(shifts.shares)] = -1
        added = (shift >= 0) & (moved == known)
        sizes = known + added + random.poisson(self._expected, count)
        starts = np.concatenate([[0], np.cumsum(sizes)])
        kinds = np.minimum(np.arange(starts[-1]) - np.repeat(starts[:-1], sizes), known)
        births, tilts = np.zeros(len(kinds)), np.ones(len(kinds))
        if arrivals := self._common.new_defects:
            new, shares = kinds == known, 1 - random.random(len(kinds))
            powers = np.full(len(kinds), 1 / (arrivals.exponent + 1))
            powers[starts[:-1][added] + known] = 1.0
            births[new] = (horizon * shares**powers)[new]
            tilts[new] = 1 / (horizon * arrivals.intensity(births[new]))
        ends = np.where(births <= self._dug, float(self._dug), math.inf)
        return Defects(starts, kinds, births, ends, tilts, shift, starts[:-1] + moved)
