import { utf8Of } from '../expr/value-test.js';
import { includes, keepIf } from '../ids.js';
import { parentsOf } from '../nodes/axes.js';
import type { PathScope } from './path-scope.js';
import { Candidates } from './value-lookup.js';

/** XPath's `id()` in the documents of `roots`. Where a document repeats an ID, its first element has it. */
export function findElementsWithIds(scope: PathScope, roots: Int32Array, ids: readonly string[]): Int32Array {
  const { tree } = scope;
  const { nodes } = tree.part;
  const wanted = new Set(ids);
  const taken = new Set<string>();
  scope.run.use('value-index');
  const candidates = new Candidates(tree.part, tree.idClusters, [...wanted].map(utf8Of)).ids('unsure');
  const attributes = keepIf(candidates, (id) => {
    const root = tree.rootOf(id);
    if (!includes(roots, root) || !nodes.isIdAttribute(id)) return false;
    const value = scope.stringValue(id).toString();
    return wanted.has(value) && taken.size < taken.add(`${root} ${value}`).size;
  });
  return parentsOf(nodes, attributes);
}
