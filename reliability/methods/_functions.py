"""Calling a user's function on arrays by name, however it was written."""

import inspect
import math
from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from reliability._arrays import Floats
from reliability._doubts import already_checked
from reliability._kinds import require_kind
from reliability.methods._mixing import mixing_error, require_unmixed, spread_of
from reliability.methods._systems import Function


class NamedFunction:
    """A function whose arguments are matched to variables.

    ``names`` lists those that it uses, and ``defaults`` the arguments that no variable fills.
    """

    def __init__(self, function: Function, renamed: Mapping[str, str], known: Collection[str]):
        if not callable(function):
            raise TypeError(f"A limit state must be a function, not {function!r}.")
        require_kind("What renames a member's arguments", renamed, Mapping, "a mapping")
        for argument, name in renamed.items():
            if not isinstance(name, str):
                raise ValueError(
                    f"Cannot rename {argument!r} to {name!r}, which is no name. Add it to the "
                    "variables, and give its name here."
                )
        self._function, self._takes_arrays = function, True
        self._label = f"The function {getattr(function, '__name__', repr(function))}"
        self._batch, self._spread = np.zeros(0), math.nan
        # numba's ufuncs take no keywords, so all that can go by position does.
        self._positional: list[tuple[str, Any]] = []
        self._keywords: dict[str, str] = {}
        parameters = inspect.signature(function).parameters
        spare = {argument: name for argument, name in renamed.items() if argument not in parameters}
        for argument, parameter in parameters.items():
            name = renamed.get(argument, argument)
            if parameter.kind is parameter.VAR_KEYWORD:
                rest = spare if renamed else {key: key for key in known if key not in parameters}
                self._keywords.update(rest)
                spare = {}
            elif parameter.kind is parameter.VAR_POSITIONAL:
                continue
            elif name not in known and parameter.default is parameter.empty:
                raise ValueError(
                    f"The limit state takes {name!r}, which is not among the variables."
                )
            elif parameter.kind is not parameter.KEYWORD_ONLY:
                self._positional.append((name, parameter.default))
            elif name in known:
                self._keywords[argument] = name
        if wrong := [*spare, *(name for name in renamed.values() if name not in known)]:
            raise ValueError(f"Cannot rename {wrong}: map arguments to names of variables.")
        self.names = [name for name, _ in self._positional if name in known]
        self.names += self._keywords.values()
        self.defaults = [
            argument
            for argument, parameter in parameters.items()
            if parameter.default is not parameter.empty
            and renamed.get(argument, argument) not in known
        ]
        if not self.names:
            raise ValueError("The limit state takes none of the variables. Name them as arguments.")

    @already_checked()
    def probe(self, values: Mapping[str, Floats]) -> None:
        """Find out from a few points whether the function works on arrays, point by point.

        One that sums or takes a norm over its whole input may return the right shape and the
        wrong numbers, so a point must give the same value alone as among the others.
        """
        try:
            together = self._call({name: values[name].copy() for name in self.names})
            alone = self._call({name: values[name][:1].copy() for name in self.names})
            self._takes_arrays = together.shape == values[self.names[0]].shape and np.allclose(
                together[0], alone, rtol=1e-6, atol=0, equal_nan=True
            )
            self._spread = spread_of(together)
        except Exception:  # a fault of the function's own is raised again just below
            self._takes_arrays = False
        if not self._takes_arrays and self._call(self._point(values, 0)).size != 1:
            raise ValueError("The limit state must return one number for each point.")

    @already_checked()
    def __call__(self, values: Mapping[str, Floats]) -> Floats:
        if self._takes_arrays:  # copies, in case the function works in place
            size = len(values[self.names[0]])
            self._batch = self._call({name: values[name].copy() for name in self.names})
            if self._batch.size != size:
                raise mixing_error(
                    self._label, f"gives {self._batch.size} values for {size} points"
                )
            self._batch = self._batch.reshape(size)
            return self._batch
        margins = np.empty(len(values[self.names[0]]))
        for row in range(len(margins)):
            try:
                margins[row] = self._call(self._point(values, row)).item()
            except (ArithmeticError, ValueError):  # math raises where numpy gives NaN
                margins[row] = math.nan
        return margins

    @already_checked()
    def confirm(self, values: Mapping[str, Floats], rows: list[int]) -> bool:
        """Raise a ValueError unless these points of the last batch give the same alone.

        Returns whether it was called. A function that is called point by point needs no check.
        """
        if self._takes_arrays and math.isnan(self._spread):
            self._spread = spread_of(self._batch)
        for row in rows if self._takes_arrays else ():
            alone = self._batch[[row]]
            with suppress(ArithmeticError, ValueError, IndexError):  # as in an empty selection
                alone = self._call({name: values[name][[row]] for name in self.names})
            require_unmixed(self._label, self._batch[[row]], alone, self._spread)
        return self._takes_arrays

    def _point(self, values: Mapping[str, Floats], row: int) -> dict[str, Any]:
        return {name: values[name][row] for name in self.names}

    def _call(self, values: Mapping[str, Any]) -> Floats:
        result = np.asarray(
            self._function(
                *(values.get(name, default) for name, default in self._positional),
                **{argument: values[name] for argument, name in self._keywords.items()},
            )
        )
        if result.dtype.kind not in "fiu":
            raise TypeError(
                f"The limit state must return a real margin, 0 or less on failure, "
                f"not values of type {result.dtype}."
            )
        return result.astype(float)
