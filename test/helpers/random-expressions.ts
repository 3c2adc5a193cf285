/** Random, well-typed expressions from the whole grammar, for `mixedDocument`. See oracle-dialect.ts for ⟦ ⟧. */

import { DECLARED_ONLY, followingFromAnyNode } from './oracle-dialect.js';
import type { Random } from './random.js';
import { VALUES } from './random-documents.js';

export const COMPARISONS = ['=', '=', '=', '!=', '<', '<=', '>', '>='];

export const POSITIONS = [
  ...['1', '1', '1', '2', '2', '3', '0', '1.5', '-1', '$two', '0 div 0', '1 div 0', 'last()', 'last()'],
  ...['last() - 1', 'last() div 2', 'position()', 'position() = 2', '2 >= position()', 'position() > 1'],
  ...['position() < 3', 'position() != 2', 'position() < last()', 'position() <= 2.5', "position() = '2'"],
  ...['position() > 1 and position() <= 3', 'position() mod 2 = 0', 'position() < 1 div 0', 'last() > 1'],
  ...['position() > -1 div 0', 'position() = 1 or position() = last()', 'position() = true()'],
  ...["position() < 'x'", 'not(position() = 1)', 'position() >= last() - 1', 'position() = count(*)'],
];

const AXES = [
  ...['', '', '', '', 'child::', '@', 'attribute::', 'descendant::', 'descendant-or-self::', 'self::'],
  ...['parent::', 'ancestor::', 'ancestor-or-self::', 'following::', 'preceding::'],
  ...['following-sibling::', 'preceding-sibling::'],
];
const COMMON_TESTS = ['*', '*', 'node()', 'node()', 'a', 'a', 'b'];
const RARE_TESTS = [
  ...['c', 'p:a', 'p:*', 'q:*', 'absent', 'text()', 'text()', 'text()', 'comment()'],
  ...['processing-instruction()', "processing-instruction('t')"],
];
const ATTRIBUTE_TESTS = ['*', '*', '*', 'k', 'k', 'a', 'p:k', 'p:*', 'xml:lang', 'node()', 'text()'];
const NAMESPACE_TESTS = ['*', '*', 'node()', 'p', 'xml', 's', 'text()'];
const NUMBERS = ['0', '1', '2', '3', '7', '12', '1.5', '-2', '.5', '16777217', '$two', '$half'];

/** What the nodes at some point of an expression may be. */
interface Kinds {
  attributes: boolean;
  namespaces: boolean;
}

interface Place extends Kinds {
  depth: number;
  /** libxml2 has no context position or size outside a predicate. */
  inPredicate: boolean;
}

interface NodeSet extends Kinds {
  text: string;
}

export class Expressions {
  private readonly random: Random;

  constructor(random: Random) {
    this.random = random;
  }

  /** An expression of any type, for a context node that may be an attribute. */
  any() {
    const place = this.top();
    return this.oneOf(
      () => this.nodes(place, true).text,
      () => this.nodes(place, true).text,
      () => this.nodes(place, true).text,
      () => this.scalar(place),
    );
  }

  /** A path, whose result on several documents is that on each in turn. */
  absolutePath() {
    return this.steps('//', { attributes: false, namespaces: false }, this.top(), false).text;
  }

  private top(): Place {
    return { depth: this.random.between(1, 3), attributes: true, namespaces: false, inPredicate: false };
  }

  private oneOf<Result>(...makers: (() => Result)[]) {
    return this.random.pick(makers)();
  }

