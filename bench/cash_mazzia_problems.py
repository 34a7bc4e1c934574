"""Problems 1 to 33 of Cash and Mazzia, as stated in the `bvpTests` vignette of the R package bvpSolve."""

import json
from typing import NamedTuple


class Problem(NamedTuple):
    equations: str
    """Separated by semicolons, as are the conditions, the unknowns and their guesses."""
    domain: tuple[float, float]
    eps: float
    conditions: str
    exact: str = ""
    unknowns: str = "u"
    guess: str = ""

    def text(self, **more: object) -> str:
        keys = {
            "equation": self.equations.split("; "),
            "unknown": self.unknowns.split("; "),
            "domain": self.domain,
            "parameters": {"eps": self.eps},
            "boundary": self.conditions.split("; "),
        }
        return json.dumps(keys | ({"guess": self.guess.split("; ")} if self.guess else {}) | more)


def ends(domain: tuple[float, float], left: object, right: object) -> str:
    return f"u({domain[0]}) = {left}; u({domain[1]}) = {right}"


def scalar(
    equation: str, domain: tuple[float, float], eps: float, left: object, right: object, exact: str = ""
) -> Problem:
    return Problem(equation, domain, eps, ends(domain, left, right), exact)


def lagerstrom(eps: float, left: str, right: str) -> Problem:
    return scalar("eps*u'' + u*u' - u = 0", UNIT, eps, left, right)


def reaction(left: int, right: int) -> Problem:
    exact = f"cos(pi*x) + {left + 1}*exp(-(1 + x)/sqrt(eps)) + {right + 1}*exp((x - 1)/sqrt(eps))"
    return scalar(f"eps*u'' - u = {LOAD}", BOTH, 1e-8, left, right, exact)


UNIT, BOTH = (0, 1), (-1, 1)
LOAD = "-(1 + eps*pi^2)*cos(pi*x)"
FRONT = "erf(x/sqrt(2*eps))"
EDGE = "0.1/sqrt(eps + 0.01)"

PROBLEMS = [
    scalar("eps*u'' - u = 0", UNIT, 1e-8, 1, 0, "exp(-x/sqrt(eps))"),
    scalar("eps*u'' - u' = 0", UNIT, 1e-6, 1, 0, "1 - exp((x - 1)/eps)"),
    scalar(
        f"eps*u'' + (2 + cos(pi*x))*u' - u = {LOAD} - (2 + cos(pi*x))*pi*sin(pi*x)",
        BOTH,
        1e-6,
        -1,
        -1,
        "cos(pi*x)",
    ),
    scalar(
        "eps*u'' + u' - (1 + eps)*u = 0",
        BOTH,
        1e-6,
        "1 + exp(-2)",
        1,
        "exp(x - 1) + exp(-(1 + eps)*(1 + x)/eps)",
    ),
    scalar(f"eps*u'' - x*u' - u = {LOAD} + pi*x*sin(pi*x)", BOTH, 1e-6, -1, -1, "cos(pi*x)"),
    scalar(
        "eps*u'' + x*u' = -eps*pi^2*cos(pi*x) - pi*x*sin(pi*x)", BOTH, 1e-8, -2, 0, f"cos(pi*x) + {FRONT}"
    ),
    scalar(
        f"eps*u'' + x*u' - u = {LOAD} - pi*x*sin(pi*x)",
        BOTH,
        1e-8,
        -1,
        1,
        f"cos(pi*x) + x + x*{FRONT} + sqrt(2*eps/pi)*exp(-x^2/(2*eps))",
    ),
    scalar("eps*u'' + u' = 0", UNIT, 1e-8, 1, 2, "2 - exp(-x/eps)"),
    scalar("(eps + x^2)*u'' + 4*x*u' + 2*u = 0", BOTH, 1e-6, "1/(1 + eps)", "1/(1 + eps)", "1/(eps + x^2)"),
    scalar("eps*u'' + x*u' = 0", BOTH, 1e-8, 0, 2, f"1 + {FRONT}"),
    reaction(-1, -1),
    reaction(-1, 0),
    reaction(0, -1),
    reaction(0, 0),
    scalar("eps*u'' - x*u = 0", BOTH, 1e-6, 1, 1, "airyai(100*x)/airyai(-100) + airybi(100*x)/airybi(100)"),
    scalar("eps^2*u'' + pi^2/4*u = 0", UNIT, 0.0011, 0, "sin(pi/(2*eps))", "sin(pi*x/(2*eps))"),
    scalar("u'' = -3*eps*u/(eps + x^2)^2", (-0.1, 0.1), 1e-6, f"-{EDGE}", EDGE, "x/sqrt(eps + x^2)"),
    scalar("eps*u'' + u' = 0", UNIT, 1e-8, 1, 0, "exp(-x/eps)"),
    scalar("eps*u'' + exp(u)*u' - pi/2*sin(pi*x/2)*exp(2*u) = 0", UNIT, 1e-4, 0, 0),
    scalar(
        "eps*u'' + u'^2 = 1",
        UNIT,
        0.002,
        "1 + eps*log(cosh(0.745/eps))",
        "1 + eps*log(cosh(0.255/eps))",
        "1 + eps*log(cosh((x - 0.745)/eps))",
    ),
    Problem(
        "eps*u'' = u + u^2 - exp(-2*x/sqrt(eps))",
        UNIT,
        1e-6,
        ends(UNIT, 1, 0),
        "exp(-x/sqrt(eps))",
        guess="1 - x",
    ),
    scalar("eps*u'' + u' + u^2 = 0", UNIT, 1e-4, 0, "1/2"),
    scalar("eps*u'' = sinh(u/eps)", UNIT, 0.1, 0, 1),
    scalar(
        "eps*(1 + x^2)*u*u'' - (1.2 - 2*eps*x)*u*u' + u'/u + 2*x/(1 + x^2)*(1 - 0.2*u^2) = 0",
        UNIT,
        0.005,
        0.9129,
        0.375,
    ),
    lagerstrom(1e-4, "-1/3", "1/3"),
    lagerstrom(1e-4, "1", "-1/3"),
    lagerstrom(1e-4, "1", "1/3"),
    lagerstrom(1e-4, "1", "3/2"),
    lagerstrom(1e-4, "0", "3/2"),
    lagerstrom(1e-3, "-7/6", "3/2"),
    Problem(
        "y' = sin(t); t' = m; eps*m' = -q; eps*q' = (y - 1)*cos(t) - m*(1/cos(t) + eps*q*tan(t))",
        UNIT,
        0.01,
        "y(0) = 0; y(1) = 0; m(0) = 0; m(1) = 0",
        unknowns="y; t; m; q",
    ),
    Problem(
        "eps*u'''' = u'*u'' - u*u'''",
        UNIT,
        1e-4,
        "u(0) = 0; u'(0) = 0; u(1) = 1; u'(1) = 0",
        guess="3*x^2 - 2*x^3",
    ),
    Problem(
        "eps*y'' = y*z' - z*y'; eps*z'''' = -z*z''' - y*y'",
        UNIT,
        1e-3,
        "y(0) = -1; y(1) = 1; z(0) = 0; z'(0) = 0; z(1) = 0; z'(1) = 0",
        unknowns="y; z",
        guess="2*x - 1; 0",
    ),
]
"""In their order. Terms of an exact solution that are far below rounding at these parameters are left out."""
