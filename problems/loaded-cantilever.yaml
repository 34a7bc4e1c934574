# A steel beam in SI units, clamped at 0 and free at L, with a point load F at a.
title: A cantilever under a point load
equation: Y*I*w'''' = F*delta(x - a)
unknown: w
domain: [0, L]
parameters: {Y: 210e9, I: 8e-6, L: 4, F: 2000, a: 3}
boundary: ["w(0) = 0", "w'(0) = 0", "natural(L)"]
exact: F*min(x, a)^2*(3*max(x, a) - min(x, a))/(6*Y*I)
