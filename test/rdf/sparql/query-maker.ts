/**
 * Makes random graphs and SPARQL 1.1 queries whose answers the standard fixes. Where Oxigraph departs from the
 * standard, a comment says what is avoided. Plain tests cover those cases.
 */

import { XSD_NS } from '../../../src/rdf/terms.js';
import type { Random } from '../../helpers/random.js';

export const GRAPHS = [':g', ':h', ':n1'];
export const COLUMNS = '?a ?b ?c ?d ?e ?f ?g';

/** These statements put one node, the anchor, in every graph. */
export const ANCHORS = ['', ...GRAPHS].map((graph) => `${graph} { :n0 :s :n0 }`).join(' ');

const VARIABLES = ['?a', '?b', '?c', '?d'];
const ASSIGNABLE = [...VARIABLES, '?e', '?f'];
const PREDICATES = [':p', ':q', ':r', ':n0'];
const typed = (text: string, type: string) => `"${text}"^^<${XSD_NS}${type}>`;
/** Several of these are equal in value. Oxigraph rewrites a literal, so each is spelled as it would spell it. */
const LITERALS = [
  ...['1', '1', '2', '7', '2.5', '"1"', '"b"', '"ab"', '"b"@en', 'true'],
  ...[typed('1', 'decimal'), typed('1', 'double'), typed('2', 'float')],
  ...[typed('2001-01-01T12:00:00Z', 'dateTime'), typed('2001-01-01T13:00:00+01:00', 'dateTime')],
];
const DEEPEST = 2;
const ANCHOR = ':n0';

/** Text between these marks changes no answer. It is for Oxigraph alone, and keeps its optimiser from a mistake. */
const hint = (text: string) => `«${text}»`;
export const withHints = (sparql: string) => sparql.replace(/[«»]/g, '');
export const withoutHints = (sparql: string) => sparql.replace(/«.*?»/g, '');

/** The variables that are in scope in a group, which BIND may not assign. */
type Scope = Set<string>;

export class QueryMaker {
  readonly nodes: string[];
  /** Whether GRAPH may be used. */
  usesGraphs = true;
  /**
   * Oxigraph pushes GRAPH down to the triples. So it is right only if each group inside starts with a triple, and
   * has no subquery and no MINUS.
   */
  private isInGraph = false;
  /** The standard's substitution is not defined for BIND to a variable of the tested row, and engines differ on MINUS. */
  private isInExists = false;
  private privateVariables = 0;

  constructor(readonly random: Random) {
    this.nodes = Array.from({ length: random.between(4, 20) }, (_, index) => `:n${index}`);
  }

  /** There is about one edge for each node and predicate, so that most graphs have cycles. */
  triple() {
    const { random, nodes } = this;
    return `${random.pick(nodes)} ${random.pick(PREDICATES)} ${random.pick(random.chance(0.3) ? LITERALS : nodes)} .`;
  }

  statement() {
    return this.random.chance(0.35) ? `${this.random.pick(GRAPHS)} { ${this.triple()} }` : this.triple();
  }

