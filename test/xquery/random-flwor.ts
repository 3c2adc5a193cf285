/** Random FLWOR queries over random records, whose keys may be missing, repeated, untyped, of mixed types or NaN. */

import type { Random } from '../helpers/random.js';

const NUMERALS = ['1', '2', '3', '4', '1.0', '02', ' 3', '-0', '0', 'NaN', 'INF'];
const WORDS = ['a', 'b', 'B', '', '1', '2'];
const DATES = ['2020-01-01', '2020-01-01Z', '2020-01-02', '2020-01-02+14:00', '2019-12-31'];
const NUMBERS = [
  '1',
  '2',
  '3',
  '1.0',
  '2.5',
  '0.1',
  '1e0',
  '-0e0',
  '0',
  'xs:float(0.1)',
  'xs:float(2)',
  'xs:double("NaN")',
  'xs:float("NaN")',
  '9007199254740993',
  '9007199254740992',
  '9007199254740992e0',
  'xs:byte(3)',
];
const OPERATORS = ['=', '=', '=', '=', '=', 'eq', 'eq', '<', '<=', '>', '>=', 'lt', 'ge', '!='];

export function records(random: Random) {
  const attribute = (name: string, values: string[]) =>
    random.chance(0.85) ? ` ${name}="${random.pick(values)}"` : '';
  let count = 0;
  const record = (name: string, depth: number): string => {
    const attributes = attribute('n', NUMERALS) + attribute('w', WORDS) + attribute('d', DATES);
    const keys = random.several(0, 3, () => `<k${attribute('w', WORDS)}>${random.pick(NUMERALS)}</k>`);
    const id = ++count;
    const inner = depth > 0 && random.chance(0.2) ? record(name, depth - 1) : '';
    return `<${name} id="${id}"${attributes}>${inner}${keys.join('')}</${name}>`;
  };
  return `<r>${['a', 'b'].flatMap((name) => random.several(10, 13, () => record(name, 1))).join('')}</r>`;
}

interface Bound {
  name: string;
  isNode: boolean;
}

type Domain = 'number' | 'text' | 'date';

export class FlworGenerator {
  private readonly random: Random;
  private count = 0;
  private functions: string[] = [];

  constructor(random: Random) {
    this.random = random;
  }

  query() {
    this.functions = [];
    const body = this.random.chance(0.25) ? this.topOf(this.flwor([], 1, true)) : this.flwor([], 1, false);
    return `${this.functions.join('')}let $doc := (/) let $all := /r/* return (${body})`;
  }

  private choose(...makers: (() => string)[]) {
    return this.random.pick(makers)();
  }

  private variable(isNode: boolean): Bound {
    return { name: `$v${++this.count}`, isNode };
  }

  private nodes() {
    return this.random.pick([
      '/r/a',
      '/r/b',
      '//b',
      '$doc/r/b',
      '$all',
      '//a[@w != "a"]',
      '(/r/b, //b[k])',
      'reverse(/r/a)',
    ]);
  }

  private numbers() {
    const { random } = this;
    return `(${random.several(0, 12, () => (random.chance(0.1) ? 'xs:untypedAtomic("2")' : random.pick(NUMBERS)))})`;
  }

  private key({ name, isNode }: Bound, domain: Domain) {
    const { random } = this;
    if (!isNode) return domain === 'text' ? `string(${name})` : random.pick([name, name, `${name} + 1`]);
    const forms = {
      number: [
        '_/@n',
        '_/k',
        'number(_/@n)',
        'xs:float(_/@n)',
        '_/k/number()',
        'count(_/k)',
        'xs:integer(_/@id)',
      ],
      text: ['_/@w', '_/@n', '_/k', '_/k/@w', 'string(_/@w)', 'xs:anyURI(_/@w)', '_/k[. != _/@n]', '_/@id'],
      date: ['_/@d', 'xs:date(_/@d)', 'xs:date(_/@d)'],
    };
    const usable = forms[domain].filter((form) => name !== '.' || form.split('_').length === 2);
    return random.pick(usable).replaceAll('_/', name === '.' ? '' : `${name}/`);
  }

