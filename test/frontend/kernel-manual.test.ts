import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { kernelOf } from './kernel-harness.js';

test('the examples in the manual are whole kernels', () => {
  const manual = ['language', 'samples'].map((page) => readFileSync(`docs/${page}.md`, 'utf8')).join('\n');
  const names = [...manual.matchAll(/```sfg\n([^]*?)```/g)].map(([, text]) => kernelOf(text).name);
  expect(names).toEqual(['smooth', 'tone', 'gate', 'chorus', 'attenuate']);
});
