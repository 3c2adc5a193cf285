/** Writes an expression on one line, much as a query would, for plans and messages. */

import { isNcName } from '../../xml/names.js';
import { spellAtomic } from '../atomic/spell.js';
import { type Atomic, typeOfAtomic } from '../model/items.js';
import { FN_NAMESPACE, QName } from '../model/names.js';
import type { NodeTest } from '../model/sequence-type.js';
import { CODEPOINT_COLLATION } from '../model/static-context.js';
import type {
  Catch,
  Clause,
  Expr,
  ExprKind,
  ExprOf,
  NodeName,
  OrderKey,
  TypeCase,
  Variable,
  WindowCondition,
} from './ast.js';
import { formatNodeTest, formatType } from './format-type.js';

const GENERAL_COMPARISONS = { eq: '=', ne: '!=', lt: '<', le: '<=', gt: '>', ge: '>=' };
const LIST_TYPES: Readonly<Record<string, string>> = {
  NMTOKEN: 'xs:NMTOKENS',
  IDREF: 'xs:IDREFS',
  ENTITY: 'xs:ENTITIES',
};

/** The operators and kinds of expression, from the loosest to the tightest. Any other kind is a primary. */
const LEVELS: readonly (readonly (ExprKind | ExprOf<'logic' | 'arithmetic' | 'node-set'>['operator'])[])[] = [
  ['flwor', 'if', 'switch', 'typeswitch', 'quantified', 'try', 'root'],
  ['or'],
  ['and'],
  ['value-compare', 'general-compare', 'node-compare'],
  ['range'],
  ['+', '-'],
  ['*', 'div', 'idiv', 'mod'],
  ['union'],
  ['intersect', 'except'],
  ['instance-of'],
  ['treat'],
  ['castable'],
  ['cast'],
  ['unary'],
  ['simple-map'],
  ['path'],
  ['step'],
];
const PRIMARY = LEVELS.length;

function levelOf(expr: Expr): number {
  if (expr.kind === 'cast' && expr.allowsEmpty) return PRIMARY;
  const hasOperator = expr.kind === 'logic' || expr.kind === 'arithmetic' || expr.kind === 'node-set';
  const level = LEVELS.findIndex((names) => names.includes(hasOperator ? expr.operator : expr.kind));
  return level < 0 ? PRIMARY : level;
}

/** Writes an operand, in parentheses if it binds more loosely than `level`. */
function operand(expr: Expr, level: number): string {
  return levelOf(expr) < level ? `(${formatExpr(expr)})` : formatExpr(expr);
}

/** Writes an expression that a keyword follows. After a lone `/`, the keyword would be read as a step. */
function inner(expr: Expr): string {
  return operand(expr, 1);
}

function list(exprs: readonly (Expr | undefined)[]): string {
  return exprs.map((expr) => (expr ? formatExpr(expr) : '?')).join(', ');
}

function braced(content: Expr | readonly Expr[]): string {
  return `{ ${list([content].flat().flatMap((expr) => (expr.kind === 'sequence' ? expr.items : expr)))} }`;
}

