import type { Ids } from '../ids.js';
import type { Prepared } from './scope.js';

/** A shorter node-set is quicker to go through again than to look up. */
export const LONG_NODE_SET = 16;

/** Evaluates on first use, and never again. */
export function once<Value>(compute: Prepared<Value>): Prepared<Value> {
  let value: Value | undefined;
  return (focus) => {
    value ??= compute(focus);
    return value;
  };
}

/** Many contexts may share one node-set, as siblings do with `../a`. It is then summed up only once. */
export function perNodeSet<Value>(compute: (nodes: Ids) => Value): (nodes: Ids) => Value {
  const known = new WeakMap<Ids, Value>();
  return (nodes) => {
    if (nodes.length < LONG_NODE_SET) return compute(nodes);
    const value = known.get(nodes) ?? compute(nodes);
    known.set(nodes, value);
    return value;
  };
}