  /**
   * The order of an element's namespace nodes is left to the implementation (§5), and libxml2 does not sort
   * them among other nodes. So they are in the result only if `isUnordered`, and never counted by position.
   */
  private nodes(place: Place, isUnordered = false): NodeSet {
    const { random } = this;
    const inner = { ...place, depth: place.depth - 1 };
    const plain = { attributes: false, namespaces: false };
    const continued = (start: NodeSet) =>
      random.chance(0.4)
        ? this.steps(`${start.text}${random.pick(['/', '//'])}`, start, inner, isUnordered)
        : start;
    switch (place.depth > 0 ? random.between(0, 13) : undefined) {
      case 0: {
        const [a, b] = [this.nodes(inner, isUnordered), this.nodes(inner, isUnordered)];
        const kinds = { attributes: a.attributes || b.attributes, namespaces: a.namespaces || b.namespaces };
        return continued({ ...kinds, text: `(${a.text} | ${b.text})` });
      }
      case 1:
      case 2: {
        const input = this.nodes(inner, isUnordered);
        return continued({ ...input, text: `(${input.text})${this.predicates(input, place, 1, true)}` });
      }
      case 3: {
        const wanted = this.oneOf(
          () => "'i1 i2  i4'",
          () => this.nodes(inner, true).text,
          () => `concat('i', ${this.integer(inner)})`,
        );
        return continued({ ...plain, text: `id(${wanted})` });
      }
    }
    if (random.chance(place.inPredicate ? 0.15 : 0.7))
      return this.steps(random.pick(['//', '//', '//', '//', '/', '/*/']), plain, place, isUnordered);
    if (random.chance(0.15) && (isUnordered || !place.namespaces)) return { ...place, text: '.' };
    if (random.chance(0.02)) return { ...plain, text: '(/)' };
    return this.steps(random.pick(['', '', '', '', './/', '../']), place, place, isUnordered);
  }

  private steps(start: string, from: Kinds, place: Place, isUnordered: boolean): NodeSet {
    let path = this.step(start, from, place);
    for (let odds = 0.45; this.random.chance(odds) || (path.namespaces && !isUnordered); odds /= 2) {
      path = this.step(path.text + (this.random.chance(0.15) ? '//' : '/'), path, place);
    }
    return path;
  }

  private step(prefix: string, from: Kinds, place: Place): NodeSet {
    const { random } = this;
    if (random.chance(0.05)) {
      const kinds = { attributes: false, namespaces: true };
      const step = `namespace::${random.pick(NAMESPACE_TESTS)}${DECLARED_ONLY}`;
      return { ...kinds, text: prefix + step + this.predicates(kinds, place, 0.4, false) };
    }
    const axis = random.pick(AXES);
    const isAttribute = axis === '@' || axis === 'attribute::';
    const test = random.pick(isAttribute ? ATTRIBUTE_TESTS : random.chance(0.75) ? COMMON_TESTS : RARE_TESTS);
    const keepsContext = axis.includes('self') && test === 'node()';
    const kinds = {
      attributes: isAttribute || (keepsContext && from.attributes),
      namespaces: keepsContext && from.namespaces,
    };
    if (axis === 'following::' && (from.attributes || from.namespaces)) {
      // The oracle's spelling counts positions over all the contexts together, so there must be just one.
      const predicates = prefix === '' ? this.predicates(kinds, place, 0.4, true) : '';
      return { ...kinds, text: followingFromAnyNode(prefix, test) + predicates };
    }
    const predicates = this.predicates(kinds, place, 0.4, true, true);
    return { ...kinds, text: prefix + axis + test + predicates };
  }

  /** On an axis other than namespace, one context has at most one namespace node, so it `hasOrder`. */
  private predicates(kinds: Kinds, { depth }: Place, odds: number, counts: boolean, hasOrder = false) {
    const { random } = this;
    const mayCount = counts && (hasOrder || !kinds.namespaces);
    const { attributes, namespaces } = kinds;
    const place = { attributes, namespaces, depth: depth - 1, inPredicate: mayCount };
    let text = '';
    for (let chance = odds; random.chance(chance); chance = 0.25) {
      if (mayCount && (depth <= 0 || random.chance(0.35))) text += `[${random.pick(POSITIONS)}]`;
      else if (mayCount && random.chance(0.08)) text += `[${this.number(place)}]`;
      else if (depth > 0)
        text += `[${random.chance(0.3) ? this.nodes(place, true).text : this.boolean(place)}]`;
    }
    return text;
  }

  private scalar(place: Place): string {
    return this.oneOf(
      () => this.boolean(place),
      () => this.number(place),
      () => this.string(place),
    );
  }

  private value(place: Place): string {
    return this.random.chance(0.5) ? this.nodes(place, true).text : this.scalar(place);
  }

