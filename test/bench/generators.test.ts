import { XmlDocument } from 'libxml2-wasm';
import { describe, expect, onTestFinished, test } from 'vitest';
import { GENERATED_DATASETS } from '../../bench/datasets/index.js';
import { repeatRecords } from '../../bench/datasets/osm.js';
import { generate } from '../../bench/generators/generator.js';
import { treebank } from '../../bench/generators/treebank.js';

function generated(shape, size, seed = 1) {
  const chunks = [];
  const written = generate(shape, size, seed, (chunk) => chunks.push(Buffer.from(chunk)));
  return { written, bytes: Buffer.concat(chunks) };
}

function parsed(bytes) {
  const document = XmlDocument.fromBuffer(bytes);
  onTestFinished(() => document.dispose());
  return document;
}

describe.each(GENERATED_DATASETS)('$name', ({ shape, queries }) => {
  test('the seed decides the bytes', () => {
    const { bytes } = generated(shape, 1e5);
    expect(bytes.equals(generated(shape, 1e5).bytes)).toBe(true);
    expect(bytes.equals(generated(shape, 1e5, 2).bytes)).toBe(false);
  });

  test('it is well-formed, near the size asked, and holds what it reports', () => {
    const { bytes, written } = generated(shape, 3e6);
    const document = parsed(bytes);
    expect(Math.abs(bytes.length / 3e6 - 1)).toBeLessThan(0.05);
    expect(written).toEqual({
      bytes: bytes.length,
      elements: document.eval('count(//*)'),
      attributes: document.eval('count(//@*)'),
      records: document.eval(`count(${shape.recordPath})`),
      lastRecord: document.get(`${shape.recordPath}[last()]`).toString({ format: false, encoding: 'utf-8' }),
    });
  });

  test('every query has matches', () => {
    // Only the rarest need the larger document, on which libxml2 takes seconds over the others.
    let unmatched = queries;
    for (const size of [5e5, 4e6]) {
      const document = parsed(generated(shape, size).bytes);
      unmatched = unmatched.filter(({ xpath }) => !document.eval(`boolean(${xpath})`));
    }
    expect(unmatched).toEqual([]);
  });
});

test('repeated map records keep their order by kind, and each copy refers to its own nodes', () => {
  const node = (id) => `<node id="${id}" uid="3"/>`;
  const way = (id, ref) => `<way id="${id}"><nd ref="${ref}"/></way>`;
  expect([...repeatRecords(`<osm>${node(9)}${way(2, 9)}</osm>`, 2)].join('')).toBe(
    `<osm>${node(9)}${node(19)}${way(2, 9)}${way(12, 19)}</osm>`,
  );
});

test('no sentence is repeated', () => {
  const lines = generated(treebank, 1e6).bytes.toString().split('\n');
  expect(new Set(lines).size).toBe(lines.length);
});
