# The last level lies 1e-4 under the continuum, and its state reaches thousands of units out.
title: Pöschl-Teller well
equation: -u'' - s*(s + 1)*sech(x)^2*u = E*u
eigenvalue: E
domain: [-inf, inf]
parameters: {s: 2.01}
states: bound
exact: -(s - n)^2
