import { RdfCatalog } from '#internal/rdf/tapes/catalog.js';
import { LEAF_ENTRIES } from '#internal/rdf/tapes/tree.js';
import { TIMELESS } from '#internal/rdf/tapes/trees.js';

/** A leaf's place and rank. */
const BLOCK_RECORD_BYTES = 8;

/**
 * The size of a store's three trees with each term as its UTF-8 and a length byte, in place of its code. All else is
 * the same: a term that repeats the entry before is left out. There is no dictionary, and no upper level or checksum.
 */
export function plainStringBytes(path: string): number {
  const catalog = RdfCatalog.open(path, undefined);
  const { index } = catalog;
  let bits = 0;
  for (const layout of TIMELESS) {
    const cursor = index.cursor(layout);
    const previous = new Int32Array(cursor.key.length);
    for (let row = 0, has = cursor.open(previous, 0); has; has = cursor.next(), row++) {
      const isFirst = row % LEAF_ENTRIES === 0;
      const changed = cursor.key.subarray(isFirst ? 0 : cursor.key.findIndex((id, i) => id !== previous[i]));
      bits += isFirst ? BLOCK_RECORD_BYTES * 8 : changed.length + 1;
      for (const id of changed) bits += (Buffer.byteLength(index.keyOf(id)) + 1) * 8;
      previous.set(cursor.key);
    }
  }
  catalog.close();
  return Math.ceil(bits / 8);
}
