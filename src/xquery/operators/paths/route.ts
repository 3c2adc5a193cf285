/** Divides a chain of axis steps between the indexes and XQuery's own evaluation. */

import type * as XPath from '../../../xpath/ast.js';
import { normalize } from '../../../xpath/normalize.js';
import type { Compiler } from '../../runtime/compiler.js';
import type { Subject } from '../../stored/facts.js';
import { IndexedPath } from '../../stored/indexed-path.js';
import { Predicate } from './predicate.js';
import { type AxisStep, conjunctsOf, isAnyDepth, isPositional } from './shapes.js';
import { FilterStage, IndexStage, type Stage, StepStage } from './stages.js';
import { bareStep, type Knowledge, subjectAfter, Translator } from './translate.js';

/** A step whose predicates have been compiled. */
export interface Leg {
  readonly step: AxisStep;
  readonly predicates: readonly Predicate[];
}

const TO_PARENT: XPath.Step = { axis: 'parent', test: { kind: 'node' }, predicates: [] };

/** The paths of each query by their steps, so that those which are spelled alike share what batches remember. */
const pathsOfQueries: WeakMap<object, Map<string, IndexedPath>> = new WeakMap();

/** `[a and b]` becomes `[a][b]`, so that the indexes can take `a` even if they cannot take `b`. */
export function compileLeg(step: AxisStep, compiler: Compiler): Leg {
  const predicates = step.predicates.flatMap((expr) =>
    compiler.isPlain || isPositional(expr)
      ? new Predicate(expr, compiler)
      : conjunctsOf(expr).map((conjunct) => new Predicate(conjunct, compiler, true)),
  );
  return { step, predicates };
}

/** Plans a route from node to node, which suits nodes of any tree. */
export function walkingRoute(legs: readonly Leg[], isPlain: boolean): Stage[] {
  const stages: Stage[] = [];
  for (const [index, { step, predicates }] of legs.entries()) {
    const followsAnyDepth = index > 0 && isAnyDepth(legs[index - 1].step);
    const isDescendant =
      !isPlain && followsAnyDepth && step.axis === 'child' && !predicates.some((each) => each.isPositional);
    if (isDescendant) stages.pop();
    stages.push(new StepStage(isDescendant ? { axis: 'descendant', test: step.test } : step, predicates));
  }
  return stages;
}

/** Plans a route for stored nodes. Routes with the same `owner` share their equal paths. */
export function indexedRoute(legs: readonly Leg[], knowledge: Knowledge, owner: object): Stage[] {
  const stages: Stage[] = [];
  let pending: XPath.Step[] = [];
  let subject: Subject | undefined;
  const flush = (): void => {
    if (pending.length > 0) stages.push(indexStage(pending, owner));
    pending = [];
  };
  for (const [index, { step, predicates }] of legs.entries()) {
    const bare = bareStep(step);
    subject = bare && subjectAfter(bare, subject);
    const pushed = bare ? leadingTranslations(predicates, new Translator(knowledge, subject)) : [];
    const rest = predicates.slice(pushed.length);
    if (bare && !rest.some((each) => each.isPositional)) {
      pending.push({ ...bare, predicates: pushed });
      // A batch can be followed to its parents, or downwards, but not both ways at once.
      if (rest.length > 0 || (step.axis === 'parent' && pending.length === 1)) flush();
      stages.push(...rest.map((predicate) => new FilterStage(predicate)));
      continue;
    }
    // In `//a[f()]`, only the parents of an `a` need to be contexts, and not every node.
    const followsAnyDepth = index > 0 && isAnyDepth(legs[index - 1].step);
    if (bare && followsAnyDepth && (step.axis === 'child' || step.axis === 'attribute'))
      pending.push(bare, TO_PARENT);
    flush();
    stages.push(new StepStage(step, rest, bare && indexStage([{ ...bare, predicates: pushed }], owner)));
  }
  flush();
  return stages;
}

/** A predicate never overtakes one that stays behind, since that one might have raised an error. */
function leadingTranslations(predicates: readonly Predicate[], translator: Translator): XPath.Expr[] {
  const translations: XPath.Expr[] = [];
  for (const { expr, isCondition } of predicates) {
    const translation = isCondition ? translator.condition(expr) : translator.predicate(expr);
    if (!translation) break;
    translations.push(translation);
  }
  return translations;
}

function indexStage(written: readonly XPath.Step[], owner: object): IndexStage {
  const { steps } = normalize(
    { kind: 'path', from: 'context', steps: written },
    { query: '', variables: undefined, ignoreNamespaces: false },
  ) as XPath.PathExpr;
  const paths = pathsOfQueries.get(owner) ?? new Map<string, IndexedPath>();
  const key = JSON.stringify(steps);
  const path = paths.get(key) ?? new IndexedPath(steps);
  pathsOfQueries.set(owner, paths.set(key, path));
  return new IndexStage(path);
}
