"""Schrödinger problems on finite domains, against pyslise, which is Matslise's C++ core."""

import json
import math
import multiprocessing
import os
import statistics
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import cache
from typing import NamedTuple

import numpy as np
import pyslise
from harness import duration, figure, least_seconds, solve, table, time_solve
from reference import Reals, Spectrum, function_error, spectrum, value_error

TOLERANCE = 1e-10
ROUNDS = 4  # the two sides take turns, so that both meet the machine at its quietest
POINTS = 500
PEER_MARGIN = 100
"""pyslise means something else by its tolerance, so it may miss ours by this factor."""
FUNCTION_LIMIT = 1e-6
"""An eigenfunction that is further off is wrong."""


class Case(NamedTuple):
    name: str
    potential: str
    domain: tuple[float, float]
    states: range
    reference_size: int
    """Polynomials enough for the reference to reach rounding."""


COFFEY_EVANS = "900*sin(2*x)^2 - 60*cos(2*x)"
WOODS_SAXON = "-50*(1 - 5/3/(1 + exp((7 - x)/0.6)))/(1 + exp((x - 7)/0.6))"
CASES = [
    Case("Mathieu", "2*cos(2*x)", (0, math.pi), range(10), 60),
    Case("Mathieu", "2*cos(2*x)", (0, math.pi), range(100), 220),
    Case("Coffey–Evans, β = 30", COFFEY_EVANS, (-math.pi / 2, math.pi / 2), range(10), 160),
    Case("Coffey–Evans, β = 30", COFFEY_EVANS, (-math.pi / 2, math.pi / 2), range(50), 200),
    Case("harmonic", "x^2", (-10, 10), range(10), 140),
    Case("harmonic", "x^2", (-20, 20), range(100), 450),
    Case("Woods–Saxon", WOODS_SAXON, (0, 15), range(14), 250),
    Case("Paine 2", "1/(x + 0.1)^2", (0, math.pi), range(20), 140),
    Case("Morse", "8000*(exp(-3*x) - 2*exp(-1.5*x))", (-0.8, 6), range(50), 450),
    Case("hydrogen, l = 1", "2/x^2 - 1/x", (0, 1500), range(10), 250),
]
HIGH_CASES = [
    Case("Mathieu", "2*cos(2*x)", (0, math.pi), range(1000), 1700),
    Case("Mathieu", "2*cos(2*x)", (0, math.pi), range(1000, 1005), 1700),
]


class Run(NamedTuple):
    seconds: float
    values: Reals
    functions: Reals


NO_ANSWER = Run(math.nan, np.empty(0), np.empty(0))


def potential_of(case: Case) -> Callable[[float], float]:
    function: Callable[[float], float] = eval(
        "lambda x: " + case.potential.replace("^", "**"), dict(vars(math))
    )
    return function


def points_of(case: Case) -> Reals:
    return case.domain[0] + (case.domain[1] - case.domain[0]) * (np.arange(POINTS) + 0.5) / POINTS


def run_knotwave(build: str, case: Case, sampled: bool) -> Run:
    text = (
        f"equation: -u'' + ({case.potential})*u = E*u\neigenvalue: E\ndomain: {json.dumps(case.domain)}\n"
        f"states: {case.states[0]}..{case.states[-1]}\n"
    )
    answer = solve(build, text, *(["--at=" + ",".join(map(str, points_of(case)))] if sampled else []))
    if answer["status"] != "ok":
        return NO_ANSWER
    return Run(
        time_solve(build, text, POINTS if sampled else 0),
        np.array([state["value"] for state in answer["eigenvalues"]]),
        np.array([state["u"] for state in answer["samples"]["states"]] if sampled else []),
    )


