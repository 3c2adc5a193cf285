/** Describes the steps of a plan for `explain`, and counts the rows that each produces. */

import { describeAccess } from '../../match/access.js';
import type { Operator } from '../../match/batch.js';
import { ANY, type Position } from '../../match/pattern.js';
import type { PlannedStep } from '../../match/planner.js';
import { spellTerm } from '../../results/spell-term.js';
import { GRAPH, PREDICATE, SUBJECT } from '../../tapes/trees.js';
import type { Term } from '../../terms.js';
import type { SparqlPlanStep } from '../../types.js';
import { formatPeriod } from '../../valid-time.js';
import { type Expression, slotsIn } from '../algebra.js';
import type { SparqlRun } from './run.js';

type Description = Pick<SparqlPlanStep, 'step' | 'access'> & { estimatedRows?: number };

const TEST_WORDS = { overlap: 'during', cover: 'throughout', equal: 'valid' } as const;

/**
 * Wraps an operator to count its rows. The step joins the trace when it first runs. A step without an
 * estimate is assumed to keep half of its input.
 */
export function traced(run: SparqlRun, operator: Operator, describe: () => Description): Operator {
  const { trace } = run;
  if (!trace) return operator;
  const { step, access, estimatedRows } = describe();
  const row = { step, access, estimatedRows: Math.round(estimatedRows ?? 0), actualRows: 0 };
  return function* (input) {
    if (!trace.steps.includes(row)) trace.steps.push(row);
    if (estimatedRows === undefined) row.estimatedRows += Math.ceil(input.length / 2);
    for (const output of operator(input)) {
      row.actualRows += output.length;
      yield output;
    }
  };
}

function spell(run: SparqlRun, position: Position): string {
  return position < 0 ? run.query.names[~position] : spellTerm(run.termOf(position) as Term);
}

export function describeCondition(run: SparqlRun, condition: Expression): Description {
  const variables = [...new Set(slotsIn(condition))].map((slot) => spell(run, ~slot));
  return { step: `FILTER on ${variables.join(' ') || 'constants'}`, access: 'terms' };
}

export function describeStep(run: SparqlRun, step: PlannedStep): Description {
  const estimatedRows = step.rows;
  if (step.kind === 'filter') {
    const edges = step.labels.map((label) => (label % 2 === 1 ? '^' : '') + spell(run, label >> 1));
    return {
      step: `${spell(run, ~step.slot)} has ${edges.join(' ')}`,
      access: 'count filters',
      estimatedRows,
    };
  }
  const { positions, isNamed, test } = step.counts.pattern;
  if (step.kind === 'subjects') {
    const text = `${spell(run, positions[SUBJECT])} has ${spell(run, positions[PREDICATE])}`;
    return { step: text, access: 'predicate bucket', estimatedRows };
  }
  const words = positions.slice(0, GRAPH).map((position) => spell(run, position));
  if (positions[GRAPH] !== ANY) words.push(isNamed ? 'in' : 'valid', spell(run, positions[GRAPH]));
  if (test) words.push(TEST_WORDS[test.kind], formatPeriod(test.period));
  return { step: words.join(' '), access: describeAccess(step.access), estimatedRows };
}
