"""Users' numbers, as arrays of doubles."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError

Array: TypeAlias = NDArray[np.float64]


def real_array(values: ArrayLike, what: str) -> Array:
    """Unlike NumPy's own conversion, this drops no imaginary part and no mask in silence."""
    try:
        array = np.asarray(values)
        if array.dtype.kind in "biuf":
            array = array.astype(np.float64, copy=False)
        elif array.dtype.kind == "O":
            array = np.array([float(item) for item in array.flat]).reshape(array.shape)
        else:
            raise TypeError(f"found {array.dtype.name}")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must be real numbers: {error}") from None
    if isinstance(values, np.ndarray) and hasattr(values, "mask"):
        return np.where(values.mask, np.nan, array)
    return array


def real_vector(values: ArrayLike, what: str) -> Array:
    array = real_array(values, what)
    if array.ndim != 1:
        raise InputError(f"{what} must have one dimension, not the shape {array.shape}")
    return array
