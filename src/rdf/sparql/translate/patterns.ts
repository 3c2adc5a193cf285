/**
 * Translates group patterns to the algebra, as in section 18.2.2 of SPARQL 1.1. The translation is literal:
 * rewrite.ts orders the joins and moves the filters.
 */

import { CONSTRAINTS, timeTestOf } from '../../match/pattern.js';
import { isTimeTerm } from '../../statement.js';
import { parsePeriod, TIME_IRI } from '../../valid-time.js';
import type { Expression, Node, Path, Pattern, Scope, Triple } from '../algebra.js';
import type { QueryText } from '../syntax/query-text.js';
import type {
  GraphSyntax,
  Group,
  NodeSyntax,
  Operand,
  SubquerySyntax,
  TripleSyntax,
} from '../syntax/tree.js';
import { type ExpressionContext, filtered, translateExpression } from './expressions.js';
import { alreadyBound } from './grouping.js';
import { Names } from './names.js';
import { type PatternSource, translateSelection } from './selection.js';

const EMPTY_PATTERN: Pattern = { kind: 'triples', triples: [] };

function join(left: Pattern, right: Pattern): Pattern {
  if (left === EMPTY_PATTERN) return right;
  return right === EMPTY_PATTERN ? left : { kind: 'join', left, right };
}

/**
 * Translates the patterns that share one graph and one time constraint. Each method adds the variables that its
 * pattern brings into scope (section 18.2.1) to `inScope`, in the order of the text.
 */
export class PatternTranslator implements PatternSource {
  readonly names: Names;
  readonly text: QueryText;
  private readonly scope: Scope;

  constructor(names: Names, text: QueryText, scope: Scope) {
    this.names = names;
    this.text = text;
    this.scope = scope;
  }

  group(group: Group, inScope: Set<number>): Pattern {
    const { pattern, conditions } = this.elements(group, inScope);
    return filtered(pattern, conditions);
  }

  joined(left: Pattern, element: Operand, inScope: Set<number>): Pattern {
    return join(left, this.operand(element, inScope));
  }

  context(names: Names): ExpressionContext {
    return {
      variable: ({ name }) => names.slot(name),
      exists: (group) => new PatternTranslator(names, this.text, this.scope).group(group, new Set()),
      aggregate: (syntax) => {
        throw this.text.error(
          syntax,
          `${syntax.name.toUpperCase()} cannot be used here`,
          'An aggregate stands in SELECT, HAVING or ORDER BY, and not inside another. Compute it in a subquery.',
        );
      },
    };
  }

  /** Returns the group's filters apart, because those of an OPTIONAL also see the variables on its left. */
  private elements(group: Group, outerScope: Set<number>): { pattern: Pattern; conditions: Expression[] } {
    const context = this.context(this.names);
    const inScope = new Set<number>();
    const conditions: Expression[] = [];
    let pattern = EMPTY_PATTERN;
    for (const element of group) {
      if (element.kind === 'filter') {
        conditions.push(translateExpression(element.condition, context));
      } else if (element.kind === 'optional') {
        const inner = this.elements(element.group, inScope);
        pattern = { kind: 'optional', left: pattern, right: inner.pattern, conditions: inner.conditions };
      } else if (element.kind === 'minus') {
        pattern = { kind: 'minus', left: pattern, right: this.group(element.group, new Set()) };
      } else if (element.kind === 'bind') {
        const expression = translateExpression(element.expression, context);
        const slot = this.names.slot(element.variable.name);
        if (inScope.has(slot)) throw alreadyBound(this.text, element.variable);
        inScope.add(slot);
        pattern = { kind: 'extend', operand: pattern, slot, expression };
      } else {
        pattern = this.joined(pattern, element, inScope);
      }
    }
    for (const slot of inScope) outerScope.add(slot);
    return { pattern, conditions };
  }

  private operand(element: Operand, inScope: Set<number>): Pattern {
    switch (element.kind) {
      case 'triples':
        return this.triples(element.triples, inScope);
      case 'group':
        return this.group(element.group, inScope);
      case 'union':
        return { kind: 'union', operands: element.groups.map((group) => this.group(group, inScope)) };
      case 'graph':
        return this.graph(element, inScope);
      case 'values': {
        const slots = element.variables.map(({ name }) => this.variable(name, inScope));
        return { kind: 'values', slots, rows: element.rows };
      }
      case 'subquery':
        return this.subquery(element, inScope);
    }
  }

