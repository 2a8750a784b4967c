import { describe, expect, it } from 'vitest';
import { errorsOf, textAt } from '../frontend/kernel-harness.js';
import { coreFromText } from '../support/random-core.js';
import { assembled, benchText } from './harness.js';

/** `|` stands for a new line. */
const mistakesIn = (text: string) => errorsOf(() => assembled(text.replaceAll('|', '\n')));

describe('a mistake has a code, a place and a hint', () => {
  it.each([
    [': r[0] = = x', 'MF601', '=', '3: r[0]'],
    [': y = r[0', 'MF601', '', '3: r[0]'],
    [': y = r[0] ; send it', 'MF601', 'it', '//'],
    ['# note', 'MF601', '#', '//'],
    [': r[0]@bus = k#0.5', 'MF602', '0.5', 'stored integer'],
    [`.image ram|${'1 '.repeat(5000)}`, 'MF603', '1', 'split'],
    [': .jmup 0', 'MF604', '.jmup 0', '`jump`'],
    [': .constructor', 'MF604', '.constructor', '.nop'],
    [': .loop 3', 'MF605', '.loop 3', 'COUNT'],
    ['.format 2|:', 'MF605', '.format 2', '.format 1'],
    ['.target audio|:', 'MF606', 'audio', '--target'],
    ['y = r[0]', 'MF607', 'y = r[0]', 'start a word'],
    [':|.image ram|y = r[0]', 'MF607', 'y = r[0]', '.program'],
    [': 1 2', 'MF608', '1', '.image'],
    ['// nothing', 'MF609', undefined, 'one'],
    ['3:|2:', 'MF610', '2', 'rise'],
    [':|.image ram|0: 1 2|1: 3', 'MF610', '1', 'rise'],
    ['31:|:', 'MF611', ':', 'sequencer.words'],
    ['99999999999999999999999:', 'MF611', '99999999999999999999999', 'sequencer.words'],
    [':|.image rom|1 2 3 4 5', 'MF611', '5', 'depth'],
    ['a: .nop|a: .nop', 'MF612', 'a', 'rename'],
    ['again: .jump agian', 'MF613', 'agian', '`again`'],
    [': aly.add(r[0], r[1])', 'MF613', 'aly', '`alu`'],
    [': alu.multiply(r[0], r[1])', 'MF613', 'multiply', '`add` and `neg`'],
    [': r[0]@bs = x', 'MF613', 'bs', '`bus`'],
    [':|.image r|1 2', 'MF613', 'r', '`ram`'],
    [': y = r', 'MF620', 'r', 'r[N]'],
    [': r[0] = bus', 'MF620', 'bus', '@bus'],
    [': x = r[0]', 'MF620', 'x', '... = x'],
    [': r[0]', 'MF621', 'r[0]', 'destination'],
    [': alu.neg(r[0], r[1])', 'MF622', 'alu.neg(r[0], r[1])', 'alu.neg(a)'],
    [': y = r[4]', 'MF623', '4', '4 registers'],
    [': ram.2(k#0)', 'MF623', '2', '2 ports'],
    [': .jump -1', 'MF623', '-1', '32 words'],
    [': r[1] = alu.neg(r[0])', 'MF624', 'r[1]', 'r[1]@bus'],
    [': alu.neg(s[0])', 'MF624', 's[0]', 'takes `r`'],
    [': s[0]@bus = r[0]', 'MF624', 'r[0]', '`x`, `alu` or `k`'],
    [': rom(k#0) = r[0]', 'MF624', 'r[0]', 'nothing'],
    [': ram(k#128)', 'MF625', '128', 'those bits are -128'],
    [': ram(k#-129)', 'MF625', '-129', '-128 to 127'],
    [':|.image ram|32768', 'MF625', '32768', '32767'],
    [':|.image ram|0x10000', 'MF625', '0x10000', '32767'],
    [': r[0] = slow.square(r[0])', 'MF626', 'slow.square(r[0])', '2 words later'],
    [': alu.neg(r[0]); alu.neg(r[1])', 'MF630', 'alu.neg(r[1])', 'another word'],
    [': r[0]@bus = x; s[0]@bus = k#1', 'MF630', 's[0]@bus', 'another word'],
    [': ram(k#1); rom(k#2)', 'MF630', 'k#2', 'another word'],
    [': ram(k#1); ram(k#1) = r[0]', 'MF630', 'ram(k#1)', 'another word'],
    [': x; x', 'MF630', 'x', 'another word'],
    [': y = r[0]; y = r[1]', 'MF630', 'y', 'another word'],
    [': r[0] = ram(k#0); r[0]@bus = x', 'MF630', 'r[0]', 'another word'],
    [': .loop 2, 1; .jump 0|:', 'MF630', '.jump 0', 'another word'],
    [': alu.add(r[0], r[1]); y = r[2]', 'MF631', 'r[2]', 'another word'],
    [': r[0], r[1], r[2] = long#1', 'MF632', 'r[2]', 'another word'],
    [': r[0] = long#1; alu.neg(r[0])', 'MF633', 'alu.neg(r[0])', 'another word'],
    [': r.1[0] = long#1', 'MF634', 'r.1[0]', 'from 0 up'],
    [': divider.half(s[0])|2: divider.half(s[1])', 'MF640', 'divider.half(s[1])', '.unchecked'],
    [': divider.half(s[0])|: .jump 0', 'MF640', 'divider.half(s[0])', '.unchecked'],
    [': .loop 2, 1|: divider.half(s[0])', 'MF640', 'divider.half(s[0])', '.unchecked'],
    [': r[0] = slow', 'MF641', 'slow', '2 words after'],
    [': slow.square(r[0])|3: r[0] = slow', 'MF641', 'slow', '2 words after'],
    [': ram(k#0); r[0] = ram.1', 'MF641', 'ram.1', 'in the word'],
    [': slow.square(r[0])|2: r[0] = slow|: .jump 2', 'MF641', 'slow', '2 words after'],
    [': slow.square(r[0])|: .loop 2, 3|: r[0] = slow|:', 'MF641', 'slow', '2 words after'],
    [': .loop 2, 3|: .loop 2, 3|: .loop 7, 3|:', 'MF642', '.loop 7, 3', 'sequencer.loops'],
    [': .loop 2, 0|:', 'MF643', '.loop 2, 0', 'from 1 to 1'],
    [': .loop 2, 2|: .loop 2, 3|3:', 'MF643', '.loop 2, 3', 'from 2 to 2'],
    [': .jump 1', 'MF644', '.jump 1', 'its words'],
    [': .loop 2, 2|: .jump 3|3:', 'MF644', '.jump 3', 'last word'],
    [': .loop 2, 2|2:|: .jump 1', 'MF644', '.jump 1', 'entered'],
    [': .loop 0, 1|:', 'MF645', '0', '65536'],
    [': .loop 65537, 1|:', 'MF645', '65537', '65536'],
  ])('%# %j', (text, code, place, hint) => {
    expect(mistakesIn(text).map((one) => [one.code, textAt(one), one.hint])).toEqual([
      [code, place, expect.stringContaining(hint)],
    ]);
  });
});

