import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeAll, expect, test } from 'vitest';
import type { Store } from '../../src/store/types.js';
import { buildStoreFrom, openTestStore, temporaryFolder } from '../helpers/stores.js';
import { shellOutput, stepsIn } from '../recipes/shell.js';
import { corpusPath, describeCorpus, readAnswers, testAnswers } from './corpus.js';
import { testExports } from './exports.js';

describeCorpus('dblp, in ISO-8859-1 with the entities of its DTD', () => {
  const answers = readAnswers('dblp');
  let store: Store;

  beforeAll(async () => {
    const path = await buildStoreFrom(corpusPath('data/dblp/dblp.xml'));
    store = openTestStore(path, { bufferPages: 256 });
  });

  test('has all its answers', () => {
    expect(answers).toHaveLength(10);
  });

  testAnswers(answers, () => store);

  test("the README's question has the answer that it shows", () => {
    const folder = temporaryFolder();
    writeFileSync(join(folder, 'dblp.xml.gz'), gzipSync(readFileSync(corpusPath('data/dblp/dblp.xml'))));
    copyFileSync(corpusPath('data/dblp/dblp.dtd'), join(folder, 'dblp.dtd'));
    const [download, ...steps] = stepsIn(readFileSync(new URL('../../README.md', import.meta.url), 'utf8'));
    expect([download.command, steps.length]).toEqual([expect.stringMatching(/^curl /), 2]);
    for (const { command, output } of steps) expect(shellOutput(folder, command)).toBe(output);
  });

  const records = '/dblp/*';
  testExports(() => store, {
    flat: {
      records,
      numbers: {
        'count(*) FROM t': 'count(/dblp/*)',
        'count(title) FROM t': 'count(/dblp/*/title)',
        'sum(year) FROM t': 'sum(/dblp/*/year)',
        'sum(len(author)) FROM t': 'count(/dblp/*/author)',
        'count(*) FROM t WHERE year(mdate) = 2017': 'count(/dblp/*[starts-with(@mdate, "2017")])',
      },
    },
    nested: {
      records,
      numbers: {
        'sum(year) FROM t': 'sum(/dblp/*/year)',
        'count(a.orcid) FROM t, unnest(author) u(a)': 'count(/dblp/*/author/@orcid)',
        "count(*) FROM t, unnest(author) u(a) WHERE a.text LIKE '%ü%'":
          'count(/dblp/*/author[contains(., "ü")])',
      },
    },
    linked: {
      records,
      numbers: {
        'count(*) FROM record': 'count(/dblp/*)',
        'sum(year) FROM record': 'sum(/dblp/*/year)',
        'count(*) FROM ee': 'count(/dblp/*/ee)',
        'count(*) FROM record JOIN author ON _parent = record._key WHERE year > 2010':
          'count(/dblp/*[year > 2010]/author)',
      },
    },
  });
});
