"""The pressure along a liquid line, from those at its ends and from its elevations."""

import numpy as np
import pandas as pd

from decide.study._document import Key, written_key
from decide.study._pipe_schema import HydraulicProfile
from decide.study._study import Study
from reliability._arrays import Floats

#: MPa for each metre of liquid and each kg/m3 of its density.
_GRAVITY = 9.80665e-6
#: In MPa. A line that runs at atmospheric pressure still needs a load to divide by.
_LEAST_PRESSURE = 0.01
#: In metres. Beyond the last listed elevation, the line is taken to be level.
_FAR_BEYOND = 1000


def liquid_pressure(
    study: Study,
    key: Key,
    given: HydraulicProfile,
    route: pd.DataFrame,
    ends: tuple[float, float],
    distances: Floats,
    warnings: list[str],
) -> Floats:
    """The pressure in MPa at distances in m, on a route of ``distance_m`` and ``elevation_m``.

    Friction takes the same head from every metre, so the head p / (rho g) + z runs straight from
    the inlet to the outlet. They lie at the ``ends``, unless the profile places them itself.
    """
    known = route.dropna().groupby("distance_m")["elevation_m"].mean()
    if known.empty:
        remedy = 'Name their column, as in [listing] columns = { elevation = "Height [m]" }.'
        raise study.error(key, "A liquid line's pressure needs the listing's elevations", remedy)
    inlet, outlet = (
        own.value / 1000 if own else end
        for own, end in zip((given.start, given.end), ends, strict=True)
    )
    low, high = sorted((inlet, outlet))
    if low == high or ((distances < low) | (distances > high)).any():
        cause = f"The anomalies do not all lie between the inlet at {inlet:,.0f} m and the outlet"
        remedy = "Give the distances of both with 'from' and 'to' in this table."
        raise study.error(key, f"{cause} at {outlet:,.0f} m", remedy)
    weight = _GRAVITY * given.density.value

    def column(at: Floats) -> Floats:
        return np.asarray(weight * np.interp(at, known.index, known))

    first, last = column(np.array([inlet, outlet]))

    def flowing(at: Floats) -> Floats:
        share = (at - inlet) / (outlet - inlet)
        head = (1 - share) * (given.inlet.value + first) + share * (given.outlet.value + last)
        return np.asarray(head - column(at))

    along = known.index.to_numpy(float)
    along = along[(along >= low) & (along <= high)]
    if len(along) and flowing(along).min() < -_LEAST_PRESSURE:
        peak = along[flowing(along).argmin()]
        cause = f"These pressures would not lift the liquid over the high point at {peak:,.0f} m"
        remedy = (
            "Check them and the elevations. If the line runs slack, end a [[pipe.section]] there."
        )
        raise study.error(key, cause, remedy)
    pressures, units = flowing(distances), study.units
    static = (given.shut_in or given.inlet).value + first - column(distances)
    if given.shut_in:
        pressures = np.maximum(pressures, static)
    elif (static > 1.01 * pressures).any():
        warnings.append(
            f"{written_key(key)} is that of the flowing line. If the outlet can be closed against "
            f"the inlet's pressure, the anomalies see up to {static.max() * units.per_mpa:,.4g} "
            f"{units.pressure}. Add shut_in, the inlet's pressure when nothing flows, to assess "
            "each at the higher of the two."
        )
    if max(known.index[0] - low, high - known.index[-1]) > _FAR_BEYOND:
        warnings.append(
            f"The listing has elevations only from {known.index[0]:,.0f} m to "
            f"{known.index[-1]:,.0f} m. Beyond them, {written_key(key)} takes the line to be level."
        )
    return np.maximum(pressures, _LEAST_PRESSURE)
