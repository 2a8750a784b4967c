/** The FV-1, from its table of opcodes alone. It shares nothing with the compiler, the simulator or fv1.yaml. */
const DELAY_WORDS = 32768;
const [ADCL, DACL] = [0x14, 0x16];
export const OPCODES = {
  RDA: 0,
  WRA: 2,
  WRAP: 3,
  RDAX: 4,
  RDFX: 5,
  WRAX: 6,
  MAXX: 9,
  MULX: 10,
  SOF: 13,
  AND: 14,
  OR: 15,
  XOR: 16,
};
export const NOP = 0x11;

const abs = (value: bigint): bigint => (value < 0n ? -value : value);
const max = (a: bigint, b: bigint): bigint => (a > b ? a : b);
const saturated = (value: bigint): bigint => max(-0x800000n, -max(-0x7fffffn, -value));

function decoded(word: number) {
  const bits = (high: number, low: number): bigint => BigInt.asUintN(high - low + 1, BigInt(word) >> BigInt(low));
  const signed = (high: number, low: number): bigint => BigInt.asIntN(high - low + 1, bits(high, low));
  const [opcode, address, register] = [bits(4, 0), bits(19, 5), bits(10, 5)].map(Number);
  return { opcode, address, register, k: signed(31, 21), c: signed(31, 16), d: signed(15, 5), mask: signed(31, 8) };
}

/** One pass for each row of inputs. Gives both outputs of each. */
export function runFv1(words: readonly number[], rows: readonly (readonly bigint[])[]): bigint[][] {
  const program = words.filter((word) => word !== NOP).map(decoded);
  const [delay, registers] = [DELAY_WORDS, 64].map((size) => new Array<bigint>(size).fill(0n));
  let [acc, last, base] = [0n, 0n, 0];
  const step = ({ opcode, address, register, k, c, d, mask }: ReturnType<typeof decoded>): bigint => {
    const [at, r] = [(base + address) % DELAY_WORDS, registers[register]];
    switch (opcode) {
      case OPCODES.RDA:
        last = delay[at];
        return acc + ((last * k) >> 9n);
      case OPCODES.WRA:
        delay[at] = acc;
        return (acc * k) >> 9n;
      case OPCODES.WRAP:
        delay[at] = acc;
        return ((acc * k) >> 9n) + last;
      case OPCODES.RDAX:
        return acc + ((r * c) >> 14n);
      case OPCODES.RDFX:
        return (((acc - r) * c) >> 14n) + r;
      case OPCODES.WRAX:
        registers[register] = acc;
        return (acc * c) >> 14n;
      case OPCODES.MAXX:
        return max(abs((r * c) >> 14n), abs(acc));
      case OPCODES.MULX:
        return (acc * r) >> 23n;
      case OPCODES.SOF:
        return ((acc * c) >> 14n) + (d << 13n);
      case OPCODES.AND:
        return acc & mask;
      case OPCODES.OR:
        return acc | mask;
      case OPCODES.XOR:
        return acc ^ mask;
      default:
        throw new Error(`there is no opcode ${opcode}`);
    }
  };
  return rows.map((row) => {
    row.forEach((sample, port) => (registers[ADCL + port] = sample));
    for (const instruction of program) acc = saturated(step(instruction));
    base = (base + DELAY_WORDS - 1) % DELAY_WORDS;
    return registers.slice(DACL, DACL + 2);
  });
}
