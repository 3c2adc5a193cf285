/**
 * Random expressions on random documents must give what libxml2 gives. XMLTAPE_CASES sets how many there
 * are, and XMLTAPE_SEED the first seed. Each round has its own seed, so a failure can be run again alone.
 */

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ask, type Case, differenceIn } from '../helpers/differences.js';
import { Oracle } from '../helpers/oracle.js';
import { forStore, hideExponents } from '../helpers/oracle-dialect.js';
import { Random } from '../helpers/random.js';
import { mixedDocument, recordDocument } from '../helpers/random-documents.js';
import { Expressions } from '../helpers/random-expressions.js';
import { recordPath } from '../helpers/random-record-queries.js';
import { buildStoreFrom, openTestStore, TINY, temporaryFolder } from '../helpers/stores.js';

const CASES = Number(process.env.XMLTAPE_CASES ?? 12_000);
const SEED = Number(process.env.XMLTAPE_SEED ?? 1);
const TIMEOUT_MS = 120_000 + CASES * 10;

interface Family {
  name: string;
  share: number;
  casesPerRound: number;
  documents(random: Random): string[];
  makeCase(random: Random, oracles: Oracle[]): Case;
}

/** A path gives each document's nodes in turn. A filter or a function around it sees them all. */
function caseOverPaths(random: Random, oracles: Oracle[], makePath: () => string): Case {
  const query = random.several(1, random.chance(0.1) ? 2 : 1, makePath).join(' | ');
  let base = 0;
  const ids = oracles.flatMap((oracle) => {
    const root = base;
    base += oracle.size;
    return (ask(oracle, query) as number[]).map((id) => root + id);
  });
  const position = random.between(1, ids.length + 1);
  const wrapped: Case[] = [
    { query: `count(${query})`, expected: ids.length },
    { query: `boolean(${query})`, expected: ids.length > 0 },
    { query: `(${query})[${position}]`, expected: ids.slice(position - 1, position) },
    { query: `(${query})[position() > 1][/*]/self::node()[1]`, expected: ids.slice(1) },
    { query: `(${query})[last()]`, expected: ids.slice(-1) },
    { query: `(${query})[position() mod 2 = 0]`, expected: ids.filter((_, index) => index % 2 === 1) },
  ];
  return random.chance(0.25) ? random.pick(wrapped) : { query, expected: ids };
}

const FAMILIES: Family[] = [
  {
    name: 'any expression, from any node',
    share: 0.78,
    casesPerRound: 300,
    documents: (random) => [mixedDocument(random, random.between(4, 28))],
    makeCase(random, [oracle]) {
      const query = new Expressions(random).any();
      const context = random.chance(0.6) ? random.between(0, oracle.size - 1) : undefined;
      return { query, context, expected: ask(oracle, query, context) };
    },
  },
  {
    name: 'paths on several documents',
    share: 0.12,
    casesPerRound: 200,
    documents: (random) => random.several(2, 4, () => mixedDocument(random, random.between(1, 16))),
    makeCase: (random, oracles) =>
      caseOverPaths(random, oracles, () => new Expressions(random).absolutePath()),
  },
  {
    name: 'paths on thousands of nodes',
    share: 0.07,
    casesPerRound: 150,
    documents: (random) =>
      random.chance(0.7)
        ? [recordDocument(random, random.between(200, 450))]
        : random.several(2, 3, () => recordDocument(random, random.between(40, 200))),
    makeCase: (random, oracles) => caseOverPaths(random, oracles, () => recordPath(random)),
  },
  {
    name: 'paths from the top of a large subtree',
    share: 0.03,
    casesPerRound: 45,
    documents: (random) => [random.chance(0.75) ? recordDocument(random, 400) : mixedDocument(random, 700)],
    makeCase(random, [oracle]) {
      const query = recordPath(random).replace(/^(\/r\/g|\/r)?\/+/, './/');
      const context = random.pick(oracle.ids('/* | /*/*[count(.//*) > 100]'));
      return { query, context, expected: ask(oracle, query, context) };
    },
  },
];

async function storeOfAll(documents: string[], isTiny: boolean) {
  const folder = temporaryFolder();
  const paths = documents.map((xml, index) => {
    const path = join(folder, `${index}.xml`);
    writeFileSync(path, xml);
    return path;
  });
  const path = await buildStoreFrom(paths, isTiny ? { pageSize: TINY.pageSize } : {});
  return openTestStore(path, isTiny ? { bufferPages: TINY.bufferPages } : {});
}

test.each(FAMILIES)(
  '$name',
  async ({ share, casesPerRound, documents, makeCase }) => {
    const differences: string[] = [];
    const total = Math.ceil(CASES * share);
    let nonEmpty = 0;
    let nodeSets = 0;
    for (let done = 0, seed = SEED; done < total; seed++) {
      const random = new Random(Math.imul(seed, 0x2c1b3c6d));
      const texts = documents(random);
      const oracles = texts.map((xml) => new Oracle(hideExponents(xml)));
      const store = await storeOfAll(texts, random.chance(0.15));
      for (const end = Math.min(total, done + casesPerRound); done < end; done++) {
        const next = makeCase(random, oracles);
        if (Array.isArray(next.expected)) {
          nodeSets++;
          if (next.expected.length > 0) nonEmpty++;
        }
        const difference = differenceIn(store, random, next);
        if (difference)
          differences.push(
            `${forStore(next.query)} from ${next.context ?? 'the root'}, seed ${seed}: ${difference}`,
          );
      }
      store.close();
      for (const oracle of oracles) oracle.close();
    }
    const shortest = differences.sort((a, b) => a.length - b.length).slice(0, 15);
    expect(differences.length, `${shortest.join('\n')}\n`).toBe(0);
    expect(nonEmpty / nodeSets).toBeGreaterThan(0.25);
  },
  TIMEOUT_MS,
);
