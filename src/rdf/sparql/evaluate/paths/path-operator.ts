/**
 * Evaluates a property path, as in section 18.4 of SPARQL 1.1. A sequence is a join and an alternative is a
 * union, so they match once for each route. `*`, `+` and `?` are searches, which match once for each end.
 */

import { chain, mapping, type Operator, union, withColumn } from '../../../match/batch.js';
import type { Position } from '../../../match/pattern.js';
import type { Node, Path, PathPattern } from '../../algebra.js';
import { byBoundSlots } from '../bound-slots.js';
import { describePath, traced } from '../explain.js';
import type { SparqlRun } from '../run.js';
import { ASSUMED_DEPTH, closureOperator, type PathScope } from './closure.js';
import { Edges, isKnown } from './edges.js';

/** `graphsOperator` makes the operator that matches the names of the dataset's named graphs. */
export function pathOperator(
  run: SparqlRun,
  pattern: PathPattern,
  graphsOperator: (graph: Node) => Operator,
): Operator {
  const { graph, timeSlot } = pattern.scope;
  const edges = new Edges(run, pattern.scope);
  const matchGraph = (): Operator => (graph === undefined ? (input) => [input] : graphsOperator(graph));
  const scope = { edges, matchGraph: graph === undefined && timeSlot !== undefined ? undefined : matchGraph };
  const [subject, object] = [run.positionOf(pattern.subject), run.positionOf(pattern.object)];
  return byBoundSlots(edges.slotsOf(subject, object), ({ rows, slots }) => {
    const bound = new Set(slots);
    const [hasSubject, hasObject] = [isKnown(subject, bound), isKnown(object, bound)];
    return traced(run, partOperator(scope, subject, pattern.path, object, bound), () => ({
      ...describePath(run, pattern, hasSubject, hasObject),
      estimatedRows: rows * estimateMatches(edges, pattern.path, hasSubject, hasObject),
    }));
  });
}

function partOperator(
  scope: PathScope,
  subject: Position,
  path: Path,
  object: Position,
  bound: ReadonlySet<number>,
): Operator {
  const { edges } = scope;
  switch (path.kind) {
    case 'link':
    case 'negated': {
      const spare = edges.run.spareSlot();
      const join = edges.follow({ edge: path, isInverse: false }, subject, object, bound, spare);
      return path.kind === 'link' ? join : chain([join, without([spare])]);
    }
    case 'inverse':
      return partOperator(scope, object, path.operand, subject, bound);
    case 'alternative':
      return union(path.operands.map((operand) => partOperator(scope, subject, operand, object, bound)));
    case 'sequence':
      return sequenceOperator(scope, subject, path.operands, object, bound);
    default:
      return closureOperator(scope, subject, path, object, bound);
  }
}

/** Joins the parts of a sequence through hidden variables, starting from an end that is known. */
function sequenceOperator(
  scope: PathScope,
  subject: Position,
  parts: readonly Path[],
  object: Position,
  boundBefore: ReadonlySet<number>,
): Operator {
  const hidden = parts.slice(1).map(() => scope.edges.run.spareSlot());
  const nodes = [subject, ...hidden.map((slot) => ~slot), object];
  const bound = new Set(boundBefore);
  const order = [...parts.keys()];
  if (isKnown(object, bound) && !isKnown(subject, bound)) order.reverse();
  const operators = order.map((i) => {
    const operator = partOperator(scope, nodes[i], parts[i], nodes[i + 1], new Set(bound));
    for (const slot of scope.edges.slotsOf(nodes[i], nodes[i + 1])) bound.add(slot);
    return operator;
  });
  return chain([...operators, without(hidden)]);
}

function without(slots: readonly number[]): Operator {
  return mapping((input) => slots.reduce((batch, slot) => withColumn(batch, slot, undefined), input));
}

/** Estimates the matches of a path for one input row, from the sizes of its predicates. */
export function estimateMatches(edges: Edges, path: Path, hasSubject: boolean, hasObject: boolean): number {
  if (hasSubject && hasObject) return 0.5;
  const of = (part: Path, isFromEnd = hasSubject || hasObject): number =>
    estimateMatches(edges, part, isFromEnd && !hasObject, hasObject);
  switch (path.kind) {
    case 'link':
    case 'negated': {
      const size = edges.sizeOf({ edge: path, isInverse: hasObject });
      return hasSubject || hasObject ? size.edges / size.starts : size.edges;
    }
    case 'inverse':
      return estimateMatches(edges, path.operand, hasObject, hasSubject);
    case 'alternative':
      return path.operands.reduce((sum, operand) => sum + of(operand), 0);
    case 'sequence':
      return path.operands.reduce(
        (product, operand, i) => product * (i === 0 ? of(operand) : of(operand, true)),
        1,
      );
    default: {
      const [oneStep, all] = [of(path.operand), estimateMatches(edges, path.operand, false, false)];
      const isFromEnd = hasSubject || hasObject;
      const ofLengthZero = path.kind === 'oneOrMore' ? 0 : isFromEnd ? 1 : edges.run.index.termCount;
      if (path.kind === 'zeroOrOne') return ofLengthZero + oneStep;
      return ofLengthZero + (isFromEnd ? Math.min(all, ASSUMED_DEPTH * oneStep ** 2) : ASSUMED_DEPTH * all);
    }
  }
}
