"""Threads, signals and memory."""

import contextlib
import gc
import os
import subprocess
import sys
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from closed_forms import LINE, oscillator
from numpy.testing import assert_allclose

import knotwave

INTERRUPTED = """
import os, signal, threading, knotwave
signal.signal(signal.SIGINT, signal.default_int_handler)
problem = knotwave.Problem(potential="q*cos(2*x)", parameters=dict(q=1), domain=[0, 3], states=50_000)
threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    {}
except KeyboardInterrupt:
    print(knotwave.solve(problem, states=1).indices)
"""


@pytest.mark.parametrize(
    "call", ["solve(problem)", "sweep(problem, vary=dict(q=range(9)))", "converge(problem)"]
)
def test_ctrl_c_stops_a_long_call(call):
    """Left alone, each takes minutes. The thread that sends the signal runs only if the GIL is released."""
    code = INTERRUPTED.format(f"knotwave.{call}")
    assert subprocess.check_output([sys.executable, "-c", code], text=True, timeout=30) == "[0]\n"


def test_threads_share_a_problem_and_keep_their_own_exceptions():
    local = threading.local()

    def potential(x):
        if local.fails:
            raise LookupError(local.task)
        return x**2 / 2

    problem = knotwave.Problem(potential=potential, domain=LINE, states=3)

    def work(task):
        local.task, local.fails = task, task % 2
        return knotwave.solve(problem).states[2](0.5)

    with ThreadPoolExecutor(4) as pool:
        futures = [pool.submit(work, task) for task in range(40)]
    assert_allclose([future.result() for future in futures[::2]], oscillator(2, 0.5), rtol=1e-9)
    assert [future.exception().args[0] for future in futures[1::2]] == list(range(1, 40, 2))


def test_a_forked_process_can_sweep():
    code = """
import multiprocessing, knotwave
def count():
    return len(knotwave.sweep("problems/mathieu.yaml", vary={"q": range(8)}).results)
count()
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(pool.apply_async(count).get(timeout=20))
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "8\n"


def test_a_cycle_through_a_callable_is_collected():
    class Model:
        def potential(self, x):
            return x

    model = Model()
    model.result = knotwave.solve(potential=model.potential, domain=[0, 1], eigenfunctions=True)
    alive = weakref.ref(model)
    del model
    gc.collect()
    assert alive() is None


def resident_bytes():
    gc.collect()
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE")


def exercise(rounds):
    """Five solves a round, of the kinds that allocate differently, and the other calls of the module."""
    x = np.linspace(0, 1, 8)
    for _ in range(rounds):
        repr(knotwave.solve(potential="x", domain=[0, 1], states=1))
        result = knotwave.solve(potential=lambda x: x, domain=[0, 1], states=1, eigenfunctions=True)
        result.states(x), result.matrix_elements("x"), result.problem.__getstate__()
        knotwave.sweep(potential=(x, x), boundary="u(0) = u(1) = 0", mass="m", states=1, vary={"m": [1]})
        knotwave.solve(equation="u' = 1", domain=[0, 1], boundary=["u(0) = 0"]).solution(x)
        with contextlib.suppress(ZeroDivisionError):
            knotwave.solve(potential=lambda x: 1 / 0, domain=[0, 1])
        with contextlib.suppress(knotwave.InputError):
            knotwave.solve(potential="y", domain=[0, 1])
        basis = knotwave.Basis(2, x)
        basis(x), basis.quadrature(), basis.matrix(np.sin)


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_memory_does_not_grow_over_ten_thousand_solves():
    exercise(200)
    before, blocks = resident_bytes(), sys.getallocatedblocks()
    exercise(2000)
    assert resident_bytes() - before < 256_000
    assert sys.getallocatedblocks() - blocks < 500
