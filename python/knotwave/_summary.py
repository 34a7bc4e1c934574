"""The numbers and words of a solve."""

from typing import NamedTuple

import numpy as np

from ._arrays import Array

INDEX, EIGENVALUE, ERROR, TRUE_ERROR, FIRST_OBSERVABLE = range(5)
"""The columns of the table. After the observables come their errors, and then the channels' weights."""


class Summary(NamedTuple):
    """As python/core/result.c exports it."""

    is_eigenproblem: bool
    state_count: int
    table: bytearray
    observables: list[str]
    reason: str | None
    warnings: list[str]
    ends: list[str]
    continuum: float
    seconds: float
    order: int
    size: int
    breakpoints: bytes

    @classmethod
    def of_failure(cls, is_eigenproblem: bool, reason: str) -> "Summary":
        return cls(is_eigenproblem, 0, bytearray(), [], reason, [], [], np.nan, 0.0, 0, 0, b"")

    def column(self, which: int) -> Array:
        size = 8 * self.state_count
        return np.frombuffer(self.table[which * size : (which + 1) * size])

    def named_columns(self, first: int, names: list[str]) -> dict[str, Array]:
        return {name: self.column(first + i) for i, name in enumerate(names)}
