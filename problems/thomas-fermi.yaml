# The screening of a heavy atom: a singular end, and a tail that falls only as 144/x^3.
# The slope u'(0) = -1.588071022611 gives the atom's energy.
title: The Thomas-Fermi atom
equation: u'' = u^(3/2)/sqrt(x)
domain: [0, inf]
boundary: ["u(0) = 1", "u(inf) = 0"]
