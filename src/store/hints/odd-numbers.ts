import type { Cluster, RowSpace } from '../../query/rows/clusters.js';
import { Slice } from '../../storage/pages/tape.js';
import { parseNumberBytes } from '../../xpath/number.js';
import type { Catalog } from '../catalog.js';
import type { Route } from './written-query.js';

/** This many stripes and entries are looked at, in all. */
const MOST_READS = 600;
const MOST_VALUES = 16;

/**
 * Lists some values that are not numbers, among all the nodes that have the name of a route's last step. A stripe
 * of numbers lists its other values apart, so none of its rows is read. The result is undefined if the values tape
 * cannot tell, and is empty only if every value is a number or empty.
 */
export function oddNumbers(catalog: Catalog, route: Route): string[] | undefined {
  const step = route.at(-1);
  if (step?.test.kind !== 'name') return undefined;
  const search = new Search();
  for (const { tree } of catalog.parts) {
    const space = tree.rows?.space;
    const isWhole = space?.named(step)?.every((cluster) => search.readCluster(space, cluster));
    if (!isWhole) return search.found.length > 0 ? search.found : undefined;
  }
  return search.found;
}

class Search {
  readonly found: string[] = [];
  private readsLeft: number = MOST_READS;

  /** Returns false if it had to stop. */
  readCluster({ columns: { values } }: RowSpace, { number, rows }: Cluster): boolean {
    const column = values.ofCluster(number);
    const entry = new Slice();
    for (let row = rows.from; row < rows.to; row = column.stripeAt(row).to) {
      const stripe = column.stripeAt(row);
      this.readsLeft -= 1 + stripe.entries;
      if (this.readsLeft < 0 || stripe.outside > 0) return false;
      for (let index = 0; index < stripe.entries; index++) {
        const { bytes, from, to } = column.entry(stripe, index, entry);
        if (to > from && Number.isNaN(parseNumberBytes(bytes, from, to)))
          this.found.push(entry.toString().trim());
        if (this.found.length === MOST_VALUES) return false;
      }
    }
    return true;
  }
}
