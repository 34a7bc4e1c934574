import numpy as np
import pytest
from closed_forms import LINE
from numpy.testing import assert_allclose

import knotwave


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"staets": 3}, "did you mean 'states'"),
        ({"potential": "x^2 + y"}, "^potential: .*'y'"),
        ({"potential": ""}, "^potential"),
        ({"potential": "x\0 + 1"}, "^potential"),
        ({"potential": 1j}, "potential: .* complex"),
        ({"potential": {1, 2}}, "potential: .* set"),
        ({"potential": np.ones(50)}, r"^potential: .*\(x, values\)"),
        ({"potential": (np.arange(9), np.arange(8))}, "9 points, but 8 values"),
        ({"potential": (np.arange(9), np.arange(9) * 1j)}, "real numbers"),
        ({"potential": (np.arange(9), [0, 1, 2, np.nan, 4, 5, 6, 7, 8])}, "row 4"),
        ({"potential": (np.arange(9), np.ma.masked_equal(np.arange(9), 3))}, "row 4"),
        ({"potential": (np.zeros(0), np.zeros(0))}, "^potential"),
        ({"domain": [1, 0]}, "^domain"),
        ({"domain": [0, np.nan]}, "^domain"),
        ({"domain": np.sin}, "^domain"),
        ({"states": 2.5}, "^states"),
        ({"states": True}, "^states"),
        ({"states": 10**400}, "^states"),
        ({"states": range(0, 6, 2)}, "^states"),
        ({"parameters": {"k": np.nan}}, "^parameters.k"),
        ({"parameters": {"k": np.sin}}, "^parameters.k"),
        ({"start": 1}, "boundary-value problem"),
    ],
)
def test_bad_keys_are_named(keys, message):
    with pytest.raises(knotwave.InputError, match=message) as caught:
        knotwave.solve(**{"potential": "x^2", "domain": [0, 1], **keys})
    assert isinstance(caught.value, ValueError)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("missing.yaml", "missing.yaml"),
        ("caf\udce9.yaml", "caf"),
        ("potential: x\ndomain: [0, 1]", "from_text"),
        ({"potential": "x"}, r"\*\*keys"),
        (None, "equation"),
    ],
)
def test_bad_sources(source, message):
    with pytest.raises(knotwave.InputError, match=message):
        knotwave.solve(source)


def test_a_fault_in_a_file_has_its_place(tmp_path):
    (tmp_path / "bad.yaml").write_text("domain: [0, 1]\npotential: x + y\n")
    with pytest.raises(knotwave.InputError, match=r"^bad\.yaml:2:16: "):
        knotwave.solve("bad.yaml")


def test_a_mistyped_parameter_is_not_ignored():
    with pytest.raises(knotwave.InputError, match="lamda"):
        knotwave.solve("problems/bratu.yaml", parameters={"lamda": 2})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"x": -1}, "outside the domain"),
        ({"x": [1, np.nan]}, "not a finite number"),
        ({"x": 1j}, "real numbers"),
        ({"x": "1"}, "real numbers"),
        ({"x": None}, "real numbers"),
        ({"x": 1, "derivative": -1}, "derivative"),
        ({"x": 1, "unknown": "v"}, "only u"),
        ({"x": 1, "unknown": 1}, "no unknown 1"),
    ],
)
def test_bad_arguments_of_a_function(arguments, message):
    states = knotwave.solve("problems/hydrogen.yaml", states=1).states
    for function in (states, states[0]):
        with pytest.raises(knotwave.InputError, match=message):
            function(**arguments)


def test_an_unmet_request_carries_what_was_found():
    with pytest.raises(knotwave.UnmetError) as caught:
        knotwave.solve(potential="-15/8*sech(x)^2", domain=LINE, states=5)
    result = caught.value.result
    assert result.reason == str(caught.value)
    assert f"incomplete: {result.reason}" in repr(result)
    assert_allclose(result.eigenvalues, [-9 / 8, -1 / 8], rtol=1e-10)
    assert_allclose(result.states[0](0), np.sqrt(2 / np.pi), rtol=1e-10)


def test_a_result_may_hold_nothing():
    with pytest.raises(knotwave.UnmetError) as caught:
        knotwave.solve(potential="-x^2", domain=LINE)
    result = caught.value.result
    assert result.eigenvalues.size == len(result.states) == 0
    assert "0 states" in repr(result)
    with pytest.raises(knotwave.UnmetError, match="no function was found"):
        result.matrix_elements("x")


def test_the_two_kinds_of_result_point_to_each_other():
    with pytest.raises(AttributeError, match="has a `solution`"):
        _ = knotwave.solve("problems/bratu.yaml").eigenvalues
    with pytest.raises(AttributeError, match="has `states`"):
        _ = knotwave.solve("problems/harmonic.yaml").solution


def test_warnings_blame_the_caller():
    with pytest.warns(knotwave.KnotwaveWarning, match="limits the accuracy") as record:
        result = knotwave.solve("problems/tabulated-morse.yaml")
    assert {warning.filename for warning in record} == {__file__}
    assert result.warnings == tuple(str(warning.message) for warning in record)
