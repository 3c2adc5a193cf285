/** Chooses the route of a chain of steps, which depends on its contexts, on the store and on its variables. */

import type { Tree } from '../../../query/nodes/tree.js';
import { XQueryError } from '../../model/errors.js';
import type { Atomic } from '../../model/items.js';
import { CODEPOINT_COLLATION, type StaticContext } from '../../model/static-context.js';
import { freeVariables } from '../../plan/analysis.js';
import { childrenOf } from '../../plan/traverse.js';
import type { Compiler } from '../../runtime/compiler.js';
import type { Context } from '../../runtime/context.js';
import { type Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import type { StoredDocuments } from '../../stored/documents.js';
import { describeFact, type Fact, holdsIn } from '../../stored/facts.js';
import type { IndexedPath } from '../../stored/indexed-path.js';
import type { Expr } from '../../syntax/ast.js';
import { compileLeg, indexedRoute, type Leg, walkingRoute } from './route.js';
import { type AxisStep, isSimpleValue } from './shapes.js';
import { IndexStage, type Stage } from './stages.js';
import type { Knowledge } from './translate.js';

export interface Route {
  readonly stages: readonly Stage[];
  /** This is set if the indexes take the whole chain. */
  readonly whole: IndexedPath | undefined;
}

function routeOf(stages: readonly Stage[]): Route {
  const [first] = stages;
  return { stages, whole: stages.length === 1 && first instanceof IndexStage ? first.path : undefined };
}

export class Router {
  readonly walking: Route;
  private readonly legs: readonly Leg[];
  private readonly statics: StaticContext;
  /** The route for stored nodes if all of `facts` hold. */
  private readonly best: Route;
  private readonly facts: Fact[] = [];
  /** A store's routes are known by the tree of its first part. */
  private readonly routesOfStores: WeakMap<Tree, Route> = new WeakMap();
  /** The values in the predicates that come from variables outside the path. */
  private readonly parameters: Map<Expr, Operator> = new Map();

  constructor(steps: readonly AxisStep[], compiler: Compiler) {
    this.legs = steps.map((step) => compileLeg(step, compiler));
    this.statics = compiler.statics;
    this.walking = routeOf(walkingRoute(this.legs, compiler.isPlain));
    this.best = compiler.isPlain ? this.walking : this.plan((fact) => this.facts.push(fact) > 0);
    if (compiler.isPlain) return;
    for (const predicate of steps.flatMap((step) => step.predicates))
      this.findParameters(predicate, predicate, compiler);
  }

  /** Gives the route for stored nodes that does not depend on any variable. */
  usual(context: Context): Route {
    if (this.facts.length === 0) return this.best;
    const { tree } = (context.execution.documents as StoredDocuments).parts[0];
    let route = this.routesOfStores.get(tree);
    if (!route) {
      route = this.plan((fact) => holdsInStore(fact, context));
      this.routesOfStores.set(tree, route);
    }
    return route;
  }

  /** Gives the route for stored nodes with much below them, where a plan for the variables' values pays. */
  wide(context: Context): Route {
    if (this.parameters.size === 0) return this.usual(context);
    const values = new Map<Expr, readonly Atomic[] | undefined>();
    return this.plan(
      (fact) => holdsInStore(fact, context),
      (expr) => {
        if (!values.has(expr)) values.set(expr, valueOrNothing(this.parameters.get(expr), context));
        return values.get(expr);
      },
    );
  }

  describe(): PlanLine[] {
    const lines = this.best.stages.map((stage) => stage.describe());
    const facts = [...new Set(this.facts.map(describeFact))];
    if (facts.length > 0)
      lines.push(planLine(`the index takes its predicates only if ${facts.join(', and ')}`));
    if (this.parameters.size > 0)
      lines.push(planLine('in a large search, the index also takes the predicates that its variables allow'));
    return lines;
  }

  private plan(holds: Knowledge['holds'], fixedValue?: Knowledge['fixedValue']): Route {
    const isCodepoint = this.statics.defaultCollation === CODEPOINT_COLLATION;
    const knowledge = { isCodepoint, holds, fixedValue: fixedValue ?? (() => undefined) };
    // A route for one set of values is used once, so the query does not keep its paths.
    return routeOf(indexedRoute(this.legs, knowledge, fixedValue ? knowledge : this.statics));
  }

  private findParameters(expr: Expr, predicate: Expr, compiler: Compiler): void {
    const variables = [...freeVariables(expr)];
    if (!variables.some((variable) => freeVariables(predicate).has(variable))) return;
    if (!isSimpleValue(expr))
      for (const child of childrenOf(expr)) this.findParameters(child, predicate, compiler);
    else if (variables.every((variable) => freeVariables(predicate).has(variable)))
      this.parameters.set(expr, compiler.compile(expr));
  }
}

function holdsInStore(fact: Fact, { execution }: Context): boolean {
  return (execution.documents as StoredDocuments).parts.every((part) => holdsIn(part, fact));
}

/** An error is left for the predicate to raise, which it does only if it has a node to test. */
function valueOrNothing(operator: Operator | undefined, context: Context): readonly Atomic[] | undefined {
  try {
    return operator?.atomize(context);
  } catch (error) {
    if (error instanceof XQueryError) return undefined;
    throw error;
  }
}