def run_pyslise(case: Case, sampled: bool, halved: bool) -> Run:
    potential, x, zero_end = potential_of(case), points_of(case), np.array([0.0, 1.0])
    request = (case.states.start, case.states.stop, zero_end)
    calls: list[float] = []

    def work(function: Callable[[float], float] = potential) -> tuple[list[float], list[Reals]]:
        if halved:
            solver = pyslise.PysliseHalf(function, case.domain[1], tolerance=TOLERANCE)
        else:
            solver = pyslise.Pyslise(function, *case.domain, tolerance=TOLERANCE)
        if not sampled:
            return [value for _, value in solver.eigenvaluesByIndex(*request)], []
        pairs = solver.eigenpairsByIndex(*request)
        return [value for _, value, _ in pairs], [u(x)[0] for _, _, u in pairs]

    def recorded(point: float) -> float:
        calls.append(point)
        return potential(point)

    values, functions = work(recorded)
    in_python = least_seconds(lambda: [potential(point) for point in calls], 0.05)
    return Run(least_seconds(work) - in_python, np.array(values), np.array(functions))


def silence() -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())


def run_pyslise_apart(case: Case, sampled: bool, halved: bool) -> Run:
    """In a child process, since it can crash, and it repeats its warnings at every run."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork"), silence) as child:
        try:
            return child.submit(run_pyslise, case, sampled, halved).result()
        except (BrokenProcessPool, RuntimeError):
            return NO_ANSWER


@cache
def reference_for(case: Case) -> Spectrum:
    return spectrum(potential_of(case), case.domain, case.states, case.reference_size, points_of(case))


def judge(run: Run, reference: Spectrum, sampled: bool, margin: float) -> tuple[float, list[str]]:
    """The time, which is NaN unless the answer is right, and the cells for time and error."""
    if math.isnan(run.seconds):
        return math.nan, ["no answer", ""]
    if len(run.values) < len(reference.values):
        return math.nan, [f"misses {len(reference.values) - len(run.values)}", ""]
    error = value_error(reference, run.values)
    right = error <= margin * TOLERANCE
    if sampled and right:
        error = function_error(reference, run.functions)
        right = error <= FUNCTION_LIMIT
    return (run.seconds if right else math.nan), [duration(run.seconds) if right else "wrong", f"{error:.0e}"]


def judge_pyslise(case: Case, sampled: bool) -> tuple[float, list[str]]:
    """Where it fails on an even potential, it gets another try by its half-range reduction."""
    seconds, cells = judge(run_pyslise_apart(case, sampled, False), reference_for(case), sampled, PEER_MARGIN)
    if math.isnan(seconds) and case.domain[0] == -case.domain[1]:
        seconds, second = judge(
            run_pyslise_apart(case, sampled, True), reference_for(case), sampled, PEER_MARGIN
        )
        cells = [f"{cells[0]}; by halves {second[0]}", second[1]]
    return seconds, cells


def race(build: str, cases: list[Case], sampled: bool) -> tuple[list[float], bool]:
    """Prints a table. Returns the ratios where both are right, and whether Knotwave always is."""
    rows, ratios, right = [], [], True
    for case in cases:
        turns = [
            (
                judge(run_knotwave(build, case, sampled), reference_for(case), sampled, 1),
                judge_pyslise(case, sampled),
            )
            for _ in range(ROUNDS)
        ]
        (ours, our_cells), (theirs, their_cells) = (min(side) for side in zip(*turns, strict=True))
        right &= not math.isnan(ours)
        ratio = theirs / ours
        ratios += [ratio] if ratio > 0 else []
        states = f"{case.states[0]}..{case.states[-1]}" if case.states.start else len(case.states)
        rows.append([case.name, states, *our_cells, *their_cells, figure(ratio) if ratio > 0 else ""])
    print(table(["problem", "states", "Knotwave", "error", "pyslise", "error", "ratio"], rows), end="\n\n")
    return ratios, right


def main() -> None:
    all_right = True
    for title, cases, sampled in (
        ("Eigenvalues", CASES, False),
        (f"With each eigenfunction on {POINTS} points; the errors are the functions'", CASES, True),
        ("High indices, eigenvalues only", HIGH_CASES, False),
    ):
        print(f"{title}:\n")
        ratios, right = race(sys.argv[1], cases, sampled)
        all_right &= right
        if cases is CASES and ratios:
            print(f"Geometric mean of the ratios: **{figure(statistics.geometric_mean(ratios))}**.\n")
    sys.exit(0 if all_right else 1)


if __name__ == "__main__":
    main()
