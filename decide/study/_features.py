"""A study's features: read from a listing, or written in the study."""

from typing import Any

import numpy as np
import pandas as pd

from decide._errors import InputError
from decide.listing import Listing, read_listing
from decide.study._document import Key, written_key
from decide.study._files import existing_file
from decide.study._learn_schema import RunSection
from decide.study._pipe import pipe_quantity
from decide.study._study import Study


def read_features(study: Study) -> Listing:
    """The study's listing, or its ``[[defect]]`` tables in the same form."""
    section = study.inputs.listing
    if section and study.inputs.defect:
        raise study.error(("defect",), "There is also a [listing]", "Give one or the other.")
    if section is None:
        return _written_defects(study)
    return read_run(study, ("listing",), section, section.repaired)


def read_run(study: Study, key: Key, run: RunSection, repaired: Any) -> Listing:
    """The listing of one of the study's runs."""
    wall = study.inputs.pipe.wall
    file, table = (
        existing_file(study, (*key, "file"), run.file),
        written_key((*key, "")).rstrip(" ."),
    )
    words = (
        existing_file(study, (*key, "vocabulary"), own.file) if (own := run.vocabulary) else None
    )
    try:
        return read_listing(
            file,
            sheet=run.sheet,
            columns=run.columns,
            rows=run.rows,
            wall_mm=wall.value if wall else None,
            walls=study.inputs.pipe.walls,
            repaired=repaired,
            decimal=run.decimal,
            welds=run.welds,
            changes=run.changes,
            select=run.select,
            joint_length_mm=run.joint_length.value if run.joint_length else None,
            vocabulary=words,
        )
    except InputError as error:
        # An earlier run has the listing's keys, under a heading of its own.
        texts = (
            text.replace("[listing]", table) for text in (error.place, error.cause, error.remedy)
        )
        raise InputError(error.file, *texts) from None


def _written_defects(study: Study) -> Listing:
    if not study.inputs.defect:
        cause = "The study has nothing to assess"
        remedy = "Add a [listing] with its file, [[defect]] tables, or [repair] probabilities."
        raise InputError(study.path, "listing", cause, remedy)
    rows = []
    for number, defect in enumerate(study.inputs.defect):
        distance = defect.distance.value / 1000 if defect.distance else np.nan
        local = [wall for start, end, wall in study.inputs.pipe.walls if start <= distance < end]
        wall = (
            local[0]
            if local and not defect.wall
            else (defect.wall or pipe_quantity(study, "wall")).value
        )
        share = defect.depth.value / (wall if defect.depth.unit.dimension == "length" else 1)
        if not 0 <= share <= 1:
            cause = f"The depth is {share:.0%} of the wall"
            raise study.error(("defect", number, "depth"), cause, "Give 0 to 100 % of the wall.")
        rows.append((number + 1, defect.joint, distance, 100 * share, defect.length.value, wall))
    names = ["row", "joint", "distance_m", "depth_pct", "length_mm", "wall_mm"]
    of_welds = ("weld_distance_m", "downstream_weld_distance_m", "joint_length_m")
    unknown = dict.fromkeys(("width_mm", "clock_deg", "smys_mpa", *of_welds), np.nan)
    features = pd.DataFrame(rows, columns=names).assign(
        side="", repaired=False, on_seam=False, **unknown
    )
    others = features.assign(kind="", label="").iloc[:0]
    return Listing(
        "[[defect]]", features, pd.DataFrame(), {}, {}, (), None, None, None, None, others
    )
