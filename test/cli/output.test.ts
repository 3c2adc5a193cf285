import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, it } from 'vitest';
import { Workspace } from './workspace.js';

const workspace = new Workspace();
const texts = Array.from({ length: 40_000 }, (_, row) => `"${row}"\t\\ é猫𝄞\n${'x'.repeat(row % 70)}`);
const rows = texts.map((text) => `<row>${text}</row>`);
const document = `<rows>${rows.join('')}</rows>`;

beforeAll(() => {
  expect(workspace.feed(document, 'index', '-', '-o', 'rows').status).toBe(0);
});

it('prints a node of many pages exactly, as XML and as JSON', async () => {
  const xml = await workspace.start(['query', 'rows', '/rows']).finish();
  expect(xml.stdout === `${document}\n`).toBe(true);
  const json = await workspace.start(['query', 'rows', '/rows', '--json']).finish();
  expect(JSON.parse(json.stdout).text === texts.join('')).toBe(true);
});

it('ends quietly when the reader closes the pipe', async () => {
  const { child, finish } = workspace.start(['query', 'rows', '//row']);
  await once(child.stdout, 'data');
  child.stdout.destroy();
  expect(await finish()).toMatchObject({ status: 0, stderr: '' });
});

it('waits for a slow reader of a non-blocking pipe', async () => {
  // Merely opening process.stdout makes its pipe non-blocking.
  const nodeFlags = ['--import', 'data:text/javascript,process.stdout'];
  const { child, finish } = workspace.start(['query', 'rows', '//row'], nodeFlags);
  await once(child.stdout, 'readable');
  await sleep(200);
  expect(child.exitCode).toBeNull();
  const { status, stdout } = await finish();
  expect(status).toBe(0);
  expect(stdout === `${rows.join('\n')}\n`).toBe(true);
});
