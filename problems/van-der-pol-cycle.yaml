# The limit cycle of van der Pol's oscillator. Time is scaled by the period T, an unknown constant.
title: Van der Pol's limit cycle
equation: ["u'' - mu*T*(1 - u^2)*u' + T^2*u = 0", "T' = 0"]
unknown: [u, T]
variable: t
domain: [0, 1]
parameters: {mu: 1}
boundary: ["u(0) = u(1)", "u'(0) = 0", "u'(1) = 0"]
guess: [2*cos(2*pi*t), 2*pi]
