/** Reads the string-values of many nodes for counting. Equal codes in a stripe are counted, and read only once. */

import { Slice } from '../../storage/pages/tape.js';
import { IntList } from '../../storage/spill/int-list.js';
import { LEAF_TEXT } from '../../tapes/nodes.js';
import type { Stripe } from '../../tapes/values/stripes.js';
import type { ClusterValues } from '../../tapes/values/values.js';
import type { Ids } from '../ids.js';
import type { Tree } from '../nodes/tree.js';
import { countRows, type RowSet, type RowSpace } from '../rows/clusters.js';
import { locate } from '../rows/locate.js';
import type { Rows } from '../rows/rows.js';

/** Receives values. The same value may come several times, and its counts then add up. */
export interface ValueSink {
  /** A value may be cut off after this many bytes, because the sink refuses one that is so long. */
  readonly tooManyBytes: number;
  /** The bytes of `value` are valid only during the call. */
  add(value: Slice, count: number): void;
}

/** Codes are counted in an array if a stripe has at most this many possible codes for each row that is read. */
const MOST_CODES_PER_ROW = 4;

/** Gives the sink the string-value of each of a part's nodes. */
export function readValues(tree: Tree, ids: Ids, sink: ValueSink): void {
  const space = tree.rows?.space;
  if (!space || ids instanceof Float64Array) {
    for (const id of ids) sink.add(tree.stringValue(id, sink.tooManyBytes), 1);
    return;
  }
  const located = locate(space, ids);
  for (const set of located) readCluster(tree, space, set, sink);
  if (countRows(located) === ids.length) return;
  const hasRow = new Uint8Array(ids.length);
  for (const { places } of located) for (const place of places ?? []) hasRow[place] = 1;
  const { nodes } = tree.part;
  // The text node of a leaf has its parent's value.
  const leaves = new IntList();
  for (let i = 0; i < ids.length; i++) {
    if (hasRow[i] === 1) continue;
    if (nodes.code(ids[i]) === LEAF_TEXT) leaves.push(nodes.parent(ids[i]));
    else sink.add(tree.stringValue(ids[i], sink.tooManyBytes), 1);
  }
  for (const set of locate(space, leaves.view())) readCluster(tree, space, set, sink);
}

function readCluster(tree: Tree, space: RowSpace, { cluster, rows }: RowSet, sink: ValueSink): void {
  const column = space.columns.values.ofCluster(cluster.number);
  const value = new Slice();
  const addRow = (row: number): void =>
    sink.add(column.read(row, value) ? value : tree.stringValue(space.idOf(row), sink.tooManyBytes), 1);
  for (let rest = rows; rest.count > 0; ) {
    const stripe = column.stripeAt(rest.from);
    const inStripe = rest.between(stripe.from, stripe.to);
    const hasFewCodes =
      stripe.encoding !== 'plain' && stripe.span + stripe.entries <= inStripe.count * MOST_CODES_PER_ROW;
    const uncounted = hasFewCodes ? countCodes(column, stripe, inStripe, sink) : inStripe.toArray();
    for (let i = 0; i < uncounted.length; i++) addRow(uncounted[i]);
    rest = rest.between(stripe.to, rest.to);
  }
}

/** Gives the sink each code's value once, with its count. Returns the rows whose values are on another tape. */
function countCodes(column: ClusterValues, stripe: Stripe, rows: Rows, sink: ValueSink): Int32Array {
  const codes = rows.read(column.codes);
  const counts = new Int32Array(stripe.span + stripe.entries);
  for (let i = 0; i < codes.length; i++) {
    if (codes[i] >>> 0 >= counts.length)
      throw column.damaged(`the code of row ${rows.at(i)} is out of range`);
    counts[codes[i]]++;
  }
  const value = new Slice();
  let outsideCode = -1;
  for (let code = 0; code < counts.length; code++) {
    if (counts[code] === 0) continue;
    if (column.decode(stripe, code, value)) sink.add(value, counts[code]);
    else outsideCode = code;
  }
  const outside = new IntList();
  for (let i = 0; outsideCode >= 0 && i < codes.length; i++)
    if (codes[i] === outsideCode) outside.push(rows.at(i));
  return outside.view();
}
