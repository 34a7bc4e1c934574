"""Eigenfunctions and solutions, as callables."""

import operator
from collections.abc import Sequence
from typing import TYPE_CHECKING, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, real_array
from ._errors import InputError

if TYPE_CHECKING:
    from ._result import Result

_ALL_STATES = -1


class Function:
    """An eigenfunction, or the solution of a boundary-value problem."""

    def __init__(self, result: "Result", state: int) -> None:
        self._result = result
        self._state = state

    def __call__(self, x: ArrayLike, derivative: int = 0, *, unknown: str | int | None = None) -> Array:
        """The values or a derivative, in the shape of `x`.

        A system gives a leading axis with all its unknowns, unless `unknown` names or counts one.
        """
        return _evaluate(self._result, self._state, x, derivative, unknown)

    def __repr__(self) -> str:
        problem = self._result.problem
        name = f"{', '.join(problem.unknowns)} of {problem.variable}"
        if not problem.eigenvalue:
            return f"<Function {name}: the solution of {problem.title!r}>"
        index, value = self._result.indices[self._state], self._result.eigenvalues[self._state]
        return f"<Function {name}: state {index}, {problem.eigenvalue} = {value:.12g}>"


class States(Sequence[Function]):
    """The eigenfunctions of a result, in the order of its eigenvalues."""

    def __init__(self, result: "Result") -> None:
        self._result = result

    def __len__(self) -> int:
        return self._result._summary.state_count

    @overload
    def __getitem__(self, place: int) -> Function: ...
    @overload
    def __getitem__(self, place: slice) -> list[Function]: ...
    def __getitem__(self, place: int | slice) -> Function | list[Function]:
        if isinstance(place, slice):
            return [self[i] for i in range(len(self))[place]]
        if not -len(self) <= place < len(self):
            raise IndexError(f"there is no state at place {place}: {len(self)} were found, counted from 0")
        return Function(self._result, operator.index(place) % len(self))

    def __call__(self, x: ArrayLike, derivative: int = 0, *, unknown: str | int | None = None) -> Array:
        """All the states along a leading axis, in less time than one by one."""
        return _evaluate(self._result, _ALL_STATES, x, derivative, unknown)

    def __repr__(self) -> str:
        return f"<States: {len(self)} of {self._result.problem.title!r}>"


def _evaluate(
    result: "Result", state: int, x: ArrayLike, derivative: int, unknown: str | int | None
) -> Array:
    points = real_array(x, "the points")
    names = result._base.unknowns
    if isinstance(unknown, str):
        if unknown not in names:
            raise InputError(f"there is no unknown {unknown!r}, only {', '.join(names)}")
        unknown = names.index(unknown)
    leading = (result._summary.state_count,) if state == _ALL_STATES else ()

    def component(index: int) -> Array:
        with result._borrow() as handle:
            values = _core.result_evaluate(handle, state, index, derivative, points.tobytes())
        return np.frombuffer(values).reshape(leading + points.shape)

    if unknown is None and len(names) > 1:
        return np.stack([component(index) for index in range(len(names))], axis=len(leading))
    return component(unknown or 0)[()]
