/** Tests what the QT3 suite does not reach: laziness, recursion, limits and messages. */

import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { buildIndex, openStore } from '#internal/index.js';
import { temporaryFolder } from '../helpers/stores.js';

const folder = temporaryFolder();
const storePath = join(folder, 'library');
let store: ReturnType<typeof openStore>;

const items = (query, timeoutMs = 20_000) => [...store.xquery(query, { timeoutMs })];
const text = (query) => [...store.xquery(query).serialize()].join('');

function failure(query, timeoutMs?) {
  try {
    items(query, timeoutMs);
  } catch (error) {
    return error;
  }
  return expect.fail(`${query} did not fail`);
}

beforeAll(async () => {
  await buildIndex('samples/library.xml', storePath);
  store = openStore(storePath);
});
afterAll(() => store.close());

describe('only what is needed is computed', () => {
  const HUGE = '(1 to 10000000000)';
  test.each([
    [`count${HUGE}`, [1e10]],
    [`${HUGE}[2]`, [2]],
    [`subsequence(${HUGE}, 9999999999)`, [9999999999, 1e10]],
    [`count(tail${HUGE})`, [1e10 - 1]],
    [`head(${HUGE} ! (. * 2))`, [2]],
    [`head(${HUGE} ! (if (. = 3) then . else ()))`, [3]],
    [`exists((0, ${HUGE})), empty${HUGE}`, [true, false]],
    [`subsequence(distinct-values(${HUGE} ! (. idiv 2)), 1, 3)`, [0, 1, 2]],
    [`9999999999 = ${HUGE}, 5e9 = ${HUGE}, 2.5 = ${HUGE}, ${HUGE} > 1e10`, [true, true, false, false]],
    [`some $n in ${HUGE} satisfies $n = 7`, [true]],
    [`${HUGE} instance of xs:integer`, [false]],
    ['declare function local:from($n) { $n, local:from($n + 1) }; subsequence(local:from(1), 4, 2)', [4, 5]],
    ['declare variable $unused := error(); 1', [1]],
  ])('%s', (query, expected) => {
    expect(items(query)).toEqual(expected);
  });
});

describe('recursion', () => {
  test.each([
    [
      'declare function local:f($n, $sum) { if ($n = 0) then $sum else local:f($n - 1, $sum + $n) }; local:f(100000, 0)',
      [5000050000],
    ],
    [
      `declare function local:even($n) as xs:boolean { if ($n = 0) then true() else local:odd($n - 1) };
       declare function local:odd($n) as xs:boolean { let $m := $n - 1 return if ($m < 0) then false() else local:even($m) };
       local:even(100001)`,
      [false],
    ],
    [
      `declare function local:f($n) { let $a := $n - 1 let $b := $a * $a where $b + $b >= 0 return if ($a < 0) then "end" else local:f($a) };
       local:f(100000)`,
      ['end'],
    ],
    [
      'let $f := function($f, $n) { if ($n = 0) then "end" else $f($f, $n - 1) } return $f($f, 100000)',
      ['end'],
    ],
    [
      'declare function local:f($n) as xs:double* { if ($n = 0) then () else ($n, local:f($n - 1)) }; sum(local:f(100000))',
      [5000050000],
    ],
    [
      `declare function local:sum($s as xs:integer*, $sum) { if (empty($s)) then $sum else local:sum(tail($s), $sum + head($s)) };
       local:sum(1 to 300000, 0)`,
      [45000150000],
    ],
    [
      'declare function local:f($s) { if (count($s) < 2) then $s else ($s[1] * 2, local:f($s[position() > 1])) }; local:f(1 to 4)',
      [2, 4, 6, 4],
    ],
    [
      `declare function local:a() as xs:double { local:b() }; declare function local:b() as xs:integer { 1 };
       local:a() instance of xs:double`,
      [true],
    ],
  ])('%s', (query, expected) => {
    expect(items(query)).toEqual(expected);
  });

  test('a result type holds for the whole of a result that a tail call finishes', () => {
    const query =
      'declare function local:f($n) as xs:integer? { if ($n = 0) then () else ($n, local:f($n - 1)) };';
    expect(items(`${query} local:f(1)`)).toEqual([1]);
    expect(failure(`${query} local:f(2)`).message).toMatch(
      /XPTY0004.*the result of local:f\(\) must be xs:integer\?/,
    );
  });

  test('tail calls write their nodes in order', () => {
    const query = 'declare function local:f($n) { if ($n = 0) then () else (<i>{$n}</i>, local:f($n - 1)) };';
    expect(text(`${query} <a>{local:f(2)}</a>, local:f(1)`)).toBe('<a><i>2</i><i>1</i></a>\n<i>1</i>\n');
  });

  test.each(['local:f($n + 1)', 'local:f(1)', 'local:g()'])(
    'the time limit stops the endless tail call %s, and try cannot catch that',
    (call) => {
      const query = `declare function local:f($n) { ${call} }; declare function local:g() { local:f(2) };
      try { local:f(0) } catch * { 0 }`;
      expect(failure(query, 50).code).toBe('TIMEOUT');
    },
  );

  test.each(['1 + local:f()', '<a>{local:f()}</a>', 'local:f(), 1'])(
    'endless recursion in %s is reported',
    (body) => {
      const error = failure(`declare function local:f() { ${body} }; local:f()`);
      expect([error.code, error.message]).toEqual([
        'LIMIT_EXCEEDED',
        expect.stringContaining('local:f() are nested too deeply'),
      ]);
    },
  );
});

