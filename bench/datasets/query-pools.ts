/** The three pools of the query-index paper, drawn from a store's own paths. */

import type { Store } from 'xmltape';
import { Random } from '../generators/random.js';

export const POOL_SIZE = 500;
export const POOL_KINDS = ['P-C paths', 'P-C and A-D paths', 'twigs'] as const;
export type PoolKind = (typeof POOL_KINDS)[number];

const MOST_PATHS = 200_000;
/** As in the paper, some queries have no result. */
const STRAY_SHARE = 0.1;

class PoolMaker {
  private readonly paths: string[][] = [];
  private readonly childNames = new Map<string, string[]>();
  private readonly names: string[];

  constructor(
    store: Store,
    private readonly random: Random,
  ) {
    for (const { path, name } of store.paths()) {
      const parent = path.slice(0, -name.length - 1);
      const siblings = this.childNames.get(parent) ?? [];
      siblings.push(name);
      this.childNames.set(parent, siblings);
      if (this.paths.push(path.split('/').slice(1)) === MOST_PATHS) break;
    }
    this.names = [...new Set(this.paths.map((path) => path[path.length - 1]))];
  }

  query(hasDescendants: boolean, hasPredicates: boolean): string {
    const { random } = this;
    const path = random.pick(this.paths);
    const branches = hasPredicates ? [random.below(path.length), random.below(path.length)] : [];
    const skipped = hasDescendants ? random.below(path.length - 1) : -1;
    let xpath = '';
    let slash = '/';
    for (const [index, name] of path.entries()) {
      const isLast = index === path.length - 1;
      if (
        hasDescendants &&
        !isLast &&
        !branches.includes(index) &&
        (index === skipped || random.chance(0.3))
      ) {
        slash = '//';
        continue;
      }
      xpath += slash + (isLast && random.chance(STRAY_SHARE) ? random.pick(this.names) : name);
      slash = '/';
      const children = this.childNames.get(`/${path.slice(0, index + 1).join('/')}`);
      for (const branch of branches) if (children && branch === index) xpath += `[${random.pick(children)}]`;
    }
    return xpath;
  }
}

/** Distinct queries. A document with few paths gives fewer than `POOL_SIZE`. */
export function queryPool(store: Store, kind: PoolKind, seed: number): string[] {
  const maker = new PoolMaker(store, new Random(seed));
  const pool = new Set<string>();
  for (let draws = 0; draws < POOL_SIZE * 100 && pool.size < POOL_SIZE; draws++) {
    const hasDescendants = kind !== 'P-C paths' && pool.size % 2 === 1;
    const xpath = maker.query(hasDescendants, kind === 'twigs');
    if (xpath.includes('[') === (kind === 'twigs')) pool.add(xpath);
  }
  return [...pool];
}
