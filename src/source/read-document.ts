// bytes -> gzip -> encoding -> UTF-8 validation -> scanner -> sink
//                                                          -> checker
//
// The checker sees only what the scanner has passed. So when the scanner fails, any error that the checker
// has is an earlier one, and otherwise the checker's position is that of the scanner's fault.

import { XmlTapeError } from '../errors.js';
import { CheckQueue } from './check-queue.js';
import { sourceChunks, throwIfAborted } from './chunks.js';
import type { DtdCache } from './dtd/load.js';
import { asUtf8 } from './encoding.js';
import type { XmlSink } from './events.js';
import { Fault } from './fault.js';
import { decompressed } from './gzip.js';
import type { Repair } from './repair.js';
import { Scanner } from './scanner.js';
import { Utf8Validation } from './utf8.js';

export interface DocumentSource {
  /** Shown in errors. */
  name: string;
  /** Undefined for a stream. */
  path: string | undefined;
  bytes: AsyncIterable<Uint8Array>;
}

export interface ReadOptions {
  signal?: AbortSignal;
  /** A file that replaces the external subset, or stands in for a DOCTYPE. False skips both subsets. */
  dtd?: string | false;
  /** Overrides the encoding that the document declares. */
  encoding?: string;
  /** Repairs the faults that are common in dumps, instead of refusing the document. */
  recover?: boolean;
  /** Called once for each kind of repair, at the end of the document. */
  onRepair?: (repair: Repair) => void;
}

/** The documents of one build go to one sink, and often name the same DTD. */
const dtdCaches = new WeakMap<XmlSink, DtdCache>();

/**
 * Reads one document into a sink. Events run ahead of the well-formedness check, so they count only if the
 * promise resolves. An error from the sink passes through, and LIMIT_EXCEEDED gains the position.
 */
export async function readDocument(
  source: DocumentSource,
  sink: XmlSink,
  options: ReadOptions,
): Promise<void> {
  const checks = new CheckQueue();
  const cache: DtdCache = dtdCaches.get(sink) ?? new Map();
  dtdCaches.set(sink, cache);
  const scanner = new Scanner(sink, { documentPath: source.path, dtd: options.dtd, cache }, (bytes) =>
    checks.add(bytes),
  );
  try {
    const fault = await scan(source, scanner, checks, options).catch(onlyFault);
    if (fault !== undefined) checks.add(scanner.bytesBefore(fault));
    const verdict = await checks.finish(fault === undefined);
    const place = `${source.name}:${verdict.line}:${verdict.column}`;
    if (verdict.problem !== undefined)
      throw new XmlTapeError('XML_MALFORMED', `${place}: ${verdict.problem}`);
    if (fault !== undefined) throw new XmlTapeError(fault.code, `${fault.place ?? place}: ${fault.message}`);
    throwIfAborted(options.signal, source.name);
  } finally {
    await checks.close();
  }
}

/** Runs the scanner to the end of the source, or until the checker rejects what it has passed. */
async function scan(
  { name, bytes }: DocumentSource,
  scanner: Scanner,
  checks: CheckQueue,
  { signal }: ReadOptions,
): Promise<void> {
  const plain = await decompressed(sourceChunks(bytes, name, signal), name);
  try {
    const { chunks, skippedBytes } = await asUtf8(plain, name);
    const utf8 = new Utf8Validation(skippedBytes);
    for await (const chunk of chunks) {
      throwIfAborted(signal, name);
      scanner.push(utf8.push(chunk));
      if (utf8.problem !== undefined) scanner.failAtEnd(utf8.problem);
      await checks.room();
      if (checks.hasRejected) return;
    }
    utf8.end();
    if (utf8.problem !== undefined) scanner.failAtEnd(utf8.problem);
    scanner.end();
  } finally {
    await plain.return();
  }
}

function onlyFault(error: unknown): Fault {
  if (error instanceof Fault) return error;
  throw error;
}