  private boolean(place: Place): string {
    const { random } = this;
    const inner = { ...place, depth: place.depth - 1 };
    const comparison = () => `(${this.value(inner)} ${random.pick(COMPARISONS)} ${this.value(inner)})`;
    const withConstant = () =>
      `(${this.nodes(inner, true).text} ${random.pick(COMPARISONS)} ${random.chance(0.5) ? this.literal() : random.pick(NUMBERS)})`;
    if (place.depth < 0) return random.pick(['true()', 'false()', '$yes', '$no']);
    return this.oneOf(
      comparison,
      comparison,
      comparison,
      withConstant,
      withConstant,
      () => `(count(${this.nodes(inner, true).text}) ${random.pick(COMPARISONS)} ${random.between(0, 2)})`,
      () => `(${this.value(inner)} ${random.pick(['and', 'or'])} ${this.value(inner)})`,
      () => `${random.pick(['not', 'not', 'boolean'])}(${this.value(place.depth > 0 ? place : inner)})`,
      () => `${random.pick(['contains', 'starts-with'])}(${this.asString(inner)}, ${this.asString(inner)})`,
      // libxml2 finds no language for a namespace node, although its element is its ancestor (§4.3).
      () => (place.namespaces ? 'true()' : `lang('${random.pick(['fr', 'FR-ca', 'f', ''])}')`),
    );
  }

  /** Small and whole. libxml2 prints other numbers to 15 digits or with an exponent, against §4.2. */
  private integer(place: Place): string {
    const inner = { ...place, depth: place.depth - 1 };
    return this.oneOf(
      () => String(this.random.between(0, 4)),
      () => (place.inPredicate ? this.random.pick(['position()', 'last()']) : '$two'),
      () => `count(${this.nodes(inner, true).text})`,
      () => `string-length(${place.depth < 0 || this.random.chance(0.3) ? '' : this.asString(inner)})`,
    );
  }

  private number(place: Place): string {
    const { random } = this;
    const inner = { ...place, depth: place.depth - 1 };
    const operand = () => (random.chance(0.3) ? this.nodes(inner).text : this.scalar(inner));
    if (place.depth < 0) return random.pick(NUMBERS);
    return this.oneOf(
      () => this.integer(place),
      () => this.integer(place),
      () => `(${operand()} ${random.pick(['+', '-', '*', 'div'])} ${operand()})`,
      // libxml2 can misread the last bit of a long numeral, and a remainder would magnify that.
      () => `(${this.integer(inner)} mod ${random.pick(NUMBERS)})`,
      () => `(- ${operand()})`,
      () => `${random.pick(['floor', 'ceiling', 'round', 'number'])}(${operand()})`,
      () => `sum(${this.nodes(inner).text})`,
      () => random.pick(['number()', ...NUMBERS]),
    );
  }

  private literal() {
    return this.random.chance(0.1)
      ? this.random.pick(['$word', '$numeral'])
      : `'${this.random.pick(VALUES)}'`;
  }

  private asString(place: Place): string {
    if (this.random.chance(0.1)) return this.random.chance(0.7) ? this.integer(place) : this.boolean(place);
    return this.random.chance(0.5) ? this.nodes(place).text : this.string(place);
  }

  private string(place: Place): string {
    const { random } = this;
    const inner = { ...place, depth: place.depth - 1 };
    const text = () => this.asString(inner);
    const optional = (make: () => string) => (random.chance(0.3) ? '' : make());
    if (place.depth < 0) return this.literal();
    return this.oneOf(
      () => this.literal(),
      () => `${random.pick(['string', 'normalize-space'])}(${optional(text)})`,
      () =>
        `${random.pick(['name', 'local-name', 'namespace-uri'])}(${optional(() => this.nodes(inner).text)})`,
      () => `concat(${random.several(2, 3, text).join(', ')})`,
      () => `substring-${random.pick(['before', 'after'])}(${text()}, ${text()})`,
      () => `substring(${text()}, ${random.several(1, 2, () => this.number(inner)).join(', ')})`,
      () => `translate(${text()}, ${text()}, ${text()})`,
    );
  }
}
