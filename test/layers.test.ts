import { readdirSync, readFileSync } from 'node:fs';
import { posix, sep } from 'node:path';
import { expect, it } from 'vitest';

/** Top to bottom. A file may import from its own row and from those below. */
const layers = [
  ['cli'],
  ['server'],
  ['index.ts', 'store'],
  ['export'],
  ['xquery'],
  ['tune'],
  ['search'],
  ['query'],
  ['rdf'],
  ['build'],
  ['xpath'],
  ['xsd'],
  ['tapes'],
  ['xml'],
  ['input'],
  ['storage'],
  ['support'],
];

/** All that the command and the server may take from below: the public APIs, support/, and XPath's numbers. */
const OPEN_TO_PROGRAMS = /^(index\.ts|rdf\/(index|reading)\.ts|support\/.*|xpath\/number\.ts)$/;
const PROGRAM = /^(cli|server)\//;
const MAX_FILES_IN_FOLDER = 16;

const sourceFolder = new URL('../src/', import.meta.url);
const allFiles = readdirSync(sourceFolder, { recursive: true, encoding: 'utf8' })
  .map((file) => file.replaceAll(sep, '/'))
  .filter((file) => posix.extname(file) !== '');
const files = allFiles.filter((file) => file.endsWith('.ts'));

function layerOf(file: string) {
  return layers.findIndex((layer) => layer.includes(file.split('/')[0]));
}

/** The files that `file` imports or re-exports: for values, types or effect, at once or on demand. */
function importsOf(file: string, text: string) {
  const specifiers = text.matchAll(/\b(?:from|import)\s*\(?\s*['"](\.\.?\/[^'"]+)['"]/g);
  return [...specifiers].map(([, path]) => posix.join(posix.dirname(file), path).replace(/\.js$/, '.ts'));
}

function mayImport(file: string, target: string) {
  if (PROGRAM.test(file) && !PROGRAM.test(target)) return OPEN_TO_PROGRAMS.test(target);
  if (file.startsWith('rdf/') && /^(tune|search|xquery|query|build|xpath|tapes)\//.test(target)) return false;
  if (target.startsWith('rdf/')) return file.startsWith('rdf/');
  return layerOf(target) >= layerOf(file);
}

it('gives every folder of src/ a layer', () => {
  expect(files).toContain('cli/main.ts');
  expect(files.filter((file) => layerOf(file) < 0)).toEqual([]);
});

it('keeps index.ts as the only file at the root', () => {
  expect(allFiles.filter((file) => !file.includes('/'))).toEqual(['index.ts']);
});

it('has no folder that is a long, flat list of files', () => {
  const folders = allFiles.map((file) => posix.dirname(file));
  const isCrowded = (folder: string) =>
    folders.filter((each) => each === folder).length > MAX_FILES_IN_FOLDER;
  expect([...new Set(folders)].filter(isCrowded)).toEqual([]);
});

it('lets imports run only downwards, and the command use only the public API', () => {
  const violations = files.flatMap((file) =>
    importsOf(file, readFileSync(new URL(file, sourceFolder), 'utf8'))
      .filter((target) => !mayImport(file, target))
      .map((target) => `${file} imports ${target}`),
  );
  expect(violations).toEqual([]);
});

it('loads neither the tuner, the builder, search, XQuery, Parquet nor RDF with the library', () => {
  const loaded = new Set(['index.ts']);
  for (const file of loaded) {
    const text = readFileSync(new URL(file, sourceFolder), 'utf8');
    const statements = text.match(/^(?:import|export) (?!type )[^;=(]*from '[^']+';/gm) ?? [];
    for (const target of importsOf(file, statements.join('\n'))) loaded.add(target);
  }
  expect(loaded).toContain('query/twig/planner.ts');
  expect(
    [...loaded].filter((file) => /^(tune|build|search|xquery|export\/parquet|rdf)\//.test(file)),
  ).toEqual([]);
});

it('sees every form of import', () => {
  const text = `import type {\n  A,\n} from './a.js'; export * from '../b.js'; import './c.js';
    await import('../query/d.js'); import fs from 'node:fs';`;
  expect(importsOf('tapes/x.ts', text)).toEqual(['tapes/a.ts', 'b.ts', 'tapes/c.ts', 'query/d.ts']);
});

it.each([
  ['storage/a.ts', 'tapes/b.ts'],
  ['support/a.ts', 'storage/b.ts'],
  ['input/a.ts', 'xml/b.ts'],
  ['xsd/a.ts', 'rdf/b.ts'],
  ['export/a.ts', 'store/b.ts'],
  ['server/a.ts', 'cli/b.ts'],
  ['query/a.ts', 'index.ts'],
  ['cli/a.ts', 'store/b.ts'],
  ['rdf/a.ts', 'xpath/b.ts'],
  ['store/a.ts', 'rdf/b.ts'],
  ['query/a.ts', '../test/b.ts'],
])('would refuse %s importing %s', (file, target) => {
  expect(mayImport(file, target)).toBe(false);
});
