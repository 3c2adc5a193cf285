/** Describes the steps of a plan for `explain`, and counts the rows that each produces. */

import { describeAccess } from '../../match/access.js';
import type { Operator } from '../../match/batch.js';
import { ANY, type Position, type TriplePattern } from '../../match/pattern.js';
import type { PlannedStep } from '../../match/planner.js';
import { spellTerm } from '../../results/spell-term.js';
import { GRAPH, PREDICATE, SUBJECT } from '../../tapes/trees.js';
import type { Term } from '../../terms.js';
import type { SparqlPlanStep } from '../../types.js';
import { formatPeriod } from '../../valid-time.js';
import type { Expression, Path, PathPattern } from '../algebra.js';
import { slotsIn } from '../variables.js';
import type { SparqlRun } from './run.js';

type Description = Pick<SparqlPlanStep, 'step' | 'access'> & { estimatedRows?: number };

const TEST_WORDS = { overlap: 'during', cover: 'throughout', equal: 'valid' } as const;

/**
 * Wraps an operator to count its rows. The step joins the trace with its first result, so it follows the steps
 * that it reads. A step without an estimate is assumed to keep `share` of its input.
 */
export function traced(
  run: SparqlRun,
  operator: Operator,
  describe: () => Description,
  share = 0.5,
): Operator {
  const { trace } = run;
  if (!trace) return operator;
  const { step, access, estimatedRows } = describe();
  const row = { step, access, estimatedRows: Math.round(estimatedRows ?? 0), actualRows: 0 };
  const list = (): void => {
    if (!trace.steps.includes(row)) trace.steps.push(row);
  };
  return function* (input) {
    if (estimatedRows === undefined) row.estimatedRows += Math.ceil(input.length * share);
    for (const output of operator(input)) {
      list();
      row.actualRows += output.length;
      yield output;
    }
    list();
  };
}

function spell(run: SparqlRun, position: Position): string {
  return position < 0 ? run.query.names[~position] : spellTerm(run.termOf(position) as Term);
}

/** Describes a step by its keyword and its variables. */
export function describeOn(
  run: SparqlRun,
  keyword: string,
  slots: readonly number[],
  access: string,
): Description {
  return { step: [keyword, ...slots.map((slot) => spell(run, ~slot))].join(' '), access };
}

export function describeCondition(run: SparqlRun, condition: Expression): Description {
  const slots = slotsIn(condition);
  if (condition.kind === 'exists') return describeOn(run, 'EXISTS on', slots, 'semi-join');
  if (condition.kind === 'call' && condition.name === '!' && condition.args[0].kind === 'exists')
    return describeOn(run, 'NOT EXISTS on', slots, 'anti-join');
  return describeOn(run, slots.length > 0 ? 'FILTER on' : 'FILTER on constants', slots, 'terms');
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
  const { positions } = step.counts.pattern;
  if (step.kind === 'subjects') {
    const text = `${spell(run, positions[SUBJECT])} has ${spell(run, positions[PREDICATE])}`;
    return { step: text, access: 'predicate bucket', estimatedRows };
  }
  const words = positions.slice(0, GRAPH).map((position) => spell(run, position));
  const text = [...words, ...scopeWords(run, step.counts.pattern)].join(' ');
  return { step: text, access: describeAccess(step.access), estimatedRows };
}

function scopeWords(run: SparqlRun, { positions, isNamed, test }: TriplePattern): string[] {
  const words = positions[GRAPH] === ANY ? [] : [isNamed ? 'in' : 'valid', spell(run, positions[GRAPH])];
  return test ? [...words, TEST_WORDS[test.kind], formatPeriod(test.period)] : words;
}

export function describePath(
  run: SparqlRun,
  { subject, path, object, scope }: PathPattern,
  hasSubject: boolean,
  hasObject: boolean,
): Description {
  const [from, to] = [subject, object].map((node) => spell(run, run.positionOf(node)));
  const words = [from, spellPath(path), to, ...scopeWords(run, run.patternOf({ nodes: [0, 0, 0], scope }))];
  const known = hasSubject ? (hasObject ? 'either end' : 'subject') : hasObject ? 'object' : 'every start';
  return { step: words.join(' '), access: `path from ${known}` };
}

const REPEAT_SIGNS = { zeroOrMore: '*', oneOrMore: '+', zeroOrOne: '?' } as const;

function spellPath(path: Path): string {
  const enclosed = (part: Path): string => (part.kind === 'link' ? spellPath(part) : `(${spellPath(part)})`);
  switch (path.kind) {
    case 'link':
      return spellTerm(path.predicate);
    case 'negated':
      return `!(${path.predicates.map((term) => spellTerm(term)).join('|')})`;
    case 'inverse':
      return `^${enclosed(path.operand)}`;
    case 'sequence':
      return path.operands.map(enclosed).join('/');
    case 'alternative':
      return path.operands.map(enclosed).join('|');
    default:
      return enclosed(path.operand) + REPEAT_SIGNS[path.kind];
  }
}