  private variable(name: string, inScope: Set<number>): number {
    const slot = this.names.slot(name);
    inScope.add(slot);
    return slot;
  }

  /** In a pattern, a blank node is a variable that cannot be selected. */
  private node(syntax: NodeSyntax, inScope: Set<number>): Node {
    if (syntax.termType === 'Variable') return this.variable(syntax.name, inScope);
    return syntax.termType === 'BlankNode' ? this.names.slot(`_:${syntax.value}`) : syntax;
  }

  /** Links, inverses and sequences become plain triples (section 18.2.2.4), which the planner can order freely. */
  private triples(syntax: readonly TripleSyntax[], inScope: Set<number>): Pattern {
    const { names, scope } = this;
    if (scope.timeSlot !== undefined && scope.graph === undefined) inScope.add(scope.timeSlot);
    const triples: Triple[] = [];
    const paths: Pattern[] = [];
    const addPath = (subject: Node, path: Path, object: Node): void => {
      if (path.kind === 'link') triples.push({ nodes: [subject, path.predicate, object], scope });
      else if (path.kind === 'inverse') addPath(object, path.operand, subject);
      else if (path.kind !== 'sequence') paths.push({ kind: 'path', subject, path, object, scope });
      else {
        let from = subject;
        for (const [index, step] of path.operands.entries()) {
          const to =
            index === path.operands.length - 1 ? object : names.newSlot(`_:[step ${names.bySlot.length}]`);
          addPath(from, step, to);
          from = to;
        }
      }
    };
    for (const { subject, verb, object } of syntax) {
      const from = this.node(subject, inScope);
      if ('kind' in verb) addPath(from, verb, this.node(object, inScope));
      else triples.push({ nodes: [from, this.node(verb, inScope), this.node(object, inScope)], scope });
    }
    return paths.reduce(join, triples.length > 0 ? { kind: 'triples', triples } : EMPTY_PATTERN);
  }

  private graph(syntax: GraphSyntax, inScope: Set<number>): Pattern {
    const within = (scope: Scope): Pattern =>
      new PatternTranslator(this.names, this.text, scope).group(syntax.group, inScope);
    const name = this.node(syntax.name, inScope);
    if (typeof name !== 'number' && isTimeTerm(name))
      return within(this.timeScope(name.value.slice(TIME_IRI.length), syntax, inScope));
    return { kind: 'graph', name, operand: within({ ...this.scope, graph: name }) };
  }

  /** Parses the text after `urn:valid:`. It is `?name`, a constraint such as `at:2011`, or a statement's exact time. */
  private timeScope(time: string, { at }: GraphSyntax, inScope: Set<number>): Scope {
    const { test, timeSlot } = this.scope;
    if (time.startsWith('?')) {
      if (!/^\?[\p{L}\p{N}_]+$/u.test(time))
        throw this.text.error(at, `<${TIME_IRI}${time}> does not name a variable`);
      return { test, timeSlot: this.variable(time, inScope) };
    }
    const constraint = CONSTRAINTS.find((name) => time.startsWith(`${name}:`));
    try {
      if (constraint) return { timeSlot, test: timeTestOf(constraint, time.slice(constraint.length + 1)) };
      return { timeSlot, test: { kind: 'equal', period: parsePeriod(time) } };
    } catch (error) {
      const [problem, ...advice] = (error as Error).message.split('\n');
      throw this.text.error(at, `in <${TIME_IRI}${time}>, ${problem}`, advice.join('\n'));
    }
  }

  /** Every variable of a subquery has a slot of its own, and so has the variable of an outer `<urn:valid:?t>`. */
  private subquery({ select, body }: SubquerySyntax, inScope: Set<number>): Pattern {
    const { bySlot } = this.names;
    const names = new Names(bySlot);
    const timeSlot = this.scope.timeSlot === undefined ? undefined : names.slot(bySlot[this.scope.timeSlot]);
    const inner = new PatternTranslator(names, this.text, { ...this.scope, timeSlot });
    const { pattern, slots, order } = translateSelection(select, body, inner);
    const projection = slots.map((from) => ({ from, to: this.variable(bySlot[from], inScope) }));
    const { offset, limit } = body;
    return { kind: 'subquery', pattern, projection, isDistinct: select.isDistinct, order, offset, limit };
  }
}
