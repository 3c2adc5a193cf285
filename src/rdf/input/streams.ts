import { type EventEmitter, on } from 'node:events';
import { Readable } from 'node:stream';
import { isUint8Array } from 'node:util/types';
import { check, isRecord } from '../../checks.js';
import { nextOrAbort, streamFailure, throwIfAborted } from '../../source/chunks.js';

const NAME = 'the input stream';
/** An emitter that can pause is paused when this many of its items wait. */
const MAX_WAITING_ITEMS = 256;

export type Stream =
  | { holdsText: true; items: AsyncIterable<Uint8Array | string> }
  | { holdsText: false; items: Iterable<unknown> | AsyncIterable<unknown> };

function hasMethods(value: object, ...names: PropertyKey[]): boolean {
  return names.every((name) => typeof Reflect.get(value, name) === 'function');
}

/** Tells bytes or text from quads by the first item. It listens at once, so an emitter loses nothing. */
export async function openStream(input: unknown, signal: AbortSignal | undefined): Promise<Stream> {
  const source = isRecord(input) && !ArrayBuffer.isView(input) ? input : {};
  if (hasMethods(source, Symbol.iterator)) return openIterable(source as Iterable<unknown>);
  const isIterable = hasMethods(source, Symbol.asyncIterator);
  const isStream = isIterable || hasMethods(source, 'on', 'removeListener');
  check(isStream, 'input', 'a path, an array of paths, a stream or an iterable of quads', input);
  const iterator = isIterable
    ? (source as AsyncIterable<unknown>)[Symbol.asyncIterator]()
    : emitted(source as EventEmitter);
  const items = new StreamItems(iterator, signal);
  const { value } = await items.peek();
  return { holdsText: isText(value), items } as Stream;
}

function isText(item: unknown): boolean {
  return typeof item === 'string' || isUint8Array(item);
}

function openIterable(source: Iterable<unknown>): Stream {
  const iterator = source[Symbol.iterator]();
  let first: IteratorResult<unknown>;
  try {
    first = iterator.next();
  } catch (error) {
    throw streamFailure(error);
  }
  function* items(): Generator<unknown> {
    if (first.done) return;
    yield first.value;
    yield* { [Symbol.iterator]: () => iterator };
  }
  return isText(first.value)
    ? { holdsText: true, items: Readable.from(items()) }
    : { holdsText: false, items: items() };
}

function emitted(emitter: EventEmitter): AsyncIterator<unknown> {
  const highWaterMark = hasMethods(emitter, 'pause', 'resume') ? MAX_WAITING_ITEMS : undefined;
  const events = on(emitter, 'data', { close: ['end'], highWaterMark });
  return {
    next: () => events.next().then(({ done, value }) => (done ? { done, value } : { value: value[0] })),
    return: events.return?.bind(events),
  };
}

/** A caller's stream, with a look at its first item. The signal is heard even while the stream is silent. */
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

  /** Ends early if the signal comes, which the reader has to check for. */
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

  /** A failure to close must not hide the outcome, and a silent stream would never finish closing. */
  async return(): Promise<IteratorResult<unknown>> {
    const closing = Promise.resolve(this.iterator.return?.()).catch(() => undefined);
    if (!this.signal?.aborted) await closing;
    return { done: true, value: undefined };
  }
}
