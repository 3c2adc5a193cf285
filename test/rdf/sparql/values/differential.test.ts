import { Store } from 'oxigraph';
import { expect, it } from 'vitest';
import { spellTerm } from '../../../../src/rdf/results/spell-term.js';
import { readValue } from '../../../../src/rdf/sparql/values/datatypes.js';
import { isExact, isNumeric, termOf, type Value } from '../../../../src/rdf/sparql/values/value.js';
import { type Term, XSD_NS } from '../../../../src/rdf/terms.js';
import { Random } from '../../../helpers/random.js';
import { evaluate, type Tree, term } from './notation.js';

const words = (text: string) => text.trim().split(/\s+/);
const NUMBERS = words(`0 1 -1 2 7 01 +3 9007199254740991 9007199254740992 9007199254740993 -9007199254740993
  0.0 1.0 0.1 0.2 -2.5 .5 0.000001 1234567.125 9007199254740992.5 0.100000000000000001
  0e0 -0e0 1e0 0.1e0 2.5e0 1e21 1e-7 1.7e308 NaN^double INF^double -INF^double
  0.1^float 1^float -2.5^float 16777217^float 3e38^float NaN^float INF^float 5^int -128^byte 255^unsignedByte`);
const MOMENTS =
  words(`2006-08-23T09:00:00Z^dateTime 2006-08-23T10:00:00+01:00^dateTime 2006-08-23T09:00:00^dateTime
  2006-08-23T23:00:00^dateTime 2006-08-23T23:00:01^dateTime 2006-08-22T24:00:00^dateTime
  2006-08-23T09:00:00.50Z^dateTime 2006-08-23T09:00:00.05Z^dateTime -0044-03-15T12:00:00-14:00^dateTime
  12006-02-28T00:00:00Z^dateTime 2006-08-23^date 2006-08-23Z^date 2006-08-24+14:00^date 2000-02-29^date`);
const TEXTS = [
  '',
  ...words(`a A ab en en-GB * \uffff \u{10000} a@en a@en-gb b@en @fr 1^string -1.50^string 1e3^string true^string
    INF^string 2006-08-23T09:00:00Z 2006-08-23 2006-02-30`),
];
const OTHERS = [
  undefined,
  ...words('true false 1^boolean <urn:a> <urn:b> a^mine b^mine x^integer x^boolean x^date'),
];

const ARITHMETIC = words('+ - * /');
const ORDERINGS = words('< <= > >=');
const CASTS = words(
  'xsd:string xsd:boolean xsd:integer xsd:decimal xsd:float xsd:double xsd:dateTime xsd:date',
);
const UNARY = [...CASTS, ...words('! uplus uminus str lang datatype isiri isblank isliteral')];
const BINARY = [...ARITHMETIC, ...ORDERINGS, ...words('= != && || sameterm langmatches')];

function randomTree(random: Random, depth: number, pool: readonly Tree[]): Tree {
  if (depth === 0)
    return random.pick(random.chance(0.8) ? pool : random.pick([NUMBERS, MOMENTS, TEXTS, OTHERS]));
  const operand = () => randomTree(random, random.between(0, depth - 1), pool);
  if (random.chance(0.35)) return [random.pick(UNARY), operand()];
  return [random.pick(BINARY), operand(), operand()];
}

function sparql(tree: Tree): string {
  if (typeof tree !== 'object') return tree === undefined ? '?unbound' : spellTerm(term(tree));
  const [name, ...args] = tree;
  // COALESCE hides each operand from Oxigraph's rewrites, such as `!(a < b)` to `a >= b`.
  const operands = args.map((arg) => `COALESCE(${sparql(arg)}, ?unbound)`);
  if (/^\W+$/.test(name) && args.length === 2) return `(${operands.join(` ${name} `)})`;
  return `${{ uplus: '+', uminus: '-' }[name] ?? name}(${operands.join(', ')})`;
}

const store = new Store();

function askOxigraph(expression: string) {
  const [row] = store.query(`PREFIX xsd: <${XSD_NS}> SELECT (${expression} AS ?result) {}`);
  return row.get('result');
}

/** Oxigraph keeps values rather than lexical forms, and no derived types. */
function normalised(result: Term | undefined) {
  if (!result) return 'error';
  const { kind } = readValue(result);
  const isText = ['iri', 'tagged', 'unknown', 'illFormed'].includes(kind);
  if (isText) return spellTerm(result);
  return `${evaluate(['xsd:string', `${result.value}^${kind}`])?.value}^${kind}`;
}

type Rule = (name: string, operands: Value[], result: Term | undefined) => boolean;

const isMoment = ({ kind }: Value) => kind === 'dateTime' || kind === 'date';
const isFloating = (value: Value) => isNumeric(value) && !isExact(value);
const hasNoOrder = ({ kind }: Value) => ['iri', 'tagged', 'unknown', 'illFormed'].includes(kind);

const LEFT_OPEN: Rule[] = [
  // The range and the precision of integers and decimals: Oxigraph has 64 bits, and 18 places.
  (_, __, result) => !!result && isExact(readValue(result)) && /\d{19}/.test(result.value),
  (name, [a]) => name === 'xsd:decimal' && isFloating(a) && !/^-?\d{1,3}(\.5)?$/.test(String(a.data)),
  // A time without a zone may take an implicit one. The W3C's cases make a near comparison an error.
  (name, operands, result) => name.endsWith('=') && operands.every(isMoment) && !result,
  // An engine may give a result in place of a type error.
  (name, operands) => name === '-' && operands.every(isMoment),
  (name, operands) => ORDERINGS.includes(name) && operands.every(hasNoOrder),
  (name, [a]) => name === 'xsd:string' && a.kind === 'illFormed',
  // The lexical form of a computed value. Oxigraph also rewrites those that it is given.
  (name, operands) =>
    ['str', 'datatype', 'sameterm'].includes(name) &&
    operands.some((value) => askOxigraph(spellTerm(termOf(value))).toString() !== spellTerm(termOf(value))),
];

