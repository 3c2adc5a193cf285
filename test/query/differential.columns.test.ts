/**
 * Queries on columns of every encoding must give what libxml2 gives, and so must their texts and exports.
 * XMLTAPE_CASES and XMLTAPE_SEED mean what they do in differential.property.test.ts.
 */

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { removeDocuments } from '../../src/index.js';
import type { Store } from '../../src/store/types.js';
import { ask, differ, differenceIn, OPTIONS } from '../helpers/differences.js';
import { Oracle } from '../helpers/oracle.js';
import { hideExponents } from '../helpers/oracle-dialect.js';
import { Random } from '../helpers/random.js';
import { columnQuery } from '../helpers/random-column-queries.js';
import { columnDocuments } from '../helpers/random-columns.js';
import { buildStoreFrom, openTestStore, TINY, temporaryFolder } from '../helpers/stores.js';

const SHARE = 0.1;
const CASES = Math.ceil(Number(process.env.XMLTAPE_CASES ?? 12_000) * SHARE);
const SEED = Number(process.env.XMLTAPE_SEED ?? 1);
const CASES_PER_ROUND = 100;
/** A smaller part is rewritten when one of its documents is removed, and so would have no gap in its rows. */
const PADDING = ' '.repeat(1_000_000);

function remembered<Key, Value>(make: (key: Key) => Value) {
  const known = new Map<Key, Value>();
  return (key: Key) => {
    if (!known.has(key)) known.set(key, make(key));
    return known.get(key) as Value;
  };
}

/** libxml2's answers on the documents that a store still has, in the store's ids. */
class Collection {
  readonly documents: { oracle: Oracle; base: number }[] = [];
  readonly text = remembered((id: number) => this.ask('string()', id) as string);
  readonly idsOfField = remembered((field: string) => this.ids(`/r/all/*/*/${field}`));

  constructor(texts: string[], removed: number | undefined) {
    let base = 0;
    for (const [index, xml] of texts.entries()) {
      const oracle = new Oracle(hideExponents(xml));
      if (index === removed) oracle.close();
      else this.documents.push({ oracle, base });
      base += oracle.size;
    }
  }

  ids(query: string) {
    return this.documents.flatMap(({ base }) => this.ask(query, base) as number[]);
  }

  ask(query: string, context: number) {
    const { oracle, base } = this.documents.findLast((each) => each.base <= context) ?? this.documents[0];
    const answer = ask(oracle, query, context - base);
    return Array.isArray(answer) ? answer.map((id) => base + id) : answer;
  }
}

async function newRound(random: Random) {
  const counts = random.chance(0.6)
    ? [random.pick([50, 300, 300, 700])]
    : random.several(2, 4, () => random.between(30, 200));
  const texts = columnDocuments(random, counts);
  const removed = texts.length > 1 && random.chance(0.6) ? random.between(0, texts.length - 1) : undefined;
  const folder = temporaryFolder();
  const files = texts.map((_, index) => join(folder, `${index}.xml`));
  for (const [index, xml] of texts.entries())
    writeFileSync(files[index], removed === undefined || index === removed ? xml : xml + PADDING);
  const isTiny = random.chance(0.15);
  const path = await buildStoreFrom(files, {
    compress: random.chance(0.7),
    ...(isTiny && { pageSize: TINY.pageSize }),
  });
  if (removed !== undefined) await removeDocuments(path, files[removed]);
  const store = openTestStore(path, isTiny ? { bufferPages: TINY.bufferPages } : {});
  return { store, collection: new Collection(texts, removed) };
}

/** Names the first item that differs, since the lists are long. */
function differInLists(what: string, actual: unknown[], wanted: unknown[]) {
  const differences = wanted.map((item, index) => differ(`item ${index} of ${what}`, actual[index], item));
  return differ(`the length of ${what}`, actual.length, wanted.length) ?? differences.find(Boolean);
}

