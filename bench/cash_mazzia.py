"""The Cash-Mazzia problems against SciPy's `solve_bvp`, and the cost of very fine meshes."""

import statistics
import sys
import time
from functools import partial
from typing import Any, NamedTuple

import mpmath
import numpy as np
import sympy
from cash_mazzia_problems import PROBLEMS, Problem, scalar
from first_order import Array, System, X, expression
from harness import duration, figure, least_seconds, measure_solve, solve, table, time_solve

TOLERANCE = 1e-10
MAX_NODES = 50_000


class Times(NamedTuple):
    """None stands for a wrong or missing answer."""

    ours: float | None
    same_tolerance: float | None
    same_error: float | None


def sample(build: str, text: str, x: Array) -> dict[str, Any]:
    return solve(build, text, "--at=" + ",".join(map(str, x.tolist())))


def graded_points(problem: Problem, count: int) -> Array:
    """Evenly spaced, and crowded towards the ends and the middle, where the layers are."""
    a, b = problem.domain
    near = np.geomspace(1e-9, 0.01, count // 8) * (b - a)
    crowded = [a + near, b - near, (a + b) / 2 + near]
    return np.unique(np.concatenate([np.linspace(a, b, count // 2 + 1), *crowded]))


def reference(build: str, system: System, x: Array) -> Array:
    """The first unknown: its closed form, or else where `solve_bvp` goes from Knotwave's solution."""
    problem = system.problem
    if problem.exact:
        with mpmath.workdps(30):
            exact = sympy.lambdify(X, expression(problem.exact, problem.eps), "mpmath")
            return np.array([float(exact(mpmath.mpf(point))) for point in x])
    mesh = np.linspace(*problem.domain, 4001)
    samples = sample(build, problem.text(), mesh)["samples"]
    start = np.array([samples[name] for name in system.names])
    values: Array = system.solve(mesh, start, 1e-9, MAX_NODES).sol(x)[0]
    return values


def is_right(values: Array, expected: Array) -> bool:
    return bool(np.max(np.abs(values - expected)) <= TOLERANCE * np.max(np.abs(expected)))


def time_scipy(system: System, x: Array, expected: Array, tolerances: list[float]) -> float | None:
    """At the first of the tolerances that gives the right answer."""
    for tolerance in tolerances:
        work = partial(system.solve, *system.plain_start(), tolerance, MAX_NODES)
        start = time.perf_counter()
        found = work()
        first = time.perf_counter() - start
        if not found.success:
            return None
        if is_right(found.sol(x)[0], expected):
            return first if first > 0.5 else least_seconds(work, 0.1)
    return None


def compare(build: str, problem: Problem) -> Times:
    system, x = System(problem), graded_points(problem, 200)
    answer = sample(build, problem.text(), x)
    if answer["status"] != "ok":
        return Times(None, None, None)
    expected = reference(build, system, x)
    right = is_right(np.array(answer["samples"][system.names[0]]), expected)
    same_error = time_scipy(system, x, expected, [10.0**-k for k in range(4, 11)])
    return Times(
        time_solve(build, problem.text(), budget=0.1) if right else None,
        same_error and time_scipy(system, x, expected, [TOLERANCE]),
        same_error,
    )


def cells(ours: float | None, theirs: float | None) -> list[str]:
    return [duration(theirs), figure(theirs / ours) if ours else ""] if theirs else ["fails", ""]


def summary(label: str, pairs: list[tuple[float | None, float | None]]) -> str:
    ratios = [theirs / ours for ours, theirs in pairs if ours and theirs]
    mean = figure(statistics.geometric_mean(ratios))
    return f"- {label}, `solve_bvp` solves {len(ratios)}; the geometric mean of the ratios is {mean}."


def report_problems(build: str) -> bool:
    times = [compare(build, problem) for problem in PROBLEMS]
    rows = [
        [
            number,
            f"{problem.eps:g}",
            duration(ours) if ours else "wrong",
            *cells(ours, same),
            *cells(ours, tuned),
        ]
        for number, (problem, (ours, same, tuned)) in enumerate(zip(PROBLEMS, times, strict=True), 1)
    ]
    print(
        table(
            ["problem", "ε", "Knotwave", "SciPy, same tolerance", "ratio", "SciPy, same error", "ratio"], rows
        )
    )
    solved = [row.ours for row in times if row.ours]
    median, slowest = duration(statistics.median(solved)), duration(max(solved))
    print(
        f"\n- Knotwave solves {len(solved)} of {len(times)}, in a median of {median} and at most {slowest}."
    )
    print(summary("At the same tolerance", [(row.ours, row.same_tolerance) for row in times]))
    print(summary("At the same error", [(row.ours, row.same_error) for row in times]))
    return len(solved) == len(times)


def report_scaling(build: str) -> bool:
    problem, x = scalar("u'' + eps*exp(u) = 0", (0, 1), 1, 0, 0), np.linspace(0, 1, 11)
    theta = float(mpmath.findroot(lambda t: t - mpmath.sqrt(2) * mpmath.cosh(t / 4), 1.5))
    expected = -2 * np.log(np.cosh((x - 0.5) * theta / 2) / np.cosh(theta / 4))
    rows = []
    for intervals in (10_000, 30_000, 100_000):
        text = problem.text(basis={"order": 6, "intervals": intervals})
        answer = sample(build, text, x)
        if answer["status"] != "ok" or not is_right(np.array(answer["samples"]["u"]), expected):
            return False
        seconds, megabytes = measure_solve(build, text, budget=1)
        rows.append(
            [f"{intervals:,}", duration(seconds), duration(seconds / intervals), f"{figure(megabytes)} MB"]
        )
    print("\n" + table(["Bratu's problem at order 6: intervals", "time", "for each", "peak memory"], rows))
    return True


if __name__ == "__main__":
    all_right = [report_problems(sys.argv[1]), report_scaling(sys.argv[1])]
    sys.exit(not all(all_right))
