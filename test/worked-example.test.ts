/** Compares the worked example in docs/architecture.md with the store that its document builds. */

import { readFileSync } from 'node:fs';
import { afterAll, expect, it } from 'vitest';
import { Catalog } from '../src/store/catalog.js';
import { buildStore, openTestStore } from './helpers/stores.js';

const readDoc = (name: string) => readFileSync(new URL(`../docs/${name}`, import.meta.url), 'utf8');
const example = readDoc('architecture.md').split('## A worked example')[1].split('\n## ')[0];
const storePath = await buildStore(example.split('```xml')[1].split('```')[0].trim());
const catalog = Catalog.open(storePath, {});
afterAll(() => catalog.close());
const { chunks, extents, levels, lookup, segments, tags } = catalog.parts[0].tree.part;

const range = (start: number, count: number) => Array.from({ length: count }, (_, i) => start + i);
const list = (numbers: Iterable<number>) => [...numbers].join(', ');
const tagName = (tag: number) => (tag === 0 ? 'document' : tags.get(tag).local);
const segmentsOf = (chunk: number) => range(chunks.firstSegment(chunk), chunks.segmentCount(chunk));
const extentOf = (segment: number) =>
  list(extents.slice(segments.firstExtent(segment), segments.firstExtent(segment + 1)));

function pathOf(chunk: number): string {
  return chunk === 0 ? '' : `${pathOf(chunks.parent(chunk))}/${tagName(chunks.tag(chunk))}`;
}

function tagOfSegment(segment: number) {
  const chunk = range(0, chunks.length).findIndex((each) => segmentsOf(each).includes(segment));
  return tagName(chunks.tag(chunk));
}

/** Checks all the rows of the example's table whose first column has this heading. */
function expectTable(heading: string, rows: (string | number)[][]) {
  const table = example.split('\n\n').find((paragraph) => paragraph.startsWith(`| ${heading} |`));
  expect(table?.split('\n').slice(2)).toEqual(rows.map((cells) => `| ${cells.join(' | ')} |`));
}

it('shows the chunks', () => {
  const rows = range(0, chunks.length).map((chunk) => [
    chunk,
    `\`${pathOf(chunk) || '/'}\``,
    chunks.last(chunk) - chunk,
    list(segmentsOf(chunk)),
  ]);
  expectTable('chunk', rows);
});

it('shows the lookup tape', () => {
  const rows = range(0, tags.length).map((tag) => [
    tagName(tag),
    list(lookup.chunk.slice(lookup.start(tag), lookup.end(tag))),
  ]);
  expectTable('tag', rows);
});

it('shows the segments with their blocks and extents', () => {
  const rows = range(0, segments.length).map((segment) => {
    const first = segments.firstBlock(segment);
    const blocks = range(first, segments.firstBlock(segment + 1) - first).map(
      (block) => `[${list(range(segments.blockStart(block), segments.blockSize(block)))}]`,
    );
    return [
      segment,
      tagOfSegment(segment),
      segment === 0 ? 'none' : segments.columns.parent.get(segment),
      segments.forwardClass(segment),
      blocks.join(' ') || 'none',
      extentOf(segment),
    ];
  });
  expectTable('segment', rows);
});

it('shows the levels tape', () => {
  const rows = range(0, levels.clusterCount).map((cluster) => [
    cluster,
    tagName(levels.tag(cluster)),
    levels.level(cluster),
    list(levels.id.slice(levels.firstRow(cluster), levels.endRow(cluster))),
    list(levels.size.slice(levels.firstRow(cluster), levels.endRow(cluster))),
  ]);
  expectTable('cluster', rows);
});

it('labels the trees in the picture with the same chunks and segments', () => {
  const labels = readDoc('images/worked-example.svg').replace(/(\s*<[^>]*>\s*)+/g, '|');
  for (const chunk of range(0, chunks.length))
    expect(labels).toContain(`|${tagName(chunks.tag(chunk))}|chunk ${chunk}|`);
  for (const segment of range(0, segments.length))
    expect(labels).toContain(`|${tagOfSegment(segment)}|segment ${segment}|{${extentOf(segment)}}|`);
});

it("gives the twig's answer", () => {
  const twig = example.split('the query `')[1].split('`')[0];
  const matches = [...openTestStore(storePath).query(twig, { strategy: 'segsj' })];
  const ids = matches.map((node) => node.id).join(' and ');
  const titles = matches.map((node) => node.evaluate('string()')).join(' and ');
  expect(example).toContain(`the answer: ids ${ids}, the titles ${titles}.`);
});
