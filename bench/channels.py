"""Twenty oscillators, coupled by a random rotation so that no entry of the potential matrix is zero."""

import json
import sys

import numpy as np
from harness import duration, eigenvalues_match, figure, measure_solve, solve, table

CHANNELS = STATES = 20
FREQUENCIES = np.linspace(1, 2, CHANNELS)


def problem(**keys: object) -> str:
    rotation = np.linalg.qr(np.random.default_rng(1).normal(size=(CHANNELS, CHANNELS)))[0]
    stiffness = rotation @ np.diag(FREQUENCIES**2) @ rotation.T
    potential = [[f"{entry}*x^2" for entry in row] for row in (stiffness + stiffness.T) / 4]
    return json.dumps({"potential": potential, "domain": [-8, 8], "states": STATES, **keys})


def main() -> None:
    build, rows = sys.argv[1], []
    expected = sorted((n + 0.5) * frequency for n in range(STATES) for frequency in FREQUENCIES)[:STATES]
    cases = {"automatic": problem(), "automatic, on the whole line": problem(domain=["-inf", "inf"])}
    for intervals in 80, 160, 320:
        cases[f"order 8, {intervals} intervals"] = problem(basis={"order": 8, "intervals": intervals})
    for name, text in cases.items():
        answer = solve(build, text)
        if eigenvalues_match(answer, expected):
            cost = measure_solve(build, text, budget=1)
            rows.append(
                [name, f"{answer['basis']['size']:,}", duration(cost.seconds), f"{figure(cost.megabytes)} MB"]
            )
        else:
            rows.append([name, "", "wrong", ""])
    print(table(["basis", "unknowns", "time", "peak memory"], rows))
    sys.exit(any("wrong" in row for row in rows))


if __name__ == "__main__":
    main()
