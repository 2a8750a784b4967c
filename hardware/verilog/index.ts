/** The core as a Verilog-2005 module and one more for each memory, from its YAML alone. docs/verilog.md describes how it behaves. */
import { chainedParts, resultNames, type Core } from '../../model/core.js';
import { deriveEncoding, type Encoding } from '../../codegen/encoding/index.js';
import { imageNames, programImage, type ImageName } from '../../codegen/encoding/images.js';
import { addConditions } from './conditions.js';
import { Controls } from './controls.js';
import { Datapath } from './datapath.js';
import { addFileWrites, declareFiles } from './files.js';
import { hostMap, type HostMap } from './host-map.js';
import { hasReadStrobe, hostDeclarations, HostPort, hostSignals } from './host.js';
import { addMemory } from './memories.js';
import { moduleName } from './names.js';
import { Netlist, type Slice } from './netlist.js';
import { addInput, addOutput, addStart, portSignals } from './ports.js';
import { addSequencer } from './sequencer.js';
import { timescale } from './timescale.js';
import { addUnit } from './units.js';

export { hasReadStrobe, hostMap, hostSignals, moduleName, portSignals, timescale, type HostMap };

/** The names of signals inside the module, for a bench of ours to look at. */
export interface Internals {
  readonly pc: string;
  /** High when an instruction completes at the next edge. */
  readonly advance: string;
  /** The array of each register file. */
  readonly files: ReadonlyMap<string, string>;
}

export const generateVerilog = (core: Core): string => generateModule(core).text;

export function generateModule(core: Core): { text: string; internals: Internals } {
  const encoding = deriveEncoding(core);
  const images = imageNames(core);
  const parameters = [programImage, ...images.values()];
  const ports = [...core.inputs, ...core.outputs].flatMap(({ name }) => Object.values(portSignals(name)));
  const map = core.host && hostMap(encoding, core.host);
  if (map) ports.push(...Object.values(hostSignals));
  const net = new Netlist([core.name, 'clk', 'rst', ...ports, ...parameters.map(({ parameter }) => parameter)]);
  const host = map && new HostPort(net, map);
  const path = new Datapath(net, encoding, new Controls(net, encoding), host);

  declareFiles(path);
  const portsSatisfied = core.inputs.map((input) => addInput(path, input));
  path.conditionMet = addConditions(path);
  const chains = declareChains(path);
  for (const unit of core.units) addUnit(path, unit);
  for (const memory of core.memories) addMemory(path, memory, images.get(memory.name)!.parameter);
  for (const [name, wire] of chains) net.add(`assign ${wire.signal.name} = ${net.bits(path.offers.get(name)!)};`);
  const started = core.outputs.length > 0 ? addStart(path) : '';
  portsSatisfied.push(...core.outputs.map((output) => addOutput(path, output, started)));
  if (core.buses.length > 0) net.section('Buses');
  for (const { name } of core.buses) path.offers.set(name, path.pick(`${name}_value`, encoding.buses.get(name)!));
  const read = partsRead(encoding);
  for (const file of core.files) addFileWrites(path, file, read.has(file.name));
  const pc = addSequencer(path);
  host?.addReadback();
  net.section('Stalls: everything waits until each port in use has moved its word');
  net.add(
    `assign ${path.advance} = ${[path.awake, ...path.stalls.map((stall) => `!${stall}`), ...portsSatisfied].join('\n    && ')};`,
  );

  return {
    text: `${[`${header(core, parameters, map)}\n${net.text()}\nendmodule`, ...path.memories.modules, footer].join('\n\n')}\n`,
    internals: { pc, advance: path.advance, files: path.arrays },
  };
}

/** A chained result may be read before its part has been written. */
function declareChains({ core, net, offers }: Datapath): Map<string, Slice> {
  const parts = chainedParts(core).filter(({ kind }) => kind !== 'input');
  if (parts.length > 0) net.section('Results that are operands within the same instruction');
  const chains = new Map(
    parts.flatMap((part) => resultNames(part).map((name) => [name, net.wire(`${name}_chained`, part.type)])),
  );
  for (const [name, wire] of chains) offers.set(name, wire);
  return chains;
}

function partsRead({ core, units, memories, outputs, buses, files }: Encoding): Set<string> {
  const selectors = [
    ...[...units.values()].flatMap(({ inputs }) => [...inputs.values()]),
    ...[...memories.values()].flat().flatMap(({ address, data }) => [address, data]),
    ...outputs.values(),
    ...buses.values(),
    ...[...files.values()].flat(),
  ];
  const names = selectors.flatMap(({ from }) => [...from.codes!.keys()]);
  return new Set([...names, ...core.views.flatMap(({ name, file }) => (names.includes(name) ? file : []))]);
}

const footer = '/* verilator lint_on DECLFILENAME */';

function header(core: Core, parameters: readonly ImageName[], host: HostMap | undefined): string {
  const trios = [...core.inputs, ...core.outputs].map(({ kind, name, type }) => {
    const { data, valid, ready } = portSignals(name);
    return `${kind} [${type.bits - 1}:0] ${data}, ${kind} ${valid}, ${kind === 'input' ? 'output' : 'input'} ${ready}`;
  });
  const list = (items: readonly string[]): string => items.map((item) => `  ${item}`).join(',\n');
  return [
    `// The core ${core.name}, generated by microfold from its YAML description. Verilog-2005.`,
    '// Reset is synchronous and active high. Ports follow the AXI-Stream rules.',
    timescale,
    '/* verilator lint_off DECLFILENAME */',
    `module ${moduleName(core.name)} #(`,
    list(parameters.map(({ parameter, file }) => `parameter ${parameter} = "${file}"`)),
    ') (',
    list(['input clk, input rst', ...trios, ...(host ? [hostDeclarations(host)] : [])]),
    ');',
  ].join('\n');
}
