/**
 * Evaluates a basic graph pattern. It is planned for the variables that its input binds, and runs as a chain
 * of merge joins.
 */

import { fieldsOf, openAccess } from '../../../match/access.js';
import { chain, keepRows, mapping, type Operator } from '../../../match/batch.js';
import { MergeJoin } from '../../../match/merge-join.js';
import { ANY, type TriplePattern } from '../../../match/pattern.js';
import { PatternCounts } from '../../../match/pattern-counts.js';
import { checkingSteps, type Input, type PlannedStep, planJoin } from '../../../match/planner.js';
import { SubjectsCursor } from '../../../match/subjects-cursor.js';
import { hashesOf } from '../../../tapes/count-filter.js';
import { PREDICATE, SUBJECT } from '../../../tapes/trees.js';
import type { Expression, PatternOf } from '../../algebra.js';
import { certainSlots, common, slotsIn } from '../../variables.js';
import { byBoundSlots } from '../bound-slots.js';
import type { Builder } from '../builder.js';
import { describeStep, traced } from '../explain.js';
import type { SparqlRun } from '../run.js';
import { conditionOperator } from './filter.js';

/** Tests each condition after the step that binds the last of its variables. */
export function triplesOperator(
  builder: Builder,
  pattern: PatternOf<'triples'>,
  conditions: readonly Expression[],
): Operator {
  const { run } = builder;
  const counts = pattern.triples.map((triple) => run.countsOf(triple));
  const slots = certainSlots(pattern);
  const tests = conditions.map((condition) => ({
    needed: common(slotsIn(condition), slots),
    operator: conditionOperator(builder, condition),
  }));
  return byBoundSlots(slots, (input) => {
    const bound = new Set(input.slots);
    const operators: Operator[] = [];
    let waiting = tests;
    const testWhatIsBound = (): void => {
      const ready = waiting.filter(({ needed }) => needed.every((slot) => bound.has(slot)));
      waiting = waiting.filter((test) => !ready.includes(test));
      for (const { operator } of ready) operators.push(operator);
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
