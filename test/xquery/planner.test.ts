import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { buildIndex } from '../../src/index.js';
import { QueryRun } from '../../src/query/run.js';
import { Catalog } from '../../src/store/catalog.js';
import { spellAtomic } from '../../src/xquery/atomic/spell.js';
import { XQueryError } from '../../src/xquery/model/errors.js';
import { typeOfAtomic, XNode } from '../../src/xquery/model/items.js';
import { prepareQuery } from '../../src/xquery/query.js';
import { ExecutionGuard } from '../../src/xquery/runtime/guard.js';
import { StoredDocuments } from '../../src/xquery/stored/documents.js';
import { Random } from '../helpers/random.js';
import { temporaryFolder } from '../helpers/stores.js';
import { FlworGenerator, records } from './random-flwor.js';

const SEED = Number(process.env.FLWOR_SEED ?? 1);
const QUERY_COUNT = Number(process.env.FLWOR_QUERIES ?? 300);
const folder = temporaryFolder();
let catalog: Catalog;

beforeAll(async () => {
  writeFileSync(join(folder, 'records.xml'), records(new Random(SEED)));
  await buildIndex(join(folder, 'records.xml'), join(folder, 'store'), { threads: 1 });
  catalog = Catalog.open(join(folder, 'store'), { cache: false });
});
afterAll(() => catalog.close());

function show(item) {
  if (item instanceof XNode) return item.tree === 0 ? `node ${item.position}` : `new ${item.stringValue()}`;
  return `${typeOfAtomic(item).name} ${spellAtomic(item)}`;
}

/** Gives the plan as text, and the items or the error's code. */
function run(query: string, { isPlain = false, isStreamed = false } = {}) {
  const { program } = prepareQuery(query, { namespaces: new Map(), variables: [], isPlain });
  const lines = ({ text, inputs }) => [text, ...inputs.flatMap(lines)];
  const meter = new QueryRun(catalog.buffer, 'auto', 20_000);
  const context = program.start({
    guard: new ExecutionGuard(meter),
    documents: new StoredDocuments(catalog.parts, meter),
    focus: 'store',
    variables: new Map(),
    zoneMinutes: 0,
    trace: () => {},
  });
  const result = meter.evaluate(() => {
    try {
      return (isStreamed ? [...program.body.stream(context)].flat() : program.body.evaluate(context)).map(
        show,
      );
    } catch (error) {
      if (error instanceof XQueryError) return error.code.local;
      throw error;
    }
  });
  return { plan: program.describe().flatMap(lines).join('\n'), result };
}

test('a plan gives what nested loops give, and fails only where they do', () => {
  const generator = new FlworGenerator(new Random(SEED));
  const shares = {
    'hash join': 0.15,
    'sorted join': 0.07,
    'semi-join': 0.03,
    'top ': 0.07,
    'group by': 0.1,
    once: 0.1,
  };
  const plans: string[] = [];
  for (let i = 0; i < QUERY_COUNT; i++) {
    const query = generator.query();
    const expected = run(query, { isPlain: true }).result;
    const { plan, result } = run(query, { isStreamed: i % 2 === 0 });
    // A plan may skip an expression that fails.
    if (typeof expected === 'string') continue;
    expect(result, query).toEqual(expected);
    if (expected.length > 0) plans.push(plan);
  }
  expect(plans.length).toBeGreaterThan(QUERY_COUNT / 2);
  for (const [name, share] of Object.entries(shares))
    expect(plans.filter((plan) => plan.includes(name)).length / plans.length, name).toBeGreaterThan(share);
});

