# A thick beam with pinned ends: the deflection w and the rotation phi couple through first derivatives.
title: Timoshenko beam
equation:
  - -G*(w' - phi)' = E*w
  - -phi'' - G*(w' - phi) = E*r*phi
unknown: [w, phi]
eigenvalue: E
domain: [0, 1]
boundary: ["w(0) = 0", "phi'(0) = 0", "w(1) = 0", "phi'(1) = 0"]
parameters: {G: 120, r: 1/400}
states: 8
