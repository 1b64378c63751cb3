"""What was read from a listing."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd


@dataclass(frozen=True, eq=False)
class Listing:
    """The corrosion features of one inspection, and an account of every other row.

    Attributes
    ----------
    file
        The file, with its sheet, for messages.
    features
        One row for each feature to assess, in listing order: ``row``, ``joint``, ``distance_m``
        (upstream edge), ``depth_pct``, ``length_mm``, ``width_mm``, ``clock_deg`` (centre),
        ``wall_mm``, ``smys_mpa``, ``side``, ``repaired``, ``weld_distance_m`` and
        ``downstream_weld_distance_m`` (both from the upstream edge), ``joint_length_m``,
        ``on_seam`` and ``comment``. An unknown number is NaN. Where a column was named for it,
        there is also ``depth_rate_mm_yr``. Where the listing has such a column, there are
        ``pressure_mpa``, ``diameter_mm``, ``latitude``, ``longitude`` (degrees), ``elevation_m``.
    welds
        ``joint`` and ``distance_m`` of each girth weld, along the line. A weld starts its joint.
    set_aside
        How many rows are not among the features, by reason.
    columns
        The header and unit that each meaning was read from.
    warnings
        What was assumed, and the rows that deserve a look.
    diameter, pressure, wall, smys
        The commonest value in the listing's own unit, such as "24 in"; None if it has none.
    other_anomalies
        The anomalies that are not corrosion, with the columns of ``features``, the listing's
        ``label``, and a ``kind``: ``mill``, ``weld``, ``gouge`` or ``other`` metal loss, ``dent``,
        ``crack``, ``lamination``, or ``unknown`` for any other row with a depth. A dent has no
        ``depth_pct``, which is a share of the wall, but a ``listed_depth``: its header and cell.
    profile
        ``distance_m`` and ``elevation_m`` of every row that has a distance, along the line.
    """

    file: str
    features: pd.DataFrame
    welds: pd.DataFrame
    set_aside: Mapping[str, int]
    columns: Mapping[str, str]
    warnings: tuple[str, ...]
    diameter: str | None
    pressure: str | None
    wall: str | None
    smys: str | None
    other_anomalies: pd.DataFrame
    profile: pd.DataFrame = field(
        default_factory=lambda: pd.DataFrame(columns=["distance_m", "elevation_m"], dtype=float)
    )
