/** A core that runs a binary, one instruction at a time. Stalls change no value, so time here counts instructions. */
import { decode, decodeProgram, deriveEncoding } from '../codegen/encoding/index.js';
import { checkImageSizes } from '../codegen/encoding/images.js';
import type { Core } from '../model/core.js';
import { ourBug } from '../model/diagnostics/diagnostic.js';
import { loopsTooDeep } from '../model/diagnostics/simulation.js';
import type { Control, Images, Instruction } from '../model/program.js';
import { State } from './state.js';
import { wordCompiler, type Ports, type Probes, type Step } from './word-compiler.js';

export type { Ports };

interface Word {
  readonly instruction: Instruction;
  readonly control: Control | undefined;
  /** Compiled when the word is first reached. */
  step: Step | undefined;
}

interface Loop {
  readonly first: number;
  readonly last: number;
  /** Passes still to come after this one. */
  left: number;
}

export class Machine {
  /** The sequencer's part of each word of the program. */
  readonly controls: readonly (Control | undefined)[];
  private pc = 0;
  private time = 0;
  private readonly loops: Loop[] = [];
  private readonly state: State;
  private readonly program: readonly Word[];
  private readonly nop: Word;
  private readonly compile: (instruction: Instruction) => Step;

  constructor(
    private readonly core: Core,
    images: Images,
    ports: Ports,
    probes?: Probes,
  ) {
    checkImageSizes(core, images);
    const encoding = deriveEncoding(core);
    const distinct = new Map<Instruction, Word>();
    const wordOf = (instruction: Instruction): Word =>
      distinct.get(instruction) ??
      distinct.set(instruction, { instruction, control: instruction.control, step: undefined }).get(instruction)!;
    this.program = decodeProgram(encoding, images.program).map(wordOf);
    this.controls = this.program.map(({ control }) => control);
    this.nop = wordOf(decode(encoding, encoding.nop));
    this.state = new State(core, images);
    this.compile = wordCompiler(core, this.state, ports, probes);
  }

  /** The address of the word that runs next. */
  get address(): number {
    return this.pc;
  }

  /** The instruction that runs next. */
  get instruction(): Instruction {
    return (this.program[this.pc] ?? this.nop).instruction;
  }

  /** Equal whenever the same words are to follow. */
  get sequencerState(): string {
    return [this.pc, ...this.loops.flatMap(({ first, last, left }) => [first, last, left])].join();
  }

  /** Whether the next word starts a loop for which the sequencer has no room. */
  get overflows(): boolean {
    return this.controls[this.pc]?.kind === 'loop' && this.loops.length === this.core.sequencer.loops;
  }

  /** Runs one instruction, which calls the ports that it uses. */
  step(): void {
    const word = this.pc < this.program.length ? this.program[this.pc] : this.nop;
    if (this.state.hasLateReads) this.state.readLate(this.time);
    (word.step ??= this.compile(word.instruction))(this.time++);
    this.pc = this.nextAddress(word.control);
  }

  reset(): void {
    this.state.reset();
    this.loops.length = 0;
    this.pc = 0;
  }

  /** The registers of a file, or the words of a memory. */
  contents(part: string): bigint[] {
    return this.state.contents(part);
  }

  register(file: string, index: number): bigint {
    return this.state.word(file, index);
  }

  private nextAddress(control: Control | undefined): number {
    const { pc, loops } = this;
    const { sequencer } = this.core;
    const following = pc + 1 === sequencer.words ? 0 : pc + 1;
    if (control?.kind === 'loop') {
      if (loops.length === sequencer.loops) throw ourBug(loopsTooDeep(pc, sequencer.loops));
      loops.push({ first: following, last: control.last, left: control.count - 1 });
      return following;
    }
    while (loops.length > 0 && loops[loops.length - 1].last === pc) {
      const loop = loops[loops.length - 1];
      if (loop.left-- > 0) return loop.first;
      loops.pop();
    }
    if (control || following === 0) this.state.endPass();
    return control ? control.target : following;
  }
}
