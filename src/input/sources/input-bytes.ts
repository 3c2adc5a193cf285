import { isUint8Array } from 'node:util/types';
import type { DocumentSource } from '../../xml/read-document.js';
import { streamFailure } from '../byte-stream.js';
import type { NamedInput } from './inputs.js';
import { readFileChunks } from './read-file.js';

const HALF_CHARACTER = 'a string holds half of a surrogate pair';

/** Gets the size of each piece, before any unpacking. */
export type ReadListener = (bytes: number) => void;

/** A file, or a stream of bytes or strings, as bytes. Nothing is read until they are asked for. */
export function sourceOf(
  { name, input }: NamedInput,
  onRead: ReadListener,
): DocumentSource & { bytes: AsyncIterable<Uint8Array> } {
  if (typeof input === 'string') return { name, path: input, bytes: counted(readFileChunks(input), onRead) };
  let isText = false;
  const bytes = streamBytes(input, () => {
    isText = true;
  });
  return { name, path: undefined, bytes: counted(bytes, onRead), wasDecoded: () => isText };
}

async function* counted(chunks: AsyncIterable<Uint8Array>, onRead: ReadListener): AsyncIterable<Uint8Array> {
  for await (const chunk of chunks) {
    onRead(chunk.length);
    yield chunk;
  }
}

async function* streamBytes(
  stream: AsyncIterable<Uint8Array | string>,
  onString: () => void,
): AsyncIterable<Uint8Array> {
  // A string may end between the halves of a surrogate pair.
  let held = '';
  try {
    for await (const chunk of stream) {
      if (isUint8Array(chunk)) {
        yield chunk;
        continue;
      }
      if (typeof chunk !== 'string') throw new TypeError('it gave something other than bytes or a string');
      const text = held + chunk;
      held = /[\ud800-\udbff]$/.test(text.slice(-1)) ? text.slice(-1) : '';
      const whole = text.slice(0, text.length - held.length);
      if (/\p{Cs}/u.test(whole)) throw new TypeError(HALF_CHARACTER);
      onString();
      yield Buffer.from(whole);
    }
    if (held !== '') throw new TypeError(HALF_CHARACTER);
  } catch (error) {
    throw streamFailure(error);
  }
}
