/**
 * Rewrites the literal translation of a query into the form that is evaluated. It resolves GRAPH, brings
 * together the triples that can be planned together, and pushes conditions down. Whatever depends on a store's
 * counts is left to the join operator.
 */

import {
  type Expression,
  isDeterministic,
  type Node,
  type Pattern,
  type PatternOf,
  type Query,
  type Scope,
  type Selection,
} from './algebra.js';
import {
  certainSlots,
  common,
  connectedSets,
  mentionedSlots,
  possibleSlots,
  slotsIn,
  without,
} from './variables.js';

export function rewriteQuery(query: Query): Query {
  const names = [...query.names];
  return { ...new Rewriter(names, undefined).selection(query), names };
}

/**
 * Rewrites the patterns of one active graph. Inside GRAPH, every pattern that it returns has solutions only
 * for graphs that exist, and binds the graph's slot. All graphs can then be evaluated at once, because
 * solutions from different graphs are never compatible.
 */
class Rewriter {
  private readonly names: string[];
  private readonly graph: Node | undefined;

  constructor(names: string[], graph: Node | undefined) {
    this.names = names;
    this.graph = graph;
  }

  selection<Given extends Selection>(selection: Given): Given {
    const order = selection.order.map((key) => ({ ...key, expression: this.expression(key.expression) }));
    return { ...selection, pattern: this.pattern(selection.pattern), order };
  }

  private pattern(pattern: Pattern): Pattern {
    switch (pattern.kind) {
      case 'triples': {
        const triples = pattern.triples.map(({ nodes, scope }) => ({ nodes, scope: this.scope(scope) }));
        const isInGraph = triples.some(({ scope }) => scope.graph !== undefined);
        return isInGraph ? { ...pattern, triples } : this.inEachGraph(pattern);
      }
      case 'path':
        if (pattern.scope.graph === undefined) return this.inEachGraph(pattern);
        return { ...pattern, scope: this.scope(pattern.scope) };
      case 'graphs':
      case 'values':
        return this.inEachGraph(pattern);
      case 'graph':
        return this.inEachGraph(this.namedGraph(pattern));
      case 'join':
        if (isEmpty(pattern.left)) return this.pattern(pattern.right);
        return joined(this.pattern(pattern.left), this.pattern(pattern.right));
      case 'optional': {
        const conditions = pattern.conditions.flatMap((each) => conjunctsOf(this.expression(each)));
        return {
          ...pattern,
          left: this.pattern(pattern.left),
          right: this.pattern(pattern.right),
          conditions,
        };
      }
      case 'union':
        return { ...pattern, operands: pattern.operands.map((operand) => this.pattern(operand)) };
      case 'filter':
        return conjunctsOf(this.expression(pattern.condition)).reduce(
          filtered,
          this.pattern(pattern.operand),
        );
      case 'extend':
        return extended({
          ...pattern,
          operand: this.pattern(pattern.operand),
          expression: this.expression(pattern.expression),
        });
      case 'minus':
        return {
          ...pattern,
          left: this.pattern(pattern.left),
          right: this.pattern(pattern.right),
          graph: this.graph,
        };
      case 'group': {
        const aggregates = pattern.aggregates.map((each) =>
          'kind' in each.operand ? { ...each, operand: this.expression(each.operand) } : each,
        );
        return { ...pattern, operand: this.pattern(pattern.operand), aggregates };
      }
      case 'subquery':
        return { ...this.selection(pattern), graph: this.graph };
    }
  }

  private expression(expression: Expression): Expression {
    if (expression.kind === 'exists') return { ...expression, pattern: this.pattern(expression.pattern) };
    if (expression.kind !== 'call') return expression;
    return { ...expression, args: expression.args.map((arg) => this.expression(arg)) };
  }

  private scope(scope: Scope): Scope {
    return scope.graph === undefined ? scope : { ...scope, graph: this.graph };
  }

  /** Repeats for each active graph a pattern that does not read it. */
  private inEachGraph(pattern: Pattern): Pattern {
    return this.graph === undefined ? pattern : joined({ kind: 'graphs', graph: this.graph }, pattern);
  }

  /**
   * A plain join can bind the graph's variable itself. Anything else needs a separate slot: in
   * `GRAPH ?g { ?s ?p ?o FILTER(BOUND(?g)) }` the filter fails.
   */
  private namedGraph({ name, operand }: PatternOf<'graph'>): Pattern {
    if (typeof name !== 'number' || isPlainJoin(operand))
      return new Rewriter(this.names, name).pattern(operand);
    const slot = this.names.push(this.names[name]) - 1;
    return { kind: 'graph', name, slot, operand: new Rewriter(this.names, slot).pattern(operand) };
  }
}

function isEmpty(pattern: Pattern): boolean {
  return pattern.kind === 'triples' && pattern.triples.length === 0;
}

function isPlainJoin(pattern: Pattern): boolean {
  if (pattern.kind === 'join') return isPlainJoin(pattern.left) && isPlainJoin(pattern.right);
  return pattern.kind === 'triples' || pattern.kind === 'path' || pattern.kind === 'values';
}

