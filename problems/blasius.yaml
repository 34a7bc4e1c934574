# The laminar boundary layer on a flat plate. The wall shear is f''(0) = 0.332057336215.
title: The Blasius boundary layer
equation: f''' + f*f''/2 = 0
unknown: f
domain: [0, inf]
boundary: ["f(0) = 0", "f'(0) = 0", "f'(inf) = 1"]
