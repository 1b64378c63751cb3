"""Compilation of kernels, and the folder that keeps their machine code between runs."""

import hashlib
import logging
import os
import tempfile
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parent
_PRIVATE = {"error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def _digest_sources() -> str:
    digest = hashlib.blake2b(digest_size=12)
    for path in sorted(_PACKAGE.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()


SOURCE_DIGEST = _digest_sources()


@cache
def _code_folder() -> str | None:
    """A writable folder for this version of the source.

    numba notices edits only in a kernel's own file, so it would keep stale code after a change
    to a formula that the kernel calls. A folder named by all of the source cannot go stale.
    """
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    for parent in (chosen or _PACKAGE / "__pycache__", platformdirs.user_cache_dir("decide")):
        folder = Path(parent) / f"kernels-{SOURCE_DIGEST}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return str(folder)
    warnings.warn(
        "Compiled code cannot be kept, so every run compiles. "
        "Set NUMBA_CACHE_DIR to a writable folder.",
        stacklevel=2,
    )
    return None


@contextmanager
def kept_on_disk() -> Iterator[bool]:
    """Send numba's cache to our folder while a function is declared. Yields whether it can be."""
    with global_compiler_lock:
        folder, before = _code_folder(), numba.config.CACHE_DIR
        numba.config.CACHE_DIR = folder or before
        try:
            yield folder is not None
        finally:
            numba.config.CACHE_DIR = before


class _Announcer(event.Listener):  # type: ignore[misc]
    """Says once that the evaluator is compiling. Code loaded from disk raises no such event."""

    said = False

    def on_start(self, started: Any) -> None:
        module = started.data["dispatcher"].py_func.__module__ or ""
        if module.startswith("reliability.evaluator.") and not self.said:
            self.said = True
            logging.getLogger("reliability").warning(
                "Compiling the evaluator, which takes about a minute. Later runs reuse it."
            )

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _Announcer())


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, so threads run it in parallel."""
    with kept_on_disk() as keep:
        return cast(Function, numba.njit(function, cache=keep, nogil=True, error_model="numpy"))


def routine(function: Function) -> Function:
    """Compile a function that only kernels call, and that may allocate arrays."""
    return cast(Function, numba.njit(function, **_PRIVATE))


def loop(function: Function) -> Function:
    """As :func:`routine`, for hot code. It may not allocate, and so counts no references."""
    return cast(Function, numba.njit(function, _nrt=False, **_PRIVATE))


def inner(function: Function) -> Function:
    """As :func:`loop`, for a small function that is copied into its callers."""
    return cast(Function, numba.njit(function, _nrt=False, forceinline=True, **_PRIVATE))


@inner
def whole(number: int) -> int:
    """A constant as a plain integer. numba compiles a function anew for each constant argument."""
    return number + 0
