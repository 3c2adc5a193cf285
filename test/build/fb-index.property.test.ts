import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { buildStore } from '../../src/build/build-store.js';
import { DEFAULT_BUDGET } from '../../src/storage/spill/scratch.js';
import { Catalog } from '../../src/store/catalog.js';
import type { Part } from '../../src/tapes/part.js';
import { Oracle } from '../helpers/oracle.js';
import { Random } from '../helpers/random.js';
import { randomTree, SHAPES, toXml } from '../helpers/random-twigs.js';
import { TINY_BUDGET } from '../helpers/scratch.js';
import { expectSound, streamOf, temporaryFolder } from '../helpers/stores.js';

const range = (length: number, from = 0) => Array.from({ length }, (_, index) => from + index);
const catalogs: Catalog[] = [];
afterAll(() => {
  for (const catalog of catalogs) catalog.close();
});

/** The document node and the d-nodes, as libxml2 sees them. */
function dataTree(xml: string) {
  const oracle = new Oracle(xml);
  const attributes = new Set(oracle.ids('//@*'));
  const nodes = oracle.ids('/ | //* | //@*').map((id) => ({
    id,
    tag: id === 0 ? '/' : (attributes.has(id) ? '@' : '') + oracle.name(id),
    parent: id === 0 ? -1 : oracle.ids('..', { context: id })[0],
  }));
  oracle.close();
  return nodes;
}

/** Starts from the tags, and splits by parent's group and children's groups until nothing changes. */
function refineToFixpoint(nodes: ReturnType<typeof dataTree>) {
  let group = new Map(nodes.map(({ id, tag }) => [id, tag]));
  for (let groups = 0; ; ) {
    const below = new Map(nodes.map(({ id }) => [id, new Set<string>()]));
    for (const { id, parent } of nodes) below.get(parent)?.add(group.get(id) as string);
    const names = new Map<string, string>();
    const next = new Map<number, string>();
    for (const { id, parent } of nodes) {
      const key = `${group.get(id)} ${group.get(parent)} ${[...(below.get(id) ?? [])].sort()}`;
      if (!names.has(key)) names.set(key, `g${names.size}`);
      next.set(id, names.get(key) as string);
    }
    group = next;
    if (names.size === groups) break;
    groups = names.size;
  }
  return [...new Set(group.values())].map((name) =>
    nodes.filter(({ id }) => group.get(id) === name).map(({ id }) => id),
  );
}

function extentOf({ segments, extents }: Part, segment: number) {
  return [...extents.slice(segments.firstExtent(segment), segments.firstExtent(segment + 1))];
}

const segmentsOf = ({ chunks }: Part, chunk: number) =>
  range(chunks.segmentCount(chunk), chunks.firstSegment(chunk));

const cases = SHAPES.flatMap((shape) => [6, 40, 120, 400].map((elements) => ({ shape, elements }))).flatMap(
  (each, seed) => [
    { ...each, seed, memory: 'ample', budget: DEFAULT_BUDGET },
    { ...each, seed, memory: 'scarce', budget: TINY_BUDGET },
  ],
);

describe.each(cases)(
  '$shape, $elements elements, $memory memory',
  async ({ shape, elements, seed, budget }) => {
    const random = new Random(seed);
    const xml = toXml(random, randomTree(random, shape, elements));
    const folder = join(temporaryFolder(), 'store');
    await buildStore([streamOf(xml)], folder, { pageSize: 512, budget });
    expectSound(folder);
    const catalog = Catalog.open(folder, {});
    catalogs.push(catalog);
    const { part } = catalog.parts[0].tree;
    const { chunks, segments, nodes, lookup, tags } = part;
    const allChunks = range(chunks.length);
    const parentOf = (segment: number) => segments.columns.parent.get(segment);

    test('the extents are the naive fixpoint refinement', () => {
      const extents = range(segments.length).map((segment) => extentOf(part, segment));
      expect(extents.sort((a, b) => a[0] - b[0])).toEqual(refineToFixpoint(dataTree(xml)));
    });

    test('chunks are in min-pre-order, and segments by (tag, chunk, parent)', () => {
      const visit = (chunk: number): number[] => [
        chunk,
        ...allChunks
          .filter((child) => child > 0 && chunks.parent(child) === chunk)
          .sort((a, b) => chunks.tag(a) - chunks.tag(b))
          .flatMap(visit),
      ];
      expect(visit(0)).toEqual(allChunks);
      const keyed = allChunks.flatMap((chunk) =>
        segmentsOf(part, chunk).map((segment) => [chunks.tag(chunk), chunk, parentOf(segment), segment]),
      );
      keyed.sort((a, b) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2]);
      expect(keyed.map((key) => key[3])).toEqual(range(segments.length));
    });

    test('Lemma 1: the segments of a tag below a chunk are one range, which the lookup tape gives', () => {
      const isBelow = (chunk: number, top: number): boolean =>
        chunk > 0 && (chunks.parent(chunk) === top || isBelow(chunks.parent(chunk), top));
      for (const top of allChunks) {
        const below = allChunks.filter((chunk) => isBelow(chunk, top));
        for (const { id: tag } of tags) {
          const from = lookup.chunk.search(top + 1, lookup.start(tag), lookup.end(tag));
          const found = [
            ...lookup.chunk.slice(from, lookup.chunk.search(chunks.last(top) + 1, from, lookup.end(tag))),
          ];
          expect(found).toEqual(below.filter((chunk) => chunks.tag(chunk) === tag));
          const answer = found.flatMap((chunk) => segmentsOf(part, chunk));
          expect(answer).toEqual(range(answer.length, answer[0]));
        }
      }
    });

    test("Lemma 2: a segment is above another exactly when its first d-node's region code encloses the other's", () => {
      const firsts = range(segments.length).map((segment) => segments.columns.first.get(segment));
      expect(firsts).toEqual(range(segments.length).map((segment) => extentOf(part, segment)[0]));
      const regions = firsts.map((id) => [id, nodes.last(id) + 1]);
      for (let segment = 1; segment < segments.length; segment++) {
        const above = [];
        for (let up = parentOf(segment); up > 0; up = parentOf(up)) above.push(up);
        const [start] = regions[segment];
        const enclosing = range(segments.length - 1, 1).filter(
          (other) => regions[other][0] < start && start < regions[other][1],
        );
        expect(enclosing).toEqual(above.sort((a, b) => a - b));
      }
    });
  },
);
