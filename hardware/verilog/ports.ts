/**
 * AXI-Stream ports. An instruction may touch several ports, whose partners are ready in different cycles. Each port
 * therefore moves its word as soon as it can and remembers that it has, until the whole instruction completes. So
 * `valid` and `ready` come from registers and reset alone, and with willing partners no cycle is lost. The one
 * exception is an instruction that sends what it makes of an input: it first takes the word, and sends a cycle later.
 *
 * Each function returns the condition that its port does not hold the instruction up.
 */
import { idle, type Selector } from '../../codegen/encoding/index.js';
import type { InputPort, OutputPort } from '../../model/core.js';
import { operandsOf } from '../../model/expression.js';
import { typeName } from '../../model/integers.js';
import type { Datapath } from './datapath.js';
import { firstOf, literal, unsigned } from './netlist.js';

/** No two ports can share a signal name, since no one of these endings ends another. */
export const portSignals = (port: string): { data: string; valid: string; ready: string } => ({
  data: `${port}_data`,
  valid: `${port}_valid`,
  ready: `${port}_ready`,
});

export function addInput(path: Datapath, { name, type }: InputPort): string {
  const { net } = path;
  const { data, valid, ready } = portSignals(name);
  net.section(`Input ${name}: ${typeName(type)}`);
  const taken = net.bits(net.register(`${name}_taken`, unsigned(1)));
  const held = net.bits(net.register(`${name}_held`, type));
  net.add(`assign ${ready} = ${path.awake} && ${path.controls.active(path.encoding.inputs.get(name)!)} && !${taken};`);
  net.clocked(
    ['rst', [`${taken} <= 1'b0;`, `${held} <= ${literal(0, type.bits)};`]],
    [path.core.sequencer.fixed ? `${path.advance} && ${path.passEnds}` : path.advance, [`${taken} <= 1'b0;`]],
    [`${valid} && ${ready}`, [`${taken} <= 1'b1;`, `${held} <= ${data};`]],
  );
  path.offers.set(name, net.wire(`${name}_word`, type, firstOf([[taken, held]], data)));
  return `(!${ready} || ${valid})`;
}

/** AXI-Stream wants every `valid` low at the first edge after reset. Returns a signal that is high from then on. */
export function addStart({ net }: Datapath): string {
  net.section('No output is valid at the first edge after reset');
  const started = net.bits(net.register('started', unsigned(1)));
  net.add(`always @(posedge clk) ${started} <= !rst;`);
  return started;
}

/** The conditions under which a selector picks a value made of an input that is still to be taken. */
function awaiting(path: Datapath, { from }: Selector): string[] {
  const { core, encoding, controls } = path;
  const behind = (source: string): string[] => {
    const [part, port = 0] = [core.parts.get(source) ?? core.parts.get(source.split('.')[0]), source.split('.')[1]];
    if (part?.kind === 'input') return [portSignals(source).ready];
    if (part?.kind === 'memory') return awaiting(path, encoding.memories.get(part.name)![Number(port)].address);
    if (part?.kind !== 'unit') return [];
    const { op, inputs } = encoding.units.get(part.owner ?? source)!;
    return part.ops.flatMap(({ name, expression }) =>
      operandsOf(expression)
        .flatMap((input) => awaiting(path, inputs.get(input)!))
        .map((condition) => `${controls.chooses(op, name)} && ${condition}`),
    );
  };
  const sources = [...from.codes!.keys()].filter((source) => source !== idle);
  return sources.flatMap((source) =>
    behind(source).map((condition) =>
      sources.length > 1 ? `${controls.chooses(from, source)} && ${condition}` : condition,
    ),
  );
}

export function addOutput(path: Datapath, { name, type }: OutputPort, started: string): string {
  const { net } = path;
  const { data, valid, ready } = portSignals(name);
  const selector = path.encoding.outputs.get(name)!;
  net.section(`Output ${name}: ${typeName(type)}`);
  const sent = net.bits(net.register(`${name}_sent`, unsigned(1)));
  const word = net.bits(path.pick(`${name}_word`, selector), type.bits);
  const due = net.flag(`${name}_due`, `${path.controls.active(selector.from)} && !${sent}`);
  const waits = awaiting(path, selector);
  const isMade = waits.length > 0 ? `${started} && !${net.flag(`${name}_waits`, waits.join('\n    || '))}` : started;
  net.add(
    `assign ${valid} = ${path.awake} && ${isMade} && ${due};`,
    `assign ${data} = ${firstOf([[valid, word]], literal(0, type.bits))};`,
  );
  net.clocked([`rst || ${path.advance}`, [`${sent} <= 1'b0;`]], [`${valid} && ${ready}`, [`${sent} <= 1'b1;`]]);
  return `(!${due} || ${isMade} && ${ready})`;
}
