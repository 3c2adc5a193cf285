import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { buildIndex, openStore, removeDocuments, XmlTapeError } from '../../src/index.js';
import { copyOfFormat1, temporaryFolder } from '../helpers/stores.js';

const folder = temporaryFolder();
let store: ReturnType<typeof openStore>;

const items = (query, options?) => [...store.xquery(query, options)];
const text = (query, options?) => [...store.xquery(query).serialize(options)].join('');

function failure(query, options?) {
  try {
    items(query, options);
  } catch (error) {
    expect(error).toBeInstanceOf(XmlTapeError);
    return error;
  }
  return expect.fail(`${query} did not fail`);
}

beforeAll(async () => {
  await buildIndex('samples/library.xml', join(folder, 'library'));
  store = openStore(join(folder, 'library'));
});
afterAll(() => store.close());

describe('items', () => {
  test('atomic values become JavaScript values', () => {
    expect(
      items(
        '1, 9007199254740993, 1.5, 1e0 div 0, "a", true(), data(//@name), xs:date("2020-01-02"), xs:byte(3)',
      ),
    ).toEqual([
      1,
      9007199254740993n,
      1.5,
      Number.POSITIVE_INFINITY,
      'a',
      true,
      'Reading Room',
      '2020-01-02',
      3,
    ]);
  });

  test('maps and arrays keep their members', () => {
    expect(items('map { "a": (), 2: (1, 2), "c": [1, (), [2]] }')).toEqual([
      new Map<unknown, unknown>([
        ['a', null],
        [2, [1, 2]],
        ['c', [1, null, [2]]],
      ]),
    ]);
  });

  test('a stored node is the one that query gives', () => {
    const [node] = items('//book[@id = "b2"]');
    expect(node.id).toBe(store.query('//book[@id = "b2"]').ids()[0]);
    expect(node.evaluate('string(year)')).toBe('1862');
  });

  test('a constructed node has its XML and its text', () => {
    const [node] = items('<a b="1">{ (//year)[1] }</a>');
    expect([node.id, node.kind, node.name, node.text(), node.xml()]).toEqual([
      undefined,
      'element',
      'a',
      '1818',
      '<a b="1"><year>1818</year></a>',
    ]);
  });

  test('a value that JavaScript cannot hold is refused', () => {
    expect(failure('abs#1').w3cCode).toBe('SENR0001');
    expect(failure('map { "2020-01-01": 1, xs:date("2020-01-01"): 2 }').w3cCode).toBe('SERE0022');
  });

  test('are computed only as they are read, and can be read again', () => {
    const result = store.xquery('for $i in 1 to 1000000000000 return $i * 2');
    for (let round = 0; round < 2; round++) {
      const [first, second] = result;
      expect([first, second]).toEqual([2, 4]);
    }
    const [piece] = store
      .xquery('<all>{ for $i in 1 to 1000000000000 return <n>{ $i }</n> }</all>')
      .serialize();
    expect(piece).toMatch(/^<all><n>1<\/n><n>2<\/n>/);
  });

  test('limit and count', () => {
    expect(items('for $y in //year order by $y descending return number($y)', { limit: 2 })).toEqual([
      1905, 1866,
    ]);
    expect(store.xquery('//book', { limit: 0 }).count()).toBe(0);
    expect(store.xquery('//book, 1').count()).toBe(9);
  });
});

describe('serialize', () => {
  const query = '(//title)[1], "a<b", 2, map { "k": 1 }';

  test.each([
    [undefined, '<title>Frankenstein</title>\na<b\n2\n{"k":1}\n'],
    [{ format: 'text', end: '|' }, 'Frankenstein|a<b|2|{"k":1}|'],
    [{ format: 'json' }, '"<title>Frankenstein</title>"\n"a<b"\n2\n{"k":1}\n'],
  ])('%j', (options, expected) => {
    expect(text(query, options)).toBe(expected);
  });

  test("honours the query's own options", () => {
    expect(
      text(
        'declare option output:method "text"; declare option output:item-separator ";"; //translator',
      ).trimEnd(),
    ).toBe('Constance Garnett;Ada Lovelace');
  });

  test('refuses an unknown format', () => {
    expect(() => store.xquery('1').serialize({ format: 'csv' })).toThrow(/format must be one of/);
  });
});