  private comparison(item: Bound, scope: Bound[]) {
    const { random } = this;
    const other = random.pick(scope.length > 0 ? scope : [{ name: '2', isNode: false }]);
    const domain = random.pick<Domain>(
      item.isNode && other.isNode ? ['number', 'text', 'text', 'date'] : ['number', 'number', 'text'],
    );
    const operator = random.pick(OPERATORS);
    const single = (key: string) => (/^[a-z]/.test(operator) && random.chance(0.9) ? `(${key})[1]` : key);
    const sides = [this.key(item, domain), this.key(other, random.chance(0.03) ? 'text' : domain)].map(
      single,
    );
    return (random.chance(0.5) ? sides : sides.reverse()).join(` ${operator} `);
  }

  private condition(item: Bound, scope: Bound[]): string {
    const at = item.name === '.' ? '' : `${item.name}/`;
    const joined = () => this.comparison(item, scope);
    const plain = () => this.comparison(item, []);
    const outer = () => (scope.length > 0 ? this.comparison(this.random.pick(scope), []) : 'true()');
    const guarded = () =>
      item.isNode
        ? `${at}@w castable as xs:integer and xs:integer(${at}@w) = ${this.key(this.random.pick([...scope, item]), 'number')}`
        : joined();
    const nested = () =>
      item.isNode ? `${at}k[${this.comparison({ name: '.', isNode: false }, scope)}]` : joined();
    const member = () =>
      `${this.random.pick(['not', 'boolean'])}(${this.random.pick(['/r/b/k', '$all/@n', this.numbers()])} = ${this.key(item, 'number')})`;
    const band = () => {
      const key = this.key(item, 'number');
      const ends = ['>', '<='].map(
        (operator) => `${key} ${operator} ${this.key(this.random.pick([...scope, item]), 'number')}`,
      );
      return ends.join(' and ');
    };
    const either = () => {
      const probe = this.key(this.random.pick([...scope, item]), 'text');
      return `(${this.key(item, 'text')} = ${probe} or ${probe} = ${this.key(item, 'text')})`;
    };
    const one = () =>
      this.choose(
        joined,
        joined,
        joined,
        joined,
        joined,
        plain,
        outer,
        guarded,
        nested,
        member,
        band,
        either,
      );
    return this.random
      .several(1, this.random.pick([1, 1, 3]), one)
      .join(this.random.chance(0.9) ? ' and ' : ' or ');
  }

  private flwor(outer: Bound[], depth: number, isSorted: boolean): string {
    const { random } = this;
    let scope = outer;
    const clauses: string[] = [];
    for (let loops = depth > 0 ? random.pick([1, 1, 2]) : 1; loops > 0; loops--) {
      const item = this.variable(random.chance(0.75));
      const position = this.variable(false);
      const hasPosition = random.chance(0.1);
      const options =
        (random.chance(0.05) ? ' allowing empty' : '') + (hasPosition ? ` at ${position.name}` : '');
      clauses.push(`for ${item.name}${options} in ${item.isNode ? this.nodes() : this.numbers()}`);
      const added = hasPosition ? [item, position] : [item];
      if (random.chance(0.25)) {
        const derived = this.variable(false);
        const kind =
          item.isNode && random.chance(0.5)
            ? `for ${derived.name} in ${item.name}/k`
            : `let ${derived.name} := ${item.isNode ? `${item.name}/@n` : `${item.name} * 2`}`;
        clauses.push(kind);
        added.push(derived);
      }
      if (random.chance(0.07)) {
        added.push(this.variable(false));
        clauses.push(`count ${added.at(-1)?.name}`);
      }
      if (random.chance(scope.length > 0 ? 0.9 : 0.2))
        clauses.push(`where ${this.condition(random.pick(added), scope)}`);
      scope = [...scope, ...added];
    }
    const own = scope.slice(outer.length);
    if (random.chance(0.2)) return `${clauses.join(' ')} ${this.grouping(own, isSorted)}`;
    if (isSorted || random.chance(0.1))
      clauses.push(
        this.ordering(`(${this.key(random.pick(own), random.pick(['text', 'text', 'number']))})[1]`),
      );
    return `${clauses.join(' ')} return ${this.result(scope, own, depth)}`;
  }

