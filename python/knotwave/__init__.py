"""Eigenproblems and boundary-value problems to a tolerance, on B-splines.

>>> result = knotwave.solve(potential="-1/x", domain=[0, np.inf], states=5)
>>> result.eigenvalues, result.errors
>>> result.states[0](x)
"""

from . import _core
from ._band import BandMatrix
from ._basis import Basis
from ._converge import Convergence, Run, converge
from ._errors import InputError, KnotwaveWarning, UnmetError
from ._functions import Function, States
from ._problem import Problem
from ._result import Result, solve
from ._sweep import Sweep, sweep

__all__ = [
    "BandMatrix",
    "Basis",
    "Convergence",
    "Function",
    "InputError",
    "KnotwaveWarning",
    "Problem",
    "Result",
    "Run",
    "States",
    "Sweep",
    "UnmetError",
    "converge",
    "solve",
    "sweep",
]
__version__: str = _core.version

# So that tracebacks and help() show the public names.
for _name in __all__:
    globals()[_name].__module__ = __name__
