# A pipelined multiplier, and ALUs of which two fit in one cycle. After Wilson et al. (1995), Table IV.
format: 1
modules:
  mult: { area: 5, latency: 2, interval: 1, ops: [mul] }
  alu: { area: 1, latency: 1, delay: 0.5, ops: [add, sub, lt] }
