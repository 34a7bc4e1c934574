# Two displaced oscillators with a constant coupling. Each state reports its weight in each channel.
title: Two coupled channels
potential: [["(x + 1)^2/2", "c"], ["c", "(x - 1)^2/2 + 0.3"]]
domain: [-inf, inf]
parameters: {c: 0.2}
states: 8
