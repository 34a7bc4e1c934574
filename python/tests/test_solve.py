import subprocess
import sys
from fractions import Fraction
from importlib import metadata, resources
from pathlib import Path

import numpy as np
import pytest
from closed_forms import LINE, bratu, oscillator
from numpy.testing import assert_allclose, assert_array_equal

import knotwave


def test_hydrogen():
    result = knotwave.solve(potential="-1/x", domain=[0, np.inf], states=5)
    exact = -0.5 / np.arange(1, 6) ** 2
    assert np.all(abs(result.eigenvalues - exact) <= result.errors)
    assert np.all(result.errors <= 1e-10 * abs(exact))
    x = np.linspace(0, 40, 401)
    assert_allclose(result.states[0](x), 2 * x * np.exp(-x), rtol=0, atol=1e-10)
    assert result.continuum == 0
    assert result.reason is None
    assert len(result.ends) == 2
    assert result.size > result.order > 1
    assert result.breakpoints[0] == 0
    assert result.seconds > 0


def test_bratu_from_its_file():
    result = knotwave.solve("problems/bratu.yaml", parameters={"lambda": 2})
    x = np.linspace(0, 1, 51)
    values, slopes = bratu(2, x)
    assert_allclose(result.solution(x), values, rtol=0, atol=1e-10)
    assert_allclose(result.solution(x, derivative=1), slopes, rtol=0, atol=1e-8)
    assert result.errors.shape == (1,)


def test_start_follows_a_branch():
    hot = knotwave.solve("problems/bratu.yaml", guess="4*sin(pi*x)")
    result = knotwave.solve("problems/bratu.yaml", parameters={"lambda": 1.2}, start=hot)
    assert_allclose(result.solution(0.5), bratu(1.2, 0.5, hot=True)[0], rtol=1e-10)


@pytest.mark.parametrize("eager", [False, True])
def test_eigenfunctions_meet_the_tolerance(eager):
    result = knotwave.solve("problems/harmonic.yaml", eigenfunctions=eager)
    levels, x = result.eigenvalues, np.linspace(-9, 9, 301)
    assert_allclose(result.states(x), [oscillator(n, x) for n in range(10)], rtol=0, atol=1e-10)
    assert_array_equal(result.eigenvalues, levels)
    assert np.all(result.true_errors <= result.errors)


@pytest.mark.parametrize("states", [range(3, 6), "3..5", {"from": 3, "to": 6}])
def test_states_are_counted_among_those_found(states):
    result = knotwave.solve("problems/harmonic.yaml", states=states)
    assert result.indices.tolist() == [3, 4, 5]
    found = [result.states[0], *result.states[1:2], result.states[-1]]
    assert_allclose([state(0.7) for state in found], [oscillator(n, 0.7) for n in (3, 4, 5)], atol=1e-10)
    assert len(list(result.states)) == 3
    with pytest.raises(IndexError, match="3 were found"):
        result.states[3]


def test_values_take_the_shape_of_the_points():
    states = knotwave.solve("problems/harmonic.yaml", states=2).states
    assert isinstance(states[0](1), float)
    assert states[0]([]).shape == (0,)
    grid = np.arange(24).reshape(4, 6).T[::2] / 8
    assert_allclose(states[1](grid), oscillator(1, grid), rtol=0, atol=1e-10)
    assert states(grid).shape == (2, 3, 4)


def test_a_system_has_an_axis_of_unknowns():
    result = knotwave.solve(
        equation=["s' = c", "c' = -s"], unknown=["s", "c"], domain=[0, 2], boundary=["s(0) = 0", "c(0) = 1"]
    )
    x = np.linspace(0, 2, 5)
    assert_allclose(result.solution(x), [np.sin(x), np.cos(x)], rtol=0, atol=1e-10)
    assert_array_equal(result.solution(x, unknown="c"), result.solution(x, unknown=1))


def test_coupled_channels():
    result = knotwave.solve(potential=np.array([[1.0, 2.0], [2.0, 4.0]]), domain=[0, "pi"], states=2)
    assert_allclose(result.eigenvalues, [0.5, 2], rtol=1e-10)
    assert_allclose(result.channel_weights["u1"], [0.8, 0.8], rtol=1e-8)
    assert result.states(np.ones(7)).shape == (2, 2, 7)
    assert_array_equal(result.states(1.0)[1], result.states[1](1.0))


