"""Whether a study's pipe, its variables and its listing fit each other."""

import pandas as pd

from decide._units import Quantity, parse_quantity
from decide._words import name_some
from decide.listing import Listing
from decide.study._features import pipe_quantity
from decide.study._study import Study
from reliability import CorrosionModel
from reliability._arrays import Floats
from reliability.variables import moments_of, needs_nominal

#: In metres; a triple-length joint is about 37.
_LONGEST_JOINT = 40
#: Of burst over working pressure. A transmission line has about 2.
_AMPLE_MARGIN = 50


def disagreements(study: Study, listing: Listing) -> list[str]:
    """Warnings where the study's pipe is not the one that the listing records."""
    warnings = []
    for name in ("diameter", "pressure"):
        ours, theirs = pipe_quantity(study, name), getattr(listing, name)
        if _differs(ours, theirs):
            warnings.append(
                f"The study's {name}, {ours.number:g} {ours.unit_text}, is used, although the "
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


def slight_pressure(study: Study, intact: Floats) -> list[str]:
    """A warning where the pipe is so much stronger than it need be that a unit may be wrong."""
    pressure = pipe_quantity(study, "pressure")
    if not len(intact) or intact.min() < _AMPLE_MARGIN * pressure.value:
        return []
    return [
        f"The intact pipe would hold {intact.min() / pressure.value:,.0f} times the pressure of "
        f"{pressure.number:g} {pressure.unit_text}. Check its unit."
    ]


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


def own_means(study: Study, model: CorrosionModel, defects: pd.DataFrame) -> list[str]:
    """Warnings where a variable's own mean takes the place of a nominal value."""
    warnings = []
    for name, variable in model.variables.items():
        unread = name.endswith("_strength") and name not in model.strengths
        if name not in defects or unread or needs_nominal(variable):
            continue
        nominal = defects[name].to_numpy()
        if variable.mean is not None and name not in ("pressure", "depth", "length"):
            ratio = moments_of(variable, nominal, defects["wall"].to_numpy())[0] / nominal
            if (odd := (ratio < 0.5) | (ratio > 2)).any():
                cause = f"The mean is {ratio[odd][0]:.3g} times the nominal value"
                raise study.error(("variables", name), cause, "Check its unit, or give a bias.")
        warnings.append(
            f"The variable {name} has its own mean, so its nominal value does not enter the "
            "probabilities. With a bias instead, it would."
        )
    return warnings


def check_pipe(study: Study, listing: Listing, features: pd.DataFrame, intact: Floats) -> None:
    """Refuse a wall too thick for the diameter, and a pipe that would burst ``intact``."""
    wall, units = features["wall_mm"].to_numpy(), study.units
    if (thick := wall > pipe_quantity(study, "diameter").value / 4).any():
        place = f"{listing.file}, row {features['row'].iloc[thick.argmax()]}"
        cause = f"The wall of {wall[thick][0]:.3g} mm ({place}) is over a quarter of the diameter"
        raise study.error(("pipe", "diameter"), cause, "Check the unit of both.")
    if (weak := intact < pipe_quantity(study, "pressure").value).any():
        place = f"{listing.file}, row {features['row'].iloc[weak.argmax()]}"
        holds = f"{intact[weak][0] * units.per_mpa:,.4g} {units.pressure}"
        cause = f"Even without corrosion the pipe ({place}) would burst at {holds}"
        remedy = "Check the pressure, diameter, wall and grade, and their units."
        raise study.error(("pipe", "pressure"), cause, remedy)
