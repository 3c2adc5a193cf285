import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { countsByLength } from '../../src/rdf/build/huffman.js';
import { BitReader, BitWriter } from '../../src/rdf/tapes/bits.js';
import { CountFilter, hashesOf, mayHoldAll } from '../../src/rdf/tapes/count-filter.js';
import { TermCode } from '../../src/rdf/tapes/term-code.js';
import { formatPeriod, highWord, lowBits, lowWord, parsePeriod, periodOf } from '../../src/rdf/valid-time.js';
import { Random } from '../helpers/random.js';
import { writeAndOpen } from '../helpers/scratch.js';

async function tapeOf(write: (out: BitWriter) => void) {
  const { files } = await writeAndOpen((file) => {
    const out = new BitWriter(file);
    write(out);
    out.align();
    for (const _ of [1, 2]) out.word(0);
    out.flush();
    file.endTape('words');
  });
  return files.tape('words');
}

describe('the Huffman code', () => {
  const runsOf = (frequencies: number[]) =>
    [...new Set(frequencies)].map((frequency) => ({
      frequency,
      terms: frequencies.filter((each) => each === frequency).length,
    }));

  test('is as short as the one from joining two trees at a time', () => {
    const check = (given: number[]) => {
      const frequencies = given.toSorted((a, b) => b - a);
      const lengths = countsByLength(runsOf(frequencies)).flatMap((count, length) =>
        Array(count).fill(length),
      );
      let best = 0;
      for (const weights = [...frequencies]; weights.length > 1; weights.sort((a, b) => b - a)) {
        weights.push(Number(weights.pop()) + Number(weights.pop()));
        best += weights[weights.length - 1];
      }
      expect(frequencies.reduce((total, frequency, i) => total + frequency * lengths[i], 0)).toBe(best);
    };
    const frequency = fc.oneof(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 5000 }));
    fc.assert(fc.property(fc.array(frequency, { minLength: 2, maxLength: 120, size: 'max' }), check), {
      seed: 1,
    });
  });

  test.each([
    ['one term', [{ frequency: 3, terms: 1 }]],
    [
      'frequencies that would need over 31 bits',
      runsOf(Array.from({ length: 44 }, (_, i) => Math.round(1.62 ** (44 - i)))),
    ],
    [
      'half a billion terms',
      [
        { frequency: 2e9, terms: 3 },
        { frequency: 1, terms: 5e8 },
      ],
    ],
  ])('reads back what it wrote, for %s', async (_, runs) => {
    const counts = countsByLength(runs);
    const terms = runs.reduce((total, run) => total + run.terms, 0);
    expect(counts.reduce((a, b) => a + b)).toBe(terms);
    for (const firstId of [0, 1, 1024]) {
      const random = new Random(terms);
      const ids = [
        0,
        firstId,
        firstId + terms - 1,
        ...random.several(300, 300, () => random.between(0, firstId + terms - 1)),
      ];
      const code = new TermCode(counts, firstId);
      const reader = new BitReader(await tapeOf((out) => ids.map((id) => code.write(id, out))));
      reader.moveToWord(0);
      expect(ids.map(() => code.read(reader))).toEqual(ids);
    }
  });
});

