"""Many joints: which are known already, and who computes the rest."""

from functools import partial

import joblib
import numpy as np
import pandas as pd

from reliability._arrays import Integers
from reliability._doubts import already_checked
from reliability._kinds import require_kind, require_numbers
from reliability._progress import Progress, unreported
from reliability.evaluator._batch import assess_batch
from reliability.evaluator._cache import Cache, read_joints, write_joints
from reliability.evaluator._fingerprint import fingerprint
from reliability.evaluator._joint_bounds import BoxOfJoints
from reliability.evaluator._joints import Joints, check_defects, joint_sizes, nominal_rows
from reliability.evaluator._layout import YEAR
from reliability.evaluator._program import Program
from reliability.evaluator._result import Arrays, JointProbabilities
from reliability.evaluator._settings import Settings
from reliability.models import CorrosionModel
from reliability.variables import Box

#: Defect-years in a batch: about a quarter of a second, so that little is lost if a run dies.
_BATCH_SIZE = {"form": 30_000, "is": 1500, "mc": 12}
_JOINTS_A_READ = 10_000


def evaluate_joints(
    defects: pd.DataFrame,
    model: CorrosionModel,
    settings: Settings | None = None,
    *,
    jobs: int = -1,
    cache: Cache | None = None,
    progress: Progress | None = None,
    level: float = 0.0,
) -> JointProbabilities:
    """Probabilities of leak and burst of joints, each a series system of its defects.

    The answer is the same for any number of workers, back end, cache state and row order. An
    imprecise model gives the upper bounds, with the ``lower`` ones beside them.

    Parameters
    ----------
    defects
        A row for each defect: ``joint``, and the nominal ``depth``, ``length``, ``wall`` and
        ``diameter`` in mm, ``pressure`` in MPa, and ``yield_strength`` or ``tensile_strength`` in
        MPa, as the burst model needs. A variable with a ``bias`` needs a column of its name.
        Impossible values raise a ValueError, and unusual ones give a warning.
    jobs
        Threads; -1 for one on each core. ``joblib.parallel_config`` can choose another back end.
    progress
        Called with the number of defects done, and the number to do.
    level
        The cut of any fuzzy numbers, from 0 for their whole range to 1 for their peak.

    Examples
    --------
    >>> from reliability import CorrosionModel, Variable, Weibull
    >>> defects = pd.DataFrame({"joint": ["A"], "depth": 4.0, "length": 30.0, "wall": 8.0,
    ...                         "diameter": 500.0, "pressure": 2.0, "yield_strength": 400.0})
    >>> model = CorrosionModel({"depth_rate": Variable(Weibull, mean=0.3, cov=0.5)})
    >>> print(f"{evaluate_joints(defects, model).probability('leak')[0, 5]:.1f}")
    0.1
    """
    settings = settings or Settings()
    require_kind("settings", settings, Settings, "a Settings, such as Settings(horizon=10)")
    require_kind("cache", cache or None, Cache | None, "a Cache, such as Cache(folder), or None")
    require_numbers(jobs=jobs, level=level)
    check_defects(defects, model)
    if (box := Box.of(model, level)).parts:
        evaluate = partial(evaluate_joints, jobs=jobs, cache=cache, progress=progress)
        joints_in = BoxOfJoints(box, lambda point: (defects, box.at(point)), settings, evaluate)
        with already_checked():
            return joints_in.bounds()
    program = Program(model, settings)
    joints = Joints(defects, program.nominal_names)
    program.check_size(joints.sizes)
    arrays = Arrays.empty(len(joints.names), len(defects), settings.horizon, model.split_burst)
    prefix = fingerprint(program) if cache else b""

    def store(originals: Integers, answers: list[bytes]) -> None:
        """Put each answer in the place of every joint with the same defects."""
        size = (settings.horizon + 1) * YEAR.itemsize
        places, sources = joints.copies(originals)
        copied = [answers[source] for source in sources.tolist()]
        years = np.frombuffer(b"".join(answer[:size] for answer in copied), YEAR)
        years = years.reshape(len(places), settings.horizon + 1)
        arrays.put(places, years, joints.starts[places], joints.order)
        at_once = np.frombuffer(b"".join(answer[size:] for answer in copied))
        arrays.at_once[joints.order[joints.rows_of(places)]] = at_once

    def keys(originals: Integers) -> list[bytes]:
        return [prefix + joints.contents[joint] for joint in originals.tolist()]

    known = np.zeros(len(joints.originals), bool)
    if cache:
        for first in range(0, len(known), _JOINTS_A_READ):
            some = slice(first, first + _JOINTS_A_READ)
            wanted = keys(joints.originals[some])
            stored = read_joints(cache, wanted)
            known[some] = [key in stored for key in wanted]
            answers = [stored[key] for key in wanted if key in stored]
            store(joints.originals[some][known[some]], answers)

    missing = joints.originals[~known]
    if len(missing):
        report = progress or unreported
        done, total = 0, int(joints.sizes[missing].sum())
        report(done, total)
        shares = _share_out(missing, joints.sizes, settings)
        parallel = joblib.Parallel(jobs, prefer="threads", batch_size=1, return_as="generator")
        tasks = (joblib.delayed(assess_batch)(program, joints.batch(share)) for share in shares)
        for answers, share in zip(parallel(tasks), shares, strict=True):
            store(share, answers)
            if cache:
                write_joints(cache, zip(keys(share), answers, strict=True))
            done += int(joints.sizes[share].sum())
            report(done, total)
    return JointProbabilities(joints.names, settings, model.split_burst, len(missing), arrays)


def check_joints(defects: pd.DataFrame, model: CorrosionModel, settings: Settings) -> None:
    """Raise the ValueError that :func:`evaluate_joints` would for inputs that do not fit."""
    program = Program(model, settings)
    rows = nominal_rows(defects, program.nominal_names)
    program.check_size(joint_sizes(defects))
    if len(rows):
        extremes = rows[[*rows.argmin(axis=0), *rows.argmax(axis=0)]]
        program.tabulate(dict(zip(program.nominal_names, extremes.T, strict=True)))


def _share_out(joints: Integers, sizes: Integers, settings: Settings) -> list[Integers]:
    """Batches of about equal work, largest joints first so that no worker is left with one."""
    joints = joints[np.argsort(-sizes[joints], kind="stable")]
    work = np.cumsum(sizes[joints]) * (settings.horizon + 1)
    batch = work // _BATCH_SIZE[settings.method]
    return np.split(joints, np.flatnonzero(np.diff(batch)) + 1)
