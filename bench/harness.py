"""What the parts of the benchmark share: running Knotwave, timing, and Markdown."""

import json
import math
import subprocess
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

BUDGET = 0.25
"""Seconds for which a piece of work is repeated. The shortest run counts."""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def solve(build: Path | str, text: str, *flags: str) -> dict[str, Any]:
    """The JSON of `knotwave solve`. A refusal has a status other than "ok"."""
    command = [str(Path(build, "knotwave")), "solve", "-", "--format", "json", *flags]
    done = subprocess.run(command, input=text, capture_output=True, text=True, check=False)
    answer: dict[str, Any] = json.loads(done.stdout) if done.stdout else {"status": "failed"}
    return answer


def measure_solve(build: Path | str, text: str, samples: int = 0, budget: float = BUDGET) -> Cost:
    """A whole solve: parsing, all refinement and, if asked, every function at `samples` points."""
    command = [str(Path(build, "bench", "time_solve")), str(samples), str(budget), text]
    # A process starts with its parent's peak memory, and SciPy makes ours large. So a shell stands between.
    command = ["sh", "-c", '"$@"; exit', "sh", *command]
    seconds, peak = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout.split()
    return Cost(float(seconds), float(peak) / 1e6)


def time_solve(build: Path | str, text: str, samples: int = 0, budget: float = BUDGET) -> float:
    return measure_solve(build, text, samples, budget).seconds


def least_seconds(work: Callable[[], object], budget: float = BUDGET) -> float:
    """The shortest call. `work` is called once, and again until the budget is spent."""
    least, end = math.inf, time.perf_counter()
    deadline = end + budget
    while math.isinf(least) or end < deadline:
        start = end
        work()
        end = time.perf_counter()
        least = min(least, end - start)
    return least


def figure(number: float) -> str:
    """Two or three significant digits, without an exponent."""
    if number >= 100:
        return f"{float(f'{number:.3g}'):,.0f}"
    return f"{number:.0f}" if number >= 9.95 else f"{number:#.2g}"


def duration(seconds: float) -> str:
    if seconds < 1e-3:
        return f"{figure(1e6 * seconds)} µs"
    return f"{figure(1e3 * seconds)} ms" if seconds < 1 else f"{figure(seconds)} s"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Markdown, with all columns but the first aligned to the right."""
    rule = ["---"] + ["---:"] * (len(header) - 1)
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in (header, rule, *rows))


def eigenvalues_match(answer: dict[str, Any], expected: Sequence[float], tolerance: float = 1e-10) -> bool:
    """Whether a solve gave just these values. One at zero is judged by the size of the largest."""
    values = [state["value"] for state in answer["eigenvalues"]] if answer["status"] == "ok" else []
    largest = max(map(abs, expected))
    return len(values) == len(expected) and all(
        abs(value - true) <= tolerance * (abs(true) or largest / 100)
        for value, true in zip(values, expected, strict=True)
    )