describe('sound timing is accepted', () => {
  it.each([
    ['across a jump', ': slow.square(r[0]); .jump 5|5:|: r[0] = slow'],
    ['round a loop', ': slow.square(r[0])|: .loop 900, 3|: r[0] = slow; slow.square(r[0])|:|: r[1] = slow'],
    ['in a loop that ends before it runs dry', ': slow.square(r[0])|: slow.square(r[1]); .loop 2, 2|: r[0] = slow'],
    ['in a loop of one pass', ': .loop 1, 1|: divider.half(s[0])'],
    ['at the interval', ': divider.half(s[0])|2: .jump 0'],
    ['in a word that is never reached', ': .jump 0|: r[0] = slow'],
    ['when it is waived', ': r[0] = slow; .unchecked'],
  ])('%s', (_, text) => {
    expect(mistakesIn(text)).toEqual([]);
  });

  it('in the deepest nest of the longest loops, and refused after it', () => {
    const core = coreFromText(benchText.replace('loops: 2', 'loops: 16'));
    const nest = `${': .loop 65536, 17\n'.repeat(16)}: slow.square(r[0])\n:\n: r[0] = slow\n`;
    expect(assembled(nest, core).program).toHaveLength(19);
    expect(errorsOf(() => assembled(`${nest}: r[0] = slow`, core))).toMatchObject([{ code: 'MF641' }]);
  });
});

describe('one run', () => {
  const codesIn = (text: string): string[] => mistakesIn(text).map(({ code }) => code);

  it('shows several mistakes, in the order of the file', () => {
    expect(codesIn(': r[0] = slow|: y = r[9]; ram(k#999)|:|.image rom|99999')).toEqual([
      'MF641',
      'MF623',
      'MF625',
      'MF625',
    ]);
    expect(codesIn(': y =|:|: ?')).toEqual(['MF601', 'MF601']);
    expect(codesIn('?|'.repeat(1000))).toHaveLength(20);
  });

  it('does not blame a result for a mistake in its issue, or in a jump', () => {
    expect(codesIn(': slow.sqare(r[0])|2: r[0] = slow')).toEqual(['MF613']);
    expect(codesIn(': slow.square(r[0])|: .jump nowhere|:|end: r[0] = slow')).toEqual(['MF613']);
  });
});
