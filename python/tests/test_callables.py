"""Callables and arrays in the place of formulas."""

import gc

import numpy as np
import pytest
from closed_forms import LINE, bratu, oscillator
from numpy.testing import assert_allclose

import knotwave

X = np.linspace(-10, 10, 201)
HALVES = np.arange(4) + 0.5


def parabola(x):
    return x**2 / 2


def parabola_in_place(x):
    x *= x / 2
    return x


@pytest.mark.parametrize(
    "keys",
    [
        {"potential": parabola, "domain": LINE},
        {"potential": parabola_in_place, "domain": LINE},
        {"potential": lambda x: parabola(x).tolist(), "domain": LINE},
        {"potential": np.polynomial.Polynomial([0, 0, 0.5]), "domain": LINE, "mass": lambda x: 1},
        {"potential": "V(2*x)/4", "functions": {"V": parabola}, "domain": LINE},
        {"potential": (X, parabola(X))},
        {"potential": [X.tolist(), parabola(X).tolist()]},
        {"potential": np.array([X, parabola(X)])},
        {"potential": (X[::-2], parabola(X)[::-2])},
        {"potential": {"table": (X, parabola(X)), "order": 4, "outside": "x^2/2"}, "domain": LINE},
        {"potential": "V'", "functions": {"V": (X, X**3 / 6)}},
        {"potential": [[parabola, 0], [0, (X, parabola(X) + 9)]]},
    ],
)
def test_ways_to_give_the_oscillator(keys):
    assert_allclose(knotwave.solve(states=4, **keys).eigenvalues, HALVES, rtol=1e-10)


def test_arrays_replace_a_files_table_with_its_options(tmp_path):
    np.savetxt("curve.dat", np.c_[X, X, X])
    (tmp_path / "old.yaml").write_text("potential: {table: curve.dat, columns: [1, 3], order: 2}")
    assert_allclose(
        knotwave.solve("old.yaml", potential=(X, parabola(X)), states=4).eigenvalues, HALVES, rtol=1e-10
    )


def test_a_singular_callable():
    result = knotwave.solve(potential=lambda r: -1 / r, domain=[0, np.inf], states=4)
    assert_allclose(result.eigenvalues, -0.5 / np.arange(1, 5) ** 2, rtol=1e-10)


def test_a_callable_guess():
    result = knotwave.solve("problems/bratu.yaml", guess=lambda x: 4 * np.sin(np.pi * x))
    assert_allclose(result.solution(0.5), bratu(1, 0.5, hot=True)[0], rtol=1e-10)


def test_a_result_keeps_its_callable_alive():
    problem = knotwave.Problem(potential=lambda x: x**2 / 2, domain=LINE)
    state = knotwave.solve(problem, states=2).states[1]
    del problem
    gc.collect()
    assert_allclose(state(X), oscillator(1, X), rtol=0, atol=1e-10)


class Failing:
    """Raises on one call, counted from 0."""

    def __init__(self, fatal_call):
        self.calls, self.fatal_call, self.error = 0, fatal_call, LookupError("mine")

    def __call__(self, x):
        self.calls += 1
        if self.calls - 1 == self.fatal_call:
            raise self.error
        return parabola(x)


@pytest.mark.parametrize(
    "work",
    [
        lambda f: knotwave.solve(potential=f, domain=LINE, states=2).matrix_elements("x"),
        lambda f: knotwave.solve(potential="x^2", domain=LINE, states=1, observables={"f": f}),
        lambda f: knotwave.solve(
            equation="u'' = f", functions={"f": f}, domain=[0, 1], boundary=["u(0) = u(1) = 0"]
        ),
        lambda f: knotwave.sweep(potential="k*f", functions={"f": f}, domain=[0, 1], vary={"k": [1, 2, 3]}),
        lambda f: knotwave.converge(potential=f, domain=[0, 1], states=1, orders=4, intervals=4),
        lambda f: knotwave.Basis(2, [0, 1, 2, 3]).matrix(f),
    ],
)
def test_an_exception_comes_back_as_itself_from_any_call(work):
    counter = Failing(None)
    work(counter)
    for fatal_call in range(min(counter.calls, 100)):
        function = Failing(fatal_call)
        try:
            work(function)
        except LookupError as error:
            assert error is function.error
            assert function.calls == fatal_call + 1
        else:  # converge repeats its solves by the clock
            assert function.calls <= fatal_call


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda x: x[1:], "a value for each point"),
        (lambda x: np.sum(x**2), "a value for each point"),
        (lambda x: np.c_[x, x], "a value for each point"),
        (lambda x: x * 1j, "real numbers"),
        (lambda x: None, "real numbers"),
    ],
)
def test_bad_values_are_refused(function, message):
    with pytest.raises(knotwave.InputError, match=f"^potential: .*{message}"):
        knotwave.solve(potential=function, domain=[0, 1])


def test_a_scalar_callable_gets_a_hint():
    with pytest.raises(ValueError, match="truth value") as caught:
        knotwave.solve(potential=lambda x: 1 if x > 0.5 else 0, domain=[0, 1])
    assert "np.vectorize" in caught.value.__notes__[0]


def test_an_array_of_rows_is_a_table():
    x = np.linspace(-9, 9, 50)
    assert_allclose(
        knotwave.solve(potential=np.c_[x, x**2 / 2], states=2).eigenvalues, [0.5, 1.5], rtol=1e-10
    )


def test_a_callable_that_has_changed_gives_no_wrong_function():
    def solve(**keys):
        return knotwave.solve(potential=lambda x: (x - centre) ** 2 / 2, domain=LINE, states=1, **keys)

    centre = 0
    lazy, eager = solve(), solve(eigenfunctions=True)
    centre = 1e-6
    assert_allclose(eager.states[0](X), oscillator(0, X), rtol=0, atol=1e-10)
    with pytest.raises(knotwave.InputError, match="has changed since the solve"):
        lazy.states[0](X)


def test_a_callable_that_has_changed_gives_no_wrong_matrix():
    scale = 1
    result = knotwave.solve(
        potential="V", functions={"V": lambda x: scale * x**2 / 2}, domain=LINE, eigenfunctions=True
    )
    scale = 2
    assert_allclose(result.overlaps(result), np.eye(10), rtol=0, atol=1e-9)
    with pytest.raises(knotwave.InputError, match="has changed since the solve"):
        result.matrix_elements("V")
