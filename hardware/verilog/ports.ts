/**
 * AXI-Stream ports. An instruction may touch several ports, whose partners are ready in different cycles. Each port
 * therefore moves its word as soon as it can and remembers that it has, until the whole instruction completes. So
 * `valid` and `ready` come from registers and reset alone, and with willing partners no cycle is lost.
 *
 * Each function returns the condition that its port does not hold the instruction up.
 */
import type { InputPort, OutputPort } from '../../model/core.js';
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

export function addOutput(path: Datapath, { name, type }: OutputPort, started: string): string {
  const { net } = path;
  const { data, valid, ready } = portSignals(name);
  const selector = path.encoding.outputs.get(name)!;
  net.section(`Output ${name}: ${typeName(type)}`);
  const sent = net.bits(net.register(`${name}_sent`, unsigned(1)));
  const word = net.bits(path.pick(`${name}_word`, selector), type.bits);
  const due = net.flag(`${name}_due`, `${path.controls.active(selector.from)} && !${sent}`);
  net.add(
    `assign ${valid} = ${path.awake} && ${started} && ${due};`,
    `assign ${data} = ${firstOf([[valid, word]], literal(0, type.bits))};`,
  );
  net.clocked([`rst || ${path.advance}`, [`${sent} <= 1'b0;`]], [`${valid} && ${ready}`, [`${sent} <= 1'b1;`]]);
  return `(!${due} || ${started} && ${ready})`;
}
