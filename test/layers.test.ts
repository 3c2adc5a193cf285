import { readdirSync, readFileSync } from 'node:fs';
import { posix, sep } from 'node:path';
import { expect, it } from 'vitest';

/** Top to bottom. `*` stands for the files directly in src/, other than index.ts. */
const layers = [
  ['cli', 'server'],
  ['index.ts', 'store'],
  ['rdf'],
  ['tune'],
  ['query'],
  ['build'],
  ['xpath'],
  ['source'],
  ['tapes'],
  ['storage'],
  ['*'],
];

/** All that the top layer may take from those below: the public APIs, and a few leaves. */
const openToTopLayer = [
  'index.ts',
  'rdf/index.ts',
  'errors.ts',
  'spelling.ts',
  'system-files.ts',
  'xpath/number.ts',
];

const sourceFolder = new URL('../src/', import.meta.url);
const files = readdirSync(sourceFolder, { recursive: true, encoding: 'utf8' })
  .map((file) => file.replaceAll(sep, '/'))
  .filter((file) => file.endsWith('.ts'));

function layerOf(file: string) {
  const place = file.includes('/') || file === 'index.ts' ? file.split('/')[0] : '*';
  return layers.findIndex((layer) => layer.includes(place));
}

/** The files that `file` imports or re-exports: for values, types or effect, at once or on demand. */
function importsOf(file: string, text: string) {
  const specifiers = text.matchAll(/\b(?:from|import)\s*\(?\s*['"](\.\.?\/[^'"]+)['"]/g);
  return [...specifiers].map(([, path]) => posix.join(posix.dirname(file), path).replace(/\.js$/, '.ts'));
}

function mayImport(file: string, target: string) {
  if (layerOf(file) === 0) return layerOf(target) === 0 || openToTopLayer.includes(target);
  if (file.startsWith('rdf/') && /^(tune|query|build|xpath|tapes)\//.test(target)) return false;
  if (target.startsWith('rdf/')) return file.startsWith('rdf/');
  return layerOf(target) >= layerOf(file);
}

it('gives every folder of src/ a layer', () => {
  expect(files).toContain('cli/main.ts');
  expect(files.filter((file) => layerOf(file) < 0)).toEqual([]);
});

it('lets imports run only downwards, and the command use only the public API', () => {
  const violations = files.flatMap((file) =>
    importsOf(file, readFileSync(new URL(file, sourceFolder), 'utf8'))
      .filter((target) => !mayImport(file, target))
      .map((target) => `${file} imports ${target}`),
  );
  expect(violations).toEqual([]);
});

it('loads neither the tuner, the builder nor RDF with the library', () => {
  const loaded = new Set(['index.ts']);
  for (const file of loaded) {
    const text = readFileSync(new URL(file, sourceFolder), 'utf8');
    const statements = text.match(/^(?:import|export) (?!type )[^;=(]*from '[^']+';/gm) ?? [];
    for (const target of importsOf(file, statements.join('\n'))) loaded.add(target);
  }
  expect(loaded).toContain('query/twig/planner.ts');
  expect([...loaded].filter((file) => /^(tune|build|rdf)\//.test(file))).toEqual([]);
});

it('sees every form of import', () => {
  const text = `import type {\n  A,\n} from './a.js'; export * from '../b.js'; import './c.js';
    await import('../query/d.js'); import fs from 'node:fs';`;
  expect(importsOf('tapes/x.ts', text)).toEqual(['tapes/a.ts', 'b.ts', 'tapes/c.ts', 'query/d.ts']);
});

it.each([
  ['storage/a.ts', 'tapes/b.ts'],
  ['errors.ts', 'storage/b.ts'],
  ['query/a.ts', 'index.ts'],
  ['cli/a.ts', 'store/b.ts'],
  ['rdf/a.ts', 'xpath/b.ts'],
  ['store/a.ts', 'rdf/b.ts'],
  ['query/a.ts', '../test/b.ts'],
])('would refuse %s importing %s', (file, target) => {
  expect(mayImport(file, target)).toBe(false);
});
