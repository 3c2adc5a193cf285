/** Runs what the error messages advise in place of syntax that XPath 1.0 lacks. */

import { expect, test } from 'vitest';
import { storeOf } from '../helpers/stores.js';

const store = await storeOf(
  '<r name="n"><a>7<b>1</b><c>3</c></a><b>2</b><x>4</x><x>5</x><x>6</x><name>8</name></r>',
);
const [root] = store.query('/r');

function answer(xpath: string) {
  const value = root.evaluate(xpath, { variables: { name: 'b', quoted: "it's" } });
  return typeof value === 'object' ? Array.from(value, (node) => node.text()).join() : String(value);
}

function messageOf(xpath: string) {
  try {
    return `accepted as ${answer(xpath)}`;
  } catch (error) {
    return (error as Error).message.split('\n')[0];
  }
}

// Each row has a refused query, the advice, and its result. The last column applies advice that is not a whole query.
test.each([
  ['b eq 2', '"="', 'true', 'b = 2'],
  ['b == 2', '"="', 'true', 'b = 2'],
  ['b ne 2', '"!="', 'false', 'b != 2'],
  ['b lt 2', '"<"', 'false', 'b < 2'],
  ['b le 2', '"<="', 'true', 'b <= 2'],
  ['b gt 2', '">"', 'false', 'b > 2'],
  ['b ge 2', '">="', 'true', 'b >= 2'],
  ['a && b', '"and"', 'true', 'a and b'],
  ['a union b', '"|"', '713,2', 'a | b'],
  ['a is b', 'count(a | b) = 1', 'false'],
  ['*[1 to 3]', '[position() >= 1 and position() <= 3]', '713,2,4', '*[position() >= 1 and position() <= 3]'],
  ['a idiv b', 'floor(a div b)', '356'],
  ['-a idiv b', 'ceiling(a div b)', '-356', 'ceiling(-a div b)'],
  ['* intersect //b', 'a[count(. | b) = count(b)]', '2', '*[count(. | //b) = count(//b)]'],
  ['a/* except //b', 'a[count(. | b) != count(b)]', '3', 'a/*[count(. | //b) != count(//b)]'],
  ['a || b', 'concat(a, b)', '7132'],
  ['a ! b', 'a/b', '1'],
  ['!a', 'not(a)', 'false'],
  ['x => count()', 'f(a)', '3', 'count(x)'],
  ['a << b', 'following axis', '2', 'a/following::b'],
  ['b >> a', 'preceding axis', '713', 'b/preceding::a'],
  ['a instance of element()', 'self::name', '8', '*[self::name]'],
  ['a instance of text()', 'self::text()', '7', 'a/node()[self::text()]'],
  ['a cast as xs:integer', 'number(a)', '713'],
  ['a cast as xs:string', 'string(a)', '713'],
  ['a cast as xs:boolean', 'boolean(a)', 'true'],
  ['a castable as xs:integer', 'number(a) = number(a)', 'true'],
  ['a treat as element()', 'leave it out', '713', 'a'],
  ['for $i in a return $i/b', 'a/b', '1'],
  ['let $name := "b" return $name', 'pass a variable', 'b', '$name'],
  ['some $i in x satisfies $i > 5', 'a[condition]', '6', 'x[. > 5]'],
  ['every $i in x satisfies $i > 3', 'not(a[not(condition)])', 'true', 'not(x[not(. > 3)])'],
  ['if (/q) then a else b', 'a[condition] | b[not(condition)]', '2', 'a[/q] | b[not(/q)]'],
  ['a/element()', '*', '1,3', 'a/*'],
  ['attribute()', '@*', 'n'],
  ['attribute(name)', '@name', 'n'],
  ['schema-element(b)', 'a name', '2', 'b'],
  ['schema-attribute(name)', '@name', 'n'],
  ['document-node()', '/', '71324568'],
  ['namespace-node()', 'namespace::*', 'http://www.w3.org/XML/1998/namespace'],
  ['a/(b | c)', 'a/b | a/c', '1,3'],
  ['./$name', '*[name() = $name]', '2'],
  ['a[*/name() = "c"]', 'a[name() = b]', '713', 'a[*[name() = "c"]]'],
  ['a/self::name()', 'a[condition]', '713', 'a[name()]'],
  ['[b]', '*[...]', '713', '*[b]'],
  ['+b', 'leave it out', '2', 'b'],
  ['(: note :) b', 'leave it out', '2', 'b'],
  ['()', '/..', ''],
  ['a, b', '"|"', '713,2', 'a | b'],
  ['.[a, q]', 'self::node()[...]', '71324568', 'self::node()[a or q]'],
  ['a/..[b]', 'parent::node()[...]', '71324568', 'a/parent::node()[b]'],
  ["'it''s'", 'the other kind of quotes', "it's", `"it's"`],
  ["'it''s'", 'pass a variable', "it's", '$quoted'],
  ['2.5e-2', '0.025', '0.025'],
  ['1e50', 'the number in full', '1e+50', `1${'0'.repeat(50)}`],
  ["'//*[name()='c']'", 'cmd.exe', '3', "//*[name()='c']"],
  ['exists(x)', 'boolean(x)', 'true'],
  ['empty(x)', 'not(x)', 'false'],
  ['data(x)', 'string(x)', '4'],
  ['head(x)', '(x)[1]', '4'],
  ['tail(x)', '(x)[position() > 1]', '5,6'],
  [
    'subsequence(x, 2, 1)',
    '(x)[position() >= m and position() < n]',
    '5',
    '(x)[position() >= 2 and position() < 3]',
  ],
  ['root()', '/', '71324568'],
  ['node-name(x)', 'name(x)', 'x'],
  ['replace(a, "1", "0")', 'translate()', '703', 'translate(a, "1", "0")'],
  ['a/tokenize(., "1")', 'substring-before()', '7', 'substring-before(a, "1")'],
  ['fn:count(x)', 'count()', '3', 'count(x)'],
])('%s is refused with the advice %s', (refused, advice, result, applied = advice) => {
  const message = messageOf(refused);
  expect(message).not.toMatch(/^accepted/);
  expect(message).toContain(advice);
  expect(answer(applied)).toBe(result);
});
