import type { Tree } from '../../query/nodes/tree.js';
import { Slice } from '../../storage/pages/tape.js';
import { clusterOfCode, DOCUMENT, ESCAPED_TEXT, isElementCode, type Nodes } from '../../tapes/nodes.js';
import type { Part } from '../../tapes/part.js';
import {
  hashValue,
  NUMBER_LIST,
  numberKey,
  STRING_LIST,
  stringKey,
  UNINDEXED_KEY,
} from '../../tapes/value-index.js';
import { MAX_EVENT_VALUE_BYTES } from '../../xml/events.js';
import { parseNumberBytes } from '../../xpath/number.js';
import { must, Tally } from './invariant.js';

/** The values tape and the value index agree with the document tape. */
export function checkValues({ part, values }: Tree): void {
  const { nodes, levels } = part;
  const entries = new Tally();
  const hasIndex = tallyIndex(part, entries);
  const rowsSeen = new Int32Array(levels.clusterCount);
  const stored = new Slice();
  const value = Buffer.alloc(MAX_EVENT_VALUE_BYTES);
  for (let id = 0; id < nodes.length; id++) {
    const code = nodes.code(id);
    if (code < DOCUMENT) continue;
    const cluster = clusterOfCode(code);
    const row = rowsSeen[cluster]++;
    const firstRow = levels.firstRow(cluster);
    const found = isLeaf(nodes, id) ? values.fromDocument(id, code, MAX_EVENT_VALUE_BYTES + 1) : undefined;
    const length =
      found && found.to - found.from <= MAX_EVENT_VALUE_BYTES
        ? found.bytes.copy(value, 0, found.from, found.to)
        : -1;
    if (part.values.read(firstRow + row, stored)) {
      const isSame = length >= 0 && value.compare(stored.bytes, stored.from, stored.to, 0, length) === 0;
      must(isSame, 'values', firstRow + row, "a stored value is that of the node's text");
    }
    if (!hasIndex[cluster]) continue;
    const key =
      length < 0 ? UNINDEXED_KEY : stringKey(hashValue(value, 0, length), levels.endRow(cluster) - firstRow);
    entries.add(cluster * 2 + STRING_LIST, key, row, -1);
    const number = length < 0 ? Number.NaN : parseNumberBytes(value, 0, length);
    if (!Number.isNaN(number)) entries.add(cluster * 2 + NUMBER_LIST, numberKey(number), row, -1);
  }
  must(entries.isBalanced, 'valueIndex', 0, 'it lists each leaf under its value');
}

function isLeaf(nodes: Nodes, id: number): boolean {
  let texts = 0;
  for (let child = id + 1, last = nodes.last(id); child <= last; child++) {
    const code = nodes.code(child);
    if (isElementCode(code) || (code <= ESCAPED_TEXT && ++texts > 1)) return false;
  }
  return true;
}

/** Returns 1 for each cluster that has an index. */
function tallyIndex({ levels, valueIndex }: Part, entries: Tally): Uint8Array {
  const hasIndex = new Uint8Array(levels.clusterCount);
  const { key, row } = valueIndex.columns;
  for (let cluster = 0; cluster < levels.clusterCount; cluster++) {
    for (const list of [STRING_LIST, NUMBER_LIST] as const) {
      const { from, to } = valueIndex.list(cluster, list);
      must(from <= to && to <= key.length, 'valueIndex', from, 'its lists follow one another');
      for (let entry = from, previous = 0; entry < to; previous = key.get(entry++)) {
        must(key.get(entry) >= previous, 'valueIndex', entry, 'keys ascend');
        entries.add(cluster * 2 + list, key.get(entry), row.get(entry), 1);
        hasIndex[cluster] = 1;
      }
    }
  }
  return hasIndex;
}