export function formatExpr(expr: Expr): string {
  const level = levelOf(expr);
  switch (expr.kind) {
    case 'literal':
      return formatLiteral(expr.value);
    case 'sequence':
      return `(${list(expr.items)})`;
    case 'variable':
      return `$${formatName(expr.variable.name)}`;
    case 'context-item':
      return '.';
    case 'root':
      return '/';
    case 'step':
      return formatStep(expr) + expr.predicates.map((predicate) => `[${formatExpr(predicate)}]`).join('');
    case 'path':
      return pathBeforeStep(expr.input, level) + operand(expr.step, level + 1);
    case 'filter':
      return `${operand(expr.input, PRIMARY)}[${formatExpr(expr.predicate)}]`;
    case 'simple-map':
      return `${operand(expr.input, level)} ! ${operand(expr.action, level + 1)}`;
    case 'range':
      return `${operand(expr.left, level + 1)} to ${operand(expr.right, level + 1)}`;
    case 'arithmetic':
    case 'logic':
    case 'node-set': {
      const operator = expr.operator === 'union' ? '|' : expr.operator;
      return `${operand(expr.left, level)} ${operator} ${operand(expr.right, level + 1)}`;
    }
    case 'value-compare':
    case 'node-compare':
      return `${operand(expr.left, level + 1)} ${expr.operator} ${operand(expr.right, level + 1)}`;
    case 'general-compare':
      return `${operand(expr.left, level + 1)} ${GENERAL_COMPARISONS[expr.operator]} ${operand(expr.right, level + 1)}`;
    case 'unary':
      return expr.operator + operand(expr.operand, level);
    case 'if':
      return `if (${formatExpr(expr.condition)}) then ${inner(expr.whenTrue)} else ${inner(expr.whenFalse)}`;
    case 'switch': {
      const cases = expr.cases.map(
        ({ values, result }) => `case ${values.map(inner).join(' case ')} return ${inner(result)}`,
      );
      return `switch (${formatExpr(expr.operand)}) ${cases.join(' ')} default return ${inner(expr.otherwise)}`;
    }
    case 'typeswitch':
      return `typeswitch (${formatExpr(expr.operand)}) ${expr.cases.map(formatTypeCase).join(' ')}`;
    case 'quantified':
      return `${expr.quantifier} ${declaration(expr.variable)} in ${inner(expr.input)} satisfies ${formatExpr(expr.condition)}`;
    case 'try':
      return `try ${braced(expr.body)} ${expr.catches.map(formatCatch).join(' ')}`;
    case 'flwor':
      return `${expr.clauses.map(formatClause).join(' ')} return ${formatExpr(expr.result)}`;
    case 'once':
      return operand(expr.value, PRIMARY);
    case 'join': {
      const { input, variable, key, comparison, operator, probe, at } = expr;
      const condition = formatExpr({ kind: comparison, operator, left: key, right: probe, at });
      if (!variable) return `${operand(input, PRIMARY)}[${condition}]`;
      return `(for ${declaration(variable)} in ${inner(input)} where ${condition} return ${declaration(variable)})`;
    }
    case 'instance-of':
      return `${operand(expr.operand, level + 1)} instance of ${formatType(expr.type)}`;
    case 'treat':
      return `${operand(expr.operand, level + 1)} treat as ${formatType(expr.type)}`;
    case 'cast':
    case 'castable': {
      const type = expr.isList ? LIST_TYPES[expr.type.name] : String(expr.type);
      if (level === PRIMARY) return `${type}(${formatExpr(expr.operand)})`;
      return `${operand(expr.operand, level + 1)} ${expr.kind} as ${type}${expr.allowsEmpty ? '?' : ''}`;
    }
    case 'call':
      return `${formatFunctionName(expr.name)}(${list(expr.args)})`;
    case 'function-ref':
      return `${formatFunctionName(expr.name)}#${expr.arity}`;
    case 'dynamic-call':
      return `${operand(expr.target, PRIMARY)}(${list(expr.args)})`;
    case 'inline-function': {
      const result = expr.resultType ? ` as ${formatType(expr.resultType)}` : '';
      return `function(${expr.parameters.map(declaration).join(', ')})${result} ${braced(expr.body)}`;
    }
    case 'map':
      return `map { ${expr.entries.map(({ key, value }) => `${formatExpr(key)}: ${formatExpr(value)}`).join(', ')} }`;
    case 'square-array':
      return `[${list(expr.members)}]`;
    case 'curly-array':
      return `array ${braced(expr.content)}`;
    case 'lookup':
      return `${operand(expr.input, PRIMARY)}?${expr.key ? (plainName(expr.key) ?? `(${formatExpr(expr.key)})`) : '*'}`;
    case 'string-constructor':
      return `\`\`[${expr.parts.map((part) => `\`${braced(part)}\``).join('')}]\`\``;
    case 'element':
      return `element ${formatNodeName(expr.name)} ${braced(expr.content)}`;
    case 'attribute':
      return `attribute ${formatNodeName(expr.name)} ${braced(expr.parts)}`;
    case 'document':
    case 'text':
    case 'comment':
      return `${expr.kind} ${braced(expr.content)}`;
    case 'processing-instruction':
      return `${expr.kind} ${plainName(expr.target) ?? braced(expr.target)} ${braced(expr.content)}`;
    case 'namespace':
      return `${expr.kind} ${plainName(expr.prefix) ?? braced(expr.prefix)} ${braced(expr.uri)}`;
  }
}

function formatLiteral(value: Atomic): string {
  if (typeof value === 'string') {
    const escaped = value
      .replaceAll('&', '&amp;')
      .replace(/[\t\r\n]/g, (space) => `&#${space.charCodeAt(0)};`);
    return `"${escaped.replaceAll('"', '""')}"`;
  }
  if (typeof value === 'boolean') return `${value}()`;
  const text = spellAtomic(value);
  if (typeof value === 'bigint') return text;
  if (typeof value === 'number' && Number.isFinite(value)) return text.includes('E') ? text : `${text}e0`;
  if (typeof value === 'object' && value.kind === 'decimal') return text.includes('.') ? text : `${text}.0`;
  return `${typeOfAtomic(value)}(${formatLiteral(text)})`;
}

