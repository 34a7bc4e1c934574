"""Ten states of Mathieu's equation at 10,000 values of q, by the command, on one core and on two."""

import csv
import io
import math
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
from harness import duration, table
from reference import spectrum, value_error

POINTS = 10_000
PROBLEM = "equation: -u'' + 2*q*cos(2*x)*u = E*u\neigenvalue: E\ndomain: [0, pi]\nparameters: {q: 1}\n"


def sweep(build: str, threads: int) -> tuple[float, str]:
    command = [str(Path(build, "knotwave")), "sweep", "-", f"--vary=q=0:20:{POINTS}", "--format=csv"]
    start = time.perf_counter()
    output = subprocess.check_output([*command, f"--threads={threads}"], input=PROBLEM, text=True)
    return time.perf_counter() - start, output


def is_right(rows: list[dict[str, str]]) -> bool:
    q = float(rows[0]["q"])
    reference = spectrum(lambda x: 2 * q * math.cos(2 * x), (0, math.pi), range(10), 80, np.empty(0))
    return value_error(reference, np.array([float(row["value"]) for row in rows])) <= 1e-10


def main() -> None:
    (one, output), (two, other) = (min(sweep(sys.argv[1], threads) for _ in range(3)) for threads in (1, 2))
    rows = list(csv.DictReader(io.StringIO(output)))
    sample = (rows[first : first + 10] for first in range(0, len(rows), 500))
    if other != output or len(rows) != 10 * POINTS or not all(map(is_right, sample)):
        sys.exit("sweep: the answers are wrong")
    print(
        table(
            ["threads", "time", "speed-up"], [[1, duration(one), ""], [2, duration(two), f"{one / two:.2f}"]]
        )
    )


if __name__ == "__main__":
    main()
