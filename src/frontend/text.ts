/** The one place where files are read and bytes become text. */
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { badInput, MicrofoldError } from '../model/diagnostics/diagnostic.js';
import { fileIsFolder, fileNotFound, fileTooLarge, fileUnreadable, notText } from '../model/diagnostics/files.js';
import type { SourceFile } from '../model/source.js';
import { limits } from './limits.js';

export const readSource = (path: string): SourceFile => decodeSource(path, readBytes(path, limits.textBytes));

/** Reads at most `maxBytes`, so that a pipe with no end is refused like a large file. */
export function readBytes(path: string, maxBytes: number): Uint8Array {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    const stats = fstatSync(descriptor);
    if (stats.isDirectory()) throw badInput(fileIsFolder(path));
    if (stats.size > maxBytes) throw badInput(fileTooLarge(path, maxBytes));
    let buffer = Buffer.allocUnsafe(Math.max(stats.size + 1, 4096));
    let length = 0;
    for (;;) {
      const count = readSync(descriptor, buffer, length, buffer.length - length, null);
      if (count === 0) return buffer.subarray(0, length);
      length += count;
      if (length > maxBytes) throw badInput(fileTooLarge(path, maxBytes));
      if (length === buffer.length) buffer = Buffer.concat([buffer], 2 * length);
    }
  } catch (error) {
    if (error instanceof MicrofoldError) throw error;
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR') throw badInput(fileNotFound(path));
    if (code === 'EISDIR') throw badInput(fileIsFolder(path));
    throw badInput(fileUnreadable(path, code === 'EACCES' ? 'permission denied' : message));
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** UTF-8 or UTF-16 of either byte order, with or without a mark; bytes that are neither are taken as Windows-1252. */
export function decodeSource(path: string, bytes: Uint8Array): SourceFile {
  if (bytes.length > limits.textBytes) throw badInput(fileTooLarge(path, limits.textBytes));
  // Joining files leaves byte-order marks at the start of later lines, and DOS tools end a file with Ctrl-Z.
  let text = decode(path, bytes)
    .replace(/\r\n?/g, '\n')
    .replace(/^\ufeff+/gm, '');
  if (text.endsWith('\x1a')) text = text.slice(0, -1);
  // eslint-disable-next-line no-control-regex
  if (/[\x00-\x08\x0e-\x1a\x1c-\x1f]/.test(text)) throw badInput(notText(path, binaryKind(bytes)));
  return { path, text: text === '' || text.endsWith('\n') ? text : `${text}\n` };
}

function decode(path: string, bytes: Uint8Array): string {
  const utf16 = utf16Encoding(bytes);
  try {
    return new TextDecoder(utf16 ?? 'utf-8', { fatal: true }).decode(bytes);
  } catch {
    if (utf16) throw badInput(notText(path, binaryKind(bytes)));
    return decodeWindows1252(bytes);
  }
}

/** With no mark, UTF-16 shows in the zero high bytes of its ASCII characters. */
function utf16Encoding(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const zeros = [0, 0];
  for (let at = 0; at < Math.min(bytes.length, 4096); at++) if (bytes[at] === 0) zeros[at & 1]++;
  const least = Math.min(bytes.length, 4096) / 16;
  if (zeros[1] > least && zeros[1] > 4 * zeros[0]) return 'utf-16le';
  return zeros[0] > least && zeros[0] > 4 * zeros[1] ? 'utf-16be' : undefined;
}

/** Where Windows-1252 differs from Latin-1. Some Node releases decode the one as the other, so it is spelt out. */
const windows1252From0x80 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

function decodeWindows1252(bytes: Uint8Array): string {
  const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  return Buffer.from(bytes.subarray(marked ? 3 : 0))
    .toString('latin1')
    .replace(/[\x80-\x9f]/g, (character) => windows1252From0x80[character.charCodeAt(0) - 0x80]);
}

function binaryKind(bytes: Uint8Array): 'archive' | 'wav' | 'other' {
  const magic = String.fromCharCode(...bytes.subarray(0, 4));
  return magic.startsWith('PK') ? 'archive' : magic === 'RIFF' ? 'wav' : 'other';
}
