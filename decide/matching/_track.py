"""Following one odometer on another, with many guesses alive at once.

Each guess is a Kalman filter of the place on the later odometer and of the ratio of the two. Its
score is the log of how much better than chance it explains the landmarks passed so far.
"""

from dataclasses import dataclass

import numpy as np

from decide.matching._run import Floats, Indices, Marks, Run, bell, commonness, turn

# Generous on purpose: these only find the way. Pairing measures the real scatter.
_SCATTER_M, _CLOCK_SCATTER, _LOG_LENGTH_SCATTER = 0.1, 15.0, 0.4
_WANDER, _RATIO_WANDER, _RATIO_SCATTER = 2e-4, 2e-8, 0.01
_SLIP_M, _SLIP_COST, _RENAMING_COST = 4.0, 6.0, 2.0
_NEAREST = np.arange(-3, 3)
_BEAM = 30
_LOST, _FAR_BEHIND, _HOPELESS = 30.0, 25.0, 12.0  # log odds
_GUESS = np.dtype(
    [(name, float) for name in ("at", "ratio", "var", "cov", "ratio_var", "clock", "score")]
    + [(name, np.intp) for name in ("hit", "last_hit", "parent", "named")]
)


@dataclass(frozen=True, eq=False)
class Targets:
    """The later run's welds or features along the line, and how easily chance would hit each."""

    marks: Marks
    density: Floats
    clock_density: Floats
    length_density: Floats
    found_again: float

    @classmethod
    def of_features(cls, run: Run) -> "Targets":
        marks = run.features.take(np.argsort(run.features.at, kind="stable"))
        index = np.arange(len(marks))
        span = marks.at[np.minimum(index + 3, len(marks) - 1)] - marks.at[np.maximum(index - 3, 0)]
        beside = commonness(marks.at, 0.5) * len(marks) - 1
        density = np.maximum(min(6, len(marks)) / np.maximum(span, 12), beside)
        clock, length = commonness(marks.clock, 30, 360), commonness(np.log(marks.length), 0.6)
        return cls(marks, density, clock, length, 0.6)

    @classmethod
    def of_welds(cls, run: Run) -> "Targets":
        # A joint of the usual length fits anywhere, so it proves little.
        lengths = np.diff(run.welds.at, prepend=-1e9)
        density = np.clip(commonness(lengths, 0.1), 0.1, 1.5)
        found_again = 0.9 if run.tallied else 0.6
        return cls(run.welds, density, run.welds.clock, run.welds.length, found_again)


@dataclass(frozen=True, eq=False)
class Trail:
    """Landmarks, the targets they hit, and the log odds against chance and against any rival."""

    landmarks: Indices
    hits: Indices
    ratio: float
    score: float
    margin: float


