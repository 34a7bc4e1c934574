"""B-spline values on a million points, against SciPy. Knotwave is called in its shared library."""

import ctypes
import sys
from pathlib import Path

import numpy as np
from harness import figure, least_seconds, table
from numpy.typing import NDArray
from scipy.interpolate import BSpline

POINTS = 1_000_000
INTERVALS = 100
Reals = NDArray[np.float64]


def race(library: ctypes.CDLL, order: int, x: Reals) -> list[str]:
    """Both sides allocate their output. Returns two times and their ratio, for the basis and for a spline."""
    knots = np.pad(np.linspace(0, 1, INTERVALS + 1), order - 1, mode="edge")
    coefficients = np.sin(np.arange(len(knots) - order))
    basis, spline, count = ctypes.c_void_p(), ctypes.c_void_p(), ctypes.c_size_t(len(x))
    status = library.kw_basis_create(order, len(knots), knots.ctypes, ctypes.byref(basis), None)
    if status or library.kw_spline_create(basis, 1, coefficients.ctypes, ctypes.byref(spline), None):
        sys.exit("splines: could not make the spline")
    peer = BSpline(knots, coefficients, order - 1)

    def our_basis() -> Reals:
        first, values = np.empty(len(x), np.intc), np.empty(len(x) * order)
        library.kw_basis_evaluate(basis, 0, count, x.ctypes, first.ctypes, values.ctypes, None)
        return values

    def our_spline() -> Reals:
        values = np.empty(len(x))
        library.kw_spline_evaluate(spline, 0, 0, count, x.ctypes, values.ctypes, None)
        return values

    def their_basis() -> Reals:
        return np.asarray(BSpline.design_matrix(x, knots, order - 1).data)

    def their_spline() -> Reals:
        return np.asarray(peer(x))

    cells = []
    for ours, theirs in (our_basis, their_basis), (our_spline, their_spline):
        if not np.allclose(ours(), theirs(), rtol=0, atol=1e-13):
            sys.exit("splines: the answers differ")
        our_time, their_time = (1e9 * least_seconds(work, 0.6) / len(x) for work in (ours, theirs))
        cells += [figure(our_time), figure(their_time), figure(their_time / our_time)]
    library.kw_spline_destroy(spline)
    library.kw_basis_destroy(basis)
    return cells


def main() -> None:
    library = ctypes.CDLL(str(Path(sys.argv[1], "lib", "libknotwave-spline.so").resolve()))
    unsorted = np.random.default_rng(1).random(POINTS)
    rows = [
        [name, order, *race(library, order, x)]
        for name, x in (("sorted", np.sort(unsorted)), ("unsorted", unsorted))
        for order in (4, 8, 12)
    ]
    against = ["SciPy, ns", "ratio"]
    print(table(["points", "order", "basis values, ns", *against, "a spline's value, ns", *against], rows))


if __name__ == "__main__":
    main()
