# yaml-language-server: $schema=core.schema.json
# A soft core round one FPGA DSP slice: a 25 by 18 multiplier and a 48-bit adder, in three stages. The adder reads the
# accumulator in the last of them, so one product can follow another in every cycle. Both memories are synchronous.
format: 1
name: dsp48
word: 25
sequencer: { words: 512, loops: 2 }

immediates:
  offset: i10
  at: u10
  step: i4
  shift: u5

inputs:
  rx: {}
outputs:
  tx: { from: r }

registers:
  a: { size: 2, from: [xram, result] }
  b: { size: 2, type: i18, from: [cram, result] }
  p: { size: 1, type: i48, from: slice }
  r: { size: 4, from: result }
  xp: { size: 4, type: u10, from: xagu }
  cp: { size: 2, type: u10, from: cagu }

buses:
  result: { from: [rx, clip, alu, xram, cram, r] }

memories:
  xram: { depth: 1024, latency: 2, address: [xp, at], data: r }
  cram: { depth: 1024, type: i18, latency: 2, address: [cp, at], data: r }

units:
  slice:
    type: i48
    latency: 3
    inputs: { a: a, b: b, p: { from: p, cycle: 2 } }
    ops:
      mul: a * b
      mac: p + a * b
      msu: p - a * b
      mac17: (p >> 17) + a * b
      add17: p + (a << 17)
      load17: a << 17
  clip:
    latency: 2
    inputs: { p: p, n: shift }
    ops:
      take: p >> n
      sat25: sat(p >> n, i25)
      sat18: sat(p >> n, i18)
      sat16: sat(p >> n, i16)
  alu:
    inputs: { x: r, y: [r, offset] }
    ops:
      add: x + y
      sub: x - y
      and: x & y
      or: x | y
      xor: x ^ y
      less: x < y
      pass: y
  xagu:
    type: u10
    inputs: { p: xp, k: [offset, r] }
    ops: { add: p + k, set: k }
  cagu:
    type: u10
    inputs: { p: cp, k: step, x: [at, r] }
    ops: { add: p + k, set: x }
