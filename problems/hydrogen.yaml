# The radial equation of hydrogen, in hartree and bohr. Try --set l=2.
title: Hydrogen
potential: -1/x
l: l
domain: [0, inf]
parameters: {l: 0}
states: 10
exact: -1/(2*(n + l + 1)^2)
