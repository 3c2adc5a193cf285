/** Damage to pages is in test/faults. Here the pages are sound, and a tape is wrong as a faulty builder would make it. */

import { afterEach, expect, test, vi } from 'vitest';
import type { Column } from '../../src/storage/columns/column.js';
import { Catalog } from '../../src/store/catalog.js';
import { verifyStore } from '../../src/store/verify/verify.js';
import type { Part } from '../../src/tapes/part.js';
import { buildStore } from '../helpers/stores.js';

const path = await buildStore(
  `<r>${'<a k="1"><b>x</b><b>2</b><c><b/></c></a><a k="2">t<b>y</b></a><!--c-->'.repeat(3)}</r>`,
);

const COLUMNS: Record<string, (part: Part) => Column> = {
  'nodes.code': ({ nodes }) => nodes.columns.code,
  'nodes.parent': ({ nodes }) => nodes.columns.parent,
  'nodes.size': ({ nodes }) => nodes.columns.size,
  'nodes.start': ({ nodes }) => nodes.columns.start,
  'nodes.length': ({ nodes }) => nodes.columns.length,
  'levels.id': ({ levels }) => levels.id,
  'levels.size': ({ levels }) => levels.size,
  'valueIndex.key': ({ valueIndex }) => valueIndex.columns.key,
  'valueIndex.row': ({ valueIndex }) => valueIndex.columns.row,
  'lookup.chunk': ({ lookup }) => lookup.chunk,
  'segments.parent': ({ segments }) => segments.columns.parent,
  'segments.first': ({ segments }) => segments.columns.first,
  'segments.firstSize': ({ segments }) => segments.columns.firstSize,
  'segments.extent': ({ segments }) => segments.columns.extent,
  'blocks.chunk': ({ segments }) => segments.blocks.chunk,
  'blocks.first': ({ segments }) => segments.blocks.first,
  'blocks.count': ({ segments }) => segments.blocks.count,
  'extents.id': ({ extents }) => extents,
};

afterEach(() => vi.restoreAllMocks());

test.each(Object.keys(COLUMNS))('verify finds any one value of %s that is too great by 2', (name) => {
  const catalog = Catalog.open(path, {});
  const column = COLUMNS[name](catalog.parts[0].tree.part);
  const get = column.get.bind(column);
  const missed = [];
  for (let row = 1; row < column.length; row++) {
    vi.spyOn(column, 'get').mockImplementation((index) => get(index) + (index === row ? 2 : 0));
    if (verifyStore(catalog).problems.length === 0) missed.push(row);
  }
  catalog.close();
  expect(column.length).toBeGreaterThan(3);
  expect(missed).toEqual([]);
});
