/** The subcommands of `explore` that answer with real cores. */
import { InvalidArgumentError, type Command } from 'commander';
import type { Exploration } from '../model/sizing.js';
import { listExamples } from './examples.js';
import { count, natural, plotPath } from './flags.js';
import { withSharedCFlags } from './kernel-flags.js';

function identifier(text: string): string {
  if (!/^[A-Za-z_]\w{0,63}$/.test(text)) throw new InvalidArgumentError('Expected letters, digits and underscores.');
  return text;
}

export function declareCores(explore: Command): void {
  const ask = (question: Exploration['question'], description: string, example: string): Command => {
    const command = explore.command(`${question} <KERNEL[:BUDGET]...>`).description(description);
    if (question !== 'design') command.requiredOption('-t, --target <CORE>', 'the core to start from');
    return withSharedCFlags(command)
      .option('--budget <N>', 'the cycles allowed to each kernel that has no budget of its own', count)
      .option('-o, --out <DIR>', 'write each core there, as YAML')
      .option('--plot <FILE>', 'draw area against cycles, as SVG', plotPath)
      .option('--area-model <FILE>', 'YAML that overrides the area model')
      .option('--candidates <N>', 'the cores that one search may try (default: 32)', count)
      .option('--effort <N>', 'of each compile that an answer rests on (default: 1000000)', natural)
      .option('-j, --jobs <N>', 'compiles that may run at once (default: one for each core)', count)
      .option('--json', 'print the result as JSON')
      .addHelpText('after', listExamples([`explore ${question} ${example}`]))
      .action(async (kernels, flags) =>
        (await import('./commands/explore-cores.js')).exploreCoresCommand(question, kernels, flags),
      );
  };
  ask('design', 'design cores for kernels and budgets, from the cheapest to the fastest', 'filter.sfg:12 --out cores')
    .option('--name <NAME>', 'of the cores (default: core)', identifier)
    .option('--most <N>', 'cores on the front (default: 3)', count);
  ask(
    'trim',
    'remove the wires, ops and registers that the kernels can do without',
    'filter.sfg --target voice --out cores',
  );
  ask(
    'wire',
    'add the wires that a kernel needs to run, or to meet its budget',
    'filter.sfg:10 --target core.yaml --out cores',
  );
  ask(
    'advise',
    'rank additions to a core by the cycles that they save for their area',
    'filter.sfg --target core.yaml',
  ).option('--most <N>', 'pieces of advice (default: 5)', count);
  ask(
    'cover',
    'show which optional kernels each addition to a core buys',
    'a.sfg:20 b.sfg:8 --require filter.sfg:12 --target core.yaml',
  ).option(
    '--require <KERNEL[:BUDGET]>',
    'a kernel that every step must run; may be repeated',
    (one: string, all: string[] = []) => [...all, one],
  );
}
