/** Reads a FLWOR expression, clause by clause. Each clause leaves its variables in scope for the next. */

import type { Clause, Expr, GroupClause, OrderKey, Rebinding, Variable, WindowCondition } from '../ast.js';
import { readUri } from '../literals.js';
import { type Binding, localVariable, markUsed, showVariable } from '../variables.js';
import type { Parser } from './parser.js';
import { readTypedVariable, readVariable } from './types.js';

export function isAtBindingClause({ cursor }: Parser): boolean {
  if (cursor.is('let', '$')) return true;
  return cursor.is('for') && ['$', 'tumbling', 'sliding'].includes(cursor.peek().text);
}

export function parseFlwor(parser: Parser): Expr {
  const at = parser.cursor.token;
  const outer = parser.variables.locals;
  const clauses: Clause[] = [];
  while (!parser.cursor.accept('return'))
    for (const clause of parseClauses(parser, outer)) clauses.push(clause);
  return { kind: 'flwor', clauses, result: parser.single(), at };
}

/** Reads one clause as written, which is several in the tree if it binds several variables. */
function parseClauses(parser: Parser, outer: Binding | undefined): Clause[] {
  const { cursor } = parser;
  if (cursor.accept('for')) {
    if (cursor.is('tumbling') || cursor.is('sliding')) return [parseWindow(parser)];
    return cursor.separated(',', () => parseFor(parser));
  }
  if (cursor.accept('let')) return cursor.separated(',', () => parseLet(parser));
  if (cursor.accept('where')) return [{ kind: 'where', condition: parser.single() }];
  if (cursor.accept('group')) return parseGroup(parser, outer);
  if (cursor.accept('count')) {
    const variable = readVariable(parser);
    parser.variables.bind(variable);
    return [{ kind: 'count', variable }];
  }
  if (cursor.accept('stable') || cursor.is('order')) {
    cursor.expect('order');
    cursor.expect('by');
    return [{ kind: 'order', keys: cursor.separated(',', () => parseOrderKey(parser)) }];
  }
  throw cursor.unexpected(
    '"return", or a clause such as "for", "let", "where", "group" or "order"',
    cursor.is(',')
      ? 'Join conditions with "and", and put a sequence in parentheses.'
      : 'After "for" or "let", end with "return" and the result.',
  );
}

/** Reads `in` and the sequence after it. */
export function readInput(parser: Parser): Expr {
  const { cursor } = parser;
  const isAssignment = cursor.is(':=') || cursor.is('=');
  cursor.expect(
    'in',
    isAssignment ? 'Write "for $x in ..." to loop, or "let $x := ..." to name a value.' : undefined,
  );
  return parser.single();
}

function parseFor(parser: Parser): Clause {
  const { cursor, variables } = parser;
  const variable = readTypedVariable(parser);
  const allowsEmpty = cursor.accept('allowing');
  if (allowsEmpty) cursor.expect('empty');
  const position = cursor.accept('at') ? readVariable(parser) : undefined;
  if (position?.name.equals(variable.name))
    cursor.report(
      'XQST0089',
      position.at,
      `${showVariable(position.name)} names both the item and its position`,
    );
  const input = readInput(parser);
  variables.bind(variable);
  if (position) variables.bind(position);
  return { kind: 'for', variable, position, allowsEmpty, input };
}

function parseLet(parser: Parser): Clause {
  const variable = readTypedVariable(parser);
  parser.cursor.expect(':=', 'Write "let $x := ..." to name a value, or "for $x in ..." to loop.');
  const value = parser.single();
  parser.variables.bind(variable);
  return { kind: 'let', variable, value };
}

function parseWindow(parser: Parser): Clause {
  const { cursor } = parser;
  const isSliding = cursor.advance().text === 'sliding';
  cursor.expect('window');
  const variable = readTypedVariable(parser);
  const input = readInput(parser);
  const taken = new Set([variable.name.key]);
  cursor.expect('start');
  const start = parseWindowCondition(parser, taken);
  const needsEnd = cursor.accept('only');
  const hasEnd = isSliding || needsEnd || cursor.is('end');
  if (hasEnd) cursor.expect('end');
  const end = hasEnd ? parseWindowCondition(parser, taken) : undefined;
  parser.variables.bind(variable);
  return { kind: 'window', isSliding, variable, input, start, end, needsEnd };
}

/** `taken` holds the keys of the names that the window clause has bound so far. */
function parseWindowCondition(parser: Parser, taken: Set<string>): WindowCondition {
  const { cursor } = parser;
  const declare = (): Variable => {
    const variable = readVariable(parser);
    if (taken.has(variable.name.key))
      cursor.report('XQST0103', variable.at, `the window clause binds ${showVariable(variable.name)} twice`);
    taken.add(variable.name.key);
    parser.variables.bind(variable);
    return variable;
  };
  const current = cursor.is('$') ? declare() : undefined;
  const position = cursor.accept('at') ? declare() : undefined;
  const previous = cursor.accept('previous') ? declare() : undefined;
  const next = cursor.accept('next') ? declare() : undefined;
  cursor.expect('when');
  return { current, position, previous, next, when: parser.single() };
}

function parseGroup(parser: Parser, outer: Binding | undefined): Clause[] {
  const { cursor, variables } = parser;
  const lets: Clause[] = [];
  cursor.expect('by');
  const specs = cursor.separated(',', () => {
    const hint = 'Give the key a name, as in "group by $key := $x/@id".';
    if (!cursor.is('$')) throw cursor.unexpected('a variable such as $key', hint);
    const variable = readTypedVariable(parser);
    if (cursor.is('/') || cursor.is('//') || cursor.is('=')) throw cursor.unexpected('":="', hint);
    if (variable.type || cursor.is(':=')) {
      cursor.expect(':=');
      const value = parser.single();
      lets.push({ kind: 'let', variable, value: parser.builtInCall('data', [value], value.at) });
      variables.bind(variable);
    }
    return { variable, collation: readCollation(parser) };
  });

  const tuple = variables.boundSince(outer);
  const carried: Rebinding[] = [];
  for (const binding of [...tuple.values()].reverse()) {
    const from = binding.variable;
    const to = localVariable(from.name, from.at);
    variables.bind(to, () => {
      markUsed(binding);
      carried.push({ from, to });
    });
  }
  // The keys are bound last, so each hides the carried variable of its name.
  const keys: GroupClause['keys'] = specs.map(({ variable: { name, at }, collation }) => {
    const binding = tuple.get(name.key);
    const to = localVariable(name, at);
    if (binding) markUsed(binding);
    else
      cursor.report('XQST0094', at, `${showVariable(name)} is not bound by an earlier clause of this FLWOR`);
    variables.bind(to);
    return { from: binding?.variable ?? to, to, collation };
  });
  return [...lets, { kind: 'group', keys, carried }];
}

function parseOrderKey(parser: Parser): OrderKey {
  const { cursor } = parser;
  const value = parser.single();
  const isDescending = !cursor.accept('ascending') && cursor.accept('descending');
  const isEmptyGreatest = cursor.accept('empty')
    ? cursor.expectOneOf('greatest', 'least') === 'greatest'
    : parser.settings.isEmptyGreatest;
  return { value, isDescending, isEmptyGreatest, collation: readCollation(parser) };
}

function readCollation({ cursor, settings }: Parser): string {
  if (!cursor.accept('collation')) return settings.defaultCollation;
  const first = cursor.token;
  return settings.resolveCollation(cursor, readUri(cursor), cursor.spanFrom(first), 'XQST0076');
}
