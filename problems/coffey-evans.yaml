# The Coffey-Evans equation. Its levels come in triplets, which at beta = 50 agree to 17 digits.
title: Coffey-Evans
equation: -u'' + (beta^2*sin(2*x)^2 - 2*beta*cos(2*x))*u = E*u
eigenvalue: E
domain: [-pi/2, pi/2]
parameters: {beta: 30}
states: 10
