import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import BSpline
from scipy.linalg import solve_banded, solveh_banded

from knotwave import Basis, InputError

BREAKS = [0, 0.3, 1, 1.2, 2, 2.5, 3]
X = np.random.default_rng(2).uniform(0, 3, 50)
BASES = [
    Basis.from_breakpoints(1, BREAKS),
    Basis.from_breakpoints(5, BREAKS),
    Basis.from_breakpoints(4, BREAKS, multiplicities=(3, 2)),
    Basis(3, [0, 0.5, 1, 1, 2, 3]),
    Basis(4, [0, 1, 1.5, 2, 3]),
    Basis.periodic(4, BREAKS),
    Basis.periodic(5, [0, 1, 3]),
]


def test_values_agree_with_scipy():
    basis = Basis.from_breakpoints(4, BREAKS)
    knots = [0, 0, 0, *BREAKS, 3, 3, 3]
    assert (basis.order, basis.size, basis.domain, basis.knots.tolist()) == (4, 9, (0, 3), knots)
    assert_allclose(basis(X), BSpline.design_matrix(X, knots, 3).toarray(), atol=1e-15)
    assert basis(X.reshape(5, 10)).shape == (5, 10, 9)
    assert basis(1).shape == (9,)
    assert basis([]).shape == basis.design_matrix([]).shape == (0, 9)


@pytest.mark.parametrize("basis", BASES, ids=repr)
def test_conversions_to_scipy_keep_the_values(basis):
    coefficients = np.random.default_rng(3).normal(size=basis.size)
    for derivative in range(basis.order):
        values = basis(X, derivative)
        assert_allclose(basis.to_scipy()(X, derivative), values, atol=1e-11)
        assert_allclose(basis.to_scipy(coefficients)(X, derivative), values @ coefficients, atol=1e-11)
        assert_allclose(basis.design_matrix(X, derivative).toarray(), values, atol=1e-11)


def test_the_matrices_of_hat_functions():
    basis = Basis(2, np.arange(6) / 2)
    neighbours = np.eye(4, k=1) + np.eye(4, k=-1)
    assert_allclose(basis.matrix(), (4 * np.eye(4) + neighbours) / 12, atol=1e-15)
    assert_allclose(basis.matrix(derivatives=(1, 1)), 2 * (2 * np.eye(4) - neighbours), atol=1e-14)
    assert_allclose(basis.matrix(derivatives=(0, 1)), (np.eye(4, k=1) - np.eye(4, k=-1)) / 2, atol=1e-15)


@pytest.mark.parametrize("basis", BASES, ids=repr)
@pytest.mark.parametrize("columns", [None, Basis.from_breakpoints(2, [0, 1, 3])])
def test_matrices_agree_with_quadrature(basis, columns):
    x, weights = Basis.from_breakpoints(5, np.union1d(BREAKS, [0.5, 1.5])).quadrature(2)
    assert weights @ x**10 == pytest.approx(3**11 / 11, rel=1e-14)
    expected = basis(x).T @ ((weights * x**2)[:, None] * (columns or basis)(x))
    matrix = basis.matrix(np.square, columns=columns)
    assert matrix.symmetric == (columns is None)
    assert_allclose(matrix.to_dense(), expected, atol=1e-14)
    assert_array_equal(matrix.to_sparse().toarray(), matrix.to_dense())


def test_band_storage_suits_scipy():
    basis = Basis.from_breakpoints(3, BREAKS, multiplicities=(2, 3))
    right = np.arange(basis.size, dtype=float)
    overlap, drift = basis.matrix(), basis.matrix(derivatives=(0, 1))
    assert_allclose(overlap.to_dense() @ solveh_banded(overlap.data, right, lower=True), right, atol=1e-11)
    assert_allclose(
        drift.to_dense() @ solve_banded((drift.lower, drift.upper), drift.data, right), right, atol=1e-11
    )


@pytest.mark.parametrize(
    "call",
    [
        lambda basis: Basis(0, BREAKS),
        lambda basis: Basis(3, BREAKS[::-1]),
        lambda basis: Basis(3, []),
        lambda basis: Basis(3, [BREAKS]),
        lambda basis: Basis.from_breakpoints(3, BREAKS, multiplicities=(4, 3)),
        lambda basis: Basis.periodic(3, [0]),
        lambda basis: basis(np.nan),
        lambda basis: basis(X, -1),
        lambda basis: basis.design_matrix(X, -1),
        lambda basis: basis.quadrature(-1),
        lambda basis: basis.matrix("1/x"),
        lambda basis: basis.matrix(derivatives=(-1, 0)),
        lambda basis: basis.to_scipy([1, 2]),
    ],
)
def test_bad_arguments(call):
    with pytest.raises(InputError):
        call(BASES[1])
