# Convection against weak diffusion: a layer of width eps at the right end. Try --set eps=1e-10.
title: A boundary layer
equation: eps*u'' - u' = 0
domain: [0, 1]
parameters: {eps: 1e-6}
boundary: ["u(0) = 1", "u(1) = 0"]
exact: expm1((x - 1)/eps)/expm1(-1/eps)
