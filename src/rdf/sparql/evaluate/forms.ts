/**
 * Produces the results of SELECT, ASK, CONSTRUCT and DESCRIBE. Terms are decoded here, a few rows at a time.
 */

import type * as RDF from '@rdfjs/types';
import { type Batch, UNBOUND, UNIT, valueAt } from '../../match/batch.js';
import { scan } from '../../match/scan.js';
import type { Row } from '../../results/serialize.js';
import { OBJECT, PREDICATE } from '../../tapes/trees.js';
import { factory, randomLabelPrefix, type Term } from '../../terms.js';
import type { Form, Node } from '../algebra.js';
import { slotsAmong } from '../variables.js';
import { selectionOperator } from './modifiers.js';
import { OperatorBuilder } from './operator-builder.js';
import type { SparqlRun } from './run.js';
import { firstOccurrenceTest } from './tables/row-table.js';

const DECODED_ROWS = 256;

type FormOf<Kind> = Extract<Form, { kind: Kind }>;

function solutionsOf(run: SparqlRun, slots: readonly number[], isDistinct: boolean): Iterable<Batch> {
  return selectionOperator(new OperatorBuilder(run), run.query, slots, isDistinct)(UNIT);
}

export function* selectRows(run: SparqlRun, { slots, isDistinct }: FormOf<'select'>): Generator<Row[]> {
  for (const batch of solutionsOf(run, slots, isDistinct)) {
    for (let from = 0; from < batch.length; from += DECODED_ROWS) {
      const rows: Row[] = [];
      for (let row = from; row < Math.min(batch.length, from + DECODED_ROWS); row++)
        rows.push(slots.map((slot) => run.termOf(valueAt(batch, slot, row))));
      yield rows;
    }
  }
}

/** Yields as many rows as SELECT has, which is the same in any order. */
export function unsortedRows(run: SparqlRun, { slots, isDistinct }: FormOf<'select'>): Iterable<Batch> {
  return selectionOperator(new OperatorBuilder(run), { ...run.query, order: [] }, slots, isDistinct)(UNIT);
}

export function hasSolution(run: SparqlRun): boolean {
  return !solutionsOf(run, [], false)[Symbol.iterator]().next().done;
}

function tripleOf([subject, predicate, object]: readonly (Term | undefined)[]): RDF.Quad[] {
  const isValid = subject && subject.termType !== 'Literal' && predicate?.termType === 'NamedNode' && object;
  return isValid ? [factory.quad(subject, predicate, object)] : [];
}

/**
 * Yields the template's triples without repeats. A triple with a new blank node cannot recur in another
 * solution, so only the other triples are remembered.
 */
export function* construct(run: SparqlRun, { template }: FormOf<'construct'>): Generator<RDF.Quad[]> {
  const isFresh = (node: Node): node is RDF.BlankNode =>
    typeof node !== 'number' && node.termType === 'BlankNode';
  const positions = template.map((nodes) => nodes.map((node) => run.positionOf(node)));
  const prefix = `c${randomLabelPrefix(4)}`;
  const isNew = firstOccurrenceTest(3, run.memory);
  const hasFresh = template.flat().some(isFresh);
  let solution = 0;
  for (const batch of solutionsOf(run, slotsAmong(template.flat()), false)) {
    for (let row = 0; row < batch.length; row++, solution++) {
      const isNewHere = hasFresh ? firstOccurrenceTest(3, undefined) : isNew;
      yield template.flatMap((nodes, index) => {
        const ids = positions[index].map((position) =>
          position < 0 ? run.lastingId(valueAt(batch, ~position, row)) : position,
        );
        if (ids.includes(UNBOUND) || !(nodes.some(isFresh) ? isNewHere : isNew)(ids)) return [];
        return tripleOf(
          nodes.map((node, i) =>
            isFresh(node) ? factory.blankNode(`${prefix}_${solution}_${ids[i]}`) : run.termOf(ids[i]),
          ),
        );
      });
    }
  }
}

function* describedIds(run: SparqlRun, nodes: readonly Node[]): Generator<number> {
  for (const node of nodes) if (typeof node !== 'number') yield run.idOf(node);
  const slots = slotsAmong(nodes);
  if (slots.length === 0) return;
  for (const batch of solutionsOf(run, slots, false)) {
    for (let row = 0; row < batch.length; row++)
      for (const slot of slots) yield run.lastingId(valueAt(batch, slot, row));
  }
}

/** Yields each resource's triples in the default graph, and those of the blank nodes that they lead to. */
export function* describe(run: SparqlRun, { nodes }: FormOf<'describe'>): Generator<RDF.Quad[]> {
  const isNew = firstOccurrenceTest(1, run.memory);
  const { positions, ...scope } = run.patternOf({ nodes: [0, 1, 2], scope: {} });
  for (const resource of describedIds(run, nodes)) {
    const pending = resource !== UNBOUND && isNew([resource]) ? [resource] : [];
    for (const subject of pending) {
      for (const { ids } of scan(run.index, {
        ...scope,
        positions: [subject, positions[1], positions[2], positions[3]],
      })) {
        const object = run.termOf(ids[OBJECT]);
        if (object?.termType === 'BlankNode' && isNew([ids[OBJECT]])) pending.push(ids[OBJECT]);
        yield tripleOf([run.termOf(subject), run.termOf(ids[PREDICATE]), object]);
      }
    }
  }
}
