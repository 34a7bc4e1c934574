# The wind near the ground, turned by friction and the Earth's rotation: a system on the half line.
title: The Ekman spiral
equation: ["u'' = -2*v", "v'' = 2*(u - 1)"]
unknown: [u, v]
variable: z
domain: [0, inf]
boundary: ["u(0) = 0", "v(0) = 0", "u(inf) = 1", "v(inf) = 0"]
exact: [1 - exp(-z)*cos(z), exp(-z)*sin(z)]
