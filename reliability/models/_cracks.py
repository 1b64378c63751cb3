"""Burst pressure at an axial crack."""

import math

from reliability.models._burst import BurstModel, Pipe, bulging_factor, flow_stress, remaining_share
from reliability.models._plausible import require_between


def battelle_crack(
    charpy_energy: float,
    *,
    charpy_area: float = 80.0,
    elastic_modulus: float = 207_000.0,
    aspect_ratio: float = 0.0,
) -> BurstModel:
    """The Battelle model of a surface crack in steel of a given toughness.

    It is the pressure of plastic collapse, lowered for fracture (Pesinis 2018, eqs. 5.33 and
    5.34, with the half length in the fracture term and the yield strength in the flow stress).

    Parameters
    ----------
    charpy_energy, charpy_area
        In J, and the specimen's area of fracture in mm^2. The default is a full-size specimen.
    elastic_modulus
        In MPa.
    aspect_ratio
        Length over depth of a crack that lengthens as it deepens. It is never taken as shorter
        than its given length.

    Examples
    --------
    >>> pipe = {"diameter": 609, "wall": 7.9, "yield_strength": 428}
    >>> round(float(battelle_crack(36).pressure(**pipe, depth=3, length=150)), 3)
    9.034
    """
    require_between("charpy_energy", charpy_energy, 0.1, 1000, "J")
    require_between("charpy_area", charpy_area, 10, 100, "mm^2")
    require_between("elastic_modulus", elastic_modulus, 10_000, 500_000, "MPa")
    require_between("aspect_ratio", aspect_ratio, 0, 1000, "")
    toughness_squared = 1000 * charpy_energy * elastic_modulus / charpy_area

    def battelle(pipe: Pipe, depth: float, length: float) -> float:
        length, flow = max(length, aspect_ratio * depth), flow_stress(pipe)
        share = remaining_share(depth / pipe.wall, bulging_factor(pipe, length, 3.3))
        fracture = math.exp(-math.pi * toughness_squared / (4 * max(length, 1e-9) * flow**2))
        return 2 * pipe.wall * flow / pipe.diameter * share * 2 / math.pi * math.acos(fracture)

    return BurstModel(f"battelle at {charpy_energy:g} J", battelle, strengths=("yield_strength",))
