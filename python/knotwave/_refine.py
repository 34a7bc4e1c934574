"""Functions for a result that has none, since it was solved for its eigenvalues alone or has been pickled."""

from typing import NamedTuple

import numpy as np

from . import _core
from ._arrays import Array
from ._errors import UnmetError, warn
from ._problem import Problem
from ._summary import ERROR, INDEX, Summary


class Refined(NamedTuple):
    handle: "_core.ResultHandle"
    problem: Problem  # which keeps the handle's callables alive


def _solve(problem: Problem) -> tuple[Summary, Refined | None]:
    fields, handle = _core.solve(problem._handle, True, None)
    return Summary(*fields), Refined(handle, problem) if handle else None


def refine_states(problem: Problem, known: Summary) -> Refined:
    indices = known.column(INDEX)
    found, refined = _solve(problem)
    if not np.array_equal(found.column(INDEX), indices):  # a level on a window's edge, say
        found, refined = _solve(Problem(problem, states=range(int(indices[0]), int(indices[-1]) + 1)))
    if not refined or not np.array_equal(found.column(INDEX), indices):
        raise UnmetError(f"the eigenfunctions cannot be given: {found.reason}")
    warn(message for message in found.warnings if message not in known.warnings)
    if found.reason and found.reason != known.reason:
        warn([f"in refining the eigenfunctions: {found.reason}"])
    return refined


class Sketch(NamedTuple):
    """A solution at points that follow its mesh, by which it is told from others of the same problem."""

    x: Array
    values: list[Array]

    @classmethod
    def of(cls, refined: Refined, summary: Summary) -> "Sketch":
        edges = np.frombuffer(summary.breakpoints)
        fractions = (np.arange(summary.order) + 0.5) / summary.order
        return cls._at(refined, np.unique(edges[:-1, None] + np.diff(edges)[:, None] * fractions))

    @classmethod
    def _at(cls, refined: Refined, x: Array) -> "Sketch":
        unknowns = range(len(refined.problem.unknowns))
        return cls(
            x, [np.frombuffer(_core.result_evaluate(refined.handle, 0, i, 0, x.tobytes())) for i in unknowns]
        )

    def matches(self, refined: Refined, error: float) -> bool:
        return np.allclose(self._at(refined, self.x).values, self.values, rtol=1e-14, atol=error)

    def as_guess(self) -> list[object]:
        return [{"table": (self.x, values), "outside": "constant"} for values in self.values]


def recover_solution(problem: Problem, known: Summary, sketch: Sketch) -> Refined:
    """Solving again gives the same solution, unless that came from following a branch."""
    for is_guided in (False, True):
        found, refined = _solve(Problem(problem, guess=sketch.as_guess()) if is_guided else problem)
        if refined is None or (found.reason and not known.reason):
            continue
        if sketch.matches(refined, 2 * (known.column(ERROR)[0] + found.column(ERROR)[0])):
            return refined
    raise UnmetError("the solution that was pickled could not be found again")
