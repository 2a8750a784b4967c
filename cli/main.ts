/** The command line. Each command is loaded only when it is run, so that `--help` and small jobs start at once. */
import { Command, CommanderError, Option } from 'commander';
import { version } from '../driver/api/version.js';
import { PASSES } from '../model/passes.js';
import { examplesOf, overview } from './examples.js';
import { exitCodes } from './exit-codes.js';
import { declareFront } from './explore-front.js';
import { declareCores } from './explore-cores.js';
import { declareHardware } from './explore-hardware.js';
import { count, natural, pagePath, shard, withCompileFlags, withSearchFlags } from './flags.js';
import { withUnitFlags } from './unit-flags.js';

const program = new Command('microfold')
  .description('Compiles DSP kernels to microcode for a core described in YAML.')
  .version(version())
  .showHelpAfterError('(add --help for usage)')
  .exitOverride()
  .addHelpText('after', overview());

const FORMATS = 'more image formats: ihex, ihex-word, mif, coe, c, eeprom';
const PROGRAM = 'compile nothing, and check this listing, program.bin or program.hex against the kernel';

const command = (usage: string, description: string): Command =>
  program.command(usage).description(description).option('--json', 'print the result as JSON');

withCompileFlags(
  command('compile <KERNEL...>', 'write microcode, memory images, the Verilog core, a listing and a report')
    .requiredOption('-t, --target <CORE>', 'the core to compile for')
    .requiredOption('-o, --out <DIR>', 'the folder to write to')
    .option('--format <F,...>', FORMATS)
    .option('--testbench', 'also write a self-checking Verilog test bench, with its vectors')
    .option('-i, --input <FILE>', "the test bench's samples (default: corner and random ones)")
    .option(
      '--html [FILE]',
      'also write a page that shows the datapath and the schedule (default: DIR/report.html)',
      pagePath,
    )
    .addOption(
      new Option('--dump <PASS>', 'print the code as a pass left it, in place of the summary')
        .choices(PASSES)
        .conflicts('json'),
    ),
).action(async (kernel, flags) => (await import('./commands/compile.js')).compileCommand(kernel, flags));

withCompileFlags(
  command(
    'run <KERNEL...>',
    'run a kernel or a system on samples: in the reference interpreter, or compiled for a core',
  )
    .requiredOption('-i, --input <FILE>', 'samples: text, one iteration a line, or .wav')
    .option('-o, --output <FILE>', 'write the outputs here, as text or .wav')
    .option('-t, --target <CORE>', 'compile for this core, and run the binary')
    .option('--program <FILE>', PROGRAM)
    .addOption(
      new Option('--engine <ENGINE>', 'what runs the binary (default: simulator)').choices(['simulator', 'verilog']),
    )
    .option('--vcd <FILE>', "write the simulator's waveforms here")
    .option('--stall-seed <N>', 'stall the ports at random', natural),
).action(async (kernel, flags) => (await import('./commands/run.js')).runCommand(kernel, flags));

withCompileFlags(
  command('verify <KERNEL...>', 'compare the reference, the binary and the Verilog core on corner and random inputs')
    .option('-t, --target <CORE>', 'the core to compile for; a system, in place of KERNEL, needs none')
    .option('--program <FILE>', PROGRAM)
    .option('-i, --input <FILE>', 'run these samples first')
    .option('--iterations <N>', 'corner and random iterations (default: 256, plus twice the longest delay)', count)
    .option('--seed <N>', 'for the random inputs and stalls (default: 1)', natural),
).action(async (kernel, flags, self) => (await import('./commands/verify.js')).verifyCommand(kernel, flags, self));

command('describe <CORE>', 'check a core, and show its RT templates, conflicts and instruction word')
  .addOption(new Option('--dot', 'print the conflict graph for Graphviz').conflicts('json'))
  .addOption(
    new Option('--encoding', 'print only the instruction word, as YAML for the core; or its table in full').conflicts(
      'dot',
    ),
  )
  .action(async (core, flags) => (await import('./commands/describe.js')).describeCommand(core, flags));

command('verilog <CORE>', 'write the Verilog core alone')
  .requiredOption('-o, --out <DIR>', 'the folder to write to')
  .action(async (core, flags) => (await import('./commands/verilog.js')).verilogCommand(core, flags));

command('asm <LISTING>', 'check a listing, and write its microcode and memory images')
  .requiredOption('-t, --target <CORE>', 'the core that it is written for')
  .requiredOption('-o, --out <DIR>', 'the folder to write to')
  .option('--format <F,...>', FORMATS)
  .action(async (listing, flags) => (await import('./commands/asm.js')).asmCommand(listing, flags));

command('disasm <IMAGE>', 'print the listing of a program.bin, .hex or .eeprom, with the memory images beside it')
  .requiredOption('-t, --target <CORE>', 'the core that it was made for')
  .action(async (image, flags) => (await import('./commands/disasm.js')).disasmCommand(image, flags));

withSearchFlags(
  withUnitFlags(command('schedule <PROBLEM...>', 'run the scheduler alone, on JSON problems or DOT graphs')),
).action(async (paths, flags) => (await import('./commands/schedule.js')).scheduleCommand(paths, flags));

withSearchFlags(
  command('regress [MANIFEST]', 'check cycle counts and outputs against a baseline (default: microfold.yaml)')
    .option('--update', 'record the results as the baseline')
    .option('--strict', 'fail too when the baseline is out of date')
    .option('--shard <I/N>', 'run only the I-th of N parts of the cases', shard)
    .option('--junit <FILE>', 'also write the results as JUnit XML')
    .option('--markdown <FILE>', 'also write the results as Markdown'),
).action(async (path, flags) => (await import('./commands/regress.js')).regressCommand(path, flags));

withSearchFlags(
  command('system <SYSTEM>', 'map tasks and kernels onto several cores, and find the front of cost against period')
    .option('-o, --out <DIR>', "write one point's Verilog, images and listings here")
    .option('--budget <N>', 'take the cheapest point with a period of at most N (default: the fastest)', count)
    .option('--html [FILE]', 'also write a page of the front and its timetables (default: system.html)', pagePath),
  5_000_000,
).action(async (path, flags) => (await import('./commands/system.js')).systemCommand(path, flags));

command('init [FOLDER]', 'write a kernel, a core and a manifest to start from')
  .option('--c', 'write the kernel in C')
  .action(async (folder, flags) => (await import('./commands/init.js')).initCommand(folder, flags));

const explore = program.command('explore').description('size a core: area against cycles, and the cores that give it');
declareFront(explore);
declareCores(explore);
declareHardware(explore);

for (const one of program.commands) one.addHelpText('after', examplesOf(one.name()));

// A reader that has seen enough, such as `head`, is no fault.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

program.parseAsync().catch(async (error: unknown) => {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : exitCodes.input;
  else
    process.exitCode = (await import('./failure.js')).reportFailure(
      error,
      [...program.commands, ...explore.commands].some((one) => one.opts().json),
    );
});
