"""Solving, and what a solve found."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np
from numpy.typing import NDArray

from . import _core, _plots, _text
from ._arrays import Array
from ._errors import InputError, UnmetError, warn
from ._functions import Function, States
from ._problem import Problem, Source, to_problem
from ._refine import Refined, Sketch, recover_solution, refine_states
from ._sampler import Fingerprint
from ._summary import EIGENVALUE, ERROR, FIRST_OBSERVABLE, INDEX, TRUE_ERROR, Summary

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def solve(
    problem: Source = None, /, *, eigenfunctions: bool = False, start: "Result | None" = None, **keys: Any
) -> "Result":
    """Solves an eigenproblem or a boundary-value problem to its tolerance.

    `problem` and `keys` are as for `Problem`: a file's path or a problem, a problem file's keys, or both.
    Eigenfunctions are refined on first use; `eigenfunctions=True` does that now, and saves a second solve.
    A nonlinear problem follows the branch of the solution `start`.

    Raises `InputError` for bad input, and `UnmetError`, with what was found, if the request cannot be met.
    """
    problem = to_problem(problem, keys)
    fields, handle = _core.solve(
        problem._handle, eigenfunctions, None if start is None else start_handle(start)
    )
    summary = tuple.__new__(Summary, fields)
    result = Result(problem, {}, summary, handle, take_fingerprints(problem) if problem._samplers else [])
    if summary.warnings:
        warn(summary.warnings)
    if summary.reason is not None:
        raise UnmetError(summary.reason, result)
    return result


def start_handle(start: "Result") -> "_core.ResultHandle":
    if not isinstance(start, Result) or start._base.eigenvalue:
        raise InputError("`start` must be the Result of a boundary-value problem")
    return start._functions()


def take_fingerprints(problem: Problem) -> list[Fingerprint]:
    return [sampler.fingerprint() for sampler in problem._samplers]


class Result:
    """What `solve` found. It pickles as its numbers and its problem; its functions return on first use."""

    def __init__(
        self,
        base: Problem,
        varied: dict[str, float],
        summary: Summary,
        handle: "_core.ResultHandle | None",
        fingerprints: list[Fingerprint],
    ) -> None:
        self._base = base
        self._varied = varied  # a sweep's points share one problem, until their own is needed
        self._summary = summary
        self._refined = Refined(handle, base) if handle else None
        self._fingerprints = fingerprints
        self._sketch: Sketch | None = None

    def __getstate__(self) -> dict[str, Any]:
        state = {**self.__dict__, "_refined": None}
        state.pop("problem", None)
        if self._refined and not self._sketch and not self._base.eigenvalue:
            state["_sketch"] = Sketch.of(self._refined, self._summary)
        return state

    @cached_property
    def problem(self) -> Problem:
        return Problem(self._base, parameters=self._varied) if self._varied else self._base

    @property
    def eigenvalues(self) -> Array:
        """In ascending order, with multiplicity."""
        self._require(eigenproblem=True)
        return self._summary.column(EIGENVALUE)

    @property
    def indices(self) -> NDArray[np.int_]:
        """The places of the eigenvalues in the whole spectrum, from 0."""
        self._require(eigenproblem=True)
        return self._summary.column(INDEX).astype(int)

    @property
    def errors(self) -> Array:
        """Absolute estimates: one for each eigenvalue, or one for a solution at any point."""
        return self._summary.column(ERROR)

    @property
    def true_errors(self) -> Array:
        """As `errors`, but measured against the problem's `exact`; NaN without that."""
        return self._summary.column(TRUE_ERROR)

    @property
    def states(self) -> States:
        """The eigenfunctions, with unit norm in the problem's weight, and positive at the far left."""
        self._require(eigenproblem=True)
        return States(self)

    @property
    def solution(self) -> Function:
        """The solution of a boundary-value problem."""
        self._require(eigenproblem=False)
        return Function(self, 0)

    @property
    def observables(self) -> dict[str, Array]:
        """The expectation value of each of the problem's `observables`, in each state."""
        return self._summary.named_columns(FIRST_OBSERVABLE, self._summary.observables)

    @property
    def observable_errors(self) -> dict[str, Array]:
        names = self._summary.observables
        return self._summary.named_columns(FIRST_OBSERVABLE + len(names), names)

    @property
    def channel_weights(self) -> dict[str, Array]:
        """The share of each state's norm that lies in each unknown."""
        self._require(eigenproblem=True)
        first = FIRST_OBSERVABLE + 2 * len(self._summary.observables)
        return self._summary.named_columns(first, list(self._base.unknowns))

    @property
    def continuum(self) -> float:
        """Where the continuous spectrum begins; infinite if there is none."""
        self._require(eigenproblem=True)
        return self._summary.continuum

    @property
    def reason(self) -> str | None:
        """Why the request was not met; None if it was."""
        return self._summary.reason

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self._summary.warnings)

    @property
    def ends(self) -> tuple[str, ...]:
        """What was applied at the left and the right end, in words."""
        return tuple(self._summary.ends)

    @property
    def order(self) -> int:
        """The order (degree + 1) of the B-splines."""
        return self._summary.order

    @property
    def size(self) -> int:
        """The number of unknowns in the linear system."""
        return self._summary.size

    @property
    def breakpoints(self) -> Array:
        """The mesh, over the range that was resolved."""
        return np.frombuffer(self._summary.breakpoints).copy()

    @property
    def seconds(self) -> float:
        return self._summary.seconds

    @overload
    def matrix_elements(self, formula: str, *, return_errors: Literal[False] = False) -> Array: ...
    @overload
    def matrix_elements(self, formula: str, *, return_errors: Literal[True]) -> tuple[Array, Array]: ...
    def matrix_elements(self, formula: str, *, return_errors: bool = False) -> Array | tuple[Array, Array]:
        """<i|formula|j> between all the states, and optionally absolute error estimates.

        The formula may use the problem's parameters and functions.
        """
        if not isinstance(formula, str):
            raise InputError(
                "the formula is text; name a callable or a table under `functions`, and use the name"
            )
        with self._borrow() as handle:
            found = _core.result_matrix_elements(handle, formula)
        return self._to_matrix("matrix elements", *found, return_errors)

    @overload
    def overlaps(self, other: "Result", *, return_errors: Literal[False] = False) -> Array: ...
    @overload
    def overlaps(self, other: "Result", *, return_errors: Literal[True]) -> tuple[Array, Array]: ...
    def overlaps(self, other: "Result", *, return_errors: bool = False) -> Array | tuple[Array, Array]:
        """<i|j> with i from this result and j from the other. The squares are Franck-Condon factors."""
        if not isinstance(other, Result):
            raise InputError(f"overlaps are taken with another Result, not with a {type(other).__name__}")
        with self._borrow() as left, other._borrow() as right:
            found = _core.result_overlaps(left, right)
        return self._to_matrix("overlaps", *found, return_errors)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the potential with each eigenfunction at its level, or the solution. Needs matplotlib."""
        return (_plots.plot_states if self._base.eigenvalue else _plots.plot_solution)(self, ax)

    def __repr__(self) -> str:
        return _text.describe_result(self)

    def _require(self, *, eigenproblem: bool) -> None:
        if self._summary.is_eigenproblem != eigenproblem:
            raise AttributeError(
                "a boundary-value problem has a `solution`, and no eigenvalues or states"
                if eigenproblem
                else "an eigenproblem has `states`, and no `solution`"
            )

    def _functions(self) -> "_core.ResultHandle":
        if self._refined is None:
            if self._summary.state_count == 0:
                raise UnmetError(f"no function was found: {self.reason or 'no state is in the range'}")
            for fingerprint in self._fingerprints:
                fingerprint.check()
            if self._sketch:
                self._refined = recover_solution(self.problem, self._summary, self._sketch)
            else:
                self._refined = refine_states(self.problem, self._summary)
        return self._refined.handle

    @contextmanager
    def _borrow(self) -> Iterator["_core.ResultHandle"]:
        """Lends the functions, and afterwards checks those callables that their use has called."""
        handle = self._functions()
        calls = [fingerprint.sampler.calls for fingerprint in self._fingerprints]
        yield handle
        for fingerprint, before in zip(self._fingerprints, calls, strict=True):
            if fingerprint.sampler.calls != before:
                fingerprint.check()

    def _to_matrix(
        self, what: str, cells: bytearray, shortfall: float, return_errors: bool
    ) -> Array | tuple[Array, Array]:
        if shortfall == np.inf:
            warn([f"some {what} diverge: their error is infinite"])
        elif shortfall > 0:
            warn([f"some {what} miss the tolerance: their relative error is up to {shortfall:.1e}"])
        values, errors = np.frombuffer(cells).reshape(2, self._summary.state_count, -1)
        return (values, errors) if return_errors else values
