# A beam, clamped at one end, with a mass at the other. E is the square of the frequency.
title: Cantilever with a tip mass
equation: u'''' = E*u
eigenvalue: E
domain: [0, 1]
boundary: ["u(0) = 0", "u'(0) = 0", "u''(1) = 0", "u'''(1) = -M*E*u(1)"]
parameters: {M: 1}
states: 6