  private ordering(key: string) {
    return `stable order by ${key}${this.random.pick(['', ' descending', ' empty greatest'])}`;
  }

  private grouping(own: Bound[], isSorted: boolean) {
    const { random } = this;
    const { name, isNode } = random.pick(own);
    const total = random.pick([
      'count(_)',
      'exists(_)',
      '_',
      'count(_), _[1]',
      ...(isNode ? ['_/@id'] : ['sum(_)', 'max(_)', 'avg(_), min(_)']),
    ]);
    const filter = random.chance(0.2) ? `where count(${name}) > 1` : '';
    const key = this.variable(false).name;
    return `group by ${key} := (${this.key(random.pick(own), random.pick(['number', 'text']))})[1] ${filter} ${isSorted ? this.ordering(`count(${name})`) : ''} return ("group", ${key}, ${total.replaceAll('_', name)})`;
  }

  private result(scope: Bound[], own: Bound[], depth: number) {
    const { name, isNode } = this.random.pick(own);
    const labels = own.map((each) => (each.isNode ? `${each.name}/@id` : each.name));
    if (depth === 0 || this.random.chance(0.2))
      return this.random.pick([
        name,
        `(${labels})`,
        `<e>{data((${labels}))}</e>`,
        ...(isNode ? [`${name}/k`, `${name}//k`, `${name}/@w`] : []),
      ]);
    const inner = this.inner(scope);
    const kept = this.variable(false).name;
    const use = this.random.pick([
      '_',
      '_',
      'count(_)',
      'exists(_)',
      'head(_)',
      `let ${kept} := _ return (count(${kept}), empty(${kept}))`,
      `let ${kept} := _ return (${kept}, ${kept})`,
    ]);
    const used = use.replace('_', () => `(${inner})`);
    return this.random.chance(0.2) ? used : `(${labels}, ${used})`;
  }

  private inner(scope: Bound[]) {
    const { random } = this;
    const focus = { name: '.', isNode: true };
    const loop = () => this.flwor(scope, 0, false);
    const predicate = () =>
      `${this.nodes()}[${this.condition(focus, scope)}]${random.pick(['', '', '/@id', '[1]', '[k]', '[last()]/k'])}`;
    const relative = () => `/r/*[position() < 3]/../b[${this.condition(focus, scope)}]`;
    const quantified = () => {
      const item = this.variable(random.chance(0.7));
      return `${random.pick(['some', 'some', 'every'])} ${item.name} in ${item.isNode ? this.nodes() : this.numbers()} satisfies ${this.condition(item, scope)}`;
    };
    const called = () => {
      const argument = random.pick(scope);
      const name = `local:f${++this.count}`;
      const condition = this.condition(focus, [{ name: '$p', isNode: argument.isNode }]);
      this.functions.push(`declare function ${name}($all, $p) { $all[${condition}] }; `);
      return `${name}($all, ${argument.name})`;
    };
    return this.choose(loop, loop, loop, predicate, predicate, relative, quantified, called);
  }

  private topOf(sorted: string) {
    const k = this.random.between(0, 6);
    const form = this.random.pick([
      `_[position() le ${k}]`,
      `_[position() < ${k}]`,
      `_[${k}]`,
      'head(_)',
      `subsequence(_, 2, ${k})`,
      `_[position() = 2 to ${k}]`,
    ]);
    return form.replace('_', () => `(${sorted})`);
  }
}
