# Mathieu's equation: the characteristic values of its solutions of period pi.
title: Mathieu, period pi
equation: -u'' + 2*q*cos(2*x)*u = a*u
eigenvalue: a
domain: [0, pi]
boundary: periodic
parameters: {q: 5}
states: 9