test('try writes nothing of a body that fails later, and catches nothing from outside', () => {
  expect(text('<a>{ try { <b/>, 1 to 5000, error() } catch * { "caught" } }</a>')).toBe('<a>caught</a>\n');
  expect(failure('(try { 1, 0 } catch * { 2 }) ! (1 idiv .)').message).toMatch(/^FOAR0001/);
});

test('a caught error has its line and column', () => {
  expect(items('try {\n  1,\n  error() } catch * { $err:line-number, $err:column-number }')).toEqual([3, 3]);
});

test.each([
  '(1 to 30) ! (. mod 7)',
  '(1 to 30) ! xs:double(. mod 7), -0e0',
  '(1 to 30) ! xs:double(. mod 7), number("x")',
  '//book/@lang, "en", xs:anyURI("de")',
  '1, 1e0, 1.0, "1", xs:float(2), xs:byte(2), true()',
])('repeated searches of (%s) find what a single search finds', (values) => {
  const search = (collation) =>
    items(`let $s := (${values}) for $v in ($s, $s, 1, 2e0, 3.0, "1", number("x"))
      return string-join(index-of($s, $v${collation}), " ")`);
  expect(search('')).toEqual(search(', default-collation()'));
});

test.each(['following', 'preceding', 'following-sibling', 'preceding-sibling'])(
  'the %s axis of a built tree is that of the stored one',
  (axis) => {
    const names = (root) =>
      items(`let $root := ${root} for $from in ([$root//title], [$root//@*, $root//book], [$root//node()], [$root//year[2]])
        return string-join((
          $from?*/${axis}::node(), $from?*/${axis}::*[@lang], $from?* ! ${axis}::*[not(*)][3]
        ) ! path(), " ")`);
    expect(names('document { /node() }')).toEqual(names('(/)'));
  },
);

test.each([2, 20, 200])('a path from nodes that repeat %i times gives each result once', (times) => {
  expect(
    items(
      `let $books := (1 to ${times}) ! collection()//book return (count($books/@lang), count($books/self::*))`,
    ),
  ).toEqual([8, 8]);
});

test('two long sequences are compared as each of their pairs would be', () => {
  const query = `let $ids := (1 to 20) ! <id>0{.}</id>
    return ($ids = (1 to 20) ! string(), $ids = (20 to 40) ! ("0" || .), $ids = reverse(20 to 40))`;
  expect(items(query)).toEqual([false, true, true]);
});

test.each([
  ['for $b in //book return $b order by $b', /XPST0003[\s\S]*before "return"/],
  ['cuont(1)', /XPST0017.*there is no function cuont\(\)[\s\S]*Did you mean count\(\)\?/],
  ['sqrt(4)', /Did you mean math:sqrt\(\)\?/],
  ['declare function local:f() { 1 }; f()', /Did you mean local:f\(\)\?/],
  ['substring("a")', /substring\(\) takes 2 or 3 arguments, but is given 1/],
  ['let $unused := nothing() return 1', /XPST0017/],
  ['declare function local:f() { //book }; local:f()', /XPDY0002[\s\S]*collection\(\)/],
  [
    'declare variable $a := local:f(); declare function local:f() { $a }; $a',
    /XQDY0054.*\$a depends on itself/,
  ],
  ['doc("libary.xml")', /FODC0002[\s\S]*library\.xml/],
  ['upper-case(1)', /argument 1 of upper-case\(\) must be xs:string\?, but is the xs:integer 1/],
  ['//year eq "1818"', /takes one value[\s\S]*Use "="/],
  ['reverse(1 to 10000000000)', /XPDY0130/],
])('%s is explained', (query, message) => {
  expect(failure(query).message).toMatch(message);
});

describe('a query that would fill the heap', () => {
  const GREEDY = [
    'count(reverse(1 to 50000000))',
    'count(reverse((1 to 50000000) ! <a>{.}</a>))',
    'count(distinct-values((1 to 50000000) ! string()))',
    'count(fold-left(1 to 40, 1, function($s, $n) { $s, $s }))',
    'contains(fold-left(1 to 28, "a", function($s, $n) { $s || $s }), "b")',
    'declare function local:f($s) { local:f(upper-case(``[`{$s}``{$s}`]``)) }; local:f("a")',
  ];
  /** This makes several times the heap's size in garbage, and keeps none of it. */
  const WASTEFUL = 'sum((1 to 40) ! count(reverse(1 to 100000 + .)))';
  const script = join(folder, 'run.mjs');
  const run = (flags, where, queries) =>
    execFileSync(process.execPath, [...flags, script, where, ...queries], { encoding: 'utf8' })
      .trim()
      .split('\n');

  beforeAll(() =>
    writeFileSync(
      script,
      `import { isMainThread, Worker } from 'node:worker_threads';
      import { openStore } from '${pathToFileURL(resolve('dist/index.js'))}';
      const [where, ...queries] = process.argv.slice(2);
      if (where === 'worker' && isMainThread) {
        new Worker(process.argv[1], { argv: [where, ...queries], resourceLimits: { maxOldGenerationSizeMb: 64 } });
      } else {
        const store = openStore(${JSON.stringify(storePath)});
        for (const query of queries) {
          try { console.log(String([...store.xquery(query)])); } catch (error) { console.log(error.code); }
        }
      }`,
    ),
  );

  test('is stopped, and the process goes on', () => {
    expect(run(['--max-old-space-size=64'], 'main', [...GREEDY, WASTEFUL])).toEqual([
      ...GREEDY.map(() => 'LIMIT_EXCEEDED'),
      '4000820',
    ]);
  });

  test("is stopped at a worker thread's own limit", () => {
    expect(run([], 'worker', [GREEDY[2], '1 + 1'])).toEqual(['LIMIT_EXCEEDED', '2']);
  });
});
