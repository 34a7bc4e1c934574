"""A problem as SciPy's `solve_bvp` takes it: a first-order system, with its Jacobians."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import sympy
from cash_mazzia_problems import Problem
from numpy.typing import NDArray
from scipy.integrate import solve_bvp

Array = NDArray[np.float64]
X = sympy.Symbol("x")


def expression(text: str, eps: float) -> Any:
    """A formula, or the left side of an equation minus its right. Derivative k of u is the symbol u_k."""
    text = re.sub(r"\b([a-wyz])\b('*)", lambda name: f"{name[1]}_{len(name[2])}", text)
    left, _, right = text.replace("^", "**").partition("=")
    return sympy.sympify(f"({left}) - ({right or 0})", locals={"eps": sympy.Rational(str(eps))})


def on_arrays(arguments: list[Any], formulas: list[Any]) -> Callable[..., Array]:
    function = sympy.lambdify([X, *arguments], formulas, ["scipy", "numpy"], cse=True)
    return lambda x, y=(): np.array(np.broadcast_arrays(x, *function(x, *y))[1:], dtype=float)


class System:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.orders = {
            name: max(map(len, re.findall(rf"\b{name}('+)", problem.equations)))
            for name in problem.unknowns.split("; ")
        }
        self.names = [name + "'" * k for name, order in self.orders.items() for k in range(order)]
        components = [expression(name, 0) for name in self.names]
        equations = [expression(text, problem.eps) for text in problem.equations.split("; ")]
        tops = [sympy.Symbol(f"{name}_{order}") for name, order in self.orders.items()]
        solved = sympy.solve(equations, tops, dict=True, simplify=False, rational=False)[0]
        slopes = [expression(name + "'", 0).subs(solved) for name in self.names]
        self.slopes = on_arrays(components, slopes)
        self.entries = on_arrays(components, list(sympy.Matrix(slopes).jacobian(components)))
        self.selectors = np.zeros((2, len(slopes), len(slopes)))
        self.values = np.zeros(len(slopes))
        for row, condition in enumerate(problem.conditions.split("; ")):
            name, place, value = re.split(r"\(|\) = ", condition, maxsplit=2)
            self.selectors[int(float(place) == problem.domain[1]), row, self.names.index(name)] = 1
            self.values[row] = expression(value, problem.eps)

    def plain_start(self) -> tuple[Array, Array]:
        """The problem's guess, or the straight line between its end values: what Knotwave starts from."""
        a, b = self.problem.domain
        line = self.values[0] + (self.values[1] - self.values[0]) * (X - a) / (b - a)
        guesses = [expression(text, 0) for text in self.problem.guess.split("; ") if text]
        formulas = [
            sympy.diff(guess, X, k)
            for guess, order in zip(guesses or [line] * len(self.orders), self.orders.values(), strict=True)
            for k in range(order)
        ]
        x = np.linspace(a, b, 101)
        return x, on_arrays([], formulas)(x)

    def solve(self, x: Array, y: Array, tolerance: float, max_nodes: int) -> Any:
        left, right = self.selectors
        with np.errstate(all="ignore"):
            return solve_bvp(
                self.slopes,
                lambda ya, yb: left @ ya + right @ yb - self.values,
                x,
                y,
                fun_jac=lambda x, y: self.entries(x, y).reshape(len(y), len(y), -1),
                bc_jac=lambda _ya, _yb: (left, right),
                tol=tolerance,
                max_nodes=max_nodes,
            )
