/** Reads the string-values of a result a batch at a time, which is far quicker than one node at a time. */

import { between, type Ids, shifted } from '../../query/ids.js';
import type { Tree } from '../../query/nodes/tree.js';
import type { Texts } from '../../query/rows/values/strings.js';
import { TextReader } from '../../query/rows/values/text-reader.js';
import type { Catalog } from '../catalog.js';

const FIRST_BATCH = 16;
const LARGEST_BATCH = 2048;
const GROWTH = 4;

/** Cuts a result into batches that start small, so that a reader who stops early has paid for little. */
export function* inReadingBatches(batches: Iterable<Ids>): Generator<Ids> {
  let size = FIRST_BATCH;
  for (const batch of batches) {
    for (let from = 0; from < batch.length; from += size, size = Math.min(size * GROWTH, LARGEST_BATCH))
      yield batch.length <= size && from === 0 ? batch : batch.subarray(from, from + size);
  }
}

/** Serves one pass over one result. */
export class BatchTexts {
  private readonly catalog: Catalog;
  private latest: { readonly tree: Tree; readonly reader: TextReader } | undefined = undefined;

  constructor(catalog: Catalog) {
    this.catalog = catalog;
  }

  /** Gives the values that the values tape has. Any other may be long, and is left for the caller to read. */
  read(ids: Ids): Texts {
    const { tree, base } = this.catalog.partOf(ids[0]);
    const inPart = between(ids, base, base + tree.part.nodes.length);
    if (inPart.length === 0 && ids.length > 0) throw tree.part.damaged(`no node has the id ${ids[0]}`);
    const texts = this.readInPart(tree, shifted(inPart, -base));
    return inPart.length === ids.length ? texts : texts.concat(this.read(ids.subarray(inPart.length)));
  }

  private readInPart(tree: Tree, ids: Ids): Texts {
    if (!tree.rows || ids instanceof Float64Array) return new Array(ids.length);
    if (this.latest?.tree !== tree) this.latest = { tree, reader: new TextReader(tree.rows.space) };
    return this.latest.reader.ofNodes(ids);
  }
}
