/** A *form* is one way to make or use a value, in the names of the flattened core. Forms become its templates. */
import type { Condition, Unit, View } from '../../model/core.js';
import { groupBy } from '../../model/group-by.js';
import type { Given } from '../../model/instruction-table.js';
import { keyOf } from '../encoding/effects.js';

/** What an op of the flattened core is on the real one. */
export type Meaning =
  | {
      readonly kind: 'op';
      /** The unit, or one of its further results. */
      readonly result: Unit;
      readonly op: string;
      /** For each input that the real op reads: what it is given, or else by how much its operand is shifted up. */
      readonly inputs: readonly (Given | number)[];
      /** The form then also reads the condition's files, and last the register that it may leave as it is. */
      readonly condition?: Condition;
    }
  /** A write reads the value and, if it keeps any of their bits, the register. `bus` is the one that it comes over. */
  | { readonly kind: 'view read' | 'view write'; readonly view: View; readonly bus?: string };

export interface FormWire {
  readonly file: string;
  readonly bus?: string;
  readonly formats?: bigint;
}

export interface Form {
  readonly action: Meaning | { readonly kind: 'read' | 'write' | 'receive' | 'send' | 'move'; readonly part: string };
  readonly inputs: readonly (readonly string[])[];
  readonly wires: readonly FormWire[];
  /** The files of which it overwrites a register, whether or not that is wanted. */
  readonly spoils: readonly string[];
  readonly formats: bigint;
}

export const wireKey = ({ file, bus }: FormWire): string => `${file}@${bus}`;

function actionKey({ action, spoils }: Form): string {
  if ('part' in action) return `${action.kind} ${action.part}`;
  if (action.kind !== 'op') return `${action.kind} ${action.view.name} ${action.bus} ${spoils}`;
  const inputs = action.inputs.map((input) => (typeof input === 'number' ? input : keyOf(input)));
  return `${action.result.name} ${action.op} ${inputs} ${action.condition?.name} ${spoils}`;
}

function union(forms: readonly Form[]): Form {
  const all = (of: (form: Form) => readonly string[]): string[] => [...new Set(forms.flatMap(of))];
  return {
    action: forms[0].action,
    inputs: forms[0].inputs.map((_, at) => all(({ inputs }) => inputs[at])),
    wires: groupBy(
      forms.flatMap(({ wires }) => wires),
      wireKey,
    ).map((same) => ({
      ...same[0],
      formats: same[0].formats && same.reduce((mask, { formats }) => mask | formats!, 0n),
    })),
    spoils: all(({ spoils }) => spoils),
    formats: forms.reduce((mask, { formats }) => mask | formats, 0n),
  };
}

/** Two forms are one if either has all that the other has, or if they differ in one place only. */
function joined(forms: readonly Form[]): Form[] {
  const places = ({ inputs, wires }: Form): (readonly string[])[] => [...inputs, wires.map(wireKey)];
  const isWithin = (some: readonly string[], others: readonly string[]): boolean =>
    some.every((one) => others.includes(one));
  const kept: Form[] = [];
  for (let form of forms) {
    for (let at = 0; at < kept.length; at++) {
      const [own, other] = [places(form), places(kept[at])];
      const [less, more] = [own.map((one, i) => isWithin(one, other[i])), other.map((one, i) => isWithin(one, own[i]))];
      if (!less.every(Boolean) && !more.every(Boolean) && less.filter((is, i) => !is || !more[i]).length > 1) continue;
      form = union([...kept.splice(at, 1), form]);
      at = -1;
    }
    kept.push(form);
  }
  return kept;
}

/**
 * A memory has one template for reads and one for writes, whose address may be settled last. So it keeps only the
 * destinations, or the data, that go with every address, if any do.
 */
function withAnyAddress(forms: readonly Form[], isChain: (file: string) => boolean): Form {
  const all = union(forms);
  const byAddress = all.inputs[0].map((address) => union(forms.filter(({ inputs }) => inputs[0].includes(address))));
  const common = <Item>(of: (form: Form) => readonly Item[], key: (item: Item) => string): readonly Item[] => {
    const some = of(all).filter(
      (item) => isChain(key(item)) || byAddress.every((form) => of(form).map(key).includes(key(item))),
    );
    return some.length > 0 ? some : of(all);
  };
  const [address, data] = all.inputs;
  if (data) return { ...all, inputs: [address, common(({ inputs }) => inputs[1], String)] };
  return { ...all, wires: common(({ wires }) => wires, ({ file }) => file) }; // prettier-ignore
}

/**
 * A chip may let any register be moved to any other. Its steps and lengths are no place for data, and ways out of them
 * would only slow the search for routes.
 */
export function withoutDetours(forms: readonly Form[], isFile: (name: string) => boolean): Form[] {
  const ops = forms.filter(({ action }) => action.kind === 'op');
  const addresses = forms.flatMap(({ action, inputs }) => (action.kind === 'read' ? inputs[0] : []));
  const data = forms.flatMap(({ action, inputs }) =>
    action.kind === 'send' || action.kind === 'write' ? inputs.at(-1)! : [],
  );
  const steers = (name: string): boolean => {
    const readers = ops.filter(({ inputs }) => inputs.some((sources) => sources.includes(name)));
    const makesPointer = ({ wires }: Form): boolean =>
      wires.every(({ file }) => addresses.includes(file) && !data.includes(file));
    return !addresses.includes(name) && readers.length > 0 && readers.every(makesPointer);
  };
  const isData = (name: string): boolean => !isFile(name) || !steers(name);
  return forms
    .filter(({ action }) => action.kind !== 'move' || isData(action.part))
    .map((form) =>
      form.action.kind === 'view write' ? { ...form, inputs: form.inputs.map((names) => names.filter(isData)) } : form,
    )
    .filter(({ inputs }) => inputs.every(({ length }) => length > 0));
}

/** As few forms as say the same. Anything but an op ends up with one. */
export function merged(forms: readonly Form[], isChain: (file: string) => boolean): Form[] {
  return groupBy(forms, actionKey).flatMap((same) => {
    const { action } = same[0];
    if (!('part' in action)) return joined(same);
    return action.kind === 'read' || action.kind === 'write' ? withAnyAddress(same, isChain) : union(same);
  });
}
