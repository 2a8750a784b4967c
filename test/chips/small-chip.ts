/** A small core with a view, a further result, a chain, a condition, a rotating memory and a table. */
export const wiredChip = `format: 1
name: chip
word: 8
sequencer: { words: 32, loops: 2, distinctEnds: true }
immediates: { k: i8 }
inputs: { rx: {} }
outputs: { tx: { from: r } }
registers:
  r: { size: 4, from: [alu, rx, ram] }
  z: { size: 1, type: u1, from: alu.zero }
  acc:
    size: 1
    type: i16
    from: mul
    views:
      hi: { bits: '15:8', from: r }
memories:
  ram: { depth: 16, rotates: down, address: k, data: r }
units:
  alu:
    inputs: { a: [r, hi], b: [r, k] }
    results: { zero: u1 }
    ops:
      add: { result: a + b, zero: a + b == 0 }
      neg: -a
  mul: { type: i16, inputs: { x: r, y: ram }, ops: { mul: x * y } }
conditions: { eq: z }
`;

export const tabledChip = `${wiredChip}instructions:
  width: 16
  operands:
    d: { bits: '1:0', codes: { r: 0 } }
    s: { bits: '3:2', codes: { r: 0 } }
    n: { bits: '11:4', immediate: k }
    to: { bits: '11:4' }
    times: { bits: '3:0' }
    sum:
      choices:
        add: { syntax: 'ADD <d>, <s>, <n>', does: '<d> = alu.add(<s>, <n>); z = alu.zero' }
        top: { bits: 0x8000, syntax: 'TOP <d>', does: '<d> = alu.neg(hi)' }
  table:
    NOP: { bits: 0 }
    sum: { bits: 0x1000, syntax: <sum>, does: <sum> }
    NEG: { bits: 0x2000, syntax: 'NEGEQ <d>, <s>', if: eq, does: '<d> = alu.neg(<s>)' }
    MUL: { bits: 0x3000, syntax: 'MUL <s>, <n>', does: 'ram(<n>); acc = mul.mul(<s>, ram)' }
    IN: { bits: 0x4000, syntax: 'IN <d>', does: '<d> = rx' }
    OUT: { bits: 0x5000, syntax: 'OUT <s>', does: 'tx = <s>' }
    JMP: { bits: 0x6000, syntax: 'JMP <to>', does: '.jump <to>' }
    TWO: { bits: 0x7000, syntax: 'TWO <d>, <s>', does: '<d> = rx; <s> = alu.neg(hi)' }
    CNT: { bits: 0xa000, syntax: 'CNT <times>', does: '.count <times>' }
    DO: { bits: 0xb000, syntax: 'DO <to>', does: '.loop <to>' }
    EVER: { bits: 0xc000, syntax: 'EVER <to>', does: '.forever <to>' }
`;
