/**
 * Takes charge of a caller's streams before a call first waits. A stream that nobody listens to can lose data or
 * crash the process: Node.js discards a child's unread output when the child exits, an emitter does not keep its
 * events, and an `error` event without a listener is thrown.
 */

import { type EventEmitter, on } from 'node:events';
import type { Readable } from 'node:stream';
import { hasMethods } from '../../support/checks.js';
import { XmlTapeError } from '../../support/errors.js';
import { streamFailure } from '../byte-stream.js';

/** An emitter that can pause is paused when this many of its items wait. */
const MAX_WAITING_ITEMS = 256;

const NEW_STREAM_ADVICE = 'Nothing was changed. Make a new stream for each input, and pass it on at once.';

/** The streams and iterators that some call has taken. Each of them can be read only once. */
const taken = new WeakSet<object>();

/** The iterators among them that were read to their end. */
const finished = new WeakSet<object>();

type ResultCheck = (result: IteratorResult<unknown>) => IteratorResult<unknown>;

/**
 * Maps a caller's stream to the claimed stream to read in its place. Any other value is returned unchanged.
 */
export type Claimed = <Value>(value: Value) => Value;

/**
 * Claims every stream in `values`, or in an array among them, and then runs `work`. Both start before this
 * function first waits. If a stream is refused or `work` fails, all claimed streams are released.
 */
export async function withStreams<Result>(
  values: readonly unknown[],
  work: (claimed: Claimed) => Promise<Result>,
): Promise<Result> {
  const claims: ClaimedStream[] = [];
  const streams = values.flatMap((value) => (Array.isArray(value) ? value : [value]).filter(isStream));
  const refusals: unknown[] = [];
  for (const stream of streams) {
    try {
      claims.push(new ClaimedStream(stream));
    } catch (error) {
      refusals.push(error instanceof XmlTapeError ? error : streamFailure(error));
    }
  }
  // An iterable that can be read again may be given twice, and then has a claim for each use.
  const unused = [...claims];
  const claimed: Claimed = (value) => {
    const index = unused.findIndex(({ source }) => source === value);
    return index < 0 ? value : (unused.splice(index, 1)[0] as typeof value);
  };
  try {
    if (refusals.length > 0) throw refusals[0];
    return await work(claimed);
  } catch (error) {
    // The release is not awaited, because a generator that waits for a silent source cannot close yet.
    for (const claim of claims) void claim.return();
    throw error;
  }
}

/** An RDF/JS dataset may have a stream's methods too, but it holds its quads and can be iterated again. */
export function isStream(value: unknown): value is object {
  if (hasMethods(value, Symbol.asyncIterator)) return !hasMethods(value, Symbol.iterator, 'has', 'match');
  return isEmitter(value) && !hasMethods(value, Symbol.iterator);
}

/** Records that a call reads this stream or iterator, and throws if an earlier call has read it. */
function takeOnce(source: object): void {
  if (taken.has(source)) throw usedStream('it was given twice');
  taken.add(source);
}

/**
 * Records that a call reads this iterator, and gives a check for each of its results to pass through. An iterator
 * that an earlier call read to its end may be given again, but only if it starts over. If it does not, the
 * check throws, and the reader reports that like any failure of the stream.
 */
export function takeIterator(iterator: object): ResultCheck {
  let mustStartOver = finished.delete(iterator);
  if (!mustStartOver) takeOnce(iterator);
  return (result) => {
    if (result.done) finished.add(iterator);
    if (result.done && mustStartOver) throw new Error(`it was given twice\n${NEW_STREAM_ADVICE}`);
    mustStartOver = false;
    return result;
  };
}

function ignoreError(): void {}

function isEmitter(value: unknown): value is EventEmitter {
  return hasMethods(value, 'on', 'removeListener');
}

function usedStream(reason: string): XmlTapeError {
  return new XmlTapeError(
    'INPUT_UNREADABLE',
    `cannot read the input stream: ${reason}\n${NEW_STREAM_ADVICE}`,
  );
}

/**
 * A caller's stream whose first item has been asked for. That request makes the stream attach its listeners, even
 * through a generator that wraps it. Nothing more is asked for until the item is taken, so back-pressure holds.
 */
class ClaimedStream implements AsyncIterableIterator<unknown> {
  readonly source: object;
  private readonly iterator: AsyncIterator<unknown>;
  private first: Promise<IteratorResult<unknown>> | undefined;
  private closing: Promise<unknown> | undefined = undefined;

