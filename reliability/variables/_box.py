"""All the imprecise inputs of an analysis, as the axes of a box."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import Any, Self

from reliability.variables._imprecise import Imprecise, Path, imprecise_in, substitute

#: A share from 0 to 1 for each of a box's inputs.
Point = tuple[float, ...]


@dataclass(frozen=True)
class _Pinned(Imprecise):
    part: Imprecise

    def at(self, share: float) -> Any:
        return self.part.at(0.5)

    @property
    def wide(self) -> bool:
        return False


@dataclass(frozen=True, eq=False)
class Box:
    """The imprecise values within any inputs. Each varies apart from the others.

    Parameters
    ----------
    level
        The cut of fuzzy numbers, from 0 for their whole range to 1 for their peak.
    """

    inputs: Any = field(repr=False)
    level: float = 0.0
    parts: dict[Path, Imprecise] = field(default_factory=dict)

    @classmethod
    def of(cls, inputs: Any, level: float = 0.0) -> Self:
        if not 0 <= level <= 1:
            raise ValueError(f"The level of a fuzzy cut lies from 0 to 1, not at {level}.")
        return cls(inputs, level, {p: part.cut(level) for p, part in imprecise_in(inputs).items()})

    def only(self, paths: list[Path]) -> Self:
        """A smaller box, which leaves the other imprecise values as they are."""
        return type(self)(self.inputs, self.level, {path: self.parts[path] for path in paths})

    def keeping(self, paths: Collection[Path]) -> Self:
        """A smaller box, in whose inputs the other imprecise values stand at their middle."""
        others = self.only([path for path in self.parts if path not in paths])
        return type(self)(others.at(others.middle), self.level, {p: self.parts[p] for p in paths})

    def pinned(self, paths: Collection[Path]) -> Self:
        """The box with these inputs at their middle. Its points have a share for each as before."""
        parts = {p: _Pinned(part) if p in paths else part for p, part in self.parts.items()}
        return type(self)(self.inputs, self.level, parts)

    @cached_property
    def names(self) -> list[str]:
        """Such as ``depth_rate.mean``."""
        return [".".join(map(str, path)) for path in self.parts]

    @property
    def middle(self) -> Point:
        return (0.5,) * len(self.parts)

    @property
    def wide(self) -> bool:
        return any(part.wide for part in self.parts.values())

    @cached_property
    def axes(self) -> list[int]:
        """The places of the inputs that run smoothly from one end to another."""
        return [at for at, part in enumerate(self.parts.values()) if part.wide and not part.choices]

    def centres(self) -> Iterator[Point]:
        """The middle, for each combination of the inputs that are one of a few values."""
        counts = (part.choices or 1 for part in self.parts.values())
        return product(*([(0.5 + n / count) % 1 for n in range(count)] for count in counts))

    def ends(self) -> list[Point]:
        """Points that between them give each input each of its ends, or each of its few values."""
        others = [centre for centre in self.centres() if centre != self.middle]
        return [(0.0,) * len(self.parts), (1.0,) * len(self.parts), *others]

    def corners(self, measure: Callable[[Point], Sequence[float]]) -> list[Point]:
        """Where each of some numbers is least and greatest, if they are monotone in every input."""
        found = []
        for centre in self.centres():
            rising = {}
            for at in self.axes:
                low, high = (measure((*centre[:at], end, *centre[at + 1 :])) for end in (0.0, 1.0))
                rising[at] = [one <= two for one, two in zip(low, high, strict=True)]
            for number, up in product(range(len(measure(centre))), (False, True)):
                ends = {at: float(each[number] == up) for at, each in rising.items()}
                found.append(tuple(ends.get(at, share) for at, share in enumerate(centre)))
        return list(dict.fromkeys(found))

    def values(self, point: Point) -> dict[str, Any]:
        """Each imprecise input's value, by name."""
        parts = zip(self.names, self.parts.values(), point, strict=True)
        return {name: part.at(share) for name, part, share in parts}

    def at(self, point: Point) -> Any:
        """The inputs with those values."""
        shares = dict(zip(self.parts, point, strict=True))
        return substitute(
            self.inputs,
            lambda path, part: self.parts[path].at(shares[path]) if path in shares else part,
        )
