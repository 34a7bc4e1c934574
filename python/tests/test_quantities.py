import numpy as np
import pytest
from closed_forms import LINE, franck_condon
from numpy.testing import assert_allclose

import knotwave


def test_observables_of_hydrogen():
    result = knotwave.solve(
        potential="-1/x", domain=[0, np.inf], states=4, observables={"r": "x", "b": lambda r: r**-2}
    )
    n = np.arange(1, 5)
    for name, exact in {"r": 1.5 * n**2, "b": 2 / n**3}.items():
        assert_allclose(result.observables[name], exact, rtol=1e-9)
        assert np.all(abs(result.observables[name] - exact) <= result.observable_errors[name])


def test_matrix_elements_of_the_oscillator():
    result = knotwave.solve(potential="x^2/2", domain=LINE, states=6, functions={"dipole": lambda x: x})
    ladder = np.diag(-np.sqrt(np.arange(1, 6) / 2), 1)
    values, errors = result.matrix_elements("x", return_errors=True)
    assert np.all(abs(values - ladder - ladder.T) <= errors)
    assert errors.max() < 1e-9
    assert_allclose(result.matrix_elements("dipole"), ladder + ladder.T, rtol=0, atol=1e-9)


@pytest.mark.parametrize("displacement", [0.3, 1.5, 4])
def test_franck_condon_factors_of_displaced_oscillators(displacement):
    lower = knotwave.solve(potential="x^2/2", domain=LINE, states=6)
    upper = knotwave.solve(potential="(x - d)^2/2", parameters={"d": displacement}, domain=LINE, states=15)
    exact = [[franck_condon(m, n, displacement) for n in range(15)] for m in range(6)]
    assert_allclose(lower.overlaps(upper) ** 2, exact, rtol=0, atol=1e-9)


def test_a_divergent_element_is_warned_of():
    result = knotwave.solve(potential="-1/x", domain=[0, np.inf], states=2)
    with pytest.warns(knotwave.KnotwaveWarning, match="diverge"):
        _, errors = result.matrix_elements("1/x^3", return_errors=True)
    assert np.isinf(errors).all()


def test_bad_integrals_are_refused():
    result = knotwave.solve("problems/harmonic.yaml")
    with pytest.raises(knotwave.InputError, match="'y'"):
        result.matrix_elements("y")
    with pytest.raises(knotwave.InputError, match="under `functions`"):
        result.matrix_elements(np.sin)
    with pytest.raises(knotwave.InputError, match="no states"):
        result.overlaps(knotwave.solve("problems/bratu.yaml"))
    with pytest.raises(knotwave.InputError, match="another Result"):
        result.overlaps(result.states[0])
