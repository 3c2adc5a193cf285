import { chain, mapping, type Operator, withColumn } from '../../../match/batch.js';
import { GraphsCursor } from '../../../match/graphs-cursor.js';
import { MergeJoin } from '../../../match/merge-join.js';
import { GRAPH_NAMES } from '../../../tapes/trees.js';
import type { Node, PatternOf } from '../../algebra.js';
import { byBoundSlots, mergeColumns } from '../bound-slots.js';
import type { Builder } from '../builder.js';
import type { SparqlRun } from '../run.js';

/** Matches the names of the dataset's named graphs. */
export function graphsOperator(run: SparqlRun, graph: Node): Operator {
  const position = run.positionOf(graph);
  const graphs = run.graphsOf('namedGraphs');
  return byBoundSlots(position < 0 ? [~position] : [], ({ slots }) => {
    const all = run.index.cursor(GRAPH_NAMES[0]);
    const cursor = graphs ? new GraphsCursor(all, 0, graphs, 1) : all;
    const merge = new MergeJoin(cursor, [position], position >= 0 ? 1 : slots.length, new Set(slots), run);
    return (input) => merge.run(input);
  });
}

/** Evaluates `GRAPH ?name`, whose operand binds the graph in a slot of its own. A known name limits the search. */
export function graphOperator(builder: Builder, { name, slot, operand }: PatternOf<'graph'>): Operator {
  if (typeof name !== 'number' || slot === undefined) throw new Error('GRAPH has not been rewritten');
  return chain([
    mapping((input) => withColumn(input, slot, input.columns[name])),
    builder.operatorOf(operand),
    mapping((output) => mergeColumns(output, slot, name)),
  ]);
}
