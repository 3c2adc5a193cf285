/** Writes the new filter of each node whose edges have changed. */

import { TableWriter } from '../../storage/columns/table-writer.js';
import type { ExternalSorter } from '../../storage/spill/external-sorter.js';
import { WordWriter } from '../tapes/bits.js';
import { CountFilter, MOST_LABELS } from '../tapes/count-filter.js';
import { FILTER_WORDS, FILTERS } from '../tapes/filters.js';
import type { TripleIndex } from '../tapes/triple-index.js';
import type { Writing } from './writing.js';

/** A node with more changed labels than this has too many to filter, either before or after the change. */
const MOST_CHANGES = MOST_LABELS * 2;

export async function writeFilters(
  { kept, file, scratch, checkpoints }: Writing,
  changes: ExternalSorter,
): Promise<void> {
  const table = new TableWriter(scratch, FILTERS);
  const out = new WordWriter(file);
  const ofNode = new Map<number, number>();
  let node = -1;
  const writeNodeFilter = (): void => {
    if (ofNode.size === 0) return;
    table.columns.node.push(node);
    table.columns.start.push(out.words * 4);
    for (const word of changedFilter(kept, node, ofNode).toWords()) out.word(word);
    ofNode.clear();
  };
  await checkpoints.drain(changes, (words, at) => {
    if (words[at] !== node) writeNodeFilter();
    node = words[at];
    if (ofNode.size <= MOST_CHANGES) addTo(ofNode, words[at + 1], words[at + 2]);
  });
  writeNodeFilter();
  out.flush();
  file.endTape(FILTER_WORDS);
  table.writeTo(file);
}

function addTo(edges: Map<number, number>, label: number, change: number): void {
  edges.set(label, (edges.get(label) ?? 0) + change);
}

/**
 * Applies the changes to the node's old filter. If it has none, or outgrows it, builds a new filter from its
 * edges.
 */
function changedFilter(kept: TripleIndex, node: number, changes: ReadonlyMap<number, number>): CountFilter {
  if (changes.size > MOST_CHANGES) return new CountFilter(0);
  const isOld = node < kept.termCount;
  const old = isOld ? kept.filterOf(node) : undefined;
  if (old) {
    for (const [label, change] of changes) old.add(label, change);
    if (!old.isOverfull) return old;
  }
  const edges = isOld ? kept.edgesOf(node) : new Map<number, number>();
  if (edges.size > MOST_LABELS) return new CountFilter(0);
  for (const [label, change] of changes) addTo(edges, label, change);
  const filter = CountFilter.sizedFor(edges.size);
  for (const [label, count] of edges) filter.add(label, count);
  return filter;
}
