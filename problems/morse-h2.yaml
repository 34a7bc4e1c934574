# All vibrational levels of H2 in a Morse potential, in a spectroscopist's units.
title: H2, Morse potential
potential: De*(1 - exp(-a*(r - re)))^2
variable: r
domain: [-inf, inf]
mass: {reduced: [1.00782503, 1.00782503]}
units: {energy: cm-1, length: angstrom, mass: amu}
parameters: {De: 38292, a: 1.9426, re: 0.7416}
states: bound
