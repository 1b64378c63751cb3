"""The step and the line search of a design-point search (improved HL-RF).

Each margin is replaced by its tangent plane, and the search heads for the nearest point that
satisfies them all. Plane ``i`` lies ``distances[i]`` from the origin along its unit normal, and
the point is a sum of those normals, so these routines serve any dimension and any correlation.
"""

from reliability._arrays import Floats
from reliability._compile import inner

#: No step is longer than this, in standard deviations: a tangent plane says little farther off.
LONGEST_STEP = 3.0
MOST_HALVINGS = 10


@inner
def nearest_point(distances: Floats, cosines: Floats, count: int, multipliers: Floats) -> None:
    """Write the multiple of each normal in the nearest point that lies beyond ``count`` planes.

    With one plane the point lies on it, whichever side the origin is on. With more, this is
    Hildreth's iteration; ``cosines`` holds the normals' products.
    """
    if count == 1:
        multipliers[0] = distances[0]
        return
    for plane in range(count):
        multipliers[plane] = 0.0
    for _ in range(300):
        change = 0.0
        for plane in range(count):
            short = distances[plane]
            for other in range(count):
                short -= cosines[plane, other] * multipliers[other]
            updated = max(multipliers[plane] + short, 0.0)
            change = max(change, abs(updated - multipliers[plane]))
            multipliers[plane] = updated
        if change < 1e-4:
            return


@inner
def merit(squared_distance: float, violation: float, multiplier: float) -> float:
    """What a step must lower (Zhang and Der Kiureghian 1995).

    ``violation`` is the distance to the planes, and ``multiplier`` the largest of the step's own
    multipliers. A penalty above it makes the step a descent direction.
    """
    return squared_distance / 2 + (1.5 * multiplier + 0.5) * violation
