"""The values that a pipeline can have: wide enough for any, and narrow enough to catch most
wrong units. They hold in a listing and in a study alike."""

#: In mm, MPa and years.
PLAUSIBLE = {
    "distance": (-1e12, 1e12),
    "length": (0.1, 50_000.0),
    "width": (0.0, 10_000.0),
    "wall": (1.0, 80.0),
    "smys": (150.0, 1000.0),
    "smts": (200.0, 1200.0),
    # Not 0: two noisy readings often give that, and such a feature would never be dug.
    "depth_rate": (0.001, 5.0),
    "weld_distance": (-50_000.0, 50_000.0),
    "joint_length": (1.0, 50_000.0),
    "diameter": (50.0, 3000.0),
    "pressure": (0.01, 200.0),
}