/** Gives the text of a string literal that can be written as a bare name. */
function plainName(expr: Expr): string | undefined {
  return expr.kind === 'literal' && typeof expr.value === 'string' && isNcName(expr.value)
    ? expr.value
    : undefined;
}

function formatName(name: QName): string {
  return name.uri !== '' && name.prefix === '' ? name.key : String(name);
}

function formatFunctionName(name: QName): string {
  return name.uri === FN_NAMESPACE ? name.local : formatName(name);
}

function formatNodeName(name: NodeName): string {
  return name instanceof QName ? formatName(name) : braced(name.expr);
}

function formatPattern({ uri, local }: Pick<NodeTest, 'uri' | 'local'>): string {
  if (uri === undefined) return local === undefined ? '*' : `*:${local}`;
  return uri === '' && local !== undefined ? local : `Q{${uri}}${local ?? '*'}`;
}

function formatStep({ axis, test }: ExprOf<'step'>): string {
  const isNameTest = test.nodeKind === (axis === 'attribute' ? 'attribute' : 'element') && !test.annotation;
  const text = isNameTest ? formatPattern(test) : formatNodeTest(test);
  if (axis === 'attribute') return `@${text}`;
  if (axis === 'parent' && test.nodeKind === undefined) return '..';
  const isDefaultAxis = axis === 'child' && test.nodeKind !== 'attribute' && test.nodeKind !== 'namespace';
  return isDefaultAxis ? text : `${axis}::${text}`;
}

/** Writes the input of a path with the `/` or `//` after it. */
function pathBeforeStep(input: Expr, level: number): string {
  if (input.kind === 'root') return '/';
  if (input.kind === 'path' && isDoubleSlash(input.step)) {
    const before = pathBeforeStep(input.input, level);
    return before.endsWith('//') ? before : `${before}/`;
  }
  return `${operand(input, level)}/`;
}

function isDoubleSlash(expr: Expr): boolean {
  return (
    expr.kind === 'step' &&
    expr.axis === 'descendant-or-self' &&
    !expr.test.nodeKind &&
    !expr.predicates.length
  );
}

function declaration({ name, type }: Variable): string {
  return `$${formatName(name)}${type ? ` as ${formatType(type)}` : ''}`;
}

/** Writes a variable with the keyword before it, or nothing if there is no variable. */
function optional(keyword: string, variable: Variable | undefined): string {
  return variable ? `${keyword} ${declaration(variable)}` : '';
}

function formatTypeCase({ types, variable, result }: TypeCase): string {
  if (types.length === 0) return `default${optional('', variable)} return ${inner(result)}`;
  const binding = variable ? `${declaration(variable)} as ` : '';
  return `case ${binding}${types.map(formatType).join(' | ')} return ${inner(result)}`;
}

function formatCatch({ codes, result }: Catch): string {
  return `catch ${codes.map(formatPattern).join(' | ')} ${braced(result)}`;
}

export function formatClause(clause: Clause): string {
  switch (clause.kind) {
    case 'for': {
      const empty = clause.allowsEmpty ? ' allowing empty' : '';
      return `for ${declaration(clause.variable)}${empty}${optional(' at', clause.position)} in ${inner(clause.input)}`;
    }
    case 'let':
      return `let ${declaration(clause.variable)} := ${inner(clause.value)}`;
    case 'window': {
      const head = `for ${clause.isSliding ? 'sliding' : 'tumbling'} window ${declaration(clause.variable)}`;
      const end = clause.end
        ? `${clause.needsEnd ? ' only' : ''} end${formatWindowCondition(clause.end)}`
        : '';
      return `${head} in ${inner(clause.input)} start${formatWindowCondition(clause.start)}${end}`;
    }
    case 'group':
      return `group by ${clause.keys.map((key) => declaration(key.to) + formatCollation(key.collation)).join(', ')}`;
    case 'where':
      return `where ${inner(clause.condition)}`;
    case 'order':
      return `order by ${clause.keys.map(formatOrderKey).join(', ')}`;
    case 'count':
      return `count ${declaration(clause.variable)}`;
  }
}

function formatWindowCondition({ current, position, previous, next, when }: WindowCondition): string {
  const variables =
    optional('', current) +
    optional(' at', position) +
    optional(' previous', previous) +
    optional(' next', next);
  return `${variables} when ${inner(when)}`;
}

function formatOrderKey({ value, isDescending, isEmptyGreatest, collation }: OrderKey): string {
  const modifiers = (isDescending ? ' descending' : '') + (isEmptyGreatest ? ' empty greatest' : '');
  return inner(value) + modifiers + formatCollation(collation);
}

function formatCollation(uri: string): string {
  return uri === CODEPOINT_COLLATION ? '' : ` collation ${formatLiteral(uri)}`;
}
