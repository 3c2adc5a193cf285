import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { addDocuments, buildIndex, removeDocuments, type Store, type XmlNode } from '../../src/index.js';
import { Random } from '../helpers/random.js';
import { openTestStore, temporaryFolder } from '../helpers/stores.js';

const WORDS = 'a a a b b ab abc Müller muller MULLER mu\u0308ller ｂ 7 夏 目 é'.split(' ');
const GAPS = [' ', ' ', ' ', ', ', '-', '\n', ' &amp; ', ' — '];
const RECORDS = ['//r', '//*', '//@*', '//text()', '/', '//r[@k] | //i/@k', '//node()', '/d/r[2]'];

function randomText(random: Random) {
  const most = random.chance(0.02) ? 1500 : 6;
  return random
    .several(0, most, () => random.pick(WORDS) + (random.chance(0.1) ? '' : random.pick(GAPS)))
    .join('');
}

function randomElement(random: Random, depth: number): string {
  const name = random.pick(['r', 'r', 'i']);
  const attributes = ['k', 'm'].map((key) => (random.chance(0.3) ? ` ${key}="${randomText(random)}"` : ''));
  const children = random.several(0, 4, () => {
    if (depth > 0 && random.chance(0.5)) return randomElement(random, depth - 1);
    return random.chance(0.1) ? '<!-- a b -->' : randomText(random);
  });
  return `<${name}${attributes.join('')}>${children.join('')}</${name}>`;
}

function wordsOf(text: string) {
  const folded = text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  return folded.match(/[夏目]|[a-z0-9]+/g) ?? [];
}

/** The runs of words inside which a phrase may lie: all the text, and each attribute value. */
function runsOf(node: XmlNode) {
  if (node.kind === 'attribute') return [wordsOf(node.text())];
  const text = node.query('descendant-or-self::text()').texts().flatMap(wordsOf);
  return [text, ...node.query('.//@*').texts().map(wordsOf)];
}

function randomPhrase(random: Random, isExcluded: boolean) {
  const typed = random.several(1, random.chance(0.5) ? 1 : 3, () => random.pick(WORDS));
  const isPrefix = random.chance(0.25);
  const joined = typed.join(random.pick([' ', '-'])) + (isPrefix ? '*' : '');
  const text = (isExcluded ? '-' : '') + (joined.includes(' ') ? `"${joined}"` : joined);
  const words = typed.flatMap(wordsOf);
  const isAt = (run: string[], at: number) =>
    words.every((word, i) =>
      isPrefix && i === words.length - 1 ? run[at + i]?.startsWith(word) : run[at + i] === word,
    );
  const countIn = (runs: string[][]) => runs.flatMap((run) => run.filter((_, at) => isAt(run, at))).length;
  return { text, isExcluded, countIn };
}

function plainBm25(records: { id: number; runs: string[][] }[], phrases: ReturnType<typeof randomPhrase>[]) {
  const lengths = records.map(({ runs }) => runs.flat().length);
  const mean = lengths.reduce((a, b) => a + b, 0) / records.length;
  const counts = phrases.map(({ countIn }) => records.map(({ runs }) => countIn(runs)));
  const holders = counts.map((each) => each.filter((count) => count > 0).length);
  const scores = new Map<number, number>();
  records.forEach(({ id }, record) => {
    if (phrases.some(({ isExcluded }, p) => isExcluded === counts[p][record] > 0)) return;
    const terms = phrases.map((_, p) => {
      const idf = Math.log(1 + (records.length - holders[p] + 0.5) / (holders[p] + 0.5));
      const f = counts[p][record];
      return (idf * f * 2.2) / (f + 1.2 * (0.25 + (0.75 * lengths[record]) / mean));
    });
    scores.set(
      id,
      terms.reduce((a, b) => a + b),
    );
  });
  return scores;
}

function hitsOf(store: Store, words: string, xpath: string, limit: number) {
  return store.search(words, { in: xpath, limit }).map(({ node, ...rest }) => ({ id: node.id, ...rest }));
}

/** Returns the number of hits that it checked. */
function checkSearches(random: Random, paths: string[]) {
  const [plain, ...others] = paths.map((path) => openTestStore(path));
  let checked = 0;
  for (const xpath of RECORDS) {
    const records = Array.from(plain.query(xpath), (node) => ({ id: node.id, runs: runsOf(node) }));
    for (let round = 0; round < 5; round++) {
      const phrases = [
        ...random.several(0, 1, () => randomPhrase(random, true)),
        ...random.several(1, 2, () => randomPhrase(random, false)),
      ];
      const words = phrases.map(({ text }) => text).join(' ');
      const about = `${words} in ${xpath}`;
      const expected = plainBm25(records, phrases);
      const hits = hitsOf(plain, words, xpath, Number.POSITIVE_INFINITY);
      expect(
        hits.map(({ id }) => id).sort((a, b) => a - b),
        about,
      ).toEqual([...expected.keys()]);
      for (const { id, score, marks } of hits) {
        expect(score, about).toBeCloseTo(expected.get(id) as number, 10);
        expect(marks.length, about).toBeGreaterThan(0);
      }
      expect(hits, about).toEqual(hits.toSorted((a, b) => b.score - a.score || a.id - b.id));
      expect(hitsOf(plain, words, xpath, 3), about).toEqual(hits.slice(0, 3));
      for (const other of others) expect(hitsOf(other, words, xpath, hits.length + 1), about).toEqual(hits);
      if (records.length > 0) expect(others[0].stats.strategy, about).toContain('text-index');
      checked += hits.length;
    }
  }
  return checked;
}

test.each([1, 2, 3])(
  'scores are plain BM25, with and without the index, through changes (seed %i)',
  async (seed) => {
    const random = new Random(seed);
    const folder = temporaryFolder();
    const files = [0, 1, 2, 3, 4].map((number) => {
      const file = join(folder, `${number}.xml`);
      // White space makes the first documents large enough to stay a part of their own, and keep a removed one.
      const padding = ' '.repeat(number === 0 ? 300_000 : 0);
      writeFileSync(
        file,
        `<d>${random.several(2, 4, () => randomElement(random, 3)).join('')}${padding}</d>`,
      );
      return file;
    });
    const paths = [join(folder, 'plain'), join(folder, 'indexed')];
    await buildIndex(files.slice(0, 3), paths[0]);
    await buildIndex(files.slice(0, 3), paths[1], { textIndex: true, pageSize: 512 });
    expect(checkSearches(random, paths)).toBeGreaterThan(50);

    for (const path of paths) await addDocuments(path, files.slice(3));
    const removed = [...openTestStore(paths[0]).documents()][1];
    for (const path of paths) await removeDocuments(path, [removed]);
    expect(openTestStore(paths[1]).info().parts).toBe(2);
    expect(checkSearches(random, paths)).toBeGreaterThan(50);
  },
);
