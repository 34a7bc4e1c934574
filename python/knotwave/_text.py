"""How results read in a notebook."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._converge import Convergence, Run
    from ._result import Result
    from ._sweep import Sweep

_ROWS_AT_EACH_END = 12


def assignments(values: Mapping[str, float]) -> str:
    return ", ".join(f"{name} = {value:.12g}" for name, value in values.items())


def with_unit(name: str, unit: str | None) -> str:
    return f"{name} ({unit})" if unit else name


def _trusted(value: float, error: float) -> str:
    """The digits down to the first that is in doubt."""
    if not (0 < error < math.inf and 0 < abs(value) < math.inf):
        return f"{value:.15g}"
    digits = math.floor(math.log10(abs(value))) - math.floor(math.log10(error)) + 1
    return f"{value:#.{min(max(digits, 2), 16)}g}".rstrip(".")


def _figure(value: float, form: str) -> str:
    return "" if math.isnan(value) else format(value, form)


def _table(columns: Iterable[Sequence[str]]) -> list[str]:
    padded = []
    for column in columns:
        width = max(map(len, column))
        padded.append([cell.rjust(width) for cell in column])
    return [("  " + "  ".join(row)).rstrip() for row in zip(*padded, strict=True)]


def _notes(warnings: Iterable[str]) -> list[str]:
    return [f"warning: {message}" for message in warnings]


def _levels(result: "Result") -> list[str]:
    problem, errors = result._base, result.errors
    columns = [
        ["n", *map(str, result.indices)],
        [with_unit(str(problem.eigenvalue), problem.energy_unit), *map(_trusted, result.eigenvalues, errors)],
        ["error", *(f"{error:.1e}" for error in errors)],
    ]
    if not all(map(math.isnan, result.true_errors)):
        columns.append(["true error", *(f"{error:.1e}" for error in result.true_errors)])
    for name, values in result.observables.items():
        columns.append([f"<{name}>", *map(_trusted, values, result.observable_errors[name])])
    lines = _table(columns)
    if len(errors) > 2 * _ROWS_AT_EACH_END + 1:
        lines[1 + _ROWS_AT_EACH_END : -_ROWS_AT_EACH_END] = ["  ..."]
    return lines


def describe_result(result: "Result") -> str:
    problem, count = result._base, len(result.errors)
    if problem.eigenvalue:
        found = f"{count} state{'s' * (count != 1)}"
    else:
        found = f"solution with error {result.errors[0]:.1e}" if count else "no solution"
    where = f" at {assignments(result._varied)}" if result._varied else ""
    basis = f", order {result.order}, {result.size} unknowns" if result.size else ""
    lines = [f"Result of {problem.title!r}{where}: {found}{basis}"]
    if problem.eigenvalue and count:
        lines += _levels(result)
    if result.reason is not None:
        lines.append(f"incomplete: {result.reason}")
    return "\n".join(lines + _notes(result.warnings))


def describe_sweep(sweep: "Sweep") -> str:
    solved = sweep.solved
    states = f", {sweep.indices.size} states" if sweep.problem.eigenvalue else ""
    lines = [f"Sweep of {sweep.problem.title!r}: {solved.sum()} of {solved.size} points solved{states}"]
    for name, values in sweep.parameters.items():
        lines.append(f"  {name}: {values.size} values from {values[0]:g} to {values[-1]:g}")
    return "\n".join(lines)


def _name(run: "Run") -> str:
    return f"order {run.order} on {run.intervals} {run.spacing} intervals, {run.size} unknowns"


def describe_convergence(study: "Convergence") -> str:
    against = f"an adaptive solve with error {study.floor:.1e}" if study.floor else "the exact answer"
    rows = [["spacing", "order", "intervals", "unknowns", "error", "rate", "theory", "seconds"]]
    for run in study.runs:
        rows.append(
            [run.spacing, str(run.order), str(run.intervals), str(run.size)]
            + ["failed" if run.reason else f"{run.error:.1e}", _figure(run.rate, ".1f")]
            + [_figure(run.expected_rate, "g"), _figure(run.seconds, ".1e")]
        )
    lines = [f"Convergence of {study.problem.title!r}, against {against}", *_table(zip(*rows, strict=True))]
    if study.smallest and study.fastest:
        lines += [f"smallest: {_name(study.smallest)}", f"fastest: {_name(study.fastest)}"]
    else:
        lines.append("no run reaches the tolerance")
    return "\n".join(lines + _notes(study.warnings))
