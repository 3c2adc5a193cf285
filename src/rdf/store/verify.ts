/** Checks the pages, and then that the dictionary, the trees and the filters agree. */

import { type VerifyReport, verifyPages } from '../../storage/commit/verify-pages.js';
import { damaged } from '../../storage/pages/damage.js';
import { XmlTapeError } from '../../support/errors.js';
import { CountFilter, MOST_LABELS } from '../tapes/count-filter.js';
import { compareKeys } from '../tapes/cursor.js';
import { FILTER_WORDS } from '../tapes/filters.js';
import type { RdfPart } from '../tapes/part.js';
import { PartCursor } from '../tapes/part-cursor.js';
import { LEAF_ENTRIES, type Tree } from '../tapes/tree.js';
import { FAMILIES, GRAPH, GRAPH_NAMES, NAMED, TIME_HIGH } from '../tapes/trees.js';
import { TripleIndex } from '../tapes/triple-index.js';

type Expect = (holds: boolean, what: () => string) => void;

const EVERYTHING: Int32Array = new Int32Array(0);

export function verifyIndex({ parts }: TripleIndex): VerifyReport {
  const report: VerifyReport = { pages: 0, problems: [] };
  for (const { files } of parts) verifyPages(files, report);
  try {
    for (let count = 1; count <= parts.length && report.problems.length === 0; count++)
      checkPart(
        parts[count - 1],
        new TripleIndex(parts.slice(0, count - 1)),
        new TripleIndex(parts.slice(0, count)),
      );
  } catch (error) {
    if (!(error instanceof XmlTapeError) || error.code !== 'STORE_DAMAGED') throw error;
    report.problems.push(error.message.split('\n')[0]);
  }
  return report;
}

function checkPart(part: RdfPart, before: TripleIndex, after: TripleIndex): void {
  const expect: Expect = (holds, what) => {
    if (!holds) throw damaged(part.files.files[0].path, what());
  };
  for (let id = before.termCount; id < after.termCount; id++)
    expect(after.idOf(after.keyOf(id)) === id, () => `term ${id} is not found by its text`);
  for (const family of FAMILIES) {
    const digests = family.map((layout) => {
      const tree = part.tree(layout);
      return tree ? checkTree(tree, before, after, expect) : 0;
    });
    expect(new Set(digests).size === 1, () => `the trees of ${family[0].name} hold different statements`);
  }
  const graphs = after.cursor(NAMED[GRAPH]);
  for (let has = graphs.open(EVERYTHING, 0); has; has = graphs.skipTo(Int32Array.of(graphs.key[0] + 1), 1))
    expect(after.count(GRAPH_NAMES[0], [graphs.key[0]]) === 1, () => `graph ${graphs.key[0]} is not listed`);
  expect(part.filters !== undefined || !before.hasFilters, () => `the tape ${FILTER_WORDS} is missing`);
  checkFilters(part, after, expect);
}

/** Checks one tree, and returns a digest of its statements that does not depend on their order. */
function checkTree(tree: Tree, before: TripleIndex, after: TripleIndex, expect: Expect): number {
  const { name, fields } = tree.layout;
  const [cursor, finder, earlier] = [new PartCursor(tree), new PartCursor(tree), before.cursor(tree.layout)];
  const { key } = cursor;
  const previous = new Int32Array(fields.length).fill(-1);
  let [row, rank, digest] = [0, 0, 0];
  const where = (what: string) => (): string => `entry ${row} of ${name} ${what}`;
  for (let has = cursor.open(EVERYTHING, 0); has; has = cursor.next(), row++) {
    expect(compareKeys(previous, key, key.length) < 0, where('is out of order'));
    expect(
      fields.every((field, i) => field >= TIME_HIGH || key[i] < after.termCount),
      where('has an unknown term'),
    );
    expect(earlier.open(key, key.length) === cursor.sign < 0, where('contradicts the parts before'));
    if (row % LEAF_ENTRIES === 1) {
      expect(
        tree.findLeaf(key, key.length) === Math.floor(row / LEAF_ENTRIES),
        where('is not found from the root'),
      );
      expect(finder.rankOf(key, key.length) === rank, where('has the wrong rank'));
    }
    let sum = cursor.sign;
    for (let i = 0; i < key.length; i++) sum += Math.imul(key[i] + 1, 0x9e3779b1 + fields[i] * 0x3c6ef372);
    digest = (digest + Math.imul(sum ^ (sum >>> 15), sum | 1)) | 0;
    rank += cursor.sign;
    previous.set(key);
  }
  return digest;
}

function checkFilters({ filters }: RdfPart, after: TripleIndex, expect: Expect): void {
  for (let row = 0; filters && row < filters.columns.node.length; row++) {
    const node = filters.columns.node.get(row);
    const stored = CountFilter.read(filters.words, filters.startOf(node));
    const edges = stored.capacity === 0 ? [] : [...after.edgesOf(node)];
    // A node can outgrow `MOST_LABELS` within its filter's spare room. Its edge list is then incomplete, so
    // it cannot be compared.
    if (edges.length > MOST_LABELS) continue;
    const counted = new CountFilter(stored.capacity);
    for (const [label, count] of edges) counted.add(label, count);
    expect(
      counted.counts.every((count, i) => count === stored.counts[i]),
      () => `the filter of node ${node} miscounts its edges`,
    );
  }
}
