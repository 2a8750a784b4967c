/**
 * Selection knows one kind of core: files of equal registers, and ops with one result that read files and immediates.
 * A core with views, chains, further results or an instruction table is *flattened* into that kind, once. Its code is
 * then *lifted* back, word by word. docs/compiler.md has an example.
 */
import { chainedParts, type Core, type Part } from '../../model/core.js';
import { ourBug } from '../../model/diagnostics/diagnostic.js';
import { notEncodable, wordFaults } from '../../model/diagnostics/simulation.js';
import { groupBy } from '../../model/group-by.js';
import type { Instruction } from '../../model/program.js';
import type { Template, Transfer, Value } from '../../model/transfer.js';
import { effectsOf } from '../encoding/effects.js';
import { instructionOfBundle } from '../layout/words.js';
import { claimsOf, formatsFor, type Claim } from '../machine/resources.js';
import { build, type Built } from './build.js';
import { merged, withoutDetours } from './forms.js';
import { Holders } from './holders.js';
import { Identities } from './identities.js';
import { InstructionSet, type Fit, type SpoilCost } from './instruction-set.js';
import { lift, type Lifted } from './lift.js';
import { sequencingOf, withSetUp, type Sequencing } from './sequencing.js';
import { tableForms } from './table-forms.js';
import { wiredForms } from './wired-forms.js';

/** Whether claims that are made by one issue want more of a resource than there is. */
const clashes = (claims: readonly Claim[]): boolean =>
  groupBy(claims, ({ resource, at }) => `${resource} ${at}`).some(
    (same) => new Set(same.map(({ mode }, at) => mode ?? at)).size > same[0].copies,
  );

export class Flattening {
  readonly core: Core;
  private readonly built: Built;
  private readonly holders: Holders;
  private readonly set: InstructionSet | undefined;
  private readonly fits = new Map<string, Fit | undefined>();

  constructor(readonly real: Core) {
    const identities = new Identities(real);
    this.holders = new Holders(real, identities.zeroes);
    this.set = real.table && new InstructionSet(real, identities);
    const forms = this.set ? tableForms(real, this.holders, this.set) : wiredForms(real, this.holders);
    const { files, isChain } = this.holders;
    const all = merged(forms, isChain);
    this.built = build(real, this.holders, this.set ? withoutDetours(all, (name) => files.has(name)) : all, this.set);
    this.core = this.built.core;
  }

  /** The same for templates that one issue of a real unit or memory does together. */
  issueOf({ kind, name }: Template): string {
    const meaning = kind === 'op' ? this.built.meanings.get(name) : undefined;
    if (meaning?.kind !== 'op') return name;
    const given = meaning.inputs.map((input) => (typeof input === 'number' ? input : `#${input.constant}`));
    return `${meaning.result.owner ?? meaning.result.name}.${meaning.op} ${given} ${meaning.condition?.name}`;
  }

  /** How transfers that are issued together can share a word with others; `undefined` if no word does them. */
  fit(bundle: readonly Transfer[]): Fit | undefined {
    const { set, core, fits } = this;
    // No output may follow an input within a cycle, so a word that sends what it receives would wait for one.
    if (['receive', 'send'].every((kind) => bundle.some(({ template }) => template.kind === kind))) return undefined;
    if (!set) {
      const formats = bundle.reduce((mask, { template, operands }) => mask & formatsFor(core, template, operands), -1n);
      return formats === 0n || clashes(bundle.flatMap(claimsOf))
        ? undefined
        : { formats, occupies: [], isOneGroup: false };
    }
    const fileOf = ({ file }: Value): string => file.name;
    const key = bundle
      .map(({ template, operands, destinations }) => [
        template.name,
        operands.map((one) => (one.kind === 'register' ? fileOf(one.value) : `${one.part.name} ${one.constant}`)),
        destinations.map(({ value, isDead }) => `${fileOf(value)} ${isDead}`),
      ])
      .join(';');
    if (!fits.has(key)) {
      const lifted = this.lift(instructionOfBundle(bundle));
      fits.set(key, set.fit(effectsOf(this.real, lifted.instruction), this.spoiling(lifted)));
    }
    return fits.get(key);
  }

  /** The real core's instructions for a whole program. */
  lower(program: readonly Instruction[]): Instruction[] {
    const { real, set } = this;
    return withSetUp(
      real,
      program.map((word) => {
        const lifted = this.lift(word);
        const effects = set && effectsOf(real, lifted.instruction);
        if (!effects?.effects.length) return lifted.instruction;
        const found = set!.wordFor(effects, this.spoiling(lifted));
        if (!found) throw ourBug(notEncodable(real.name, wordFaults.notInTable()));
        return { ...found.instruction, ...(word.control && { control: word.control }) };
      }),
    );
  }

  private lift(word: Instruction): Lifted {
    return lift(this.real, this.built, this.holders, word);
  }

  private spoiling({ dead }: Lifted): SpoilCost {
    return ({ part: name, register }) => {
      const part = this.real.parts.get(name) as Part;
      const file = part.kind === 'view' ? part.file : name;
      return dead.some((one) => one.part === file && one.register === register) ? 1 : Infinity;
    };
  }
}

const known = new WeakMap<Core, Flattening | undefined>();

const isFlat = (core: Core): boolean =>
  !core.table &&
  !core.sequencer.fixed &&
  core.views.length === 0 &&
  core.units.every(({ results }) => !results) &&
  core.memories.every(({ rotates }) => !rotates) &&
  chainedParts(core).length === 0;

/** For a real core or its flattened one; `undefined` for a core that is flat as it is. */
export function flatteningOf(core: Core): Flattening | undefined {
  if (!known.has(core)) {
    const flattening = isFlat(core) ? undefined : new Flattening(core);
    known.set(core, flattening).set(flattening?.core ?? core, flattening);
  }
  return known.get(core);
}

export const flatten = (core: Core): Core => flatteningOf(core)?.core ?? core;

export const sequencingOfFlat = (core: Core): Sequencing => sequencingOf(flatteningOf(core)?.real ?? core);
