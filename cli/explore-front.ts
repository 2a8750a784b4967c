/** The flags of `explore front`, which is also what `explore` alone runs. */
import { InvalidArgumentError, type Command } from 'commander';
import { count, natural, ops, plotPath, seconds } from './flags.js';
import { withSharedCFlags } from './kernel-flags.js';

const EXAMPLES = `
Examples:
  microfold explore ewf.dot --library basic --plot front.svg
  microfold explore filter.sfg --library mixed --budget 20
  microfold explore a.dot:17 b.dot:20 --library basic --free imp,exp`;

function area(text: string): number {
  const value = Number(text);
  if (text.trim() === '' || !(value >= 0 && value < Infinity))
    throw new InvalidArgumentError('Expected a number, 0 or more.');
  return value;
}

function caps(text: string, earlier: Readonly<Record<string, number>> = {}): Record<string, number> {
  const pairs = text.split(',').map((pair) => {
    const [, name, most] = /^(.+)=\s*(\d+)$/.exec(pair.trim()) ?? [];
    if (!name) throw new InvalidArgumentError('Expected MODULE=N, such as mult=2,alu=3.');
    return [name.trim(), Number(most)] as const;
  });
  return { ...earlier, ...Object.fromEntries(pairs) };
}

export function declareFront(explore: Command): void {
  withSharedCFlags(explore.command('front <GRAPH...>', { isDefault: true }))
    .description('the least area for each budget of cycles; graphs or kernels take turns, and GRAPH:N fixes a budget')
    .requiredOption(
      '-l, --library <LIBRARY>',
      'the modules to choose from: a YAML file, or the name of a bundled library',
    )
    .option('--json', 'print the result as JSON, with each schedule and binding')
    .option('--budget <N>', 'only the cheapest units for N cycles, with their schedule', count)
    .option('--max-area <A>', 'allow no more area than this', area)
    .option('--max-units <MODULE=N,...>', 'allow no more copies than these', caps)
    .option('--free <OP,...>', 'ops that take no unit and no time', ops)
    .option('--plot <FILE>', 'also draw the front and its bound, as SVG', plotPath)
    .option('--effort <N>', 'limit the whole search by a count of work, the same anywhere (default: 5000000)', natural)
    .option('--time-limit <SECONDS>', 'limit the whole search by the clock instead', seconds)
    .option('-j, --jobs <N>', 'threads that may search at once (default: one for each core)', count)
    .addHelpText('after', EXAMPLES)
    .action(async (graphs, flags) => (await import('./commands/explore-front.js')).frontCommand(graphs, flags));
}