describe('what is planned', () => {
  test.each([
    ['hash join', 'for $a in //a, $b in //b where $a/@n = $b/@n return $b/@id'],
    ['hash join', 'for $a in //a return /r/b[@n = $a/@n]/@id'],
    ['hash join', 'for $a in //a return //b[k[@w = "a" and . = $a/@n]]'],
    ['hash join', 'for $a in //a, $b in //b, $k in $b/k where $k = $a/@n return ($b, $k)'],
    ['hash join', 'for $a in //a, $b in //b let $n := $b/@n where $n eq $a/@n return ($n, $b)'],
    ['hash join', 'for $a in //a where some $b in //b satisfies number($b/@n) = $a/@n return $a'],
    [
      'hash join',
      'declare variable $d := /; declare function local:f($n) { $d//b[@n = $n] }; //a/local:f(@n)',
    ],
    ['hash join', 'for $a in //a return //b[@w = $a/@w][last()]'],
    ['hash join', 'for $a in //a return //b[@n = $a/@n or @n = $a/k]'],
    ['hash join', '//a[let $a := . return every $b in //b satisfies not($b/@n = $a/@n)]'],
    [
      'further key',
      'for $a in (//a, //a) return //*[name() != "r"][exists(@id) = exists($a/@id)][@n = $a/@n][@w = $a/@w]',
    ],
    [
      'further key',
      'for $a in //a, $i in 0 to 1, $n in reverse(1 to 60) where $n mod 2 = $i and $n mod 3 = count($a/k) return $n',
    ],
    ['$ancestor', 'for $a in //a return $a/../b[@n = $a/@n]'],
    ['$ancestor', 'for $k in //k return root($k)//b[k = $k]'],
    ['$ancestor', '//k/(let $k := . return ancestor::*/k[. = $k])'],
    ['[2]', 'for $a in //a return ($a/following::k[@w = "a"])[2]'],
    ['[1]', 'for $a in //a return ($a/preceding::k)[last()]'],
    ['band', 'for $n in 0 to 4 return //b[@n >= $n and @n < $n + 2]'],
    ['hash semi-join', '//a[not(@n = //b/@n)]'],
    ['sorted join', 'for $a in //a return count(//b[@n > number($a/@n)])'],
    ['top ', 'for $a in //a order by $a/@w count $rank where $rank le 3 return $a/@n'],
    ['top ', 'let $k := 2 let $s := (for $a in //a order by $a/@w return $a/@n) return $s[position() le $k]'],
    ['once', '//a[count(k) > avg(//b/count(k))]'],
  ])('%s: %s', (name, query) => {
    const { plan, result } = run(query);
    expect(plan).toContain(name);
    expect(result).toEqual(run(query, { isPlain: true }).result);
  });
});

describe('what must not be moved', () => {
  test.each([
    ['for $a in (0, 1), $b in 1 to $a where 1 div $a return $b', ['integer 1']],
    [
      'let $z := count(//z) return for $a in (1, 2) return if ($a > 2) then sum((1, 1 div $z, $z)) else $a',
      ['integer 1', 'integer 2'],
    ],
    ['for $a in (1, 2) return try { xs:integer(name(/r)) } catch * { $a }', ['integer 1', 'integer 2']],
    ['let $n := xs:integer(name(/r)) return try { $n } catch * { 0 }', 'FORG0001'],
    ['count((for $i in (1, 2) return <a/>) | ())', ['integer 2']],
    ['let $a := <a/> return count((for $i in (1, 2) return $a) | ())', ['integer 1']],
    ['declare function local:f() { <a/> }; count((for $i in (1, 2) return local:f()) | ())', ['integer 2']],
    ['(1, 2) ! (let $a := . return (5, 6)[. = $a + 4])', ['integer 5', 'integer 6']],
    [
      'for $d in (document { <a>1</a> }, document { <a>2</a> }) return $d/a/string(/a)',
      ['string 1', 'string 2'],
    ],
    ['for $v in (1, "a") group by $k := $v instance of xs:integer where $k return sum($v)', ['integer 1']],
    [
      'for $a in (1, 2) return for $b in (2, 1) order by $b return $a * $b',
      ['integer 1', 'integer 2', 'integer 2', 'integer 4'],
    ],
  ])('%s', (query, expected) => {
    expect(run(query).result).toEqual(expected);
  });
});

test('a loop stops at the last item that is needed', () => {
  const query = 'subsequence(for $i in 1 to 10000000000 where $i < 3 return $i * 2, 1, 2)';
  expect(run(query).result).toEqual(['integer 2', 'integer 4']);
});
