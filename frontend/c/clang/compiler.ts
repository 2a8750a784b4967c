/** Turns C files into modules of LLVM's IR, and clang's errors into ours. */
import { dirname } from 'node:path';
import { rejectedByClang } from '../../../model/diagnostics/c.js';
import { badInput, type Diagnostic } from '../../../model/diagnostics/diagnostic.js';
import type { SourceFile } from '../../../model/source.js';
import { limits } from '../../limits.js';
import { Module } from '../llvm/module.js';
import { spanAt, startOf } from '../places.js';
import { cached } from '../cache.js';
import { CLANG, runClang } from './run.js';
import { Sources, virtualPath } from './sources.js';

// Old code needs the leniency: implicit declarations, tentative definitions in headers, `inline` with no other definition.
const FLAGS = `-triple wasm32-unknown-wasip1 -x c -std=gnu11 -fgnuc-version=4.2.1 -fwrapv -fcommon -fgnu89-inline
  -fno-builtin -ffp-contract=off -mlong-double-64 -Wno-everything -fno-caret-diagnostics -ferror-limit ${limits.diagnostics}
  -resource-dir /usr -D__MICROFOLD__ -D__unix__ -D__unix -D_WASI_EMULATED_SIGNAL -D_WASI_EMULATED_PROCESS_CLOCKS`.split(
  /\s+/,
);
const TO_IR = '-O0 -emit-llvm -disable-llvm-passes -debug-info-kind=standalone -fdebug-compilation-dir=/ -o -'.split(
  ' ',
);

export class Compiler {
  private readonly sources: Sources;

  constructor(
    readonly files: readonly SourceFile[],
    folders: readonly string[],
    private readonly macros: readonly string[],
  ) {
    this.sources = new Sources(folders);
    for (const file of files) this.sources.add(file);
  }

  /** All that its output depends on, as far as the headers have been found. */
  get inputs(): { flags: unknown; files: readonly (readonly [string, SourceFile])[] } {
    const { files, macros, sources } = this;
    return { flags: [files.map(({ path }) => path), macros, sources.searchFlags], files: [...sources.files] };
  }

  /** Clang leaves out a `static` function that nothing calls, unless `keepsUnused` is set. */
  module(file: SourceFile, { keepsUnused = false, appendix = '' } = {}): Module {
    const output = this.run(file, [...TO_IR, ...(keepsUnused ? ['-femit-all-decls'] : [])], appendix);
    return new Module(output, file, this.sources.fileOf);
  }

  /** The declarations whose names contain some text, with their macros expanded. */
  declarations(file: SourceFile, text: string): string {
    return this.run(file, ['-ast-print', '-ast-dump-filter', text], '');
  }

  private run(file: SourceFile, action: readonly string[], appendix: string): string {
    const { sources } = this;
    const path = virtualPath(file.path);
    const args = [...FLAGS, ...sources.searchFlags, ...this.macros.map((macro) => `-D${macro}`), ...action, path];
    for (;;) {
      const files = [...sources.texts].map(([name, text]) => [name, name === path ? text + appendix : text] as const);
      const { output, errors } = cached(
        [CLANG, args, files],
        () => runClang({ args, files }, startOf(file)),
        (outcome) => !outcome.errors?.includes('clang stopped'),
      );
      if (errors === undefined) return output;
      // A header that a macro names is known only once clang has missed it.
      const [, from, missed] = /^(.+?):\d+:\d+: fatal error: '(.+)' file not found/m.exec(errors) ?? [];
      if (missed) sources.include(missed, dirname((sources.fileOf(from) ?? file).path));
      if (sources.texts.size === files.length) throw badInput(...this.diagnosticsOf(errors, file));
    }
  }

  /** An error in one of clang's own headers is put at the line that includes it. */
  private diagnosticsOf(errors: string, main: SourceFile): Diagnostic[] {
    const diagnostics: Diagnostic[] = [];
    let including = startOf(main);
    for (const text of errors.split('\n')) {
      const [, name = '', line, column] = /^(?:In file included from )?(.+?):(\d+):(\d*)/.exec(text) ?? [];
      const file = this.sources.fileOf(name);
      const span = file ? spanAt(file, Number(line), Number(column) || 1) : including;
      if (text.startsWith('In file')) including = span;
      const [, message] = /(?:^|: |fatal )error: (?!too many errors)(.*)/.exec(text) ?? [];
      if (message) diagnostics.push(rejectedByClang(span, message));
    }
    return diagnostics.length > 0 ? diagnostics : [rejectedByClang(including, errors.trim())];
  }
}
