/** Which files have a register to spare, while a block's bundles run one at a time. */
import type { RegisterFile } from '../../model/core.js';
import { valuesRead, type Block, type Transfer, type Value } from '../../model/transfer.js';

export const written = (members: readonly Transfer[]): Value[] =>
  members.flatMap(({ destinations }) => destinations.map(({ value }) => value));

/** For each bundle, the files that have a register to spare while it runs; `undefined` from the first that overfills one. */
export function spareFiles(
  bundles: readonly (readonly Transfer[])[],
  { reserved }: Block,
): (RegisterFile[] | undefined)[] {
  const live = new Map([...reserved.keys()].map((file) => [file, new Set<Value>()]));
  const isPassing = ({ reserved: own, file }: Value): boolean => own === undefined && !file.isChain;
  const spare = bundles.toReversed().map((members) => {
    for (const value of written(members).filter(isPassing)) live.get(value.file)!.add(value);
    const left = (file: RegisterFile): number => file.size - reserved.get(file)! - live.get(file)!.size;
    const files = [...live.keys()];
    const own = files.some((file) => live.get(file)!.size > 0 && left(file) < 0)
      ? undefined
      : files.filter((file) => left(file) > 0);
    for (const value of written(members)) live.get(value.file)!.delete(value);
    for (const value of members.flatMap(valuesRead).filter(isPassing)) live.get(value.file)!.add(value);
    return own;
  });
  return spare.reverse();
}