/** The examples in compile.test.ts cover these. */
const OXIGRAPH_DEPARTS: Rule[] = [
  // It has no effective boolean value for these, though section 11.2.2 gives one.
  (name, operands) =>
    ['!', '&&', '||'].includes(name) &&
    operands.some(({ kind }) => kind === 'tagged' || kind === 'illFormed'),
  // It makes an error of ordering NaN, where XPath says false.
  (name, operands) => ORDERINGS.includes(name) && operands.some(({ data }) => Number.isNaN(data)),
  // It does not order booleans, though the table of operators does.
  (name, operands) => ORDERINGS.includes(name) && operands.every(({ kind }) => kind === 'boolean'),
  // It never writes an exponent, where XPath does.
  (name, [a], result) => name === 'xsd:string' && isFloating(a) && !!result?.value.includes('E'),
  // It makes an error of multiplying or dividing zero by a fraction.
  (name, operands, result) => '*/'.includes(name) && operands.every(isExact) && result?.value === '0',
];

function isLeftOut(tree: Tree): boolean {
  if (typeof tree !== 'object') return false;
  const [name, ...args] = tree;
  if (args.some(isLeftOut)) return true;
  const operands = args.flatMap((arg) => evaluate(arg) ?? []).map(readValue);
  const result = evaluate(tree);
  return (
    operands.length > 0 && [...LEFT_OPEN, ...OXIGRAPH_DEPARTS].some((rule) => rule(name, operands, result))
  );
}

it('evaluates random expressions as Oxigraph does', () => {
  const random = new Random(1);
  const pools = [NUMBERS, NUMBERS, MOMENTS, TEXTS, OTHERS];
  const trees = Array.from({ length: 4000 }, () =>
    randomTree(random, random.between(1, 3), random.pick(pools)),
  );
  const outcomes = trees
    .filter((tree) => !isLeftOut(tree))
    .map((tree) => ({
      tree: JSON.stringify(tree),
      ours: normalised(evaluate(tree, () => random.chance(0.5))),
      theirs: normalised(askOxigraph(sparql(tree))),
    }));
  expect(outcomes.filter(({ ours, theirs }) => ours !== theirs)).toEqual([]);
  expect(outcomes.filter(({ ours }) => ours !== 'error').length).toBeGreaterThan(trees.length / 3);
});

it('matches random regular expressions as Oxigraph does', () => {
  const random = new Random(2);
  const atoms = words(
    String.raw`a b B é 😀 . \. \- \n \d \D \s \S [ab] [^a] [a-c\d] [^\s\-] (a|b) (ab?) \p{L} \P{N}`,
  );
  const piece = () =>
    random.pick(atoms) + random.pick(['', '', '', '?', '*', '+', '{2}', '{1,2}', '+?', ' ']);
  let matches = 0;
  for (let round = 0; round < 400; round++) {
    const pattern = random.pick(['', '^']) + random.several(1, 2, piece).join('') + random.pick(['', '$']);
    // The text does not end in a line feed, after which Oxigraph, unlike XPath, starts a line.
    const text = `${random.several(0, 3, () => random.pick([...'abAÉ😀.-\n ٣'])).join('')}b`;
    const tree: Tree = ['regex', text, pattern, random.pick(['', 'i', 's', 'm', 'x', 'q', 'smix'])];
    const ours = evaluate(tree)?.value;
    expect(ours, JSON.stringify(tree)).toBe(askOxigraph(sparql(tree))?.value);
    if (ours === 'true') matches++;
  }
  expect(matches).toBeGreaterThan(80);
});

it('evaluates the functions of SPARQL 1.1 as Oxigraph does', () => {
  const random = new Random(3);
  const texts = [...TEXTS, ...words('a😀bab@en abab Straße é/%(x)~ b B@en urn:a')];
  const numbers = NUMBERS.filter((number) => number.length < 10);
  const moments = [...MOMENTS, ...words('1969^gYear 1969-07Z^gYearMonth 13:20:01.5-05:30^time')];
  const positions = words('1 2 3 9');
  const signatures: [names: string, ...pools: Tree[][]][] = [
    ['strlen ucase lcase encode_for_uri md5 sha1 sha256 sha384 sha512 iri', texts],
    ['strstarts strends contains strbefore strafter concat', texts, texts],
    ['substr', texts, positions],
    ['substr', texts, positions, positions],
    ['replace', texts, words('a (a)(b)? . [^a]+ b$ ('), ['', 'x', '[$2$1]']],
    ['strlang', texts, ['en', 'en-GB', '', 'a b']],
    ['abs ceil floor round isnumeric', numbers],
    ['year month day hours minutes seconds timezone tz', moments],
    ['coalesce', OTHERS, texts],
    ['if', numbers, texts, OTHERS],
  ];
  const outcomes = Array.from({ length: 1500 }, () => {
    const [names, ...pools] = random.pick(signatures);
    const operands = pools.map((pool) => random.pick(random.chance(0.95) ? pool : [undefined, '<urn:a>']));
    const tree: Tree = [random.pick(words(names)), ...operands];
    return {
      tree: JSON.stringify(tree),
      ours: normalised(evaluate(tree)),
      theirs: normalised(askOxigraph(sparql(tree))),
    };
  });
  expect(outcomes.filter(({ ours, theirs }) => ours !== theirs)).toEqual([]);
  expect(outcomes.filter(({ ours }) => ours !== 'error').length).toBeGreaterThan(outcomes.length / 2);
});
