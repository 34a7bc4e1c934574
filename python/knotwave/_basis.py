"""B-spline bases."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _plots
from ._arrays import Array, real_array, real_vector
from ._band import BandMatrix
from ._errors import InputError
from ._sampler import Sampler

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from scipy.interpolate import BSpline
    from scipy.sparse import csr_array


class Basis:
    """The `len(knots) - order` B-splines of one order (degree + 1) on non-decreasing knots."""

    def __init__(self, order: int, knots: ArrayLike) -> None:
        self._adopt(_core.basis_create(order, real_vector(knots, "the knots").tobytes()))

    @classmethod
    def from_breakpoints(
        cls, order: int, breakpoints: ArrayLike, *, multiplicities: tuple[int, int] | None = None
    ) -> Self:
        """The knots are the breakpoints, with the two ends repeated to their `multiplicities`.

        The default, `order`, clamps an end. With `order - 1` every B-spline vanishes there, and with each one
        less, one more derivative does.
        """
        points = real_vector(breakpoints, "the breakpoints").tobytes()
        left, right = (order, order) if multiplicities is None else multiplicities
        return cls.__new__(cls)._adopt(_core.basis_from_breakpoints(order, points, left, right))

    @classmethod
    def periodic(cls, order: int, breakpoints: ArrayLike) -> Self:
        """The breakpoints span one period, with both its ends. There is one B-spline fewer than them."""
        points = real_vector(breakpoints, "the breakpoints").tobytes()
        return cls.__new__(cls)._adopt(_core.basis_periodic(order, points), points)

    def _adopt(self, handle: "_core.BasisHandle", period: bytes | None = None) -> Self:
        self._handle = handle
        self._period = period
        self._order, self._size, self._knots, self._domain = _core.basis_describe(handle)
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        if self._period:
            return self.periodic, (self.order, np.frombuffer(self._period))
        return type(self), (self.order, self.knots)

    @property
    def order(self) -> int:
        return self._order

    @property
    def size(self) -> int:
        """The number of B-splines."""
        return self._size

    @property
    def knots(self) -> Array:
        """B-spline i lives on `knots[i : i + order + 1]`. Periodic knots run past both ends of the period."""
        return np.frombuffer(self._knots).copy()

    @property
    def domain(self) -> tuple[float, float]:
        """From the first knot to the last, or the period."""
        return self._domain

    def __call__(self, x: ArrayLike, derivative: int = 0) -> Array:
        """The values or a derivative of every B-spline, along a last axis. They are 0 outside the knots."""
        points = real_array(x, "the points")
        values = _core.basis_evaluate_dense(self._handle, derivative, points.tobytes())
        return np.frombuffer(values).reshape(*points.shape, self.size)

    def design_matrix(self, x: ArrayLike, derivative: int = 0) -> "csr_array":
        """The same as a call, but sparse: a row for each point. Needs SciPy."""
        from scipy.sparse import csr_array

        points = real_vector(x, "the points")
        first, layers = _core.basis_evaluate(self._handle, derivative, points.tobytes())
        values = np.frombuffer(layers).reshape(derivative + 1, points.size * self.order)[-1]
        columns = (np.frombuffer(first, np.intc)[:, None] + np.arange(self.order)) % self.size
        starts = self.order * np.arange(points.size + 1)
        matrix = csr_array((values, columns.ravel(), starts), shape=(points.size, self.size))
        matrix.sum_duplicates()
        return matrix

    def quadrature(self, degree: int = 0) -> tuple[Array, Array]:
        """Gauss nodes and weights, exact for c(x) B_i B_j when c is a polynomial of `degree`."""
        nodes, weights = np.frombuffer(_core.basis_quadrature(self._handle, degree)).reshape(2, -1)
        return nodes, weights

    def matrix(
        self,
        coefficient: Callable[[Array], ArrayLike] | None = None,
        *,
        derivatives: tuple[int, int] = (0, 0),
        degree: int = 16,
        columns: "Basis | None" = None,
    ) -> BandMatrix:
        """The integrals of c(x) B_i^(a) B_j^(b), with c the `coefficient` and (a, b) the `derivatives`.

        Without arguments that is the overlap matrix. The quadrature is exact if c is a polynomial of `degree`
        on each interval. B_j is from the basis `columns`, by default this one.
        """
        if coefficient is not None and not callable(coefficient):
            raise InputError("the coefficient must be a vectorised callable, such as `lambda x: 1/x`")
        columns = columns or self
        sampler = None if coefficient is None else Sampler("coefficient", coefficient)
        a, b = derivatives
        cells, lower, upper, symmetric = _core.basis_matrix(
            self._handle, columns._handle, a, b, sampler, degree if sampler else 0
        )
        data = np.frombuffer(cells).reshape(columns.size, -1)[:, : lower + upper + 1].T.copy()
        return BandMatrix(data, (self.size, columns.size), lower, upper, symmetric)

    def to_scipy(self, coefficients: ArrayLike | None = None) -> "BSpline":
        """The spline with these coefficients, one for each B-spline along the first axis. Needs SciPy.

        Without coefficients, its components are the B-splines themselves. Outside the domain it gives NaN,
        unless it is periodic.
        """
        from scipy.interpolate import BSpline

        given = np.eye(self.size) if coefficients is None else np.asarray(coefficients)
        if given.shape[:1] != (self.size,):
            raise InputError(f"{self.size} coefficients are needed, but their shape is {given.shape}")
        knots, degree = self.knots, self.order - 1
        if self._period:
            wrapped = given[np.arange(knots.size - self.order) % self.size]
            return BSpline(knots, wrapped, degree, extrapolate="periodic")
        # SciPy's splines are whole only between clamped ends: add the B-splines that are missing, with zeros.
        missing = tuple(self.order - np.count_nonzero(knots == end) for end in self.domain)
        padded = np.pad(given, [missing] + [(0, 0)] * (given.ndim - 1))
        return BSpline(np.pad(knots, missing, mode="edge"), padded, degree, extrapolate=False)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the B-splines. Needs matplotlib."""
        return _plots.plot_basis(self, ax)

    def __repr__(self) -> str:
        kind = "periodic B-splines" if self._period else "B-splines"
        return (
            f"<Basis: {self.size} {kind} of order {self.order} on [{self.domain[0]:g}, {self.domain[1]:g}]>"
        )
