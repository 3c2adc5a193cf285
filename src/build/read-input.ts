import { XmlTapeError } from '../errors.js';
import type { XmlSink } from '../source/events.js';
import { readFileChunks } from '../source/input.js';
import type { NamedInput } from '../source/inputs.js';
import { type ReadOptions, readDocument } from '../source/read-document.js';
import { readSmallFile } from '../source/small-file.js';

const HALF_CHARACTER = 'a string holds half of a surrogate pair';

type ReadListener = (bytes: number) => void;

/** Reads a file or a stream into a sink. `onRead` gets the size of each piece, before any unpacking. */
export async function readInput(
  { name, input, isOnce }: NamedInput,
  sink: XmlSink,
  options: ReadOptions,
  onRead: ReadListener = () => {},
): Promise<void> {
  if (typeof input !== 'string') {
    let isText = false;
    const bytes = counted(
      streamBytes(input, () => {
        isText = true;
      }),
      onRead,
    );
    return readDocument({ name, path: undefined, bytes, wasDecoded: () => isText }, sink, options);
  }
  const size = isOnce ? undefined : readSmallFile(name, input, sink, options);
  if (size !== undefined) return onRead(size);
  return readDocument({ name, path: input, bytes: counted(readFileChunks(input), onRead) }, sink, options);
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
      if (chunk instanceof Uint8Array) {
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
    const reason = error instanceof Error ? error.message : String(error);
    throw new XmlTapeError('INPUT_UNREADABLE', `cannot read the input stream: ${reason}`, { cause: error });
  }
}
