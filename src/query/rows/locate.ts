/** Converts between node ids and rows. */

import { IntList } from '../../storage/spill/int-list.js';
import { lowerBound } from '../../support/lower-bound.js';
import { clusterOfCode, DOCUMENT } from '../../tapes/nodes.js';
import { NO_IDS } from '../ids.js';
import { sortUnique } from '../sort-ids.js';
import { type Cluster, countRows, type RowSet, type RowSpace } from './clusters.js';
import { isSameList } from './joins.js';
import { Rows } from './rows.js';
import { Workspace } from './workspace.js';

/** With more rows than this to each id, searching for the ids beats reading all the rows between them. */
const SPARSE_ROWS = 64;
const MOST_REMEMBERED_MATCHES = 1 << 20;

const listedIds: Workspace = new Workspace();

/** The rows of those ids that belong to one cluster. */
export interface Located extends RowSet {
  /** For each row, the index of its id. This is undefined when the cluster has all the ids. */
  readonly places: Int32Array | undefined;
}

/** Finds the rows of ascending ids, or gives undefined if they are not all in the cluster. */
export function rowsOfIds(space: RowSpace, { rows }: Cluster, ids: Int32Array): Rows | undefined {
  const column = space.levels.id;
  const first = column.search(ids[0], rows.from, rows.to);
  if (first === rows.to || column.get(first) !== ids[0]) return undefined;
  const end = column.search(ids[ids.length - 1] + 1, first, rows.to);
  const found = new Int32Array(ids.length);
  if (end - first > ids.length * SPARSE_ROWS) {
    for (let i = 0, row = first; i < ids.length; i++) {
      row = column.search(ids[i], row, end);
      if (row === end || column.get(row) !== ids[i]) return undefined;
      found[i] = row;
    }
    return Rows.of(found);
  }
  const listed = Rows.range(first, end).read(column, listedIds);
  let count = 0;
  for (let i = 0; i < listed.length && count < ids.length; i++) {
    found[count] = first + i;
    count += Number(listed[i] === ids[count]);
  }
  return count === ids.length ? Rows.of(found) : undefined;
}

/**
 * Finds the rows of ascending ids, and leaves out nodes that have none. Most node-sets are of one cluster, and
 * if that is `likely`, the nodes tape is not read at all.
 */
export function locate(space: RowSpace, ids: Int32Array, likely?: Cluster): Located[] {
  if (ids.length === 0) return [];
  const { nodes } = space.part;
  const inOne = (cluster: Cluster | undefined): Located[] | undefined => {
    const rows = cluster && rowsOfIds(space, cluster, ids);
    return cluster && rows && [{ cluster, rows, places: undefined }];
  };
  const ofFirst = (): Cluster | undefined => {
    const code = nodes.code(ids[0]);
    const isNew = code >= DOCUMENT && clusterOfCode(code) !== likely?.number;
    return isNew ? space.cluster(clusterOfCode(code)) : undefined;
  };
  return amongLatestMatches(space, ids) ?? inOne(likely) ?? inOne(ofFirst()) ?? locateMixed(space, ids);
}

/** The guess is checked against the tape, so it is safe even if a caller has changed the array of matches. */
function amongLatestMatches(space: RowSpace, ids: Int32Array): Located[] | undefined {
  if (!space.latestMatches) return undefined;
  const { cluster, rows: all } = space.latestMatches.set;
  const start = lowerBound(space.latestMatches.ids, ids[0]);
  if (space.latestMatches.ids[start] !== ids[0]) return undefined;
  const rows = all.slice(start, start + ids.length);
  return isSameList(rows.read(space.levels.id, listedIds), ids)
    ? [{ cluster, rows, places: undefined }]
    : undefined;
}

function locateMixed(space: RowSpace, ids: Int32Array): Located[] {
  const codes = space.part.nodes.columns.code.gather(ids);
  const placesByCode = new Map<number, IntList>();
  for (let i = 0; i < ids.length; i++) {
    if (codes[i] < DOCUMENT) continue;
    if (!placesByCode.has(codes[i])) placesByCode.set(codes[i], new IntList());
    (placesByCode.get(codes[i]) as IntList).push(i);
  }
  return Array.from(placesByCode, ([code, list]) => {
    const cluster = space.cluster(clusterOfCode(code));
    const places = list.view();
    const rows = rowsOfIds(
      space,
      cluster,
      places.map((place) => ids[place]),
    );
    if (!rows) throw space.part.damaged(`cluster ${cluster.number} does not list node ${ids[places[0]]}`);
    return { cluster, rows, places };
  });
}

/** Gives the ids of some rows in document order. */
export function idsOf(space: RowSpace, sets: readonly RowSet[]): Int32Array {
  if (sets.length === 0) return NO_IDS;
  const ids = new Int32Array(countRows(sets));
  let at = 0;
  for (const { rows } of sets) {
    rows.readInto(space.levels.id, ids.subarray(at, at + rows.count));
    at += rows.count;
  }
  if (sets.length > 1) return sortUnique(ids);
  space.latestMatches = ids.length <= MOST_REMEMBERED_MATCHES ? { ids, set: sets[0] } : undefined;
  return ids;
}
