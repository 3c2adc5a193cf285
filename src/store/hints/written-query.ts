/** A query as its author wrote it, before `normalize`, so that a hint can edit its text in place. */

import { operandsOf } from '../../xpath/analysis.js';
import type { Expr, Span, Step } from '../../xpath/ast.js';
import { parseXPath } from '../../xpath/parser.js';
import { FUNCTIONS, type ValueType } from '../../xpath/signatures.js';
import type { Catalog } from '../catalog.js';
import { resolvePrefix } from '../prefixes.js';
import type { QueryOptions } from '../types.js';

/** Replaces a span of the query's text. An empty span inserts. */
export interface Edit extends Span {
  readonly text: string;
}

/** A likely mistake. It has no edits if no query can do what was meant. */
export interface Correction {
  readonly reason: string;
  readonly edits: readonly Edit[];
}

/**
 * Steps from the root that only go down and have no predicates, so the index answers them cheaply.
 * A route selects every node that the path it stands for can select, and may select more.
 */
export type Route = readonly Step[];

/** A subexpression and its surroundings. */
export interface Site {
  readonly expr: Expr;
  /** The route to the subexpression's context nodes. */
  readonly context: Route;
  /** Whether only the subexpression's truth value is used. */
  readonly isCondition: boolean;
  /** Whether the subexpression is inside `not()`. */
  readonly isNegated: boolean;
}

const ANY_ELEMENT: Step['test'] = { kind: 'name', uri: undefined, local: undefined, start: 0, end: 0 };
const ANYWHERE: Route = [{ axis: 'child', test: ANY_ELEMENT, predicates: [], deep: true }];
const DOWNWARD_AXES: readonly string[] = ['child', 'attribute', 'self', 'descendant', 'descendant-or-self'];

export function extendRoute(route: Route, { axis, test, deep }: Step): Route {
  if (axis === 'self' && test.kind === 'node') return route;
  if (DOWNWARD_AXES.includes(axis)) return [...route, { axis, test, predicates: [], deep }];
  return test.kind === 'name' ? [{ ...ANYWHERE[0], test }] : ANYWHERE;
}

/** Returns the route to the nodes that `expr` selects. */
export function routeOf(expr: Expr, context: Route): Route {
  if (expr.kind === 'filter') return routeOf(expr.input, context);
  if (expr.kind !== 'path') return ANYWHERE;
  return expr.steps.reduce(extendRoute, startOf(expr.from, context));
}

export function startOf(from: 'root' | 'context' | Expr, context: Route): Route {
  if (from === 'root') return [];
  return from === 'context' ? context : routeOf(from, context);
}

export class WrittenQuery {
  readonly catalog: Catalog;
  readonly text: string;
  readonly options: QueryOptions;
  readonly expr: Expr;
  /** Every subexpression, each before those inside it. */
  readonly sites: Site[] = [];
  private readonly spans = new Map<Expr, Span>();

  constructor(catalog: Catalog, text: string, options: QueryOptions, context: Route = []) {
    this.catalog = catalog;
    this.text = text;
    this.options = options;
    this.expr = parseXPath(text, (prefix) => resolvePrefix(catalog, options, prefix), this.spans);
    this.visit({ expr: this.expr, context, isCondition: false, isNegated: false });
  }

  /** Returns the span of an operand or an argument, including any parentheses around it. */
  spanOf(expr: Expr): Span {
    return this.spans.get(expr) as Span;
  }

  textOf(expr: Expr): string {
    const { start, end } = this.spanOf(expr);
    return this.text.slice(start, end);
  }

  /** Returns the value of a literal or a variable. */
  constant(expr: Expr): string | number | boolean | undefined {
    if (expr.kind === 'variable') return this.options.variables?.[expr.name];
    return expr.kind === 'literal' ? expr.value : undefined;
  }

  typeOf(expr: Expr): ValueType | undefined {
    if (expr.kind === 'literal' || expr.kind === 'variable') return typeof this.constant(expr) as ValueType;
    if (expr.kind === 'call') return FUNCTIONS.get(expr.name)?.returns;
    if (expr.kind === 'arithmetic' || expr.kind === 'negate') return 'number';
    return ['path', 'filter', 'union'].includes(expr.kind) ? 'nodes' : 'boolean';
  }

  /** Returns the text with the corrections applied, except any that overlaps an earlier one. */
  corrected(corrections: readonly Correction[]): string {
    const accepted: Edit[] = [];
    const overlaps = (edit: Edit): boolean =>
      accepted.some(({ start, end }) => edit.start < end && start < edit.end);
    for (const { edits } of corrections) if (!edits.some(overlaps)) accepted.push(...edits);
    return accepted
      .sort((a, b) => a.start - b.start || a.end - b.end)
      .reduceRight((text, edit) => text.slice(0, edit.start) + edit.text + text.slice(edit.end), this.text);
  }

  private visit(site: Site): void {
    this.sites.push(site);
    const { expr, context } = site;
    const name = expr.kind === 'call' ? expr.name : expr.kind;
    const isCondition = ['and', 'or', 'not', 'boolean'].includes(name);
    const isNegated = site.isNegated || name === 'not';
    for (const operand of operandsOf(expr)) this.visit({ expr: operand, context, isCondition, isNegated });
    const visitPredicates = (predicates: readonly Expr[], route: Route): void => {
      for (const predicate of predicates)
        this.visit({ expr: predicate, context: route, isCondition: true, isNegated });
    };
    if (expr.kind === 'filter') visitPredicates(expr.predicates, routeOf(expr, context));
    if (expr.kind !== 'path') return;
    let route = startOf(expr.from, context);
    for (const step of expr.steps) {
      route = extendRoute(route, step);
      visitPredicates(step.predicates, route);
    }
  }
}
