import pickle
import shutil

import numpy as np
import pytest
from closed_forms import LINE, bratu, oscillator
from numpy.testing import assert_allclose, assert_array_equal

import knotwave

X = np.linspace(0, 1, 11)


def travelled(thing):
    return pickle.loads(pickle.dumps(thing))


def test_a_problem_takes_its_files_along(tmp_path):
    folder, x = tmp_path / "data", np.linspace(-10, 10, 101)
    folder.mkdir()
    np.savetxt(folder / "curve.dat", np.c_[x, -x, x**2])
    text = "{potential: k*V, functions: {V: {table: curve.dat, columns: [1, 3]}}, parameters: {k: 1}}"
    (folder / "well.yaml").write_text(text, encoding="utf-16")
    pickled = pickle.dumps(knotwave.Problem(folder / "well.yaml", parameters={"k": 0.5}, states=2))
    shutil.rmtree(folder)
    assert_allclose(knotwave.solve(pickle.loads(pickled)).eigenvalues, [0.5, 1.5], rtol=1e-10)


@pytest.mark.parametrize("eager", [False, True])
def test_eigenfunctions_come_back(eager):
    result = knotwave.solve(
        potential="V/2", functions={"V": np.square}, domain=LINE, states=3, eigenfunctions=eager
    )
    copy = travelled(result)
    assert_array_equal(copy.eigenvalues, result.eigenvalues)
    assert repr(copy) == repr(result)
    assert_array_equal(copy.states(X), result.states(X))
    assert_allclose(travelled(result.states[2])(X), oscillator(2, X), rtol=0, atol=1e-10)


def test_a_solution_comes_back_on_its_branch():
    hot = knotwave.solve("problems/bratu.yaml", guess="4*sin(pi*x)")
    scan = travelled(
        travelled(knotwave.sweep("problems/bratu.yaml", vary={"lambda": [1, 1.5, 2]}, start=hot))
    )
    assert_allclose(scan.results[2].solution(X), bratu(2, X, hot=True)[0], rtol=0, atol=1e-9)
    assert_array_equal(travelled(hot).solution(X), hot.solution(X))


def test_a_solution_on_an_infinite_domain_comes_back():
    result = knotwave.solve(equation="u'' = u", domain=[0, np.inf], boundary=["u(0) = 1", "u(inf) = 0"])
    assert_allclose(travelled(result).solution(30 * X), np.exp(-30 * X), rtol=0, atol=1e-10)


def test_an_error_keeps_its_result():
    with pytest.raises(knotwave.UnmetError) as caught:
        knotwave.solve(potential="-15/8*sech(x)^2", domain=LINE, states=5)
    copy = travelled(caught.value)
    assert str(copy) == str(caught.value)
    assert_allclose(copy.result.eigenvalues, [-9 / 8, -1 / 8], rtol=1e-10)


def test_studies_and_bases():
    study = knotwave.converge("problems/bratu.yaml", orders=4, intervals=[4, 8])
    assert repr(travelled(study)) == repr(study)
    for basis in (knotwave.Basis(3, X), knotwave.Basis.periodic(3, X)):
        assert_array_equal(travelled(basis)(X), basis(X))
        assert_array_equal(travelled(basis.matrix()), basis.matrix())
