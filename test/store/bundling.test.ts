import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../helpers/stores.js';

const PACKAGE = fileURLToPath(new URL('../..', import.meta.url));
const ADVICE = expect.stringMatching(/^IO_ERROR: xmltape cannot load .*\n.*--external:xmltape/);

/** Prints the result or the error of each kind of call that loads a file of its own. */
const APPLICATION = `
  import { Readable } from 'node:stream';
  import { buildIndex, openStore } from 'xmltape';
  import { dataFactory, loadRdf, openRdfStore } from 'xmltape/rdf';

  const streamOf = (text) => Readable.from([Buffer.from(text, 'latin1')]);
  async function count(xml) {
    await buildIndex(streamOf(xml), 'xml');
    return openStore('xml').evaluate('count(//a)');
  }
  const calls = {
    small: () => count('<a/>'),
    verify: async () => openStore('xml').verify().problems.length,
    async longText() {
      await buildIndex(streamOf('<a>' + 'x'.repeat(5e6) + '</a>'), 'xml', { threads: 2 });
      return openStore('xml').evaluate('string-length(/a)');
    },
    manyNodes: () => count('<r>' + '<a/>'.repeat(5e5) + '</r>'),
    legacyEncoding: () => count('<?xml version="1.0" encoding="koi8-r"?><a>\\xc1</a>'),
    turtle: async () => (await loadRdf(streamOf('<a:s> <a:p> 1 .'), 'rdf', { format: 'turtle' })).added,
    async sparql() {
      const node = dataFactory.namedNode('a:s');
      await loadRdf([dataFactory.quad(node, node, node)], 'rdf');
      return openRdfStore('rdf').ask('ASK { ?s ?p ?o }');
    },
  };
  (async () => {
    const results = {};
    for (const [name, call] of Object.entries(calls))
      results[name] = await call().catch((error) => error.code + ': ' + error.message);
    console.log(JSON.stringify(results));
  })();`;

function runBundled(format: 'esm' | 'cjs', external: string[]) {
  const cwd = temporaryFolder();
  const outfile = join(cwd, format === 'esm' ? 'app.mjs' : 'app.cjs');
  const stdin = { contents: APPLICATION, resolveDir: PACKAGE };
  buildSync({ stdin, bundle: true, platform: 'node', format, external, outfile, logLevel: 'error' });
  if (external.length > 0) {
    fs.mkdirSync(join(cwd, 'node_modules'));
    fs.symlinkSync(PACKAGE, join(cwd, 'node_modules', 'xmltape'), 'junction');
  }
  const env = { ...process.env, NODE_PATH: '' };
  return JSON.parse(execFileSync(process.execPath, [outfile], { cwd, env, encoding: 'utf8' }));
}

test.for(['esm', 'cjs'] as const)(
  'bundled as %s, a call works or says to mark the package external',
  (format) => {
    expect(runBundled(format, [])).toEqual({
      small: 1,
      verify: 0,
      longText: 5e6,
      manyNodes: ADVICE,
      legacyEncoding: ADVICE,
      turtle: format === 'esm' ? ADVICE : 1,
      sparql: true,
    });
  },
);

test.for(['esm', 'cjs'] as const)('marked external in a bundle of %s, every call works', (format) => {
  expect(runBundled(format, ['xmltape'])).toEqual({
    small: 1,
    verify: 0,
    longText: 5e6,
    manyNodes: 500_000,
    legacyEncoding: 1,
    turtle: 1,
    sparql: true,
  });
});
