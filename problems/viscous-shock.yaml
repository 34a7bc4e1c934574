# A shock of width eps at x = 1/3, whose place nothing in the equation tells. Continuation finds it.
title: A viscous shock
equation: eps*u'' + u*u' - u = 0
domain: [0, 1]
parameters: {eps: 1e-4}
boundary: ["u(0) = -7/6", "u(1) = 3/2"]
