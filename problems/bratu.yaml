# Thermal ignition in a slab. There are two solutions for lambda below 3.5138, and none above.
# The plain start finds the cool one; `guess: 4*sin(pi*x)` finds the hot one.
title: Bratu's problem
equation: u'' + lambda*exp(u) = 0
domain: [0, 1]
parameters: {lambda: 1}
boundary: ["u(0) = 0", "u(1) = 0"]
