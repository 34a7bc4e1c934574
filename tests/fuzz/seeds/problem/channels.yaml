potential:
  - [x^2, 1]
  - [1, {table: v.dat}]
mass: {reduced: [1, 2]}
l: 1
units: {energy: eV, length: nm, mass: amu}
states: {from: -inf, to: 3}
