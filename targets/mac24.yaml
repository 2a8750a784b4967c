# A 24-bit core in the manner of the DSP56000: a fractional multiplier with 56-bit accumulators, and two data memories,
# each with its own bus and address unit. docs/targets.md lists the differences from the real one.
format: 1
name: mac24
word: 24
sequencer: { words: 2048, loops: 2 }

immediates:
  nx: i8
  ny: i8
  ax: u12
  ay: u12

inputs:
  rx: {}
outputs:
  tx: { from: latch }

registers:
  x: { size: 2, from: [xbus, ybus], writes: 2 }
  y: { size: 2, from: [xbus, ybus], writes: 2 }
  acc: { size: 2, type: i56, from: alu }
  # Where a word waits for its store or its turn on the port.
  latch: { size: 2, from: [xbus, ybus] }
  px: { size: 4, type: u12, from: [agx, ax, xbus] }
  py: { size: 4, type: u12, from: [agy, ay, ybus] }
  mx: { size: 1, type: u12, from: ax }
  my: { size: 1, type: u12, from: ay }

buses:
  xbus: { from: [xmem, limit, rx, x, y] }
  ybus: { from: [ymem, limit, x, y] }

memories:
  xmem: { depth: 4096, address: [px, ax], data: [latch, x, y] }
  ymem: { depth: 4096, address: [py, ay], data: [latch, x, y] }

units:
  agx:
    type: u12
    inputs: { p: px, n: nx, m: mx }
    ops: &addressing
      step: p + n
      circle: 'p + n >= m ? p + n - m : p + n < 0 ? p + n + m : p + n'
  agy:
    type: u12
    inputs: { p: py, n: ny, m: my }
    ops: *addressing
  alu:
    type: i56
    inputs: { a: [x, y], b: [x, y], s: acc, t: acc }
    ops:
      mpy: (a * b) << 1
      mac: s + ((a * b) << 1)
      msu: s - ((a * b) << 1)
      macr: s + ((a * b) << 1) + 0x800000
      tfr: a << 24
      add: s + (a << 24)
      sub: s - (a << 24)
      addacc: s + t
      subacc: s - t
      neg: -s
      abs: abs(s)
      asl: s << 1
      asr: s >> 1
      max: max(s, t)
      min: min(s, t)
      and: (a & b) << 24
      or: (a | b) << 24
      eor: (a ^ b) << 24
  limit:
    inputs: { s: acc }
    ops:
      high: sat(s >> 24, i24)
      up: sat(s >> 23, i24)
      down: sat(s >> 25, i24)
      middle: s >> 24
      low: s
