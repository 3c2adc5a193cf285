import { describe, expect, test } from 'vitest';
import { XmlTapeError } from '../../src/support/errors.js';
import { formatExpr } from '../../src/xpath/format.js';
import { Random } from '../helpers/random.js';
import { failure, parse, withoutSpans } from './trees.js';

describe('syntax errors', () => {
  test.each([
    ['', 0, 'expected a path, a string, a number or a function call, but the query ends'],
    ['/a/', 3, 'expected a name, "*" or a node test such as text(), but the query ends'],
    ['//[@id]', 2, 'expected a name, "*" or a node test such as text(), but found "["'],
    ['a[b', 3, 'expected "]" to close the predicate, but the query ends'],
    ['(a]', 2, 'expected ")" to close the parenthesis, but found "]"'],
    ['f(a b)', 4, 'expected "," or ")" after the argument, but found "b"'],
    ['a div2', 2, 'expected an operator or the end of the query, but found "div2"'],
    ['text(1)', 5, 'expected ")", but found "1"'],
    ['processing-instruction(x)', 23, 'expected a quoted name or ")"'],
    ['sibling::a', 0, 'expected an axis (child, descendant, '],
    ["a[b = 'c]", 6, "expected a closing ' for the string that starts here"],
    ['p: a', 2, 'expected a name or "*" right after ":"'],
    ['Q{urn:a', 0, 'expected "}" to close this namespace URI'],
    ['$ a', 1, 'expected a variable name right after "$"'],
    ['a\u00a0= 1', 1, 'found the invisible character U+00A0'],
    ['a × b', 2, 'found "×"'],
  ])('%j', (query, column, message) => {
    const error = failure(query);
    const [summary, , carets] = error.message.split('\n');
    expect(error.code).toBe('XPATH_SYNTAX');
    expect(summary).toContain(message);
    expect(carets.indexOf('^')).toBe(2 + column);
  });
});

describe('newer syntax', () => {
  test.each([
    ['for $x in a return $x', 'write a path'],
    ['let $x := 1 return $x', 'pass a variable'],
    ['a[some $x in b satisfies $x]', 'a[condition]'],
    ['every $x in b satisfies $x', 'not(a[not(condition)])'],
    ['if (a) then b else c', 'a[condition] | b[not(condition)]'],
    ['a[b eq 1]', '"="'],
    ['a ne 1', '"!="'],
    ['a lt 1', '"<"'],
    ['a[position() = 1 to 3]', 'position() >= 1'],
    ['a || b', 'concat(a, b)'],
    ['a ! b', 'a/b'],
    ['a => count()', 'f(a)'],
    ['(a, b)', '"|"'],
    ['a[b = ()]', '/..'],
    ['a intersect b', 'count(. | b) = count(b)'],
    ['a except b', 'count(. | b) != count(b)'],
    ['a union b', '"|"'],
    ['a instance of element()', 'self::'],
    ['a cast as xs:integer', 'number(a)'],
    ['7 idiv 2', 'floor(a div b)'],
    ['(: note :) a', 'leave it out'],
    ['a/(: note :)b', 'leave it out'],
    ['a/string()', "export STORE 'a' --field 'string()'"],
    ['a/(b|c)', 'a/b | a/c'],
    ['/(a|b)', 'a/b | a/c'],
    ['a/$name', 'name() = $name'],
    ['element()', 'write *'],
    ['a/attribute(b)', '@name'],
    ['map { "a": 1 }', 'one query for each value'],
    ['array { 1 }', 'one query for each value'],
    ['[1, 2]', '*[...]'],
    ['a > 1e3', 'write 1000'],
    ['2.5E-2', 'write 0.025'],
    ['.[a]', 'self::node()[...]'],
    ["'it''s'", 'the other kind of quotes'],
    ['+1', 'leave it out'],
  ])('%s', (query, advice) => {
    const error = failure(query);
    expect(error.code).toBe('XPATH_SYNTAX');
    expect(error.message.split('\n')[0].split(' is not XPath 1.0: ')[1]).toContain(advice);
  });
});

describe('carets', () => {
  const excerpt = (query: string) => failure(query).message.split('\n').slice(1);

  test('an unbound prefix is marked, with the fix', () => {
    expect(failure('//atom:entry')).toMatchObject({
      code: 'XPATH_INVALID',
      message: [
        'the prefix "atom" is not bound: bind it with --ns atom=URI, or the namespaces option',
        '  //atom:entry',
        '    ^^^^',
      ].join('\n'),
    });
  });

  test('only the line with the error is shown', () => {
    expect(excerpt('a[\r\n\tb eq 1\r\n]')).toEqual(['   b eq 1', '     ^^']);
  });

  test('wide and combining characters take their width on a terminal', () => {
    expect(excerpt('𠮷名e\u0301 #')).toEqual(['  𠮷名e\u0301 #', '        ^']);
  });

  test('a long line is cut to a window around the place', () => {
    const [line, carets] = excerpt(`${'a/'.repeat(200)}#${'/b'.repeat(200)}`);
    expect(line).toMatch(/^ {2}\.\.\.[a/]{60}#[b/]{39}\.\.\.$/);
    expect(carets.indexOf('^')).toBe(line.indexOf('#'));
  });
});

test('any text either parses or gives an XmlTapeError with a caret', () => {
  const pieces = [
    ...'/ // . .. @ * ( ) [ ] , | + - = != < >= :: : $ \' " { } ! # e 1 2.5 a p: q: Q{ é 𠮷 \ud800 \0'.split(
      ' ',
    ),
    ...['a', 'a', '/', ' ', ' ', '\n', ' or ', ' div ', 'text()', 'child::', 'f(', 'for', "'s'", '$v'],
  ];
  const random = new Random(1);
  let parsed = 0;
  for (let round = 0; round < 20_000; round++) {
    const query = random.several(1, 7, () => random.pick(pieces)).join('');
    let tree: ReturnType<typeof parse>;
    try {
      tree = parse(query);
    } catch (error) {
      expect(error, query).toBeInstanceOf(XmlTapeError);
      expect((error as XmlTapeError).message, query).toMatch(/^.+\n.*\n +\^+$/);
      continue;
    }
    parsed++;
    expect(withoutSpans(parse(formatExpr(tree))), query).toEqual(withoutSpans(tree));
  }
  expect(parsed).toBeGreaterThan(1000);
});
