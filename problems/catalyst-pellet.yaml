# Diffusion and first-order reaction in a sphere. The centre needs no condition: c is bounded there.
title: A catalyst pellet
equation: c'' + 2/r*c' = phi^2*c
unknown: c
variable: r
domain: [0, 1]
parameters: {phi: 8}
boundary: ["c(1) = 1"]
exact: if(r > 0, sinh(phi*r)/r, phi)/sinh(phi)
