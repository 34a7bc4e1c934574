"""Singular ends and infinite domains, which Knotwave takes as they are. Each has a closed form."""

import math
import sys

from harness import duration, eigenvalues_match, solve, table, time_solve
from scipy.special import ai_zeros, jn_zeros


def equation(text: str, domain: str, states: object) -> str:
    return f"equation: {text}\neigenvalue: E\ndomain: {domain}\nstates: {states}\n"


def schrodinger(potential: str, domain: str, states: object) -> str:
    return equation(f"-u'' + ({potential})*u = E*u", domain, states)


HALF_LINE, LINE = "[0, inf]", "[-inf, inf]"
CASES: list[tuple[str, str, list[float]]] = [
    ("hydrogen", schrodinger("-2/x", HALF_LINE, 10), [-1 / n**2 for n in range(1, 11)]),
    ("hydrogen, n = 40 to 50", schrodinger("-2/x", HALF_LINE, "39..49"), [-1 / n**2 for n in range(40, 51)]),
    ("oscillator at x = 100", schrodinger("(x - 100)^2", LINE, 10), [2 * n + 1 for n in range(10)]),
    ("linear potential", schrodinger("x", HALF_LINE, 12), list(-ai_zeros(12)[0])),
    (
        "Morse, all bound states",
        schrodinger("2500*(exp(-2*x) - 2*exp(-x))", LINE, "bound"),
        [-((49.5 - n) ** 2) for n in range(50)],
    ),
    (
        "Pöschl–Teller, a level at −0.0001",
        schrodinger("-3.01*4.01*sech(x)^2", LINE, "bound"),
        [-((3.01 - n) ** 2) for n in range(4)],
    ),
    (
        "two wells, 300 apart",
        schrodinger("-3.75*sech(x)^2 - 12*sech(x - 300)^2", LINE, "bound"),
        [-9, -4, -2.25, -1, -0.25],
    ),
    ("Bessel, −1/(4x²)", schrodinger("-1/(4*x^2)", "[0, 1]", 10), list(jn_zeros(0, 10) ** 2)),
    (
        "spiked oscillator",
        schrodinger("x^2 + 0.1/x^2", HALF_LINE, 10),
        [4 * n + 2 + math.sqrt(1.4) for n in range(10)],
    ),
    ("Legendre", equation("-((1 - x^2)*u')' = E*u", "[-1, 1]", 12), [n * (n + 1) for n in range(12)]),
    ("Laguerre", equation("x*u'' + (1 - x)*u' + E*u = 0", HALF_LINE, 10), list(range(10))),
]


def main() -> None:
    build, rows = sys.argv[1], []
    for name, text, expected in CASES:
        answer = solve(build, text)
        if eigenvalues_match(answer, expected):
            rows.append([name, len(expected), answer["basis"]["size"], duration(time_solve(build, text))])
        else:
            rows.append([name, len(expected), "", "wrong"])
    print(table(["problem", "states", "unknowns", "time"], rows))
    sys.exit(any("wrong" in row for row in rows))


if __name__ == "__main__":
    main()
