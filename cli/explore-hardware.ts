/** The flags of `explore area`, `explore bind` and `explore stages`. */
import { InvalidArgumentError, Option, type Command } from 'commander';
import { coreLimits } from '../frontend/core/limits.js';
import { count, natural, ops } from './flags.js';
import { withSharedCFlags } from './kernel-flags.js';
import { withUnitFlags } from './unit-flags.js';

function latency(text: string): number {
  if (count(text) > coreLimits.latency) throw new InvalidArgumentError(`Expected at most ${coreLimits.latency}.`);
  return count(text);
}

export function declareHardware(explore: Command): void {
  const command = (usage: string, description: string, ...examples: string[]): Command => {
    const lines = examples.map((rest) => `\n  microfold explore ${usage.split(' ')[0]} ${rest}`);
    return explore
      .command(usage)
      .description(description)
      .option('--json', 'print the result as JSON')
      .addHelpText('after', `\nExamples:${lines.join('')}`);
  };

  command('area <CORE>', "estimate a core's area, part by part", 'voice', 'core.yaml --json')
    .option('--area-model <FILE>', 'YAML that overrides coefficients, or the areas of units')
    .action(async (core, flags) => (await import('./commands/explore-area.js')).areaCommand(core, flags));

  withUnitFlags(
    withSharedCFlags(
      command(
        'bind <GRAPH>',
        'schedule a DOT graph or a kernel, and bind it to units and registers for the fewest multiplexer inputs',
        'graph.dot --units mul=1,alu=2',
        'filter.sfg --units mul=2 --pipelined mul --budget 40',
      ),
    ),
  )
    .addOption(
      new Option('-l, --library <LIBRARY>', "use this library's cheapest modules for the budget").conflicts([
        'units',
        'latency',
        'pipelined',
        'map',
      ]),
    )
    .option('--budget <N>', 'the steps of an iteration (default: the fewest that the units allow)', count)
    .option('--registers <N>', 'use no more registers than this', count)
    .addOption(
      new Option('--count <WHOSE>', 'whose multiplexers are to be fewest (default: all)').choices(['all', 'units']),
    )
    .option('--free <OP,...>', 'ops that take no unit and no time', ops)
    .option('--effort <N>', 'limit the search by a count of choices tried (default: 1000000)', natural)
    .action(async (graph, flags) => (await import('./commands/explore-bind.js')).bindCommand(graph, flags));

  command('stages <CORE>', 'show where the pipeline registers of units lie', 'audio', 'voice --unit mac --latency 3')
    .option('--unit <NAME>', 'only this unit')
    .option('--latency <N>', "try this latency in place of each unit's own", latency)
    .action(async (core, flags) => (await import('./commands/explore-stages.js')).stagesCommand(core, flags));
}
