import { setMaxListeners } from 'node:events';
import { describe, expect, it, onTestFinished } from 'vitest';
import { MAX_QUEUED } from '../../src/server/limits.js';
import { Thread } from '../../src/server/pool/thread.js';
import { buildStore } from '../helpers/stores.js';
import { type Client, ENDLESS_QUERY, serve } from './serving.js';

const PATIENTLY = { timeout: 60_000 };
const ROWS = 1200;
/** Its table is much larger than the buffers of a connection. */
const storePath = await buildStore(`<r>${`<row>${'x'.repeat(20_000)}</row>`.repeat(ROWS)}</r>`);

function startEndlessQueries(client: Client, count: number) {
  const controller = new AbortController();
  const { signal } = controller;
  setMaxListeners(0, signal);
  const replies = Array.from({ length: count }, () =>
    client.get('/api/query', { xpath: ENDLESS_QUERY }, { signal }).catch(() => 'left'),
  );
  return { replies, leave: () => controller.abort() };
}

describe('a slow query', () => {
  it('ends at its limit, and its worker serves the next', async () => {
    const client = await serve(storePath, { workers: 1, timeoutMs: 300 });
    for (const path of ['/api/query', '/api/explain']) {
      expect(await client.get(path, { xpath: ENDLESS_QUERY })).toMatchObject({
        status: 504,
        code: 'TIMEOUT',
      });
    }
    expect((await client.query('1 + 1')).value).toBe('2');
  });

  it('is terminated if it does not stop itself', async () => {
    const thread = new Thread({ kind: 'xml', storePath, name: 'sample', timeoutMs: 3_600_000 });
    onTestFinished(() => thread.close());
    const query = (xpath: string, limitMs: number) =>
      thread.call({ kind: 'query', xpath, offset: 0, limit: 1 }, limitMs);
    await thread.call({ kind: 'open' }, 60_000);
    await expect(query(ENDLESS_QUERY, 50)).rejects.toMatchObject({ code: 'TIMEOUT' });
    await thread.call({ kind: 'open' }, 60_000);
    expect(await query('1 + 1', 60_000)).toMatchObject({ value: '2' });
  });

  it('does not block others', async () => {
    const client = await serve(storePath, { workers: 2 });
    const { replies, leave } = startEndlessQueries(client, 1);
    for (let round = 0; round < 20; round++)
      expect((await client.query('count(//row)')).value).toBe(String(ROWS));
    leave();
    expect(await Promise.all(replies)).toEqual(['left']);
  });

  it('fills the queue, until its client leaves', async () => {
    const client = await serve(storePath, { workers: 1 });
    await client.query('1');
    const { replies, leave } = startEndlessQueries(client, 1 + MAX_QUEUED + 1);
    expect(await Promise.race(replies)).toMatchObject({
      status: 503,
      code: 'BUSY',
      headers: { 'retry-after': '1' },
    });
    expect((await client.get('/')).status).toBe(200);
    leave();
    expect((await Promise.all(replies)).filter((reply) => reply !== 'left')).toHaveLength(1);
    await expect.poll(async () => (await client.query('1 + 1')).value, PATIENTLY).toBe('2');
  });
});

describe('a download', () => {
  it('waits for its client, and leaves a worker for queries', async () => {
    const client = await serve(storePath, { workers: 2 });
    const unread = await client.open('/api/export', { xpath: '//row' });
    for (let round = 0; round < 200; round++) expect((await client.query('1 + 1')).value).toBe('2');
    expect((await client.get('/api/export', { xpath: '//row[1]' })).code).toBe('BUSY');
    const { length } = Buffer.concat(await unread.toArray());
    expect(length).toBe('text\r\n'.length + ROWS * 20_002);
  });

  it('tells its ticket that it ended part of the way', async () => {
    const client = await serve(storePath);
    const outcome = async () => (await client.get('/api/download', { ticket: 't' })).json;
    const unread = await client.open('/api/export', { xpath: '//row', ticket: 't' });
    expect(await outcome()).toEqual({ state: 'running' });
    unread.destroy();
    await expect.poll(outcome, PATIENTLY).toMatchObject({ state: 'failed', code: 'ABORTED' });
  });

  it('frees its worker when its client leaves', async () => {
    const client = await serve(storePath, { workers: 1 });
    (await client.open('/api/export', { xpath: '//row' })).destroy();
    expect((await client.query('1 + 1')).value).toBe('2');
    expect((await client.get('/api/export', { xpath: '//row[1]' })).status).toBe(200);
  });
});
