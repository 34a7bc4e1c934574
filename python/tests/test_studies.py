import numpy as np
import pytest
from closed_forms import LINE, bratu, oscillator
from numpy.testing import assert_allclose, assert_array_equal

import knotwave


def test_a_grid_of_parameters_that_have_no_value_of_their_own():
    omega, shift = np.array([1, 2, 3.0]), np.array([0, 10.0])
    scan = knotwave.sweep(
        potential="w^2*x^2/2 + c",
        domain=LINE,
        states=4,
        observables={"x2": "x^2"},
        vary={"w": omega, "c": shift},
    )
    halves, w = np.arange(4) + 0.5, omega[:, None, None]
    assert_allclose(scan.eigenvalues, w * halves + shift[:, None], rtol=1e-10)
    assert_allclose(scan.observables["x2"], halves / w * np.ones((2, 1)), rtol=1e-9)
    assert scan.errors.shape == (3, 2, 4)
    assert scan.solved.all()
    assert scan.results[3].problem.parameters == {"w": 2, "c": 10}


def test_a_point_refines_its_own_eigenfunctions():
    scan = knotwave.sweep("problems/harmonic.yaml", vary={"omega": [1, 16]})
    assert_allclose(scan.results[1].states[2](0.25), 2 * oscillator(2, 1.0), rtol=1e-9)


def test_threads_do_not_change_the_numbers():
    one, two = (knotwave.sweep("problems/mathieu.yaml", vary={"q": range(100)}, threads=n) for n in (1, 2))
    assert_array_equal(one.eigenvalues, two.eigenvalues)


def test_columns_follow_the_indices():
    scan = knotwave.sweep("problems/harmonic.yaml", states={"from": 2, "to": 4}, vary={"omega": [1, 2]})
    assert scan.indices.tolist() == [1, 2, 3]
    assert_allclose(scan.eigenvalues, [[np.nan, 2.5, 3.5], [3, np.nan, np.nan]], rtol=1e-10)


def test_a_failed_point_does_not_lose_the_rest():
    with pytest.raises(knotwave.UnmetError, match="1 of 3 points failed, the first at L = -1: ") as caught:
        knotwave.sweep(potential=0, domain=[0, "L*pi"], states=1, vary={"L": [1, -1, 2]})
    scan = caught.value.result
    assert scan.solved.tolist() == [True, False, True]
    assert_allclose(scan.eigenvalues[:, 0], [0.5, np.nan, 0.125], rtol=1e-10)
    assert "incomplete" in repr(scan.results[1])


def test_a_sweep_follows_its_branch():
    strengths = np.linspace(1, 3, 9)
    hot = knotwave.solve("problems/bratu.yaml", guess="4*sin(pi*x)")
    scan = knotwave.sweep("problems/bratu.yaml", vary={"lambda": strengths}, start=hot)
    peaks = [result.solution(0.5) for result in scan.results]
    assert_allclose(peaks, [bratu(strength, 0.5, hot=True)[0] for strength in strengths], rtol=1e-10)
    assert scan.errors.shape == (9,)


def test_a_sweep_does_not_repeat_its_warnings():
    with pytest.warns(knotwave.KnotwaveWarning, match="^at k = 1: .*diverges") as record:
        knotwave.sweep(
            potential="-k/x", domain=[0, np.inf], states=1, observables={"f": "x^-3"}, vary={"k": [1, 2]}
        )
    assert len(record) == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"vary": {"p": [1]}}, "cannot vary 'p'"),
        ({"vary": {"q": []}}, "at least one value"),
        ({"vary": {"q": 1}}, "one dimension"),
        ({"vary": {}}, "from 1 to"),
        ({"vary": "q"}, "maps each parameter"),
        ({"vary": {"q": [1]}, "threads": 0}, "at least 1"),
        ({"vary": {"q": [1]}, "staets": 1}, "did you mean"),
    ],
)
def test_bad_sweeps(arguments, message):
    with pytest.raises(knotwave.InputError, match=message):
        knotwave.sweep("problems/mathieu.yaml", **arguments)


def test_convergence_rates():
    keys = {"potential": 0, "domain": [0, "pi"], "states": 2, "exact": "(n + 1)^2/2", "tolerance": 1e-7}
    study = knotwave.converge(orders=range(2, 5), intervals=np.array([16, 32]), **keys)
    assert [(run.order, run.intervals) for run in study.runs] == [(k, n) for k in (2, 3, 4) for n in (16, 32)]
    for run in study.runs[1::2]:
        assert run.expected_rate == 2 * (run.order - 1)
        assert run.rate == pytest.approx(run.expected_rate, abs=0.2)
        assert run.size == run.intervals + run.order - 3
    assert study.floor == 0
    assert study.smallest.order == study.fastest.order == 4


def test_a_study_may_miss_the_tolerance():
    study = knotwave.converge("problems/bratu.yaml", orders=3, intervals=[4, 8], spacings="chebyshev")
    assert {run.spacing for run in study.runs} == {"chebyshev"}
    assert study.smallest is study.fastest is None
    assert "no run reaches" in repr(study)


@pytest.mark.parametrize("arguments", [{"orders": []}, {"orders": [-1]}, {"spacings": "wavy"}])
def test_bad_studies(arguments):
    with pytest.raises(knotwave.InputError):
        knotwave.converge("problems/bratu.yaml", **arguments)


def test_a_spacing_is_told_its_plural():
    with pytest.raises(knotwave.InputError, match="`spacings`"):
        knotwave.converge("problems/bratu.yaml", spacing="linear")
