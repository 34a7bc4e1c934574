"""What a call from Python costs beyond the same solve from C, on problems small enough for that to show."""

import json
import math
import sys
from pathlib import Path
from typing import Any

import numpy as np
from harness import duration, least_seconds, table, time_solve

import knotwave

ROUNDS = 12
BUDGET = 0.1

PROBLEMS: dict[str, tuple[dict[str, Any], list[float]]] = {
    "a box, 1 state": ({"potential": "0", "domain": [0, "pi"], "states": 1}, [0.5]),
    "hydrogen, 5 states": (
        {"potential": "-1/x", "domain": [0, math.inf], "states": 5},
        [-0.5 / n**2 for n in range(1, 6)],
    ),
    "an oscillator with parameters, 10 states": (
        {"potential": "w^2*x^2/2 + c", "parameters": {"w": 2, "c": 1}, "domain": [-8, 8], "states": 10},
        [2.0 * n + 2 for n in range(10)],
    ),
}


def measure(build: Path, keys: dict[str, Any]) -> tuple[float, float]:
    """The two sides take turns, so that both meet the machine at its quietest."""
    text = json.dumps(keys).replace("Infinity", "inf")
    from_c = from_python = math.inf
    for _ in range(ROUNDS):
        from_c = min(from_c, time_solve(build, text, budget=BUDGET))
        from_python = min(from_python, least_seconds(lambda: knotwave.solve(**keys).eigenvalues, BUDGET))
    return from_c, from_python


def main(build: Path) -> None:
    rows = []
    for name, (keys, exact) in PROBLEMS.items():
        if not np.allclose(knotwave.solve(**keys).eigenvalues, exact, rtol=1e-10, atol=0):
            sys.exit(f"{name}: wrong eigenvalues")
        from_c, from_python = measure(build, keys)
        rows.append([name, duration(from_c), duration(from_python), f"{1e6 * (from_python - from_c):.0f} µs"])
    print(table(["problem", "from C", "from Python", "overhead"], rows))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
