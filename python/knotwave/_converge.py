"""Order against accuracy."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from . import _core, _plots, _text
from ._errors import InputError, warn
from ._problem import Problem, Source, to_problem

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Run:
    """A solve on one fixed basis. A figure that is not to be had is NaN."""

    spacing: str
    order: int
    intervals: int
    size: int
    """The number of unknowns."""
    error: float
    """Absolute: the largest over the states, or over the domain."""
    relative_error: float
    """On the scale that the tolerance is relative to."""
    seconds: float
    condition: float
    """Of the B-splines' overlap matrix."""
    rate: float
    """Observed since the mesh before; NaN on the rounding floor."""
    expected_rate: float
    reason: str | None
    """Why there is no error to show."""


@dataclass(frozen=True, repr=False)
class Convergence:
    """What `converge` found."""

    problem: Problem
    runs: tuple[Run, ...]
    """By spacing, then order, then intervals."""
    floor: float
    """The error of the adaptive solve that the runs are measured against; 0 against `exact`."""
    smallest: Run | None
    """Among the runs that reach the problem's tolerance."""
    fastest: Run | None
    warnings: tuple[str, ...]

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the error against the unknowns, with a line for each order. Needs matplotlib."""
        return _plots.plot_convergence(self, ax)

    def __repr__(self) -> str:
        return _text.describe_convergence(self)


def converge(
    problem: Source = None,
    /,
    *,
    orders: int | Iterable[int] | None = None,
    intervals: int | Iterable[int] | None = None,
    spacings: str | Iterable[str] | None = None,
    **keys: Any,
) -> Convergence:
    """Solves on the fixed basis of each order, number of intervals and spacing, and measures its error.

    What is left out is chosen as by `knotwave converge`. `problem` and `keys` are as for `solve`.
    """
    if "spacing" in keys:
        raise InputError("spacing: the argument is `spacings`, and takes one or several")
    problem = to_problem(problem, keys)
    lists = _to_list(orders, "orders"), _to_list(intervals, "intervals"), _to_list(spacings, "spacings")
    rows, floor, smallest, fastest, warnings = _core.converge(problem._handle, *lists)
    warn(warnings)
    runs = tuple(Run(*row) for row in rows)
    best = [runs[place] if place >= 0 else None for place in (smallest, fastest)]
    return Convergence(problem, runs, floor, best[0], best[1], tuple(warnings))


def _to_list(given: Any, name: str) -> list[Any]:
    if given is None:
        return []
    items = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not items:
        raise InputError(f"`{name}` is empty; leave it out for the default")
    return items
