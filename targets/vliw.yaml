# A 32-bit VLIW of two equal clusters. Each has a register file, two ALUs, a 16 x 16 multiplier and a bank of memory;
# one word a cycle can cross to the other side.
format: 1
name: vliw
word: 32
sequencer: { words: 4096, loops: 2 }

immediates:
  ka: i16
  kb: i16
  ja: i16
  jb: i16
  oa: u12
  ob: u12

inputs:
  rx: {}
outputs:
  tx: { from: [a, b] }

registers:
  a: { size: 32, writes: 4, from: [la, sa, ma, da, ka, rx, to_a] }
  b: { size: 32, writes: 4, from: [lb, sb, mb, db, kb, rx, to_b] }

buses:
  to_a: { from: b }
  to_b: { from: a }

memories:
  da: { depth: 4096, address: [a, oa], data: a, latency: 2 }
  db: { depth: 4096, address: [b, ob], data: b, latency: 2 }

units:
  la:
    inputs: { p: a, q: [a, ka], t: a }
    ops: &logic
      add: p + q
      sub: p - q
      rsub: q - p
      adds: sat(p + q, i16)
      subs: sat(p - q, i16)
      abs: abs(p)
      min: min(p, q)
      max: max(p, q)
      less: p < q
      same: p == q
      zeros: clz(p, 32)
      select: 't != 0 ? p : q'
  lb:
    inputs: { p: b, q: [b, kb], t: b }
    ops: *logic
  sa:
    inputs: { p: a, q: [a, ja] }
    ops: &shifts
      add: p + q
      sub: p - q
      and: p & q
      or: p | q
      xor: p ^ q
      shl: p << (q & 31)
      shr: p >> (q & 31)
      clip: sat(p >> (q & 31), i16)
  sb:
    inputs: { p: b, q: [b, jb] }
    ops: *shifts
  ma:
    latency: 2
    inputs: { p: a, q: [a, ka] }
    ops: &products
      mul: wrap(p, i16) * wrap(q, i16)
  mb:
    latency: 2
    inputs: { p: b, q: [b, kb] }
    ops: *products
