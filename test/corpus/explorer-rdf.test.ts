import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { dataFactory, loadRdf, updateRdf } from '../../src/rdf/index.js';
import { Workspace } from '../cli/workspace.js';
import { streamOf, temporaryFolder } from '../helpers/stores.js';
import { buildRdfStore, filler, PEOPLE } from '../server/rdf-sample.js';
import { serveByCommand } from '../server/serving.js';
import { executablePath, launchChromium } from './explorer-browser.js';

const MARKUP = '<img src=planted onerror=ran=1>';
const workspace = new Workspace();

async function openPage(storePath: string) {
  const { url } = (await serveByCommand(workspace, storePath)).client;
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const problems: string[] = [];
  page.on('pageerror', (error) => problems.push(error.message));
  const texts = (selector: string) =>
    expect.poll(() => page.locator(selector).allTextContents(), { timeout: 20_000 });
  const run = async (query: string) => {
    await page.fill('#query', query);
    await page.press('#query', 'Control+Enter');
  };

  return { page, url, problems, texts, run };
}

it.runIf(executablePath)('queries an RDF store from its page', async () => {
  const storePath = await buildRdfStore(`${PEOPLE}${filler(600, 1)}<urn:eve> <urn:says> "${MARKUP}" .`);
  const { page, url, problems, texts, run } = await openPage(storePath);
  await page.goto(url);
  await texts('#summary strong').toEqual(['100 rows']);
  await texts('#store-figures').toEqual([
    expect.stringContaining('607 statements · 2 with a valid time · 2 named graphs'),
  ]);

  await run('SELECT * { ?s ?p ?o }');
  await texts('#summary strong').toEqual(['The first 500 rows']);
  await texts('#output .note').toEqual([expect.stringContaining('cut after 500 rows')]);

  await run('DESCRIBE <urn:eve>');
  await texts('td').toEqual(['<urn:eve>', '<urn:says>', `"${MARKUP}"`]);
  expect(await page.locator('#output img').count()).toBe(0);

  await run('ASK { <urn:ada> <urn:born> 1815 }');
  await texts('.scalar').toEqual(['true']);

  await run('SELECT {');
  await texts('#problem p').toEqual([expect.stringContaining('on line 1')]);
  await texts('#output > *').toEqual([]);

  await page.fill('#query', 'SELECT ?who { ?who <urn:worksFor> ?firm }');
  await page.selectOption('#relation', 'throughout');
  await page.fill('#time', '2011/2015');
  await page.click('button:text("Run")');
  await texts('th, td').toEqual(['?who', '<urn:bob>']);
  await page.reload();
  await texts('th, td').toEqual(['?who', '<urn:bob>']);
  expect(await page.inputValue('#time')).toBe('2011/2015');

  const [download] = await Promise.all([page.waitForEvent('download'), page.click('#download')]);
  expect(download.suggestedFilename()).toBe('result.csv');
  expect(readFileSync(await download.path(), 'utf8')).toBe('who\r\nurn:bob\r\n');
  expect(problems).toEqual([]);
});

const LIBRARY = `
@prefix lib: <http://library.example/terms#> . @prefix : <http://library.example/id/> .
:emma a lib:Book ; lib:by :austen ; lib:year 1815 ; lib:copy [ lib:shelf "${MARKUP}" ] .
:persuasion a lib:Book ; lib:by :austen ; lib:see <javascript:ran=1>, <http://library.example/id/a/b> .
:austen a lib:Author ; <http://www.w3.org/2000/01/rdf-schema#label> "Jane Austen"@en .`;

it.runIf(executablePath)('browses from the classes through IRIs and blank nodes', async () => {
  const storePath = join(temporaryFolder(), 'library');
  await loadRdf(streamOf(LIBRARY), storePath);
  const graph = dataFactory.namedNode('http://library.example/id/loans');
  const loans =
    'PREFIX : <http://library.example/id/> :emma a <http://library.example/terms#Book> ; :lentTo :ada .';
  await updateRdf(storePath, { add: streamOf(loans) }, { graph });
  const { page, url, problems, texts, run } = await openPage(storePath);
  const origins = new Set<string>();
  page.on('request', (request) => origins.add(new URL(request.url()).origin));
  const follow = async (name: string | RegExp) => {
    await page.locator('#output').getByRole('link', { name, exact: true }).first().click();
    await texts('#summary strong').toEqual([typeof name === 'string' ? name : expect.stringMatching(name)]);
  };

  await page.goto(url);
  await texts('td').toEqual(['lib:Book', '2', 'lib:Author', '1']);
  await page.focus('#output a');
  await page.keyboard.press('Enter');
  await texts('#summary').toEqual(['lib:Book is <http://library.example/terms#Book>']);
  await texts('h2 .note').toEqual(['3 statements']);
  for (const key of ['Tab', 'Tab', 'Enter']) await page.keyboard.press(key);
  await texts('#summary strong').toEqual([':emma']);
  await texts('tbody tr').toEqual(expect.arrayContaining(['lib:year1815', ':lentTo:ada:loans']));

  await follow(/^_:/);
  await texts('td').toEqual(['lib:shelf', `"${MARKUP}"`, '', ':emma', 'lib:copy', '']);
  expect(await page.locator('#output :is(img, h2 a)').count()).toBe(0);
  await page.goBack();
  await follow(':loans');
  await page.reload();
  await texts('h2').toEqual([expect.stringContaining('As graph2 statements')]);
  await page.click('text=Open as a query');
  await texts('#summary strong').toEqual(['2 rows']);
  expect(await page.inputValue('#query')).toMatch(/^PREFIX : <http:.*\n.*GRAPH :loans/);

  await run('SELECT ?o { :persuasion lib:see ?o FILTER(?o != "owl:x") } ORDER BY ?o # foaf:y');
  await texts('td').toEqual(['<http://library.example/id/a/b>', '<javascript:ran=1>']);
  expect((await page.inputValue('#query')).match(/PREFIX \S+/g)).toEqual(['PREFIX :', 'PREFIX lib:']);
  await follow('<javascript:ran=1>');

  await run('PREFIX lib: <http://library.example/id/> SELECT ?o { lib:austen a ?o }');
  await texts('td').toEqual(['<http://library.example/terms#Author>']);
  await page.press('#prefix-list summary', 'Enter');
  await page.press('#prefixes button:text-is("rdfs:")', 'Enter');
  expect(await page.inputValue('#query')).toMatch(/^PREFIX rdfs: <http.*\nPREFIX lib:/);

  await page.goto(url);
  await follow('lib:Author');
  await page.goBack();
  await texts('th').toEqual(['?class', '?instances']);
  expect([problems, [...origins], await page.evaluate('globalThis.ran')]).toEqual([
    [],
    [new URL(url).origin],
    undefined,
  ]);
});
