"""Formulas as machine code that kernels call by address.

Built-in and users' formulas take the same road, so a new one never recompiles a kernel.
"""

import hashlib
import math
import re
import uuid
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core.errors import NumbaError
from numba.extending import intrinsic

from reliability._compile import kept_on_disk

_SYMBOL = re.compile(r'@"?[\w.$]*(?:_ZN|\.const)[\w.$]*"?')
_COMMENT = re.compile(r"^\s*;.*$|^source_file.*$", re.MULTILINE)


@dataclass(frozen=True)
class Callback:
    """A compiled formula, with a text that changes whenever its behaviour can."""

    function: Callable[..., float]
    signature: Any
    code: Any
    fingerprint: str

    @property
    def address(self) -> int:
        return int(self.code.address)

    def __reduce__(self) -> tuple[Any, ...]:
        return _on_worker, (self.function, self.signature, self.fingerprint)


#: By fingerprint. An address is good only in its own process, so each worker compiles once.
_RECEIVED: dict[str, Callback] = {}


def _on_worker(function: Callable[..., float], signature: Any, fingerprint: str) -> Callback:
    if fingerprint not in _RECEIVED:
        _RECEIVED[fingerprint] = compile_callback(function, signature)
    return _RECEIVED[fingerprint]


@cache
def _compile_ours(function: Callable[..., float], signature: Any) -> Callback:
    with kept_on_disk() as keep:
        code = numba.cfunc(signature, cache=keep, error_model="numpy")(function)
    return Callback(function, signature, code, function.__name__)


def compile_callback(function: Callable[..., float], signature: Any) -> Callback:
    """Compile a formula. A user's is compiled anew whenever a value that it reads has changed."""
    function = getattr(function, "py_func", function)
    # A closure's name does not tell its values, so it goes the way of a user's formula.
    ours = Path(function.__code__.co_filename).parent == Path(__file__).parent
    if ours and not function.__closure__:
        return _compile_ours(function, signature)
    return _compile_theirs(function, signature, function.__code__, _surroundings(function))


def _surroundings(function: Callable[..., float]) -> tuple[Any, ...]:
    """The state of every global and enclosed value that numba would freeze into the code."""
    codes, names = [function.__code__], set()
    while codes:
        names |= set((code := codes.pop()).co_names)
        codes += [inner for inner in code.co_consts if isinstance(inner, CodeType)]

    def state(value: Any, seen: tuple[Any, ...] = ()) -> Any:
        if isinstance(value, ModuleType) and value not in seen:
            found = (vars(value)[name] for name in sorted(names & set(vars(value))))
            return tuple(state(item, (*seen, value)) for item in found)
        if isinstance(value, tuple):
            return tuple(state(item, seen) for item in value)
        if isinstance(value, np.ndarray):
            return value.dtype.str, value.shape, hashlib.blake2b(value.tobytes()).digest()
        return value if callable(value) and isinstance(value, Hashable) else repr(value)

    known = function.__globals__
    values = [known[name] for name in sorted(names & set(known))]
    return tuple(
        map(state, [*values, *(cell.cell_contents for cell in function.__closure__ or ())])
    )


@lru_cache(maxsize=32)
def _compile_theirs(function: Callable[..., float], signature: Any, *_: Any) -> Callback:
    checked = numba.njit(function, boundscheck=True, error_model="numpy")

    def guarded(first: Any, second: Any, third: Any) -> Any:
        # Machine code cannot pass an exception on, and would return 0 in its place.
        try:
            return checked(first, second, third)
        except Exception:
            return math.nan

    try:
        code = numba.cfunc(signature, error_model="numpy")(guarded)
    except (NumbaError, TypeError) as error:
        raise TypeError(
            f"{function.__name__} cannot be compiled. Check its arguments, and use only "
            "arithmetic, math, numpy and functions marked with numba.njit."
        ) from error
    return Callback(function, signature, code, _fingerprint(code))


def _fingerprint(code: Any) -> str:
    """A digest of the compiled form, which holds every helper and constant."""
    text = _COMMENT.sub("", code.inspect_llvm())
    if "numba.dynamic.globals" in text:
        return uuid.uuid4().hex  # it reads a large array in place, which may change unseen
    # Symbols carry serial numbers that differ between runs; their order does not.
    numbers: dict[str, int] = {}
    text = _SYMBOL.sub(lambda found: f"@{numbers.setdefault(found[0], len(numbers))}", text)
    return hashlib.blake2b(text.encode(), digest_size=16).hexdigest()


def _call(_typing: Any, address: Any, first: Any, second: Any, third: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kinds = [context.get_value_type(kind) for kind in signature.args[1:]]
        function = ir.FunctionType(ir.DoubleType(), kinds).as_pointer()
        return builder.call(builder.inttoptr(arguments[0], function), arguments[1:])

    return numba.float64(address, first, second, third), generate


#: In a kernel: ``call(address, a, b, c)``. The types must be those the formula was compiled for.
call: Callable[[int, Any, Any, Any], float] = intrinsic(_call)
