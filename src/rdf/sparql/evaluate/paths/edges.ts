/** Reads the single edges that a path is made of. */

import { type Access, byBucket, fieldsOf, openAccess } from '../../../match/access.js';
import { type Batch, chain, keepRows, mapping, type Operator, valueAt } from '../../../match/batch.js';
import { MergeJoin } from '../../../match/merge-join.js';
import { ANY, type Position, slotsOf, type TriplePattern } from '../../../match/pattern.js';
import { PatternCounts } from '../../../match/pattern-counts.js';
import type { Cursor } from '../../../tapes/cursor.js';
import { GRAPH, OBJECT, SUBJECT } from '../../../tapes/trees.js';
import type { Scope } from '../../algebra.js';
import type { SparqlRun } from '../run.js';
import type { Step } from './automaton.js';

export function isKnown(position: Position, bound: ReadonlySet<number>): boolean {
  return position >= 0 || bound.has(~position);
}

/** Returns the term at a position: the constant, or the row's value of the variable. */
export function termAt(batch: Batch, position: Position, row: number): number {
  return position >= 0 ? position : valueAt(batch, ~position, row);
}

/**
 * The edges within a scope. The scope's graph or valid time is the path's context, which all of its steps
 * share.
 */
export class Edges {
  readonly run: SparqlRun;
  /** A graph's id, the variable for a graph or a time, or ANY. */
  readonly context: Position;

  private readonly scope: Scope;
  private readonly template: TriplePattern;

  constructor(run: SparqlRun, scope: Scope) {
    this.run = run;
    this.scope = scope;
    this.template = run.patternOf({ nodes: [0, 0, 0], scope });
    this.context = this.template.positions[GRAPH];
  }

  /** The slot of the context, if that is a variable. */
  get contextSlot(): number | undefined {
    return this.context < 0 && this.context !== ANY ? ~this.context : undefined;
  }

  /** Lists the variables among the context and the two ends of a path. */
  slotsOf(subject: Position, object: Position): number[] {
    return [...new Set(slotsOf(this.patternOf(subject, ANY, object)))];
  }

  /** Returns the same edges, with the context's variable in another slot. */
  withContextIn(slot: number): Edges {
    if (this.contextSlot === undefined) return this;
    return new Edges(this.run, { ...this.scope, [this.template.isNamed ? 'graph' : 'timeSlot']: slot });
  }

  /** Joins rows with the edges of a step. A negated step leaves its predicate in `spareSlot`. */
  follow(step: Step, from: Position, to: Position, bound: ReadonlySet<number>, spareSlot: number): Operator {
    const { run } = this;
    const { edge, isInverse } = step;
    const predicate = edge.kind === 'link' ? run.idOf(edge.predicate) : ~spareSlot;
    const pattern = isInverse ? this.patternOf(to, predicate, from) : this.patternOf(from, predicate, to);
    const { cursor, positions, access } = this.open(pattern, bound);
    const merge = new MergeJoin(cursor, positions, access.prefixLength, bound, run);
    const join: Operator = (input) => merge.run(input);
    if (edge.kind === 'link' || edge.predicates.length === 0) return join;
    const excluded = new Set(edge.predicates.map((term) => run.idOf(term)));
    return chain([
      join,
      mapping((rows) => keepRows(rows, (row) => !excluded.has(valueAt(rows, spareSlot, row)))),
    ]);
  }

  /** Keeps the rows in which `node` is the subject or the object of an edge. The context must be known. */
  keepNodes(node: Position, bound: ReadonlySet<number>): Operator {
    const isSubject = this.edgeTest(this.patternOf(node, ANY, ANY), bound);
    const isObject = this.edgeTest(this.patternOf(ANY, ANY, node), bound);
    const contextAt = (input: Batch, row: number): number => valueAt(input, this.contextSlot ?? 0, row);
    return mapping((input) => {
      const answers = new Map<number | string, boolean>();
      return keepRows(input, (row) => {
        const id = termAt(input, node, row);
        const key = this.contextSlot === undefined ? id : `${id} ${contextAt(input, row)}`;
        if (!answers.has(key)) answers.set(key, isSubject(input, row) || isObject(input, row));
        return answers.get(key) as boolean;
      });
    });
  }

  /** Estimates how many edges a step has, and how many nodes they start from. */
  sizeOf({ edge, isInverse }: Step): { edges: number; starts: number } {
    const predicate = edge.kind === 'link' ? this.run.idOf(edge.predicate) : ANY;
    const counts = new PatternCounts(this.run.index, this.patternOf(ANY, predicate, ANY));
    return { edges: counts.ofPredicate(), starts: counts.distinct(isInverse ? OBJECT : SUBJECT) };
  }

  private patternOf(subject: Position, predicate: Position, object: Position): TriplePattern {
    return { ...this.template, positions: [subject, predicate, object, this.context] };
  }

  /** Opens the cheapest bucket for a pattern. `positions` are in the order of the cursor's key. */
  private open(
    pattern: TriplePattern,
    bound: ReadonlySet<number>,
  ): { cursor: Cursor; positions: Position[]; access: Access } {
    const { run } = this;
    const known = pattern.positions.map((position) => isKnown(position, bound));
    const access = byBucket(new PatternCounts(run.index, pattern), known);
    const cursor = openAccess(run.index, pattern, access, (time) => run.idOfTime(time));
    return { cursor, positions: fieldsOf(access).map((field) => pattern.positions[field]), access };
  }

  /** Returns a test of whether a row has any match. It stops at the first, since a node may have millions. */
  private edgeTest(
    pattern: TriplePattern,
    bound: ReadonlySet<number>,
  ): (input: Batch, row: number) => boolean {
    const { cursor, positions, access } = this.open(pattern, bound);
    const wanted = new Int32Array(positions.length);
    const agrees = (position: Position, field: number): boolean =>
      position === ANY || cursor.key[field] === wanted[field];
    return (input, row) => {
      for (let field = 0; field < positions.length; field++)
        if (positions[field] !== ANY) wanted[field] = termAt(input, positions[field], row);
      for (let has = cursor.open(wanted, access.prefixLength); has; has = cursor.next()) {
        this.run.tick();
        if (positions.every(agrees)) return true;
      }
      return false;
    };
  }
}
