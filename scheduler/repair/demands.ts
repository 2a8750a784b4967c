import { NO_MODE, type Model } from '../model.js';
import { independentResources } from '../search/encoding.js';

/** The items of list `i` are `item[begin[i]]` up to `item[begin[i + 1]]`. */
export interface Lists {
  readonly begin: Int32Array;
  readonly item: Int32Array;
}

/** What operations ask of the things that can run short, in flat arrays. The resources come first, then the stores. */
export interface Demands {
  readonly capacity: readonly number[];
  readonly firstStore: number;
  readonly latency: Int32Array;
  /** A use here lasts one cycle. Those of operation `v` are from `useBegin[v]` up to `useBegin[v + 1]`. */
  readonly useBegin: Int32Array;
  readonly useThing: Int32Array;
  readonly useAt: Int32Array;
  readonly useMode: Int32Array;
  readonly modes: number;
  /** For each resource, the offsets at which it is used. */
  readonly offsets: readonly (readonly number[])[];
  /** For each value of any store. */
  readonly valueThing: Int32Array;
  readonly producer: Int32Array;
  readonly readers: Lists;
  /** For each item of `readers`. */
  readonly lags: Int32Array;
  /** For each operation, the values that it produces or reads. */
  readonly valuesOf: Lists;
}

function listsOf(lists: readonly (readonly number[])[]): Lists {
  const begin = new Int32Array(lists.length + 1);
  lists.forEach((list, i) => (begin[i + 1] = begin[i] + list.length));
  return { begin, item: Int32Array.from(lists.flat()) };
}

export function demandsOf(model: Model): Demands {
  const resources = independentResources(model);
  const uses = model.claimsOf.map((): number[] => []);
  const [things, ats, modes]: number[][] = [[], [], []];
  const numbers = new Map<number, number>();
  const offsets = resources.map((resource, thing) => {
    const seen = new Set<number>();
    for (const { operation, at, cycles, mode } of model.claimsOn[resource]) {
      if (mode !== NO_MODE && !numbers.has(mode)) numbers.set(mode, numbers.size);
      for (let offset = at; offset < at + cycles; offset++) {
        uses[operation].push(things.push(thing) - 1);
        ats.push(offset);
        modes.push(numbers.get(mode) ?? NO_MODE);
        seen.add(offset);
      }
    }
    return [...seen];
  });
  const { begin, item } = listsOf(uses);

  const values = model.stores.flatMap((store) => store.values);
  const valuesOf = model.claimsOf.map((): number[] => []);
  values.forEach(({ producer, readers }, value) => {
    for (const v of [producer, ...readers]) valuesOf[v].push(value);
  });
  return {
    capacity: [...resources.map((r) => model.problem.resources[r].copies), ...model.stores.map((s) => s.registers)],
    firstStore: resources.length,
    latency: model.latency,
    useBegin: begin,
    useThing: item.map((use) => things[use]),
    useAt: item.map((use) => ats[use]),
    useMode: item.map((use) => modes[use]),
    modes: numbers.size,
    offsets,
    valueThing: Int32Array.from(model.stores.flatMap((store, s) => store.values.map(() => resources.length + s))),
    producer: Int32Array.from(values, ({ producer }) => producer),
    readers: listsOf(values.map(({ readers }) => readers)),
    lags: Int32Array.from(values.flatMap(({ readers, lags }) => lags ?? readers.map(() => 0))),
    valuesOf: listsOf(valuesOf),
  };
}
