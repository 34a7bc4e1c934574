"""Plots, for which matplotlib is imported only when one is asked for."""

import contextlib
import itertools
from typing import TYPE_CHECKING

import numpy as np

from ._arrays import Array
from ._text import assignments, with_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ._basis import Basis
    from ._converge import Convergence
    from ._problem import Problem
    from ._result import Result
    from ._sweep import Sweep

_LONGEST_LEGEND = 12
_CURVES_IN_A_FAMILY = 10
_MOST_STATES = 20
_UNTITLED = "problem"
_DASHES = ("-", "--", ":", "-.")


def _literal(text: str) -> str:
    """matplotlib would read what stands between two dollar signs as TeX."""
    return text.replace("$", r"\$")


def _prepare(ax: "Axes | None", title: str, x_label: str, y_label: str) -> "Axes":
    if ax is None:
        try:
            from matplotlib import pyplot
        except ImportError as error:
            raise ImportError("plots need matplotlib: pip install matplotlib") from error
        _, ax = pyplot.subplots(layout="constrained")
    ax.set(title=_literal(title if title != _UNTITLED else ""), xlabel=x_label, ylabel=y_label)
    with contextlib.suppress(AttributeError):  # a logarithmic axis has no offset
        ax.ticklabel_format(useOffset=False)
    return ax


def _spread(size: int, count: int) -> list[int]:
    """At most `count` places among `size`, with the first and the last."""
    return [round(place) for place in np.linspace(0, size - 1, min(size, count))]


def _legend(ax: "Axes") -> None:
    if 1 < len(ax.get_legend_handles_labels()[0]) <= _LONGEST_LEGEND:
        ax.legend(fontsize="small", loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)


def _position_label(problem: "Problem") -> str:
    return with_unit(problem.variable, problem.length_unit)


def _level_label(problem: "Problem") -> str:
    return with_unit(str(problem.eigenvalue), problem.energy_unit)


