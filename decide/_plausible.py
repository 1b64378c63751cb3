"""The values that a pipeline can have: wide enough for any, and narrow enough to catch most
wrong units. They hold in a listing and in a study alike."""

from reliability.models import RANGES

#: In mm, MPa, J, kg/m3 and years.
PLAUSIBLE = {
    # A rate is not 0: two noisy readings often give that, and such a feature would never be dug.
    **{
        name: RANGES[name].usual
        for name in ("diameter", "wall", "pressure", "length", "depth_rate")
    },
    "smys": RANGES["yield_strength"].usual,
    "smts": RANGES["tensile_strength"].usual,
    "distance": (-1e12, 1e12),
    "weld_odometer": (-1e12, 1e12),
    "width": (0.0, 10_000.0),
    "weld_distance": (-50_000.0, 50_000.0),
    "downstream_weld_distance": (-50_000.0, 50_000.0),
    "joint_length": (1.0, 50_000.0),
    "latitude": (-90.0, 90.0),
    "longitude": (-180.0, 360.0),
    "elevation": (-11e6, 9e6),
    "density": (300.0, 2000.0),
    "toughness": (0.5, 600.0),
}
