/** Follows a path from all the nodes of a batch at once. */

import { NO_IDS, seek } from '../../query/ids.js';
import type { RowSet } from '../../query/rows/clusters.js';
import { idsOf } from '../../query/rows/locate.js';
import { splitAtText } from '../../query/rows/planning/value-tests.js';
import { takeSteps } from '../../query/rows/steps.js';
import { clusterCode, LEAF_TEXT } from '../../tapes/nodes.js';
import type { Step } from '../../xpath/ast.js';
import { type Links, NodeBatch } from './batch.js';

/** The steps must lead only downwards, and the batch's nodes must have one code. */
export function linkDownwards(batch: NodeBatch, steps: readonly Step[]): Links {
  const { part, ids } = batch;
  const target =
    followOnRows(batch, steps) ?? new NodeBatch(part, part.evaluator.select(ids, steps) as Int32Array);
  // No context is below another, so what each reaches lies between it and the next.
  const reached = target.ids;
  const bounds = new Int32Array(ids.length + 1);
  for (let i = 0, next = 0; i < ids.length; i++) {
    while (next < reached.length && reached[next] < ids[i]) next++;
    bounds[i] = next;
  }
  bounds[ids.length] = reached.length;
  return { target, starts: bounds, ends: bounds.subarray(1) };
}

/** The one step must be on the parent axis, and the batch's nodes must have one code. */
export function linkToParents({ part, ids }: NodeBatch, steps: readonly Step[]): Links {
  const reached = part.evaluator.select(ids, steps) as Int32Array;
  const distances = part.tree.part.nodes.columns.parent.gather(ids);
  const starts = new Int32Array(ids.length);
  const ends = new Int32Array(ids.length);
  for (let i = 0; i < ids.length; i++) {
    const parent = ids[i] - distances[i];
    starts[i] = seek(reached, parent, i > 0 ? starts[i - 1] : 0);
    ends[i] = starts[i] + Number(distances[i] > 0 && reached[starts[i]] === parent);
  }
  return { target: new NodeBatch(part, reached), starts, ends };
}

function followOnRows(batch: NodeBatch, steps: readonly Step[]): NodeBatch | undefined {
  const { part } = batch;
  const plans = part.tree.rows;
  const contexts = batch.rows();
  if (!plans || !contexts) return undefined;
  const { toLeaf, fromLeaf } = splitAtText(steps);
  const planned = plans.path(part.evaluator, contexts.cluster, toLeaf)?.steps ?? [];
  if (planned.length < toLeaf.length) return undefined;
  part.run.use('rows');
  const sets = takeSteps(plans.space, part.evaluator, [contexts], planned);
  if (sets.length === 0) return new NodeBatch(part, NO_IDS);
  const isToText = fromLeaf.steps.length > 0;
  const texts = isToText && sets.length === 1 ? textNodesOfLeaves(batch, sets[0]) : undefined;
  if (texts) return texts;
  const ids = idsOf(plans.space, sets);
  if (isToText) return new NodeBatch(part, part.evaluator.select(ids, fromLeaf.steps) as Int32Array);
  if (sets.length > 1) return new NodeBatch(part, ids);
  const { cluster } = sets[0];
  return new NodeBatch(part, ids, clusterCode(cluster.number, cluster.isAttribute), sets[0]);
}

/** A leaf has a text node unless its value is empty, and that node is the last of its subtree. */
function textNodesOfLeaves({ part }: NodeBatch, { cluster, rows }: RowSet): NodeBatch | undefined {
  if (cluster.isAttribute || cluster.level === 0) return undefined;
  const values = part.textsOfRows({ cluster, rows });
  const marks = new Int32Array(values.length);
  for (let i = 0; i < values.length; i++) {
    if (values[i] === undefined) return undefined;
    marks[i] = Number(values[i] !== '');
  }
  const leaves = rows.marked(marks);
  const { levels } = part.tree.part;
  const ids = leaves.read(levels.id);
  const sizes = leaves.read(levels.size);
  for (let i = 0; i < ids.length; i++) ids[i] += sizes[i];
  const batch = new NodeBatch(part, ids, LEAF_TEXT, { cluster, rows: leaves });
  batch.setTexts(leaves === rows ? values : values.filter((value) => value !== ''));
  return batch;
}