describe('variables', () => {
  test('take the types of JavaScript, and are never parsed', () => {
    const variables = {
      s: '1 + 1',
      n: 2,
      d: 0.5,
      big: 2n ** 70n,
      none: null,
      list: [1, 'a'],
      record: { k: [true] },
    };
    expect(
      items('$s, $n instance of xs:integer, $d, $big + 1, count($none), $list(2), $record?k?1', {
        variables,
      }),
    ).toEqual(['1 + 1', true, 0.5, 2n ** 70n + 1n, 0, 'a', true]);
  });

  test('a string is cast to the declared type', () => {
    const query = 'declare variable $day as xs:date external; year-from-date($day)';
    expect(items(query, { variables: { day: '1999-12-31' } })).toEqual([1999]);
    expect(failure(query, { variables: { day: 'soon' } }).w3cCode).toBe('FORG0001');
    expect(failure(query).w3cCode).toBe('XPDY0002');
  });

  test('a query that is run again sees the new values', () => {
    const titles = ['b1', 'b2'].map(
      (id) => items('string(//book[@id = $id]/title)', { variables: { id } })[0],
    );
    expect(titles).toEqual(['Frankenstein', 'Les Misérables']);
  });

  test('a stored node can be bound', () => {
    const [book] = store.query('//book[translator]');
    expect(items('string($book/year)', { variables: { book } })).toEqual(['1866']);
  });

  test('any other value is refused', () => {
    const circle: unknown[] = [];
    circle.push(circle);
    for (const value of [undefined, new Date(), () => 1, circle])
      expect(failure('$v', { variables: { v: value } }).code).toBe('INVALID_ARGUMENT');
  });
});

describe('errors', () => {
  test.each([
    ['1 +', 'XQUERY_SYNTAX', 'XPST0003'],
    ['nosuch()', 'XQUERY_INVALID', 'XPST0017'],
    ['"a" + 1', 'XQUERY_FAILED', 'XPTY0004'],
    ['error(QName("urn:x", "my:stop"), "enough")', 'XQUERY_FAILED', 'my:stop'],
    ['doc("/etc/passwd")', 'XQUERY_FAILED', 'FODC0002'],
    ['declare function local:f($n) { 1 + local:f($n + 1) }; local:f(0)', 'LIMIT_EXCEEDED', 'XPDY0130'],
  ])('%s', (query, code, w3cCode) => {
    expect(failure(query)).toMatchObject({ code, w3cCode });
  });

  test('give the line, the column and a caret', () => {
    expect(failure('let $a := 1\nreturn  $b').message).toMatch(
      /^XPST0008 at line 2, column 9: .*\n {2}return {2}\$b\n {10}\^/,
    );
  });

  test.each([
    'declare function local:f($n) { local:f($n + 1) }; local:f(0)',
    'try { sum(for $a in 1 to 1000000, $b in 1 to 1000000 return $a mod $b) } catch * { 0 }',
    'replace(string-join((1 to 40) ! "a") || "!", "^(a+)+$", "")',
  ])('timeoutMs stops %s', (query) => {
    expect(failure(query, { timeoutMs: 50 }).code).toBe('TIMEOUT');
  });

  test('a query sees no file and no environment variable', () => {
    expect(
      items(
        'unparsed-text-available("package.json"), doc-available("samples/feed.xml"), environment-variable("PATH")',
      ),
    ).toEqual([false, false]);
  });
});

describe('other stores', () => {
  test('paths cover every document that has not been removed', async () => {
    const files = ['a', 'b', 'c'].map((name) => join(folder, `${name}.xml`));
    for (const [index, file] of files.entries()) writeFileSync(file, `<r xmlns="urn:r"><n>${index}</n></r>`);
    await buildIndex(files, join(folder, 'three'));
    await removeDocuments(join(folder, 'three'), [files[1]]);
    const three = openStore(join(folder, 'three'));
    const [name] = three.documents();
    expect([
      ...three.xquery('/_:r/_:n/string(), count(collection()), doc($name)/string()', { variables: { name } }),
    ]).toEqual(['0', '2', 2, '0']);
    expect(three.xquery('count(//n)').hint({ isEmpty: false })).toContain(
      'declare default element namespace "urn:r";',
    );
    expect(three.xquery('//*:n').hint()).toBeUndefined();
    const late = three.xquery('//*');
    three.close();
    expect(() => [...late]).toThrow(/closed/);
  });

  test('a store of format 1 gives what XPath gives', () => {
    const old = openStore(copyOfFormat1('collection'));
    expect([...old.xquery('for $e in //*[@*] return string($e/@*[1])')]).toEqual(
      old.query('//*/@*[1]').texts(),
    );
    old.close();
  });
});
