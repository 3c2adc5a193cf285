/** The real documents and their answers, read in place from the folder that `XMLTAPE_DATA` names. */

import { createHash } from 'node:crypto';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { unpacked } from '../../bench/datasets/real.js';
import { folderBytes } from '../../bench/files.js';
import { everydayQuestions } from '../../bench/xquery/queries.js';
import type { Matches, Store, Strategy } from '../../src/store/types.js';
import { buildStoreFrom, temporaryFolder } from '../helpers/stores.js';

const DATA_FOLDER = resolve(process.env.XMLTAPE_DATA || '../shared');

/** Table 3 of the F&B paper: the algorithms that apply to each kind of structural query. */
const STRATEGIES_BY_KIND: Record<string, Strategy[]> = {
  'pc-path': ['dfs', 'bfs', 'range'],
  'pc-twig': ['dfs', 'bfs'],
  'ad-path': ['dfs', 'bfs', 'range', 'segsj'],
  'ad-twig': ['dfs', 'bfs', 'segsj'],
};

export interface Answer {
  id: string;
  kind: string;
  count: number;
  checksum: string;
  xpath: string;
}

export function corpusPath(relativePath: string) {
  return resolve(DATA_FOLDER, relativePath);
}

/** Builds the default store of a compressed document, and compares its files' size with the unpacked XML. */
export async function buildUnpacked(relativePath: string) {
  const xmlPath = await unpacked(corpusPath(relativePath), temporaryFolder());
  const path = await buildStoreFrom(xmlPath);
  return { path, storeOverSource: folderBytes(path) / statSync(xmlPath).size };
}

/**
 * `describe`, or one test that says why when there is no data. That test fails if `CI` is set, and is
 * skipped otherwise. A folder that lacks a file always fails.
 */
export function describeCorpus(name: string, define: () => void) {
  if (existsSync(DATA_FOLDER)) {
    describe(name, define);
    return;
  }
  const reason = `there is no data folder at ${DATA_FOLDER}: set XMLTAPE_DATA`;
  if (process.env.CI) {
    test(name, () => expect.fail(reason));
    return;
  }
  process.stderr.write(`Skipping ${name}, because ${reason}\n`);
  test(name, ({ skip }) => skip(reason));
}

/** The rows of `answers/<name>.tsv`. */
export function readAnswers(name: string): Answer[] {
  const [, ...rows] = readFileSync(corpusPath(`answers/${name}.tsv`), 'utf8')
    .trim()
    .split(/\r?\n/);
  return rows.map((row) => {
    const [id, kind, count, checksum, xpath] = row.split('\t');
    return { id, kind, count: Number(count), checksum, xpath };
  });
}

/** The first 16 hex digits of the SHA-256 of the string-values, each followed by a NUL byte. */
export function checksumOf(matches: Matches) {
  const hash = createHash('sha256');
  for (const node of matches) hash.update(`${node.text()}\0`);
  return hash.digest('hex').slice(0, 16);
}

/** One test for each XQuery that has an answer on the data set. */
export function testXQueryAnswers(dataset: string, count: number, store: () => Store) {
  const questions = everydayQuestions(dataset);
  test('has all its XQuery answers', () => {
    expect(questions).toHaveLength(count);
  });
  test.each(questions)('$id', ({ query, checksum }) => {
    const hash = createHash('sha256');
    for (const piece of store().xquery(query).serialize({ format: 'text', end: '\0' })) hash.update(piece);
    expect(hash.digest('hex').slice(0, 16)).toBe(checksum);
  });
}

/** One test for each answer under `auto`, and one for each strategy that applies to its kind. */
export function testAnswers(answers: readonly Answer[], store: () => Store) {
  for (const { id, kind, count, checksum, xpath } of answers) {
    const strategies: Strategy[] =
      kind in STRATEGIES_BY_KIND ? ['auto', 'level', ...STRATEGIES_BY_KIND[kind]] : ['auto'];
    test.each(strategies)(`${id} by %s`, (strategy) => {
      expect(store().query(xpath, { strategy }).count()).toBe(count);
      expect(store().query(xpath, { strategy }).ids()).toHaveLength(count);
      const matches = store().query(xpath, { strategy });
      expect(checksumOf(matches)).toBe(checksum);
      if (strategy !== 'auto') expect(matches.stats.strategy).toBe(strategy);
    });
  }
}
