import { symlinkSync } from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { addDocuments, buildIndex } from '../../src/index.js';
import { loadRdf, updateRdf } from '../../src/rdf/index.js';
import { Workspace } from '../cli/workspace.js';

const workspace = new Workspace();
for (const name of ['a.xml', 'b.xbrl', 'deep/c.XBRL', 'd.tmx', '.hidden'])
  workspace.write(`filings/${name}`, '<a/>');
for (const name of ['a.nt', 'b.n3']) workspace.write(`facts/${name}`, `<urn:s> <urn:p> "${name}" .`);
const XML_SUMMARY = 'passed over 3 files (.xbrl: 2, .tmx: 1)\n';
const RDF_SUMMARY = 'passed over 1 file (.n3: 1)\n';

afterEach(() => vi.restoreAllMocks());

test('each command says what it passed over', () => {
  for (const [command, summary] of [
    ['index filings -o xml', XML_SUMMARY],
    ['add xml filings', XML_SUMMARY],
    ['rdf load facts -o rdf', RDF_SUMMARY],
    ['rdf add rdf facts', RDF_SUMMARY],
    ['rdf remove rdf facts', RDF_SUMMARY],
  ]) {
    const { status, stdout, stderr } = workspace.run(...command.split(' '));
    expect({ status, stdout }, command).toEqual({ status: 0, stdout: '' });
    expect(stderr, command).toContain(`xmltape: ${summary}`);
    expect(stderr, command).not.toContain('Warning');
  }
});

test('the path that the message suggests is taken, and no longer counted', () => {
  const [, suggested] = /as an input too: (.*)/.exec(workspace.run('index', 'filings').stderr);
  expect(workspace.run('index', 'filings', suggested).stderr).toContain('2 files (.tmx: 1, .xbrl: 1)');
  expect(workspace.run('list', 'tapes/filings').stdout).toBe('filings/a.xml\nfilings/b.xbrl\n');
});

test('the library reports to onPassOver, and warns without it', async () => {
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  const [filings, facts, xml, rdf] = ['filings', 'facts', 'x', 'r'].map((name) => workspace.path(name));
  const xmlPaths = ['b.xbrl', 'd.tmx', 'deep/c.XBRL'].map((name) => `${filings}/${name}`);
  for (const [call, paths, summary] of [
    [(options) => buildIndex(filings, xml, options), xmlPaths, XML_SUMMARY],
    [(options) => addDocuments(xml, filings, options), xmlPaths, XML_SUMMARY],
    [(options) => loadRdf(facts, rdf, options), [`${facts}/b.n3`], RDF_SUMMARY],
    [(options) => updateRdf(rdf, { add: facts }, options), [`${facts}/b.n3`], RDF_SUMMARY],
  ] as const) {
    const onPassOver = vi.fn();
    const message = expect.stringContaining(summary);
    await call({ onPassOver });
    await call({});
    expect(onPassOver.mock.calls).toEqual([[{ paths, message }]]);
    expect(warn.mock.calls).toEqual([[message, { code: 'XMLTAPE_PASSED_OVER' }]]);
    warn.mockClear();
  }
});

test("links to folders and files without an ending are counted, and a store's own files are not", () => {
  for (const name of ['a.xml', 'NOTES', 'b.tmx.gz']) workspace.write(`mixed/${name}`, '<a/>');
  symlinkSync(workspace.path('filings'), workspace.path('mixed/link'));
  for (let run = 0; run < 2; run++)
    expect(workspace.run('index', 'mixed', '-o', 'mixed/store').stderr).toContain(
      '3 files (no ending: 1, .tmx.gz: 1, link to a folder: 1)',
    );
});

test('a folder with nothing to take says what it holds', () => {
  expect(workspace.run('index', 'filings/deep').stderr).toContain(
    'holds no XML file, only 1 file (.xbrl: 1)',
  );
});