@dataclass(frozen=True, eq=False)
class Tracker:
    """`marks` are the earlier run's landmarks along the line; a weld is one with no length."""

    marks: Marks
    welds: Targets
    features: Targets
    extent: tuple[float, float]

    def targets(self, landmark: int) -> Targets:
        return self.welds if np.isnan(self.marks.length[landmark]) else self.features

    def search(self, steps: range, low: float, high: float, *, hints: bool) -> Trail | None:
        """Try the first landmark on every target from `low` to `high` m, and keep the best."""
        targets = self.targets(steps[0]).marks
        hits = np.arange(*np.searchsorted(targets.at, [low, high]))
        if not len(hits):
            return None
        guesses = self._start(steps[0], hits, 1.0)
        guesses["score"] = -np.log(len(hits))
        if hints:
            close = np.abs(guesses["at"] - self.marks.at[steps[0]]) < 1
            hinted = (guesses["named"] > 0) | close
            guesses["score"][hinted] = (2.0 * guesses["named"] + 1.0 * close)[hinted]
        history = [guesses]
        for count, step in enumerate(steps[1:]):
            beam = max(int(len(hits) * 0.7**count), 10 * _BEAM)
            history.append(self._advance(history[-1], step - steps.step, step, beam))
            score, at = history[-1]["score"][0], history[-1]["at"][0]
            if score < -np.log(len(hits)) - _HOPELESS:
                return None
            if score > _HOPELESS and not low <= at <= high:
                break
        last = history[-1]
        best = last[last["score"].argmax()]
        rivals = last["score"][np.abs(last["at"] - best["at"]) > _SLIP_M]
        return _trace(history, steps, rivals.max(initial=0))

    def follow(self, steps: range, hit: int, ratio: float) -> Trail:
        """Go on from a known pair, as far as the evidence keeps growing."""
        history = [self._start(steps[0], np.array([hit]), ratio)]
        peak, peak_length = 0.0, 1
        for step in steps[1:]:
            slipped = history[-1][:1].copy()
            slipped["var"] += _SLIP_M**2
            slipped["score"] -= _SLIP_COST
            slipped["last_hit"] = -1
            history[-1] = _join(history[-1], slipped)
            history.append(self._advance(history[-1], step - steps.step, step, _BEAM))
            score = history[-1]["score"][0]
            if score > peak:
                peak, peak_length = score, len(history)
            elif score < peak - _LOST:
                break
        return _trace(history[:peak_length], steps, 0)

    def _start(self, landmark: int, hits: Indices, ratio: float) -> np.ndarray:
        targets = self.targets(landmark).marks
        guesses = np.zeros(len(hits), _GUESS)
        guesses["at"], guesses["ratio"] = targets.at[hits], ratio
        guesses["var"], guesses["ratio_var"] = _SCATTER_M**2, _RATIO_SCATTER**2
        guesses["clock"] = targets.clock[hits] - self.marks.clock[landmark]
        guesses["hit"] = guesses["last_hit"] = hits
        guesses["named"] = targets.joint[hits] == self.marks.joint[landmark]
        return guesses

    def _advance(self, guesses: np.ndarray, previous: int, landmark: int, beam: int) -> np.ndarray:
        """The best `beam` guesses at the next landmark, best first."""
        missed = _predict(guesses, self.marks.at[landmark] - self.marks.at[previous])
        targets = self.targets(landmark)
        found = self._hit(missed, landmark, targets)
        inside = (missed["at"] > self.extent[0]) & (missed["at"] < self.extent[1])
        missed["score"] += np.where(inside, np.log(1 - targets.found_again), -0.3)
        both = _join(found, missed)
        order = np.argsort(-both["score"], kind="stable")
        # Guesses that last hit the same target have the same future.
        order = order[np.sort(np.unique(both["last_hit"][order], return_index=True)[1])][:beam]
        scores = both["score"][order]
        return np.asarray(both.take(order[scores > scores[0] - _FAR_BEHIND]))

    def _hit(self, guesses: np.ndarray, landmark: int, targets: Targets) -> np.ndarray:
        own, other = self.marks, targets.marks
        near = np.searchsorted(other.at, guesses["at"])[:, None] + _NEAREST
        source, column = np.nonzero((near >= 0) & (near < len(other)))
        hit = near[source, column]
        miss = other.at[hit] - guesses["at"][source]
        variance = guesses["var"][source] + _SCATTER_M**2
        close = miss**2 < 49 * variance
        found = guesses.take(source[close])
        hit, miss, variance = hit[close], miss[close], variance[close]

        odds = targets.found_again * bell(miss, np.sqrt(variance)) / targets.density[hit]
        if targets is self.features:
            stretch = np.log(other.length[hit] / own.length[landmark])
            odds *= 0.2 + 0.8 * bell(stretch, _LOG_LENGTH_SCATTER) / targets.length_density[hit]
            offset = other.clock[hit] - own.clock[landmark]
            twist = turn(offset - found["clock"])
            fit = 0.1 + 0.9 * bell(twist, _CLOCK_SCATTER) / targets.clock_density[hit]
            odds *= np.where(np.isnan(fit), 1, fit)
            first = np.fmin(found["clock"], offset)
            found["clock"] = np.where(np.isnan(twist), first, found["clock"] + 0.3 * twist)
        # Only a change costs, so a long stretch of misleading names gains nothing.
        named = other.joint[hit] == own.joint[landmark]
        found["score"] += np.log(odds) - _RENAMING_COST * (named != found["named"])
        found["named"], found["hit"] = named, hit
        found["last_hit"] = hit + landmark * (len(self.welds.marks) + len(self.features.marks))

        gain, ratio_gain = found["var"] / variance, found["cov"] / variance
        found["at"] += gain * miss
        found["ratio"] += ratio_gain * miss
        found["ratio_var"] -= ratio_gain * found["cov"]
        found["cov"] *= 1 - gain
        found["var"] *= 1 - gain
        return np.asarray(found)


def _join(*guesses: np.ndarray) -> np.ndarray:
    # As bytes, because NumPy joins records slowly, field by field.
    return np.concatenate([each.view(np.uint8) for each in guesses]).view(_GUESS)


def _predict(guesses: np.ndarray, metres: float) -> np.ndarray:
    moved = guesses.take(np.arange(len(guesses)))  # far faster than copy, for records
    moved["at"] += metres * moved["ratio"]
    moved["var"] += metres * (2 * moved["cov"] + metres * moved["ratio_var"])
    moved["var"] += _WANDER * abs(metres) + _RATIO_WANDER * abs(metres) ** 3 / 3
    moved["cov"] += metres * (moved["ratio_var"] + _RATIO_WANDER * abs(metres) / 2)
    moved["ratio_var"] += _RATIO_WANDER * abs(metres)
    moved["hit"], moved["parent"] = -1, np.arange(len(moved))
    return moved


def _trace(history: list[np.ndarray], steps: range, rival: float) -> Trail:
    index = history[-1]["score"].argmax()
    ratio, score = history[-1]["ratio"][index], history[-1]["score"][index]
    hits = np.empty(len(history), np.intp)
    for count in reversed(range(len(history))):
        hits[count], index = history[count]["hit"][index], history[count]["parent"][index]
    landmarks = np.array(steps[: len(history)])
    return Trail(landmarks[hits >= 0], hits[hits >= 0], ratio, score, score - rival)