  constructor(source: object) {
    this.source = source;
    this.iterator = iteratorOf(source);
    this.first = Promise.resolve(this.iterator.next());
    // A failure is reported when the item is taken.
    this.first.catch(() => undefined);
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<IteratorResult<unknown>> {
    const { first } = this;
    this.first = undefined;
    return first ?? this.iterator.next();
  }

  /** Releases the stream. It never rejects, since a failure to close must not hide the outcome of the call. */
  async return(): Promise<IteratorResult<unknown>> {
    this.closing ??= Promise.allSettled([this.closeIterator(), this.destroySource()]);
    await this.closing;
    return { done: true, value: undefined };
  }

  private async closeIterator(): Promise<void> {
    await this.iterator.return?.();
  }

  /** The iterator of a Node.js stream cannot close while it waits for data, so the stream is destroyed directly. */
  private async destroySource(): Promise<void> {
    const source = this.source as Partial<Readable> & { method?: unknown };
    // The iterator closes an HTTP request in a way that leaves its socket open for the server's response.
    const isHttpRequest = typeof source.method === 'string' && 'socket' in source;
    if (isEmitter(source) && !isHttpRequest && !source.readableEnded) source.destroy?.();
  }
}

/** Throws if the stream can no longer give all of its data. Such a stream may have a reader, so it is left open. */
function iteratorOf(source: object): AsyncIterator<unknown> {
  const isWebStream = hasMethods(source, 'getReader');
  // This listener stays, because a stream can still fail after it is refused or released.
  if (isEmitter(source)) {
    source.removeListener('error', ignoreError);
    source.on('error', ignoreError);
  }
  // An emitter that is no stream, but has an iterator, may be able to give its items again.
  const isIterable = hasMethods(source, Symbol.asyncIterator);
  const isReadOnce = isWebStream || !isIterable || (isEmitter(source) && hasMethods(source, 'read'));
  if (isReadOnce) {
    if (!taken.has(source)) checkUnread(source as StreamState);
    takeOnce(source);
  }
  if (isWebStream) return webIterator(source as ReadableStream);
  if (!isIterable) return eventIterator(source as EventEmitter);
  const iterator = (source as AsyncIterable<unknown>)[Symbol.asyncIterator]();
  if (isReadOnce) return iterator;
  const checked = takeIterator(iterator);
  return { next: async () => checked(await iterator.next()), return: iterator.return?.bind(iterator) };
}

interface StreamState extends Partial<Readable> {
  locked?: boolean;
  bytesRead?: number;
  /** Older releases of the package readable-stream show their end only here. */
  _readableState?: { endEmitted?: boolean };
}

function checkUnread(stream: StreamState): void {
  if (stream.errored) throw streamFailure(stream.errored);
  if (stream.locked) throw usedStream('it is locked to another reader');
  if (stream.readableEnded || stream._readableState?.endEmitted) throw usedStream('it was already read');
  if (stream.destroyed) throw usedStream('it was already destroyed');
  const { Readable } = process.getBuiltinModule('node:stream');
  if (Readable.isDisturbed(stream as Readable)) checkPutBack(stream);
}

/**
 * A caller may look at the start of a stream, and put it back with `unshift`. Only a file or a socket counts its
 * bytes and so can prove that. Any other byte stream that may be whole is taken with a warning.
 */
function checkPutBack(stream: StreamState): void {
  // The `bytesRead` of a zlib stream counts its input, and the length of a decoded stream counts characters.
  const isCounted = !hasMethods(stream, '_transform') && !stream.readableEncoding;
  const bytesRead = isCounted ? stream.bytesRead : undefined;
  if (bytesRead !== undefined && bytesRead === stream.readableLength) return;
  const hasReader =
    stream.readableFlowing || stream.listenerCount?.('data') || stream.listenerCount?.('readable');
  const mayBeWhole = bytesRead === undefined && !stream.readableObjectMode && Boolean(stream.readableLength);
  if (hasReader || !mayBeWhole) throw usedStream('it was already read');
  process.emitWarning(
    'xmltape was given a stream that was partly read, and takes only what is left or was put back. If you intend that, pass stream.iterator().',
    { code: 'XMLTAPE_PARTLY_READ' },
  );
}

/** A web stream's own iterator cannot cancel the stream while a read is waiting, but its reader can. */
function webIterator(stream: ReadableStream): AsyncIterator<unknown> {
  const reader = stream.getReader();
  return {
    async next(): Promise<IteratorResult<unknown>> {
      const { done, value } = await reader.read();
      if (done) reader.releaseLock();
      return { done, value };
    },
    async return(): Promise<IteratorResult<unknown>> {
      await reader.cancel().finally(() => reader.releaseLock());
      return { done: true, value: undefined };
    },
  };
}

/** Iterates over the `data` events of an emitter. They wait in memory if the emitter cannot pause. */
function eventIterator(emitter: EventEmitter): AsyncIterator<unknown> {
  let hasEnded = false;
  emitter.on('end', () => {
    hasEnded = true;
  });
  const highWaterMark = hasMethods(emitter, 'pause', 'resume') ? MAX_WAITING_ITEMS : undefined;
  const events = on(emitter, 'data', { close: ['end', 'close'], highWaterMark });
  return {
    async next(): Promise<IteratorResult<unknown>> {
      const { done, value } = await events.next();
      if (done && !hasEnded) throw new Error('it closed before its end');
      return { done, value: value?.[0] };
    },
    return: events.return?.bind(events),
  };
}
