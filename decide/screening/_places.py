"""Whether an anomaly lies at a place that a clause names."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from decide.screening._forecast import Forecast

Flags = NDArray[np.bool_]

#: An anomaly this near a girth weld, in metres, counts as at it.
_AT_WELD = 0.025 + 1e-9


class Answer(NamedTuple):
    """Where something holds, and where it may hold but an input is lacking."""

    holds: Flags
    unknown: Flags
    lacking: str = ""


def places(grown: Forecast, setting: pd.DataFrame) -> dict[str, Answer]:
    """By the name of each place. ``setting`` has the terms of each anomaly's joint."""
    anomalies = grown.anomalies
    upstream, downstream, length, width = (
        anomalies[name].to_numpy(float)
        for name in ("weld_distance_m", "downstream_weld_distance_m", "length_mm", "width_mm")
    )
    at_weld = np.fmin(upstream, downstream - np.nan_to_num(length) / 1000) <= _AT_WELD
    marked = setting["seam"].eq(True).to_numpy()
    listed = anomalies["on_seam"].to_numpy(bool) & setting["seam"].isna().to_numpy()
    wall, diameter = (grown.pipe[name].to_numpy(float) for name in ("wall", "diameter"))
    never = np.zeros(len(anomalies), bool)
    return {
        "girth-weld": Answer(
            at_weld,
            np.isnan(upstream + downstream + length),
            "its distance from both girth welds, which weld rows or columns of weld distances give",
        ),
        "crossing": Answer(setting["crossing"].to_numpy(bool), never),
        "seam": Answer(
            marked,
            listed,
            "whether the seam that it is listed on is susceptible; mark its joint with seam = true "
            "or seam = false",
        ),
        "any-seam": Answer(marked | listed, never),
        # At least three walls, and 30 mm, each way; an unknown width may be.
        "general": Answer(np.fmin(length, width) >= 3 * np.maximum(wall, 10), never),
        "circumferential": Answer(width >= np.pi * diameter / 2, never),
    }