describe('a valid time', () => {
  const codeOf = (text: string) => highWord(parsePeriod(text)) * 2 ** 24 + lowWord(parsePeriod(text));

  test.each([
    ['2011', '2011-01-01/2011-12-31', '2011/2011', '2011-01/2011-12'],
    ['2020-02-01/2020-02-29', '2020-02'],
    ['2020-01-01', '2020-01-01/2020-01-01'],
    ['2020-12-31', '2020-12-31/2020'],
    ['2020-03-01/..', '2020-03/..'],
    ['../1900-02-28', '../1900-02'],
    ['-0004/0006', '-4/6'],
    ['-9999-01-02/9999-12-31', '-9999-01-02/9999'],
    ['2011-01-01/2011-01-31', '2011-01'],
    ['0800/0814', '800/814'],
    ['../..'],
  ])('%s is the one spelling of its time', (canonical, ...others) => {
    for (const text of [canonical, ...others]) expect(formatPeriod(parsePeriod(text))).toBe(canonical);
  });

  test.each([
    ['2021-02-29', 'impossible date'],
    ['1900-02-29', 'impossible date'],
    ['2020-13', 'impossible date'],
    ['2020-00-10', 'impossible date'],
    ['2000/2020-04-00', 'impossible date 2020-04-00'],
    ['2011-01-01T10:00', 'time of day'],
    ['03/2011', 'could be a month'],
    ['12/2011', 'could be a month'],
    ['2012/2002', 'ends before it starts'],
    ['2012-01-02/2012-01-01', 'ends before it starts'],
    ...['', '..', '20110', '2011/', '1/2/3', '2011-1-1', '11-03-01', '03'].map((text) => [
      text,
      'is not a year',
    ]),
  ])('%j is refused', (text, reason) => {
    expect(() => parsePeriod(text)).toThrow(reason);
  });

  test('has the code 0 only if it always holds, and [-4, 6] and [-6, 4] differ about any origin', () => {
    expect([codeOf('../..'), codeOf('../-9999-01-01') > 0]).toEqual([0, true]);
    const origins = Array.from({ length: 19_987 }, (_, index) => index - 9993);
    const codes = origins.flatMap((origin) => [
      codeOf(`${origin - 4}/${origin + 6}`),
      codeOf(`${origin - 6}/${origin + 4}`),
    ]);
    // Each interval of eleven years comes twice, from origins two apart.
    expect(new Set(codes).size).toBe(origins.length + 2);
    expect(origins.filter((_, index) => codes[index * 2] === codes[index * 2 + 1])).toEqual([]);
  });

  test('comes back from its code', () => {
    const day = fc.oneof(
      fc.constantFrom(0, 2 ** 23 - 1),
      fc.nat(2 ** 23 - 1),
      fc.integer({ min: 4e6, max: 4e6 + 70 }),
    );
    const check = (a: number, b: number) => {
      const period = { first: Math.min(a, b), last: Math.max(a, b) };
      expect(periodOf(highWord(period), lowWord(period))).toEqual(period);
      expect([highWord(period) < 2 ** 27, lowWord(period) < 2 ** lowBits(highWord(period))]).toEqual([
        true,
        true,
      ]);
    };
    fc.assert(fc.property(day, day, check), { seed: 1, numRuns: 500 });
  });
});

describe('a count filter', () => {
  const stored = (filter: CountFilter) => tapeOf((out) => filter.toWords().map((word) => out.word(word)));

  test('keeps counts that overflow, and forgets a label whose edges are all gone', async () => {
    const filter = CountFilter.sizedFor(4);
    const edges = [
      [1, 16],
      [2, 1],
      [3, 70_000],
      [4, 256],
    ];
    for (const [label, count] of edges) filter.add(label, count);
    const tape = await stored(filter);
    expect(CountFilter.read(tape, 0)).toEqual(filter);
    expect(mayHoldAll(tape, 0, hashesOf([1, 2, 3, 4]))).toBe(true);
    filter.add(3, -70_000);
    const smaller = await stored(filter);
    expect([[1, 2, 4], [3], [1, 3]].map((labels) => mayHoldAll(smaller, 0, hashesOf(labels)))).toEqual([
      true,
      false,
      false,
    ]);
    expect(smaller.range.bytes).toBeLessThan(tape.range.bytes);
  });

  test.each([1, 5, 60])(
    'of %i labels has no false negative, and under 0.1% false positives',
    async (size) => {
      const starts: number[] = [];
      const labelsOf = (node: number) => Array.from({ length: size }, (_, i) => node * size + i);
      const tape = await tapeOf((out) => {
        for (let node = 0; node < 200; node++) {
          const filter = CountFilter.sizedFor(size);
          for (const label of labelsOf(node)) filter.add(label, 1);
          starts.push(out.words * 4);
          for (const word of filter.toWords()) out.word(word);
        }
      });
      const absent = Array.from({ length: 500 }, (_, i) => hashesOf([1e6 + i]));
      expect(starts.every((start, node) => mayHoldAll(tape, start, hashesOf(labelsOf(node))))).toBe(true);
      expect(
        starts.flatMap((start) => absent.filter((hashes) => mayHoldAll(tape, start, hashes))).length,
      ).toBeLessThan(100);
    },
  );
});
