"""Stresses in a pipe's wall, in MPa. Sizes are in mm."""

import numpy as np

from reliability._arrays import Floats

#: In mm. A wall that has corroded away keeps this much, so that its stress is huge but finite.
_THINNEST = 1e-6


def thinned_wall(wall: Floats, factor: Floats, exponent: Floats, years: Floats) -> Floats:
    """The wall after a general loss of ``factor * years^exponent`` (Opeyemi 2016, eq. 4.18)."""
    loss = np.maximum(factor, 0) * years ** np.maximum(exponent, 0)
    return np.asarray(np.maximum(wall - loss, _THINNEST))


def von_mises(hoop: Floats, axial: Floats) -> Floats:
    """The equivalent stress of two principal stresses (Opeyemi 2016, eq. 4.81)."""
    return np.asarray(np.sqrt(hoop**2 + axial**2 - hoop * axial))
