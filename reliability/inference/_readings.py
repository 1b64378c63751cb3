"""How likely one flaw's readings are, given its true depths."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from reliability._arrays import Floats
from reliability._checks import checked_correlation, checked_count, plain_numbers
from reliability._doubts import report
from reliability._kinds import require_kind
from reliability.models import Sizing, Tool
from reliability.models._inspection import depth_sizing_doubts
from reliability.models._plausible import too_shallow
from reliability.variables._variable import millimetres

_MOST_INSPECTIONS = 100


@dataclass(frozen=True, eq=False)
class Readings:
    """Depths in mm, NaN where nothing was found; and the root of their errors' covariance."""

    years: Floats
    depths: Floats
    tools: Sequence[Tool]
    wall: float
    root: Floats

    @classmethod
    def of(
        cls,
        years: ArrayLike,
        readings: ArrayLike,
        tools: Tool | Sequence[Tool],
        correlation: ArrayLike | None,
        wall: float,
    ) -> Self:
        """Raises ValueError for what cannot be readings in this wall."""
        times, depths = plain_numbers(years), plain_numbers(readings, "readings")
        tools = [tools] * len(times) if isinstance(tools, Tool) else tools
        require_kind("tools", tools, Collection, "a Tool, or a list of them")
        for tool in tools:
            require_kind("Each of the tools", tool, Tool, "a Tool")
            report(depth_sizing_doubts(tool.depth or Sizing(), wall))
        if not (times.ndim == 1 and times.shape == depths.shape and len(tools) == len(times)):
            raise ValueError("Give a year, a reading and a tool for each inspection.")
        checked_count("The number of inspections", len(times), 1, _MOST_INSPECTIONS)
        if not (np.isfinite(times).all() and (np.diff(times) > 0).all()):
            raise ValueError("The years are out of order. Give each once, earliest first.")
        if not (seen := ~np.isnan(depths)).any():
            raise ValueError("No inspection found the flaw. Give at least one reading.")
        if not ((depths[seen] >= 0) & (depths[seen] <= wall)).all():
            raise ValueError(f"A reading lies outside the wall of {wall:g} mm. Give depths in mm.")
        report(too_shallow(depths / wall, "mm"))
        sds = np.array([millimetres((tool.depth or Sizing()).sd, wall) for tool in tools])[seen]
        if not sds.all():
            raise ValueError("A tool has no sizing error. Give it one: Tool(depth=Sizing(sd=...)).")
        given = np.eye(len(times)) if correlation is None else correlation
        matrix = checked_correlation(given, len(times))[np.ix_(seen, seen)]
        return cls(times, depths, tools, wall, sds[:, None] * np.linalg.cholesky(matrix))

    @property
    def constant(self) -> float:
        """One over the greatest likelihood (Pesinis 2018, eq. 5.26), per mm of each reading."""
        return float(np.prod(math.sqrt(2 * math.pi) * np.diag(self.root)))

    def log_likelihood(self, true: Floats) -> Floats:
        """Of (points, inspections) depths: detection and sizing (Pesinis 2018, eqs. 5.5, 5.19)."""
        missed = [
            tool.missed(each, self.wall) for tool, each in zip(self.tools, true.T, strict=True)
        ]
        chances = np.where(np.isnan(self.depths)[:, None], missed, np.subtract(1, missed))
        squares = (self.scores(true) ** 2).sum(axis=0)
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(chances).sum(axis=0) - squares / 2 - math.log(self.constant))

    def scores(self, true: Floats) -> Floats:
        """(readings, points) errors that these depths imply, as independent standard normals."""
        sizings = [tool.depth or Sizing() for tool in self.tools]
        offsets, slopes = np.transpose(
            [(millimetres(s.offset, self.wall), s.slope) for s in sizings]
        )
        errors = (self.depths - offsets - slopes * true)[:, ~np.isnan(self.depths)]
        return np.asarray(np.linalg.solve(self.root, errors.T))
