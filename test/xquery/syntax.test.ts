import { describe, expect, test } from 'vitest';
import { XQueryError } from '../../src/xquery/model/errors.js';
import { QName } from '../../src/xquery/model/names.js';
import { formatExpr } from '../../src/xquery/syntax/format.js';
import { type ParseOptions, parseModule } from '../../src/xquery/syntax/parse.js';

function parse(text: string, options: Partial<ParseOptions> = {}) {
  return parseModule(text, { namespaces: new Map(), variables: [], ...options });
}

function formatted(text: string, options: Partial<ParseOptions> = {}) {
  return formatExpr(parse(text, options).body);
}

function errorOf(text: string) {
  try {
    parse(text);
  } catch (error) {
    if (!(error instanceof XQueryError)) throw error;
    const { code, description, hint, at } = error;
    return { code: code.local, message: `${description}\n${hint}`, marked: text.slice(at?.start, at?.end) };
  }
  throw new Error('the query parses');
}

describe('an error marks the slip and says what to write', () => {
  test.each([
    ['//a[b == 1]', 'XPST0003', '==', 'Write "=" to compare'],
    ['a && b', 'XPST0003', '&&', 'Write "and"'],
    ['a AND b', 'XPST0003', 'AND', 'Write "and" in lower case'],
    ['a <> b', 'XPST0003', '>', 'Write "!="'],
    ['1 < 2 < 3', 'XPST0003', '<', 'Join two comparisons'],
    ['for $x := a return $x', 'XPST0003', ':=', 'expected "in", but found ":="\nWrite "for $x in'],
    ['let $x = 1 return $x', 'XPST0003', '=', 'Write "let $x :='],
    ['for x in a return x', 'XPST0003', 'x', 'A variable starts with "$"'],
    ['for $x in a', 'XPST0003', '', 'but the query ends\nAfter "for" or "let", end with "return"'],
    ['for $x in a retrun $x', 'XPST0003', 'retrun', 'Did you mean "return"?'],
    ['for $x in a order by $x desc return $x', 'XPST0003', 'desc', 'Write "descending"'],
    ['for $x in a group by $x/@id return 1', 'XPST0003', '/', 'Give the key a name'],
    ['1 + for $x in a return $x', 'XPST0003', '$', 'Put the "for" expression in parentheses'],
    ['let $d := / return $d', 'XPST0003', '$', 'Write the root as (/)'],
    ['1 + if (a) then b else c', 'XPST0003', 'if', 'in parentheses'],
    ['if (a) then b', 'XPST0003', '', 'Write "else ()"'],
    ['"AT&T"', 'XPST0003', '&', 'Write &amp;'],
    ['<a>&nbsp;</a>', 'XPST0003', '&nbsp;', '&#160;'],
    ['a = \u201cb\u201d', 'XPST0003', '\u201c', 'straight quotes'],
    ['a =\u00a0b', 'XPST0003', '\u00a0', 'invisible character U+00A0'],
    ['a = "b', 'XPST0003', '"', 'this string is not closed'],
    ['1 (: a (: b :)', 'XPST0003', '(:', 'this comment is not closed'],
    ['<a><b></a>', 'XQST0118', 'a', 'expected the end tag </b>, but found </a>'],
    ['<a><b/>', 'XPST0003', 'a', 'End it with </a>'],
    ['<a b={1}/>', 'XPST0003', '{', 'Write b="{...}"'],
    ['declare varaible $x := 1; $x', 'XPST0003', 'varaible', 'Did you mean "variable"?'],
    ['declare variable $x := 1 $x', 'XPST0003', '$', 'ends with ";"'],
    ['declare function f() { 1 }; f()', 'XQST0045', 'f', 'Name it local:f'],
    ['delete node //a', 'XPST0003', 'delete', 'updates (the XQuery Update Facility) are not supported'],
    ['module namespace m = "m";', 'XQST0016', 'module', 'library module'],
    ['let $x := 1 return $x-1', 'XPST0008', '$x-1', 'write $x - 1'],
    ['let $total := 1 return $totla', 'XPST0008', '$totla', 'Did you mean $total?'],
    ['(let $x := 1 return $x), $x', 'XPST0008', '$x', '--var x=VALUE'],
    ['//atom:entry', 'XPST0081', 'atom:entry', 'declare namespace atom = "URI"; or pass --ns atom=URI'],
    ['1 instance of integer', 'XPST0051', 'integer', 'Did you mean xs:integer?'],
    ['"a\r\nb",\r\n<a>\r\n</a>, $x', 'XPST0008', '$x', 'not declared'],
    ['p:a + * *', 'XPST0003', '', 'expected an expression'],
  ])('%j', (text, code, marked, message) => {
    expect(errorOf(text)).toEqual({ code, marked, message: expect.stringContaining(message) });
  });
});

