/**
 * The set functions of section 18.5.1 of SPARQL 1.1. COUNT and SAMPLE skip a row in which their operand is
 * unbound or an error. For the others such a row is an error, which leaves the group's result unbound.
 */

import { type Batch, UNBOUND } from '../../../match/batch.js';
import { factory, type Term, XSD_NS } from '../../../terms.js';
import type { Aggregate } from '../../algebra.js';
import { dividedBy, plus } from '../../values/arithmetic.js';
import { readValue } from '../../values/datatypes.js';
import { compareSortKeys, type SortKey, sortKeyOf } from '../../values/order.js';
import { integerValue, isNumeric, termOf, type Value } from '../../values/value.js';
import { columnsOf } from '../bound-slots.js';
import type { Builder } from '../builder.js';
import { cachedById } from '../expressions.js';
import type { SparqlRun } from '../run.js';
import { RowTable } from '../tables/row-table.js';
import { columnMaker } from './bind.js';

const CACHED_VALUES = 1 << 12;
const CACHED_KEYS = 1 << 8;
const XSD_INTEGER = factory.namedNode(`${XSD_NS}integer`);

/** The state of one aggregate for all the groups, which are numbered from 0. */
export interface Accumulator {
  /** `groups` has the group of each row. */
  add(batch: Batch, groups: Int32Array, groupCount: number): void;
  /** Returns the id of a group's result, which may be temporary. */
  resultOf(group: number): number;
}

interface SetFunction {
  add(group: number, id: number): void;
  resultOf(group: number): number;
}

export function integerTerm(integer: number): Term {
  return factory.literal(String(integer), XSD_INTEGER);
}

/** Compiles an aggregate. The function that it returns starts a new evaluation. */
export function accumulatorMaker(builder: Builder, aggregate: Aggregate): () => Accumulator {
  const { run } = builder;
  const { operand, name } = aggregate;
  const isDistinct = aggregate.isDistinct && name !== 'min' && name !== 'max' && name !== 'sample';
  const idsFor = 'kind' in operand ? columnMaker(builder, operand, !isDistinct) : undefined;
  const rowSlots = 'kind' in operand || !isDistinct ? [] : operand;
  return () => {
    const { add, resultOf } = setFunctionOf(run, aggregate);
    const seen = isDistinct ? new RowTable(1 + (idsFor ? 1 : rowSlots.length), run.memory) : undefined;
    let knownGroups = 0;
    return {
      add(batch, groups, groupCount) {
        for (; knownGroups < groupCount; knownGroups++) run.memory.holdObject();
        const mark = run.markTemporaries();
        const ids = idsFor?.(batch);
        const values = ids ? [ids] : columnsOf(batch, rowSlots);
        const keys = seen ? [groups, ...values.map((column) => run.lastingIds(column))] : [];
        for (let row = 0; row < batch.length; row++)
          if (!seen || seen.addsNew(keys, row)) add(groups[row], ids ? ids[row] : 0);
        run.tick(batch.length);
        run.releaseTemporaries(mark);
      },
      resultOf,
    };
  };
}

function setFunctionOf(run: SparqlRun, { name, separator }: Aggregate): SetFunction {
  switch (name) {
    case 'count':
      return count(run);
    case 'sum':
    case 'avg':
      return sum(run, name === 'avg');
    case 'min':
    case 'max':
      return extreme(run, name === 'min' ? -1 : 1);
    case 'sample':
      return sample(run);
    case 'group_concat':
      return concatenation(run, separator);
  }
}

// Each group's first row comes before those of the later groups, so these arrays grow without holes.

function count(run: SparqlRun): SetFunction {
  const counts: number[] = [];
  const ids = new Map<number, number>();
  return {
    add(group, id) {
      if (group === counts.length) counts.push(0);
      if (id !== UNBOUND) counts[group]++;
    },
    // Many groups have the same count, so a lasting id is cheaper than a term for each.
    resultOf(group) {
      const total = counts[group] ?? 0;
      if (!ids.has(total)) ids.set(total, run.idOf(integerTerm(total)));
      return ids.get(total) as number;
    },
  };
}

function sum(run: SparqlRun, isAverage: boolean): SetFunction {
  const zero = integerValue(0);
  const sums: (Value | undefined)[] = [];
  const counts: number[] = [];
  const valueOfId = cachedById(CACHED_VALUES, (id: number) => {
    const term = run.termOf(id);
    const value = term && readValue(term);
    return value && isNumeric(value) ? value : undefined;
  });
  return {
    add(group, id) {
      if (group === sums.length) [sums[group], counts[group]] = [zero, 0];
      const total = sums[group];
      const value = total && valueOfId(id, id);
      sums[group] = value && plus(total, value);
      counts[group]++;
    },
    resultOf(group) {
      if (group >= sums.length) return run.temporaryId(termOf(zero));
      const total = sums[group];
      const result = total && isAverage ? dividedBy(total, integerValue(counts[group])) : total;
      return run.temporaryId(result && termOf(result));
    },
  };
}

/** Finds the term that ORDER BY puts last, or first if `sign` is negative. */
function extreme(run: SparqlRun, sign: number): SetFunction {
  const best: ({ key: SortKey; term: Term } | undefined)[] = [];
  const candidateOf = cachedById(CACHED_KEYS, (id: number) => {
    const term = run.termOf(id);
    run.memory.holdObject(term?.value.length);
    return term && { key: sortKeyOf(term), term };
  });
  return {
    add(group, id) {
      const candidate = candidateOf(id, id);
      if (group === best.length) best.push(candidate);
      const held = best[group];
      if (!candidate || (held && sign * compareSortKeys(candidate.key, held.key) > 0))
        best[group] = candidate;
    },
    resultOf: (group) => run.temporaryId(best[group]?.term),
  };
}

function sample(run: SparqlRun): SetFunction {
  const ids: number[] = [];
  return {
    add(group, id) {
      if ((ids[group] ?? UNBOUND) === UNBOUND) ids[group] = run.lastingId(id);
    },
    resultOf: (group) => ids[group] ?? UNBOUND,
  };
}

/** Joins what STR gives for each term, so a blank node is an error. */
function concatenation(run: SparqlRun, separator: string): SetFunction {
  const textsByGroup: (string[] | undefined)[] = [];
  return {
    add(group, id) {
      if (group === textsByGroup.length) textsByGroup.push([]);
      const term = run.termOf(id);
      run.memory.holdObject(term?.value.length);
      if (term && term.termType !== 'BlankNode') textsByGroup[group]?.push(term.value);
      else textsByGroup[group] = undefined;
    },
    resultOf(group) {
      const texts = group < textsByGroup.length ? textsByGroup[group] : [];
      if (!texts) return UNBOUND;
      run.memory.holdObject(texts.reduce((length, text) => length + text.length + separator.length, 0));
      return run.temporaryId(factory.literal(texts.join(separator)));
    },
  };
}
