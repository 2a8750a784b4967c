# yaml-language-server: $schema=core.schema.json
# The Spin FV-1, with its own 32-bit words. docs/targets.md says where this model differs from the chip.
format: 1
name: fv1
word: 24
sequencer: { words: 128, fixed: true }

immediates:
  c: i16 # a coefficient, S1.14
  d: i11 # an offset, S.10
  mask: i24
  address: u15

inputs:
  adcl: {}
  adcr: {}
outputs:
  dacl: { from: acc }
  dacr: { from: acc }

registers:
  acc: { size: 1, from: alu }
  reg: { size: 32, from: acc }
  last: { size: 1, from: delay } # the word that was last read from the delay memory

memories:
  delay: { depth: 32768, rotates: down, address: address, data: acc }

units:
  alu:
    inputs: { a: acc, r: [reg, adcl, adcr, delay, last], c: c, d: d, x: mask }
    ops:
      mac: sat(a + (r * c >> 14), i24)
      scale: sat((a * c >> 14) + (d << 13), i24)
      allpass: sat((a * c >> 14) + r, i24)
      filter: sat(((a - r) * c >> 14) + r, i24)
      peak: sat(max(abs(r * c >> 14), abs(a)), i24)
      mul: sat(a * r >> 23, i24)
      and: a & x
      or: a | x
      xor: a ^ x

instructions:
  width: 32
  operands:
    r: { bits: '10:5', codes: { reg: 0x20, adcl: 0x14, adcr: 0x15 } }
    w: { bits: '10:5', codes: { reg: 0x20, dacl: 0x16, dacr: 0x17 } }
    c: { bits: '31:16', immediate: c }
    k: { bits: '31:21', immediate: c, shift: 5 } # S1.9
    d: { bits: '15:5', immediate: d }
    a: { bits: '19:5', immediate: address }
    mask: { bits: '31:8', immediate: mask }
  table:
    RDA: { bits: 0, syntax: 'RDA <a>, <k>', does: 'last = delay(<a>); acc = alu.mac(acc, delay, <k>)' }
    WRA: { bits: 2, syntax: 'WRA <a>, <k>', does: 'delay(<a>) = acc; acc = alu.scale(acc, <k>, d#0)' }
    WRAP: { bits: 3, syntax: 'WRAP <a>, <k>', does: 'delay(<a>) = acc; acc = alu.allpass(acc, last, <k>)' }
    RDAX: { bits: 4, syntax: 'RDAX <r>, <c>', does: 'acc = alu.mac(acc, <r>, <c>)' }
    RDFX: { bits: 5, syntax: 'RDFX <r>, <c>', does: 'acc = alu.filter(acc, <r>, <c>)' }
    WRAX: { bits: 6, syntax: 'WRAX <w>, <c>', does: '<w> = acc; acc = alu.scale(acc, <c>, d#0)' }
    MAXX: { bits: 9, syntax: 'MAXX <r>, <c>', does: 'acc = alu.peak(acc, <r>, <c>)' }
    MULX: { bits: 10, syntax: 'MULX <r>', does: 'acc = alu.mul(acc, <r>)' }
    SOF: { bits: 13, syntax: 'SOF <c>, <d>', does: 'acc = alu.scale(acc, <c>, <d>)' }
    AND: { bits: 14, syntax: 'AND <mask>', does: 'acc = alu.and(acc, <mask>)' }
    OR: { bits: 15, syntax: 'OR <mask>', does: 'acc = alu.or(acc, <mask>)' }
    XOR: { bits: 16, syntax: 'XOR <mask>', does: 'acc = alu.xor(acc, <mask>)' }
    NOP: { bits: 0x11 }
