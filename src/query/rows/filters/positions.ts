import type { Expr } from '../../../xpath/ast.js';
import { PositionFilter } from '../../expr/positions.js';
import type { Cluster, RowSpace } from '../clusters.js';
import { endOfFamily, JOIN_COST } from '../joins.js';
import type { RowFilter, RowScope } from '../row-scope.js';
import { NO_ROWS, Rows } from '../rows.js';
import { Workspace } from '../workspace.js';

/** The positions to keep are worked out once for each size of family below this. */
const COMMON_SIZES = 64;
/** After this many long families, the rest of the rows are read in one pass. */
const MOST_LONG_FAMILIES = 16;

const parentRows: Workspace = new Workspace();

/** The first and the last position that some predicates keep in a family of any size. */
class KeptPositions {
  first = 1;
  last = 0;
  private readonly filter: PositionFilter;
  /** For each size, its first and last position. A first position of 0 has not been worked out. */
  private readonly known: number[] = new Array<number>(COMMON_SIZES * 2).fill(0);

  constructor(filter: PositionFilter) {
    this.filter = filter;
  }

  findFor(size: number): void {
    const { filter, known } = this;
    if (size < COMMON_SIZES && known[size * 2] > 0) {
      this.first = known[size * 2];
      this.last = known[size * 2 + 1];
      return;
    }
    filter.narrow(size);
    this.first = filter.first | 0;
    this.last = filter.last | 0;
    if (size >= COMMON_SIZES) return;
    known[size * 2] = this.first;
    known[size * 2 + 1] = this.last;
  }
}

/**
 * Keeps rows by their position among the given rows with the same parent, so it must be given whole families.
 * The predicates must be ranges of positions (see `PositionFilter.isRange`).
 */
export function positionFilter(space: RowSpace, cluster: Cluster, predicates: readonly Expr[]): RowFilter {
  const apply = (scope: RowScope, rows: Rows): Rows => {
    const kept = scope.remember(predicates, () => new KeptPositions(new PositionFilter(scope, predicates)));
    if (!cluster.hasSiblings) {
      kept.findFor(1);
      return kept.last > 0 ? rows : NO_ROWS;
    }
    // The children of one parent are neighbours, so a long family is found without reading all its rows.
    let picked = NO_ROWS;
    let rest = rows;
    for (let families = 0; families < MOST_LONG_FAMILIES && startsLongFamily(space, rest); families++) {
      const family = rest.between(rest.from, endOfFamily(space, rest.from, rest.to));
      kept.findFor(family.count);
      picked = picked.union(family.slice(kept.first - 1, kept.last));
      rest = rest.between(family.to, rest.to);
    }
    return picked.union(pickInFamilies(rest, rest.read(space.parents, parentRows), kept));
  };
  const { hasSiblings } = cluster;
  return {
    cost: hasSiblings ? JOIN_COST.row : 0,
    selectivity: hasSiblings ? 1 / 4 : 1,
    apply,
    statistics: () => [],
  };
}

function startsLongFamily({ parents }: RowSpace, rows: Rows): boolean {
  return rows.count > COMMON_SIZES && parents.get(rows.from) === parents.get(rows.at(COMMON_SIZES));
}

/** The picked rows overwrite `parents`, whose earlier items are no longer needed by then. */
function pickInFamilies({ from, list }: Rows, parents: Int32Array, kept: KeptPositions): Rows {
  let count = 0;
  for (let start = 0, end = 0; start < parents.length; start = end) {
    const parent = parents[start];
    while (end < parents.length && parents[end] === parent) end++;
    kept.findFor(end - start);
    for (let i = start + kept.first - 1; i < start + kept.last; i++)
      parents[count++] = list ? list[i] : from + i;
  }
  return Rows.copyOf(parents, count);
}
