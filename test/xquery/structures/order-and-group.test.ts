import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { projectRoot } from '../../cli/workspace.js';
import { Random } from '../../helpers/random.js';
import { buildStore, openTestStore } from '../../helpers/stores.js';

const random = new Random(3);
const NUMBERS = [undefined, 'NaN', '-INF', 'INF', '-0', '0', '2', '10', '2.5'];
const WORDS = [undefined, '', 'a', 'B', 'ab', '\uff5e', '\u{1f600}'];
const rows = Array.from({ length: 1500 }, (_, id) => ({
  id,
  n: NUMBERS[random.between(0, NUMBERS.length - 1)],
  w: WORDS[random.between(0, WORDS.length - 1)],
}));
const attribute = (name: string, value?: string) => (value === undefined ? '' : ` ${name}="${value}"`);
const path = await buildStore(
  `<t>${rows.map(({ id, n, w }) => `<r id="${id}"${attribute('n', n)}${attribute('w', w)}/>`).join('')}</t>`,
);
const store = openTestStore(path);
const run = (query: string) => [...store.xquery(query)];

describe('order by', () => {
  // The lists give the order of the keys that are not empty. Keys in one inner list tie.
  const NUMBER_ORDER = [['-INF'], ['-0', '0'], ['2'], ['2.5'], ['10'], ['INF']];
  const WORD_ORDER = [[''], ['B'], ['a'], ['ab'], ['\uff5e'], ['\u{1f600}']];

  it.each([
    ['ascending', 'least'],
    ['ascending', 'greatest'],
    ['descending', 'least'],
    ['descending', 'greatest'],
  ])('is stable, with and without a limit: %s empty %s', (direction, empty) => {
    const rank = (order: string[][], key?: string) => {
      const outside = (key === undefined ? 200 : 100) * (empty === 'least' ? -1 : 1);
      const found = order.findIndex((ties) => key !== undefined && ties.includes(key));
      return (found < 0 ? outside : found) * (direction === 'ascending' ? 1 : -1);
    };
    const expected = rows
      .toSorted(
        (a, b) =>
          rank(NUMBER_ORDER, a.n) - rank(NUMBER_ORDER, b.n) || rank(WORD_ORDER, a.w) - rank(WORD_ORDER, b.w),
      )
      .map(({ id }) => id);
    const how = `${direction} empty ${empty}`;
    const query = `for $r in //r order by xs:double($r/@n) ${how}, $r/@w ${how} return xs:integer($r/@id)`;
    expect(run(query)).toEqual(expected);
    for (const limit of [1, 30, 400]) {
      const limited = `(${query})[position() le ${limit}]`;
      expect(store.xquery(limited).explain()).toContain(`top ${limit}`);
      expect(run(limited)).toEqual(expected.slice(0, limit));
    }
  });

  it('tells apart integers and decimals that a double cannot', () => {
    const sorted = ['9007199254740992', '9007199254740992.5', '9007199254740993'];
    expect(run(`for $n in (${sorted.toReversed()}) order by $n return string($n)`)).toEqual(sorted);
  });

  it('fails on a key of the wrong type, even one that a limit would drop', () => {
    expect(() => run('(for $k in (1 to 1000, "a") order by $k return $k)[1]')).toThrow('cannot compare');
    expect(() => run('for $r in //r order by $r/@* return 1')).toThrow('must be at most one value');
  });
});

describe('group by', () => {
  it('gives groups and their items in the order in which they came', () => {
    const groups = new Map<string, number[]>();
    for (const { id, n, w } of rows) {
      const key = `${n === '-0' ? '0' : n} ${w}`;
      groups.set(key, [...(groups.get(key) ?? []), id]);
    }
    const start = 'for $r in //r let $id := $r/@id group by $n := xs:double($r/@n), $w := $r/@w return';
    const lists = [...groups.values()];
    expect(run(`${start} array { $r ! xs:integer(@id) }`)).toEqual(lists);
    expect(run(`${start} [count($r), sum($id), min($id), max($id)]`)).toEqual(
      lists.map((ids) => [ids.length, ids.reduce((a, b) => a + b), ids[0], ids.at(-1)]),
    );
  });
});

describe('with a heap of 64 MB', () => {
  const runSmall = (query: string) =>
    spawnSync(
      process.execPath,
      ['--max-old-space-size=64', join(projectRoot, 'dist/cli/main.js'), 'xquery', path, query],
      { encoding: 'utf8' },
    );

  it.each([
    'for $i in 1 to 50000000 order by -$i return $i',
    'for $i in 1 to 50000000 group by $k := string($i) return count($i)',
    'for $a in //r, $i in 1 to 50000 group by $k := $i mod 2 return $a[last()]',
  ])('stops with a clear error: %s', (query) => {
    const { stderr, signal } = runSmall(query);
    expect(stderr).toContain('the query needs more memory than the heap of 64 MB');
    expect(signal).toBeNull();
  });

  it('refuses to flatten arrays that share their members a trillion times over', () => {
    const { stderr } = runSmall('count(data(fold-left(1 to 40, [1], function($a, $i) { [$a, $a] })))');
    expect(stderr).toContain('too many items to be flattened');
  });

  it.each([
    ['for $i in 1 to 3000000 group by $k := $i mod 2 return count($i)', '1500000\n1500000\n'],
    ['(for $i in 1 to 3000000 order by $i descending return $i)[position() le 2]', '3000000\n2999999\n'],
  ])('holds only what it needs: %s', (query, output) => {
    expect(runSmall(query)).toMatchObject({ stdout: output, stderr: '' });
  });
});
