"""Python callables in the place of formulas."""

from collections import deque
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, real_array
from ._errors import InputError

_REMEMBERED_CALLS = 16
_FINGERPRINT_POINTS = 128


class Sampler:
    """A vectorised callable, as the C library calls it: from bytes to bytes."""

    def __init__(self, key: str, function: Callable[[Array], ArrayLike]) -> None:
        self.key = key
        self.function = function
        self.calls = 0
        self._recent_points: deque[bytes] = deque(maxlen=_REMEMBERED_CALLS)

    def __reduce__(self) -> tuple[Any, ...]:
        return Sampler, (self.key, self.function)

    def __call__(self, points: bytes) -> bytes:
        values = self.evaluate(np.frombuffer(points))
        self._recent_points.append(points)
        self.calls += 1
        return values.tobytes()

    def evaluate(self, x: Array) -> Array:
        # The solver probes singular ends and far tails on purpose, and itself judges what is not finite.
        with np.errstate(all="ignore"):
            values = self._call(x)
            if values.shape == x.shape:
                return values
            # One number is a constant, unless it comes of a sum or the like over the points.
            if values.ndim == 0 and all(self._call(end) == values for end in (x[:1], x[-1:])):
                return np.full(x.shape, values)
        raise InputError(
            f"{self.key}: the callable must return a value for each point, "
            f"but gave the shape {values.shape} for {x.size} points"
        )

    def _call(self, x: Array) -> Array:
        try:
            values = self.function(x.copy())
        except (TypeError, ValueError) as error:
            error.add_note(
                f"{self.key} is called with an array of points; np.vectorize adapts a scalar function"
            )
            raise
        return real_array(values, f"{self.key}: the callable's values")

    def fingerprint(self) -> "Fingerprint":
        """Taken at points that the last solve asked for, since the callable may reject others."""
        x = np.frombuffer(b"".join(self._recent_points.copy()))
        x = x[:: x.size // _FINGERPRINT_POINTS + 1].copy()
        return Fingerprint(self, x, self.evaluate(x).copy() if x.size else x)


class Fingerprint(NamedTuple):
    """What a callable gave at the time of a solve. A lambda follows the variables that it names, so later
    work could otherwise be done on another problem unnoticed."""

    sampler: Sampler
    x: Array
    values: Array

    def check(self) -> None:
        if self.x.size == 0:
            return
        # Another machine's exp or sin may round differently.
        finite = np.abs(self.values[np.isfinite(self.values)])
        slack = 1e-13 * float(np.median(finite)) if finite.size else 0.0
        if not np.allclose(
            self.sampler.evaluate(self.x), self.values, rtol=1e-12, atol=slack, equal_nan=True
        ):
            raise InputError(
                f"{self.sampler.key}: the callable has changed since the solve, and is needed again; "
                "bind its variables, as in `lambda x, k=k: k*x**2`"
            )
