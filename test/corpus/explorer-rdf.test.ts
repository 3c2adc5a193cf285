import { readFileSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { Workspace } from '../cli/workspace.js';
import { buildRdfStore, filler, PEOPLE } from '../server/rdf-sample.js';
import { serveByCommand } from '../server/serving.js';
import { executablePath, launchChromium } from './explorer-browser.js';

const MARKUP = '<img src=planted onerror=ran=1>';
const workspace = new Workspace();

it.runIf(executablePath)('queries an RDF store from its page', async () => {
  const storePath = await buildRdfStore(`${PEOPLE}${filler(600, 1)}<urn:eve> <urn:says> "${MARKUP}" .`);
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
  expect(await page.locator('#output :is(img, a)').count()).toBe(0);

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
