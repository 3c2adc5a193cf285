/**
 * Builds the operator for a pattern. It joins the pattern with its input rows, and uses their values for
 * lookups. SPARQL defines a pattern's solutions independently of that input, so any value that could change
 * them is hidden.
 */

import {
  type Batch,
  chain,
  coalesced,
  keepRows,
  mapping,
  type Operator,
  rowNumbers,
  UNBOUND,
  valueAt,
  withColumn,
} from '../../match/batch.js';
import { GraphsCursor } from '../../match/graphs-cursor.js';
import { MergeJoin } from '../../match/merge-join.js';
import { GRAPH_NAMES } from '../../tapes/trees.js';
import { type Node, type Pattern, slotsIn } from '../algebra.js';
import { certainSlots, slotsSeenBy } from '../rewrite.js';
import { conditionOperator } from './condition.js';
import { pathOperator } from './paths/path-operator.js';
import type { SparqlRun } from './run.js';
import { byBoundSlots, triplesOperator } from './triples-operator.js';

export function operatorOf(run: SparqlRun, pattern: Pattern): Operator {
  switch (pattern.kind) {
    case 'triples':
      return triplesOperator(
        run,
        pattern.triples.map((triple) => run.patternOf(triple)),
        pattern.conditions,
      );
    case 'path':
      return pathOperator(run, pattern, (graph) => graphsOperator(run, graph));
    case 'graphs':
      return graphsOperator(run, pattern.graph);
    case 'join':
      return chain([operatorOf(run, pattern.left), operatorOf(run, pattern.right)]);
    case 'optional': {
      const { left, right, conditions } = pattern;
      const first = operatorOf(run, left);
      const extend = chain([
        operatorOf(run, right),
        ...conditions.map((each) => conditionOperator(run, each)),
      ]);
      return withHiddenSlots(
        run,
        slotsSeenBy(pattern),
        left,
        chain([first, optionally(extend, run.spareSlot())]),
      );
    }
    case 'union': {
      const operands = pattern.operands.map((operand) => operatorOf(run, operand));
      return function* (input) {
        for (const operand of operands) yield* operand(input);
      };
    }
    case 'filter': {
      const { operand, condition } = pattern;
      return withHiddenSlots(
        run,
        slotsIn(condition),
        operand,
        chain([operatorOf(run, operand), conditionOperator(run, condition)]),
      );
    }
    case 'alias':
      return chain([
        operatorOf(run, pattern.operand),
        mapping((batch) => mergeColumns(batch, pattern.from, pattern.to)),
      ]);
  }
}

function graphsOperator(run: SparqlRun, graph: Node): Operator {
  const position = run.positionOf(graph);
  const graphs = run.graphsOf('namedGraphs');
  return byBoundSlots(position < 0 ? [~position] : [], ({ slots }) => {
    const all = run.index.cursor(GRAPH_NAMES[0]);
    const cursor = graphs ? new GraphsCursor(all, 0, graphs, 1) : all;
    const merge = new MergeJoin(cursor, [position], position >= 0 ? 1 : slots.length, new Set(slots), run);
    return (input) => merge.run(input);
  });
}

/**
 * Evaluates OPTIONAL: yields the rows that `extend` produces, and then the input rows that it did not extend.
 */
function optionally(extend: Operator, originSlot: number): Operator {
  function* rowsFor(input: Batch): Generator<Batch> {
    const isExtended = new Uint8Array(input.length);
    for (const output of extend(withColumn(input, originSlot, rowNumbers(input.length)))) {
      for (const origin of output.columns[originSlot] as Int32Array) isExtended[origin] = 1;
      yield withColumn(output, originSlot, undefined);
    }
    const rest = keepRows(input, (row) => isExtended[row] === 0);
    if (rest.length > 0) yield rest;
  }
  return (input) => coalesced(rowsFor(input));
}

/** Hides from `inner` the variables among `seen` that `first` may leave unbound, and joins on them afterwards. */
function withHiddenSlots(run: SparqlRun, seen: readonly number[], first: Pattern, inner: Operator): Operator {
  const certain = certainSlots(first);
  const moves = [...new Set(seen)]
    .filter((slot) => !certain.includes(slot))
    .map((slot) => [slot, run.spareSlot()]);
  const hide = (input: Batch): Batch =>
    moves.reduce(
      (batch, [slot, spare]) => withColumn(withColumn(batch, spare, batch.columns[slot]), slot, undefined),
      input,
    );
  const restore = (output: Batch): Batch =>
    moves.reduce((batch, [slot, spare]) => mergeColumns(batch, spare, slot), output);
  return moves.length === 0 ? inner : chain([mapping(hide), inner, mapping(restore)]);
}

/** Moves one column into another, and drops the rows in which they disagree. */
function mergeColumns(batch: Batch, from: number, to: number): Batch {
  if (!batch.columns[from]) return batch;
  const agreeing = keepRows(batch, (row) => {
    const [a, b] = [valueAt(batch, from, row), valueAt(batch, to, row)];
    return a === b || a === UNBOUND || b === UNBOUND;
  });
  const column = agreeing.columns[from]?.map((id, row) => Math.max(id, valueAt(agreeing, to, row)));
  return withColumn(withColumn(agreeing, to, column), from, undefined);
}
