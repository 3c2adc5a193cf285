import type { Checkpoints } from '../../storage/spill/checkpoints.js';
import type { Statement } from '../statement.js';
import {
  FIELDS,
  GRAPH,
  OBJECT,
  PREDICATE,
  SUBJECT,
  TIME_HIGH,
  TIME_LOW,
  type TreeLayout,
} from '../tapes/trees.js';
import type { TripleIndex } from '../tapes/triple-index.js';
import { periodOf } from '../valid-time.js';

export interface Replay {
  /** Entries are read from `parts`, and their ids are looked up in `terms`. */
  readonly parts: TripleIndex;
  readonly terms: TripleIndex;
  readonly checkpoints: Checkpoints;
}

/** Calls `take` for each entry of a tree that starts with `prefix`. Fields that the tree lacks are empty. */
export async function replay(
  { parts, terms, checkpoints }: Replay,
  layout: TreeLayout,
  prefix: readonly number[],
  take: (statement: Statement, sign: number) => void,
): Promise<void> {
  const { fields } = layout;
  const cursor = parts.cursor(layout);
  const values = new Int32Array(FIELDS).fill(-1);
  const keys: (string | undefined)[] = [];
  const takeSome = (): boolean => {
    do {
      for (let i = 0; i < fields.length; i++) {
        const field = fields[i];
        if (field < TIME_HIGH && values[field] !== cursor.key[i]) keys[field] = terms.keyOf(cursor.key[i]);
        values[field] = cursor.key[i];
      }
      const [subject = '', predicate = '', object = ''] = [keys[SUBJECT], keys[PREDICATE], keys[OBJECT]];
      const time = values[TIME_HIGH] > 0 ? periodOf(values[TIME_HIGH], values[TIME_LOW]) : undefined;
      take({ subject, predicate, object, graph: keys[GRAPH], time }, cursor.sign);
      if (!cursor.next()) return false;
    } while (!checkpoints.isDue());
    return true;
  };
  if (cursor.open(new Int32Array(prefix), prefix.length)) while (takeSome()) await checkpoints.pause();
}
