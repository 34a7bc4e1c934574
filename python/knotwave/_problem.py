"""Problems."""

import os
from functools import cached_property
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, real_array
from ._errors import InputError
from ._sampler import Sampler
from ._settings import Setting, to_settings

Source: TypeAlias = "Problem | str | os.PathLike[str] | None"


class _Description(NamedTuple):
    title: str
    variable: str
    eigenvalue: str | None
    unknowns: list[str]
    parameters: list[tuple[str, float]]
    domain: tuple[float, float]
    energy_unit: str | None
    length_unit: str | None


class Problem:
    """A problem that has been read and checked. It never changes, and it pickles with its tables.

    `source` is a problem file's path, another problem, or nothing. `keys` are those of a problem file, and
    replace the source's; `parameters`, `functions`, `observables` and `units` do so name by name, and None
    removes a key. A vectorised callable, or a pair of arrays `(x, y)`, may stand for a formula.
    """

    _handle: "_core.ProblemHandle"
    _samplers: list[Sampler]  # the C problem only borrows them

    def __init__(self, source: Source = None, /, **keys: Any) -> None:
        self._read(source, to_settings(keys))

    def _read(self, source: Source, settings: list[Setting]) -> Self:
        self._samplers = _samplers_in(settings)
        if isinstance(source, Problem):
            self._handle = _core.problem_derive(source._handle, settings)
            self._samplers += source._samplers
        else:
            self._handle = _core.problem_create(None if source is None else _to_path(source), None, settings)
        return self

    @classmethod
    def from_text(cls, text: str, /, **keys: Any) -> Self:
        """From the text of a problem file. Its tables' paths start from the working directory."""
        problem = cls.__new__(cls)
        problem.__setstate__((None, text.encode(), to_settings(keys)))
        return problem

    def __getstate__(self) -> tuple[bytes | None, bytes | None, list[Setting]]:
        return _core.problem_recipe(self._handle)

    def __setstate__(self, recipe: tuple[bytes | None, bytes | None, list[Setting]]) -> None:
        self._handle = _core.problem_create(*recipe)
        self._samplers = _samplers_in(recipe[2])

    @cached_property
    def _description(self) -> _Description:
        return _Description(*_core.problem_describe(self._handle))

    @property
    def title(self) -> str:
        """By default the file's name, or "problem"."""
        return self._description.title

    @property
    def variable(self) -> str:
        return self._description.variable

    @property
    def unknowns(self) -> tuple[str, ...]:
        return tuple(self._description.unknowns)

    @property
    def eigenvalue(self) -> str | None:
        """The eigenvalue's name; None in a boundary-value problem."""
        return self._description.eigenvalue

    @property
    def domain(self) -> tuple[float, float]:
        return self._description.domain

    @property
    def parameters(self) -> dict[str, float]:
        return dict(self._description.parameters)

    @property
    def energy_unit(self) -> str | None:
        """None unless the problem is given by its `potential`."""
        return self._description.energy_unit

    @property
    def length_unit(self) -> str | None:
        """None unless the problem is given by its `potential`."""
        return self._description.length_unit

    def energy_factor(self, unit: str) -> float:
        """What to multiply this problem's energies by, to have them in `unit`: "eV", "cm-1", ..."""
        return _core.problem_energy_factor(self._handle, unit)

    def potential(self, x: ArrayLike) -> Array:
        """The potential with its centrifugal term, or q/w of an equation `... + q*u = E*w*u`.

        A system gives a leading axis, with the diagonal entry of each unknown.
        """
        points = real_array(x, "the points")
        values = np.frombuffer(_core.problem_potential(self._handle, points.tobytes()))
        channels = values.reshape(len(self.unknowns), *points.shape)
        return channels if len(channels) > 1 else channels[0]

    def __repr__(self) -> str:
        kind = "eigenproblem" if self.eigenvalue else "boundary-value problem"
        low, high = self.domain
        values = "".join(f", {name} = {value:.15g}" for name, value in self.parameters.items())
        return (
            f"<Problem {self.title!r}: {kind} for {', '.join(self.unknowns)}, "
            f"{self.variable} in [{low:g}, {high:g}]{values}>"
        )


def to_problem(source: Source, keys: dict[str, Any]) -> Problem:
    if isinstance(source, Problem) and not keys:
        return source
    return object.__new__(Problem)._read(source, to_settings(keys))


def _samplers_in(settings: list[Setting]) -> list[Sampler]:
    return [value for _, value in settings if isinstance(value, Sampler)]


def _to_path(source: object) -> bytes:
    if not isinstance(source, (str, os.PathLike)):
        raise InputError(
            f"the first argument is a Problem or a file's path, not a {type(source).__name__}; "
            "give keys by name, as in potential=..., or a dict of them as **keys"
        )
    path = os.fsencode(source)
    if b"\n" in path or b"\0" in path:
        raise InputError("this is no file's path; for the text of a problem file, use Problem.from_text")
    return path
