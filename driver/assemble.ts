/** From a listing to the images that it stands for. */
import { deriveEncoding, encode, tryDecode, tryEncode, type Encoding } from '../codegen/encoding/index.js';
import { setUpFaults } from '../codegen/encoding/set-up.js';
import { hazardsOf, type Hazard } from '../codegen/check/hazards.js';
import { readListing, SEQUENCER, type ListedWord } from '../frontend/listing/index.js';
import { Mistakes } from '../frontend/mistakes.js';
import type { Core } from '../model/core.js';
import type { Diagnostic } from '../model/diagnostics/diagnostic.js';
import * as report from '../model/diagnostics/listings.js';
import type { Images } from '../model/program.js';
import type { SourceFile } from '../model/source.js';

export function assemble(file: SourceFile, core: Core): Images {
  const mistakes = new Mistakes();
  const listing = readListing(file, core, mistakes);
  const encoding = deriveEncoding(core);
  const words = listing.words.map((listed) => listed && settled(listed, encoding, mistakes));
  for (const { address, kind } of setUpFaults(words.map((listed) => listed?.instruction)))
    mistakes.add((kind === 'count' ? report.noCount : report.badForever)(words[address]!.word.span, address));
  for (const hazard of hazardsIn(core, words)) mistakes.add(describeHazard(core, hazard, words[hazard.address]!));
  mistakes.throwIfAny();
  // Every rule of a legal word has had its own check by now, with a better message than the encoder could give.
  const program = words.map((listed) => (listed ? encode(encoding, listed.instruction) : encoding.nop));
  return { program, memories: listing.memories };
}

/** Decodes a word that is given whole. On a core with a table, any other has to be one of its instructions. */
function settled(listed: ListedWord, encoding: Encoding, mistakes: Mistakes): ListedWord {
  const { word, instruction, faulty } = listed;
  if (faulty.length > 0 || (word.bits === undefined && !encoding.core.table)) return listed;
  const encoded = word.bits === undefined ? tryEncode(encoding, instruction) : { word: word.bits };
  const decoded = 'word' in encoded ? tryDecode(encoding, encoded.word) : encoded;
  if (!('fault' in decoded)) return { ...listed, instruction: decoded };
  mistakes.add(report.illegalInstruction(word.span!, decoded.fault));
  return listed;
}

/** Leaves out those that are waived, and those that may only be the echo of another mistake. */
function hazardsIn(core: Core, words: readonly (ListedWord | undefined)[]): Hazard[] {
  const hazards = hazardsOf(
    core,
    words.map((listed) => listed?.instruction),
  );
  const orderUnknown = words.some((listed) => listed?.faulty.some((statement) => 'name' in statement));
  return hazards.filter((hazard) => {
    if (!words[hazard.address]?.word.span || words[hazard.address]!.word.unchecked) return false;
    if (hazard.kind !== 'result' && hazard.kind !== 'interval') return true;
    return !orderUnknown && !(hazard.cause !== undefined && words[hazard.cause]?.faulty.length);
  });
}

function describeHazard(core: Core, hazard: Hazard, { word }: ListedWord): Diagnostic {
  switch (hazard.kind) {
    case 'depth':
      return report.loopTooDeep(word.claimant(SEQUENCER), core.sequencer.loops);
    case 'loop':
      return report.badLoop(word.claimant(SEQUENCER), hazard.last, hazard.address + 1, hazard.limit);
    case 'end':
      return report.sharedEnd(word.claimant(SEQUENCER), hazard.last);
    case 'jump':
      return report.badJump(word.claimant(SEQUENCER), hazard.target, hazard.crossed);
    case 'interval':
      return report.tooSoon(word.claimant(hazard.unit.name), hazard.unit.name, hazard.unit.interval, hazard.cause);
    case 'result':
      return report.nothingDue(word.results.get(hazard.name) ?? word.span!, hazard.name, hazard.latency, hazard.cause);
  }
}