describe('a large query', () => {
  const many = 10_000;
  const nested = (open: string, core: string, close: string, times = many) =>
    open.repeat(times) + core + close.repeat(times);

  test.each([
    ['parentheses', nested('(', '1', ')')],
    ['operators in parentheses', nested('1 or 1 and 1 = 1 || 1 to 1 + 1 * a | a except (', '1', ')', 1000)],
    ['elements', nested('<a>', '', '</a>')],
    ['attributes', nested('<a b="{', '1', '}"/>')],
    ['predicates', nested('a[', '1', ']')],
    ['types', `1 instance of ${nested('array(', '*', ')')}`],
    ['else if', nested('if (1) then 1 else ', '1', '')],
    ['sums', nested('1 + ', '1', '')],
    ['signs', nested('-', '1', '')],
    ['steps', nested('a/', 'a', '')],
    ['clauses', nested('let $x := 1 ', 'return 1', '')],
  ])('of %s is refused clearly', (_, text) => {
    expect(errorOf(text).code).toBe('XPDY0130');
  });

  test.each([' or ', ' and ', ' | ', ' || ', ', '])('can chain "%s" without limit', (operator) => {
    const names = Array.from({ length: many }, (_, i) => `a${i}`);
    expect(formatted(names.join(operator)).match(/a\d+/g)).toEqual(names);
  });

  test('of start tags in attributes takes no exponential time to find late declarations', () => {
    const text = formatted(nested('<a b="{p:x, ', '1', '}" xmlns:p="u"/>', 100));
    expect(text.match(/Q\{u\}x/g)).toHaveLength(100);
  });
});

describe("the caller's options", () => {
  test('bind prefixes, which the query overrides and a fallback completes', () => {
    const namespaces = new Map(Object.entries({ '': 'default', a: 'caller', b: 'caller' }));
    const options = { namespaces, fallbackNamespace: () => 'root' };
    expect(formatted('declare namespace b = "query"; x/a:x/b:x/c:x/@x', options)).toBe(
      'Q{default}x/Q{caller}x/Q{query}x/Q{root}x/@x',
    );
  });

  test('make name tests ignore namespaces', () => {
    expect(formatted('p:a/q:*/element(b)/@c', { ignoreNamespaces: true })).toBe('*:a/*/*:b/@*:c');
  });

  test('add the variables that the query uses as external ones', () => {
    const { variables } = parse('$a + $a', { variables: [new QName('', 'a'), new QName('', 'unused')] });
    expect(variables).toMatchObject([{ variable: { name: { local: 'a' } }, isExternal: true }]);
  });
});

test('a grouping carries only the variables that are used after it', () => {
  const { body } = parse(
    'for $a in 1, $b in 2, $c in 3 group by $k := $a group by $j := $k return <e x="{$b}"/>',
  );
  const groups = body.kind === 'flwor' ? body.clauses.filter((clause) => clause.kind === 'group') : [];
  expect(groups.map(({ carried }) => carried.map(({ from }) => from.name.local))).toEqual([['b'], ['b']]);
  expect(groups[1].carried[0].from).toBe(groups[0].carried[0].to);
});

test.each([
  '//a[@b = "x""&amp;"]/../text()',
  '(/) | (//a)[1]/following::*:b',
  '(1 + 2.0) * -3e0 - (4 - 5)',
  '(a or b) and (c = d) eq true()',
  'for $x at $i in a let $y as xs:string? := $x where $i > 1 order by $y descending return ($x, $y)',
  'for tumbling window $w in a start at $s when $s > 1 only end next $n when $n return count($w)',
  'typeswitch (a) case $e as element(b) | text() return $e default return xs:date(.)',
  'try { map { "a": [1, 2] }?a?* } catch * { $err:code }',
  'function($f as function(*)) { $f(?, 1) }(concat#2)',
  'element a { attribute b { 1 }, comment { "c" } }',
])('formats %s as it is written', (text) => {
  expect(formatted(text)).toBe(text);
});
