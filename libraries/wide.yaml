# Library 3 of Timmer's thesis (Table 3.3), from Ishikawa and De Micheli: a wide range of speeds.
format: 1
modules:
  mpy1: { area: 256, latency: 1, ops: [mul] }
  mpy2: { area: 32, latency: 16, ops: [mul] }
  mpy3: { area: 2, latency: 256, ops: [mul] }
  add1: { area: 16, latency: 1, ops: [add, sub] }
  add2: { area: 5, latency: 4, ops: [add, sub] }
  add3: { area: 2, latency: 16, ops: [add, sub] }
