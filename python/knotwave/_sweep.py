"""Sweeps over parameters."""

import itertools
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core, _plots, _text
from ._arrays import Array, real_vector
from ._errors import InputError, UnmetError, warn
from ._problem import Problem, Source, to_problem
from ._result import Result, start_handle, take_fingerprints
from ._summary import Summary

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_WARNINGS_SHOWN = 5


def sweep(
    problem: Source = None,
    /,
    *,
    vary: Mapping[str, ArrayLike],
    threads: int | None = None,
    eigenfunctions: bool = False,
    start: Result | None = None,
    **keys: Any,
) -> "Sweep":
    """Solves at each point of the grid on which the parameters in `vary` take their values.

    The work is shared among at most `threads` threads, by default one a core; a problem with a callable uses
    one. A nonlinear problem follows its branch from point to point. The rest is as for `solve`.

    A point that fails does not stop the others. At the end, `UnmetError` then carries the whole sweep.
    """
    if not isinstance(vary, Mapping):
        raise InputError("`vary` maps each parameter to its values, as in {'q': np.linspace(0, 1, 11)}")
    if threads is not None and threads < 1:
        raise InputError(f"`threads` must be at least 1, not {threads}")
    axes = {name: real_vector(values, f"the values of {name!r}").copy() for name, values in vary.items()}
    base = _base_problem(problem, keys, axes)
    # On the calling thread a callable needs no lock, and its exception comes back.
    threads = 1 if base._samplers else threads or 0
    values = [axis.tobytes() for axis in axes.values()]
    branch = None if start is None else start_handle(start)
    points = _core.sweep(base._handle, list(axes), values, eigenfunctions, branch, threads)

    fingerprints = take_fingerprints(base)
    results = []
    for point, place in zip(
        points, itertools.product(*(axis.tolist() for axis in axes.values())), strict=True
    ):
        if isinstance(point, str):
            summary, handle = Summary.of_failure(base.eigenvalue is not None, point), None
        else:
            summary, handle = Summary._make(point[0]), point[1]
        results.append(Result(base, dict(zip(axes, place, strict=True)), summary, handle, fingerprints))
    return _report(Sweep(base, axes, results))


def _base_problem(source: Source, keys: dict[str, Any], axes: dict[str, Array]) -> Problem:
    """Varied parameters need no value of their own. They get one only if need be, so that typos show."""
    try:
        return to_problem(source, keys)
    except InputError:
        given = keys.get("parameters") or {}
        if not isinstance(given, Mapping):
            raise
    first = {name: values[0] for name, values in axes.items() if values.size}
    return Problem(source, **{**keys, "parameters": {**first, **given}})


def _report(found: "Sweep") -> "Sweep":
    first_seen: dict[str, Result] = {}
    for result in found.results:
        for message in result.warnings:
            first_seen.setdefault(message, result)
    messages = [
        f"at {_text.assignments(result._varied)}: {message}" for message, result in first_seen.items()
    ]
    if len(messages) > _WARNINGS_SHOWN:
        messages[_WARNINGS_SHOWN:] = [f"{len(messages) - _WARNINGS_SHOWN} more: see each result's `warnings`"]
    warn(messages)
    if failed := [result for result in found.results if result.reason is not None]:
        where = _text.assignments(failed[0]._varied)
        count = f"{len(failed)} of {len(found.results)}"
        raise UnmetError(f"{count} points failed, the first at {where}: {failed[0].reason}", found)
    return found


class Sweep:
    """What `sweep` found.

    `parameters` holds the values of each varied parameter, and `results` the `Result` at each point, with the
    last parameter varying fastest. Arrays have an axis for each parameter, and a last one for the states in
    `indices`, with NaN where a point lacks the state.
    """

    def __init__(self, problem: Problem, parameters: dict[str, Array], results: list[Result]) -> None:
        self.problem = problem
        self.parameters = parameters
        self.results = results

    @property
    def solved(self) -> NDArray[np.bool_]:
        """Where the request was met. Elsewhere a result's `reason` says why not."""
        return np.array([result.reason is None for result in self.results]).reshape(self._shape)

    @cached_property
    def indices(self) -> NDArray[np.int_]:
        """The places in the spectrum of all the states that were found at any point."""
        return np.unique(np.concatenate([result.indices for result in self.results]))

    @cached_property
    def eigenvalues(self) -> Array:
        return self._gather(lambda result: result.eigenvalues)

    @cached_property
    def errors(self) -> Array:
        """Absolute estimates. For a boundary-value problem there is no axis of states."""
        if self.problem.eigenvalue:
            return self._gather(lambda result: result.errors)
        return np.array([next(iter(result.errors), np.nan) for result in self.results]).reshape(self._shape)

    @cached_property
    def observables(self) -> dict[str, Array]:
        names = dict.fromkeys(name for result in self.results for name in result._summary.observables)
        return {name: self._gather_observable(name) for name in names}

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the levels against the last parameter, or a family of solutions. Needs matplotlib."""
        return (_plots.plot_levels if self.problem.eigenvalue else _plots.plot_family)(self, ax)

    def __repr__(self) -> str:
        return _text.describe_sweep(self)

    @property
    def _shape(self) -> tuple[int, ...]:
        return tuple(values.size for values in self.parameters.values())

    def _gather_observable(self, name: str) -> Array:
        return self._gather(lambda result: result.observables.get(name, np.nan))

    def _gather(self, read: Callable[[Result], Array | float]) -> Array:
        table = np.full((len(self.results), self.indices.size), np.nan)
        for row, result in zip(table, self.results, strict=True):
            row[self.indices.searchsorted(result.indices)] = read(result)
        return table.reshape(*self._shape, self.indices.size)
