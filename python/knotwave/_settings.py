"""Keyword arguments as the C library's settings. Only the library knows what they mean."""

import numbers
import os
from collections.abc import Mapping, Sequence
from json.encoder import encode_basestring as _quote
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arrays import real_vector
from ._errors import InputError
from ._sampler import Sampler

Setting: TypeAlias = tuple[str, str | float | tuple[bytes, bytes] | Sampler]

_MERGED_KEYS = frozenset({"parameters", "functions", "observables", "units"})
_FUNCTION_KEYS = frozenset({"potential", "mass"})
_SCALARS = (int, float, str)


def to_settings(keys: dict[str, Any]) -> list[Setting]:
    return _core.plain_settings(keys) or _convert(keys)


def _convert(keys: dict[str, Any]) -> list[Setting]:
    settings: list[Setting] = []
    for key, value in keys.items():
        if key.lower() in _MERGED_KEYS and isinstance(value, (dict, Mapping)):
            for name, entry in value.items():
                _add(settings, f"{key}.{name}", entry)
        else:
            _add(settings, key, value)
    return settings


def _add(settings: list[Setting], key: str, value: Any) -> None:
    kind = type(value)
    if kind is float or (kind is str and _is_plain(value)):
        settings.append((key, value))
    elif kind is int and -(2**53) < value < 2**53:
        settings.append((key, float(value)))
    elif kind is range and key == "states" and value.step == 1:
        settings.append((key, f"{value.start}..{value.stop - 1}"))
    else:
        attachments: list[Setting] = []
        settings.append((key, _to_yaml(value, key, attachments)))
        settings += attachments


def _is_plain(text: str) -> bool:
    """Whether the library will take the text as it stands, and not as YAML."""
    return text[:1] not in " [{\"'" and ":" not in text and text != "null" and text.isprintable()


def _to_yaml(value: Any, key: str, attachments: list[Setting]) -> str:
    """Callables and tables have no text. They leave a null, which a setting in `attachments` replaces."""
    if isinstance(value, str):
        return _quote(value)
    if isinstance(value, float):
        return float.__repr__(value)
    if isinstance(value, int):
        return repr(value)
    if isinstance(value, (list, tuple)):
        if _is_table(value):
            attachments.append((key, _to_table(key, *value)))
            return "null"
        items = []
        for place, item in enumerate(value):
            is_number = type(item) is int or type(item) is float  # the commonest case, kept quick
            items.append(repr(item) if is_number else _to_yaml(item, f"{key}.{place}", attachments))
        return f"[{', '.join(items)}]"
    if isinstance(value, Mapping):
        entries = (f"{_quote(str(k))}: {_to_yaml(v, f'{key}.{k}', attachments)}" for k, v in value.items())
        return f"{{{', '.join(entries)}}}"
    if callable(value):
        attachments.append((key, Sampler(key, value)))
        return "null"
    return "null" if value is None else _to_yaml(_to_builtin(value, key), key, attachments)


def _to_builtin(value: Any, key: str) -> Any:
    if isinstance(value, numbers.Real):
        return float(value)
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Sequence) and not isinstance(value, bytes):
        return list(value)
    if hasattr(value, "__array__"):
        return _unpack_array(np.asarray(value), key)
    raise InputError(f"{key}: a value of type {type(value).__name__} has no meaning in a problem")


def _unpack_array(array: NDArray[Any], key: str) -> Any:
    if array.ndim == 2 and array.shape[1] == 2 and len(array) > 2 and array.dtype.kind in "iuf":
        return tuple(array.T)  # a table's rows, as np.loadtxt gives them
    if array.ndim == 1 and array.size > 1 and key.lower() in _FUNCTION_KEYS:
        raise InputError(f"{key}: these values need their points; give the pair (x, values)")
    return array.tolist()


def _is_table(pair: Sequence[Any]) -> bool:
    """Two columns of numbers. Two lists of two numbers are a matrix instead."""
    if len(pair) != 2 or type(pair[0]) in _SCALARS or not (_is_column(pair[0]) and _is_column(pair[1])):
        return False
    return len(pair[0]) > 2 or not isinstance(pair[0], (list, tuple, range))


def _is_column(value: Any) -> bool:
    if isinstance(value, (list, tuple, range)):
        return all(isinstance(item, numbers.Number) for item in value)
    return getattr(value, "ndim", 0) == 1


def _to_table(key: str, x: Any, y: Any) -> tuple[bytes, bytes]:
    x, y = real_vector(x, f"{key}: a table's points"), real_vector(y, f"{key}: a table's values")
    if x.size != y.size:
        raise InputError(f"{key}: the table has {x.size} points, but {y.size} values")
    return x.tobytes(), y.tobytes()
