/**
 * Evaluates a basic graph pattern. It is planned for the variables that its input binds, and runs as a chain
 * of merge joins.
 */

import { fieldsOf, openAccess } from '../../match/access.js';
import { type Batch, chain, keepRows, mapping, type Operator, UNBOUND } from '../../match/batch.js';
import { MergeJoin } from '../../match/merge-join.js';
import { ANY, slotsOf, type TriplePattern } from '../../match/pattern.js';
import { PatternCounts } from '../../match/pattern-counts.js';
import { checkingSteps, type Input, type PlannedStep, planJoin } from '../../match/planner.js';
import { SubjectsCursor } from '../../match/subjects-cursor.js';
import { hashesOf } from '../../tapes/count-filter.js';
import { PREDICATE, SUBJECT } from '../../tapes/trees.js';
import { type Expression, slotsIn } from '../algebra.js';
import { conditionOperator } from './condition.js';
import { describeStep, traced } from './explain.js';
import type { SparqlRun } from './run.js';

/**
 * Calls `make` once for each combination of bound `slots` and rough batch size that occurs, and reuses the
 * operators.
 */
export function byBoundSlots(slots: readonly number[], make: (input: Input) => Operator): Operator {
  const made = new Map<string, Operator>();
  return function* run(input: Batch): Generator<Batch> {
    const present = slots.filter((slot) => input.columns[slot] !== undefined);
    const isUnbound = (slot: number, row: number): boolean => input.columns[slot]?.[row] === UNBOUND;
    const mixed = present.find((slot) =>
      input.columns[slot]?.some((id) => (id === UNBOUND) !== isUnbound(slot, 0)),
    );
    if (mixed !== undefined) {
      for (const wanted of [false, true])
        yield* run(keepRows(input, (row) => isUnbound(mixed, row) === wanted));
      return;
    }
    const bound = present.filter((slot) => !isUnbound(slot, 0));
    const key = `${Math.clz32(input.length) >> 2} ${bound}`;
    const operator = made.get(key) ?? make({ rows: input.length, slots: bound });
    made.set(key, operator);
    yield* operator(input);
  };
}

export function triplesOperator(
  run: SparqlRun,
  patterns: readonly TriplePattern[],
  conditions: readonly Expression[],
): Operator {
  const counts = patterns.map((pattern) => new PatternCounts(run.index, pattern));
  return byBoundSlots([...new Set(patterns.flatMap(slotsOf))], (input) => {
    const bound = new Set(input.slots);
    const operators: Operator[] = [];
    let waiting = conditions;
    const testWhatIsBound = (): void => {
      const ready = waiting.filter((condition) => slotsIn(condition).every((slot) => bound.has(slot)));
      waiting = waiting.filter((condition) => !ready.includes(condition));
      for (const condition of ready) operators.push(conditionOperator(run, condition));
    };
    testWhatIsBound();
    for (const step of planSteps(run, counts, input)) {
      operators.push(traced(run, stepOperator(run, step, bound), () => describeStep(run, step)));
      testWhatIsBound();
    }
    return chain(operators);
  });
}

function planSteps(run: SparqlRun, counts: readonly PatternCounts[], input: Input): readonly PlannedStep[] {
  const tested = counts.filter(({ pattern }) => pattern.test);
  const forced = tested.length > 0 ? run.settings.plan : 'cross';
  const untested = (each: PatternCounts): PatternCounts => {
    const [subject, predicate, object] = each.pattern.positions;
    const pattern: TriplePattern = {
      ...each.pattern,
      positions: [subject, predicate, object, ANY],
      test: undefined,
    };
    return tested.includes(each) ? new PatternCounts(run.index, pattern) : each;
  };
  const { steps, timePlan } = planJoin(
    forced === 'match-first' ? counts.map(untested) : counts,
    input,
    forced,
  );
  if (tested.length > 0) run.trace?.timePlans.add(timePlan);
  return forced === 'match-first'
    ? [...steps, ...checkingSteps(tested, steps[steps.length - 1].rows)]
    : steps;
}

/** Builds the operator for one step, and adds the slots that the step binds to `bound`. */
function stepOperator(run: SparqlRun, step: PlannedStep, bound: Set<number>): Operator {
  const { index } = run;
  if (step.kind === 'filter') {
    const hashes = hashesOf(step.labels);
    return mapping((input) => {
      const nodes = input.columns[step.slot] as Int32Array;
      return keepRows(input, (row) => index.mayHaveEdges(nodes[row], hashes));
    });
  }
  const { pattern } = step.counts;
  const positions = (step.kind === 'match' ? fieldsOf(step.access) : [PREDICATE, SUBJECT]).map(
    (field) => pattern.positions[field],
  );
  const cursor =
    step.kind === 'match'
      ? openAccess(index, pattern, step.access, (time) => run.idOfTime(time))
      : new SubjectsCursor(index);
  const merge = new MergeJoin(
    cursor,
    positions,
    step.kind === 'match' ? step.access.prefixLength : 1,
    bound,
    run,
  );
  for (const position of positions) if (position < 0) bound.add(~position);
  return (input) => merge.run(input);
}
