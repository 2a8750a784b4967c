# About the least that is still a processor: one bus, one register at each side of the ALU, and one memory.
format: 1
name: minimal
word: 32
sequencer: { words: 8192, loops: 1 }

immediates:
  k: i12

inputs:
  rx: {}
outputs:
  tx: { from: a }

registers:
  a: { size: 1, from: bus }
  b: { size: 1, from: bus }
  pointer: { size: 1, type: u10, from: bus }

buses:
  bus: { from: [alu, ram, rx, k, a, b, pointer] }

memories:
  ram: { depth: 1024, address: [pointer, b, k], data: a }

units:
  alu:
    inputs: { p: a, q: [b, k] }
    ops:
      add: p + q
      sub: p - q
      mul: p * q
      and: p & q
      shr: p >> (q & 31)
