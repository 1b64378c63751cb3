"""The histories of all of a structure's parts, in the order in which pricing reads them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from reliability._arrays import Floats, Integers
from reliability.evaluator.histories._any_structure import AnyPart
from reliability.evaluator.histories._line import CorrodingLine
from reliability.evaluator.histories._part import RAREST, Flaws, Part, Practice
from reliability.models import Deterioration

Structure = CorrodingLine | Deterioration

_LEAST_A_PART, _USUAL, _USUAL_A_PART = 32, 20_000, 100
#: Flaws of usual effort in one set of histories by default: about a second's work.
_USUAL_FLAWS = 400_000
#: Chances in one draw, and in all: 80 MB and 2 GB.
_CHANCES_AT_ONCE, _MOST_CHANCES = 2e7, 5e8


@dataclass(frozen=True, eq=False)
class Histories:
    """Flaws that no one repairs, part by part and then in the order in which they fail.

    Attributes
    ----------
    starts
        Each part's first flaw.
    weights
        Of each flaw's history. Those of a part's histories add up to 1.
    history
        Its number within the part.
    spared
        (practices, times, flaws) the chance that an inspection leaves the flaw unrepaired.
    lone
        Whether no history has more than one flaw.
    """

    times: Floats
    starts: Integers
    weights: Floats
    history: Integers
    failure_times: Floats
    modes: Integers
    spared: NDArray[np.float32]
    lone: bool


class HistorySampler:
    """Draws histories by importance sampling, so that rare failures are among them.

    Parameters
    ----------
    histories
        In one set, shared among the parts by their risk. By default it suits the structure.

    Attributes
    ----------
    copies, counts
        Of each part: how many there are, and how many histories it gets in a usual set.
    renews
        Whether a part can fail again once it is renewed.
    """

    def __init__(
        self, structure: Structure, horizon: float, histories: int | None = None, seed: int = 1
    ) -> None:
        self._seed, self._new = seed, None
        self._parts: list[Part]
        if isinstance(structure, CorrodingLine):
            self._parts, self._new = structure.parts(horizon)
        elif isinstance(structure, Deterioration):
            self._parts = [AnyPart(structure, horizon, np.random.default_rng(seed))]
        else:
            raise TypeError("A structure is a CorrodingLine, or has variables, margin and size.")
        self.renews = self._new is not None
        self.copies = np.array([part.copies for part in self._parts], float)
        self.counts = _share_out(self._parts, histories) if self._parts else np.zeros(0, np.int64)

    def draw(
        self,
        counts: Integers,
        times: Floats,
        practices: Sequence[Practice],
        whole_part: bool,
        stream: tuple[int, int],
    ) -> Histories:
        """A set with so many histories of each part. Sets of different streams are independent.

        With ``whole_part``, a repair removes all of a part's flaws, which then count as one.
        """
        return self._draw(self._parts, counts, times, practices, whole_part, (0, *stream))

    def draw_new(
        self, ages: Floats, practices: Sequence[Practice], stream: tuple[int, int]
    ) -> Histories:
        """Likewise for a part that was renewed, by its age."""
        assert self._new is not None
        count = np.minimum(_share_out([self._new], None), self.counts.sum())
        return self._draw([self._new], count, ages, practices, True, (1, *stream))

    def _draw(
        self,
        parts: list[Part],
        counts: Integers,
        times: Floats,
        practices: Sequence[Practice],
        whole_part: bool,
        stream: tuple[int, ...],
    ) -> Histories:
        width = max(len(times) * len(practices), 1)
        if width * counts @ [1 if whole_part else part.flaws for part in parts] > _MOST_CHANCES:
            raise ValueError(
                "The histories would take over 2 GB. Choose fewer of them, a longer step, or "
                "fewer tools and criteria."
            )
        drawn = []
        for place, (part, count) in enumerate(zip(parts, counts.tolist(), strict=True)):
            if not count:
                drawn.append(_no_flaws(len(practices), len(times)))
                continue
            random = np.random.default_rng([self._seed, *stream, place])
            rounds = min(int(count * part.flaws * width / _CHANCES_AT_ONCE) + 1, count)
            sizes = np.diff(np.linspace(0, count, rounds + 1).astype(int)).tolist()
            draws = (part.draw(size, times, practices, random) for size in sizes)
            drawn.append(_in_order([_as_one(draw) if whole_part else draw for draw in draws]))
        starts = np.cumsum([0, *(len(flaws.history) for flaws in drawn)])
        spared = np.empty((len(practices), len(times), starts[-1]), np.float32)
        for flaws, first in zip(drawn, starts, strict=False):
            spared[..., first : first + len(flaws.history)] = flaws.spared.transpose(1, 2, 0)
        return Histories(
            times,
            starts,
            np.concatenate([np.zeros(0), *(flaws.weights[flaws.history] for flaws in drawn)]),
            np.concatenate([starts[:0], *(flaws.history for flaws in drawn)]),
            np.concatenate([np.zeros(0), *(flaws.failure_times for flaws in drawn)]),
            np.concatenate([starts[:0], *(flaws.modes for flaws in drawn)]),
            spared,
            whole_part or all(part.flaws == 1 for part in parts),
        )


def _share_out(parts: list[Part], histories: int | None) -> Integers:
    """Most go to the parts that lead the risk in some year, since limits bind there."""
    risks = np.array([part.risk * max(part.copies, 1) for part in parts]) + RAREST
    needs = np.sqrt(risks / risks.max(axis=0))[:, risks.max(axis=0) >= min(risks.max(), 2 * RAREST)]
    shares = needs.max(axis=1) / needs.max(axis=1).sum()
    effort = shares @ [part.flaws * part.effort for part in parts]
    usual = min(max(_USUAL, _USUAL_A_PART * len(parts)), _USUAL_FLAWS / effort)
    return np.asarray(np.maximum(np.round((histories or usual) * shares), _LEAST_A_PART), np.int64)


def _no_flaws(practices: int, times: int) -> Flaws:
    reals, wholes = np.zeros(0), np.zeros(0, np.int64)
    return Flaws(reals, wholes, reals, wholes, np.zeros((0, practices, times), np.float32))


def _as_one(flaws: Flaws) -> Flaws:
    """A history's flaws as one, which fails with the first and is spared if all are."""
    history, first = np.unique(flaws.history, return_index=True)
    if len(history) == len(flaws.history):
        return flaws
    earliest = np.lexsort((flaws.failure_times, flaws.history))[first]
    spared = np.multiply.reduceat(flaws.spared, first)
    return Flaws(
        flaws.weights, history, flaws.failure_times[earliest], flaws.modes[earliest], spared
    )


def _in_order(draws: list[Flaws]) -> Flaws:
    """One part's draws together, without the flaws that neither fail nor are ever repaired."""
    offsets = np.cumsum([0, *(len(draw.weights) for draw in draws)])
    draws = [d._replace(history=d.history + at) for d, at in zip(draws, offsets, strict=False)]
    weights, history, times, modes, spared = map(np.concatenate, zip(*draws, strict=True))
    kept = np.flatnonzero(np.isfinite(times) | (spared < 1).any(axis=(1, 2)))
    kept = kept[np.argsort(times[kept], kind="stable")]
    return Flaws(weights / weights.sum(), history[kept], times[kept], modes[kept], spared[kept])
