title: "A well"
equation: -(p*u')' + V*u = E*u
eigenvalue: E
domain: [0, 2*L]
parameters: {L: &half pi/2, c: *half}
functions:
  p: 1 + step(x - c)
  V: {table: v.dat, columns: [1, 2], order: 4, outside: constant}
boundary: ["u'(0) = 0", natural(2*L)]
states: 2..4
observables: {mean: x}
basis: {order: 8, intervals: 10, spacing: linear}
