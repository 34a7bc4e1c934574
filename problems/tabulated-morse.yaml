# Vibrations and rotational constants of a diatomic molecule, from a table of its potential.
# The warning says how far the table's two decimals can be trusted.
title: A diatomic molecule from a table
variable: R
potential: {table: tabulated-morse.dat}
mass: mu
units: {energy: cm-1, length: angstrom, mass: amu}
parameters:
  mu: 1.007825*34.968853/(1.007825 + 34.968853)
states: 4
observables:
  R: R
  B: 16.857629/(mu*R^2)   # hbar^2/2 in these units
