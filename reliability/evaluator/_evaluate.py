"""Many joints: which are known already, and who computes the rest."""

import hashlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise

import joblib
import numba
import numpy as np
import pandas as pd
import scipy

from reliability._arrays import Floats, Integers
from reliability._compile import SOURCE_DIGEST
from reliability.evaluator._batch import Batch, assess_batch
from reliability.evaluator._cache import Cache
from reliability.evaluator._layout import YEAR
from reliability.evaluator._program import Program
from reliability.evaluator._result import JointProbabilities
from reliability.evaluator._settings import Settings
from reliability.models import CorrosionModel
from reliability.variables._splines import build_spline

Progress = Callable[[int, int], None]

#: Defect-years in a batch: about a quarter of a second, so that little is lost if a run dies.
_BATCH_SIZE = {"form": 30_000, "is": 1500, "mc": 12}


def evaluate_joints(
    defects: pd.DataFrame,
    model: CorrosionModel,
    settings: Settings | None = None,
    *,
    jobs: int = -1,
    cache: Cache | None = None,
    progress: Progress | None = None,
) -> JointProbabilities:
    """Probabilities of leak and burst of joints, each a series system of its defects.

    The answer is the same for any number of workers, back end, cache state and row order.

    Parameters
    ----------
    defects
        A row for each defect: ``joint``, and the nominal ``depth``, ``length``, ``wall`` and
        ``diameter`` in mm, ``pressure`` in MPa, and ``yield_strength`` or ``tensile_strength`` in
        MPa, as the burst model needs. A variable with a ``bias`` needs a column of its name.
    jobs
        Threads; -1 for one on each core. ``joblib.parallel_config`` can choose another back end.
    progress
        Called with the number of defects done, and the number to do.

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
    program = Program(model, settings)
    names = program.nominal_names
    rows = _nominal_rows(defects, names)
    numbers, joints = pd.factorize(defects["joint"], use_na_sentinel=False)
    order = np.lexsort((*rows.T[::-1], numbers))
    rows = rows[order]
    starts = np.searchsorted(numbers[order], np.arange(len(joints) + 1))
    contents = [_digest(rows[first:last].tobytes()) for first, last in pairwise(starts.tolist())]

    prefix = _fingerprint(program) if cache else b""
    one_of_each = {content: joint for joint, content in enumerate(contents)}
    stored = cache.read([prefix + content for content in one_of_each]) if cache else {}
    answers = {key[len(prefix) :]: answer for key, answer in stored.items()}
    missing = np.array([j for content, j in one_of_each.items() if content not in answers], int)

    def batches() -> Iterator[Batch]:
        for some in _share_out(missing, np.diff(starts), settings):
            sizes = starts[some + 1] - starts[some]
            bounds = np.concatenate([[0], np.cumsum(sizes)])
            chosen = rows[np.repeat(starts[some] - bounds[:-1], sizes) + np.arange(bounds[-1])]
            nominals = dict(zip(names, np.ascontiguousarray(chosen.T), strict=True))
            yield Batch(nominals, bounds, [contents[joint] for joint in some.tolist()])

    if len(missing):
        done, total = 0, int(np.diff(starts)[missing].sum())
        work = list(batches())
        if progress:
            progress(done, total)
        parallel = joblib.Parallel(jobs, prefer="threads", batch_size=1, return_as="generator")
        results = parallel(joblib.delayed(assess_batch)(program, batch) for batch in work)
        for result, batch in zip(results, work, strict=True):
            answers.update(zip(batch.contents, result, strict=True))
            if cache:
                cache.write((prefix + content, answers[content]) for content in batch.contents)
            done += int(batch.starts[-1])
            if progress:
                progress(done, total)

    size = (settings.horizon + 1) * YEAR.itemsize
    years = np.frombuffer(bytearray().join(answers[content][:size] for content in contents), YEAR)
    years = years.reshape(len(joints), settings.horizon + 1)
    years["governing"] = order[years["governing"] + starts[:-1, None, None]]
    at_once = np.empty(len(rows))
    at_once[order] = np.frombuffer(b"".join(answers[content][size:] for content in contents))
    return JointProbabilities(
        np.asarray(joints), at_once, settings, model.split_burst, len(missing), years
    )


def check_joints(defects: pd.DataFrame, model: CorrosionModel, settings: Settings) -> None:
    """Raise the ValueError that :func:`evaluate_joints` would for inputs that do not fit."""
    program = Program(model, settings)
    rows = _nominal_rows(defects, program.nominal_names)
    if len(rows):
        extremes = rows[[*rows.argmin(axis=0), *rows.argmax(axis=0)]]
        program.tabulate(dict(zip(program.nominal_names, extremes.T, strict=True)))


def _nominal_rows(defects: pd.DataFrame, names: list[str]) -> Floats:
    if absent := [name for name in ("joint", *names) if name not in defects]:
        raise ValueError(f"The defects need these columns too: {', '.join(absent)}.")
    rows: Floats = defects[names].to_numpy(float) + 0.0  # so that -0.0 has the content of 0.0
    positive = ("wall", "diameter", "pressure", "yield_strength", "tensile_strength")
    for name, column in zip(names, rows.T, strict=True):
        wrong = ~np.isfinite(column) | (column <= 0 if name in positive else column < 0)
        if wrong.any():
            at = int(wrong.argmax())
            least = "above 0" if name in positive else "0 or more"
            raise ValueError(f"Defect {defects.index[at]}: {name} is {column[at]}, not {least}.")
    return rows


def _share_out(joints: Integers, sizes: Integers, settings: Settings) -> list[Integers]:
    """Batches of about equal work, largest joints first so that no worker is left with one."""
    joints = joints[np.argsort(-sizes[joints], kind="stable")]
    work = np.cumsum(sizes[joints]) * (settings.horizon + 1)
    batch = work // _BATCH_SIZE[settings.method]
    return np.split(joints, np.flatnonzero(np.diff(batch)) + 1)


def _digest(content: bytes) -> bytes:
    return hashlib.blake2b(content, digest_size=16).digest()


def _fingerprint(program: Program) -> bytes:
    """A digest of all but the defects that a joint's answer depends on."""
    model = program.model
    parts: list[object] = [SOURCE_DIGEST, np.__version__, numba.__version__, scipy.__version__]
    parts += [replace(program.settings, immediate=1.0), program.physics(0, 0)]
    parts += [model.burst.compile().fingerprint, model.growth.compile().fingerprint]
    parts += [sorted(model.correlations.items()), program.nominal_names]
    if program.growth is not model.growth:
        parts.append(model.growth)
    for name, variable in program.variables.items():
        # A distribution that a user wrote is known only by the values that it gives.
        family, shape = variable.family, variable.distribution
        if family:
            shape = family(mean=1.0, sd=0.25)
        values = None if shape is None else _digest(build_spline(shape).tobytes())
        numbers = [number for key, number in vars(variable).items() if key != "distribution"]
        parts += [name, values, [float(n) if isinstance(n, int) else n for n in numbers]]
    return _digest(repr(parts).encode())
