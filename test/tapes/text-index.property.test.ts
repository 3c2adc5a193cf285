import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { buildStore } from '../../src/build/build-store.js';
import { withOldParts } from '../../src/build/old-parts.js';
import { openStore } from '../../src/index.js';
import { containsCandidates } from '../../src/query/text/candidates.js';
import { readManifest } from '../../src/storage/commit/manifest.js';
import { DEFAULT_BUDGET } from '../../src/storage/spill/scratch.js';
import { isAttributeCode, isContainerCode, isTextCode } from '../../src/tapes/nodes.js';
import { fold } from '../../src/tapes/text/fold.js';
import { textIndexOf } from '../../src/tapes/text/text-index.js';
import { wordsOf } from '../../src/tapes/text/words.js';
import { Random } from '../helpers/random.js';
import { temporaryFolder } from '../helpers/stores.js';

const ATOMS = [...'aab1A  ,é漢か𠀋ก', 'e\u0301', '\u0301', '\u3099', 'the ', 'The ', 'ab', '{{', '&amp;'];

const below = (random, limit) => random.between(0, limit - 1);

function randomDocument(random) {
  const text = (atoms) => Array.from({ length: atoms }, () => random.pick(ATOMS)).join('');
  const value = () => {
    if (below(random, 40) === 0) return text(below(random, 3000));
    if (below(random, 40) === 0) return text(2) + 'Zé'.repeat(40 + below(random, 6)) + text(5);
    return text(below(random, 6));
  };
  const element = (depth) => {
    const children = Array.from({ length: depth === 0 ? 40 : below(random, 4) }, () =>
      random.pick(
        [
          value,
          value,
          () => (depth < 3 ? element(depth + 1) : ''),
          () => element(3),
          () => `<!--${text(2)}-->`,
        ].slice(0, depth < 3 ? 5 : 2),
      )(),
    );
    return `<e${below(random, 3) === 0 ? ` k="${value()}"` : ''}>${children.join('')}</e>`;
  };
  return element(0);
}

/** Builds a store, with so little memory that the index is merged from many runs, and checks its one part. */
async function withPart(name, xml, check) {
  const scratch = temporaryFolder();
  const [file, store] = [join(scratch, `${name}.xml`), join(scratch, name)];
  writeFileSync(file, xml);
  await buildStore([file], store, {
    pageSize: 512,
    textIndex: true,
    budget: { ...DEFAULT_BUDGET, sortWords: 1200 },
  });
  const opened = openStore(store);
  expect(opened.verify().problems).toEqual([]);
  opened.close();
  await withOldParts(store, 512, readManifest(store).parts, ([{ part }]) => {
    const nodes = Array.from({ length: part.nodes.length }, (_, id) => ({
      id,
      code: part.nodes.code(id),
      last: part.nodes.last(id),
      value: part.content.stringValue(id, Infinity).toString(),
    }));
    check(
      part,
      nodes,
      nodes.filter(({ code }) => isTextCode(code) || isAttributeCode(code)),
    );
  });
}

it.each([1, 2, 3, 4, 5, 6])('proposes every node that contains a needle (seed %i)', async (seed) => {
  const random = new Random(seed);
  await withPart(`contains-${seed}`, randomDocument(random), (part, nodes, leaves) => {
    const texts = leaves.filter(({ code }) => isTextCode(code)).map(({ value }) => value);
    let spanned = 0;
    for (let round = 0; round < 400; round++) {
      // Most needles lie across the start of a text node.
      const reach = random.pick([2, 4, 15, 100]);
      const at = 1 + below(random, texts.length - 1);
      const before = [...texts.slice(Math.max(0, at - 3), at).join('')].slice(-1 - below(random, reach));
      const after = [...texts.slice(at, at + 3).join('')].slice(0, below(random, reach));
      const inside = [...random.pick(leaves).value];
      const start = below(random, inside.length + 1);
      const needle = (round % 3 === 0 ? inside.slice(start, start + reach) : [...before, ...after]).join('');
      const found = containsCandidates(part, Buffer.from(needle));
      if (!found) continue;
      const holders = leaves.filter(({ value }) => value.includes(needle));
      expect([...found.holders], needle).toEqual(holders.map(({ id }) => id));
      const spanning = found.spanning();
      for (const { id, code, last, value } of nodes) {
        if (!isContainerCode(code) || !value.includes(needle)) continue;
        if (holders.some((holder) => isTextCode(holder.code) && holder.id > id && holder.id <= last))
          continue;
        expect(
          spanning.some((node) => node > id && node <= last),
          `${needle} in node ${id}`,
        ).toBe(true);
        spanned++;
      }
    }
    expect(spanned).toBeGreaterThan(20);
  });
});

it('finds, counts and joins the positions of words and prefixes', async () => {
  const random = new Random(7);
  await withPart(
    'positions',
    `<r>${randomDocument(random)}${randomDocument(random)}</r>`,
    (part, _, leaves) => {
      const index = textIndexOf(part);
      const words = leaves.flatMap(({ value }) =>
        wordsOf(Buffer.from(value)).map(({ spelling }) => fold(spelling)),
      );
      expect(index.wordCount).toBe(words.length);
      expect(index.frequency(index.termsOf('the'))).toBeGreaterThan(128);
      for (let round = 0; round < 100; round++) {
        const isPrefix = round % 2 === 0;
        const word = round < 4 ? ['absent', 'the'][round >> 1] : random.pick(words);
        const terms = index.termsOf(word, isPrefix);
        const expected = [...words.keys()].filter((at) =>
          isPrefix ? words[at].startsWith(word) : words[at] === word,
        );
        expect([...index.positions(terms)]).toEqual(expected);
        const bounds = Float64Array.from({ length: random.pick([2, 50]) }, () =>
          below(random, words.length + 1),
        ).sort();
        expect([...index.countBelow(terms, bounds)]).toEqual(
          [...bounds].map((bound) => expected.filter((at) => at < bound).length),
        );
        const distance = below(random, 5) - 2;
        expect([...index.followedBy(bounds, terms, distance)]).toEqual(
          [...bounds].filter((at) => expected.includes(at + distance)),
        );
      }
    },
  );
});

it('indexes a value that is read in pieces, and a word that is longer than one', async () => {
  const xml = `<r><a>${'müller 漢\u0301 '.repeat(30_000)}${'é'.repeat(200_000)}needle${'x'.repeat(99)} end</a>ing<b/></r>`;
  await withPart('long', xml, (part) => {
    expect(textIndexOf(part).wordCount).toBe(60_003);
    expect([...containsCandidates(part, Buffer.from('éneedlex')).holders]).toEqual([3]);
    expect([...containsCandidates(part, Buffer.from('éneedles')).holders]).toEqual([]);
    expect([...containsCandidates(part, Buffer.from('ending')).spanning()]).toEqual([4]);
  });
});

it('cannot help with a needle that has no word, and finds nothing in a part that has none', async () => {
  await withPart('empty', '<r>{{ }}</r>', (part) => {
    for (const needle of ['{{', ' ', '\u0301'])
      expect(containsCandidates(part, Buffer.from(needle))).toBeUndefined();
    expect([...containsCandidates(part, Buffer.from('a')).holders]).toEqual([]);
  });
});
