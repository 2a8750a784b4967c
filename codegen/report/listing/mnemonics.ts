/** A word in the syntax of its core's instruction table. */
import type { Core } from '../../../model/core.js';
import { formatMnemonic, MnemonicReader } from '../../../model/mnemonics.js';
import { entryOf } from '../../encoding/table.js';

/** Where two entries are spelt alike, the later one's words are given as numbers, so that none is read back as another. */
export function mnemonicWriter(core: Core): (word: bigint) => string {
  const [reader, known] = [new MnemonicReader(core), new Map<bigint, string>()];
  const textOf = (word: bigint): string => {
    const text = formatMnemonic(core, entryOf(core, word)!, word);
    const reading = reader.read(text);
    const isPlain = 'word' in reading && reading.word === word && !/^[-+.\d]|^\w*\s*:|\/\/|;$|\n/.test(text);
    return isPlain ? text : `.word 0x${word.toString(16)}  // ${text.replace(/\s/g, ' ')}`;
  };
  return (word) => known.get(word) ?? known.set(word, textOf(word)).get(word)!;
}
