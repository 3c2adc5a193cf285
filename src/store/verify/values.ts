/** Checks the values tape and the value index against their own rules, and against the nodes tape. */

import { Slice } from '../../storage/pages/tape.js';
import type { Part, ValueColumns } from '../../tapes/part.js';
import type { Stripe } from '../../tapes/values/stripes.js';
import { hashValue, indexKey, OUTSIDE_KEY } from '../../tapes/values/value-index.js';
import type { ClusterValues, Values } from '../../tapes/values/values.js';
import { parseNumberBytes } from '../../xpath/number.js';
import { must, Tally } from './invariant.js';

export function checkValues(part: Part, columns: ValueColumns): void {
  const { levels } = part;
  const { values } = columns;
  must(values.codes.length === levels.id.length, 'values', 0, 'each row has a code');
  const listed = tallyIndex(part, columns);
  let number = 0;
  for (let cluster = 0; cluster < levels.clusterCount; cluster++) {
    const column = values.ofCluster(cluster);
    for (let row = column.firstRow; row < column.endRow; row = values.stripe(number++).to) {
      const stripe = values.stripe(number);
      must(
        stripe.from === row && stripe.to <= column.endRow,
        'stripes',
        number,
        "a cluster's stripes cover its rows",
      );
      checkFields(values, stripe, number);
      checkEntries(column, stripe, number);
      checkCodes(column, stripe, number);
      checkRows(column, stripe, number, (key, at) => listed.add(cluster, key, at, -1));
    }
  }
  must(number === values.stripeCount, 'stripes', number, 'each belongs to a cluster');
  const textEnd = values.entryStarts.get(values.entryStarts.length - 1);
  must(values.entryStarts.get(0) === 0 && textEnd === values.text.bytes, 'entries', 0, 'they cover the text');
  must(listed.isBalanced, 'valueIndex', 0, 'it lists each row of an indexed stripe under its value');
}

function checkFields({ stripeTable }: Values, stripe: Stripe, number: number): void {
  const { encoding, least, scale, minDecimals, minDigits } = stripe;
  const hasFormat =
    encoding === 'numbers'
      ? minDecimals <= scale
      : least === 0 && scale === 0 && minDecimals === 0 && minDigits === 1;
  must(hasFormat, 'stripes', number, 'its format of numbers fits its encoding');
  const hasFlags = stripeTable.isAscending.get(number) <= 1 && stripeTable.isIndexed.get(number) <= 1;
  must(hasFlags, 'stripes', number, 'a flag is 0 or 1');
  must(stripe.distinct <= stripe.to - stripe.from, 'stripes', number, 'it has no more values than rows');
}

function checkEntries(column: ClusterValues, stripe: Stripe, number: number): void {
  if (stripe.encoding === 'plain') {
    must(
      stripe.entries === stripe.to - stripe.from,
      'stripes',
      number,
      'a plain stripe has an entry for each row',
    );
    return;
  }
  const entry = new Slice();
  let previous: Buffer | undefined;
  for (let index = 0; index < stripe.entries; index++) {
    const { bytes, from, to } = column.entry(stripe, index, entry);
    must(
      !previous || entry.compare(previous) > 0,
      'entries',
      stripe.firstEntry + index,
      'a dictionary is sorted',
    );
    previous = Buffer.from(bytes.subarray(from, to));
  }
}

function checkCodes({ codes }: ClusterValues, stripe: Stripe, number: number): void {
  const { span, encoding } = stripe;
  const used = new Set<number>();
  let isAscending = encoding !== 'plain';
  for (let row = stripe.from, previous = 0; row < stripe.to; row++) {
    const code = codes.get(row);
    must(
      encoding === 'plain' ? code === 0 : code < span + stripe.entries,
      'values',
      row,
      'a code stands for a value',
    );
    isAscending &&= code >= previous;
    previous = code;
    used.add(code);
  }
  must(isAscending === stripe.isAscending, 'stripes', number, 'it says whether its codes ascend');
  const hasBounds = encoding === 'numbers' ? used.has(0) && used.has(span - 1) : span === 0;
  must(hasBounds, 'stripes', number, 'it holds its least and its greatest number');
  must(
    encoding === 'plain' || used.size === stripe.distinct,
    'stripes',
    number,
    'it counts its distinct values',
  );
}

function checkRows(
  column: ClusterValues,
  stripe: Stripe,
  number: number,
  index: (key: number, row: number) => void,
): void {
  const value = new Slice();
  let outside = 0;
  for (let row = stripe.from; row < stripe.to; row++) {
    const isHere = column.read(row, value);
    if (!isHere) outside++;
    if (!stripe.isIndexed) continue;
    const { bytes, from, to } = value;
    const hash = hashValue(bytes, from, to, parseNumberBytes(bytes, from, to));
    index(isHere ? indexKey(hash, column.endRow - column.firstRow) : OUTSIDE_KEY, row - column.firstRow);
  }
  must(outside === stripe.outside, 'stripes', number, 'it counts the rows whose value is elsewhere');
}

function tallyIndex({ levels }: Part, { index }: ValueColumns): Tally {
  const listed = new Tally();
  const { start, key, row } = index.columns;
  for (let cluster = 0; cluster < levels.clusterCount; cluster++) {
    const [from, to] = [start.get(cluster), start.get(cluster + 1)];
    must(from <= to && to <= key.length, 'valueIndex', from, 'its lists follow one another');
    for (let entry = from, previous = 0; entry < to; previous = key.get(entry++)) {
      must(key.get(entry) >= previous, 'valueIndex', entry, 'keys ascend');
      listed.add(cluster, key.get(entry), row.get(entry), 1);
    }
  }
  return listed;
}
