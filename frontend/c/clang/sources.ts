/**
 * The files that clang may read. It runs on a file system in memory, so each header must be found before it starts. A
 * file lies there under its absolute path, below `/user`.
 */
import { readdirSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { MicrofoldError } from '../../../model/diagnostics/diagnostic.js';
import type { SourceFile } from '../../../model/source.js';
import { readSource } from '../../text.js';
import { withPragmasRewritten } from './pragmas.js';

/** The C library's headers are clang's own, since this machine's describe another `long`. */
const STANDARD =
  /^((sys|bits|gnu|linux|asm)\/.*|assert|complex|ctype|errno|fenv|float|inttypes|iso646|limits|locale|math|setjmp|signal|std\w+|strings?|tgmath|time|wchar|wctype|unistd|fcntl|malloc|memory|alloca|endian)\.h$/;

const INCLUDE = /(#[ \t]*include(?:_next)?[ \t]*|__has_include[ \t]*\([ \t]*)(?:"([^"\n]+)"|<([^>\n]+)>)/g;

function systemFolders(): string[] {
  const isThere = statSync('/usr/include', { throwIfNoEntry: false })?.isDirectory();
  const multiarch = isThere ? readdirSync('/usr/include').filter((name) => name.includes('-linux-')) : [];
  return ['/usr/local/include', ...multiarch.map((name) => `/usr/include/${name}`), '/usr/include'];
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export const virtualPath = (path: string): string =>
  `/user/${resolve(path)
    .replaceAll('\\', '/')
    .replace(/^\/+|:/g, '')}`;

export class Sources {
  /** By virtual path: what clang is given. */
  readonly texts = new Map<string, string>();
  /** The same, as the user wrote them. */
  readonly files = new Map<string, SourceFile>();
  private readonly system = systemFolders();
  private readonly folders: readonly string[];

  constructor(folders: readonly string[]) {
    this.folders = folders.filter((folder) => !this.system.includes(resolve(folder)));
  }

  get searchFlags(): string[] {
    return [
      ...this.folders.flatMap((folder) => ['-I', virtualPath(folder)]),
      ...['/usr/include', '/usr/include/wasm32-wasip1', ...this.system.map(virtualPath)].flatMap((folder) => [
        '-internal-isystem',
        folder,
      ]),
    ];
  }

  /** By the name that clang gives it. */
  fileOf = (name: string): SourceFile | undefined => this.files.get(join('/', name).replaceAll('\\', '/'));

  /** With every header that it may include. */
  add(file: SourceFile): void {
    const path = virtualPath(file.path);
    this.files.set(path, file);
    const text = withPragmasRewritten(file.text).replace(INCLUDE, (whole, directive, quoted, angled) => {
      const name: string = quoted ?? angled;
      const found = this.include(name, quoted ? dirname(file.path) : undefined);
      // The file system in memory knows no `..`.
      return found && (/\.\.|\\/.test(name) || isAbsolute(name)) ? `${directive}"${virtualPath(found)}"` : whole;
    });
    this.texts.set(path, text);
  }

  /** Adds a header, and gives its path. One that cannot be read is left for clang to miss, if it is indeed included. */
  include(written: string, beside: string | undefined): string | undefined {
    const name = written.replaceAll('\\', '/');
    const folders = [
      ...(beside === undefined ? [] : [beside]),
      ...this.folders,
      ...(STANDARD.test(name) ? [] : this.system),
    ];
    const path = (isAbsolute(name) ? [name] : folders.map((folder) => join(folder, name))).find(isFile);
    if (path === undefined || this.files.has(virtualPath(path))) return path;
    try {
      this.add({ ...readSource(path), isIncluded: true });
      return path;
    } catch (error) {
      if (error instanceof MicrofoldError) return undefined;
      throw error;
    }
  }
}
