import { ValueSet } from '../expr/value-test.js';
import { fromNumbers, includes, keepIf } from '../ids.js';
import { parentsOf } from '../nodes/axes.js';
import type { Tree } from '../nodes/tree.js';
import type { RowSpace } from '../rows/clusters.js';
import { ValueFilter, type ValueTest } from '../rows/filters/value-filter.js';
import { idsOf } from '../rows/locate.js';
import { comparedWith } from '../rows/values/conditions.js';
import type { PathScope } from './path-scope.js';

/** Evaluates XPath's `id()` in the documents of `roots`. Where a document repeats an ID, its first element has it. */
export function findElementsWithIds(scope: PathScope, roots: Int32Array, ids: readonly string[]): Int32Array {
  const { tree } = scope;
  const { nodes } = tree.part;
  const wanted = new Set(ids);
  const taken = new Set<string>();
  const candidates = tree.rows ? findInColumns(scope, tree.rows.space, ids) : findInTable(tree, wanted);
  const attributes = keepIf(candidates, (id) => {
    const root = tree.rootOf(id);
    if (!includes(roots, root) || !nodes.isIdAttribute(id)) return false;
    const value = scope.stringValue(id).toString();
    return wanted.has(value) && taken.size < taken.add(`${root} ${value}`).size;
  });
  return parentsOf(nodes, attributes);
}

/** Gives the attributes that may have one of the values, in the clusters that hold IDs. */
function findInColumns(scope: PathScope, space: RowSpace, ids: readonly string[]): Int32Array {
  const condition = comparedWith('=', ValueSet.ofStrings(ids));
  const test: ValueTest = {
    predicate: { kind: 'literal', value: true },
    readsTextNode: false,
    kind: 'equality',
    condition: () => condition,
  };
  const found = Array.from(scope.tree.idClusters, (number) => {
    const cluster = space.cluster(number);
    return { cluster, rows: new ValueFilter(space, cluster, test).apply(scope, cluster.rows) };
  });
  return idsOf(space, found);
}

const idTables: WeakMap<Tree, Map<string, number[]>> = new WeakMap();

/** A part without columns has its IDs read into memory, once while the store is open. */
function findInTable(tree: Tree, wanted: ReadonlySet<string>): Int32Array {
  const table = idTables.get(tree) ?? readIdTable(tree);
  idTables.set(tree, table);
  return fromNumbers([...wanted].flatMap((value) => table.get(value) ?? [])) as Int32Array;
}

function readIdTable(tree: Tree): Map<string, number[]> {
  const { identifying } = tree.part.nodes.columns;
  const table = new Map<string, number[]>();
  for (const id of identifying.slice(0, identifying.length)) {
    const value = tree.stringValue(id).toString();
    const attributes = table.get(value) ?? [];
    attributes.push(id);
    table.set(value, attributes);
  }
  return table;
}