  query() {
    const { random } = this;
    // Oxigraph repeats a triple that two graphs of FROM share, so there is at most one.
    const dataset =
      this.usesGraphs && random.chance(0.1) ? `FROM ${random.pick(GRAPHS)} FROM NAMED :h FROM NAMED :g ` : '';
    const scope: Scope = new Set();
    const where = dataset + this.group(0, scope);
    const sparql = this.oneOf(
      () => `SELECT ${COLUMNS} ${where}`,
      () => `SELECT ${COLUMNS} ${where} ${random.chance(0.3) ? this.values(scope) : ''}`,
      () => `SELECT DISTINCT ?b ?a ${where}`,
      () => this.select(where, scope, new Set()),
      () => this.aggregation(where, scope, new Set()),
      () => this.aggregation(where, scope, new Set()),
      () => random.pick([`CONSTRUCT { ?b :s ?a . ?a ?c 1 } ${where}`, `ASK ${where}`]),
    );
    return { sparql, where, isOrdered: /ORDER BY[^}]*$/.test(sparql) };
  }

  group(depth: number, outer: Scope = new Set()): string {
    const { random } = this;
    const scope: Scope = new Set();
    const first =
      this.isInGraph || random.chance(0.8) ? this.pattern(scope, outer) : this.element(depth, scope);
    const rest = random.several(0, depth === 0 ? 3 : 2 - (depth >> 1), () => this.element(depth, scope));
    for (const variable of scope) outer.add(variable);
    return `{ ${[first, ...rest].join(' ')} }`;
  }

  private oneOf(...makers: (() => string)[]) {
    return this.random.pick(makers)();
  }

  /** Prefers a variable that is in scope, so that most expressions have a value and most patterns join. */
  private variable(scope: Scope) {
    return this.random.pick(scope.size > 0 && this.random.chance(0.85) ? [...scope] : VARIABLES);
  }

  private constant() {
    return this.random.pick(this.random.chance(0.5) ? LITERALS : this.nodes);
  }

  private unassigned(scope: Scope) {
    if (this.isInExists) return `?w${this.privateVariables++}`;
    const free = ASSIGNABLE.filter((variable) => !scope.has(variable));
    return free.length > 0 ? this.random.pick(free) : `?v${scope.size}`;
  }

  private element(depth: number, scope: Scope): string {
    const { random } = this;
    if (depth >= DEEPEST || random.chance(0.5)) {
      return this.oneOf(
        () => this.pattern(scope),
        () => this.pattern(scope),
        () => this.pattern(scope),
        () => `FILTER(${this.condition(depth, scope)})`,
        () => `FILTER(${this.condition(depth, scope)})`,
        () => this.bind(depth, scope),
        () => (random.chance(0.7) ? this.values(scope) : this.equalityJoin(scope)),
      );
    }
    const inner = () => this.group(depth + 1, scope);
    const isolated = () => this.isolated(inner());
    const minus = () => `MINUS ${this.group(depth + 1, new Set(scope))}`;
    const subquery = () => this.subquery(depth, scope);
    return this.oneOf(
      () => `OPTIONAL ${inner()}`,
      () => `OPTIONAL ${inner()}`,
      () => `${isolated()} UNION ${isolated()}`,
      () => `FILTER ${this.exists(depth, scope)}`,
      () => (this.usesGraphs ? this.graph(depth, scope) : isolated()),
      isolated,
      ...(this.isInGraph ? [] : [subquery, subquery]),
      ...(this.isInGraph || this.isInExists ? [] : [minus]),
    );
  }

  /** Oxigraph lets an EXISTS see the variables of the patterns that its group is joined with. */
  private isolated(group: string) {
    if (!group.includes('EXISTS') || this.isInGraph || this.isInExists) return group;
    return `${hint('{ SELECT * ')}${group}${hint(' LIMIT 999999 }')}`;
  }

  private pattern(scope: Scope, near: Scope = scope) {
    const { random, nodes } = this;
    const others = (subject: string) =>
      VARIABLES.filter((variable) => variable !== subject || random.chance(0.1));
    let subject = random.chance(0.1) ? random.pick([...nodes, ':none']) : this.variable(near);
    let object = random.chance(0.12) ? this.constant() : random.pick(others(subject));
    const predicate = random.chance(0.1)
      ? random.pick(others(subject))
      : this.path(random.chance(0.25) ? 0 : DEEPEST);
    // Oxigraph has no path of length zero from a constant that the graph lacks. The standard has one.
    if (/[*?]\)/.test(predicate))
      [subject, object] = [subject, object].map((end) => (end[0] === '?' ? end : ANCHOR));
    for (const term of [subject, predicate, object]) if (term[0] === '?') scope.add(term);
    return `${subject} ${predicate} ${object} .`;
  }

  /** Oxigraph drops the repeats that `|` and `!` give, so these come only under an operator that has no repeats. */
  private path(depth: number, isSet = false): string {
    const { random } = this;
    const link = () => random.pick(PREDICATES);
    if (depth >= DEEPEST) return link();
    const inner = () => this.path(depth + random.between(1, 2), isSet);
    const closure = () => `(${this.path(depth + 1, true)}${random.pick(['+', '+', '*', '*', '?'])})`;
    const alternative = () => `(${inner()}|${inner()})`;
    const negated = () => `(!(${random.pick(['', '^'])}${link()}|${link()}))`;
    return this.oneOf(
      closure,
      () => `(${inner()}/${inner()})`,
      () => `(^${inner()})`,
      ...(isSet ? [alternative, alternative, negated, link, link, link] : [closure, closure]),
    );
  }

  private equalityJoin(scope: Scope) {
    const other = this.variable(scope);
    scope.add('?e').add('?f');
    return `?e ${this.random.pick(PREDICATES)} ?f . FILTER(${other} = ?f)`;
  }

  private graph(depth: number, scope: Scope) {
    const name = this.random.pick([...GRAPHS, ':none', '?g', '?g', '?g']);
    if (name === '?g') scope.add(name);
    const wasInGraph = this.isInGraph;
    this.isInGraph = true;
    const group = this.group(depth + 1, scope);
    this.isInGraph = wasInGraph;
    return `GRAPH ${name} ${group}`;
  }

  private values(scope: Scope) {
    const { random } = this;
    const variables = [...new Set(random.several(1, 2, () => random.pick(VARIABLES)))];
    for (const variable of variables) scope.add(variable);
    const cell = () =>
      random.chance(0.3) ? 'UNDEF' : random.pick([this.constant(), ...this.nodes.slice(0, 3)]);
    const rows = random.several(random.chance(0.05) ? 0 : 2, 4, () => `(${variables.map(cell).join(' ')})`);
    return `VALUES (${variables.join(' ')}) { ${rows.join(' ')} }`;
  }

  private bind(depth: number, scope: Scope) {
    const [expression, variable] = [this.value(depth, scope), this.unassigned(scope)];
    scope.add(variable);
    return `BIND(${expression} AS ${variable})`;
  }

  private exists(depth: number, scope: Scope) {
    const wasInExists = this.isInExists;
    this.isInExists = true;
    const group = this.group(depth + 1, new Set(scope));
    this.isInExists = wasInExists;
    return `${this.random.pick(['', 'NOT '])}EXISTS ${group}`;
  }

  private subquery(depth: number, outer: Scope) {
    const scope: Scope = new Set();
    const where = this.group(depth + 1, scope);
    return `{ ${this.random.chance(0.5) ? this.select(where, scope, outer) : this.aggregation(where, scope, outer)} }`;
  }

  private select(where: string, scope: Scope, outer: Scope) {
    const { random } = this;
    const variables = [...new Set(random.several(1, 3, () => this.variable(scope)))];
    const columns = [...variables];
    if (random.chance(0.3)) {
      variables.push(this.unassigned(new Set([...scope, ...variables])));
      columns.push(`(${this.value(1, scope)} AS ${variables.at(-1)})`);
    }
    for (const variable of variables) outer.add(variable);
    return `SELECT ${random.pick(['', 'DISTINCT '])}${columns.join(' ')} ${where} ${this.slice(variables)}`;
  }

  private aggregation(where: string, scope: Scope, outer: Scope) {
    const { random } = this;
    const variables = [...new Set(random.several(0, 2, () => this.variable(scope)))];
    const keys = [...variables];
    const assign = (expression: string) => {
      variables.push(this.unassigned(new Set([...scope, ...variables])));
      return `(${expression} AS ${variables.at(-1)})`;
    };
    // Oxigraph refuses a key that only renames a variable.
    if (random.chance(0.2)) keys.push(assign(`COALESCE(${this.value(1, scope)})`));
    const columns = [...variables, ...random.several(1, 2, () => assign(this.aggregate(scope)))];
    const having = random.chance(0.25)
      ? `HAVING(${this.count(scope)} ${random.pick(['> 1', '< 3', '!= 2'])})`
      : '';
    for (const variable of variables) outer.add(variable);
    const groupBy = keys.length > 0 ? `GROUP BY ${keys.join(' ')}` : '';
    // Oxigraph loses the one group of a pattern that it can see to be empty.
    // In COUNT(DISTINCT *), it also compares the nodes in the middle of a sequence path, unless they are projected away.
    const before = `{ { ?no :none :none } UNION { SELECT ${[...scope, '?no'].join(' ')} `;
    const source = where.replace('{', `${hint(before)}{`) + hint('} }');
    return `SELECT ${columns.join(' ')} ${source} ${groupBy} ${having} ${this.slice(variables)}`;
  }

  /** The standard leaves open the order of unlike literals, so rows are sorted by their spelling. */
  private slice(variables: string[]) {
    const { random } = this;
    if (random.chance(0.7)) return '';
    const keys = variables.map(
      (each) => `${random.pick(['ASC', 'DESC'])}(STR(${each})) STR(DATATYPE(${each}))`,
    );
    return `ORDER BY ${keys.join(' ')} OFFSET ${random.between(0, 1)} LIMIT ${random.between(1, 9)}`;
  }

  private count(scope: Scope) {
    const { random } = this;
    // Oxigraph makes an error of counting an expression that is one in some row. The standard skips that row.
    const operand = random.pick(['*', this.variable(scope), `COALESCE(${this.value(DEEPEST, scope)}, 0)`]);
    return `COUNT(${random.pick(['', 'DISTINCT '])}${operand})`;
  }

  /** No result depends on the order of the rows, on a choice between equal values, or on a quotient's precision. */
  private aggregate(scope: Scope) {
    const { random } = this;
    const distinct = random.pick(['', '', 'DISTINCT ']);
    const text = () => `COALESCE(STR(${this.variable(scope)}), "")`;
    const number = () =>
      random.chance(0.3) ? this.variable(scope) : `COALESCE(${this.number(1, scope)}, 3)`;
    return this.oneOf(
      () => this.count(scope),
      () => this.count(scope),
      () => `SUM(${distinct}${number()})`,
      () => `ROUND(AVG(${distinct}${number()} * 10))`,
      () =>
        `${random.pick(['MIN', 'MAX'])}(${random.pick([text(), `STR(${this.variable(scope)})`, `STRLEN(${text()})`])})`,
      () => `STRLEN(GROUP_CONCAT(${distinct}${text()}${random.pick(['', '; SEPARATOR = "--"'])}))`,
      () => `isLiteral(SAMPLE(${text()}))`,
      () => `${this.count(scope)} - SUM(${number()})`,
    );
  }

  private condition(depth: number, scope: Scope): string {
    const { random } = this;
    const [a, b] = [this.variable(scope), random.chance(0.6) ? this.variable(scope) : this.constant()];
    if (depth < DEEPEST && random.chance(0.3)) {
      const inner = () => this.condition(depth + 1, scope);
      return random.chance(0.25)
        ? this.exists(depth, scope)
        : `(${inner()} ${random.pick(['&&', '||', '||'])} ${inner()})`;
    }
    return this.oneOf(
      () => `${random.pick(['', '!'])}bound(${a})`,
      () => `${random.pick(['isIRI', 'isIRI', 'isLiteral', '!isNumeric'])}(${a})`,
      () => `${a} = ${b}`,
      () => `${a} != ${b}`,
      () => `${random.pick(['', '!'])}sameTerm(${a}, ${b})`,
      () => `${a} ${random.pick(['IN', 'NOT IN'])} (${b}, ${this.constant()}, ${this.constant()})`,
      () =>
        `${this.number(depth + 1, scope)} ${random.pick(['>', '<=', '='])} ${random.pick(['1', '2', '4'])}`,
      () => `STR(${a}) < STR(${b})`,
      () =>
        `${random.pick(['CONTAINS', 'STRENDS', '!STRSTARTS', 'REGEX'])}(${this.text(depth + 1, scope)}, "${random.pick(['n', '1', 'b'])}")`,
    );
  }

  private value(depth: number, scope: Scope): string {
    const variable = this.variable(scope);
    if (depth > DEEPEST) return variable;
    const inner = () => this.value(depth + 1, scope);
    return this.oneOf(
      () => variable,
      () => this.constant(),
      () => this.number(depth, scope),
      () => this.text(depth, scope),
      () => `(${this.condition(depth, scope)})`,
      () => `COALESCE(${inner()}, ${inner()})`,
      () => `IF(${this.condition(depth + 1, scope)}, ${inner()}, ${inner()})`,
      () => `IRI(CONCAT("x:n", STR(STRLEN(STR(${variable})))))`,
      () => `DATATYPE(${variable})`,
    );
  }

  private number(depth: number, scope: Scope): string {
    const variable = this.variable(scope);
    if (depth > DEEPEST) return variable;
    const inner = () => this.number(depth + 1, scope);
    return this.oneOf(
      () => `(${variable} + 1)`,
      () => `(${inner()} ${this.random.pick(['+ 0.5', '* 2', '- 1'])})`,
      () => `STRLEN(${this.text(depth + 1, scope)})`,
      () => `STRLEN(STR(${variable}))`,
      () => `${this.random.pick(['ABS', 'CEIL', 'FLOOR', 'ROUND'])}(${inner()})`,
      () => `<${XSD_NS}integer>(STRAFTER(STR(${variable}), "n"))`,
      () => `COALESCE(HOURS(${variable}), ${inner()})`,
    );
  }

  private text(depth: number, scope: Scope): string {
    const { random } = this;
    const variable = this.variable(scope);
    if (depth > DEEPEST || random.chance(0.4)) return random.chance(0.8) ? `STR(${variable})` : variable;
    const inner = () => this.text(depth + 1, scope);
    return this.oneOf(
      () => `${random.pick(['UCASE', 'LCASE', 'ENCODE_FOR_URI', 'MD5', 'LANG'])}(${inner()})`,
      () => `CONCAT(${inner()}, ${inner()})`,
      () => `SUBSTR(${inner()}, ${random.pick(['1, 1', '2', '3, 2'])})`,
      () => `${random.pick(['STRBEFORE', 'STRAFTER'])}(${inner()}, ${random.pick(['"n"', '"b"@en', '""'])})`,
      () => `REPLACE(${inner()}, "(\\\\d)|b", "<$1>")`,
      () => `STRLANG(${inner()}, "en")`,
    );
  }
}
