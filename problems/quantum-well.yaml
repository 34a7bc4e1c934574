# A GaAs layer between AlGaAs barriers. Both the potential and the effective mass jump.
title: GaAs quantum well
potential: if(abs(x) < width/2, 0, 230)
mass: if(abs(x) < width/2, 0.067, 0.092)
domain: [-inf, inf]
units: {energy: meV, length: nm}
parameters: {width: 20}
states: bound
