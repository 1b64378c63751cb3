"""The histories of all of a structure's parts, in the order in which pricing reads them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reliability._arrays import Floats, Integers
from reliability.evaluator.histories._any_structure import AnyPart
from reliability.evaluator.histories._line import CorrodingLine, parts_of
from reliability.evaluator.histories._part import RAREST, Flaws, Part, Practice
from reliability.models import Deterioration

Structure = CorrodingLine | Deterioration

_LEAST_A_PART, _USUAL, _USUAL_A_PART = 32, 20_000, 100
#: Flaws of usual effort in one set of histories by default: about a second's work.
_USUAL_FLAWS = 400_000
#: Chances in one draw, and in all: 80 MB and 2 GB.
_CHANCES_AT_ONCE, _MOST_CHANCES = 2e7, 5e8


class Request(NamedTuple):
    """What to draw histories for.

    With ``whole_part``, a repair removes all of a part's flaws, which then count as one. Different
    streams are independent. Several ``sets`` at once are quicker to draw where parts are many.
    """

    times: Floats
    practices: Sequence[Practice]
    whole_part: bool
    stream: tuple[int, int]
    sets: int = 1

    @property
    def width(self) -> int:
        """The chances stored for each flaw."""
        return max(len(self.times) * len(self.practices), 1)


@dataclass(frozen=True, eq=False)
class Histories:
    """Flaws that no one repairs, by part, by set, and then in the order in which they fail.

    Attributes
    ----------
    starts
        The first flaw of each part and set.
    weights
        Of each flaw's history. Those of a part's histories in a set add up to 1.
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
        For each part, which of the new parts takes its place; empty if those cannot fail.
    risks
        Roughly, each part's probability of failing within the horizon if left alone.
    """

    def __init__(
        self, structure: Structure, horizon: float, histories: int | None = None, seed: int = 1
    ) -> None:
        self._seed = seed
        self._parts: list[Part]
        self._new: list[Part] = []
        self.renews: list[int] = []
        if isinstance(structure, CorrodingLine):
            self._parts, self._new, self.renews = parts_of(structure, horizon)
        elif isinstance(structure, Deterioration):
            self._parts = [AnyPart(structure, horizon, np.random.default_rng(seed))]
        else:
            raise TypeError("A structure is a CorrodingLine, or has variables, margin and size.")
        self.risks = np.array([part.risk[-1] for part in self._parts])
        self.copies = np.array([part.copies for part in self._parts], float)
        self.counts = _share_out(self._parts, histories) if self._parts else np.zeros(0, np.int64)

    def draw(self, request: Request, counts: Integers) -> Histories:
        """Sets with so many histories of each part."""
        return self._draw(request, self._parts, counts, 0)

    def draw_new(self, request: Request) -> Histories:
        """Likewise for the new parts. The times are their ages."""
        counts = np.minimum(_share_out(self._new, None), self.counts.sum())
        return self._draw(request, self._new, counts, 1)

    def chances(self, request: Request, counts: Integers) -> float:
        """About how many numbers :meth:`draw` would store."""
        flaws = [1 if request.whole_part else part.flaws for part in self._parts]
        return float(request.width * request.sets * (counts @ flaws))

    def _draw(self, request: Request, parts: list[Part], counts: Integers, kind: int) -> Histories:
        if not kind and self.chances(request, counts) > _MOST_CHANCES:
            raise ValueError(
                "The histories would take over 2 GB. Choose fewer of them, a longer step, or "
                "fewer tools and criteria."
            )
        times, practices, whole_part, stream, sets = request
        drawn, sizes = [], np.zeros((len(parts), sets), np.int64)
        for place in np.flatnonzero(counts).tolist():
            part, count = parts[place], int(counts[place]) * sets
            random = np.random.default_rng([self._seed, kind, *stream, place])
            at_once = sets * (int(_CHANCES_AT_ONCE / (part.flaws * request.width * sets)) + 1)
            rounds = [min(at_once, count - first) for first in range(0, count, at_once)]
            draws = (part.draw(size, times, practices, random) for size in rounds)
            flaws = _in_order([_as_one(draw) if whole_part else draw for draw in draws], sets)
            sizes[place] = np.bincount(flaws.history % sets, minlength=sets)
            drawn.append(flaws)
        starts, first = np.append(0, np.cumsum(sizes)), 0
        spared = np.empty((len(practices), len(times), starts[-1]), np.float32)
        for flaws in drawn:
            spared[..., first : first + len(flaws.history)] = flaws.spared.transpose(1, 2, 0)
            first += len(flaws.history)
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


def _in_order(draws: list[Flaws], sets: int) -> Flaws:
    """One part's draws, dealt out to the sets, but for flaws that neither fail nor are repaired."""
    offsets = np.cumsum([0, *(len(draw.weights) for draw in draws)])
    draws = [d._replace(history=d.history + at) for d, at in zip(draws, offsets, strict=False)]
    weights, history, times, modes, spared = map(np.concatenate, zip(*draws, strict=True))
    kept = np.flatnonzero(np.isfinite(times) | (spared < 1).any(axis=(1, 2)))
    kept = kept[np.lexsort((times[kept], history[kept] % sets))]
    weights = weights.reshape(-1, sets)
    weights = (weights / weights.sum(axis=0)).ravel()
    return Flaws(weights, history[kept], times[kept], modes[kept], spared[kept])
