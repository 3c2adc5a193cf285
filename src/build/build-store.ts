import fs from 'node:fs';
import path from 'node:path';
import { XmlTapeError } from '../errors.js';
import { readFileChunks } from '../source/input.js';
import { type DocumentSource, type ReadOptions, readDocument } from '../source/read-document.js';
import type { Manifest } from '../storage/manifest.js';
import type { Budget } from '../storage/scratch.js';
import { changeStore, type Transaction } from '../storage/transaction.js';
import { Pace } from './pace.js';
import { PartBuilder } from './part-builder.js';
import type { BuildProgress } from './progress.js';

export type Input = string | AsyncIterable<Uint8Array | string>;

export interface BuildSettings extends ReadOptions {
  pageSize: number;
  compress?: boolean;
  onProgress?: (progress: BuildProgress) => void;
  budget?: Budget;
}

const STREAM_NAME = 'stdin';

/** Indexes `inputs`, and makes them the whole content of the store at `folder`. */
export async function buildStore(
  inputs: readonly Input[],
  folder: string,
  settings: BuildSettings,
): Promise<void> {
  const build = async (transaction: Transaction): Promise<Manifest> => {
    const { pageSize, signal, onProgress } = settings;
    const pace = new Pace(signal);
    const builder = new PartBuilder(transaction, pageSize, settings.compress === true);
    const progress: BuildProgress = { phase: 'reading', bytesRead: 0, totalBytes: totalBytes(inputs) };
    const onRead = (bytes: number): void => {
      progress.bytesRead += bytes;
      onProgress?.({ ...progress });
    };
    for (const input of inputs) {
      const source = openSource(input, onRead);
      builder.startDocument(source.name);
      await readDocument(source, builder, settings);
      builder.endDocument();
    }
    onProgress?.({ ...progress, phase: 'indexing' });
    const part = await builder.finish(pace);
    await pace.pause();
    return { kind: 'xml', pageSize, parts: [part] };
  };
  await changeStore(folder, build, settings.budget);
}

/** The path, relative to the current folder when it lies under it. */
function documentName(file: string): string {
  const relative = path.relative(process.cwd(), file);
  const isOutside = relative === '..' || relative.startsWith(`..${path.sep}`) || path.isAbsolute(relative);
  return isOutside || relative === '' ? path.resolve(file) : relative;
}

function totalBytes(inputs: readonly Input[]): number | undefined {
  let total = 0;
  for (const input of inputs) {
    const size = typeof input === 'string' ? sizeOf(input) : undefined;
    if (size === undefined) return undefined;
    total += size;
  }
  return total;
}

/** Undefined for a pipe, and for a file that cannot be read, which its reader will report. */
function sizeOf(file: string): number | undefined {
  try {
    const stat = fs.statSync(file);
    return stat.isFile() ? stat.size : undefined;
  } catch {
    return undefined;
  }
}

function openSource(input: Input, onRead: (bytes: number) => void): DocumentSource {
  return typeof input === 'string'
    ? { name: documentName(input), path: input, bytes: counted(readFileChunks(input), onRead) }
    : { name: STREAM_NAME, path: undefined, bytes: counted(streamBytes(input), onRead) };
}

async function* counted(
  chunks: AsyncIterable<Uint8Array>,
  onRead: (bytes: number) => void,
): AsyncIterable<Uint8Array> {
  for await (const chunk of chunks) {
    onRead(chunk.length);
    yield chunk;
  }
}

async function* streamBytes(stream: AsyncIterable<Uint8Array | string>): AsyncIterable<Uint8Array> {
  // A string may end between the halves of a surrogate pair.
  let held = '';
  try {
    for await (const chunk of stream) {
      if (chunk instanceof Uint8Array) {
        yield chunk;
        continue;
      }
      if (typeof chunk !== 'string') throw new TypeError('it gave something other than bytes or a string');
      const text = held + chunk;
      held = /[\ud800-\udbff]$/.test(text.slice(-1)) ? text.slice(-1) : '';
      yield Buffer.from(text.slice(0, text.length - held.length));
    }
  } catch (error) {
    const reason = error instanceof Error ? error.message : String(error);
    throw new XmlTapeError('INPUT_UNREADABLE', `cannot read the input stream: ${reason}`, { cause: error });
  }
}
