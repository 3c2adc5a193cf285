/** Records the rows of `explain` for steps and predicates that the F&B index does not answer. */

import { clusterOfCode, DOCUMENT } from '../../tapes/nodes.js';
import { isChildOrAttribute, isPositional } from '../../xpath/analysis.js';
import type { Expr, Step } from '../../xpath/ast.js';
import { formatAfterSlash, formatExpr } from '../../xpath/format.js';
import type { Ids } from '../ids.js';
import type { Trace } from '../trace.js';
import type { PathScope } from './path-scope.js';
import { selectStep } from './step.js';

/** Guesses the fraction of nodes that a predicate keeps. */
function selectivity(predicate: Expr): number {
  return predicate.kind === 'compare' && predicate.operator === '=' && !isPositional(predicate) ? 0.1 : 1 / 3;
}

/**
 * Estimates a step's rows, assuming that nodes with its name are spread evenly over the first context's
 * cluster.
 */
function estimateStep({ tree: { part, filters } }: PathScope, contexts: Ids, step: Step): number {
  if (contexts.length === 0) return 0;
  const { rows, clusters } = filters.of(step);
  const code = part.nodes.code(Math.floor(contexts[0]));
  const cluster = clusterOfCode(code);
  const peers =
    code < DOCUMENT ? part.nodes.length : part.levels.endRow(cluster) - part.levels.firstRow(cluster);
  const spreads = step.deep || (clusters && (isChildOrAttribute(step) || step.axis.startsWith('descendant')));
  const isWide = step.axis === 'following' || step.axis === 'preceding';
  const reached = isWide
    ? rows
    : Math.min(rows, spreads ? (rows * contexts.length) / peers : contexts.length);
  return step.predicates.reduce((kept, predicate) => kept * selectivity(predicate), reached);
}

export function traceStep(trace: Trace, scope: PathScope, contexts: Ids, step: Step): Ids {
  return trace.record(
    () => selectStep(scope, contexts, step),
    () => ({ key: step, text: formatAfterSlash([step]), estimatedRows: estimateStep(scope, contexts, step) }),
  );
}

export function tracePredicates(
  trace: Trace,
  nodes: Int32Array,
  predicates: readonly Expr[],
  apply: (nodes: Int32Array, predicates: readonly Expr[]) => Int32Array,
): Int32Array {
  return predicates.reduce(
    (input, predicate) =>
      trace.record(
        () => apply(input, [predicate]),
        () => ({
          key: predicate,
          text: `[${formatExpr(predicate)}]`,
          estimatedRows: input.length * selectivity(predicate),
        }),
      ),
    nodes,
  );
}
