/** The inline functions in the headers of Debian's libspandsp-dev, as they are installed, against gcc. */
import { existsSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { compile } from '../../driver/compile.js';
import { loadCore } from '../../frontend/targets.js';
import { interpret } from '../../sim/interpreter.js';
import { simulate } from '../../sim/simulator.js';
import { expectReferenceBits, QUICK } from '../compile/harness.js';
import { besideGcc, kernelOf, operatorsOf } from './harness.js';

const HEADERS = [
  'stdint',
  'stdlib',
  'math',
  ...['telephony', 'fast_convert', 'bit_operations', 'g711', 'biquad', 'dc_restore', 'saturated'].map(
    (name) => `spandsp/${name}`,
  ),
];

const call = (result: string, name: string, ...types: string[]) =>
  [
    name,
    `${result} step(${types.map((type, at) => `${type} x${at}`).join()}) { return ${name}(${types.map((_, at) => `x${at}`).join()}); }`,
  ] as const;

const programs = new Map([
  ...['ulaw', 'alaw'].flatMap((law) => [
    call('uint8_t', `linear_to_${law}`, 'int16_t'),
    call('int16_t', `${law}_to_linear`, 'uint8_t'),
  ]),
  ...['saturate', 'saturate16', 'saturate15'].map((name) => call('int16_t', name, 'int32_t')),
  call('uint16_t', 'saturateu16', 'int32_t'),
  call('uint8_t', 'saturateu8', 'int32_t'),
  ...['add16', 'sub16', 'mul16'].map((op) => call('int16_t', `saturated_${op}`, 'int16_t', 'int16_t')),
  ...['add32', 'sub32'].map((op) => call('int32_t', `saturated_${op}`, 'int32_t', 'int32_t')),
  call('int32_t', 'saturated_mul16_32', 'int16_t', 'int16_t'),
  call('int16_t', 'saturated_abs16', 'int16_t'),
  ...['top_bit', 'bottom_bit', 'parity32'].map((name) => call('int', name, 'uint32_t')),
  call('uint8_t', 'bit_reverse8', 'uint8_t'),
  [
    'biquad2',
    `static biquad2_state_t s@; void setup(void) { biquad2_init(&s@, 9000, 30000, -14000, 20000, 7000); }
     int16_t step(int16_t x) { return biquad2(&s@, x); }`,
  ],
  [
    'dc_restore',
    `static dc_restore_state_t s@; void setup(void) { dc_restore_init(&s@); }
     void step(int16_t x, int16_t y[2]) { y[0] = dc_restore(&s@, x); y[1] = dc_restore_estimate(&s@); }`,
  ],
]);

// scripts/install-tools.sh installs the package wherever there is apt.
describe.skipIf(!existsSync('/usr/include/spandsp/g711.h') && !existsSync('/etc/debian_version'))('spandsp', () => {
  let results: Map<string, ReturnType<typeof besideGcc>[number]>;
  beforeAll(() => {
    const prelude = HEADERS.map((name) => `#include <${name}.h>`).join('\n');
    const all = besideGcc(prelude, [...programs.values()], 2000);
    results = new Map([...programs.keys()].map((name, at) => [name, all[at]]));
  });

  it.each([...programs.keys()])('%s equals gcc', (name) => results.get(name)!.expectSame());

  it.each(['linear_to_ulaw', 'alaw_to_linear', 'biquad2', 'dc_restore', 'saturated_add32'])(
    '%s runs on voice',
    (name) => expectReferenceBits(compile(results.get(name)!.kernel, loadCore('voice'), QUICK), simulate, 1),
  );

  it("takes a header's own function as the entry", () => {
    const kernel = kernelOf(HEADERS.map((name) => `#include <${name}.h>`).join('\n'), { entry: 'linear_to_ulaw' });
    expect(interpret(kernel, [[0n], [-32768n]])).toEqual([[0xffn], [0n]]);
  });

  it('has its saturation and its search for the top bit recognised', () => {
    const operators = (name: string) => operatorsOf(results.get(name)!.kernel);
    expect(['saturate', 'saturateu8', 'saturated_add16', 'saturated_mul16', 'top_bit'].map(operators)).toEqual([
      'sat',
      'sat',
      'add sat',
      'mul sat shr',
      'clz sub',
    ]);
  });
});
