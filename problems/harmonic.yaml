# The harmonic oscillator. The solver finds for itself how far out the states reach.
title: Harmonic oscillator
potential: omega^2*x^2/2
domain: [-inf, inf]
parameters: {omega: 1}
states: 10
exact: omega*(n + 1/2)
