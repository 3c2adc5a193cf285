import { setImmediate as nextTurn } from 'node:timers/promises';
import type * as RDF from '@rdfjs/types';
import { streamFailure, throwIfAborted } from '../../input/byte-stream.js';
import { check, isRecord } from '../../support/checks.js';
import { XmlTapeError } from '../../support/errors.js';
import type { UpdateOptions } from '../types.js';
import { abridged, isBadStatement } from './parsing.js';

const QUADS_PER_TURN = 8192;
const NAME = 'the quads';

/** Passes each RDF/JS quad to `take`. An invalid quad raises INVALID_ARGUMENT with the quad's number. */
export async function readQuads(
  quads: Iterable<unknown> | AsyncIterable<unknown>,
  { signal, onProgress }: UpdateOptions,
  take: (quad: RDF.BaseQuad) => void,
): Promise<void> {
  let count = 0;
  /** An error thrown while this is false came from the caller's iterable. */
  let isTaking = false;
  const takeItem = (item: unknown): void => {
    isTaking = true;
    if (count++ % QUADS_PER_TURN === 0)
      onProgress?.({ phase: 'reading', bytesRead: 0, totalBytes: undefined });
    throwIfAborted(signal, NAME);
    check(isRecord(item) && 'subject' in item, 'it', 'an RDF/JS quad', item);
    take(item as RDF.BaseQuad);
    isTaking = false;
  };
  try {
    // Awaiting each item of a plain iterable would cost more than taking it.
    if (Symbol.iterator in quads) {
      for (const item of quads) {
        takeItem(item);
        if (count % QUADS_PER_TURN === 0) await nextTurn();
      }
    } else {
      for await (const item of quads) {
        takeItem(item);
        if (count % QUADS_PER_TURN === 0) await nextTurn();
      }
    }
  } catch (error) {
    if (!isTaking) throw error instanceof XmlTapeError ? error : streamFailure(error);
    throw isBadStatement(error)
      ? new XmlTapeError(error.code, `quad ${count}: ${abridged(error.message)}`)
      : error;
  }
  throwIfAborted(signal, NAME);
}
