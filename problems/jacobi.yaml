# Jacobi's equation, not in self-adjoint form and singular at both ends.
title: Jacobi polynomials
equation: (1 - x^2)*u'' + (b - a - (a + b + 2)*x)*u' + E*u = 0
eigenvalue: E
domain: [-1, 1]
parameters: {a: 2.5, b: 0.25}
exact: n*(n + a + b + 1)
