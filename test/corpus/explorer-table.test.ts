import { readFileSync, rmSync } from 'node:fs';
import type { Browser, Locator, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { Workspace } from '../cli/workspace.js';
import { serveByCommand } from '../server/serving.js';
import { executablePath, launchChromium } from './explorer-browser.js';

const MARKUP = `"'><img src=planted onerror=ran=1><script>ran=1</script>`;
const ESCAPED = MARKUP.replaceAll('<', '&lt;').replaceAll('"', '&quot;');
const COLOURS = ['red', 'green', 'red', ESCAPED];
const ITEMS = Array.from({ length: 240 }, (_, n) => {
  const odd = n === 3 ? `<script __proto__="${ESCAPED}" xmlns="urn:&lt;img/src=planted>">ran=1</script>` : '';
  return `<item id="i${n}"><colour>${COLOURS[n % 4]}</colour><price>${(n * 7) % 240}</price>${odd}</item>`;
});

/** The green items, dearest first. */
const GREEN_CSV = `id,price\r\n${ITEMS.map((_, n) => [n, (n * 7) % 240])
  .filter(([n]) => n % 4 === 1)
  .sort((a, b) => b[1] - a[1])
  .map(([n, price]) => `i${n},${price}\r\n`)
  .join('')}`;

describe.runIf(executablePath)('tables, search and XQuery in the page', () => {
  const workspace = new Workspace();
  let browser: Browser;
  let page: Page;
  let url: string;
  let problems: string[];

  const texts = (selector: string) =>
    expect.poll(() => page.locator(selector).allTextContents(), { timeout: 20_000 });
  const settled = () => page.waitForSelector('#output:not([aria-busy])');
  const control = (name: string, role: 'button' | 'link' | 'checkbox' = 'button') =>
    page.getByRole(role, { name, exact: true });
  const hasFocus = (target: Locator) => target.evaluate((each) => each.matches(':focus-visible'));

  async function click(target: Locator) {
    await target.click();
    await settled();
  }

  async function press(...keys: string[]) {
    for (const key of keys) {
      await page.keyboard.press(key);
      await settled();
    }
  }

  /** Presses a key until the target has the focus, and shows that it has. */
  async function reach(target: Locator, key = 'Tab') {
    for (let presses = 0; presses < 25 && !(await hasFocus(target)); presses++)
      await page.keyboard.press(key);
    expect(await hasFocus(target)).toBe(true);
  }

  async function downloaded(start: () => Promise<void>) {
    const [download] = await Promise.all([page.waitForEvent('download'), start()]);
    return [download.suggestedFilename(), readFileSync(await download.path(), 'latin1')];
  }

  beforeAll(async () => {
    workspace.write('shop.xml', `<shop>${ITEMS.join('')}</shop>`);
    url = (await serveByCommand(workspace, 'shop.xml')).client.url;
    browser = await launchChromium();
    page = await browser.newPage();
    page.setDefaultTimeout(20_000);
    page.on('pageerror', (error) => problems.push(error.message));
    page.on('request', (request) => /^[^?]*planted/.test(request.url()) && problems.push(request.url()));
    page.on('console', (message) => /status of 400/.test(message.text()) || problems.push(message.text()));
  });

  afterAll(() => browser?.close());

  beforeEach(async () => {
    problems = [];
    await page.goto(url);
    await page.waitForSelector('.path');
  });

  afterEach(async () => {
    expect(problems).toEqual([]);
    expect(await page.locator('body :is(script, style, img:not(#brand img))').count()).toBe(0);
    expect(await page.evaluate('window.ran')).toBeUndefined();
  });

  it('goes from the outline to a downloaded, filtered table by mouse', async () => {
    await click(page.getByTitle('/shop/item', { exact: true }));
    await control('Values of colour').click();
    await texts('.choice').toEqual(['red120', `${MARKUP}60`, 'green60']);
    await click(page.locator('.choice', { hasText: 'green' }));
    await click(control('price'));
    await click(control('price'));
    await control('Columns').click();
    await control('None').click();
    await click(control('price', 'checkbox'));
    await click(control('id', 'checkbox'));
    await texts('tbody tr:first-child td').toEqual(['i137', '239']);
    expect(await downloaded(() => control('Download CSV', 'link').click())).toEqual(['item.csv', GREEN_CSV]);
    await texts('#download-status').toEqual(['Downloaded item.csv.']);
    const [name, bytes] = await downloaded(() => control('Download Parquet', 'link').click());
    expect([name, bytes]).toEqual(['item.parquet', expect.stringMatching(/^PAR1.*PAR1$/s)]);
    await texts('#command').toEqual([
      expect.stringContaining(
        `'/shop/item[colour = "green"]' --field @id --field price --sort price --descending`,
      ),
    ]);
  });

  it('does the same by keyboard', async () => {
    await reach(page.getByTitle('/shop', { exact: true }), 'Shift+Tab');
    await press('ArrowLeft');
    expect(await page.getByRole('treeitem').count()).toBe(1);
    await press('ArrowRight', 'ArrowDown', 'Enter');
    await reach(control('Values of colour'));
    await press('Enter');
    await reach(page.locator('.choice', { hasText: 'green' }), 'ArrowDown');
    await press('Enter');
    expect(await hasFocus(control('Values of colour'))).toBe(true);
    await press('Tab', 'Enter', 'Enter');
    expect(await page.getByRole('columnheader', { name: 'price' }).getAttribute('aria-sort')).toBe(
      'descending',
    );
    await reach(control('Columns'), 'Shift+Tab');
    await press(
      'Enter',
      'ArrowDown',
      'Space',
      'ArrowDown',
      'ArrowDown',
      'Space',
      'ArrowDown',
      'Space',
      'Escape',
    );
    expect(await hasFocus(control('Columns'))).toBe(true);
    expect(await downloaded(() => press('Tab', 'Enter'))).toEqual(['item.csv', GREEN_CSV]);
    await reach(control('Remove the filter colour is green'));
    await press('Enter');
    await texts('#summary strong').toEqual(['240 rows']);
    expect(await hasFocus(page.locator('#output'))).toBe(true);
  });

  it('jumps to a page, and keeps its state through a reload and Back', async () => {
    await click(control('/shop/item'));
    await click(control('price'));
    await page.fill('#page', '99');
    await press('Enter');
    await page.reload();
    await texts('tbody tr:first-child > :is(th, :nth-child(4))').toEqual(['201', '200']);
    expect(await page.inputValue('#page')).toBe('5');
    await page.goBack();
    await texts('tbody tr:first-child > :is(th, :nth-child(4))').toEqual(['1', '0']);
    await page.goBack();
    await texts('[aria-sort]').toEqual([]);
  });

  it('shows markup in cells, values, filters and the command as text', async () => {
    await click(control('/shop/item'));
    await control('Values of colour').click();
    await click(page.locator('.choice', { hasText: 'planted' }));
    await texts('#summary strong').toEqual(['60 rows']);
    await texts('#filters .label').toEqual([MARKUP]);
    await texts('tbody tr:first-child td').toEqual(['i3', MARKUP, '21', 'ran=1', MARKUP]);
    await texts('#command').toEqual([expect.stringContaining('<script>ran=1</script>')]);
    await control('Values of script').click();
    await click(page.locator('.choice', { hasText: 'no value' }));
    await texts('#summary strong').toEqual(['59 rows']);
  });

  it('shows a number as it is, though the view is the table', async () => {
    await page.goto(`${url}?view=table&q=count(//item)`);
    await texts('.scalar').toEqual(['240']);
  });

  it('searches, marks the words, and opens a hit', async () => {
    await click(control('Search'));
    await page.keyboard.type('plant*');
    await press('Enter');
    await page.reload();
    await texts('#summary strong').toEqual(['60 hits']);
    await texts('.match:last-child mark').toEqual(['planted']);
    await texts('.match:last-child .snippet').toEqual([expect.stringContaining(MARKUP)]);
    await page.click('.match:first-child button');
    await texts('.trail strong').toEqual(['item']);
  });

  it('runs an XQuery, keeps a draft, and puts the cursor at an error', async () => {
    await click(control('XQuery'));
    await page.fill('#xquery', 'for $c in distinct-values(//colour)\nretrun ($c, <img src="planted"/>)');
    await click(control('XPath'));
    await click(control('XQuery'));
    await press('Control+Enter');
    await texts('#problem p').toEqual([expect.stringContaining('XPST0003 at line 2, column 1')]);
    await press(...Array(6).fill('Delete'));
    await page.keyboard.type('return');
    await press('Control+Enter');
    await texts('.items li:nth-last-child(-n + 2) pre').toEqual([MARKUP, '<img src="planted"/>']);
  });

  it('says that a download has failed, and saves no file', async () => {
    workspace.run('index', 'shop.xml', '-o', 'doomed');
    await page.goto((await serveByCommand(workspace, 'doomed')).client.url);
    await click(control('/shop/item'));
    rmSync(workspace.path('doomed'), { recursive: true });
    const [download] = await Promise.all([page.waitForEvent('download'), page.click('#download')]);
    expect(await download.failure()).not.toBeNull();
    await texts('#download-status').toEqual([
      expect.stringMatching(/^The download of item.csv failed: .*doomed/),
    ]);
  });
});
