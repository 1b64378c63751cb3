"""The unit of parallel work: some joints, assessed by one worker."""

import hashlib
from dataclasses import dataclass, replace

import numpy as np

from reliability._arrays import Floats, Integers, Records
from reliability._compile import SOURCE_DIGEST
from reliability.evaluator._form import form_joints
from reliability.evaluator._layout import UNCONVERGED, YEAR
from reliability.evaluator._program import Program
from reliability.evaluator._sampling import Accuracy, sample_joint
from reliability.evaluator._settings import LIMIT_COLUMNS, Screening, Settling

#: For each year and mode of a screening.
_SHARED_DRAWS = 64


@dataclass(frozen=True)
class Batch:
    """Joints whose defects are the rows ``starts[joint]:starts[joint + 1]`` of ``nominals``."""

    nominals: dict[str, Floats]
    starts: Integers
    contents: list[bytes]  # a digest of each joint's defects, which seeds it


def assess_batch(program: Program, batch: Batch) -> list[bytes]:
    """For each joint, its YEAR records and then its defects' chances of failing at once."""
    if program.source != SOURCE_DIGEST:
        raise ValueError("A worker runs another version of Decide. Install the same on every one.")
    settings, starts = program.settings, batch.starts
    years = np.zeros((len(batch.contents), settings.horizon + 1), YEAR)
    at_once = np.zeros(starts[-1])
    pending = np.arange(len(years))
    if settings.method == "form":
        physics = program.physics()
        scatter, marginals = program.tabulate(batch.nominals)
        form_joints(physics, scatter, marginals, starts, settings.form_steps, years, at_once)
        # A design point that was not found is never used: such a joint is sampled instead.
        pending = np.flatnonzero(years["status"][:, 0] == UNCONVERGED)
        if len(pending):
            program = Program(program.model, replace(settings, method="is"))
    if len(pending):
        _sample(program, batch, pending, years, at_once)
    return [
        years[joint].tobytes() + at_once[starts[joint] : starts[joint + 1]].tobytes()
        for joint in range(len(years))
    ]


def _sample(
    program: Program, batch: Batch, joints: Integers,
    years: Records, at_once: Floats,
) -> None:  # fmt: skip
    settings, physics = program.settings, program.physics()
    scatter, marginals = program.tabulate(batch.nominals)
    plain = settings.method == "mc"
    shared_draws = _SHARED_DRAWS if isinstance(settings, Screening) else 0
    aims = settings if isinstance(settings, Settling) else Settling()
    accuracy = Accuracy(
        settings.target_cov, settings.floor, settings.max_samples, plain, shared_draws,
        (1.0, 1.0), aims.limit_at_once, aims.sum_limits,
    )  # fmt: skip
    random = np.random.Generator(np.random.SFC64(0))
    state = dict(random.bit_generator.state)
    for joint in joints:
        defects = slice(batch.starts[joint], batch.starts[joint + 1])
        if aims is settings:
            limits = (float(batch.nominals[name][defects.start]) for name in LIMIT_COLUMNS)
            accuracy = accuracy._replace(limits=(next(limits), next(limits)))
        # Setting the state is ten times quicker than making a generator for each joint.
        own = b"" if shared_draws else batch.contents[joint]
        seed = hashlib.blake2b(f"{settings.seed}".encode() + own, digest_size=32)
        state["state"]["state"] = np.frombuffer(seed.digest(), "<u8")
        random.bit_generator.state = state
        sample_joint(
            physics,
            scatter,
            marginals[0, defects],
            accuracy,
            random,
            years[joint],
            at_once[defects],
        )
