"""What a cached answer depends on, as a digest."""

import hashlib
from dataclasses import replace

import numba
import numpy as np
import scipy

from reliability.evaluator._program import Program
from reliability.variables import Distribution, family_of
from reliability.variables._quotient import Quotient
from reliability.variables._splines import PIECES, REACH


def digest(content: bytes) -> bytes:
    return hashlib.blake2b(content, digest_size=16).digest()


def _values(distribution: Distribution | None) -> object:
    if isinstance(distribution, Quotient):
        return _values(distribution.numerator), _values(distribution.denominator)
    with np.errstate(all="ignore"):
        scores = np.linspace(-REACH, REACH, PIECES + 1)
        return distribution and digest(np.asarray(distribution.from_normal(scores)).tobytes())


def fingerprint(program: Program) -> bytes:
    """A digest of all but the defects that a joint's answer depends on."""
    model = program.model
    parts: list[object] = [program.source, np.__version__, numba.__version__, scipy.__version__]
    parts += [
        replace(program.settings, immediate=1.0),
        program.physics()._replace(burst=0, growth=0),
    ]
    parts += [program.burst_code.fingerprint, program.growth_code.fingerprint]
    parts += [sorted(model.correlations.items()), program.nominal_names]
    if program.growth is not model.growth:
        parts.append(model.growth)
    for name, variable in program.variables.items():
        # A distribution that a user wrote is known only by the values that it gives.
        family = family_of(variable)
        values = _values(family(mean=1.0, sd=0.25) if family else variable.distribution)
        numbers = [number for key, number in vars(variable).items() if key != "distribution"]
        parts += [name, values, [float(n) if isinstance(n, int) else n for n in numbers]]
    return digest(repr(parts).encode())
