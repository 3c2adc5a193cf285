// The one way in to compressed input: tells the compression from the first bytes, and undoes it.

import { availableParallelism } from 'node:os';
import type { Compression } from '../../support/compressions.js';
import { systemCode, XmlTapeError } from '../../support/errors.js';
import { type ByteStream, boundedPieces, readHead, withHead } from '../byte-stream.js';
import { ExpansionGuard } from './expansion.js';
import { inflate } from './gzip.js';

/** Each pattern is for the first bytes, written in hex. zstd may start with a skippable frame. */
const SIGNATURES: [Compression, RegExp][] = [
  ['gzip', /^1f8b/],
  ['bzip2', /^425a683[1-9]/],
  ['xz', /^fd377a585a00/],
  ['zstd', /^(?:28b52ffd|5.2a4d18)/],
];
const MAGIC_BYTES = 6;
const LESS_THAN = 0x3c;

/** The search for damage behind a fault gives up after this long, or when no piece comes for this long. */
const MOST_SEARCH_MS = 10_000;
const MOST_SILENT_MS = 1000;

/** A file's bytes, decompressed if they begin as compressed data does. */
export interface PlainBytes {
  pieces: ByteStream;
  compression: Compression | undefined;
  /**
   * True once `pieces` has ended because the compressed data is truncated. All that could be decoded was
   * yielded.
   */
  isCutShort: boolean;
  /** Makes `pieces` fail, even while it waits for input. Only compressed input has this. */
  interrupt?(): void;
}

export function compressionOf(head: Buffer): Compression | undefined {
  if (head[0] === LESS_THAN) return undefined;
  const hex = head.toString('hex', 0, MAGIC_BYTES);
  return SIGNATURES.find(([, signature]) => signature.test(hex))?.[0];
}

/** `threads` counts the caller's own, and defaults to the number of cores. Closing the pieces stops the others. */
export async function decompressed(pieces: ByteStream, name: string, threads?: number): Promise<PlainBytes> {
  const head = await readHead(pieces, (bytes) => bytes.length >= MAGIC_BYTES || bytes[0] === LESS_THAN);
  const compression = compressionOf(head);
  const plain: PlainBytes = { pieces: withHead(head, pieces), compression, isCutShort: false };
  if (compression === undefined) return plain;

  const guard = new ExpansionGuard(name, `${compression} -dc FILE`);
  const interruption = new AbortController();
  const source = boundedPieces(plain.pieces, name, interruption.signal);
  const packed = measured(source, (bytes) => guard.addPacked(bytes));
  const onCutShort = (): void => {
    plain.isCutShort = true;
  };
  let decoded: ByteStream;
  if (compression === 'gzip') decoded = inflate(packed, name, onCutShort);
  else {
    const { decode } = await import('./codecs/decode.js');
    const decoding = decode(compression, packed, threads ?? availableParallelism(), onCutShort);
    decoded = boundedPieces(decoding, name, undefined);
  }
  plain.pieces = measured(decoded, (bytes) => guard.addPlain(bytes));
  plain.interrupt = () => interruption.abort();
  return plain;
}

async function* measured(pieces: ByteStream, onPiece: (bytes: number) => void): ByteStream {
  for await (const piece of pieces) {
    onPiece(piece.length);
    yield piece;
  }
}

/**
 * Runs `read`, which takes `plain.pieces`. A checksum comes after the data that it covers, so damage often shows
 * first as nonsense in the text. If `read` fails, the rest is therefore decoded, and any damage is reported instead.
 */
export async function blamingDamage<Result>(plain: PlainBytes, read: () => Promise<Result>): Promise<Result> {
  const { pieces, compression, interrupt } = plain;
  // No block of bzip2 is yielded before its checksum is verified.
  if (interrupt === undefined || compression === 'bzip2') return read();
  // A call inside `read` leaves the search to this one.
  plain.interrupt = undefined;
  // A reader that looks ahead after a fault may meet a failure of the pieces, and still throw only its fault.
  let failure: unknown;
  plain.pieces = leftOpen(pieces, (error) => {
    failure = error;
  });
  try {
    return await read();
  } catch (error) {
    const isAboutText = error instanceof XmlTapeError && error.code !== 'ABORTED' && !systemCode(error.cause);
    if (!isAboutText || error === failure) throw error;
    if (failure !== undefined && !isStop(failure)) throw failure;
    const isChecked = failure === undefined && (await readsToEnd(pieces, interrupt));
    if (isChecked && (!plain.isCutShort || error.message.includes('cut short'))) throw error;
    // Damage near the end can hide the end itself.
    const doubt = isChecked
      ? `The ${compression} data is cut short or damaged, which may be the cause.`
      : `The ${compression} data was not checked to its end. To rule out damage, run: ${compression} -t FILE`;
    throw new XmlTapeError(error.code, `${error.message}\n${doubt}`, { cause: error });
  } finally {
    await pieces.return();
  }
}

/** Yields the pieces, but does not close them when it is closed itself. */
async function* leftOpen(pieces: ByteStream, onFailure: (error: unknown) => void): ByteStream {
  try {
    for (let next = await pieces.next(); !next.done; next = await pieces.next()) yield next.value;
  } catch (error) {
    onFailure(error);
    throw error;
  }
}

/** Whether an error only means that decoding was stopped, and says nothing about damage. */
function isStop(error: unknown): boolean {
  return error instanceof XmlTapeError && (error.code === 'ABORTED' || error.code === 'LIMIT_EXCEEDED');
}

/** Returns false if the rest takes too long, or expands too far. Throws if it is damaged. */
async function readsToEnd(pieces: ByteStream, interrupt: () => void): Promise<boolean> {
  const deadline = performance.now() + MOST_SEARCH_MS;
  let isInterrupted = false;
  const silence = setTimeout(() => {
    isInterrupted = true;
    interrupt();
  }, MOST_SILENT_MS);
  try {
    while (!(await pieces.next()).done) {
      if (performance.now() > deadline) return false;
      silence.refresh();
    }
    return true;
  } catch (error) {
    if (isInterrupted || isStop(error)) return false;
    throw error;
  } finally {
    clearTimeout(silence);
  }
}
