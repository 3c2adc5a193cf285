import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Browser, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { Workspace } from '../cli/workspace.js';
import { serveByCommand } from '../server/serving.js';
import { executablePath, launchChromium } from './explorer-browser.js';

const MARKUP = '"><img src=planted onerror=ran=1><script>ran=1</script>';
const ESCAPED = MARKUP.replaceAll('<', '&lt;').replaceAll('"', '&quot;');
const MARKUP_FILE = '<img src=planted onerror=ran=1>.xml';
const MARKUP_URI = 'urn:<img/src=planted/onerror=ran=1>';
const MARKUP_XML = `<html>
  <script>ran=1</script><img src="planted" onerror="ran=1"/><style>@import "planted";</style>
  <text title="${ESCAPED}">${ESCAPED}<![CDATA[${MARKUP}]]><!--${MARKUP}--><?instruction ${MARKUP}?></text>
  <odd xmlns="${MARKUP_URI.replace('<', '&lt;')}"/>
</html>`;

it('finds Chromium on PATH or by CHROMIUM_PATH', ({ skip }) => {
  skip(!executablePath && !process.env.CI, 'Chromium is missing, so the page is not tested');
  expect(executablePath).toBeDefined();
});

describe.runIf(executablePath)('the page', () => {
  const workspace = new Workspace();
  let browser: Browser;
  let page: Page;
  let url: string;
  let requests: string[];
  let problems: string[];

  const texts = (selector: string) =>
    expect.poll(() => page.locator(selector).allTextContents(), { timeout: 20_000 });

  async function run(xpath: string) {
    await page.fill('#query', xpath);
    await page.press('#query', 'Enter');
    await page.waitForSelector('#output:not([aria-busy])', { state: 'attached' });
  }

  beforeAll(async () => {
    workspace.write(MARKUP_FILE, MARKUP_XML);
    expect(workspace.run('index', 'library.xml', MARKUP_FILE, '-o', 'store').status).toBe(0);
    url = (await serveByCommand(workspace, 'store')).client.url;
    browser = await launchChromium();
    page = await browser.newPage();
    page.setDefaultTimeout(20_000);
    page.on('request', (request) => requests.push(request.url()));
    page.on('pageerror', (error) => problems.push(error.message));
    page.on('console', (message) => {
      if (!/responded with a status of 40[09]/.test(message.text())) problems.push(message.text());
    });
  });

  afterAll(() => browser?.close());

  beforeEach(async () => {
    [requests, problems] = [[], []];
    await page.goto(url);
    await page.waitForSelector('.path');
  });

  afterEach(() => {
    expect(problems).toEqual([]);
    expect(requests.filter((request) => !request.startsWith(url) || /^[^?]*planted/.test(request))).toEqual(
      [],
    );
  });

  it('queries a path of the outline, and opens a subtree and its parent', async () => {
    await texts('[title="/library/shelf/book"] > *').toEqual(['book', '6']);
    await page.click('[title="/library/shelf/shelf/book/year"]');
    await texts('.match .xml').toEqual(['<year>1842</year>', '<year>1801</year>']);
    await texts('.match .document').toEqual(['library.xml', 'library.xml']);
    await texts('.match:first-child .tag').toEqual(['year', 'year']);
    await page.click('.match:first-child button');
    await page.click('.trail button:text("book")');
    await texts('#subtree .xml > div').toContain('  <translator>Ada Lovelace</translator>');
    await page.keyboard.press('Escape');
    expect(await page.isHidden('#subtree')).toBe(true);
  });

  it('filters and folds the outline', async () => {
    await page.getByLabel('Paths below library').click();
    expect(await page.isHidden('[title="/library/shelf"]')).toBe(true);
    await page.fill('#outline-filter', 'cite/');
    await texts('.path .tag').toEqual(['/library/shelf/shelf/book/note/cite/em']);
  });

  it('completes names by keyboard and by mouse', async () => {
    await page.locator('#query').pressSequentially('//bo');
    await page.keyboard.press('Tab');
    await page.keyboard.type('[t');
    await texts('[role=option] .tag').toEqual(['title', 'translator']);
    for (const key of ['ArrowDown', 'ArrowDown', 'Enter', ']', '/']) await page.keyboard.press(key);
    await page.click('[role=option]:has-text("@id")');
    await page.keyboard.press('Enter');
    expect(await page.inputValue('#query')).toBe('//book[translator]/@id');
    await texts('.match .value').toEqual(['"b3"', '"b7"']);
  });

  it('shows an error with its caret, and applies a hint', async () => {
    await run('//book]');
    await texts('#problem pre').toEqual(['  //book]\n        ^']);
    await run('count(//boook)');
    await page.click('.hint button');
    await texts('.scalar').toEqual(['8']);
    expect(await page.isHidden('#problem')).toBe(true);
  });

  it('keeps the query and the page in the URL', async () => {
    await run('/library//*');
    await page.click('#next');
    await texts('#range').toEqual(['21–40']);
    await page.reload();
    await texts('.match:first-child .position').toEqual(['21']);
    await page.goBack();
    await texts('#range').toEqual(['1–20']);
    expect(await page.inputValue('#query')).toBe('/library//*');
  });

  it('downloads the table, and shows the plan', async () => {
    await run('//book[translator]');
    const [download] = await Promise.all([page.waitForEvent('download'), page.click('#download')]);
    expect(readFileSync(await download.path(), 'utf8')).toBe(
      workspace.run('export', 'store', '//book[translator]').stdout,
    );
    await page.click('#show-plan');
    await texts('#summary').toEqual([expect.stringMatching(/^2 rows from [1-9]\d* page reads$/)]);
    expect(await page.locator('tbody tr').count()).toBeGreaterThan(0);
  });

  it('shows markup in text, values, names and queries as text', async () => {
    const expectShown = async (selector: string, text: string) => {
      await texts(selector).toContainEqual(expect.stringContaining(text));
      expect(await page.locator('body :is(script, style, img:not(#brand img))').count()).toBe(0);
      expect(await page.evaluate('window.ran')).toBeUndefined();
    };
    await expectShown('.path', MARKUP_URI);
    await page.fill('#query', '/html/o');
    await expectShown('[role=option]', MARKUP_URI);
    await run('/html/odd');
    await expectShown('.hint', MARKUP_URI);
    await run('/html | /html//node() | /html//@*');
    await expectShown('.match .xml', '<script>ran=1</script>');
    await expectShown('.match .document', MARKUP_FILE);
    await page.click('.match:first-child button');
    await expectShown('#subtree', MARKUP);
    await run('string(//@title)');
    await expectShown('.scalar', MARKUP);
    await run(MARKUP);
    await expectShown('#problem', MARKUP);
    await page.goto(`${url}?view=plan&q=${encodeURIComponent(`//text[@title = '${MARKUP}']`)}`);
    await expectShown('.step', MARKUP);
  });

  it('has a light and a dark look', async () => {
    const background = async (colorScheme: 'light' | 'dark') => {
      await page.emulateMedia({ colorScheme });
      return page.evaluate('getComputedStyle(document.body).backgroundColor');
    };
    expect(await background('dark')).not.toBe(await background('light'));
  });

  it("waits for Enter before it runs the query of another site's link", async () => {
    const other = createServer((_, response) => {
      response.setHeader('Content-Type', 'text/html');
      response.end(`<link rel="icon" href="data:,"><a href="${url}?q=count(//book)">books</a>`);
    });
    onTestFinished(() => void other.close());
    await new Promise<void>((listening) => other.listen(0, '127.0.0.1', listening));
    await page.goto(`http://127.0.0.1:${(other.address() as AddressInfo).port}/`);
    requests = [];
    await page.click('a');
    await page.waitForSelector('.path');
    expect(requests.filter((request) => request.includes('api/query'))).toEqual([]);
    await page.keyboard.press('Enter');
    await texts('.scalar').toEqual(['8']);
  });

  it('follows a change to the store, and shows no node by an id from before it', async () => {
    await run('/*');
    expect(workspace.run('add', 'store', 'feed.xml').status).toBe(0);
    await page.click('.match:first-child button');
    await texts('#subtree .note').toEqual([expect.stringContaining('The store has changed')]);
    await texts('.match .document').toEqual(['library.xml', MARKUP_FILE, 'feed.xml']);
    await texts('#store-figures').toEqual([expect.stringContaining('3 documents')]);
  });
});
