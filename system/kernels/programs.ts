/** The programs of groups of kernels, each compiled once, with the cycles at which they use their ports. */
import type { Report } from '../../codegen/report/report.js';
import type { Core, InputPort, OutputPort } from '../../model/core.js';
import { MicrofoldError, type Diagnostic } from '../../model/diagnostics/diagnostic.js';
import type { Kernel } from '../../model/kernel.js';
import type { Images } from '../../model/program.js';
import type { System, Terminal } from '../../model/system.js';
import { STEPS_PER_UNIT, type Meter } from '../../scheduler/meter.js';
import { DEFAULT_EFFORT } from '../../scheduler/options.js';
import { Machine } from '../../sim/machine.js';
import { outputDelay, patience } from '../../sim/run.js';
import { mergeKernels, type Group } from './merge.js';

export interface Compiled {
  readonly report: Report;
  readonly images: Images;
  readonly ports: { readonly inputs: readonly InputPort[]; readonly outputs: readonly OutputPort[] };
}

export type Compile = (kernel: Kernel, core: Core, stages: number | undefined) => Compiled;

/** A word of a kernel's port on a port of the core. With no stalls it first moves in `cycle`. */
export interface Access<Port> extends Terminal {
  readonly port: Port;
  readonly cycle: number;
}

export interface Program extends Pick<Compiled, 'report' | 'images'> {
  readonly tasks: readonly number[];
  readonly core: Core;
  /** In the order of their turns. */
  readonly reads: readonly Access<InputPort>[];
  readonly writes: readonly Access<OutputPort>[];
  /** The cycles after reset for which its first instruction waits, however ready its queues are. */
  readonly wait: number;
}

interface Timed extends Compiled, Pick<Program, 'wait'> {
  /** For each input word and then each output word: its cycle in iteration 0, reckoned back from the steady state. */
  readonly cycles: readonly number[];
}

/** The effort that a compilation is charged for each node if it was proved, and so ended early. */
const EFFORT_PER_NODE = 500;

export class Programs {
  private readonly known = new Map<string, Timed | Diagnostic>();
  private readonly numbers = new Map<Core | Kernel, number>();

  constructor(
    private readonly system: System,
    private readonly compile: Compile,
    private readonly meter: Meter,
  ) {}

  /** The program, or why the group does not fit the core. */
  of(group: Group, core: Core, stages?: number): Program | Diagnostic {
    const { kernel, inputs, outputs, inner } = mergeKernels(this.system, group);
    const { tasks } = group;
    const parts = [core, ...tasks.map((task) => this.system.tasks[task].kernel!)].map((part) => this.numberOf(part));
    const key = JSON.stringify([parts, inner, outputs.map(({ task, word }) => [tasks.indexOf(task), word]), stages]);
    this.meter.steps += 40 * kernel.nodes.length;
    if (!this.known.has(key)) this.known.set(key, this.compiled(kernel, core, stages));
    const found = this.known.get(key)!;
    if ('code' in found) return found;
    const { report, images, ports, cycles, wait } = found;
    const params = report.params.map((param) => ({
      ...param,
      name: param.name.replace(/^\d+/, (at) => this.system.tasks[tasks[Number(at)]].name),
    }));
    return {
      tasks,
      core,
      images,
      wait,
      report: { ...report, params },
      reads: inputs.map((terminal, at) => ({ ...terminal, port: ports.inputs[at], cycle: cycles[at] })),
      writes: outputs.map((terminal, at) => ({
        ...terminal,
        port: ports.outputs[at],
        cycle: cycles[inputs.length + at],
      })),
    };
  }

  private numberOf(part: Core | Kernel): number {
    if (!this.numbers.has(part)) this.numbers.set(part, this.numbers.size);
    return this.numbers.get(part)!;
  }

  private compiled(kernel: Kernel, core: Core, stages: number | undefined): Timed | Diagnostic {
    let effort = EFFORT_PER_NODE * kernel.nodes.length;
    try {
      const { report, images, ports } = this.compile(kernel, core, stages);
      if (report.status !== 'optimal') effort += DEFAULT_EFFORT / 4;
      return timed(core, { report, images, ports });
    } catch (error) {
      if (error instanceof MicrofoldError && error.fault !== 'bug') return error.diagnostics[0];
      throw error;
    } finally {
      this.meter.steps += effort * STEPS_PER_UNIT;
    }
  }
}

function timed(core: Core, { report, images, ports }: Compiled): Timed {
  const words = [...ports.inputs, ...ports.outputs].map(({ name }) => name);
  const iteration = report.stages;
  const seen = new Map(words.map((name): [string, number[]] => [name, []]));
  const places = words.map((name, at) => {
    const turns = words.filter((other) => other === name).length;
    return iteration * turns + words.slice(0, at).filter((other) => other === name).length;
  });
  const machine = new Machine(core, images, { receive: () => 0n, send: () => {} });
  const wait = machine.instruction.sends.length > 0 ? outputDelay(0) : 0;
  const limit = (iteration + 2) * patience(core, machine.controls);
  for (let cycle = 0; cycle < limit && words.some((name, at) => seen.get(name)!.length <= places[at]); cycle++) {
    const { receives, sends } = machine.instruction;
    const passStart = cycle - (cycle % core.sequencer.words);
    // In a fixed pass, only the first read of an input takes a word.
    const takes = receives.filter((name) => !core.sequencer.fixed || (seen.get(name)?.at(-1) ?? -1) < passStart);
    for (const name of [...takes, ...sends.map(({ port }) => port)]) seen.get(name)?.push(cycle);
    machine.step();
  }
  const cycles = words.map((name, at) => seen.get(name)![places[at]] - iteration * report.cycles);
  return { report, images, ports, cycles, wait };
}
