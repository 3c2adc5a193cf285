import { Readable } from 'node:stream';
import { isUint8Array } from 'node:util/types';
import { nextOrAbort, streamFailure, throwIfAborted } from '../../input/byte-stream.js';
import { takeIterator } from '../../input/sources/stream-claims.js';
import { check, hasMethods } from '../../support/checks.js';

const NAME = 'the input stream';

export type Stream =
  | { holdsText: true; items: AsyncIterable<Uint8Array | string> }
  | { holdsText: false; items: Iterable<unknown> | AsyncIterable<unknown> };

/**
 * Looks at the first item to tell a stream of bytes or text from a stream of quads. An event emitter must
 * already have passed through `withStreams`.
 */
export async function openStream(input: unknown, signal: AbortSignal | undefined): Promise<Stream> {
  const source = ArrayBuffer.isView(input) ? undefined : input;
  if (hasMethods(source, Symbol.iterator)) return openIterable(source as Iterable<unknown>);
  const isStream = hasMethods(source, Symbol.asyncIterator);
  check(isStream, 'input', 'a path, an array of paths, a stream or an iterable of quads', input);
  const iterator = (source as AsyncIterable<unknown>)[Symbol.asyncIterator]();
  const items = new StreamItems(iterator, signal);
  const { value } = await items.peek();
  return { holdsText: isText(value), items } as Stream;
}

function isText(item: unknown): boolean {
  return typeof item === 'string' || isUint8Array(item);
}

function openIterable(source: Iterable<unknown>): Stream {
  const iterator = source[Symbol.iterator]();
  const checked = takeIterator(iterator);
  let first: IteratorResult<unknown>;
  try {
    first = checked(iterator.next());
  } catch (error) {
    throw streamFailure(error);
  }
  function* items(): Generator<unknown> {
    if (first.done) return;
    yield first.value;
    yield* { [Symbol.iterator]: () => iterator };
    checked({ done: true, value: undefined });
  }
  return isText(first.value)
    ? { holdsText: true, items: Readable.from(items()) }
    : { holdsText: false, items: items() };
}

/**
 * Wraps a caller's stream so that its first item can be peeked at. An abort takes effect even while the
 * stream is idle.
 */
class StreamItems implements AsyncIterableIterator<unknown> {
  private readonly iterator: AsyncIterator<unknown>;
  private readonly signal: AbortSignal | undefined;
  private first: IteratorResult<unknown> | undefined = undefined;

  constructor(iterator: AsyncIterator<unknown>, signal: AbortSignal | undefined) {
    this.iterator = iterator;
    this.signal = signal;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  async peek(): Promise<IteratorResult<unknown>> {
    try {
      this.first = await this.next();
      return this.first;
    } catch (error) {
      throwIfAborted(this.signal, NAME);
      throw streamFailure(error);
    }
  }

  /** Ends the iteration early on an abort, so the reader must check the signal afterwards. */
  async next(): Promise<IteratorResult<unknown>> {
    const { first, iterator, signal } = this;
    this.first = undefined;
    if (signal?.aborted) return this.return();
    return (
      first ??
      (await (signal === undefined ? iterator.next() : nextOrAbort(iterator, signal))) ??
      this.return()
    );
  }

  /**
   * Closes the stream. Errors are ignored so that they cannot hide the outcome. After an abort it does not
   * wait, because an idle stream would never finish closing.
   */
  async return(): Promise<IteratorResult<unknown>> {
    const closing = Promise.resolve(this.iterator.return?.()).catch(() => undefined);
    if (!this.signal?.aborted) await closing;
    return { done: true, value: undefined };
  }
}
