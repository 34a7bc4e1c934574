"""Band matrices."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import Array

if TYPE_CHECKING:
    from scipy.sparse import csr_array


@dataclass(frozen=True, eq=False, repr=False)
class BandMatrix:
    """A matrix in LAPACK's band storage: entry (i, j) is `data[upper + i - j, j]`.

    A symmetric matrix holds its lower triangle and has `upper == 0`, as `scipy.linalg.solveh_banded` and
    `eig_banded` take it with `lower=True`. Any other suits `solve_banded((lower, upper), data, ...)`.
    """

    data: Array
    shape: tuple[int, int]
    lower: int
    upper: int
    symmetric: bool

    def to_dense(self) -> Array:
        values, places = self._entries()
        dense = np.zeros(self.shape)
        dense[places] = values
        return dense

    def to_sparse(self) -> "csr_array":
        """Needs SciPy."""
        from scipy.sparse import csr_array

        return csr_array(self._entries(), shape=self.shape)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("a band matrix becomes an array only by copying")
        return np.asarray(self.to_dense(), dtype)

    def __repr__(self) -> str:
        band = (
            f"symmetric, {self.lower} below"
            if self.symmetric
            else f"{self.lower} below and {self.upper} above"
        )
        return f"<BandMatrix {self.shape[0]} x {self.shape[1]}: {band} the diagonal>"

    def _entries(self) -> tuple[Array, tuple[NDArray[np.intp], NDArray[np.intp]]]:
        diagonals, columns = np.nonzero(self.data)
        rows = columns + diagonals - self.upper
        values = self.data[diagonals, columns]
        if not self.symmetric:
            return values, (rows, columns)
        below = rows > columns
        return np.r_[values, values[below]], (np.r_[rows, columns[below]], np.r_[columns, rows[below]])
