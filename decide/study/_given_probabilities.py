"""A planner's own risk model, brought as a table of annual probabilities."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from decide._errors import InputError
from decide._words import counted, name_some
from decide.study._files import TableSection, table_at
from decide.study._study import BASE, Study
from decide.tables import Table, probabilities_in, without_folder, years_in

_COLUMNS = ("joint", "year", "annual_leak", "annual_burst")


def read_probabilities(
    study: Study, section: TableSection
) -> tuple[pd.DataFrame, str, tuple[str, ...]]:
    """The table in the form of ``probabilities.csv``, its file and sheet, and any warnings."""
    table = table_at(study, ("repair", "probabilities"), section, "annual_leak")
    joint, year, *modes = table.require(*_COLUMNS)
    names, years = table.names(joint), years_in(table, year)
    used, warnings = _base_rows(table, names)
    if (blank := names == "").any():
        raise table.error(blank, joint, "The joint has no name", "Name it in every row.")
    if (wrong := ~((years >= 0) & (years <= 200) & (years == np.round(years)))).any():
        remedy = "Count whole years from the inspection: 1 is the first year after it."
        raise table.error(wrong, year, f"{years[wrong][0]:g} is not a year from 0 to 200", remedy)
    if (twice := pd.DataFrame([names, years, used]).T.duplicated().to_numpy() & used).any():
        raise table.error(twice, year, "This joint and year came before", "Keep one row for each.")
    if not (years[used] > 0).any():
        raise InputError(table.file, "", "There are no rows for year 1", "Add one for each joint.")
    stated = "horizon" in study.inputs.reliability.model_fields_set
    horizon = study.inputs.reliability.horizon if stated else int(years[used].max())

    numbers, joints = pd.factorize(names[used])
    annual = np.full((2, len(joints), max(horizon, int(years.max())) + 1), np.nan)
    for mode, header in enumerate(modes):
        values = probabilities_in(table, header, needed=years > 0)
        annual[mode, numbers, years[used].astype(int)] = values[used]
    annual = annual[:, :, : horizon + 1]
    annual[:, :, 0] = 0.0
    if len(gaps := np.argwhere(np.isnan(annual[0]))):
        place = f"joint {joints[gaps[0, 0]]}"
        remedy = (
            f"Give every joint each year from 1 to {horizon}, or shorten [reliability] horizon."
        )
        raise InputError(table.file, place, f"There is no row for year {gaps[0, 1]}", remedy)

    # Decide's own bound for a joint that has surely failed is 1 in both modes.
    if len(excess := np.argwhere((annual.sum(axis=0) > 1 + 1e-9) & (annual.min(axis=0) < 1))):
        place = f"joint {joints[excess[0, 0]]}, year {excess[0, 1]}"
        remedy = "A joint fails in one mode or the other: check both columns."
        raise InputError(table.file, place, "Leak and burst add up to more than 1", remedy)

    standing = np.cumprod(np.maximum(1 - annual.sum(axis=0), 0), axis=1)
    cumulative = np.minimum(np.cumsum(annual * np.roll(standing, 1, axis=1), axis=2), 1)
    curves = dict(zip(("leak", "burst", *_COLUMNS[2:]), (*cumulative, *annual), strict=True))
    frame = pd.DataFrame(
        {
            "joint": np.repeat(joints, horizon + 1),
            "year": np.tile(np.arange(horizon + 1), len(joints)),
            **{name: values.ravel() for name, values in curves.items()},
            **{f"{name}_se": 0.0 for name in curves},
            "method": "given",
            "status": "given",
        }
    )
    return frame, without_folder(table.file), (*table.warnings, *warnings)


def _base_rows(table: Table, names: NDArray[np.object_]) -> tuple[NDArray[np.bool_], list[str]]:
    """Decide's own file holds every scenario. Which rows are the study's, and what is left out."""
    if not (header := table.find("scenario")):
        return np.ones(len(names), bool), []
    scenarios = table.texts(header)
    if (blank := scenarios == "").any():
        raise table.error(blank, header, "The row has no scenario", f"Write {BASE}, or another.")
    used = np.array([scenario.lower() == BASE for scenario in scenarios], bool)
    if not used.any():
        cause = f"No row belongs to the scenario '{BASE}'"
        raise InputError(table.file, f"column '{header}'", cause, "Keep one, and drop the column.")
    if used.all():
        return used, []
    warning = f"Left out of the probabilities: {counted((~used).sum(), 'row')} of other scenarios."
    if len(lost := pd.Index(names[~used]).unique().difference(pd.Index(names[used]), sort=False)):
        warning += f" Joints that have only those are not planned: {name_some(lost.to_numpy())}."
    return used, [warning]