def test_keys_replace_those_of_the_source():
    text = "{potential: a*x^2/2 + b, domain: [-inf, inf], parameters: {a: 1, b: 2*a}, states: 2}"
    problem = knotwave.Problem.from_text(text)
    derived = knotwave.Problem(problem, parameters={"a": 4}, states=None)
    assert (problem.parameters, derived.parameters) == ({"a": 1, "b": 2}, {"a": 4, "b": 8})
    del problem
    assert_allclose(knotwave.solve(derived).eigenvalues, 2 * np.arange(10) + 9, rtol=1e-10)


def test_the_potential_of_a_problem():
    x = np.array([[0.5, 1, 2]])
    assert_allclose(knotwave.Problem(potential="-1/x", l=1, domain=[0, 9]).potential(x), 1 / x**2 - 1 / x)
    weighted = knotwave.Problem(equation="(x*u')' + E*x*u = sin(x)*u", eigenvalue="E", domain=[0, 9])
    assert_allclose(weighted.potential(x), np.sin(x) / x)
    assert_allclose(knotwave.Problem("problems/coupled-channels.yaml").potential(1), [2, 0.3])
    with pytest.raises(knotwave.InputError, match="has no potential"):
        knotwave.Problem("problems/bratu.yaml").potential(x)


def test_units_are_replaced_one_by_one():
    problem = knotwave.Problem(Path("problems/tabulated-morse.yaml"), units={"energy": "eV"})
    assert (problem.energy_unit, problem.length_unit) == ("eV", "angstrom")
    assert problem.energy_factor("meV") == pytest.approx(1000, rel=1e-15)


@pytest.mark.parametrize("two", [2, 2.0, np.float32(2), np.int8(2), np.array(2.0), Fraction(2), "1 + 1"])
def test_any_kind_of_number_will_do(two):
    problem = knotwave.Problem(potential="k*x", parameters={"k": two}, domain=(0, two), states=two)
    assert (problem.parameters, problem.domain) == ({"k": 2}, (0, 2))


def test_numbers_keep_all_their_bits():
    ends = np.sort(np.random.default_rng(1).normal(size=(200, 2)) * 10.0 ** np.arange(-10, 10, 0.1)[:, None])
    assert_array_equal([knotwave.Problem(potential=0, domain=pair).domain for pair in ends], ends)


@pytest.mark.parametrize(
    "title", ["Morse: a test", "[1] {2}", "'a' \"b\" \\ #c", "null", "Schrödinger 🌊", "a\nb"]
)
def test_text_stays_text(title):
    assert knotwave.Problem(potential=0, domain=[0, 1], title=title).title == title


def test_arrays_are_the_callers_own():
    result = knotwave.solve(potential="x^2/2", domain=LINE, states=1)
    result.eigenvalues[0] = 7
    assert_allclose(result.eigenvalues, [0.5])


def test_the_installation():
    command = Path(sys.executable).with_name("knotwave")
    assert knotwave.__version__ == metadata.version("knotwave")
    assert knotwave.__version__ in subprocess.check_output([command, "--version"], text=True)
    assert "Hydrogen" in subprocess.check_output([command, "solve", "problems/hydrogen.yaml"], text=True)
    assert resources.files("knotwave").joinpath("py.typed").is_file()


def test_numpy_is_all_that_is_needed():
    code = """
import sys
sys.modules.update(scipy=None, matplotlib=None)
import knotwave
result = knotwave.solve("problems/hydrogen.yaml")
print(result, result.states(1.0), knotwave.Basis(2, [0, 1, 2]).matrix().to_dense())
result.plot()
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert done.stderr.endswith("plots need matplotlib: pip install matplotlib\n")


@pytest.mark.parametrize("domain", [[-9, 9.0], (-9, 9), np.array([-9, 9]), ["-3^2", np.int8(9)]])
@pytest.mark.parametrize("w", [2, 2.0, "4/2", np.float32(2), "2·1"])
def test_values_mean_the_same_in_any_type(domain, w):
    result = knotwave.solve(potential="w^2*x^2/2", domain=domain, parameters={"w": w}, states=2)
    assert_allclose(result.eigenvalues, [1, 3], rtol=1e-10)
