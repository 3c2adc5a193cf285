/**
 * Decides whether each statement of one family is added, removed or unchanged, and writes the family's trees.
 */

import { ExternalSorter } from '../../storage/spill/external-sorter.js';
import type { TermCode } from '../tapes/term-code.js';
import type { Family } from '../tapes/trees.js';
import type { ChangeReport } from '../types.js';
import { isPresent, LITERAL_OBJECT, Op } from './collector.js';
import type { EdgeCensus } from './edge-census.js';
import { TreeWriter } from './tree-writer.js';
import type { Writing } from './writing.js';

const NO_OP = -1;

export interface FamilyWriting extends Writing {
  readonly code: TermCode;
  readonly census: EdgeCensus;
}

/**
 * Returns how many leading fields to sort by. Records arrive in the first tree's order, so trailing fields
 * that keep that order need no sorting.
 */
function keyWordsOf(places: readonly number[]): number {
  let words = places.length - 1;
  while (words > 0 && places[words - 1] < places[words]) words--;
  return words;
}

/**
 * Writes only the statements that differ from the kept parts. Each record is a key of the first tree,
 * followed by its op and flag.
 */
export async function writeFamily(
  writing: FamilyWriting,
  family: Family,
  records: ExternalSorter,
): Promise<ChangeReport> {
  const { kept, scratch, checkpoints, code, census } = writing;
  const [first, ...others] = family;
  const width = first.fields.length;
  const orders = others.map((layout) => {
    const places = layout.fields.map((field) => first.fields.indexOf(field));
    return { layout, places, sorter: new ExternalSorter(scratch, keyWordsOf(places)) };
  });
  const report = { added: 0, removed: 0 };
  const tree = new TreeWriter(writing, first, code);
  const earlier = kept.has(first) ? kept.cursor(first) : undefined;
  const key = new Int32Array(width);
  let [latest, merged, flag] = [NO_OP, NO_OP, 0];

  const writeStatement = (): void => {
    if (latest === NO_OP) return;
    const isKept = merged === NO_OP ? (earlier?.open(key, width) ?? false) : !isPresent(merged);
    const wasThere = merged === NO_OP ? isKept : !isKept;
    if (isPresent(latest) !== wasThere) report[wasThere ? 'removed' : 'added']++;
    if (isPresent(latest) === isKept) return;
    tree.add(key, 0, isKept ? -1 : 1);
    census.see(key, 0, isKept ? -1 : 1, flag !== 0);
    for (const { places, sorter } of orders) {
      const at = sorter.add(width + 1);
      for (let i = 0; i < width; i++) sorter.words[at + i] = key[places[i]];
      sorter.words[at + width] = flag | Number(isKept);
    }
  };
  census.startTree(first);
  await checkpoints.drain(records, (words, at) => {
    let same = 0;
    while (same < width && key[same] === words[at + same]) same++;
    if (same < width) {
      writeStatement();
      for (let i = same; i < width; i++) key[i] = words[at + i];
      latest = NO_OP;
      merged = NO_OP;
    }
    const op = words[at + width] & ~LITERAL_OBJECT;
    flag = words[at + width] & LITERAL_OBJECT;
    latest = Math.max(latest, op);
    if (op < Op.remove) merged = op;
  });
  writeStatement();
  tree.finish();
  records.dropMemory();

  for (const { layout, sorter } of tree.entries > 0 ? orders : []) {
    const other = new TreeWriter(writing, layout, code);
    census.startTree(layout);
    await checkpoints.drain(sorter, (words, at) => {
      const sign = 1 - 2 * (words[at + width] & 1);
      other.add(words, at, sign);
      census.see(words, at, sign, words[at + width] >= LITERAL_OBJECT);
    });
    other.finish();
    sorter.dropMemory();
  }
  return report;
}
