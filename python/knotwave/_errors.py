"""Exceptions and warnings."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType
from typing import Any


class InputError(ValueError):
    """A problem or an argument is at fault, or a file cannot be read. The message says where and why."""


class UnmetError(RuntimeError):
    """The request is well formed, but could not be met.

    `result` holds what was found: a `Result` after `solve`, a `Sweep` after `sweep`, otherwise None.
    """

    def __init__(self, message: str, result: Any = None) -> None:
        super().__init__(message)
        self.result = result


class KnotwaveWarning(UserWarning):
    """A limit of the answer that its error estimate does not cover."""


def warn(messages: Iterable[str]) -> None:
    """Blames the nearest caller outside this package."""
    for message in messages:
        frame: FrameType | None = sys._getframe()
        level = 1
        while frame and frame.f_globals.get("__package__") == __package__:
            frame = frame.f_back
            level += 1
        warnings.warn(message, KnotwaveWarning, stacklevel=level)
