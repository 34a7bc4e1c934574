# Euler's buckling loads of a column with pinned ends. The eigenvalue multiplies a derivative.
title: Buckling of a pinned column
equation: u'''' + P*u'' = 0
eigenvalue: P
domain: [0, 1]
boundary: ["u(0) = 0", "u''(0) = 0", "u(1) = 0", "u''(1) = 0"]
states: 5
exact: ((n + 1)*pi)^2
