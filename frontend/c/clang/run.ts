/** Runs clang, which is WebAssembly in an optional package, on a thread that later calls reuse. */
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { MessageChannel, receiveMessageOnPort, Worker, type MessagePort } from 'node:worker_threads';
import { clangMissing } from '../../../model/diagnostics/c.js';
import { badInput } from '../../../model/diagnostics/diagnostic.js';
import type { Span } from '../../../model/source.js';
import { limits } from '../../limits.js';

export const CLANG = { name: '@yowasp/clang', version: '21.1.4-3' };

export interface Job {
  readonly args: readonly string[];
  /** Paths and their texts. */
  readonly files: readonly (readonly [string, string])[];
}

export interface Outcome {
  readonly output: string;
  /** Present if clang failed. */
  readonly errors?: string;
}

// Source text, so that it needs no file of its own in any bundle. The package only starts asynchronously.
const THREAD = `
const { port, done, url } = require('node:worker_threads').workerData;
port.on('message', async ({ args, files }) => {
  const [tree, out, err] = [{}, [], []];
  const into = (chunks) => (bytes) => bytes && chunks.push(Buffer.from(bytes));
  let errors;
  try {
    for (const [path, text] of files) {
      const names = path.split('/').slice(1);
      const last = names.pop();
      names.reduce((folder, name) => (folder[name] ??= Object.create(null)), tree)[last] = text;
    }
    const { runLLVM } = await import(url);
    await runLLVM(['clang', '-cc1', ...args], tree, { stdout: into(out), stderr: into(err), decodeASCII: false, fetchProgress() {} });
  } catch (error) {
    errors = Buffer.concat(err).toString() + (error.files ? '' : 'error: clang stopped: ' + error.message);
  }
  port.postMessage({ output: Buffer.concat(out).toString(), errors });
  Atomics.store(done, 0, 1);
  Atomics.notify(done, 0);
});`;

interface Thread {
  readonly worker: Worker;
  readonly port: MessagePort;
  readonly done: Int32Array;
}

let thread: Thread | undefined;

function start(span: Span): Thread {
  let url: string;
  try {
    url = pathToFileURL(createRequire(import.meta.url).resolve(CLANG.name)).href;
  } catch {
    throw badInput(clangMissing(span, CLANG.name, CLANG.version));
  }
  const { port1, port2 } = new MessageChannel();
  const done = new Int32Array(new SharedArrayBuffer(4));
  const workerData = { port: port2, done, url };
  const worker = new Worker(THREAD, { eval: true, workerData, transferList: [port2], execArgv: [] });
  worker.on('error', () => {}).unref();
  return { worker, port: port1, done };
}

export function runClang(job: Job, span: Span): Outcome {
  const { worker, port, done } = (thread ??= start(span));
  Atomics.store(done, 0, 0);
  port.postMessage(job);
  if (Atomics.wait(done, 0, 0, 1000 * limits.clangSeconds) !== 'timed-out') return receiveMessageOnPort(port)!.message;
  void worker.terminate();
  thread = undefined;
  return { output: '', errors: `error: clang stopped: it had not read the file after ${limits.clangSeconds} s` };
}
