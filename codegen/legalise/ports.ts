/** Which port of the core each port of the kernel uses. */
import type { Core, InputPort, OutputPort } from '../../model/core.js';
import { noPort, portTooNarrow, wordsInOnePass } from '../../model/diagnostics/compiling.js';
import { missedGoal, type Diagnostic } from '../../model/diagnostics/diagnostic.js';
import { typeName } from '../../model/integers.js';
import type { Kernel, PortWord } from '../../model/kernel.js';

/** A core port for each of the kernel's port words. */
export interface PortBinding {
  readonly inputs: readonly InputPort[];
  readonly outputs: readonly OutputPort[];
}

export function bindPorts(kernel: Kernel, core: Core): PortBinding {
  const faults = new Map<string, Diagnostic>();
  const bind = <Port extends InputPort | OutputPort>(
    words: readonly PortWord[],
    ports: readonly Port[],
    direction: string,
  ): Port[] => {
    const names = new Set(words.map(({ port }) => port));
    const [unnamed, free] = [
      [...names].filter((name) => !ports.some((port) => port.name === name)),
      ports.filter(({ name }) => !names.has(name)),
    ];
    return words.map(({ port: name, type, span }) => {
      // In a fixed pass a port carries one word, so the kernel's ports take the core's in turn.
      const turn = core.sequencer.fixed && free[unnamed.indexOf(name)];
      const port = ports.find((candidate) => candidate.name === name) ?? (turn || ports.at(0));
      if (!port) faults.set(name, noPort(span, core.name, direction, name));
      else if (type.bits > port.type.bits)
        faults.set(name, portTooNarrow(span, name, typeName(type), type.bits, port.name, port.type.bits));
      return port!;
    });
  };
  const binding = {
    inputs: bind(kernel.inputs, core.inputs, 'input'),
    outputs: bind(kernel.outputs, core.outputs, 'output'),
  };
  if (faults.size > 0) throw missedGoal(...faults.values());
  return binding;
}

/** Refuses a kernel that has more than one word an iteration for some port. */
export function requireSingleWords(kernel: Kernel, core: Core): void {
  const [{ inputs, outputs }, words] = [bindPorts(kernel, core), [...kernel.inputs, ...kernel.outputs]];
  const ports = [...inputs, ...outputs];
  const again = ports.findIndex((port, at) => ports.indexOf(port) < at);
  if (again < 0) return;
  const count = ports.filter((port) => port === ports[again]).length;
  throw missedGoal(wordsInOnePass(words[again].span, core.name, ports[again].name, count));
}
