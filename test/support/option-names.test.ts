import { afterEach, beforeAll, expect, test, vi } from 'vitest';
import { addDocuments, buildIndex, openStore, removeDocuments, tuneStore } from '../../src/index.js';
import {
  copyGraph,
  createGraph,
  dataFactory,
  dropGraph,
  loadRdf,
  openRdfStore,
  updateRdf,
} from '../../src/rdf/index.js';
import { Workspace } from '../cli/workspace.js';
import { openTestStore } from '../helpers/stores.js';
import { serveByCommand } from '../server/serving.js';

const workspace = new Workspace();
const [library, feed, people, xml, rdf] = ['library.xml', 'feed.xml', 'people.rdf', 'xml', 'rdf'].map(
  (name) => workspace.path(name),
);
const [graph, copy] = ['urn:g', 'urn:h'].map((iri) => dataFactory.namedNode(iri));
const SELECT = 'SELECT * { ?s ?p ?o }';
const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
let store: ReturnType<typeof openStore>;
let rdfStore: ReturnType<typeof openRdfStore>;

beforeAll(async () => {
  await buildIndex(library, xml);
  await loadRdf(people, rdf);
  store = openTestStore(xml);
  rdfStore = openRdfStore(rdf);
  return () => rdfStore.close();
});
afterEach(() => warn.mockClear());

test.each([
  ['pagesize', 'pageSize', (options) => buildIndex(library, xml, options)],
  ['skipbad', 'skipBad', (options) => addDocuments(xml, feed, options)],
  ['singal', 'signal', (options) => removeDocuments(xml, feed, options)],
  ['workLoad', 'workload', (options) => tuneStore(xml, { timingMs: 0, workload: ['//book'], ...options })],
  ['cachebytes', 'cacheBytes', (options) => openStore(xml, options).close()],
  ['limt', 'limit', (options) => store.query('//book', options)],
  ['timeout', 'timeoutMs', (options) => store.evaluate('1', options)],
  ['stratgy', 'strategy', (options) => store.explain('//book', options)],
  ['namespace', 'namespaces', (options) => store.hint('//book', options)],
  ['seperator', 'separator', (options) => store.export('//book', { format: 'tsv', ...options })],
  ['ofset', 'offset', (options) => store.node(0).query('*', options)],
  ['variable', 'variables', (options) => store.node(0).evaluate('1', options)],
  ['baseIRI', 'baseIri', (options) => loadRdf(people, rdf, options)],
  ['keeplabels', 'keepLabels', (options) => updateRdf(rdf, { add: people }, options)],
  ['signl', 'signal', (options) => createGraph(rdf, graph, options)],
  ['Signal', 'signal', (options) => copyGraph(rdf, graph, copy, options)],
  ['signals', 'signal', (options) => dropGraph(rdf, graph, options)],
  ['bufferpages', 'bufferPages', (options) => openRdfStore(rdf, options).close()],
  ['durring', 'during', (options) => rdfStore.query(SELECT, options)],
  ['defaultGraph', 'defaultGraphs', (options) => rdfStore.select(SELECT, options)],
  ['namedGraph', 'namedGraphs', (options) => rdfStore.ask('ASK {}', options)],
  ['base', 'baseIri', (options) => rdfStore.construct('DESCRIBE <urn:s>', options)],
  ['paln', 'plan', (options) => rdfStore.explain(SELECT, options)],
  ['througout', 'throughout', (options) => rdfStore.statements(null, null, null, null, options)],
])('the option %s gets a warning that suggests %s', async (typed, likely, call) => {
  await call({ [typed]: 1 });
  expect(warn.mock.calls).toEqual([
    [
      `xmltape ignores the unknown option "${typed}". Did you mean "${likely}"?`,
      { code: 'XMLTAPE_UNKNOWN_OPTION' },
    ],
  ]);
});

test('a name like no option gets the list, once, and the call still answers', () => {
  for (let run = 0; run < 3; run++) expect(store.evaluate('1 + 1', { zzz: 1 } as object)).toBe(2);
  expect(warn).toHaveBeenCalledOnce();
  expect(warn.mock.calls[0][0]).toContain('"zzz". This call takes: variables, namespaces,');
});

test('the commands emit no warning', () => {
  for (const command of [
    'index library.xml -o x',
    'add x feed.xml',
    'remove x feed.xml',
    'tune x --timing 0',
    'query x //book',
    'explain x //book',
    'export x //book --field title',
    'rdf load people.rdf -o r',
    'rdf add r homes.nq',
    'rdf graphs r --create urn:g',
    'rdf graphs r --copy urn:g --to urn:h',
    'rdf graphs r --drop urn:g',
    'rdf query r ASK{}',
  ]) {
    const { status, stderr } = workspace.run(...command.split(' '));
    expect({ command, status, stderr }).toEqual({
      command,
      status: 0,
      stderr: expect.not.stringContaining('Warning'),
    });
  }
});

test.each([
  ['xml', ['/api/query', '/api/explain', '/api/export'], { xpath: '//book' }],
  ['rdf', ['/sparql'], { query: SELECT }],
])('the server of the %s store emits no warning', async (name, routes, parameters) => {
  const { child, client, finish } = await serveByCommand(workspace, name);
  for (const route of routes) expect((await client.get(route, parameters)).status, route).toBe(200);
  child.kill('SIGINT');
  expect((await finish()).stderr).not.toContain('Warning');
});
