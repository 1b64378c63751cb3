"""Inputs that are known only to lie in a set, and the means to find them within any other."""

import dataclasses
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence, Set
from dataclasses import dataclass
from typing import Any, Self

from reliability._doubts import already_checked
from reliability._kinds import require_lists, require_numbers

Path = tuple[Any, ...]


class Imprecise(ABC):
    """A set of values, along which a share from 0 to 1 runs."""

    @property
    def choices(self) -> int:
        """How many values there are, if they are few and have no order; otherwise 0."""
        return 0

    @abstractmethod
    def at(self, share: float) -> Any:
        """One of the values. The share 0.5 gives the middle one."""

    @property
    def wide(self) -> bool:
        """Whether there is more than one value."""
        return bool(self.at(0) != self.at(1))

    def cut(self, level: float) -> Self:
        """The values whose membership is at least ``level``. Only fuzzy numbers narrow."""
        return self


def part_way(first: float, last: float, share: float) -> float:
    """Exactly the ends at 0 and 1; between them, a number that could be typed."""
    if share in (0, 1) or first == last:
        return last if share == 1 else first
    return float(f"{first + share * (last - first):.13g}")


@dataclass(frozen=True)
class Interval(Imprecise):
    """A number that lies from ``lo`` to ``hi``. As a distribution's parameter it makes a p-box.

    >>> Interval(0.15, 0.25).at(0.5)
    0.2
    """

    lo: float
    hi: float

    def __post_init__(self) -> None:
        require_numbers(lo=self.lo, hi=self.hi)
        for end in (self.lo, self.hi):
            if not math.isfinite(end):
                raise ValueError(f"An interval cannot end at {end}. Give two finite numbers.")
        if self.lo > self.hi:
            raise ValueError(f"The interval runs from {self.lo} down to {self.hi}. Swap its ends.")

    def at(self, share: float) -> float:
        return part_way(self.lo, self.hi, share)


@dataclass(frozen=True)
class Fuzzy(Imprecise):
    """A triangular fuzzy number (Opeyemi 2016, eq. 4.14). Its middle value is the ``peak``.

    >>> Fuzzy(0.5, 1.5, 3).cut(0.5)
    Fuzzy(lo=1.0, peak=1.5, hi=2.25)
    """

    lo: float
    peak: float
    hi: float

    def __post_init__(self) -> None:
        require_numbers(**vars(self))
        if not -math.inf < self.lo <= self.peak <= self.hi < math.inf:
            raise ValueError("A fuzzy number needs its finite least, peak and most, in order.")

    def at(self, share: float) -> float:
        if share <= 0.5:
            return part_way(self.lo, self.peak, 2 * share)
        return part_way(self.peak, self.hi, 2 * share - 1)

    def cut(self, level: float) -> Self:
        return type(self)(self.at(level / 2), self.peak, self.at(1 - level / 2))


@dataclass(frozen=True)
class OneOf(Imprecise):
    """One of a few values, such as burst models. The first stands in for the middle."""

    values: Sequence[Any]

    def __post_init__(self) -> None:
        if not isinstance(self.values, Set):
            require_lists(values=self.values)
        object.__setattr__(self, "values", tuple(self.values))
        if not self.values:
            raise ValueError("OneOf needs at least one value.")
        if imprecise_in(self.values):
            raise TypeError("OneOf takes precise values. Bound each imprecise one by itself.")

    @property
    def choices(self) -> int:
        return len(self.values)

    @property
    def wide(self) -> bool:
        return self.choices > 1

    def at(self, share: float) -> Any:
        return self.values[round((share - 0.5) * self.choices) % self.choices]


@dataclass(frozen=True)
class Deferred:
    """A distribution whose parameters are imprecise: a parametric p-box."""

    family: Callable[..., Any]
    arguments: tuple[Any, ...]
    keywords: Mapping[str, Any]


def substitute(inputs: Any, choose: Callable[[Path, Imprecise], Any], path: Path = ()) -> Any:
    """The inputs with a choice in place of each imprecise value; themselves if they have none."""
    if isinstance(inputs, Imprecise):
        return choose(path, inputs)
    if isinstance(inputs, Deferred):
        arguments = substitute(inputs.arguments, choose, path)
        keywords = substitute(inputs.keywords, choose, path)
        same = arguments is inputs.arguments and keywords is inputs.keywords
        return inputs if same else inputs.family(*arguments, **keywords)
    if isinstance(inputs, Mapping):
        parts = dict(inputs)
    elif type(inputs) in (list, tuple):
        parts = dict(enumerate(inputs))
    elif dataclasses.is_dataclass(inputs) and not isinstance(inputs, type):
        parts = {f.name: getattr(inputs, f.name) for f in dataclasses.fields(inputs) if f.init}
    else:
        return inputs
    chosen = {name: substitute(part, choose, (*path, name)) for name, part in parts.items()}
    if all(chosen[name] is part for name, part in parts.items()):
        return inputs
    if isinstance(inputs, Mapping):
        return chosen
    if 0 in parts:
        return type(inputs)(chosen.values())
    with already_checked():
        return dataclasses.replace(inputs, **chosen)


def imprecise_in(inputs: Any) -> dict[Path, Imprecise]:
    """Each imprecise value within mappings, lists and dataclasses, by the way to it."""
    found: dict[Path, Imprecise] = {}
    substitute(inputs, found.setdefault)
    return found


def checked_at_ends(inputs: Any) -> bool:
    """Whether a value has imprecise parts. If so, it is made at their ends, to check them."""
    if not imprecise_in(inputs):
        return False
    substitute(inputs, lambda _, part: part.at(0))
    substitute(inputs, lambda _, part: part.at(1))
    return True
