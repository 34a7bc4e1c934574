"""Known answers."""

import math

import numpy as np
from scipy.optimize import brentq
from scipy.special import eval_genlaguerre, eval_hermite

LINE = [-np.inf, np.inf]


def oscillator(n, x):
    """The state of x^2/2, positive at the far left."""
    norm = math.sqrt(2**n * math.factorial(n) * math.sqrt(math.pi))
    return (-1) ** n * eval_hermite(n, x) * np.exp(-(x**2) / 2) / norm


def franck_condon(m, n, displacement):
    """Between two oscillators of unit mass and frequency."""
    low, high, s = min(m, n), max(m, n), displacement**2 / 2
    ratio = math.factorial(low) / math.factorial(high)
    return math.exp(-s) * s ** (high - low) * ratio * eval_genlaguerre(low, high - low, s) ** 2


def bratu(strength, x, *, hot=False):
    """The solution of u'' + strength e^u = 0 with u(0) = u(1) = 0, and its slope."""
    fold = 4.79871456
    bracket = (fold, 50) if hot else (0, fold)
    theta = brentq(lambda t: t - math.sqrt(2 * strength) * math.cosh(t / 4), *bracket, xtol=1e-15)
    phase = (x - 0.5) * theta / 2
    return -2 * np.log(np.cosh(phase) / math.cosh(theta / 4)), -theta * np.tanh(phase)
