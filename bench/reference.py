"""Reference eigenpairs of -u'' + V u = E u with u = 0 at both ends, by a method that neither side uses."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import legvander
from numpy.typing import NDArray
from scipy.linalg import eigh
from scipy.special import roots_legendre

Reals = NDArray[np.float64]


class Spectrum(NamedTuple):
    values: Reals
    scales: Reals
    """What the tolerance is relative to: the value, or a hundredth of the level spacing around it."""
    functions: Reals
    """A row for each state."""


def polynomials(t: Reals, size: int) -> tuple[Reals, Reals]:
    """P_k - P_(k+2), scaled so that their slopes are orthonormal on [-1, 1], and those slopes."""
    legendre, k = legvander(t, size + 1), np.arange(size)
    norms = np.sqrt(4 * k + 6)
    return (legendre[:, :-2] - legendre[:, 2:]) / norms, -(2 * k + 3) * legendre[:, 1:-1] / norms


def spectrum(
    potential: Callable[[float], float], domain: tuple[float, float], states: range, size: int, x: Reals
) -> Spectrum:
    """Galerkin's method on `size` polynomials. The functions are given at x."""
    middle, half = (domain[0] + domain[1]) / 2, (domain[1] - domain[0]) / 2
    t, weights = roots_legendre(size + size // 4 + 20)
    v = np.array([potential(middle + half * point) for point in t])
    basis, slopes = polynomials(t, size)
    mass = basis.T @ (weights[:, None] * basis)
    energy = np.eye(size) / half**2 + basis.T @ ((weights * (v - v.min()))[:, None] * basis)
    # The lowest states are the largest of the inverse problem, which rounding harms least.
    vectors = eigh(mass, energy)[1][:, ::-1][:, : states.stop + 3]
    squares = (basis @ vectors) ** 2
    norms = weights @ squares
    values = (weights @ (slopes @ vectors) ** 2 / half**2 + (weights * v) @ squares) / norms
    spacings = [np.ptp(values[max(k - 3, 0) : k + 4]) / (min(k, 3) + 3) for k in states]
    functions = (polynomials((x - middle) / half, size)[0] @ vectors / np.sqrt(half * norms)).T
    return Spectrum(
        values[states], np.maximum(abs(values[states]), np.array(spacings) / 100), functions[states]
    )


def value_error(reference: Spectrum, values: Reals) -> float:
    """The worst, relative to the scales."""
    if len(values) != len(reference.values) or not np.all(np.isfinite(values)):
        return np.inf
    return float(np.max(abs(values - reference.values) / reference.scales))


def function_error(reference: Spectrum, functions: Reals) -> float:
    """The worst, relative to each function's peak. A cluster counts as a subspace, and signs are free."""
    if functions.shape != reference.functions.shape or not np.all(np.isfinite(functions)):
        return np.inf
    worst = 0.0
    for value, scale, function in zip(reference.values, reference.scales, functions, strict=True):
        cluster = reference.functions[abs(reference.values - value) < 1e-4 * scale].T
        mixture = np.linalg.lstsq(cluster, function)[0]
        nearest = cluster @ mixture / np.linalg.norm(mixture)
        worst = max(worst, np.max(abs(function - nearest)) / np.max(abs(nearest)))
    return worst
