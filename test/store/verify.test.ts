/** Damage to pages is in test/faults. Here the pages are sound, and a tape is wrong as a faulty builder would make it. */

import { expect, onTestFinished, test, vi } from 'vitest';
import { Column } from '../../src/storage/columns/column.js';
import { Catalog } from '../../src/store/catalog.js';
import { verifyStore } from '../../src/store/verify/verify.js';
import { SplitContent } from '../../src/tapes/content/split-content.js';
import { buildStore, copyOfFormat1, openTestStore } from '../helpers/stores.js';

const MOST_TRIED_ROWS = 48;

const mixed = '<a k="1"><b>x</b><b>2</b><c><b/></c></a><a k="2">t<b>y</b></a><!--c--><?p i?>'.repeat(3);
/** These have a cluster in each encoding, and enough rows for the value index. */
const records = Array.from(
  { length: 64 },
  (_, i) => `<e n="${(i * 37) % 64}" d="${i % 3 ? 'yes' : 'no'}" p="0${i % 10}.${i}0">w${i * 7}</e>`,
);
const path = await buildStore(`<r>${mixed}${records.join('')}</r>`, { compress: false });
const format1 = copyOfFormat1('plain');

/** Makes one value of a column too great by 2 at a time, and lists the rows for which verify finds nothing. */
function missedRows(folder: string, name: string) {
  const { get, copy } = Column.prototype;
  onTestFinished(() => void Object.assign(Column.prototype, { get, copy }));
  const whole = Catalog.open(folder, { bufferPages: 64 });
  const { name: tape, count } = whole.parts[0].tree.part.files.range(name);
  whole.close();
  expect(count).toBeGreaterThan(3);
  const step = Math.ceil(count / MOST_TRIED_ROWS);
  const missed = [];
  let tried = 0;
  for (let row = 1; row < count; row += row < MOST_TRIED_ROWS ? 1 : step) {
    Column.prototype.get = function (index) {
      return get.call(this, index) + (index === row && this.directory.range.name === tape ? 2 : 0);
    };
    Column.prototype.copy = function (from, to, target, at) {
      copy.call(this, from, to, target, at);
      if (row >= from && row < to && this.directory.range.name === tape) target[at + row - from] += 2;
    };
    // Readers keep what they have parsed, so each trial opens the store again.
    const catalog = Catalog.open(folder, { bufferPages: 64 });
    if (verifyStore(catalog).problems.length === 0) missed.push(row);
    catalog.close();
    tried++;
  }
  return { missed, tried };
}

const COLUMNS = {
  nodes: ['code', 'parent', 'size'],
  regions: ['start'],
  markup: ['record'],
  markups: ['start'],
  levels: ['id'],
  levelSizes: ['size'],
  levelParents: ['parent'],
  families: ['firstParent', 'lastParent', 'hasSiblings'],
  stripes: [
    'firstRow',
    'firstEntry',
    'encoding',
    'span',
    'scale',
    'minDecimals',
    'minDigits',
    'distinct',
    'outside',
    'isAscending',
    'isIndexed',
  ],
  valueIndex: ['start', 'key', 'row'],
  lookup: ['chunk'],
  segments: ['parent', 'first', 'firstSize', 'extent'],
  blocks: ['chunk', 'first', 'count'],
  extents: ['id'],
};
const names = Object.entries(COLUMNS).flatMap(([table, fields]) =>
  fields.map((field) => `${table}.${field}`),
);

test.each(names)('verify finds any one value of %s that is too great by 2', (name) => {
  expect(missedRows(path, name).missed).toEqual([]);
});

const worded = await buildStore(
  `<r>${'<p>one two two two two <b>two b</b>c two two two</p>'.repeat(60)}${records.join('')}</r>`,
  { compress: false, textIndex: true },
);

test.each(['words.before', 'words.offset', 'terms.start', 'skips.position', 'skips.offset'])(
  'verify finds any wrong %s of a text index',
  (name) => {
    expect(missedRows(worded, name).missed).toEqual([]);
  },
);

// Some changes to these give another valid value, which nothing but a checksum can tell from the right one.
test.each(['values.code', 'entries.start', 'stripes.least'])(
  'verify finds most wrong values of %s',
  (name) => {
    const { missed, tried } = missedRows(path, name);
    expect(missed.length).toBeLessThan(tried / 2);
  },
);

test.each(['nodes.start', 'nodes.length'])('verify finds any wrong %s of an element in format 1', (name) => {
  const elements = openTestStore(format1).query('//*').ids();
  expect(missedRows(format1, name).missed.filter((id) => elements.includes(id))).toEqual([]);
});

const PROLOG =
  '<?xml version="1.1"?><!--<!DOCTYPE b>--><?p?>\n<!DOCTYPE r [<?p ? >?><!ENTITY e "<b>é</b>">]>';
const LONG = 'é&amp;\r\n'.repeat(30_000);
const BODY = `<r xmlns:p="u" p:k="1\t2">&e;x<![CDATA[y]]>\u0085<c/><!--n--><?q i?><d>${LONG}z</d></r>`;
const varied = await buildStore(PROLOG + BODY);

test('the second parser agrees with a sound store', async () => {
  expect(openTestStore(varied).verify().problems).toEqual([]);
  const skipped = await buildStore('<!DOCTYPE r [ <!-- -- \x01 --> " ]><r/>', { dtd: false });
  expect(openTestStore(skipped).verify().problems).toEqual([]);
});

test.each([
  ['<c/>', '<c/ ', 'its XML is well-formed'],
  ['<c/>', '<e/>', 'kind, name and value'],
  ['<c/>', '    ', 'kind, name and value'],
  ['p:k', 'p:j', 'kind, name and value'],
  ['1\t2', '1\t3', 'kind, name and value'],
  ['[y]', '[z]', 'kind, name and value'],
  ['--n', '--m', 'kind, name and value'],
  ['?q', '?s', 'kind, name and value'],
  ['z</d>', 'y</d>', 'kind, name and value'],
  ['<c/><!--n-->', '<c><!--n--></c>', 'holds the nodes that its XML does'],
  ['</r>', '</r> ', 'its full size'],
])('verify finds XML that comes back with %j as %j', (right, wrong, rule) => {
  const { xmlPieces } = SplitContent.prototype;
  const spy = vi.spyOn(SplitContent.prototype, 'xmlPieces').mockImplementation(function* (
    this: SplitContent,
    id,
  ) {
    const xml = Buffer.from(`${Buffer.concat([...xmlPieces.call(this, id)])}`.replace(right, wrong));
    for (let at = 0; at < xml.length; at += 7) yield xml.subarray(at, at + 7);
  });
  onTestFinished(() => spy.mockRestore());
  expect(openTestStore(varied).verify().problems).toEqual([expect.stringContaining(rule)]);
});