def _points(breakpoints: Array) -> Array:
    """Points that follow the mesh, and so resolve layers. They avoid the ends, which may be singular."""
    parts = max(8, min(64, 4000 // breakpoints.size))
    fractions = (np.arange(parts) + 0.5) / parts
    return np.ravel(breakpoints[:-1, None] + np.diff(breakpoints)[:, None] * fractions)


def _visible(problem: "Problem", x: Array, size: Array) -> slice:
    """Leaves out the tails towards infinite ends, where all is below a hundredth."""
    seen = np.flatnonzero(size >= 0.01 * size.max())
    low, high = np.isinf(problem.domain)
    return slice(seen[0] if low else 0, seen[-1] + 1 if high else x.size)


def plot_states(result: "Result", ax: "Axes | None") -> "Axes":
    problem, levels = result.problem, result.eigenvalues
    result._functions()  # fails with the reason, if there is no state
    x = _points(result.breakpoints)
    chosen = _spread(levels.size, _CURVES_IN_A_FAMILY if levels.size > _MOST_STATES else levels.size)
    shapes = result.states(x).reshape(levels.size, len(problem.unknowns), x.size)[chosen]
    levels, indices = levels[chosen], result.indices[chosen]
    shapes /= np.abs(shapes).max(axis=(1, 2), keepdims=True)
    shown = _visible(problem, x, np.abs(shapes).max(axis=(0, 1)))
    ax = _prepare(ax, problem.title, _position_label(problem), _level_label(problem))
    for state, (level, index, channels) in enumerate(zip(levels, indices, shapes, strict=True)):
        ax.axhline(level, color="0.85", linewidth=0.6, zorder=0)
        height = _room(levels, level)
        for channel, dash in zip(channels, itertools.cycle(_DASHES)):
            label = f"state {index}" if dash == "-" else None
            ax.plot(x[shown], level + height * channel[shown], dash, color=f"C{state}", label=label)
    with result._borrow():
        _draw_potential(ax, problem, x[shown])
    _legend(ax)
    return ax


def _draw_potential(ax: "Axes", problem: "Problem", x: Array) -> None:
    """The states set the range, which follows a well only so far below them."""
    curves = np.atleast_2d(problem.potential(x))
    finite = curves[np.isfinite(curves)]
    if not finite.any():
        return
    low, high = ax.get_ylim()
    bottom = float(np.clip(finite.min() - 0.03 * (high - low), low - 0.3 * (high - low), low))
    for curve, dash in zip(curves, itertools.cycle(_DASHES)):
        ax.plot(
            x, curve.clip(2 * bottom - high, 2 * high - bottom), dash, color="black", linewidth=1, zorder=1
        )
    ax.set_ylim(bottom, high)


def _room(levels: Array, level: float) -> float:
    """Nearly half the way to the next level, where a tight cluster counts as one."""
    gaps = np.abs(levels - level)
    gaps = gaps[gaps > 0.1 * np.ptp(levels) / levels.size]
    return 0.45 * float(gaps.min() if gaps.size else abs(level) or 1)


def plot_solution(result: "Result", ax: "Axes | None") -> "Axes":
    problem = result.problem
    result._functions()  # fails with the reason, if there is no solution
    x = _points(result.breakpoints)
    ax = _prepare(ax, problem.title, _position_label(problem), ", ".join(problem.unknowns))
    for name in problem.unknowns:
        ax.plot(x, result.solution(x, unknown=name), label=name)
    _legend(ax)
    return ax


def plot_levels(sweep: "Sweep", ax: "Axes | None") -> "Axes":
    name, values = list(sweep.parameters.items())[-1]
    ax = _prepare(ax, sweep.problem.title, name, _level_label(sweep.problem))
    for state, index in enumerate(sweep.indices):
        lines = ax.plot(values, sweep.eigenvalues[..., state].reshape(-1, values.size).T, color=f"C{state}")
        lines[0].set_label(f"state {index}")
    _legend(ax)
    return ax


def plot_family(sweep: "Sweep", ax: "Axes | None") -> "Axes":
    problem = sweep.problem
    solved = [result for result in sweep.results if result.reason is None]
    ax = _prepare(ax, problem.title, _position_label(problem), problem.unknowns[0])
    for place in _spread(len(solved), _CURVES_IN_A_FAMILY):
        result = solved[place]
        x = _points(result.breakpoints)
        ax.plot(x, result.solution(x, unknown=0), label=assignments(result._varied))
    _legend(ax)
    return ax


def plot_convergence(study: "Convergence", ax: "Axes | None") -> "Axes":
    ax = _prepare(ax, study.problem.title, "unknowns", "error")
    spacings = list(dict.fromkeys(run.spacing for run in study.runs))
    orders = sorted({run.order for run in study.runs})
    for (spacing, order), group in itertools.groupby(study.runs, lambda run: (run.spacing, run.order)):
        runs = [run for run in group if run.error > 0]
        style = "o" + _DASHES[spacings.index(spacing) % len(_DASHES)]
        label = f"order {order}" + (f", {spacing}" if len(spacings) > 1 else "")
        sizes, errors = [run.size for run in runs], [run.error for run in runs]
        ax.loglog(sizes, errors, style, markersize=3, color=f"C{orders.index(order)}", label=label)
    if study.floor > 0:
        ax.axhline(study.floor, color="0.5", linestyle=":")
    ax.set_xscale("log", base=2)
    ax.xaxis.set_major_formatter("{x:g}")
    ax.legend(fontsize="small", ncols=len(spacings))
    return ax


def plot_basis(basis: "Basis", ax: "Axes | None") -> "Axes":
    breakpoints = np.unique(basis.knots.clip(*basis.domain))
    x = np.union1d(_points(breakpoints), breakpoints)
    ax = _prepare(ax, f"{basis.size} B-splines of order {basis.order}", "x", "")
    ax.plot(x, basis(x))
    ax.plot(breakpoints, np.zeros_like(breakpoints), "k|")
    return ax
