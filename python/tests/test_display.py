"""Reprs and plots."""

import io

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import knotwave


def drawn(thing):
    figure = Figure()
    ax = figure.subplots()
    assert thing.plot(ax) is ax
    figure.savefig(io.BytesIO(), format="svg")
    return ax


def test_a_result_reads_as_a_table():
    result = knotwave.solve("problems/harmonic.yaml", states=100, observables={"x2": "x^2"})
    title, header, *rows = repr(result).splitlines()
    assert "Harmonic oscillator" in title
    assert "100 states" in title
    assert header.split() == ["n", "E", "(hartree)", "error", "true", "error", "<x2>"]
    assert rows.pop(len(rows) // 2).strip() == "..."
    for index, level, _, _, width in (map(float, row.split()) for row in rows):
        assert_allclose([level, width], index + 0.5, rtol=1e-9)


def test_other_reprs():
    result = knotwave.solve("problems/bratu.yaml")
    assert "solution with error" in repr(result)
    assert "x in [0, 1], lambda = 1" in repr(result.problem)
    assert "solution of" in repr(result.solution)
    assert "state 2, E = 2.5" in repr(knotwave.solve("problems/harmonic.yaml").states[2])
    assert "3 of 3 points solved" in repr(knotwave.sweep("problems/mathieu.yaml", vary={"q": [1, 2, 3]}))
    assert repr(knotwave.Basis(2, [0, 1, 2, 3])) == "<Basis: 2 B-splines of order 2 on [0, 3]>"


def test_states_are_drawn_at_their_levels():
    ax = drawn(knotwave.solve("problems/harmonic.yaml", states=3, title=r"$\nonsense{$"))
    curves = [line for line in ax.lines if line.get_label().startswith("state ")]
    assert_allclose([line.get_ydata()[0] for line in curves], [0.5, 1.5, 2.5], atol=0.02)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("x (bohr)", "E (hartree)")
    x, potential = ax.lines[-1].get_data()
    assert_allclose(potential[abs(x) < 2], x[abs(x) < 2] ** 2 / 2)
    assert 3 < ax.get_xlim()[1] < 6


def test_of_many_states_ten_are_drawn():
    labels = drawn(knotwave.solve("problems/harmonic.yaml", states=46)).get_legend_handles_labels()[1]
    assert labels == [f"state {index}" for index in range(0, 46, 5)]


def test_a_thin_layer_is_resolved():
    result = knotwave.solve(equation="1e-6*u'' = u'", domain=[0, 1], boundary=["u(0) = 1", "u(1) = 0"])
    assert abs(np.diff(drawn(result).lines[0].get_ydata())).max() < 0.1


@pytest.mark.parametrize(
    ("make", "curves"),
    [
        (lambda: knotwave.solve("problems/coupled-channels.yaml", states=1), 5),
        (lambda: knotwave.sweep("problems/mathieu.yaml", vary={"q": [0, 1, 2]}), 9),
        (lambda: knotwave.sweep("problems/bratu.yaml", vary={"lambda": [1, 2, 3]}), 3),
        (lambda: knotwave.converge("problems/harmonic.yaml", orders=[4, 6], intervals=[16, 32]), 2),
        (lambda: knotwave.Basis.periodic(3, range(6)), 6),
    ],
)
def test_other_plots(make, curves):
    assert len(drawn(make()).lines) == curves
