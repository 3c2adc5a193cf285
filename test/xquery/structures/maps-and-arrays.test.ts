import { expect, it } from 'vitest';
import { XArray } from '../../../src/xquery/values/arrays.js';
import { XMap } from '../../../src/xquery/values/maps.js';
import { Random } from '../../helpers/random.js';
import { storeOf } from '../../helpers/stores.js';

const store = await storeOf('<r/>');
const run = (query: string) => [...store.xquery(query)];

it('keeps every version of a map as it was, in the order of insertion', () => {
  const random = new Random(1);
  // "costarring" and "liquid" have the same hash, and so have the number 0.5 and its spelling.
  const keys = ['costarring', 'liquid', 0.5, '0.5', Number.NaN, 'NaN', true, ...Array(30).keys()];
  const versions = [{ map: XMap.from([]), model: new Map() }];
  for (let step = 0; step < 3000; step++) {
    const old = versions[random.chance(0.95) ? step : random.between(0, step)];
    const key = keys[random.between(0, keys.length - 1)];
    const model = new Map(old.model);
    if (random.chance(0.3)) {
      model.delete(key);
      versions.push({ map: old.map.remove(key), model });
    } else {
      versions.push({ map: old.map.put(key, [step]), model: model.set(key, [step]) });
    }
    if (random.chance(0.02)) versions[step + 1].map = XMap.from(model);
  }
  for (const { map, model } of versions.filter(() => random.chance(0.2))) {
    expect(map.entries()).toEqual([...model]);
    expect(map.size).toBe(model.size);
    expect(keys.map((key) => map.get(key))).toEqual(keys.map((key) => model.get(key)));
  }
});

it('keeps every version of an array as it was', () => {
  const random = new Random(2);
  const versions = [{ array: new XArray([]), model: [] as number[][] }];
  const seenEarly = [];
  for (let step = 0; step < 2000; step++) {
    const { array, model } = versions[random.chance(0.9) ? step : random.between(0, step)];
    const start = random.between(0, model.length >> 2);
    const end = random.chance(0.5) ? model.length : random.between(start, model.length);
    if (random.chance(0.8)) versions.push({ array: array.append([step]), model: [...model, [step]] });
    else versions.push({ array: array.slice(start, end - start), model: model.slice(start, end) });
    if (random.chance(0.2)) seenEarly.push({ members: array.members, model });
  }
  for (const { array, model } of versions) expect(array.members).toEqual(model);
  for (const { members, model } of seenEarly) expect(members).toEqual(model);
});

it.each([
  'map:size(fold-left(1 to 50000, map {}, function($m, $i) { map:put($m, "k" || $i, $i) }))',
  'map:size(fold-left(1 to 50000, map {}, function($m, $i) { map:merge(($m, map { $i: 1 })) }))',
  'map:size(fold-left(1 to 50000, map {}, function($m as map(xs:integer, xs:int), $i) { map:put($m, $i, xs:int($i)) }))',
  'array:size(fold-left(1 to 50000, [], function($a as array(xs:integer), $i) { array:append($a, $i) }))',
  'array:size(fold-left(1 to 50000, [], array:append#2))',
  'array:size(fold-left(1 to 50000, [], function($a, $i) { array:join(($a, [$i])) }))',
])('builds a long value one step at a time: %s', (query) => {
  expect(run(query)).toEqual([50_000]);
});

it('checks what has been added to a map or an array whose type is known', () => {
  const query = `
    let $m as map(xs:integer, xs:integer) := map:merge((1 to 20) ! map { .: . })
    let $a as array(xs:integer) := array { 1 to 20 }
    let $mixed := map:put($m, 0, 'x'), $longer := array:append($a, 'x')
    return (
      ($mixed, map:remove($mixed, 0), map:put($mixed, 0, 0)) ! (. instance of map(xs:integer, xs:integer)),
      ($longer, array:subarray($longer, 1, 20)) ! (. instance of array(xs:integer)),
      $m instance of map(xs:integer, xs:int))`;
  expect(run(query)).toEqual([false, true, true, false, true, false]);
});

it('keeps the order of keys through constructors, merges and JSON', () => {
  expect(run('map:keys(map:merge((map { "z": 1, 3: 1 }, map { "a": 1, "z": 2 })))')).toEqual(['z', 3, 'a']);
  expect(run(`map:keys(parse-json('{"9": 1, "b": 1, "2": 1}'))`)).toEqual(['9', 'b', '2']);
});

it('reads, compares, searches and writes values nested 20,000 deep', () => {
  const query = `
    let $json := function($leaf) { string-join(((1 to 10000) ! '[{"a":', $leaf, (1 to 10000) ! '}]')) }
    let $one := $json('1'), $two := $json('2')
    return (
      deep-equal(parse-json($one), parse-json($one)), deep-equal(parse-json($one), parse-json($two)),
      deep-equal(json-to-xml($one), json-to-xml($one)), deep-equal(json-to-xml($one), json-to-xml($two)),
      xml-to-json(json-to-xml($one)) eq $one, array:size(map:find(parse-json($one), 'a')))`;
  expect(run(query)).toEqual([true, false, true, false, true, 10_000]);
});

it.each([
  [`parse-json('{"a": 1,}')`, 'the JSON has "}" at character 9, where it needs a key in double quotes'],
  [`parse-json('["a')`, 'the JSON ends at character 4, where it needs a closing quote'],
  ['json-doc("a.json")', 'a query reads no file or address'],
  ['[1, 2](0)', 'position 0 is outside an array of 2 members'],
  ['[map { "a": 1 }]?a', 'Write ?*?name'],
  ['map { "a": 1, "a": 2 }', 'the map has the key "a" twice'],
])('explains the error in %s', (query, message) => {
  expect(() => run(query)).toThrow(message);
});
