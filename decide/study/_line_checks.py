"""Whether a study's pipe, its variables and its listing fit each other."""

from collections.abc import Callable
from itertools import chain

import pandas as pd

from decide._units import Quantity, parse_quantity
from decide._words import name_some
from decide.listing import Listing
from decide.study._document import Key
from decide.study._study import Study
from reliability import CorrosionModel
from reliability.models import odd_pressure, too_thick, variable_doubts
from reliability.variables import needs_nominal

#: In metres; a triple-length joint is about 37.
_LONGEST_JOINT = 40
#: A share of the wall as Python writes it, and as a study does.
_SHARE = ("WallShare(0.078)", '"7.8 %wall"')


def disagreements(study: Study, listing: Listing) -> list[str]:
    """Warnings where the study's pipe is not the one that the listing records."""
    pipe, warnings = study.inputs.pipe, []
    ours, theirs = pipe.pressure, listing.pressure
    # Lower pressures and other diameters are warned of row by row.
    higher = isinstance(ours, Quantity) and theirs and ours.value > parse_quantity(theirs).value
    if higher and _differs(ours, theirs) and not pipe.section:
        warnings.append(
            f"The study's pressure, {ours.number:g} {ours.unit_text}, is used, although the "
            f"listing gives {theirs}."
        )
    wall = study.inputs.pipe.wall
    if wall and _differs(wall, listing.wall):
        warnings.append(
            f"The study's wall, {wall.number:g} {wall.unit_text}, serves only where the listing "
            f"has none. The listing's own is used, mostly {listing.wall}. To overrule it, set "
            '[listing] columns = { wall = "" }.'
        )
    return warnings


def _differs(ours: Quantity, listed: str | None) -> bool:
    return listed is not None and abs(ours.value / parse_quantity(listed).value - 1) > 0.02


def odd_joints(study: Study, listing: Listing) -> list[str]:
    """Warnings where joint names or distances cannot both be right."""
    extent = listing.features.groupby("joint", sort=False)["distance_m"].agg(["min", "max"])
    extent = extent.dropna().sort_values("min")
    warnings = []
    if len(long := extent.index[extent["max"] - extent["min"] > _LONGEST_JOINT]):
        warnings.append(
            f"Joints whose features lie over {_LONGEST_JOINT} m apart each count as one dig; give "
            f"each joint its own name: {name_some(long.to_numpy())}."
        )
    extent = extent.drop(long)
    overlapping = extent.index[extent["min"] < extent["max"].cummax().shift() - 1]
    if len(overlapping) and study.inputs.listing and study.inputs.listing.cluster != "none":
        cause = f"Distances overlap between joints, such as at joint {overlapping[0]}"
        remedy = "Clustering needs distances along the whole line, not from each joint's weld."
        raise study.error(("listing", "cluster"), cause, remedy)
    return warnings


def check_variables(study: Study, model: CorrosionModel, defects: pd.DataFrame) -> list[str]:
    """Refuse an impossible variable. Warn of an unusual one, and of one with its own mean."""
    columns = {str(name): defects[name].to_numpy(float) for name in defects if name != "joint"}
    warnings = []
    for doubt in variable_doubts(model, columns):
        if doubt.impossible:
            raise study.error(("variables", doubt.name), doubt.cause, doubt.remedy.replace(*_SHARE))
        warnings.append(str(doubt).replace(*_SHARE))
    for name, variable in model.variables.items():
        unread = name.endswith("_strength") and name not in model.strengths
        if name in defects and not (unread or needs_nominal(variable)):
            warnings.append(
                f"The variable {name} has its own mean, so its nominal value does not enter the "
                "probabilities. With a bias instead, it would."
            )
    return warnings


def check_pipe(
    study: Study,
    model: CorrosionModel,
    pipes: pd.DataFrame,
    key: Key | None = None,
    place: Callable[[int], str] | None = None,
) -> list[str]:
    """Refuse a wall too thick for the diameter, and a pipe that would burst without corrosion.

    The error stands at the ``key``, or else in ``[pipe]``, and names the ``place`` of its row.
    Returns a warning where the pipe is so much stronger than it need be that a unit may be wrong.
    """
    units, warnings = study.units, []
    pressure = odd_pressure(
        pipes["pressure"],
        model.nominal_burst(pipes, 0.0, 0.0),
        overload=1.0,
        words=lambda mpa: f"{mpa * units.per_mpa:,.5g} {units.pressure}",
    )
    for doubt in chain(too_thick(pipes["wall"], pipes["diameter"]), pressure):
        if doubt.impossible:
            where = f" ({place(doubt.row)})" if place and doubt.row is not None else ""
            remedy = "Check the unit of both." if doubt.name == "diameter" else doubt.remedy
            raise study.error(key or ("pipe", doubt.name), doubt.cause + where, remedy)
        warnings.append(str(doubt))
    return warnings
