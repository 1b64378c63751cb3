"""The readings of the same defects in several inspections."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from reliability._arrays import Floats
from reliability._checks import checked_correlation, checked_count, plain_numbers
from reliability._doubts import Doubt, report
from reliability._kinds import require_kind, require_lists
from reliability.models import Sizing
from reliability.models._inspection import depth_sizing_doubts
from reliability.models._plausible import RANGES, out_of_range, too_shallow

MOST_RUNS, _MOST_DEFECTS = 12, 2_000_000
#: In years, between one run and the next.
_SHORTEST_GAP, _LONGEST_GAP = 0.001, 200
#: In % of the wall. The least reading shows a run's threshold, but only among many is it sure to.
USUAL_THRESHOLD, _HIGHEST_THRESHOLD, _MANY = 10.0, 20.0, 200


@dataclass(frozen=True, eq=False)
class Runs:
    """The defects that the last run reported, with what each earlier run said of them.

    Parameters
    ----------
    years
        Of each run, rising; any origin.
    depths
        (defects, runs) readings in % of the wall, with NaN for none.
    wall
        In mm, of each defect or of all.
    sizing
        How each run's tool reads depth, or all do.
    unreported
        (defects, runs) where a run passed over a defect and reported nothing. A reading that is
        absent for another reason says nothing.
    thresholds
        Each run's least depth to report, in % of the wall. By default, and for NaN, it is taken
        from its readings.
    correlation
        (runs, runs) between the tools' errors at one defect, if digs have shown it.
    bias_sd
        How unsure each tool's offset is, in % of the wall.
    """

    years: Any
    depths: Any
    wall: Any
    sizing: Sizing | Sequence[Sizing]
    _: KW_ONLY
    unreported: Any = False
    thresholds: Any = np.nan
    correlation: Any = None
    bias_sd: Any = 0.0

    def __post_init__(self) -> None:
        years, depths = plain_numbers(self.years), plain_numbers(self.depths, "depths")
        _check_years(years)
        _check_depths(depths, len(years))
        if not isinstance(self.sizing, Sizing):
            require_kind("sizing", self.sizing, Collection, "a Sizing, or a list of them")
            require_lists(sizing=self.sizing)
        for sizing in sizings_of(self):
            require_kind("Each sizing", sizing, Sizing, "a Sizing")
        _check_mask(np.asarray(self.unreported))
        if len(sizings_of(self)) != len(years):
            raise ValueError(f"Give one sizing for each of the {len(years)} runs, or one for all.")
        unreported = _spread("unreported", self.unreported, depths.shape, 0, 1, "(False or True)")
        stated = _spread("thresholds", np.nan_to_num(self.thresholds), years.shape, 0, 100, "%")
        values = {
            "years": years,
            "depths": depths,
            "wall": _spread("wall", self.wall, (len(depths),), *RANGES["wall"].possible, "mm"),
            "unreported": (unreported > 0) & np.isnan(depths),
            "thresholds": np.where(np.isnan(self.thresholds), _least_readings(depths), stated),
            "bias_sd": _spread("bias_sd", self.bias_sd, years.shape, 0, 100, "%"),
        }
        if self.correlation is not None:
            values["correlation"] = checked_correlation(self.correlation, len(years))
        for name, value in values.items():
            object.__setattr__(self, name, value)
        if type(self) is Runs:  # not again for the corrected copy
            report(self._doubts(stated))

    def _doubts(self, thresholds: Floats) -> Iterator[Doubt]:
        if 0 < np.nanmax(self.depths) <= 1:
            cause = "No reading of the depths is over 1"
            yield Doubt("depths", cause, "Give them in % of the wall: write 0.35 as 35.", True)
        yield from too_shallow(self.depths / 100, "% of the wall")
        yield from out_of_range({"wall": self.wall})
        for sizing in sizings_of(self):
            yield from depth_sizing_doubts(sizing, float(self.wall.max()))
        if ((thresholds > 0) & (thresholds < 1)).any():
            cause = "One of the thresholds is under 1 % of the wall"
            yield Doubt("thresholds", cause, "Give them in %: write 0.1 as 10.")


def sizings_of(runs: Runs) -> Sequence[Sizing]:
    """One for each run."""
    return [runs.sizing] * len(runs.years) if isinstance(runs.sizing, Sizing) else runs.sizing


def _check_years(years: Floats) -> None:
    if years.ndim != 1 or not 2 <= len(years) <= MOST_RUNS:
        raise ValueError(f"Give 2 to {MOST_RUNS} runs, at rising years.")
    with np.errstate(over="ignore", invalid="ignore"):
        gaps = np.diff(years)
    if not ((gaps >= _SHORTEST_GAP) & (gaps <= _LONGEST_GAP)).all():
        raise ValueError(
            f"The runs are at the years {years.tolist()}. Give rising years, each from "
            f"{_SHORTEST_GAP:g} to {_LONGEST_GAP} after the last."
        )


def _check_mask(mask: Any) -> None:
    """Rising whole numbers are places, even where they are only 0 and 1."""
    places = mask.dtype.kind in "iu" and mask.ndim == 1 and (np.diff(mask) > 0).all()
    if places or not np.isin(mask, (0, 1)).all():
        raise ValueError(
            "unreported must be True or False for each defect and run, not a list of places."
        )


def _check_depths(depths: Floats, runs: int) -> None:
    if depths.ndim != 2 or depths.shape[1] != runs:
        raise ValueError(
            "depths needs a row for each defect, and a column for each run. "
            f"With {runs} runs it has the shape {depths.shape}."
        )
    checked_count("The number of defects", len(depths), 1, _MOST_DEFECTS)
    if np.isnan(depths[:, -1]).any() or (depths < 0).any() or (depths > 100).any():
        raise ValueError("Depths lie from 0 to 100 % of the wall, and the last run has each.")


def _spread(
    name: str, given: Any, shape: tuple[int, ...], low: float, high: float, unit: str
) -> Floats:
    """One value for all, or one for each place of this shape."""
    values = np.array(given, float)
    if not ((values >= low) & (values <= high)).all():
        raise ValueError(f"{name} must be from {low:g} to {high:g} {unit}. Check each value.")
    try:
        return np.broadcast_to(values, shape)
    except ValueError:
        raise ValueError(
            f"{name} has the shape {values.shape}. Give one value, or the shape {shape}."
        ) from None


def _least_readings(depths: Floats) -> Floats:
    """Each run's threshold, as far as its readings show it."""
    seen = [column[~np.isnan(column)] for column in depths.T]
    caps = [_HIGHEST_THRESHOLD if len(some) >= _MANY else USUAL_THRESHOLD for some in seen]
    return np.array([some.min(initial=cap) for some, cap in zip(seen, caps, strict=True)])
