import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { buildIndex, rebuildStore, XmlTapeError } from '../../src/index.js';
import { loadRdf } from '../../src/rdf/index.js';
import { ColumnWriter } from '../../src/storage/columns/column-writer.js';
import { TapeFileWriter } from '../../src/storage/pages/tape-file-writer.js';
import { Spool } from '../../src/storage/spill/spool.js';
import { newScratch } from '../helpers/scratch.js';
import { streamOf, temporaryFolder } from '../helpers/stores.js';
import { build, editionIn, leftoversIn } from './outcomes.js';
import { NEW, OLD } from './samples.mjs';

const threads = vi.hoisted(() => ({ execArgv: [] as string[] }));

vi.mock('node:worker_threads', async (original) => {
  const real = await original<typeof import('node:worker_threads')>();
  class Worker extends real.Worker {
    constructor(file, options) {
      super(file, { ...options, execArgv: threads.execArgv });
    }
  }
  return { ...real, Worker };
});

afterEach(() => {
  vi.restoreAllMocks();
  threads.execArgv = [];
});

/** Makes each column that is created from now on see its table's groups as 16 GiB long. Other spools stay true. */
function fillTables(ColumnWriter) {
  const { pack } = ColumnWriter.prototype;
  ColumnWriter.prototype.pack = function (group) {
    const { groups } = this;
    this.groups = { length: 2 ** 34, append: (...args) => groups.append(...args) };
    pack.call(this, group);
    this.groups = groups;
  };
  return () => Object.assign(ColumnWriter.prototype, { pack });
}

async function expectRefusal(write: (folder: string) => Promise<unknown>, limit: string) {
  const folder = join(temporaryFolder(), 'store');
  await build(OLD, folder);
  const error = await write(folder).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(XmlTapeError);
  expect(error).toMatchObject({ code: 'LIMIT_EXCEEDED', message: expect.stringContaining(limit) });
  expect([editionIn(folder), leftoversIn(folder)]).toEqual(['old', []]);
}

function pushGroup(column: ColumnWriter) {
  for (let value = 0; value < 128; value++) column.push(value);
}

test('a column takes a group at the last offset that 32 bits hold, and none after it', () => {
  const scratch = newScratch();
  const groups = new Spool(scratch);
  const column = new ColumnWriter(scratch, groups);
  const position = vi.spyOn(groups, 'length', 'get').mockReturnValue(2 ** 34 - 4);
  pushGroup(column);
  position.mockReturnValue(2 ** 34);
  expect(() => pushGroup(column)).toThrow('16 GiB in one table');
});

test('a column refuses more rows than a reader can number', () => {
  const scratch = newScratch();
  const column = new ColumnWriter(scratch, new Spool(scratch));
  column.length = 2 ** 31 - 256;
  pushGroup(column);
  expect(() => pushGroup(column)).toThrow('2,147,483,520 rows');
});

test.for([
  ['XML', (folder) => build(NEW, folder)],
  ['XML from its own tapes', (folder) => rebuildStore(folder)],
  ['RDF', (folder) => loadRdf(streamOf('<a:s> <a:p> <a:o> .'), folder, { format: 'turtle' })],
] as const)('a full table stops a build of %s before it commits', async ([, write]) => {
  await expectRefusal((folder) => {
    const restore = fillTables(ColumnWriter);
    return write(folder).finally(restore);
  }, '16 GiB');
});

test('a full table on the second thread is reported as a limit too', async () => {
  const module = new URL('../../dist/storage/columns/column-writer.js', import.meta.url);
  const preload = `import { ColumnWriter } from '${module}'; (${fillTables})(ColumnWriter);`;
  threads.execArgv = ['--import', `data:text/javascript,${encodeURIComponent(preload)}`];
  await expectRefusal((folder) => build(`<r>${'<a/>'.repeat(500_000)}</r>`, folder), '16 GiB');
});

test.for([
  ['in files that each have fewer', (file) => Object.assign(file, { pages: 2 ** 30 })],
  ['once its text is inflated', (file) => file.tapes['document.text.deflate']?.splice(2, 1, 2 ** 31 * 4092)],
] as const)('a store that has 2^31 pages %s is not committed', async ([, enlarge]) => {
  const { finish } = TapeFileWriter.prototype;
  await expectRefusal((folder) => {
    vi.spyOn(TapeFileWriter.prototype, 'finish').mockImplementation(async function (this: TapeFileWriter) {
      const file = await finish.call(this);
      enlarge(file);
      return file;
    });
    return buildIndex(streamOf(NEW), folder, { compress: true });
  }, '2,147,483,647 pages');
});
