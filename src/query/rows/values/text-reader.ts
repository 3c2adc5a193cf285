import { Slice } from '../../../storage/pages/tape.js';
import { IntList } from '../../../storage/spill/int-list.js';
import { LEAF_TEXT } from '../../../tapes/nodes.js';
import type { Stripe } from '../../../tapes/values/stripes.js';
import { type ClusterValues, EntryList } from '../../../tapes/values/values.js';
import { shifted } from '../../ids.js';
import type { Cluster, RowSpace } from '../clusters.js';
import { type Located, locate } from '../locate.js';
import type { Rows } from '../rows.js';
import { clearOutside, decodeEntries, decodeNumbers, NUMBERS_PER_RUN, type Texts } from './strings.js';

const MOST_DICTIONARIES = 16;
/** This stands in a dictionary for an entry that is about to be decoded. */
const PENDING = '';

const entryList: EntryList = new EntryList();
const numberCodes: Float64Array = new Float64Array(NUMBERS_PER_RUN);

/** Turns values into strings a batch at a time. It decodes each entry of a dictionary once in its life. */
export class TextReader {
  private readonly space: RowSpace;
  private readonly dictionaries: Map<Stripe, Texts> = new Map();
  private latestCluster: Cluster | undefined = undefined;

  constructor(space: RowSpace) {
    this.space = space;
  }

  ofRows(cluster: Cluster, rows: Rows): Texts {
    const column = this.space.columns.values.ofCluster(cluster.number);
    const texts: Texts = new Array(rows.count);
    for (let rest = rows; rest.count > 0; ) {
      const stripe = column.stripeAt(rest.from);
      const inStripe = rest.between(stripe.from, stripe.to);
      const first = rows.count - rest.count;
      if (stripe.encoding === 'plain') readPlain(column, stripe, inStripe, texts, first);
      else if (stripe.encoding === 'numbers') readNumbers(column, stripe, inStripe, texts, first);
      else this.readDictionary(column, stripe, inStripe, texts, first);
      rest = rest.between(stripe.to, rest.to);
    }
    return texts;
  }

  /** The ids must ascend. */
  ofNodes(ids: Int32Array): Texts {
    const located = locate(this.space, ids, this.latestCluster);
    if (located.length === 1 && !located[0].places) {
      this.latestCluster = located[0].cluster;
      return this.ofRows(located[0].cluster, located[0].rows);
    }
    const texts: Texts = new Array(ids.length);
    for (const each of located) this.scatter(each, texts);
    if (located.reduce((total, { rows }) => total + rows.count, 0) < ids.length)
      this.addLeafTexts(ids, texts);
    return texts;
  }

  private scatter({ cluster, rows, places }: Located, texts: Texts): void {
    const found = this.ofRows(cluster, rows);
    for (let i = 0; i < found.length; i++) texts[places ? places[i] : i] = found[i];
  }

  /** The text node of a leaf has its parent's value. */
  private addLeafTexts(ids: Int32Array, texts: Texts): void {
    const { nodes } = this.space.part;
    const [places, parents] = [new IntList(), new IntList()];
    for (let i = 0; i < ids.length; i++) {
      if (nodes.code(ids[i]) !== LEAF_TEXT) continue;
      places.push(i);
      parents.push(nodes.parent(ids[i]));
    }
    if (places.length === 0) return;
    const found: Texts = new Array(places.length);
    for (const each of locate(this.space, parents.view(), this.latestCluster)) this.scatter(each, found);
    for (let i = 0; i < found.length; i++) texts[places.items[i]] = found[i];
  }

  private readDictionary(
    column: ClusterValues,
    stripe: Stripe,
    rows: Rows,
    texts: Texts,
    first: number,
  ): void {
    let strings = this.dictionaries.get(stripe);
    if (!strings) {
      if (this.dictionaries.size === MOST_DICTIONARIES) this.dictionaries.clear();
      strings = new Array(stripe.entries);
      this.dictionaries.set(stripe, strings);
    }
    const codes = rows.read(column.codes);
    const missing = new IntList();
    for (let i = 0; i < codes.length; i++) {
      if (strings[codes[i]] !== undefined) continue;
      strings[codes[i]] = PENDING;
      missing.push(codes[i]);
    }
    if (missing.length > 0) fillDictionary(column, stripe, missing.view(), strings);
    for (let i = 0; i < codes.length; i++) texts[first + i] = strings[codes[i]];
  }
}

function readPlain(column: ClusterValues, stripe: Stripe, rows: Rows, texts: Texts, first: number): void {
  if (rows.list) column.gatherEntries(stripe, shifted(rows.list, -stripe.from) as Int32Array, entryList);
  else column.loadEntries(stripe, rows.from - stripe.from, rows.to - stripe.from, entryList);
  decodeEntries(entryList, rows.count, texts, first);
  if (stripe.outside > 0) clearOutside(entryList, rows.count, texts, first);
}

function readNumbers(column: ClusterValues, stripe: Stripe, rows: Rows, texts: Texts, first: number): void {
  const codes = numberCodes;
  const all = rows.toArray();
  const others = new IntList();
  for (let start = 0; start < all.length; start += NUMBERS_PER_RUN) {
    const count = Math.min(NUMBERS_PER_RUN, all.length - start);
    column.codes.gatherExact(all.subarray(start, start + count), codes);
    for (let i = 0; i < count && stripe.entries > 0; i++) {
      if (codes[i] < stripe.span) continue;
      others.push(start + i);
      codes[i] = 0;
    }
    decodeNumbers(stripe, codes, count, texts, first + start);
  }
  const value = new Slice();
  for (const index of others.view())
    texts[first + index] = column.read(all[index], value) ? value.toString() : undefined;
}

/** Decodes some entries into their places in `strings`. */
function fillDictionary(column: ClusterValues, stripe: Stripe, entries: Int32Array, strings: Texts): void {
  const decoded: Texts = new Array(entries.length);
  column.gatherEntries(stripe, entries, entryList);
  decodeEntries(entryList, entries.length, decoded, 0);
  if (stripe.outside > 0) clearOutside(entryList, entries.length, decoded, 0);
  for (let i = 0; i < entries.length; i++) strings[entries[i]] = decoded[i];
}
