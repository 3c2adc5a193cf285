import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { loadRdf, type SelectResult } from '../../src/rdf/index.js';
import { temporaryFolder } from '../helpers/stores.js';
import { openRdf } from '../rdf/support.js';
import { corpusPath, describeCorpus } from './corpus.js';

describeCorpus('LUBM', () => {
  const path = join(temporaryFolder(), 'store');
  const [, ...lines] = readFileSync(corpusPath('answers/lubm.tsv'), 'utf8').trim().split(/\r?\n/);
  beforeAll(() => loadRdf(corpusPath('data/lubm'), path));

  test('loads whole', () => {
    const store = openRdf(path);
    expect([store.countQuads(), store.verify().problems]).toEqual([100_573, []]);
  });

  test.each(lines.map((line) => line.split('\t')))('%s has %s rows', (_, count, sparql) => {
    for (const bufferPages of [4, undefined])
      expect([...(openRdf(path, { bufferPages }).query(sparql) as SelectResult)]).toHaveLength(Number(count));
  });
});