function differenceInTexts(store: Store, random: Random, query: string, texts: string[]) {
  const offset = random.chance(0.7) ? 0 : random.between(0, texts.length);
  const limit = random.chance(0.7) ? undefined : random.between(0, 200);
  const matches = store.query(query, { ...OPTIONS, offset, limit });
  const wanted = texts.slice(offset).slice(0, limit);
  if (random.chance(0.4)) return differInLists('texts()', matches.texts(), wanted);
  if (random.chance(0.7))
    return differInLists(
      'text()',
      Array.from(matches, (node) => node.text()),
      wanted,
    );
  const printed = Buffer.concat(Array.from(matches.printedTexts('|'), (piece) => Buffer.from(piece)));
  return differInLists('printedTexts()', printed.toString().split('|'), [...wanted, '']);
}

function differenceInExport(
  { store, collection }: Awaited<ReturnType<typeof newRound>>,
  random: Random,
  query: string,
  ids: number[],
  field: string,
) {
  const [offset, limit] = [random.between(0, ids.length >> 1), random.between(1, 80)];
  const table = store.export(query, { ...OPTIONS, offset, limit, fields: { field }, format: 'jsonl' });
  const lines = [...table].join('').split('\n').slice(0, -1);
  const wanted = ids.slice(offset, offset + limit).map((id) => {
    const answer = collection.ask(field, id);
    return Array.isArray(answer) ? answer.map(collection.text) : [String(answer)];
  });
  const actual = lines.map((line) => [JSON.parse(line).field ?? []].flat());
  return differInLists(`the export of ${field}`, actual, wanted);
}

test(
  'queries on columns of every encoding',
  async () => {
    const differences: string[] = [];
    const strategies = new Set<string>();
    let nonEmpty = 0;
    for (let done = 0, seed = SEED; done < CASES; seed++) {
      const random = new Random(Math.imul(seed, 0x2c1b3c6d));
      const round = await newRound(random);
      const { store, collection } = round;
      const sample = (field: string) => {
        const ids = collection.idsOfField(field);
        return ids.length > 0 ? collection.text(random.pick(ids)) : '';
      };
      for (const end = Math.min(CASES, done + CASES_PER_ROUND); done < end; done++) {
        const path = columnQuery(random, sample, 'PATH');
        const context = random.chance(0.1)
          ? random.pick(collection.ids('/r | /r/all | //g[*[30]]'))
          : undefined;
        const query = context === undefined ? path : path.replace(/^(\/r\/all\/[g*])?\/+(r\/all\/)?/, './/');
        const ids =
          context === undefined ? collection.ids(query) : (collection.ask(query, context) as number[]);
        if (ids.length > 0) nonEmpty++;
        let difference = differenceIn(store, random, { query, context, expected: ids });
        if (context === undefined && !difference) {
          const field = random.chance(0.7)
            ? columnQuery(random, sample, 'FIELD')
            : `boolean(self::*[${columnQuery(random, sample, 'TEST')}])`;
          difference = random.chance(0.7)
            ? differenceInTexts(store, random, query, ids.map(collection.text))
            : differenceInExport(round, random, query, ids, field);
          const matches = store.query(query, OPTIONS);
          matches.count();
          for (const strategy of matches.stats.strategy.split(/[^\w-]+/)) strategies.add(strategy);
        }
        if (difference)
          differences.push(`${query} from ${context ?? 'the root'}, seed ${seed}: ${difference}`);
      }
      store.close();
      for (const { oracle } of collection.documents) oracle.close();
    }
    const shortest = differences.sort((a, b) => a.length - b.length).slice(0, 15);
    expect(differences.length, `${shortest.join('\n')}\n`).toBe(0);
    expect(nonEmpty / CASES).toBeGreaterThan(0.4);
    expect([...strategies]).toEqual(expect.arrayContaining(['rows', 'values', 'value-index']));
  },
  120_000 + CASES * 100,
);