function conjunctsOf(condition: Expression): Expression[] {
  return condition.kind === 'call' && condition.name === '&&'
    ? condition.args.flatMap(conjunctsOf)
    : [condition];
}

/** A pattern that extends or drops each solution of its `base`, looking only at the variables in `seen`. */
interface Stage {
  readonly base: Pattern;
  readonly seen: readonly number[];
  over(base: Pattern): Pattern;
}

/** A step with RAND() or the like is no stage, since moving it would change how often it is evaluated. */
function stageOf(pattern: Pattern): Stage | undefined {
  if (pattern.kind === 'optional' || pattern.kind === 'minus') {
    const conditions = pattern.kind === 'optional' ? pattern.conditions : [];
    if (![pattern.right, ...conditions].every(isDeterministic)) return undefined;
    const seen = [...mentionedSlots(pattern.right), ...conditions.flatMap(slotsIn)];
    return { base: pattern.left, seen, over: (left) => ({ ...pattern, left }) };
  }
  if (pattern.kind !== 'filter' && pattern.kind !== 'extend') return undefined;
  const expression = pattern.kind === 'filter' ? pattern.condition : pattern.expression;
  if (!isDeterministic(expression)) return undefined;
  const seen = [...slotsIn(expression), ...(pattern.kind === 'extend' ? [pattern.slot] : [])];
  return { base: pattern.operand, seen, over: (operand) => ({ ...pattern, operand }) };
}

function joined(left: Pattern, right: Pattern): Pattern {
  if (isEmpty(left) || isEmpty(right)) return isEmpty(left) ? right : left;
  if (left.kind === 'triples' && right.kind === 'triples')
    return { kind: 'triples', triples: [...left.triples, ...right.triples] };
  const parts = right.kind === 'triples' && stageOf(left) ? connectedSets(right.triples) : [right];
  let result = left;
  const rest: Pattern[] = [];
  for (const part of parts) {
    const moved = joinedBelow(result, part);
    if (moved) result = moved;
    else rest.push(part);
  }
  return rest.reduce((left, right) => ({ kind: 'join', left, right }), result);
}

/**
 * Joins a pattern before a stage instead of after it, if it is connected to the stage's base. It must not bind
 * a variable that the stage could see unbound: `OPTIONAL { ?a :p ?x } ?a :q ?x` needs its order.
 */
function joinedBelow(left: Pattern, right: Pattern): Pattern | undefined {
  const stage = stageOf(left);
  if (!stage || !isDeterministic(right)) return undefined;
  const certain = certainSlots(stage.base);
  const bound = possibleSlots(right);
  if (common(bound, certain).length === 0 || common(without(bound, certain), stage.seen).length > 0)
    return undefined;
  return stage.over(joined(stage.base, right));
}

/**
 * Moves a BIND over a cross product into the side whose variables it reads. In `?a :p ?x . ?b :q ?y
 * BIND(LCASE(?x) AS ?k) FILTER(?k = ?y)`, the condition can then join the two sides.
 */
function extended(bind: PatternOf<'extend'>): Pattern {
  if (!isDeterministic(bind.expression)) return bind;
  const factors = factorsOf(bind.operand);
  const read = new Set<Pattern>();
  const slots = new Set(slotsIn(bind.expression));
  for (const slot of slots) {
    for (const factor of factors.filter((each) => !read.has(each) && possibleSlots(each).includes(slot))) {
      read.add(factor);
      for (const other of possibleSlots(factor)) slots.add(other);
    }
  }
  if (read.size === 0 || read.size === factors.length) return bind;
  const join = (left: Pattern, right: Pattern): Pattern => ({ kind: 'join', left, right });
  const side: Pattern = { ...bind, operand: factors.filter((each) => read.has(each)).reduce(join) };
  return factors.filter((each) => !read.has(each)).reduce(join, side);
}

/** Returns patterns whose join is the given one. */
function factorsOf(pattern: Pattern): Pattern[] {
  if (pattern.kind === 'join') return [...factorsOf(pattern.left), ...factorsOf(pattern.right)];
  return pattern.kind === 'triples' ? connectedSets(pattern.triples) : [pattern];
}

/**
 * Adds a condition below every stage whose base always binds the condition's variables, since nothing above
 * can change their values. A join tests the conditions directly above it as early as it can.
 */
function filtered(pattern: Pattern, condition: Expression): Pattern {
  const needed = common(slotsIn(condition), possibleSlots(pattern));
  const pushedInto = (part: Pattern): Pattern | undefined => {
    if (without(needed, certainSlots(part)).length > 0) return undefined;
    if (part.kind === 'join') {
      const left = pushedInto(part.left);
      const right = left ? undefined : pushedInto(part.right);
      return (left && { ...part, left }) ?? (right && { ...part, right });
    }
    const stage = stageOf(part);
    if (!stage || without(needed, certainSlots(stage.base)).length > 0) return undefined;
    const base = pushedInto(stage.base);
    if (base) return stage.over(base);
    return part.kind === 'filter'
      ? undefined
      : stage.over({ kind: 'filter', operand: stage.base, condition });
  };
  return (
    (isDeterministic(condition) ? pushedInto(pattern) : undefined) ?? {
      kind: 'filter',
      operand: pattern,
      condition,
    }
  );
}
